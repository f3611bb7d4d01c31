//! From a longitude and a latitude to the nearest vertex.

use minplus_formats::{Coordinates, Snap};
use minplus_host::memory;
use minplus_host::numbers::EARTH_RADIUS;
use minplus_host::threads::in_parallel;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{Network, NetworkError};
use crate::VertexId;

const FAR_METRES: f64 = 1000.0;
/// Fewer do not pay for starting a thread.
const POINTS_PER_THREAD: usize = 1024;

/// The vertices that points may be moved to. Those on Earth lie on a sphere, which has no seam.
#[derive(Debug)]
pub(super) struct Snapper {
    tree: RTree<GeomWithData<[f64; 3], VertexId>>,
    is_geographic: bool,
    /// A point that is farther than this from every vertex may be a mistake.
    far: f64,
}

impl Network {
    /// For each `[longitude, latitude]`, or `[x, y]` if the [coordinates](Self::coordinates) are not
    /// degrees, the nearest vertex that is not on a small island. The first call makes an index, which
    /// clones and networks with other weights share.
    ///
    /// # Errors
    /// [`NetworkError::Point`] if no such vertex has coordinates, or a point is not on Earth.
    pub fn snap(&self, points: &[[f64; 2]]) -> Result<Vec<Snap>, NetworkError> {
        let snapper = match self.snapper.get() {
            Some(snapper) => snapper,
            None => self.new_snapper().map(|snapper| self.snapper.get_or_init(|| snapper))?,
        };
        if let Some(at) = points.iter().position(|&point| !snapper.admits(point)) {
            let [x, y] = points[at];
            let message = match snapper.is_geographic && x.is_finite() && y.is_finite() {
                true => format!(
                    "point {at} has longitude {x} and latitude {y}, which may be swapped, or not in degrees"
                ),
                false => format!("point {at} has the coordinates {x} and {y}, which are no place"),
            };
            return Err(NetworkError::Point { message });
        }
        let mut snaps = memory::filled(points.len(), Snap::at(VertexId(0)))?;
        let parts = snaps.chunks_mut(POINTS_PER_THREAD).zip(points.chunks(POINTS_PER_THREAD));
        let threads = parts.len().clamp(1, self.solver.thread_count());
        in_parallel(threads, parts, |(snaps, points)| {
            snaps.iter_mut().zip(points).for_each(|(snap, &point)| *snap = snapper.snap(point));
        });
        Ok(snaps)
    }

    fn new_snapper(&self) -> Result<Snapper, NetworkError> {
        let (none, mainland) = (Coordinates::default(), self.solver.mainland()?);
        let coordinates = self.coordinates().unwrap_or(&none);
        let mut snapper = Snapper {
            tree: RTree::new(),
            is_geographic: coordinates.is_geographic(),
            far: FAR_METRES,
        };
        let vertices = (0..).map(VertexId).zip(mainland).filter(|&(_, is_on_it)| is_on_it);
        let placed = vertices.filter_map(|(vertex, _)| {
            let place = coordinates.get(vertex).filter(|&place| snapper.admits(place))?;
            Some(GeomWithData::new(snapper.embed(place), vertex))
        });
        let mut placed = memory::collect(placed)?;
        placed.sort_unstable_by_key(|it| (it.geom().map(f64::to_bits), it.data));
        placed.dedup_by_key(|it| *it.geom());
        if placed.is_empty() {
            let but = self.coordinates().map_or("", |_| ", but on small islands");
            let message =
                format!("the graph has no coordinates{but}, so no point can be moved to a vertex");
            return Err(NetworkError::Point { message });
        }
        // The tree cannot report a lack of memory. It takes under four times that of its items.
        memory::check(4 * size_of_val(placed.as_slice()) as u128)?;
        snapper.tree = RTree::bulk_load(placed);
        if !snapper.is_geographic {
            let bounds = snapper.tree.root().envelope();
            let [width, height] = [0, 1].map(|axis| bounds.upper()[axis] - bounds.lower()[axis]);
            snapper.far = width.max(height) / 2.0;
        }
        Ok(snapper)
    }
}

impl Snapper {
    fn admits(&self, [x, y]: [f64; 2]) -> bool {
        // The squares of larger ones would be infinite.
        let [most_x, most_y] = if self.is_geographic { [360.0, 90.0] } else { [1e150; 2] };
        x.abs() <= most_x && y.abs() <= most_y
    }

    fn snap(&self, point @ [x, y]: [f64; 2]) -> Snap {
        let (vertex, distance) = self.nearest(point);
        let mut snap = Snap::at(vertex);
        (snap.distance, snap.is_far) = (distance, distance > self.far);
        snap.seems_swapped =
            snap.is_far && self.admits([y, x]) && self.nearest([y, x]).1 <= self.far;
        snap
    }

    fn embed(&self, [x, y]: [f64; 2]) -> [f64; 3] {
        if !self.is_geographic {
            return [x, y, 0.0];
        }
        let [(sin_x, cos_x), (sin_y, cos_y)] = [x, y].map(|it| it.to_radians().sin_cos());
        [cos_y * cos_x, cos_y * sin_x, sin_y]
    }

    fn nearest(&self, point: [f64; 2]) -> (VertexId, f64) {
        let found = self.tree.nearest_neighbor_with_distance_2(self.embed(point));
        let (nearest, squared) = found.expect("the tree is not empty");
        let arc = |chord: f64| 2.0 * EARTH_RADIUS * (chord / 2.0).min(1.0).asin();
        (nearest.data, if self.is_geographic { arc(squared.sqrt()) } else { squared.sqrt() })
    }
}

//! Where a point was moved to, and what the user should be told of that.

use minplus_core::VertexId;

use crate::error::counted;

/// So many points are named in a notice, and the rest are counted.
const NAMED: usize = 5;

/// The vertex that a point was moved to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snap {
    /// The nearest that is not on a small island. Of several in one place it is the first.
    pub vertex: VertexId,
    /// How far away it is: in metres, or in the unit of coordinates that are not degrees.
    pub distance: f64,
    /// Whether the point may be a mistake: that is over a kilometre, or in other coordinates than
    /// degrees over half the width of the graph.
    pub is_far: bool,
    /// Whether it is far, and would not be with longitude and latitude swapped.
    pub seems_swapped: bool,
}

#[doc(hidden)]
impl Snap {
    /// That of a point which lies on its vertex.
    pub const fn at(vertex: VertexId) -> Self {
        Self { vertex, distance: 0.0, is_far: false, seems_swapped: false }
    }

    /// The distance, with its unit if that is known.
    pub fn spell(self, is_geographic: bool) -> String {
        match self.distance {
            distance if !is_geographic => format!("{distance:.2}"),
            metres @ ..999.5 => format!("{metres:.0} m"),
            metres => format!("{:.1} km", metres / 1e3),
        }
    }

    /// A message for each kind of doubt, which names its farthest points as `describe` does.
    pub fn doubts(snaps: &[Self], describe: impl Fn(usize) -> String) -> Vec<String> {
        let doubt = |(seems_swapped, fault)| {
            let found = (0..snaps.len())
                .filter(|&at| snaps[at].is_far && snaps[at].seems_swapped == seems_swapped);
            let count = found.clone().count();
            let mut named = Vec::from_iter(farthest(snaps, found).into_iter().map(&describe));
            named.extend((count > NAMED).then(|| format!("and {} more", count - NAMED)));
            let points = counted(count as u64, "point");
            (count > 0).then(|| format!("{points} {fault}: {}", named.join(", ")))
        };
        let kinds = [
            (true, "with longitude and latitude swapped, it seems"),
            (false, "far from any junction of the connected roads"),
        ];
        kinds.into_iter().filter_map(doubt).collect()
    }
}

/// The few of these positions that were moved farthest, in that order. The earlier of equals comes first.
pub(crate) fn farthest(snaps: &[Snap], positions: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut few = Vec::<usize>::new();
    for at in positions {
        few.insert(few.partition_point(|&it| snaps[it].distance >= snaps[at].distance), at);
        few.truncate(NAMED);
    }
    few
}

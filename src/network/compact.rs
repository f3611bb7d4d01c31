//! A graph as a compact image, for firmware to route on.

use minplus_formats::Coordinates;
use minplus_hierarchy::compact::{Map, Places};
use minplus_host::numbers::Unit;

use super::{Network, NetworkError};

/// What is to go into a [`Network`]'s compact image, as `minplus prepare --compact` writes it and an
/// [`Image`](crate::Image) reads it.
///
/// ```
/// use minplus::{Image, ImageRouter, Network, RouteSlot};
///
/// let bytes = Network::open("examples/town.csv")?.compact().names(true).to_bytes()?;
///
/// let mut town = Image::open(bytes.as_slice())?;
/// let (depot, quay) = (town.vertex("Depot")?.unwrap(), town.vertex("Quay")?.unwrap());
/// let mut slots = [RouteSlot::<u16>::EMPTY; 9];
/// assert_eq!(ImageRouter::new(town, &mut slots)?.solve(depot, quay)?, 91);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Compaction<'a> {
    network: &'a Network,
    has_names: bool,
    has_places: bool,
    is_plain: bool,
}

impl Network {
    /// The graph as a compact image, with its present weights and without its closed edges.
    pub fn compact(&self) -> Compaction<'_> {
        Compaction { network: self, has_names: false, has_places: false, is_plain: false }
    }
}

impl Compaction<'_> {
    /// Whether to include the vertices' ids.
    pub fn names(self, has_names: bool) -> Self {
        Self { has_names, ..self }
    }

    /// Whether to include the [coordinates](Network::coordinates), if there are any.
    pub fn places(self, has_places: bool) -> Self {
        Self { has_places, ..self }
    }

    /// Whether to hold the plain graph even if it has a hierarchy.
    pub fn plain(self, is_plain: bool) -> Self {
        Self { is_plain, ..self }
    }

    /// Makes the image. The same graph gives the same bytes on any number of threads.
    ///
    /// # Errors
    /// If it would pass 2 GiB, memory runs out, or the work is cancelled.
    pub fn to_bytes(self) -> Result<Vec<u8>, NetworkError> {
        let Network { solver, namer, .. } = self.network;
        let coordinates = self.network.coordinates().filter(|_| self.has_places);
        let mainland = coordinates.map(|_| solver.mainland()).transpose()?;
        let of = &|vertex: u32| coordinates?.get(vertex);
        let is_geographic = coordinates.is_some_and(Coordinates::is_geographic);
        let places = mainland.as_deref().map(|mainland| Places { of, is_geographic, mainland });
        let image = self.with_map(places, |map| solver.compact(map, self.is_plain));
        image.map_err(|error| namer.error(error))
    }

    pub(super) fn with_map<T>(
        self,
        places: Option<Places<'_>>,
        borrow: impl FnOnce(Map<'_>) -> T,
    ) -> T {
        let Network { solver, ids, scale, .. } = self.network;
        let Unit { decimals, binary: unit, .. } = (*scale).into();
        let name = |vertex: u32| ids.name(vertex);
        borrow(Map {
            decimals,
            unit,
            names: self.has_names.then_some(&name),
            places,
            ..solver.map()
        })
    }
}

//! Checks that an image is right for a graph.

use minplus_formats::{ReadErrorKind, ReadOptions};
use minplus_hierarchy::verify::{Defect, Via};

use super::{Network, NetworkError};
use crate::image_layout::{SIGNATURE, is_compact};
use crate::{Backend, Error, ImageFault, Solver, SolverError, VertexId};

impl Network {
    /// Checks that the bytes of an image, full or compact and not gzipped, give the costs of this
    /// graph and paths along its edges. Coordinates and other columns are not looked at.
    ///
    /// ```
    /// let town = minplus::Network::open("examples/town.csv")?;
    /// town.verify_image(&town.compact().names(true).to_bytes()?)?;
    /// # Ok::<(), minplus::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// [`NetworkError::WrongImage`] if it is damaged or wrong. Others if it needs a later release,
    /// memory runs out, or the work is cancelled.
    pub fn verify_image(&self, image: &[u8]) -> Result<(), NetworkError> {
        // The compact reader also says what is wrong with bytes that are no image.
        if is_compact(image) || !image.starts_with(SIGNATURE) {
            return self.verify_compact(image);
        }
        let edges = minplus_formats::read(image, "image", &ReadOptions::default());
        let edges = edges.map_err(|error| match error.kind() {
            ReadErrorKind::Malformed => {
                let message = error.to_string().trim_start_matches("image: ").into();
                NetworkError::WrongImage { message }
            }
            _ => error.into(),
        })?;
        let opened = Self::new(edges, Solver::builder().backend(Backend::Core))?;
        if (opened.scale, opened.ids.len()) == (self.scale, self.ids.len()) {
            let (own, stored) = (self.listed()?, opened.listed()?);
            if let Some(at) = own.iter().zip(&stored).position(|(own, stored)| own != stored) {
                let message = format!("edge {} is not the graph's", at + 1);
                return Err(NetworkError::WrongImage { message });
            }
        }
        // A plain image has all else that a search reads.
        self.verify_compact(&opened.compact().plain(true).names(true).to_bytes()?)?;
        self.judge(self.solver.check_hierarchy_of(&opened.solver))
    }

    fn verify_compact(&self, image: &[u8]) -> Result<(), NetworkError> {
        self.judge(
            self.compact().names(true).with_map(None, |map| self.solver.check_image(image, map)),
        )
    }

    fn judge(&self, found: Result<Option<Defect>, SolverError>) -> Result<(), NetworkError> {
        match found.map_err(|error| self.namer.error(error))? {
            None => Ok(()),
            Some(Defect::Unreadable(ImageFault::TooNew)) => {
                Err(self.namer.error(Error::Image(ImageFault::TooNew).into()))
            }
            Some(defect) => Err(NetworkError::WrongImage { message: self.describe(defect) }),
        }
    }

    fn describe(&self, defect: Defect) -> String {
        let name = |vertex| self.namer.name(self.solver.join(VertexId(vertex)));
        let between = |[from, to]: [u32; 2]| format!("from {} to {}", name(from), name(to));
        let edge =
            |id: u32| id.checked_add(1).map_or("the free edge".into(), |at| format!("edge {at}"));
        match defect {
            Defect::Rootless(vertex) => format!("the parents of {} lead to no root", name(vertex)),
            Defect::StrayArc { ends } => {
                format!("the arc {} comes twice, or does not fit the tree", between(ends))
            }
            Defect::Unfounded { ends, cost, via } => {
                let why = match via {
                    Via::Edge(id) => {
                        format!("{} is no open edge between them of that weight", edge(id))
                    }
                    Via::Middle(by) => format!("no two arcs by {} add up to that", name(by)),
                    Via::Nothing => "it stands for no path".into(),
                };
                format!("the arc {} costs {}, but {why}", between(ends), self.scale.format(cost))
            }
            Defect::MissedEdge { ends, id } => {
                format!("no route {} is as cheap as {}", between(ends), edge(id))
            }
            Defect::MissedValley { ends, by } => {
                format!("no route {} is as cheap as the way by {}", between(ends), name(by))
            }
            Defect::Unreadable(fault) => fault.to_string(),
            Defect::Count { what, found, expected } => {
                format!("the number of {what} is {found} in the image, and {expected} in the graph")
            }
            Defect::Unit => "the image's weights have another unit than the graph's".into(),
            Defect::Entry(vertex, why) => format!("vertex {}: {why}", name(vertex)),
        }
    }
}

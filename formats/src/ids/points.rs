//! The user's own points. Each stands for a vertex, and is numbered after all the vertices, so that every
//! writer of results calls it by its own id.

use std::sync::Arc;

use minplus_core::VertexId;
use minplus_host::memory::Grow;

use super::Ids;
use crate::error::{Result, fault};
use crate::texts::Texts;

#[derive(Debug, Default)]
pub(super) struct Points {
    names: Texts,
    vertices: Vec<VertexId>,
}

#[doc(hidden)]
impl Ids {
    /// These ids with more points, each at a vertex. They take the numbers from [`end`](Self::end) on.
    pub fn with_points<'a>(&self, more: impl Iterator<Item = (&'a str, VertexId)>) -> Result<Self> {
        let mut points = Points::default();
        let mut add = |(name, vertex): (&str, VertexId)| {
            points.names.push(name).and_then(|()| points.vertices.try_push(vertex))
        };
        (self.len()..self.end())
            .filter_map(|at| self.point(VertexId(at as u32)))
            .try_for_each(&mut add)?;
        { more }.try_for_each(add)?;
        if self.len() + points.vertices.len() >= u32::MAX as usize {
            return Err(fault!(Limit, "there are more points than 32 bits can number"));
        }
        Ok(Self(self.0.clone(), Some(Arc::new(points))))
    }

    /// The number of vertices and points.
    pub fn end(&self) -> usize {
        self.len() + self.1.as_ref().map_or(0, |points| points.vertices.len())
    }

    /// A point's id and its vertex. `None` for a vertex.
    #[inline]
    pub fn point(&self, point: VertexId) -> Option<(&str, VertexId)> {
        let (points, at) = (self.1.as_ref()?, point.index().checked_sub(self.len())?);
        let vertex = *points.vertices.get(at)?;
        Some((points.names.get(at), vertex))
    }

    /// The vertex that a point stands for, or a vertex itself.
    #[inline]
    pub fn vertex_of(&self, point: VertexId) -> VertexId {
        self.point(point).map_or(point, |(_, vertex)| vertex)
    }
}

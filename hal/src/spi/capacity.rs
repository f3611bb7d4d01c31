//! What a device can hold, which it announces when it is greeted.

use core::fmt;

use super::wire::{LEAST_FRAME_BYTES, Reader, Writer};

/// What a device can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Capacity {
    /// The most vertices.
    pub vertices: usize,
    /// The most edges.
    pub edges: usize,
    /// The most sources in one search. A host splits a longer list.
    pub sources: usize,
    /// The longest frame, in either direction.
    pub frame_bytes: usize,
    /// The width of a weight: 1, 2, 4 or 8.
    pub weight_bytes: usize,
    /// The width of a cost: 2, 4 or 8.
    pub cost_bytes: usize,
}

impl Capacity {
    pub(super) const PAYLOAD_BYTES: usize = 24;
    /// Until a device has announced its own.
    pub(super) const NONE: Self =
        Self { vertices: 0, edges: 0, sources: 0, frame_bytes: 0, weight_bytes: 0, cost_bytes: 0 };

    pub(super) fn write(&self, payload: &mut Writer<'_>) {
        let Self { vertices, edges, sources, frame_bytes, weight_bytes, cost_bytes } = *self;
        payload.counts(&[vertices, edges, sources, frame_bytes, weight_bytes, cost_bytes]);
    }

    /// `None` if no device may announce it.
    pub(super) fn read(payload: Reader<'_>) -> Option<Self> {
        let [vertices, edges, sources, frame_bytes, weight_bytes, cost_bytes] = payload.counts()?;
        let is_legal = sources > 0
            && frame_bytes >= LEAST_FRAME_BYTES
            && matches!((weight_bytes, cost_bytes), (1 | 2 | 4 | 8, 2 | 4 | 8));
        is_legal.then_some(Self { vertices, edges, sources, frame_bytes, weight_bytes, cost_bytes })
    }
}

/// The part of a [`Capacity`] that an error names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Limit {
    /// [`Capacity::vertices`].
    Vertices,
    /// [`Capacity::edges`].
    Edges,
    /// [`Capacity::sources`].
    Sources,
    /// [`Capacity::frame_bytes`].
    FrameBytes,
    /// [`Capacity::weight_bytes`].
    WeightBytes,
    /// [`Capacity::cost_bytes`].
    CostBytes,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vertices => "vertices",
            Self::Edges => "edges",
            Self::Sources => "sources",
            Self::FrameBytes => "bytes in a frame",
            Self::WeightBytes => "bytes in a weight",
            Self::CostBytes => "bytes in a cost",
        })
    }
}

/// A device has too little room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Shortfall {
    /// For what.
    pub limit: Limit,
    /// How much is enough.
    pub needed: usize,
    /// How much it has.
    pub capacity: usize,
}

impl Limit {
    pub(super) fn require(self, needed: usize, capacity: usize) -> Result<(), Shortfall> {
        if needed <= capacity { Ok(()) } else { Err(Shortfall { limit: self, needed, capacity }) }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { limit, needed, capacity } = self;
        write!(f, "the device has room for {capacity} {limit} and needs {needed}")
    }
}

impl core::error::Error for Shortfall {}

//! The shaders' text, and the host's side of what they declare.

pub(crate) mod structs;
#[cfg(test)]
mod tests;

use minplus_core::Cost;
use minplus_host::words::Words;

/// Invocations in a workgroup.
pub(crate) const GROUP: u32 = 64;
/// WebGPU's default limit on a dimension of a dispatch.
pub(crate) const MOST_GROUPS: u32 = 65_535;
const ROW: u32 = 4096;
/// What an invocation of `gather`, and one of `summarise`, takes on.
pub(crate) const GATHERED_ROWS: usize = 16;
pub(crate) const SUMMED_COLUMNS: usize = 128;

/// The columns and rows of workgroups that hold so many invocations.
pub(crate) fn grid(invocations: u32) -> [u32; 2] {
    let groups = invocations.div_ceil(GROUP);
    if groups > MOST_GROUPS { [ROW, groups.div_ceil(ROW)] } else { [groups, 1] }
}

/// How many 32-bit words a cost has on the device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Width {
    Narrow = 1,
    Wide = 2,
}

impl Width {
    pub(crate) const fn of<C: Cost>() -> Self {
        if size_of::<C>() > 4 { Self::Wide } else { Self::Narrow }
    }

    /// An atomic minimum takes as many dispatches.
    pub(crate) const fn words(self) -> usize {
        self as usize
    }

    /// The costs in a `vec4u`.
    pub(crate) const fn pack(self) -> usize {
        4 / self.words()
    }

    pub(crate) fn costs(self, words: &[u32]) -> Words<'_> {
        match self {
            Self::Narrow => Words::U32(words),
            // The low word comes first, as it does on every host that wgpu runs on.
            Self::Wide => Words::U64(bytemuck::cast_slice(words)),
        }
    }

    /// The word that means "not reached".
    pub(crate) const fn far(self) -> u64 {
        match self {
            Self::Narrow => u32::MAX as u64,
            Self::Wide => u64::MAX,
        }
    }
}

/// The low word and the high word.
pub(crate) const fn split(number: u64) -> [u32; 2] {
    [number as u32, (number >> 32) as u32]
}

pub(crate) const fn join([low, high]: [u32; 2]) -> u64 {
    (high as u64) << 32 | low as u64
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Program {
    Frontier,
    Kernels,
    Ledger,
    Results,
    Sweep,
}

impl Program {
    pub(crate) fn text(self, width: Width) -> String {
        let costs = match width {
            Width::Narrow => include_str!("narrow.wgsl"),
            Width::Wide => include_str!("wide.wgsl"),
        };
        let program = match self {
            Self::Frontier => include_str!("frontier.wgsl"),
            Self::Kernels => include_str!("kernels.wgsl"),
            Self::Ledger => include_str!("ledger.wgsl"),
            Self::Results => include_str!("results.wgsl"),
            Self::Sweep => include_str!("sweep.wgsl"),
        };
        [include_str!("grid.wgsl"), costs, program].concat()
    }

    pub(crate) fn entry(self, width: Width, name: &'static str) -> Entry {
        Entry { program: self, width, name, overrides: Vec::new() }
    }
}

/// All that a pipeline is compiled from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub program: Program,
    pub width: Width,
    pub name: &'static str,
    pub overrides: Vec<(&'static str, u32)>,
}

impl Entry {
    pub(crate) fn with(mut self, constant: &'static str, value: usize) -> Self {
        self.overrides.push((constant, value as u32));
        self
    }
}

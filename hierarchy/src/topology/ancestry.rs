//! How many ancestors two vertices share. In postorder that is the least depth between them.

use minplus_host::memory::{Grow, OutOfMemory, collect};

/// The depths in a cache line. A range's ends are scanned, and the runs between are looked up.
const RUN: usize = 32;

pub(crate) struct Ancestry {
    /// By rank.
    depths: Vec<[u16; RUN]>,
    /// A sparse table: at level `k`, the least depth in the `2^k` runs from each on.
    levels: Vec<Vec<u16>>,
}

impl Ancestry {
    pub(super) fn new(depths: &[u32]) -> Result<Self, OutOfMemory> {
        let run = |depths: &[u32]| {
            std::array::from_fn(|at| depths.get(at).map_or(u16::MAX, |&depth| depth as u16))
        };
        let depths = collect(depths.chunks(RUN).map(run))?;
        let mut levels = vec![collect(depths.iter().map(|run| least_of(run, 0, RUN)))?];
        while let Some(last) = levels.last()
            && let Some(later) = last.get(1 << (levels.len() - 1)..)
        {
            let level = collect(last.iter().zip(later).map(|(&a, &b)| a.min(b)))?;
            levels.try_push(level)?;
        }
        Ok(Self { depths, levels })
    }

    /// The number of vertices that lie on both ranks' paths to the root, their own included.
    #[inline(always)]
    pub(crate) fn shared(&self, a: u32, b: u32) -> usize {
        let (start, end) = (a.min(b) as usize, a.max(b) as usize);
        let (first, last) = (start / RUN, end / RUN);
        let least = if start == end {
            self.depths[first][start % RUN] + 1
        } else if first == last {
            least_of(&self.depths[first], start % RUN, end % RUN)
        } else {
            let ends = least_of(&self.depths[first], start % RUN, RUN);
            let ends = ends.min(least_of(&self.depths[last], 0, end % RUN));
            (last - first - 1).checked_ilog2().map_or(ends, |level| {
                let runs = &self.levels[level as usize];
                ends.min(runs[first + 1]).min(runs[last - (1 << level)])
            })
        };
        least.into()
    }
}

#[inline(always)]
fn least_of(run: &[u16; RUN], start: usize, end: usize) -> u16 {
    let (start, end, mut least) = (start as u16, end as u16, u16::MAX);
    for (at, &depth) in (0..RUN as u16).zip(run) {
        least = least.min(if (start <= at) & (at < end) { depth } else { u16::MAX });
    }
    least
}

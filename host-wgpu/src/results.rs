//! Reads a finished batch back, a part at a time: its rows, or only their summaries.

use minplus_core::Summary;

use crate::Error;
use crate::buffer::Buffer;
use crate::commands::{Commands, Kernel};
use crate::engine::Job;
use crate::link::{Link, ReadBack, Reading};
use crate::shaders::structs::{Part, Sums};
use crate::shaders::{GATHERED_ROWS, Program, SUMMED_COLUMNS, Width, join, split};

/// Enough for a transfer to run at full speed. Buffers that the host can read are slow to get.
const PART_WORDS: usize = 2 << 20;

pub(crate) const SUMS_WORDS: usize = size_of::<Sums>() / 4;

/// Where a search leaves a batch: each vertex has a *line*, with a cost for each lane.
#[derive(Clone)]
pub(crate) struct Costs {
    pub buffer: Buffer,
    pub width: Width,
    pub lanes: usize,
    /// The line of each column, unless that is the column's own number.
    pub lines: Option<Buffer>,
}

pub(crate) struct Results {
    /// The most rows in a part.
    pub rows: usize,
    row_words: usize,
    is_summed: bool,
    /// All but which lanes.
    settings: Part,
    part: Buffer,
    output: Buffer,
    any_saturated: Buffer,
    /// In order.
    kernels: Vec<Kernel>,
}

impl Results {
    pub(crate) fn new(link: &mut Link, costs: &Costs, job: &Job<'_>) -> Result<Self, Error> {
        let (width, is_summed) = (costs.width, job.is_summed);
        let row_words = if is_summed { SUMS_WORDS } else { job.columns * width.words() };
        let rows = match PART_WORDS.min(link.binding.words()) / row_words.max(1) {
            rows if rows >= costs.lanes => costs.lanes,
            // So that each part begins on a cache line.
            rows if rows > GATHERED_ROWS => rows - rows % GATHERED_ROWS,
            rows => rows.max(1),
        };
        let output = link.scratch(if is_summed { "sums" } else { "rows" }, rows * row_words)?;
        let part = link.scratch("part", size_of::<Part>() / 4)?;
        let any_saturated = link.scratch("any saturated", 1)?;

        // The shader must be given lines even if it reads none.
        let lines = costs.lines.as_ref().unwrap_or(&part);
        let (name, stages, binding) = match is_summed {
            true => ("summarise", width.words(), 5),
            false => ("gather", 1, 4),
        };
        let buffers =
            [(1, &part), (2, &costs.buffer), (3, lines), (binding, &output), (6, &any_saturated)];
        let entry = |stage| Program::Results.entry(width, name).with("STAGE", stage);
        let kernels = (0..stages).map(|stage| link.kernel(&entry(stage), &buffers));
        let kernels = kernels.collect::<Result<_, _>>()?;
        let settings = Part {
            cutoff: split(job.request.cutoff.unwrap_or(u64::MAX)),
            saturated: split(job.saturated.min(width.far() - 1)),
            lanes: costs.lanes as u32,
            columns: job.columns as u32,
            has_lines: costs.lines.is_some().into(),
            ..bytemuck::Zeroable::zeroed()
        };
        Ok(Self { rows, row_words, is_summed, settings, part, output, any_saturated, kernels })
    }

    /// Starts to read back so many `rows`, from `first_lane` on.
    pub(crate) fn read(
        &self,
        link: &mut Link,
        first_lane: usize,
        rows: usize,
    ) -> Result<Reading, Error> {
        let part = Part { first_lane: first_lane as u32, rows: rows as u32, ..self.settings };
        link.write(&self.part, &[part])?;
        let columns = part.columns as usize;
        let invocations = match self.is_summed {
            true => rows * columns.div_ceil(SUMMED_COLUMNS),
            false => rows.div_ceil(GATHERED_ROWS) * columns,
        };
        let record = |commands: &mut Commands| {
            commands.clear(&self.any_saturated, 0);
            if self.is_summed {
                commands.clear(&self.output, 0);
            }
            self.kernels.iter().for_each(|kernel| commands.run(kernel, invocations as u32));
        };
        let parts = [(&self.output, rows * self.row_words), (&self.any_saturated, 1)];
        link.submit_and_read(record, &parts)
    }
}

/// Whether a part has a cost that saturates its words.
pub(crate) fn has_saturated(part: &ReadBack) -> Result<bool, Error> {
    Ok(part.get::<u32>(part.word_count - 1)? != 0)
}

pub(crate) fn summary_of(sums: &Sums) -> Summary {
    let mut summary = Summary::default();
    (summary.reached, summary.saturated) = (sums.reached as usize, sums.saturated as usize);
    summary.total =
        u128::from(sums.total_high) << 64 | u128::from(join([sums.total_low, sums.total_middle]));
    summary.farthest = join([sums.farthest_low, sums.farthest_high]);
    summary
}

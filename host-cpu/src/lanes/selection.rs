//! Target selection: the part of a layout that a batch must sweep, and where its columns lie.

use std::borrow::Cow;
use std::ops::Range;

use minplus_core::VertexId;
use minplus_host::bits::Numbered;
use minplus_host::memory::{OutOfMemory, collect};
use minplus_host::request::Columns;

use super::descent::Descent;
use super::layout::Layout;
use crate::context::Context;

pub(crate) struct Selection<'a> {
    layout: &'a Layout,
    /// The line of each column.
    pub(super) columns: Cow<'a, [u32]>,
    /// If each row has columns of its own: where each one's begin, and then where the last's end,
    /// all counted from the same place.
    pub(super) row_offsets: Option<&'a [usize]>,
    /// Whether the columns are all the vertices, each once.
    pub(super) is_every_vertex: bool,
    /// Unless it is the layout's own.
    descent: Option<Descent>,
}

impl<'a> Selection<'a> {
    /// The one that serves every row, unless each has targets of its own.
    pub(crate) fn for_all_rows(
        layout: &'a Layout,
        context: Context<'_>,
        columns: Columns<'a>,
    ) -> Result<Option<Self>, OutOfMemory> {
        let is_shared = !matches!(columns, Columns::PerRow { .. });
        is_shared.then(|| Self::for_rows(layout, context, columns, &(0..0))).transpose()
    }

    pub(crate) fn for_rows(
        layout: &'a Layout,
        context: Context<'_>,
        columns: Columns<'a>,
        rows: &Range<usize>,
    ) -> Result<Self, OutOfMemory> {
        match columns {
            Columns::First(count) => Ok(Self {
                layout,
                columns: layout.lines()[..count].into(),
                row_offsets: None,
                is_every_vertex: count == context.profile.vertex_count,
                descent: None,
            }),
            Columns::Listed(targets) => Self::listed(layout, context, targets),
            Columns::PerRow { offsets, targets } => {
                let targets = &targets[offsets[rows.start]..offsets[rows.end]];
                let row_offsets = Some(&offsets[rows.start..=rows.end]);
                Ok(Self { row_offsets, ..Self::listed(layout, context, targets)? })
            }
        }
    }

    fn listed(
        layout: &'a Layout,
        context: Context<'_>,
        targets: &[VertexId],
    ) -> Result<Self, OutOfMemory> {
        let ranks = targets.iter().map(|&target| layout.rank_of(target));
        let mut descent = None;
        if let Some(hierarchy) = layout.hierarchy() {
            let mut selected = Numbered::default();
            selected.refill(context.profile.vertex_count, |selected| {
                ranks.clone().for_each(|rank| selected.insert(rank));
                hierarchy.select(selected);
            })?;
            descent = Some(Descent::new(hierarchy, &layout.core, Some(selected))?);
        }
        let line = |rank| descent.as_ref().unwrap_or(&layout.descent).line_of(rank, &layout.core);
        let columns = collect(ranks.map(|rank| line(rank) as u32))?.into();
        Ok(Self { layout, columns, row_offsets: None, is_every_vertex: false, descent })
    }

    #[inline(always)]
    pub(super) fn descent(&self) -> &Descent {
        self.descent.as_ref().unwrap_or(&self.layout.descent)
    }

    /// How many lines there are, if all are kept.
    pub(crate) fn line_count(&self) -> usize {
        self.layout.core.len() + self.descent().len
    }
}

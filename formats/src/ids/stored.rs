//! Ids as an image stores them. Each function gives `None` for what no writer would have stored.

use minplus_host::memory;

use super::IdsBuilder;
use super::table::{Ids, Repr};
use crate::error::Result;

impl Ids {
    pub(crate) fn stored_range(first: i128, count: u32) -> Option<Self> {
        let last = first.checked_add(count.saturating_sub(1).into());
        last.map(|_| Self::of(Repr::Range { first, count }))
    }

    pub(crate) fn stored_numbers(numbers: Vec<i128>) -> Option<Self> {
        let is_ascending = numbers.is_sorted_by(|number, next| number < next);
        is_ascending.then(|| Self::of(Repr::Ascending(numbers.into())))
    }

    /// `ends` says where in `text` each id ends.
    pub(crate) fn stored_text(ends: &[u64], text: &str) -> Result<Option<Self>> {
        let mut start = 0;
        let names = ends.iter().map_while(|&end| {
            let end = usize::try_from(end).ok()?;
            text.get(std::mem::replace(&mut start, end)..end)
        });
        let (mut builder, mut indices) =
            (IdsBuilder::default(), memory::with_capacity(ends.len())?);
        builder.add_all(names, &mut indices)?;
        Ok((builder.len() == ends.len() && start == text.len()).then(|| builder.into_text()))
    }
}

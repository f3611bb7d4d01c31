//! A number for each edge.

use std::sync::Arc;

use minplus_core::EdgeId;
use minplus_host::memory;
use minplus_host::numbers::Primitive;

use super::{Weights, floats};
use crate::error::{Result, fault};
use crate::{Notice, Scale};

/// A type that weights and costs may have: any primitive integer, `f32` or `f64`.
pub trait Number: Primitive {}

impl<T: Primitive> Number for T {}

/// A number of 0 or more for each edge, by position, on a scale of its own: one of the
/// [other columns](crate::ReadOptions::keep_columns) of a file. Clones share the numbers.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) heading: Heading,
    /// 0 where the number is infinite.
    pub(crate) units: Arc<Weights>,
    /// Empty if none is.
    pub(crate) is_infinite: Arc<Vec<bool>>,
    pub(crate) scale: Scale,
}

/// What a user may call a column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heading {
    pub name: Option<String>,
    /// Among the file's columns, from 0.
    pub index: Option<usize>,
}

impl Column {
    /// Scales `numbers` to be the weights of a graph with so many vertices. Also gives what the
    /// user should be told of that. `name` says what an error calls the owner of a number, and which
    /// edge that is.
    pub(super) fn of_numbers<W: Number>(
        numbers: &[W],
        vertex_count: usize,
        name: impl Fn(usize) -> (&'static str, usize),
    ) -> Result<(Self, Option<Notice>)> {
        let is_finite = |number: &W| (0.0..f64::INFINITY).contains(&number.to_f64());
        if W::EPSILON.is_none() {
            check_signs(numbers, |number| number.to_i128() >= 0, name)?;
            return Ok((Self::finite(whole(numbers)?, Scale::default()), None));
        }
        if first_that_is_not(numbers, is_finite).is_none() {
            let scaled = floats::scale(numbers, vertex_count)?;
            let notice = scaled.notice();
            return Ok((Self::finite(Weights::U64(scaled.units), scaled.scale), notice));
        }
        check_signs(numbers, |number| number.to_f64() >= 0.0, name)?;
        let finite = memory::collect(numbers.iter().copied().filter(is_finite))?;
        let scaled = floats::scale(&finite, vertex_count)?;
        let is_infinite = memory::collect(numbers.iter().map(|number| !is_finite(number)))?;
        let notice = scaled.notice();
        Ok((Self::spread(Weights::U64(scaled.units), is_infinite, scaled.scale)?, notice))
    }

    pub(crate) fn finite(units: Weights, scale: Scale) -> Self {
        Self {
            heading: Heading::default(),
            units: units.into(),
            is_infinite: Arc::default(),
            scale,
        }
    }

    /// `finite` has the numbers that are not infinite.
    pub(crate) fn spread(finite: Weights, is_infinite: Vec<bool>, scale: Scale) -> Result<Self> {
        if finite.len() >= is_infinite.len() {
            return Ok(Self::finite(finite, scale));
        }
        let mut finite = finite.iter();
        let units = is_infinite.iter().map(|&is| if is { 0 } else { finite.next().unwrap_or(0) });
        let units = Weights::narrowest(memory::collect(units)?)?;
        Ok(Self { is_infinite: is_infinite.into(), ..Self::finite(units, scale) })
    }

    /// Its name in the file's header, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.heading.name.as_deref()
    }

    /// Its position among the file's columns, from 1, if it comes from a file.
    pub fn position(&self) -> Option<usize> {
        self.heading.index.map(|index| index + 1)
    }

    /// What one unit of it is worth.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// An edge's number, in units of the scale, or `None` if it is infinite.
    ///
    /// # Panics
    /// If there is no such edge.
    #[inline]
    pub fn get(&self, edge: EdgeId) -> Option<u64> {
        let units = self.units.get(edge.index());
        (self.is_infinite.get(edge.index()) != Some(&true)).then_some(units)
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Option<u64>> + Clone {
        (0..self.units.len() as u32).map(|at| self.get(EdgeId(at)))
    }
}

/// A number past 64 bits saturates, as a cost would.
fn whole<W: Primitive>(numbers: &[W]) -> Result<Weights> {
    let units = numbers.iter().map(|number| number.to_i128().min(u64::MAX.into()) as u64);
    Ok(if size_of::<W>() <= size_of::<u32>() {
        Weights::U32(memory::collect(units.map(|units| units as u32))?)
    } else {
        Weights::U64(memory::collect(units)?)
    })
}

fn check_signs<W: Primitive>(
    weights: &[W],
    is_natural: impl Fn(&W) -> bool,
    name: impl Fn(usize) -> (&'static str, usize),
) -> Result<()> {
    let Some(at) = first_that_is_not(weights, is_natural) else { return Ok(()) };
    let (weight, (edge, at)) = (weights[at], name(at));
    let error = if weight.to_f64().is_nan() {
        fault!(Number, "{edge} {at} has a weight that is missing or NaN; use inf to close an edge")
    } else {
        fault!(Number, "{edge} {at} has the negative weight {weight}; weights must be 0 or more")
    };
    Err(error.of_edge(at))
}

/// Where all pass, as is usual, the loop has no branch and so takes several at a time.
pub(super) fn first_that_is_not<T>(items: &[T], is_right: impl Fn(&T) -> bool) -> Option<usize> {
    if items.iter().fold(true, |all, item| all & is_right(item)) {
        return None;
    }
    items.iter().position(|item| !is_right(item))
}

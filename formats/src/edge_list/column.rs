//! A number for each edge.

use std::fmt;
use std::sync::Arc;

use minplus_core::EdgeId;
use minplus_host::memory;
use minplus_host::numbers::Primitive;

use super::{Attributes, EdgeList, Weights, floats};
use crate::error::{Result, fault};
use crate::{Format, Notice, Scale};

/// A type that weights and costs may have: any primitive integer, `f32` or `f64`.
pub trait Number: Primitive {}

impl<T: Primitive> Number for T {}

/// A number of 0 or more for each edge, by position, on a scale of its own: one of the
/// [other columns](crate::ReadOptions::keep_columns) of a file, or [a program's](Self::new). Clones
/// share the numbers.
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

/// What a message calls a program's numbers.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Weight,
    Value,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Weight => "weight",
            Self::Value => "value",
        })
    }
}

impl Column {
    /// A value for each edge, to be summed along the paths of a graph with so many vertices. They
    /// are scaled as [weights are](EdgeList::new). Also gives what the user should be told of that.
    ///
    /// ```
    /// let (tolls, _) = minplus_formats::Column::new(&[0.1, f64::INFINITY, 2.0], 4)?;
    /// assert_eq!(tolls.words()?, [1, u64::MAX, 20]);
    /// assert_eq!(tolls.scale().to_f64(1 + 20), 2.1);
    /// # Ok::<(), minplus_formats::ReadError>(())
    /// ```
    ///
    /// # Errors
    /// If the value of an [edge](crate::ReadError::edge) is negative or NaN, or memory runs out.
    pub fn new<W: Number>(values: &[W], vertex_count: usize) -> Result<(Self, Option<Notice>)> {
        Self::of_numbers(values, vertex_count, Role::Value, |at| ("edge", at))
    }

    /// `name` says what an error calls the owner of a number, and which edge that is.
    pub(super) fn of_numbers<W: Number>(
        numbers: &[W],
        vertex_count: usize,
        role: Role,
        name: impl Fn(usize) -> (&'static str, usize),
    ) -> Result<(Self, Option<Notice>)> {
        let is_finite = |number: &W| (0.0..f64::INFINITY).contains(&number.to_f64());
        if W::EPSILON.is_none() {
            check_signs(numbers, |number| number.to_i128() >= 0, role, name)?;
            return Ok((Self::finite(whole(numbers)?, Scale::default()), None));
        }
        if first_that_is_not(numbers, is_finite).is_none() {
            let scaled = floats::scale(numbers, vertex_count)?;
            let notice = scaled.notice(role);
            return Ok((Self::finite(Weights::U64(scaled.units), scaled.scale), notice));
        }
        check_signs(numbers, |number| number.to_f64() >= 0.0, role, name)?;
        let finite = memory::collect(numbers.iter().copied().filter(is_finite))?;
        let scaled = floats::scale(&finite, vertex_count)?;
        let is_infinite = memory::collect(numbers.iter().map(|number| !is_finite(number)))?;
        let notice = scaled.notice(role);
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

    /// The numbers as a skim takes them: in units of the scale, with `u64::MAX` for an infinite one.
    /// One too large for 64 bits is just below that, so that a sum with it overflows.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn words(&self) -> Result<Vec<u64>> {
        let word = |units: Option<u64>| units.map_or(u64::MAX, |units| units.min(u64::MAX - 1));
        Ok(memory::collect(self.iter().map(word))?)
    }

    #[doc(hidden)]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<u64>> + Clone {
        (0..self.units.len() as u32).map(|at| self.get(EdgeId(at)))
    }
}

/// For a caller that keeps a file's columns apart from its edges, and stores them.
#[doc(hidden)]
impl Column {
    pub fn of_parts(
        (name, position): (Option<String>, Option<usize>),
        units: impl Iterator<Item = Option<u64>> + Clone,
        scale: Scale,
    ) -> Result<Self> {
        let is_infinite = memory::collect(units.clone().map(|units| units.is_none()))?;
        let finite = Weights::narrowest(memory::collect(units.flatten())?)?;
        let heading =
            Heading { name, index: position.and_then(|position| position.checked_sub(1)) };
        Ok(Self { heading, ..Self::spread(finite, is_infinite, scale)? })
    }
}

impl Attributes {
    /// Those of a file that has only these columns, to look one up in.
    pub fn of_columns(format: Format, columns: Vec<Column>) -> Self {
        Self { format, columns, ..Self::default() }
    }
}

#[doc(hidden)]
impl EdgeList {
    /// Makes so many of the first vertices the [centroids](Self::centroids).
    #[must_use]
    pub fn with_centroid_count(mut self, count: u32) -> Self {
        self.attributes.centroid_count = count.min(self.ids.len() as u32);
        self
    }

    /// The [other columns](Self::columns) and that of the weights, in the file's order. The weights
    /// are no column if a way back has its own.
    pub fn all_columns(&self) -> Result<Vec<Column>> {
        let (mut all, heading) = (self.columns().to_vec(), self.attributes.weights.clone());
        let is_new = all.iter().all(|column| column.heading.index != heading.index);
        if heading.index.is_some() && is_new && !self.has_reverse_weights() {
            let column = if self.is_plain() {
                let (units, is_infinite) = (self.weights.clone(), Arc::default());
                Column { heading, units, is_infinite, scale: self.scale }
            } else {
                let units = self.by_position().map(|edge| edge.weight);
                Column { heading, ..Column::of_parts((None, None), units, self.scale)? }
            };
            all.push(column);
        }
        all.sort_by_key(|column| column.heading.index);
        Ok(all)
    }

    /// With these for its other columns, but for the one that the weights come from.
    pub fn with_columns(mut self, mut columns: Vec<Column>) -> Result<Self> {
        let (count, weights) = (self.edge_count(), self.attributes.weights.index);
        if let Some(found) = columns.iter().map(|it| it.units.len()).find(|&found| found != count) {
            return Err(fault!(Malformed, "a column has {found} values for {count} edges"));
        }
        columns.retain(|column| column.heading.index != weights);
        self.attributes.columns = columns;
        Ok(self)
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
    numbers: &[W],
    is_natural: impl Fn(&W) -> bool,
    role: Role,
    name: impl Fn(usize) -> (&'static str, usize),
) -> Result<()> {
    let Some(at) = first_that_is_not(numbers, is_natural) else { return Ok(()) };
    let (number, (edge, at)) = (numbers[at], name(at));
    let error = if number.to_f64().is_nan() {
        let hint = if matches!(role, Role::Weight) { "; use inf to close an edge" } else { "" };
        fault!(Number, "{edge} {at} has a {role} that is missing or NaN{hint}")
    } else {
        fault!(Number, "{edge} {at} has the negative {role} {number}; {role}s must be 0 or more")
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

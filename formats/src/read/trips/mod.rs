//! Trip tables: how much travels between the vertices of a graph.

mod list;
mod matrix;
mod tntp;

use minplus_core::VertexId;
use minplus_host::memory;

use super::batch::Batch;
use super::gather::Gathered;
use super::input::Input;
use super::lists;
use super::table::{EdgeColumns, Name, Purpose, Separator, Shape, sniff};
use super::text::{Text, trim};
use crate::decimal::Decimal;
use crate::error::{Quoted, Result, counted, fault};
use crate::{Ids, Notice, NoticeKind, ReadOptions, Scale};

/// The trips of a file, in its order, but for those of amount 0. A pair may come more than once.
/// The total of the amounts fits 64 bits.
#[derive(Clone, Debug)]
pub struct TripTable {
    pairs: Vec<(VertexId, VertexId)>,
    amounts: Vec<u64>,
    scale: Scale,
    notices: Vec<Notice>,
}

impl TripTable {
    /// The source and the target of each.
    pub fn pairs(&self) -> &[(VertexId, VertexId)] {
        &self.pairs
    }

    /// The amount of each, in units of the [`scale`](Self::scale).
    pub fn amounts(&self) -> &[u64] {
        &self.amounts
    }

    /// What one unit of amount is worth.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// What the user should be told.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

/// Reads a table of source, target and amount, a matrix whose rows and columns are labelled with
/// ids, or a TNTP trip file. An empty cell of a matrix means no trips.
///
/// Of the `options`, [`weight_column`](ReadOptions::weight_column) names the amounts. The columns
/// of the two ends, the threads and the progress are heeded too, and the rest is not.
///
/// ```
/// use minplus_formats::{Ids, Input, ReadOptions, read_trips};
///
/// let file = Input::new(&b"origin,destination,trips\n1,2,0.5\n2,1,12\n"[..], "demand.csv");
/// let trips = read_trips(file, &Ids::range(1, 2), &ReadOptions::default())?;
/// assert_eq!((trips.amounts(), trips.scale().decimals()), (&[5, 120][..], 1));
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
///
/// # Errors
/// If the file is unreadable or malformed, its columns are ambiguous, or an id is unknown. If an
/// amount is missing, negative or infinite, or their total does not fit 64 bits.
pub fn read_trips(input: Input<'_>, ids: &Ids, options: &ReadOptions) -> Result<TripTable> {
    Text::with(input, options.observer.clone(), |mut text| {
        let (mut gathered, mut notices) = (Gathered::default(), Vec::new());
        let has_chosen = options.columns().next().is_some();
        text.skip_while(str::is_empty)?;
        if tntp::is_trip_file(text.peek()?) {
            if has_chosen {
                return Err(fault!(Columns, "a TNTP trip file has no columns to choose from"));
            }
            let stated = tntp::read(&mut text, ids, &mut gathered)?;
            let mut trips = finish(gathered, false, notices)?;
            trips.notices.extend(stated.and_then(|stated| tntp::check_total(stated, &trips)));
            return Ok(trips);
        }
        let naming = &|names: &[Name]| EdgeColumns::naming(names, options);
        let purpose = Purpose { format: None, may_be_matrix: !has_chosen, naming, ids: Some(ids) };
        let mut layout = sniff(&mut text, &purpose)?;
        notices.append(&mut layout.notices);
        match layout.shape {
            Shape::List => {
                list::read(&mut text, &layout, ids, options, &mut gathered, &mut notices)?
            }
            Shape::Matrix { first } => {
                notices.extend(matrix::doubt(&layout));
                matrix::read(&mut text, &layout, first, ids, &mut gathered)?;
            }
        }
        finish(gathered, layout.separator == Separator::Byte(b';'), notices)
    })
}

fn finish(
    gathered: Gathered,
    commas_expected: bool,
    mut notices: Vec<Notice>,
) -> Result<TripTable> {
    let Gathered { tails, heads, weights: mut numbers, .. } = gathered;
    notices.extend(numbers.settle_marks(commas_expected)?);
    let (units, scale) = numbers.scale_to_total()?;
    if scale.rounding() > 0.0 {
        let places = counted(scale.decimals().into(), "decimal");
        let message = format!("amounts are rounded to {places}, so that their total fits 64 bits");
        notices.push(Notice::new(NoticeKind::Rounded, message));
    }
    let count = units.iter().filter(|&amount| amount > 0).count();
    let (mut pairs, mut amounts) = (memory::with_capacity(count)?, memory::with_capacity(count)?);
    let mut total = 0_u64;
    for ((tail, head), amount) in tails.into_iter().zip(heads).zip(units.iter()) {
        let too_many = || fault!(Number, "the total of the amounts does not fit 64 bits");
        total = total.checked_add(amount).ok_or_else(too_many)?;
        if amount > 0 {
            pairs.push((VertexId(tail), VertexId(head)));
            amounts.push(amount);
        }
    }
    Ok(TripTable { pairs, amounts, scale, notices })
}

#[inline]
fn amount(cell: &str, line: u64, batch: &mut Batch) -> Result<Decimal> {
    match batch.number(cell, line, "amount")? {
        Some(amount) if amount.fits(0) => Ok(amount),
        Some(_) => Err(fault!(Number, "the amount {} does not fit 64 bits", Quoted(trim(cell)))),
        None => Err(fault!(Number, "the amount {} is not finite", Quoted(trim(cell)))),
    }
}

#[inline]
fn vertex(ids: &Ids, cell: &str) -> Result<u32> {
    match lists::find(ids, cell) {
        Some(vertex) => Ok(vertex.0),
        None if cell.is_empty() => Err(fault!(Malformed, "the id is empty")),
        None if Name::new(cell).is_total() => {
            Err(fault!(UnknownId, "{} is no vertex, and seems to mark totals", Quoted(cell))
                .with_hint("remove them"))
        }
        None => ids.resolve(cell).map(|vertex| vertex.0),
    }
}

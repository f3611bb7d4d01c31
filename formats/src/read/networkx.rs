//! Edge lists that hold Python's literals, as NetworkX writes them: a dictionary of attributes in
//! `0 1 {'weight': 4}`, and tuples for ids in `(0, 1) (0, 2) 4`.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::batch::Batch;
use super::gather::{Facts, Gathered};
use super::parallel::{EdgeSyntax, read_edges};
use super::table::{Record, Separator, Stop};
use super::text::{Cursor, Text, is_remark, trim};
use crate::decimal::{Decimal, looks_numeric};
use crate::edge_list::Heading;
use crate::error::{Quoted, Result, fault};
use crate::{EdgeList, Format, Notice, NoticeKind, ReadOptions};

/// The attribute that NetworkX takes for the weight. A number after the ids stands for it.
const USUAL_WEIGHT: &str = "weight";
/// The space comes last, since it also stands after the others.
const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b' '];

/// The separator of such a list. `None` for any other table, and if its columns are chosen.
pub(super) fn detect(cursor: Cursor<'_>, options: &ReadOptions) -> Result<Option<u8>> {
    let first = cursor.filled_lines().find(|line| !is_remark(line)).unwrap_or_default();
    let needs_this_reader = |&separator: &u8| {
        let is_split_tuple = |id: &str| id.starts_with('(') && id.contains(',');
        Row::new(first, separator).is_some_and(|row| {
            row.attributes().is_some()
                || (matches!(separator, b',' | b' ')
                    && [row.tail, row.head].into_iter().any(is_split_tuple)
                    && (row.rest.is_empty() || looks_numeric(row.rest)))
        })
    };
    let chooses_more_than_weight =
        options.columns().count() > usize::from(options.weight_column.is_some());
    let separator = SEPARATORS.into_iter().find(needs_this_reader).filter(|&separator| {
        !chooses_more_than_weight && options.format.is_none_or(|given| given == format(separator))
    });
    if separator.is_none() && options.format.is_none() && first.contains(" {'") {
        let error =
            fault!(Unsupported, "this looks like a NetworkX edge list, but is not read as one");
        return Err(error.with_hint(match chooses_more_than_weight {
            true => "of its columns, only the weight can be chosen",
            false => "if its ids hold spaces, write it with delimiter=\",\"",
        }));
    }
    Ok(separator)
}

fn format(separator: u8) -> Format {
    if separator == b' ' { Separator::Whitespace } else { Separator::Byte(separator) }.format()
}

pub(super) fn read(text: &mut Text<'_>, separator: u8, options: &ReadOptions) -> Result<EdgeList> {
    let chosen = options.weight_column.as_deref().filter(|&name| name != "3");
    let name = chosen.unwrap_or(USUAL_WEIGHT);
    let others = other_attributes(text.peek()?, separator, name);
    let syntax = Literals {
        separator,
        weight: (!options.unweighted).then_some(name),
        has_weights: AtomicBool::new(false),
        has_attributes: AtomicBool::new(false),
        first_without: AtomicU64::new(u64::MAX),
    };
    let mut gathered = Gathered::new(options)?;
    read_edges(text, &syntax, options.threads, &mut gathered)?;

    let (has_weights, line) = (syntax.has_weights.into_inner(), syntax.first_without.into_inner());
    let (name, is_lacking) = (Quoted(name), line < u64::MAX);
    if is_lacking && !has_weights && chosen.is_some() {
        return Err(fault!(Columns, "no edge has the attribute {name}{others}"));
    }
    let mut facts = Facts::new(format(separator), has_weights);
    if has_weights {
        facts.weight_column = Heading { name: Some(name.0.to_owned()), index: Some(2) };
    }
    if is_lacking && (has_weights || syntax.has_attributes.into_inner()) {
        let message =
            format!("edges without the attribute {name} weigh 1, first on line {line}{others}");
        facts.notices.push(Notice::new(NoticeKind::Columns, message));
    }
    gathered.finish(facts, options)
}

/// A clause that names the first attributes in view besides `name`, if there are any.
fn other_attributes(cursor: Cursor<'_>, separator: u8, name: &str) -> String {
    const SHOWN: usize = 12;
    let rows = cursor.filled_lines().filter_map(|line| Row::new(line, separator)?.attributes());
    let mut lists = rows.map(|attributes| {
        let others = attributes.filter(|&(key, _)| key != name).take(SHOWN);
        Vec::from_iter(others.map(|(key, _)| Quoted(key).to_string())).join(", ")
    });
    let list = lists.find(|list| !list.is_empty());
    list.map_or(String::new(), |list| format!("; --weight-column chooses another, such as {list}"))
}

struct Literals<'a> {
    separator: u8,
    /// The attribute to read, unless every edge weighs 1.
    weight: Option<&'a str>,
    has_weights: AtomicBool,
    has_attributes: AtomicBool,
    /// The first line whose edge lacks the weight.
    first_without: AtomicU64,
}

impl EdgeSyntax for Literals<'_> {
    fn read_row<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        _: &mut Record<'a>,
        batch: &mut Batch,
    ) -> Result<(), Stop> {
        let (number, line) = (cursor.line, trim(cursor.take_line()));
        let row = Row::new(line, self.separator);
        if is_remark(line) {
            if row.is_some_and(|row| row.attributes().is_some()) {
                let message = || format!("line {number} is read as a comment, not as an edge");
                batch.notice.get_or_insert_with(|| Notice::new(NoticeKind::Lines, message()));
            }
            return Ok(());
        }
        let is_sound = |row: &Row<'_>| {
            row.rest.is_empty() || row.attributes().is_some() || looks_numeric(row.rest)
        };
        let row = row.filter(is_sound).ok_or_else(|| {
            fault!(Malformed, "expected two ids, and then a weight or a dictionary in braces")
                .with_hint("an id may not hold the separator, and the line may be truncated")
                .at_line(number)
        })?;
        let weight = match self.weight.and_then(|name| self.find_weight(&row, name, number)) {
            Some(text) => batch.weight(text, number),
            None => Ok(Some(Decimal::whole(1))),
        };
        let weight = weight.map_err(|error| error.at_line(number).in_column(2, self.weight))?;
        Ok(batch.push_spelled(row.tail, row.head, weight)?)
    }
}

impl Literals<'_> {
    fn find_weight<'r>(&self, row: &Row<'r>, name: &str, line: u64) -> Option<&'r str> {
        // Reading first keeps the threads from fighting over the cache line.
        let raise = |flag: &AtomicBool| _ = flag.load(Relaxed) || flag.swap(true, Relaxed);
        let weight = match row.attributes() {
            Some(attributes) => {
                let mut attributes = attributes.inspect(|_| raise(&self.has_attributes));
                attributes.find(|&(key, _)| key == name).map(|(_, value)| number_in(value))
            }
            None => Some(row.rest).filter(|rest| name == USUAL_WEIGHT && !rest.is_empty()),
        };
        if weight.is_some() {
            raise(&self.has_weights);
        } else if line < self.first_without.load(Relaxed) {
            self.first_without.fetch_min(line, Relaxed);
        }
        weight
    }
}

/// Two ids, and what follows them.
#[derive(Clone, Copy)]
struct Row<'a> {
    tail: &'a str,
    head: &'a str,
    rest: &'a str,
}

impl<'a> Row<'a> {
    fn new(line: &'a str, separator: u8) -> Option<Self> {
        let split_id = |text: &'a str| {
            let plain = || text.split_once(char::from(separator)).unwrap_or((text, ""));
            let tuple = text.starts_with('(').then(|| split_outside_brackets(text, separator));
            let (id, rest) = tuple.flatten().unwrap_or_else(plain);
            let id = trim(id);
            let is_whole = !id.is_empty()
                && !id.starts_with('"')
                && !id.contains(['{', '\t'])
                && (!id.starts_with('(') || !id.contains(',') || is_one_tuple(id));
            is_whole.then_some((id, trim(rest)))
        };
        let (tail, rest) = split_id(line)?;
        let (head, rest) = split_id(rest)?;
        Some(Self { tail, head, rest })
    }

    /// The keys and values, if a dictionary follows the ids.
    fn attributes(self) -> Option<impl Iterator<Item = (&'a str, &'a str)>> {
        let mut rest = self.rest.strip_prefix('{')?.strip_suffix('}')?;
        // This also finds whether all brackets and strings are closed.
        split_outside_brackets(rest, b'\n')?;
        (rest.is_empty() || rest.contains(':')).then_some(std::iter::from_fn(move || {
            let (key, after) = split_outside_brackets(rest, b':').filter(|_| !rest.is_empty())?;
            let value;
            (value, rest) = split_outside_brackets(after, b',')?;
            Some((unquote(trim(key)), trim(value)))
        }))
    }
}

fn is_one_tuple(id: &str) -> bool {
    split_outside_brackets(id, b' ')
        .is_some_and(|(tuple, rest)| tuple.ends_with(')') && rest.is_empty())
}

/// Splits at the first `mark` that is in no bracket and no string, or else at the end. `None` if
/// those do not balance before that.
fn split_outside_brackets(text: &str, mark: u8) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut bytes) = (0_usize, None, text.bytes().enumerate());
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            _ if byte == mark && depth == 0 => return Some((&text[..at], &text[at + 1..])),
            _ => {}
        }
    }
    (depth == 0 && quote.is_none()).then_some((text, ""))
}

fn unquote(literal: &str) -> &str {
    // Python 2 put a `u` before text.
    let quoted = literal.strip_prefix('u').unwrap_or(literal);
    let inner = |quote| quoted.strip_prefix(quote)?.strip_suffix(quote);
    inner('\'').or(inner('"')).unwrap_or(literal)
}

/// The number in `4`, `'4'`, `np.float64(4.0)` or `Decimal('4')`.
fn number_in(value: &str) -> &str {
    const TYPES: [&str; 4] = ["np.float", "np.int", "np.uint", "Decimal"];
    let call = value.strip_suffix(')').and_then(|call| call.split_once('('));
    let number = call.filter(|(name, _)| TYPES.iter().any(|known| name.starts_with(known)));
    unquote(number.map_or(value, |(_, number)| number))
}

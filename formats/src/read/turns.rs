//! Tables of turns: bans and penalties by vertex, or the movements that a GMNS network allows.

use minplus_core::{EdgeId, VertexId};
use minplus_host::memory::{self, Grow};
use minplus_host::sort::equal_range;
use minplus_host::turns::{TurnRules, Way};

use super::batch::Batch;
use super::input::Input;
use super::kept::{Kept, rounding_notice};
use super::lists::resolve;
use super::numbers::Numbers;
use super::table::{Layout, Name, Naming, Record, Rows, Separator, end_columns};
use super::text::{Text, trim};
use crate::decimal::Decimal;
use crate::error::{Quoted, Result, fault};
use crate::{Column, EdgeList, Notice, NoticeKind, Turns};

/// A turn that a row speaks of.
#[derive(Clone, Copy)]
struct Listed {
    ways: [Way; 2],
    via: VertexId,
    /// Where its penalty is among all.
    number: EdgeId,
    line: u64,
}

/// Which columns say what.
struct Columns {
    /// Where a turn comes from, its junction, and where it goes.
    parts: [usize; 3],
    penalty: Option<usize>,
    /// Whether the first and the last are links, and the rows are all the turns that their junctions allow.
    are_movements: bool,
}

/// Adds the turn rules in a file to those that `edges` has.
///
/// The file is a table of `from`, `via` and `to` vertices, with a `penalty` in the unit of the weights.
/// With none, or with `inf`, the turn is banned. Or it is a GMNS movement table, and a junction that it
/// lists then allows no other turns.
///
/// ```
/// use minplus_formats::{Input, ReadOptions, read, read_turns};
///
/// let edges = read(&b"from,to\nMill,Quay\nQuay,Depot\n"[..], "roads.csv", &ReadOptions::default())?;
/// let edges = read_turns(Input::new(&b"from,via,to\nMill,Quay,Depot\n"[..], "turns.csv"), edges)?;
/// assert_eq!(edges.turn_rule_count(), 1);
/// # Ok::<(), minplus_formats::ReadError>(())
/// ```
///
/// # Errors
/// If the file is unreadable or malformed, the graph lacks one of its turns, or a turn has two penalties.
pub fn read_turns(input: Input<'_>, mut edges: EdgeList) -> Result<EdgeList> {
    let (turns, notices) = Text::with(input, None, |text| read_table(text, &edges))?;
    edges.attributes.turns = turns;
    edges.notices.extend(notices);
    Ok(edges)
}

fn read_table(text: Text<'_>, edges: &EdgeList) -> Result<(Option<Turns>, Vec<Notice>)> {
    let naming = |names: &[Name]| Columns::named(names).map_or(Naming::Unknown, |_| Naming::Known);
    let rows = Rows::new(text, &naming, &edges.ids)?;
    let (columns, graph) = (Columns::choose(&rows.layout)?, Graph::new(edges)?);
    if columns.are_movements && edges.attributes.labels.is_none() {
        return Err(fault!(
            Columns,
            "these movements name links, but the graph has no column link_id"
        ));
    }
    let index = columns.penalty.unwrap_or(0);
    let kept = Kept { index, heading: rows.layout.heading(index), is_needed: true };
    let has_other_columns = rows.layout.used_columns().len() > columns.parts.len();
    let commas_expected = rows.layout.separator == Separator::Byte(b';');

    // The penalties of the rules so far come first, so that all get one scale.
    let (mut rules, mut batch, mut listed) = (TurnRules::default(), Batch::default(), Vec::new());
    if let Some(Turns { rules: before, penalties }) = &edges.attributes.turns {
        let exponent = -i64::from(penalties.scale.decimals());
        for (ways, units) in before.iter().zip(penalties.iter()) {
            rules.push(ways.iter().copied())?;
            batch.push_weight(units.map(|units| Decimal::exact(units, exponent)))?;
        }
    }
    rows.visit_all(|layout, record| {
        let (number, line) = (EdgeId(batch.len() as u32), record.line);
        let (entries, exits) = graph.ways_of(&columns, layout, record)?;
        for entry in entries {
            let turn =
                |exit: &Leg| Listed { ways: [entry.way, exit.way], via: exit.from, number, line };
            listed.try_extend(exits.iter().map(turn))?;
        }
        let penalty = match columns.penalty.map_or("", |column| trim(record.cell(column))) {
            "" | "NaN" | "NA" => columns.are_movements.then_some(Decimal::whole(0)),
            cell => batch.number(cell, line, "penalty").map_err(|error| {
                kept.blame(error.with_hint("to ban a turn, write inf").at_line(line))
            })?,
        };
        batch.push_weight(penalty)
    })?;
    let mut numbers = Numbers::default();
    numbers.append(&batch)?;
    let all = numbers.into_column(kept, edges.ids.len(), commas_expected)?.expect("it is needed");

    let mut penalties = memory::collect(all.iter().take(rules.len()))?;
    let mut add = |ways: [Way; 2], penalty| match penalty {
        Some(0) => Ok(()),
        _ => rules.push(ways).and_then(|()| penalties.try_push(penalty)),
    };
    listed.sort_unstable_by_key(|turn| (turn.ways, turn.line));
    let mut has_penalty = false;
    for rows in listed.chunk_by(|a, b| a.ways == b.ways) {
        let penalty = |row: &Listed| all.get(row.number);
        let other = rows.iter().find(|row| penalty(row) != penalty(&rows[0]));
        if let Some(other) = other.filter(|_| !columns.are_movements) {
            let error = fault!(Malformed, "this turn has another penalty on line {}", rows[0].line);
            return Err(error.at_line(other.line));
        }
        // A movement has a row for each of its lanes.
        let least = rows.iter().filter_map(penalty).min();
        has_penalty |= least > Some(0);
        add(rows[0].ways, least)?;
    }
    if columns.are_movements {
        graph.unlisted(&listed)?.try_for_each(|ways| add(ways, None))?;
    }
    let message = match columns {
        Columns { are_movements: true, .. } if has_penalty => Some(
            "the movements' penalties, which GMNS gives in seconds, are added to the weights as they are",
        ),
        Columns { are_movements: false, penalty: None, .. } if has_other_columns => {
            Some("the table of turns has no column \"penalty\", so each of its turns is banned")
        }
        _ => None,
    };
    let notice = message.map(|message| Notice::new(NoticeKind::Columns, message.into()));
    let notices = notice.into_iter().chain(rounding_notice(&all, "turn penalties")).collect();
    let penalties = Column::of_parts((None, None), penalties.into_iter(), all.scale)?;
    Ok((Turns::new(rules, penalties), notices))
}

impl Columns {
    /// The parts, and whether they are those of movements.
    fn named(names: &[Name]) -> Option<([usize; 3], bool)> {
        let find = |wanted: &[&str]| names.iter().position(|name| name.is_any(wanted));
        let movement = || Some([find(&["iblinkid"])?, find(&["nodeid"])?, find(&["oblinkid"])?]);
        let turn = || {
            let via = |words: &[&str]| names.iter().position(|name| name.has_word(words));
            let via = find(&["via"]).or(via(&["via"])).or(via(&["through", "thru", "at"]))?;
            let [from, to] = end_columns(names).map(|columns| columns.first().copied());
            Some([from?, via, to?])
        };
        movement().map(|parts| (parts, true)).or_else(|| Some((turn()?, false)))
    }

    fn choose(layout: &Layout) -> Result<Self> {
        let (names, used) = (layout.names(), layout.used_columns());
        let (parts, are_movements) = match (Self::named(&names), &used[..]) {
            (Some(named), _) => named,
            (None, &[from, via, to, ref rest @ ..])
                if layout.header.is_none() && rest.len() < 2 =>
            {
                let penalty = rest.first().copied().or((layout.width > 3).then_some(3));
                return Ok(Self { parts: [from, via, to], penalty, are_movements: false });
            }
            _ => {
                let all = layout.describe(&used);
                let wanted = "from, via and to, or node_id, ib_link_id and ob_link_id";
                return Err(fault!(Columns, "expected {wanted}, but found {all}"));
            }
        };
        let others =
            used.into_iter().filter(|column| !parts.contains(column) && *column < names.len());
        let find = |test: fn(&Name) -> bool| others.clone().find(|&column| test(&names[column]));
        let penalty =
            find(|name| name.is_any(&["penalty"])).or(find(|name| name.has_word(&["penalty"])));
        if penalty.is_some() || are_movements {
            return Ok(Self { parts, penalty, are_movements });
        }
        // To overlook the penalties would ban every turn.
        let is_measure = |&column: &usize| {
            names[column].is_weight() || !names[column].is_label() && layout.is_numeric(column)
        };
        let penalty = match Vec::from_iter(others.filter(is_measure))[..] {
            [] => None,
            [only] if names[only].is_weight() => Some(only),
            ref found => {
                let error = fault!(Columns, "the penalty could be {}", layout.describe(found));
                return Err(error.with_hint(
                    "name its column \"penalty\", or add an empty one to ban every turn",
                ));
            }
        };
        Ok(Self { parts, penalty, are_movements })
    }
}

/// A way with its two ends.
#[derive(Clone, Copy)]
struct Leg {
    from: VertexId,
    to: VertexId,
    way: Way,
}

/// The ways out of each vertex and into it, closed ones too.
struct Graph<'a> {
    edges: &'a EdgeList,
    exits: Vec<Leg>,
    entries: Vec<Leg>,
}

impl<'a> Graph<'a> {
    fn new(edges: &'a EdgeList) -> Result<Self> {
        let legs = edges.by_position().zip(0..).flat_map(|(edge, id)| {
            let leg = |from, to, is_back| Leg { from, to, way: Way { edge: EdgeId(id), is_back } };
            let back = edge.has_way_back.then(|| leg(edge.head, edge.tail, true));
            [leg(edge.tail, edge.head, false)].into_iter().chain(back)
        });
        let (mut exits, mut entries) = (memory::collect(legs.clone())?, memory::collect(legs)?);
        exits.sort_unstable_by_key(|exit| (exit.from, exit.way));
        entries.sort_unstable_by_key(|entry| (entry.to, entry.way));
        Ok(Self { edges, exits, entries })
    }

    fn entering(&self, vertex: VertexId) -> &[Leg] {
        &self.entries[equal_range(&self.entries, vertex, |entry| entry.to)]
    }

    fn leaving(&self, vertex: VertexId) -> &[Leg] {
        &self.exits[equal_range(&self.exits, vertex, |exit| exit.from)]
    }

    /// The ways into a row's junction that it speaks of, and those out of it.
    fn ways_of(
        &self,
        columns: &Columns,
        layout: &Layout,
        record: &Record<'_>,
    ) -> Result<(Vec<Leg>, Vec<Leg>)> {
        let (ids, [from, junction, to]) = (&self.edges.ids, columns.parts);
        let via = resolve(ids, layout, record, junction)?;
        let choose = |ways: &[Leg], column: usize| {
            let (cell, is_in) = (record.cell(column), column == from);
            let vertex = (!columns.are_movements)
                .then(|| resolve(ids, layout, record, column))
                .transpose()?;
            let is_meant = |way: &&Leg| match vertex {
                Some(vertex) => vertex == if is_in { way.from } else { way.to },
                None => self.edges.label(way.way.edge) == Some(cell),
            };
            let found = memory::collect(ways.iter().filter(is_meant).copied())?;
            if !found.is_empty() {
                return Ok(found);
            }
            let (cell, via) = (Quoted(cell), Quoted(record.cell(junction)));
            let error = match (columns.are_movements, is_in) {
                (false, true) => fault!(UnknownId, "no edge leads from {cell} to {via}"),
                (false, false) => fault!(UnknownId, "no edge leads from {via} to {cell}"),
                (true, true) => fault!(UnknownId, "no link {cell} leads into the node {via}"),
                (true, false) => fault!(UnknownId, "no link {cell} leads out of the node {via}"),
            };
            Err(layout.blame(error, record, column))
        };
        Ok((choose(self.entering(via), from)?, choose(self.leaving(via), to)?))
    }

    /// The other turns at the junctions of those that are `listed`, which are in the order of their ways.
    fn unlisted(&self, listed: &[Listed]) -> Result<impl Iterator<Item = [Way; 2]>> {
        let mut junctions = memory::collect(listed.iter().map(|turn| turn.via))?;
        junctions.sort_unstable();
        junctions.dedup();
        let entries = junctions.into_iter().flat_map(|via| self.entering(via));
        let turns = entries
            .flat_map(|entry| self.leaving(entry.to).iter().map(|exit| [entry.way, exit.way]));
        Ok(turns.filter(|ways| listed.binary_search_by_key(ways, |turn| turn.ways).is_err()))
    }
}

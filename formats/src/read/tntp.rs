//! TNTP network files: tags, a `~` line of column names, and one link a line.

use std::borrow::Cow;

use minplus_host::memory;

use super::batch::Batch;
use super::fields::whole_number;
use super::gather::{Declared, Facts, Gathered};
use super::kept::Kept;
use super::parallel::{EdgeSyntax, read_edges};
use super::table::{Layout, Name, Record, Separator, Stop};
use super::text::{Cursor, Text, empty_file, is_remark, starts_like, trim};
use crate::error::{Result, counted, fault};
use crate::{EdgeList, Format, ReadOptions, limits};

/// The columns that every network starts with.
const COLUMNS: [&str; 7] =
    ["init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power"];
const USUAL_WEIGHT: usize = 4;

/// Whether a trimmed line is a tag that only this format has.
pub(super) fn is_tag(line: &str) -> bool {
    let tags = ["<NUMBER OF ", "<FIRST THRU NODE>", "<END OF METADATA>"];
    tags.into_iter().any(|tag| starts_like(line, tag))
}

pub(super) fn read(text: &mut Text<'_>, options: &ReadOptions) -> Result<EdgeList> {
    let head = Head::read(text)?;
    let declared = head.links.map(|(links, line)| Declared::new(0, links, line)).transpose()?;
    let links = Links::new(text.peek()?, head.names, options)?;
    let mut gathered = Gathered::new(options)?;
    read_edges(text, &links, options.threads, &mut gathered)?;
    declared.map_or(Ok(()), |declared| declared.check_count(gathered.len()))?;

    // Some networks number their nodes freely. Then the vertices are those that links name.
    let is_count =
        |nodes| gathered.id_span().is_none_or(|(low, high)| low > 0 && u64::from(high) <= nodes);
    let nodes = head.nodes.filter(|&(nodes, _)| is_count(nodes));
    let nodes =
        nodes.map(|(nodes, line)| Declared::new(nodes, gathered.len(), line)).transpose()?;
    let facts = Facts {
        vertices: nodes.map(|nodes| (1, nodes.vertices)),
        weight_column: links.weight.map(|column| links.layout.heading(column)).unwrap_or_default(),
        columns: links.kept.clone(),
        ..Facts::new(Format::Tntp, links.weight.is_some())
    };
    let mut edges = gathered.finish(facts, options)?;
    let (first_through, line) = head.first_through;
    let zones = edges.ids.count_below(first_through.into());
    if zones as usize > 2 * edges.len() + limits::SPARE_ZONES as usize {
        let limit = limits::SPARE_ZONES;
        let error = fault!(Limit, "{zones} zones pass the limit of {limit} isolated zones");
        return Err(error.at_line(line));
    }
    edges.zones = memory::collect(0..zones)?;
    // Where nodes are numbered freely, the zones may still be all of them.
    let all = edges.ids.len() as u32;
    edges.attributes.centroid_count = match head.zones {
        Some(count) if count >= all => all,
        Some(count @ 1..) => edges.ids.count_below(i128::from(count) + 1),
        _ => 0,
    };
    Ok(edges)
}

/// The column that a user means, whatever this file calls the standard ones.
pub(super) fn find_column(layout: &Layout, given: &str) -> Result<usize> {
    let mut standard = COLUMNS.iter().take(layout.width);
    let standard = standard.position(|name| name.eq_ignore_ascii_case(given));
    layout.find(given).or_else(|error| standard.ok_or(error))
}

/// What stands above the links. Counts come with their lines.
#[derive(Default)]
struct Head {
    nodes: Option<(u64, u64)>,
    links: Option<(u64, u64)>,
    first_through: (u64, u64),
    zones: Option<u32>,
    /// The last `~` line that could name the columns.
    names: Option<String>,
}

impl Head {
    fn read(text: &mut Text<'_>) -> Result<Self> {
        let mut head = Self::default();
        let mut is_empty = true;
        while let Some((number, line)) = text.skip_while(is_remark)? {
            is_empty = false;
            if let Some(names) = line.strip_prefix('~') {
                if names.split_whitespace().count() > 2 {
                    head.names = Some(memory::owned(names)?);
                }
            } else if let Some((tag, value)) =
                line.strip_prefix('<').and_then(|rest| rest.split_once('>'))
            {
                let count =
                    |what| whole_number(trim(value), what).map_err(|error| error.at_line(number));
                match tag.to_ascii_uppercase().as_str() {
                    "NUMBER OF NODES" => head.nodes = Some((count("number of nodes")?, number)),
                    "NUMBER OF LINKS" => head.links = Some((count("number of links")?, number)),
                    // No search needs it, so it is no error if it is not a number.
                    "NUMBER OF ZONES" => head.zones = trim(value).parse().ok(),
                    "FIRST THRU NODE" => {
                        head.first_through = (count("first through node")?, number)
                    }
                    "TOTAL OD FLOW" => {
                        let error =
                            fault!(Unsupported, "this is a TNTP table of trips, not a network");
                        return Err(error
                            .with_hint("the network is in the _net.tntp file")
                            .at_line(number));
                    }
                    _ => {}
                }
            } else {
                break;
            }
            text.skip_to(number + 1);
        }
        if is_empty { Err(empty_file()) } else { Ok(head) }
    }
}

struct Links {
    layout: Layout,
    source: usize,
    target: usize,
    weight: Option<usize>,
    /// The other columns that are read.
    kept: Vec<Kept>,
}

impl Links {
    fn new(cursor: Cursor<'_>, names: Option<String>, options: &ReadOptions) -> Result<Self> {
        let rows = cursor.filled_lines().filter(|line| !is_skipped(line)).take(20);
        let mut widths = Vec::from_iter(rows.map(|line| values(line).split_whitespace().count()));
        widths.sort_unstable();
        let width =
            widths.get(widths.len() / 2).copied().unwrap_or(COLUMNS.len()).min(limits::COLUMNS);

        // Names may hold spaces, so without tabs they count only if there is one for each value.
        let names = names.as_deref().map(values).unwrap_or_default();
        let mut header =
            Vec::from_iter(names.split('\t').map(trim).filter(|name| !name.is_empty()).take(width));
        if header.len() < 3 {
            header = names.split_whitespace().take(width + 1).collect();
            if header.len() != width {
                header = COLUMNS.into_iter().take(width).collect();
            }
        }
        let layout = Layout {
            separator: Separator::Whitespace,
            header: Some(header.into_iter().map(str::to_owned).collect()),
            width,
            first_line: cursor.line,
            ..Layout::default()
        };
        let find = |given: &str| find_column(&layout, given);
        let column = |given: &Option<String>, usual| given.as_deref().map_or(Ok(usual), find);
        let is_usual_weight = |name: &Name| name.joined.starts_with("freeflowtime");
        let usual_weight = layout.names().iter().position(is_usual_weight).unwrap_or(USUAL_WEIGHT);
        let weight = (!options.unweighted)
            .then(|| column(&options.weight_column, usual_weight))
            .transpose()?;
        if weight.is_some_and(|weight| weight >= width) {
            return Err(fault!(
                Columns,
                "links have no fifth value, the free-flow time; choose with --weight-column"
            )
            .at_line(cursor.line));
        }
        let (source, target) =
            (column(&options.source_column, 0)?, column(&options.target_column, 1)?);
        let others = || (0..width).filter(|at| ![source, target].contains(at)).collect();
        let kept = Kept::choose(&layout, weight, others, find, options)?;
        Ok(Self { layout, source, target, weight, kept })
    }
}

fn is_skipped(line: &str) -> bool {
    is_remark(line) || line.starts_with('~') || values(line).is_empty()
}

/// A line without its padding and final semicolon.
fn values(line: &str) -> &str {
    trim(trim(line).trim_end_matches(';'))
}

impl EdgeSyntax for Links {
    fn read_row<'a>(
        &self,
        cursor: &mut Cursor<'a>,
        record: &mut Record<'a>,
        batch: &mut Batch,
    ) -> Result<(), Stop> {
        record.line = cursor.line;
        let line = trim(cursor.take_line());
        if is_skipped(line) {
            return Ok(());
        }
        let (line, width) = (values(line), self.layout.width);
        record.cells.clear();
        record.cells.extend(line.split_whitespace().take(width).map(Cow::Borrowed));
        if record.cells.len() < width {
            // A value is missing, and only tabs can show which.
            if !line.contains('\t') {
                let found = counted(record.cells.len() as u64, "value");
                let error = fault!(Malformed, "this link has {found}, but the others have {width}");
                return Err(error.at_line(record.line).into());
            }
            record.cells.clear();
            record.cells.extend(line.split('\t').take(width).map(|cell| Cow::Borrowed(trim(cell))));
        }
        let any = 0..=u32::MAX;
        let (tail, head) = (record.vertex(self.source, &any)?, record.vertex(self.target, &any)?);
        let weight = record.weight(self.weight, batch);
        let weight =
            weight.map_err(|error| self.layout.blame(error, record, self.weight.unwrap_or(0)))?;
        batch.push(tail, head, weight)?;
        Ok(batch.keep(&self.kept, record)?)
    }
}

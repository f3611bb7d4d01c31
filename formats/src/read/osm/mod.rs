//! OpenStreetMap extracts, as PBF or XML.
//!
//! A file is read twice, so that memory follows the roads and not the file. The first pass makes a
//! `survey` of the ways and restrictions that the `profile` uses, and the second places their
//! `nodes`. Then `roads` cuts the ways into edges, and `bans` turns restrictions into rules.

mod access;
mod bans;
mod doubts;
mod junctions;
mod nodes;
mod paths;
mod pbf;
mod profile;
mod restriction;
mod roads;
mod source;
mod speeds;
mod survey;
mod tags;
mod xml;

use self::doubts::Doubts;
use self::nodes::{Nodes, Wanted};
use self::profile::Rules;
use self::roads::Roads;
use self::source::Source;
use self::survey::Survey;
use super::input::Input;
use super::reweigh;
use crate::error::{Result, counted, fault};
use crate::{Column, EdgeList, Notice, NoticeKind, Profile, ReadError, ReadOptions, Scale, Turns};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<EdgeList> {
    check(options)?;
    let profile = options.profile.unwrap_or(Profile::Car);
    let mut source = Source::new(input, options.observer.as_ref())?;
    let (survey, nodes, mut doubts) = scan(&mut source, profile, options.threads)?;
    source.report_done()?;

    let (roads, mut edges) = Roads::cut(&survey, &nodes, &mut doubts)?;
    if edges.is_empty() {
        let ways = counted(survey.roads.len() as u64, "way");
        let cause = format!("the map lacks the nodes of its {ways} for the profile {profile}");
        return Err(fault!(Malformed, "{cause}; ask Overpass for `out geom`, or for `(._;>;)`"));
    }
    source.report_done()?;
    let bans = bans::of(&survey, &nodes, &roads, &mut doubts)?;
    let infinite = Column::of_parts((None, None), bans.iter().map(|_| None), Scale::default())?;
    edges.attributes.turns = Turns::new(bans, infinite);

    if options.profile.is_none() {
        let message = "the map is read for a car; --profile chooses car, bike or foot";
        edges.notices.push(Notice::new(NoticeKind::Map, message.into()));
    }
    edges.notices.extend(doubts.notices());
    reweigh::apply(edges, options)
}

/// Refuses the options that contradict a profile, or that speak of a table.
fn check(options: &ReadOptions) -> Result<()> {
    let flags = [
        ("--directed", options.directed == Some(true)),
        ("--undirected", options.directed == Some(false)),
        ("--source-column", options.source_column.is_some()),
        ("--target-column", options.target_column.is_some()),
        ("--reverse-weight-column", options.reverse_weight_column.is_some()),
        ("--direction-column", options.direction_column.is_some()),
    ];
    let Some((flag, _)) = flags.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
    Err(fault!(
        Columns,
        "this is a map, to which {flag} does not apply; its roads go as --profile has them"
    ))
}

/// Makes both passes.
fn scan(
    source: &mut Source<'_>,
    profile: Profile,
    threads: usize,
) -> Result<(Survey, Nodes, Doubts)> {
    let rules = Rules::of(profile);
    let (mut survey, layout) = if source.is_pbf {
        pbf::survey(source, rules, threads).map(|(survey, blocks)| (survey, Layout::Pbf(blocks)))?
    } else {
        xml::survey(source, rules).map(|(survey, count)| (survey, Layout::Xml(count)))?
    };
    survey.sort();
    if survey.roads.is_empty() {
        return Err(no_roads(&survey, profile));
    }
    let wanted = Wanted::new(&mut survey, rules)?;
    match layout {
        Layout::Pbf(has_nodes) => pbf::place(source, &has_nodes, &wanted, threads)?,
        Layout::Xml(node_count) => xml::place(source, node_count, &wanted)?,
    }
    let (nodes, doubts) = wanted.finish()?;
    Ok((survey, nodes, doubts))
}

/// What the first pass has learnt of where the nodes are.
enum Layout {
    /// Whether each block has any.
    Pbf(Vec<bool>),
    /// How many there are.
    Xml(u64),
}

fn no_roads(survey: &Survey, profile: Profile) -> ReadError {
    let cause = match survey.unused.len() {
        0 => "no way in it has a highway tag or is a ferry, so it may be truncated".into(),
        count => format!("it may use none of the {} in it", counted(count as u64, "highway")),
    };
    fault!(Unsupported, "the map has no road for the profile {profile}: {cause}")
}

fn history() -> ReadError {
    fault!(
        Unsupported,
        "this is a history file, with several versions of the map; choose one with osmium time-filter"
    )
}

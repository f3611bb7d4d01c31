//! Tells a graph's format from its first lines.

use super::input::{Bytes, Input};
use super::text::{Cursor, is_remark, starts_like};
use super::{dimacs, matrix_market, tntp};
use crate::Format;
use crate::decimal::{is_digits, looks_numeric};
use crate::error::{Result, fault};

/// How many lines may stand before the one that marks a format.
const LEADING_LINES: usize = 5;
/// How far into XML its root is looked for.
const PROLOG_BYTES: usize = 16 << 10;

/// Whether to read the input as an OpenStreetMap file.
pub(super) fn is_map(input: Input<'_>, format: Option<Format>) -> Result<bool> {
    if format.is_some_and(|format| format != Format::Osm) {
        return Ok(false);
    }
    let mut bytes = Bytes::of_map(input)?;
    if bytes.is_image() || bytes.is_pbf() || format.is_some() {
        return Ok(!bytes.is_image());
    }
    let mut head = Vec::new();
    bytes.append(PROLOG_BYTES, &mut head)?;
    // Markup is ASCII. This drops a byte-order mark, and the other half of UTF-16.
    head.retain(|byte| matches!(byte, 1..128));
    Ok(matches!(xml_root(&String::from_utf8_lossy(&head)), Some("osm" | "osmChange")))
}

fn xml_root(mut text: &str) -> Option<&str> {
    loop {
        text = text.trim_start().strip_prefix('<')?;
        let end = match text.as_bytes() {
            [b'!', b'-', b'-', ..] => "-->",
            [b'!' | b'?', ..] => ">",
            _ => return text.split([' ', '\t', '\r', '\n', '/', '>']).next(),
        };
        text = text.split_once(end)?.1;
    }
}

/// The format, or `None` for a table, whose kind shows when its separator is found.
pub(super) fn detect(cursor: Cursor<'_>) -> Result<Option<Format>> {
    let all = cursor.filled_lines();
    if all.clone().take_while(|line| is_remark(line)).any(matrix_market::is_banner)
        || all.clone().take(LEADING_LINES).any(|line| line.contains("%MatrixMarket"))
    {
        return Ok(Some(Format::MatrixMarket));
    }
    let lines = all.filter(|line| !is_remark(line));
    if lines.clone().filter(|line| !line.starts_with('~')).take(LEADING_LINES).any(tntp::is_tag) {
        return Ok(Some(Format::Tntp));
    }
    if is_dimacs(lines.clone(), cursor.is_partial()) {
        return Ok(Some(Format::Dimacs));
    }
    let top = Vec::from_iter(lines.clone().take(2));
    let is_numbers =
        |line: &str, count| words(line).len() == count && words(line).into_iter().all(is_digits);
    if let [first, second] = top[..]
        && is_numbers(first, 1)
        && is_numbers(second, 2)
    {
        return Ok(Some(Format::Harish));
    }
    let foreign = top.first().and_then(|first| foreign_format(first, top.get(1).unwrap_or(&"")));
    match foreign.or(is_tsplib(lines).then_some("a TSPLIB problem")) {
        Some(name) => Err(fault!(
            Unsupported,
            "this looks like {name}, which is not read; export its edges as CSV"
        )),
        None => Ok(None),
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split_ascii_whitespace().take(6).collect()
}

/// An edge list may well have vertices named `a`, `c` or `p`, so one letter is not enough.
fn is_dimacs<'a>(lines: impl Iterator<Item = &'a str> + Clone, more_follows: bool) -> bool {
    let mut content = lines.clone().filter(|line| !dimacs::is_comment(line)).map(words);
    let is_problem = |words: Vec<&str>| match words[..] {
        ["p" | "P", "aux", "sp", ..] => true,
        ["p" | "P", "sp", _, _, ..] => true,
        ["p" | "P", kind, vertices, edges] => {
            kind.len() > 1
                && kind.starts_with(char::is_alphabetic)
                && is_digits(vertices)
                && is_digits(edges)
        }
        _ => false,
    };
    if content.clone().take(LEADING_LINES).any(is_problem) {
        return true;
    }
    match content.next().as_deref() {
        Some(["a" | "e", tail, head, weight]) => {
            is_digits(tail) && is_digits(head) && looks_numeric(weight)
        }
        Some(["p", "sp", _]) => content.all(|words| words.len() == 4),
        Some(_) => false,
        // Comments fill the whole view, unless they are the edges of a hub named `c`.
        None => {
            let is_edge = |words: Vec<&str>| {
                words[0] != "c" || words.len() == 2 || (words.len() == 3 && looks_numeric(words[2]))
            };
            more_follows && !lines.map(words).all(is_edge)
        }
    }
}

/// Whether the leading lines are `KEYWORD : value`, and one of them gives the `DIMENSION`.
fn is_tsplib<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let is_keyword = |word: &&str| word.bytes().all(|b| b.is_ascii_uppercase() || b == b'_');
    let mut keywords =
        lines.map_while(|line| Some(line.split_once(':')?.0.trim()).filter(is_keyword));
    keywords.any(|keyword| keyword == "DIMENSION")
}

fn foreign_format(first: &str, second: &str) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| starts_like(first, prefix));
    let is_graph = starts(&["graph", "digraph", "strict "]);
    Some(match () {
        _ if starts(&["<!doctype html", "<html"]) => "a web page",
        _ if starts(&["<?xml", "<graphml", "<gexf"]) => "XML (GraphML or GEXF)",
        _ if starts(&["{\"", "{ \"", "[{", "[[", "[ {"]) || first == "{" || first == "[" => "JSON",
        _ if is_graph && (first.contains('{') || second == "{") => "Graphviz DOT",
        _ if (is_graph && (first.ends_with('[') || second == "[")) || starts(&["creator \""]) => {
            "GML"
        }
        _ if starts(&["*vertices ", "*network "]) => "a Pajek file",
        _ if starts(&["section graph", "33d32945"]) => "a Steiner tree problem",
        _ if starts(&["leda.graph"]) => "a LEDA graph",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["dl n=", "dl n ="]) => "a UCINET file",
        _ if starts(&["type octile"]) => "a grid map",
        _ if starts(&["version https://git-lfs"]) => {
            "a Git LFS pointer to a file that was not fetched"
        }
        _ => return None,
    })
}

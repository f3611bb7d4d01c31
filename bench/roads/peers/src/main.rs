//! The crates that route on a hierarchy. The argument names one, and bench/common/src/program.rs
//! describes what is read and printed.

mod cch_crate;
mod cch_rs_crate;
mod fast_paths_crate;
mod graph;
#[path = "../../../common/src/heap.rs"]
mod heap;
mod routingkit_crate;
mod timing;

use std::io::stdin;
use std::time::Duration;

use anyhow::{Context, Result, bail};

use crate::graph::Graph;
use crate::timing::Timed;

/// The cost that is printed where there is no path.
const NO_PATH: u64 = u64::MAX;

type Pair = (u32, u32);

/// A peer with a prepared graph. What it has no call for gives `None`.
trait Peer {
    /// Takes other weights for the same edges.
    fn customize(&mut self, graph: &Graph) -> Duration;

    /// The cost of each pair. With `unpack` its path is found and read too.
    fn routes(&self, pairs: &[Pair], unpack: bool, threads: usize) -> Timed;

    /// The sum of each row. With `lay_out` the rows are kept, and summed outside the time.
    fn table(&self, _table: Table<'_>) -> Option<Timed> {
        None
    }
}

struct Table<'a> {
    sources: &'a [u32],
    targets: &'a [u32],
    lay_out: bool,
    threads: usize,
}

type Prepared = (Duration, Box<dyn Peer>);

fn main() -> Result<()> {
    let prepare: fn(&Graph) -> Prepared = match std::env::args().nth(1).as_deref() {
        Some("cch") => cch_crate::prepare,
        Some("cch-rs") => cch_rs_crate::prepare,
        Some("fast_paths") => fast_paths_crate::prepare_well,
        Some("fast_paths-quick") => fast_paths_crate::prepare_quickly,
        Some("routingkit-cch") => routingkit_crate::prepare,
        _ => bail!("name a peer"),
    };
    println!("ready");
    let mut peer = None;
    let mut lines = stdin().lines();
    while let Some(request) = lines.next().transpose()? {
        let mut list = || -> Result<Vec<u32>> {
            let line = lines.next().context("a request has three lines")??;
            Ok(line.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
        };
        let (sources, targets) = (&list()?, &list()?);
        let (verb, argument) = request.split_once(' ').context("a verb needs an argument")?;
        let answer = match (verb, &mut peer) {
            ("prepare", _) => {
                drop(peer.take());
                let before = heap::bytes_in_use();
                let (time, prepared) = prepare(&Graph::read(argument)?);
                peer = Some(prepared);
                Some((time, vec![heap::bytes_in_use().saturating_sub(before)]))
            }
            ("weights", Some(peer)) => Some((peer.customize(&Graph::read(argument)?), Vec::new())),
            ("costs" | "paths", Some(peer)) => {
                let pairs = Vec::from_iter(sources.iter().copied().zip(targets.iter().copied()));
                Some(peer.routes(&pairs, verb == "paths", argument.parse()?))
            }
            ("sums" | "rows", Some(peer)) => {
                let (lay_out, threads) = (verb == "rows", argument.parse()?);
                peer.table(Table { sources, targets, lay_out, threads })
            }
            _ => bail!("cannot answer '{request}'"),
        };
        let words = answer.into_iter().flat_map(|(time, values)| {
            std::iter::once(time.as_nanos() as u64).chain(values).map(|word| format!("{word} "))
        });
        println!("{}", String::from_iter(words));
    }
    Ok(())
}

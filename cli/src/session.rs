//! A graph that is ready to be searched, and the flags that say how.

use std::num::NonZeroU16;
use std::time::{Duration, Instant};

use minplus::formats::write::TextFormat;
use minplus::formats::{Coordinates, EdgeList};
use minplus::{Backend, Network, Solver, SolverBuilder};

use crate::failure::{Result, fail};
use crate::input::GraphArgs;
use crate::progress::{self, Unit};
use crate::terminal::{note, say};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Running")]
pub struct Running {
    /// What does the searching; `minplus backends` describes each
    #[arg(long, value_name = "B", default_value_t, ignore_case = true)]
    #[arg(value_parser = crate::one_of(Backend::ALL, Backend::name))]
    backend: Backend,
    /// Check every row and every path before it is used
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    effort: Effort,
}

impl Running {
    pub fn on_cpu(effort: Effort) -> Self {
        Self { backend: Backend::Cpu, verify: false, effort }
    }

    /// The most threads to use. 0 means all.
    pub fn threads(&self) -> usize {
        self.effort.threads.map_or(0, |threads| threads.get().into())
    }
}

#[derive(clap::Args, Clone, Copy, Default)]
#[command(next_help_heading = "Running")]
pub struct Effort {
    /// The most threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// End standard error with a line of JSON that says where the time went
    #[arg(long)]
    timings: bool,
}

pub struct Session {
    pub network: Network,
    started: Instant,
    read: Duration,
    shows_timings: bool,
    /// What the user has been told of the back end.
    told: Option<String>,
}

/// Makes a network, and shows the notices that its edges did not yet have.
pub fn build(edges: EdgeList, builder: SolverBuilder) -> Result<Network> {
    let told = edges.notices().len();
    let network = Network::new(edges, builder)?;
    network.notices()[told..].iter().for_each(note);
    Ok(network)
}

impl Session {
    pub fn open(graph: &GraphArgs, running: &Running, raw_ids: bool) -> Result<Self> {
        Self::of(|threads| graph.read(threads), graph.reading.reverse, running, raw_ids)
    }

    /// `read` is given the most threads that it may use.
    pub fn of(
        read: impl FnOnce(usize) -> Result<EdgeList>,
        reverse: bool,
        running: &Running,
        raw_ids: bool,
    ) -> Result<Self> {
        let started = Instant::now();
        let threads = running.threads();
        let builder = Solver::builder()
            .backend(running.backend)
            .threads(threads)
            .verify(running.verify)
            .reverse(reverse);
        let network = build(read(threads)?, builder)?.raw_ids(raw_ids);
        let read = started.elapsed().saturating_sub(network.timings().prepare);
        let mut session =
            Self { network, started, read, shows_timings: running.effort.timings, told: None };
        session.tell_news();
        Ok(session)
    }

    fn tell_news(&mut self) {
        let notice = self.network.backend_notice();
        if notice != self.told {
            notice.iter().for_each(note);
            self.told = notice;
        }
    }

    /// The cost that `--cutoff` gives, in the graph's units.
    pub fn cutoff(&self, text: Option<&str>) -> Result<Option<u64>> {
        Ok(text.map(|text| self.network.scale().parse_cutoff(text)).transpose()?)
    }

    /// Reads a file about the graph, and counts its time as reading.
    pub fn read<T>(&mut self, read: impl FnOnce(&mut Network) -> T) -> T {
        let started = Instant::now();
        let value = read(&mut self.network);
        self.read += started.elapsed();
        value
    }

    /// GeoJSON if the output is to be a map, which is checked before any search.
    pub fn format(&self, is_map: bool) -> Result<TextFormat> {
        match self.network.coordinates().map(Coordinates::is_geographic) {
            _ if !is_map => return Ok(TextFormat::Csv),
            None => fail!("GeoJSON needs the vertices' places: give --coordinates"),
            Some(false) => {
                note("the coordinates are not degrees, so a map must be told their projection")
            }
            Some(true) => {}
        }
        Ok(TextFormat::GeoJson)
    }

    /// Prepares the graph, and gives it as an image holds it.
    pub fn prepare(&mut self) -> Result<EdgeList> {
        progress::watch("Preparing", Unit::None, || (0, 0), || self.network.prepare())?;
        Ok(self.network.edges()?)
    }

    /// Does `work` under a progress bar that counts these `things`.
    pub fn search<T>(&mut self, things: &'static str, work: impl FnOnce(&mut Network) -> T) -> T {
        let monitor = self.network.monitor();
        let position = || (monitor.done() as u64, monitor.total() as u64);
        let unit = Unit::Count(things);
        let value = progress::watch("Searching", unit, position, || work(&mut self.network));
        self.tell_news();
        value
    }

    /// Shows the timings, if they were asked for. Writing counts as solving, as it overlaps it.
    pub fn finish(self, sources: usize) {
        if !self.shows_timings {
            return;
        }
        let timings = self.network.timings();
        let solve = self.started.elapsed().saturating_sub(self.read + timings.prepare);
        let [read, prepare, solve] = [self.read, timings.prepare, solve].map(|t| t.as_secs_f64());
        let (backend, method) = (timings.backend, timings.method);
        say(format_args!(
            "{{\"backend\":\"{backend}\",\"method\":\"{method}\",\"sources\":{sources},\
             \"read_s\":{read:.6},\"prepare_s\":{prepare:.6},\"solve_s\":{solve:.6}}}"
        ));
    }
}

//! Keeps the device busy: each batch is searched while the last one's results are on their way.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use minplus_core::VertexId;
use minplus_host::handover::{self, Schedule};
use minplus_host::request::Request;

use super::Loaded;
use super::courier::{Parcel, Post};
use crate::Error;
use crate::error::no_room;
use crate::frontier::Search;
use crate::link::{Link, ReadBack, Reading};
use crate::results::{Costs, Results, has_saturated};
use crate::shaders::Width;
use crate::sweep::Sweep;

/// The device has so many parts to go on with while the host passes one on.
const PARTS_AHEAD: usize = 2;

/// What is left of a query.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub request: &'a Request<'a>,
    pub schedule: &'a Schedule<'a>,
    /// The last so many.
    pub rows: usize,
    /// What the device is to give of each row. With no targets, the columns are all the vertices.
    pub targets: Option<&'a [VertexId]>,
    pub columns: usize,
    pub is_summed: bool,
    /// From this on, a cost is saturated in the sink's type.
    pub saturated: u64,
    pub width: Width,
    /// The room for a batch's costs.
    pub batch_words: usize,
    pub parcel_rows: usize,
}

impl Job<'_> {
    /// How many lanes a batch has room for.
    pub(crate) fn lanes_for(&self, line_count: usize) -> usize {
        self.batch_words / self.width.words() / line_count.max(1)
    }
}

/// Why the batches ended early.
pub(crate) enum Halt {
    Cancelled,
    /// For the next rows, 32 bits are too few.
    Outgrown,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<handover::Halt> for Halt {
    fn from(halt: handover::Halt) -> Self {
        match halt {
            handover::Halt::Cancelled => Self::Cancelled,
            handover::Halt::OutOfMemory(error) => Self::Failed(no_room(error)),
        }
    }
}

/// Waits for a read-back, unless the query ends first.
pub(crate) async fn wait(
    link: &mut Link,
    reading: Reading,
    schedule: &Schedule<'_>,
) -> Result<ReadBack, Halt> {
    schedule.poll()?;
    link.wait(reading, &|| schedule.poll().is_err()).await?.ok_or(Halt::Cancelled)
}

enum Method<'a> {
    Search(Box<Search<'a>>),
    Sweep(Sweep<'a>),
}

impl<'a> Method<'a> {
    async fn new(
        link: &mut Link,
        loaded: Loaded<'a>,
        job: &Job<'_>,
    ) -> Result<(Self, Results), Error> {
        let method = match loaded {
            Loaded::Edges(graph) => Self::Search(Search::new(link, graph, job)?.into()),
            Loaded::Hierarchy(hierarchy) => Self::Sweep(Sweep::new(link, hierarchy, job)?),
        };
        let results = Results::new(link, method.costs(), job)?;
        link.settle().await.map(|()| (method, results))
    }

    fn costs(&self) -> &Costs {
        match self {
            Self::Search(search) => &search.costs,
            Self::Sweep(sweep) => &sweep.costs,
        }
    }
}

/// Posts all the job's rows. `is_wide` is set once a 64-bit query has had a cost that needs them.
pub(super) async fn feed(
    link: &mut Link,
    loaded: Loaded<'_>,
    mut job: Job<'_>,
    is_wide: &AtomicBool,
    post: &mut Post<'_>,
) -> Result<(), Halt> {
    loop {
        let mut feeder = Feeder { link, job: &mut job, post, in_flight: VecDeque::new() };
        match feeder.run(loaded).await {
            Err(Halt::Outgrown) => job.width = Width::Wide,
            Ok(()) if job.width == Width::Wide => break is_wide.store(true, Relaxed),
            ended => return ended,
        }
    }
    Ok(())
}

struct Feeder<'a, 'j, 'p> {
    link: &'a mut Link,
    job: &'a mut Job<'j>,
    post: &'a mut Post<'p>,
    /// Each with its rows.
    in_flight: VecDeque<(Reading, Range<usize>)>,
}

impl Feeder<'_, '_, '_> {
    /// Goes on for as long as one width of cost will do.
    async fn run(&mut self, loaded: Loaded<'_>) -> Result<(), Halt> {
        let (mut method, results) = self.set_up(loaded).await?;
        let (request, lanes) = (self.job.request, method.costs().lanes);
        for batch in cut(request.row_count() - self.job.rows..request.row_count(), lanes) {
            match &mut method {
                Method::Search(search) => search.start(self.link, request, batch.clone())?,
                Method::Sweep(sweep) => sweep.start(self.link, request, batch.clone())?,
            }
            self.pass_on(0).await?;
            if let Method::Search(search) = &mut method {
                search.finish(self.link, self.job).await?;
            }
            for rows in cut(batch.clone(), results.rows) {
                self.pass_on(PARTS_AHEAD).await?;
                let reading = results.read(self.link, rows.start - batch.start, rows.len())?;
                self.in_flight.push_back((reading, rows));
            }
        }
        self.pass_on(0).await
    }

    /// Takes the memory for a batch, with fewer lanes if the device is short of it.
    async fn set_up<'g>(&mut self, loaded: Loaded<'g>) -> Result<(Method<'g>, Results), Error> {
        let mut job = *self.job;
        loop {
            match Method::new(self.link, loaded, &job).await {
                Err(Error::OutOfMemory(bytes)) if job.batch_words > 0 => {
                    self.link.free_scratch();
                    job.batch_words = job.batch_words.min((bytes / 4) as usize) / 2;
                }
                made => return made,
            }
        }
    }

    /// Posts the earliest parts, until only so many are left in flight.
    async fn pass_on(&mut self, left: usize) -> Result<(), Halt> {
        let Job { schedule, width, saturated, parcel_rows, .. } = *self.job;
        for _ in left..self.in_flight.len() {
            let (reading, rows) = self.in_flight.pop_front().expect("they were counted");
            let part = wait(self.link, reading, schedule).await?;
            if saturated > width.far() && has_saturated(&part)? {
                return Err(Halt::Outgrown);
            }
            let first = rows.start;
            self.job.rows -= rows.len();
            for rows in cut(rows, parcel_rows) {
                (self.post)(Parcel { part: part.clone(), first, rows, width })?;
            }
        }
        Ok(())
    }
}

fn cut(rows: Range<usize>, most: usize) -> impl Iterator<Item = Range<usize>> {
    rows.clone().step_by(most).map(move |start| start..rows.end.min(start + most))
}

//! Answers queries on a device, with a sweep of the hierarchy or a search of the graph.
//!
//! It is all written as futures. The blocking interface polls them on its own thread, and has others
//! take the rows to the sink.

mod courier;
mod feed;
mod site;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use minplus_core::{AnyGraph, Cost};
use minplus_hal::{Outcome, Query, SharedSink};
use minplus_hierarchy::Customized;
use minplus_host::arcs::AnyArcs;
use minplus_host::clock::Instant;
use minplus_host::handover::{Handover, Schedule};
use minplus_host::request::Request;
use minplus_host::simd::Instructions;
use minplus_host::threads::{lock, lock_unless};

use self::courier::{Delivery, Post};
pub(crate) use self::feed::{Halt, Job, wait};
pub use self::site::Site;
use crate::frontier::DeviceGraph;
use crate::link::Link;
use crate::platform::{Waiting, block_on};
use crate::shaders::Width;
use crate::sweep::DeviceHierarchy;
use crate::{Error, Work};

/// The GPU back end without its graph, which it uploads when a query first needs it.
///
/// A clone shares all that is on the device, now or later, and can answer at the same time.
#[derive(Clone)]
pub struct Engine {
    site: Arc<Site>,
    resident: Arc<Resident>,
    vertex_count: usize,
    report: Report,
}

/// What an engine is for. Each call must be given the same graph, though it may gain a hierarchy.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The edges.
    pub graph: AnyGraph<'a>,
    /// Their hierarchy, if they have one.
    pub hierarchy: Option<Customized<'a>>,
}

/// How an engine has fared.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    /// That of the last query.
    pub method: &'static str,
    /// The time that the last call took for uploading the graph.
    pub upload: Duration,
    /// That of all calls.
    pub work: Work,
}

#[derive(Default)]
struct Resident {
    edges: OnceLock<DeviceGraph>,
    /// `None` if the device has no room for it.
    hierarchy: OnceLock<Option<DeviceHierarchy>>,
    /// Whether 64-bit queries start with 64 bits.
    is_wide: AtomicBool,
}

#[derive(Clone, Copy)]
enum Loaded<'a> {
    Edges(&'a DeviceGraph),
    Hierarchy(&'a DeviceHierarchy),
}

impl Resident {
    /// What is there to answer with. A row from the nearest of several sources has no one climb.
    fn loaded(&self, is_nearest: bool) -> Option<Loaded<'_>> {
        let hierarchy = self.hierarchy.get().and_then(Option::as_ref).filter(|_| !is_nearest);
        hierarchy.map(Loaded::Hierarchy).or_else(|| self.edges.get().map(Loaded::Edges))
    }
}

impl Engine {
    /// Asks nothing of the device yet.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if a cost for each vertex does not fit a binding.
    pub fn new(site: Arc<Site>, graph: AnyGraph<'_>) -> Result<Self, Error> {
        DeviceGraph::admit(site.binding, graph)?;
        let report = Report { method: "none", upload: Duration::ZERO, work: Work::default() };
        let vertex_count = AnyArcs::from(graph).starts.len();
        Ok(Self { site, resident: Arc::default(), vertex_count, report })
    }

    /// Where it runs.
    pub fn site(&self) -> &Arc<Site> {
        &self.site
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// How it has fared.
    pub fn report(&self) -> Report {
        self.report
    }

    /// Whether it would sweep the graph's `hierarchy`, as far as it knows.
    pub fn sweeps(&self, hierarchy: Customized<'_>) -> bool {
        let known = self.resident.hierarchy.get().map(Option::is_some);
        known.unwrap_or_else(|| DeviceHierarchy::suits(self.site.binding, hierarchy))
    }

    /// Uploads what a query needs, which depends on whether it `is_nearest`. That must be done before
    /// each, and costs nothing the second time.
    ///
    /// # Errors
    /// The device's own.
    pub fn load(
        &mut self,
        subject: Subject<'_>,
        is_nearest: bool,
        is_cancelled: impl Fn() -> bool,
    ) -> Result<Outcome, Error> {
        // A query that has all it needs does not wait for another's upload.
        let (site, is_there) = (self.site.clone(), self.has(subject, is_nearest));
        let turn = (!is_there).then(|| lock_unless(&site.turn, is_cancelled));
        if let Some(None) = turn {
            self.report.upload = Duration::ZERO;
            return Ok(Outcome::Cancelled);
        }
        block_on(self.upload(subject, is_nearest, Waiting::Blocking)).map(|()| Outcome::Complete)
    }

    /// As [`load`](Self::load). It waits for no other task, so two may upload the same.
    ///
    /// # Errors
    /// The device's own.
    pub async fn load_async(
        &mut self,
        subject: Subject<'_>,
        is_nearest: bool,
    ) -> Result<(), Error> {
        self.upload(subject, is_nearest, Waiting::Async).await
    }

    /// Hands the query's rows to `sink`, on many threads at once if it `is_shared`.
    ///
    /// # Errors
    /// As a dispatcher's.
    pub fn answer<C: Cost>(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
        is_shared: bool,
    ) -> Result<Outcome, Error> {
        query.check(self.vertex_count)?;
        let threads = self.site.options.thread_count();
        let handover = Handover { sink, cutoff: query.cutoff, instructions: Instructions::best() };
        let schedule = Schedule::new(&handover, query.row_count());
        let request = Request::of(query, self.vertex_count);
        let (job, delivery) = self.plan::<C>(&request, &schedule, sink.needs_rows());
        let fed = delivery.with_couriers(if is_shared { threads } else { 1 }, job.rows, |post| {
            block_on(self.feed(job, post, Waiting::Blocking))
        });
        conclude(fed, delivery)
    }

    /// As [`answer`](Self::answer), but the sink is called by whoever polls the future.
    ///
    /// # Errors
    /// As a dispatcher's.
    pub async fn answer_async<C: Cost>(
        &mut self,
        query: &Query<'_, C>,
        sink: &dyn SharedSink<C>,
    ) -> Result<Outcome, Error> {
        query.check(self.vertex_count)?;
        let handover = Handover { sink, cutoff: query.cutoff, instructions: Instructions::best() };
        let schedule = Schedule::new(&handover, query.row_count());
        let request = Request::of(query, self.vertex_count);
        let (job, delivery) = self.plan::<C>(&request, &schedule, sink.needs_rows());
        let fed = self.feed(job, &mut delivery.courier(), Waiting::Async).await;
        conclude(fed, delivery)
    }

    fn loaded(&self, request: &Request<'_>) -> Loaded<'_> {
        self.resident.loaded(request.nearest).expect("`load` comes first")
    }

    fn plan<'a, C: Cost>(
        &self,
        request: &'a Request<'a>,
        schedule: &'a Schedule<'a>,
        needs_rows: bool,
    ) -> (Job<'a>, Delivery<'a>) {
        // With more targets than vertices, full rows are the less to read back.
        let listed = request.columns.targets_of(0);
        let selects = listed.filter(|targets| targets.len() > self.vertex_count);
        let targets = listed.filter(|_| selects.is_none());
        let columns = targets.map_or(self.vertex_count, <[_]>::len);
        let is_summed = !needs_rows && selects.is_none();
        let delivery = Delivery { schedule, columns, is_summed, selects, failure: OnceLock::new() };
        let job = Job {
            request,
            schedule,
            rows: request.row_count(),
            targets,
            columns,
            is_summed,
            saturated: C::SATURATED.into(),
            width: if self.resident.is_wide.load(Relaxed) {
                Width::of::<C>()
            } else {
                Width::Narrow
            },
            batch_words: self.site.batch_words(self.loaded(request)),
            parcel_rows: delivery.parcel_rows(),
        };
        (job, delivery)
    }

    async fn feed(
        &mut self,
        job: Job<'_>,
        post: &mut Post<'_>,
        waiting: Waiting,
    ) -> Result<(), Halt> {
        self.report.method = match self.loaded(job.request) {
            Loaded::Edges(_) => "frontier",
            Loaded::Hierarchy(_) => "hierarchy",
        };
        if job.rows == 0 {
            return Ok(());
        }
        let mut link = self.site.take_link(waiting)?;
        let loaded = self.loaded(job.request);
        let fed = feed::feed(&mut link, loaded, job, &self.resident.is_wide, post).await;
        self.give_back(link, !matches!(fed, Err(Halt::Failed(_))));
        fed
    }

    fn has(&self, subject: Subject<'_>, is_nearest: bool) -> bool {
        self.lacking_hierarchy(subject, is_nearest).is_none()
            && self.resident.loaded(is_nearest).is_some()
    }

    fn lacking_hierarchy<'a>(
        &self,
        subject: Subject<'a>,
        is_nearest: bool,
    ) -> Option<Customized<'a>> {
        let is_wanted = !is_nearest && self.resident.hierarchy.get().is_none();
        subject.hierarchy.filter(|&hierarchy| is_wanted && self.sweeps(hierarchy))
    }

    pub(crate) async fn upload(
        &mut self,
        subject: Subject<'_>,
        is_nearest: bool,
        waiting: Waiting,
    ) -> Result<(), Error> {
        let (started, resident) = (Instant::now(), self.resident.clone());
        self.report.upload = Duration::ZERO;
        if let Some(hierarchy) = self.lacking_hierarchy(subject, is_nearest) {
            let known = lock(&self.site.topology).clone();
            let upload = |link: &mut Link| DeviceHierarchy::new(link, hierarchy, known.clone());
            let mut made = self.confirmed(waiting, upload).await;
            if let Err(Error::OutOfMemory(_)) = made {
                // That has freed the scratch memory of earlier queries.
                made = self.confirmed(waiting, upload).await;
            }
            let made = match made {
                // The graph itself takes far less.
                Err(Error::OutOfMemory(_)) => None,
                made => Some(made?),
            };
            if let Some(made) = resident.hierarchy.get_or_init(|| made) {
                *lock(&self.site.topology) = Some(made.shared.clone());
            }
            self.report.upload = started.elapsed();
        }
        if resident.loaded(is_nearest).is_none() {
            let made =
                self.confirmed(waiting, |link| DeviceGraph::new(link, subject.graph)).await?;
            resident.edges.get_or_init(|| made);
            self.report.upload = started.elapsed();
        }
        Ok(())
    }

    /// What `upload` makes, once it is known to be on the device.
    async fn confirmed<T>(
        &mut self,
        waiting: Waiting,
        upload: impl FnOnce(&mut Link) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut link = self.site.take_link(waiting)?;
        let made = upload(&mut link)?;
        link.confirm_upload().await?;
        self.give_back(link, true);
        Ok(made)
    }

    /// After a failure, the memory of a link is better freed than kept.
    fn give_back(&mut self, mut link: Link, is_sound: bool) {
        self.report.work.add(std::mem::take(&mut link.work));
        if is_sound {
            self.site.keep_link(link);
        }
    }
}

/// The couriers have ended, and what stopped one of them comes before what it made the feeder do.
fn conclude(fed: Result<(), Halt>, delivery: Delivery<'_>) -> Result<Outcome, Error> {
    let delivered = delivery.schedule.check_halt().map_err(Halt::from);
    match (delivery.failure.into_inner(), fed, delivered) {
        (Some(error), ..) | (_, Err(Halt::Failed(error)), _) | (.., Err(Halt::Failed(error))) => {
            Err(error)
        }
        (None, Ok(()), Ok(())) => Ok(Outcome::Complete),
        _ => Ok(Outcome::Cancelled),
    }
}

//! The driver on embedded-hal-async's traits.

use core::task::Poll;

use embedded_hal_async::delay::DelayNs;
use embedded_hal_async::spi::SpiDevice;
use minplus_core::{Cost, Path, VertexId, Weight};

use super::errand::{Action, Errand, Found, Host};
use super::link::Turn;
use super::rows::Rows;
use super::{Bus, SpiDispatcher};
use crate::spi::{Capacity, Error};
use crate::{Outcome, Query, Sink};

/// The steps of a check or a recovery between two turns of the other tasks: some 30,000 instructions.
const STEPS_BETWEEN_YIELDS: usize = 1 << 10;

/// With the feature `spi-async`. Other tasks run during every pause and every transaction, and between
/// short stretches of a check. A call may be dropped at any point, and the next one works.
impl<S: SpiDevice, D: DelayNs, W: Weight, C: Cost> SpiDispatcher<'_, S, D, W, C> {
    /// As [`connect`](Self::connect).
    ///
    /// # Errors
    /// Likewise.
    pub async fn connect_async(&mut self) -> Result<Capacity, Error<S::Error>> {
        let mut errand = self.host.errand_to_connect::<C>();
        self.bus.run_async(&mut self.host, &mut errand, || false).await.map(|_| errand.capacity)
    }

    /// As [`path`](Self::path).
    ///
    /// # Errors
    /// Likewise.
    pub async fn path_async<'p>(
        &'p mut self,
        source: VertexId,
        target: VertexId,
        stack: &'p mut [u32],
        marks: &'p mut [bool],
    ) -> Result<Path<'p, W, C>, Error<S::Error>> {
        let sources = [source];
        let mut errand = self.host.errand_for_path(&sources, target, stack, self.memory)?;
        self.bus.run_async(&mut self.host, &mut errand, || false).await?;
        let found_edges = errand.found_edges;
        Ok(match self.host.found(source, target, found_edges, self.memory, stack, marks)? {
            Found::Path(path) => path,
            Found::Row(mut recovery) => {
                while recovery.advance(STEPS_BETWEEN_YIELDS)?.is_pending() {
                    let_others_run().await;
                }
                recovery.finish()?
            }
        })
    }

    /// As [`Dispatcher::dispatch`](crate::Dispatcher::dispatch).
    ///
    /// # Errors
    /// Likewise.
    pub async fn dispatch_async(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Error<S::Error>> {
        let mut rows = Rows::new(&self.host, query, self.memory)?;
        for index in 0..query.row_count() {
            // Through a unique borrow, since a sink is `Send` but not `Sync`.
            let asked = &mut *sink;
            let is_cancelled = move || Sink::is_cancelled(asked);
            let outcome =
                self.bus.run_async(&mut self.host, &mut rows.errand(index), is_cancelled).await?;
            if outcome == Outcome::Cancelled || rows.deliver(index, sink)?.is_break() {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }
}

impl<S: SpiDevice, D: DelayNs> Bus<S, D> {
    async fn run_async<W: Weight, C: Cost>(
        &mut self,
        host: &mut Host<'_, W>,
        errand: &mut Errand<'_, C>,
        is_cancelled: impl Fn() -> bool,
    ) -> Result<Outcome, Error<S::Error>> {
        let mut last = Ok(());
        while last.is_err() || !is_cancelled() {
            last = match host.next(errand, last)? {
                Action::Transact(turn) => self.transact_async(turn).await.map_err(Error::Bus),
                Action::Check(mut checker) => loop {
                    match checker.advance(STEPS_BETWEEN_YIELDS) {
                        Ok(progress) if !progress.is_pending() => break Ok(()),
                        Ok(_) if is_cancelled() => return Ok(Outcome::Cancelled),
                        Ok(_) => let_others_run().await,
                        Err(error) => break Err(error.into()),
                    }
                },
                Action::Report(error) => Err(error.into()),
                Action::End => return Ok(Outcome::Complete),
            };
        }
        Ok(Outcome::Cancelled)
    }

    async fn transact_async(&mut self, turn: Turn<'_>) -> Result<(), S::Error> {
        if let Some((pause_us, request)) = turn.request {
            self.delay.delay_us(pause_us).await;
            self.spi.write(request).await?;
        }
        self.delay.delay_us(turn.before_poll_us).await;
        self.spi.transfer_in_place(turn.poll).await
    }
}

fn let_others_run() -> impl Future<Output = ()> {
    let mut has_yielded = false;
    core::future::poll_fn(move |context| {
        if core::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
}

//! The driver on embedded-hal's blocking traits.

use embedded_hal::delay::DelayNs;
use embedded_hal::spi::SpiDevice;
use minplus_core::{Cost, Path, VertexId, Weight};

use super::errand::{Action, Errand, Found, Host};
use super::link::Turn;
use super::rows::Rows;
use super::{Bus, SpiDispatcher};
use crate::cpu_loop::STEPS_BETWEEN_POLLS;
use crate::spi::{Capacity, Error};
use crate::{Dispatcher, Outcome, Query, Sink};

impl<S: SpiDevice, D: DelayNs, W: Weight, C: Cost> SpiDispatcher<'_, S, D, W, C> {
    /// Greets the device and uploads the graph now, so that the first query need not.
    ///
    /// # Errors
    /// [`Error::Capacity`] if the device is too small, or whatever went wrong on the way to it.
    pub fn connect(&mut self) -> Result<Capacity, Error<S::Error>> {
        let mut errand = self.host.errand_to_connect::<C>();
        self.bus.run(&mut self.host, &mut errand, &|| false).map(|_| errand.capacity)
    }

    /// The cheapest path, which is the one that [`Recovery`](minplus_core::Recovery) finds. `stack`
    /// needs an entry for each of its edges.
    ///
    /// A device that [finds paths](crate::spi::Device::with_paths) sends only those edges, and `marks`
    /// can be empty. From any other, or if rows are checked, the source's full row is read, and
    /// `stack` and `marks` are as for a recovery.
    ///
    /// # Errors
    /// [`Error::Core`] if there is no path to give, or too little memory. Or as a query.
    pub fn path<'p>(
        &'p mut self,
        source: VertexId,
        target: VertexId,
        stack: &'p mut [u32],
        marks: &'p mut [bool],
    ) -> Result<Path<'p, W, C>, Error<S::Error>> {
        let sources = [source];
        let mut errand = self.host.errand_for_path(&sources, target, stack, self.memory)?;
        self.bus.run(&mut self.host, &mut errand, &|| false)?;
        let found_edges = errand.found_edges;
        Ok(match self.host.found(source, target, found_edges, self.memory, stack, marks)? {
            Found::Path(path) => path,
            Found::Row(recovery) => recovery.finish()?,
        })
    }
}

impl<S: SpiDevice, D: DelayNs, W: Weight, C: Cost> Dispatcher<C> for SpiDispatcher<'_, S, D, W, C> {
    type Error = Error<S::Error>;

    fn vertex_count(&self) -> usize {
        self.host.map.original.vertex_count()
    }

    fn dispatch(
        &mut self,
        query: &Query<'_, C>,
        sink: &mut dyn Sink<C>,
    ) -> Result<Outcome, Self::Error> {
        let mut rows = Rows::new(&self.host, query, self.memory)?;
        for index in 0..query.row_count() {
            let outcome =
                self.bus.run(&mut self.host, &mut rows.errand(index), &|| sink.is_cancelled())?;
            if outcome == Outcome::Cancelled || rows.deliver(index, sink)?.is_break() {
                return Ok(Outcome::Cancelled);
            }
        }
        Ok(Outcome::Complete)
    }
}

impl<S: SpiDevice, D: DelayNs> Bus<S, D> {
    fn run<W: Weight, C: Cost>(
        &mut self,
        host: &mut Host<'_, W>,
        errand: &mut Errand<'_, C>,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Outcome, Error<S::Error>> {
        let mut last = Ok(());
        while last.is_err() || !is_cancelled() {
            last = match host.next(errand, last)? {
                Action::Transact(turn) => self.transact(turn).map_err(Error::Bus),
                Action::Check(mut checker) => loop {
                    match checker.advance(STEPS_BETWEEN_POLLS) {
                        Ok(progress) if !progress.is_pending() => break Ok(()),
                        Ok(_) if is_cancelled() => return Ok(Outcome::Cancelled),
                        Ok(_) => {}
                        Err(error) => break Err(error.into()),
                    }
                },
                Action::Report(error) => Err(error.into()),
                Action::End => return Ok(Outcome::Complete),
            };
        }
        Ok(Outcome::Cancelled)
    }

    fn transact(&mut self, turn: Turn<'_>) -> Result<(), S::Error> {
        if let Some((pause_us, request)) = turn.request {
            self.delay.delay_us(pause_us);
            self.spi.write(request)?;
        }
        self.delay.delay_us(turn.before_poll_us);
        self.spi.transfer_in_place(turn.poll)
    }
}

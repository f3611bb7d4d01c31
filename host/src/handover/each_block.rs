//! A sink made of a function that may fail.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use minplus_hal::{Block, SharedSink};

/// Has `stream` hand its blocks to `visit`, on the threads that made them, until one fails.
///
/// # Errors
/// That of `stream`, or else the first of `visit`.
pub fn each_block<T, E: From<S> + Send + Sync, S>(
    stream: impl FnOnce(&dyn SharedSink<u64>) -> Result<T, S>,
    visit: impl Fn(&mut dyn Block<u64>) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let visitor = Visitor(visit, OnceLock::new());
    stream(&visitor)?;
    visitor.1.into_inner().map_or(Ok(()), Err)
}

struct Visitor<F, E>(F, OnceLock<E>);

impl<F, E> SharedSink<u64> for Visitor<F, E>
where
    F: Fn(&mut dyn Block<u64>) -> Result<(), E> + Sync,
    E: Send + Sync,
{
    fn accept(&self, block: &mut dyn Block<u64>) -> ControlFlow<()> {
        let Err(failure) = (self.0)(block) else { return ControlFlow::Continue(()) };
        self.1.get_or_init(|| failure);
        ControlFlow::Break(())
    }
}

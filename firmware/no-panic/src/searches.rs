//! The searches, and what is done with their rows.

use minplus::{
    AllPairs, Checker, Cost, CpuLoop, Dispatcher, Error, KernelSearch, QueueIndex, QueueSearch,
    Recovery, RoundLoop, Row, Search, Subgraph, Tree, Weight, nearest_sources,
};

use crate::{any, keep};

/// All that a robot needs: the queue search, the checker and recovery, each a bounded number of
/// steps at a time, with closed edges.
pub fn route<W: Weight, C: Cost, I: QueueIndex>() -> Result<(), Error> {
    let graph: Subgraph<'_, W> = any();
    let mut search = QueueSearch::<W, C, I>::new(graph, any(), any())?;
    search.start(any(), any())?;
    while search.advance(any()).is_pending() {}
    let Some(row) = search.row() else { return Ok(()) };

    let mut checker = Checker::new(graph, row, any(), any(), any())?;
    while checker.advance(any())?.is_pending() {}
    let mut recovery = Recovery::new(graph, row, any(), any(), any(), any())?;
    while recovery.advance(any())?.is_pending() {}
    if let Some(path) = recovery.path() {
        for hop in path.hops() {
            keep(hop);
        }
    }
    Ok(())
}

/// The two kernels, alone and in each loop that runs them.
pub fn kernels<W: Weight, C: Cost>() -> Result<(), Error> {
    let new = || KernelSearch::<W, C>::new(any::<Subgraph<'_, W>>(), any(), any(), any());
    let mut search = new()?;
    keep(search.solve(any(), any()));
    let mut all_pairs = AllPairs::new(&mut search, any(), any())?;
    keep((all_pairs.advance(any()), all_pairs.finish()));
    keep(CpuLoop::new(new()?, any()).dispatch(any(), any()));
    keep(RoundLoop::new(new()?, any())?.dispatch(any(), any()));
    Ok(())
}

pub fn rows<W: Weight, C: Cost>() -> Result<(), Error> {
    let row: Row<'_, C> = any();
    let graph: Subgraph<'_, W> = any();
    Checker::new(graph, row, any(), any(), any())?.finish()?;
    Recovery::new(graph, row, any(), any(), any(), any())?.finish()?.vertices().for_each(keep);
    Tree::new(graph, row, any(), any(), any())?.finish(keep)?;
    keep((row.get(any()), row.summary()));
    nearest_sources(graph, row, any(), any(), any())
}

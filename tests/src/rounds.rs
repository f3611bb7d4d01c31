//! Compares [`Kernels`] with the core's, a round at a time.

use minplus_core::{Cost, KernelSearch, Search, Stop, VertexId};
use minplus_hal::Kernels;

use crate::Random;
use crate::judge::same;
use crate::subject::widen;
use crate::suite::Trial;

/// A round takes time in the size of the graph, so the longest chains are not followed to the end.
const MOST_ROUNDS: usize = 700;

/// Reads the mask and the updating costs, if the kernels can show them.
pub(crate) type Inspect<'a, K, C> = &'a mut dyn FnMut(&mut K) -> Option<(Vec<bool>, Vec<C>)>;

pub(crate) fn compare<C: Cost, K: Kernels<C>>(
    trial: &Trial<'_>,
    kernels: &mut K,
    inspect: Inspect<'_, K, C>,
) -> Result<(), String> {
    let vertex_count = trial.sample.vertex_count;
    same("the vertex count", &[kernels.vertex_count()], &[vertex_count])?;
    let arrays = trial.sample.arrays::<u64>();
    let [mut costs, mut updating, mut found] = [(); 3].map(|()| vec![C::ZERO; vertex_count]);
    let mut mask = vec![false; vertex_count];
    let mut core = KernelSearch::new(arrays.graph(), &mut mask, &mut costs, &mut updating)
        .expect("each array has an entry a vertex");

    let mut compare_arrays = |kernels: &mut K, core: &KernelSearch<'_, u64, C>| {
        kernels.read_costs(&mut found).map_err(|error| error.to_string())?;
        same("the costs", &widen(&found), &widen(core.committed_costs()))?;
        let Some((mask, updating)) = inspect(kernels) else { return Ok(()) };
        same("the mask", &mask, core.mask())?;
        same("the updating costs", &widen(&updating), &widen(core.updating_costs()))
    };
    for (sources, most_rounds) in searches(trial) {
        core.start(&sources, Stop::NEVER).expect("the sources are known");
        kernels.reset(&sources).map_err(|error| format!("reset: {error}"))?;
        for round in 1..=most_rounds {
            let place =
                |kernel, flaw| format!("{kernel} of round {round} from {sources:?}: {flaw}");
            core.relax();
            kernels.relax().map_err(|error| place("relax", error.to_string()))?;
            compare_arrays(kernels, &core).map_err(|flaw| place("relax", flaw))?;
            let goes_on = core.commit();
            let claim = kernels.commit().map_err(|error| place("commit", error.to_string()))?;
            same("whether any vertex is masked", &[claim], &[goes_on])
                .and_then(|()| compare_arrays(kernels, &core))
                .map_err(|flaw| place("commit", flaw))?;
            if !goes_on {
                break;
            }
        }
    }
    Ok(())
}

/// The sources of each search, and the rounds that it gets. One is cut short, so that a reset
/// meets arrays in mid-search.
fn searches(trial: &Trial<'_>) -> Vec<(Vec<VertexId>, usize)> {
    let (mut random, vertex_count) = (Random::new(trial.seed), trial.sample.vertex_count);
    let mut some = |count: usize| {
        (0..count.min(vertex_count)).map(|_| VertexId(random.below(vertex_count) as u32)).collect()
    };
    let named = trial.case.and_then(|case| case.costs.first());
    let first = named.map_or_else(|| some(1), |&(source, ..)| vec![VertexId(source)]);
    vec![(first, MOST_ROUNDS), (some(2), 1), (some(3), MOST_ROUNDS), (Vec::new(), 1)]
}

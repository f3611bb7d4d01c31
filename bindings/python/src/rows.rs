//! Sinks that turn rows into NumPy's numbers, on the threads that made them.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use minplus::formats::write::Dtype;
use minplus::formats::{EdgeList, Scale};
use minplus::{Block, Network, NetworkError, Query, VertexId};
use minplus_host::handover::{SharedRows, each_block};
use minplus_host::memory::{self, Grow, OutOfMemory};
use minplus_host::request::target_of;

/// SciPy's mark for a source, and for what is not reached.
const NO_PREDECESSOR: i32 = -9999;

/// Why a query gave no answer.
pub enum Failure {
    Network(NetworkError),
    Memory(OutOfMemory),
    /// A cost, or the sum of the values of that name, that the type asked for cannot hold.
    Misfit {
        sum_of: Option<String>,
        source: Option<VertexId>,
        target: VertexId,
        cost: u64,
        encoding: Encoding,
    },
}

impl Failure {
    pub fn in_sum_of(mut self, name: &str) -> Self {
        if let Self::Misfit { sum_of, .. } = &mut self {
            *sum_of = Some(name.into());
        }
        self
    }
}

impl From<NetworkError> for Failure {
    fn from(error: NetworkError) -> Self {
        Self::Network(error)
    }
}

impl From<OutOfMemory> for Failure {
    fn from(shortage: OutOfMemory) -> Self {
        Self::Memory(shortage)
    }
}

/// How costs become numbers.
#[derive(Clone, Copy)]
pub struct Encoding {
    pub scale: Scale,
    pub dtype: Dtype,
}

impl Encoding {
    /// `ends` gives the source and the target of the word at a position.
    pub fn encode(
        self,
        words: &[u64],
        out: &mut [u8],
        ends: impl FnOnce(usize) -> (Option<VertexId>, VertexId),
    ) -> Result<(), Failure> {
        self.dtype.encode(words, self.scale, out).map_err(|at| {
            let (source, target) = ends(at);
            Failure::Misfit { sum_of: None, source, target, cost: words[at], encoding: self }
        })
    }
}

pub fn ends_of(query: &Query<'_, u64>, row: usize, column: usize) -> (Option<VertexId>, VertexId) {
    let target = target_of(query, column);
    ((!query.nearest).then(|| query.sources[row]), target)
}

/// Fills `costs`, and the predecessors if they are wanted, row after row.
pub fn dense(
    network: &mut Network,
    query: &Query<'_, u64>,
    encoding: Encoding,
    costs: &mut [u8],
    predecessors: Option<(&EdgeList, &mut [u32])>,
) -> Result<(), Failure> {
    let columns = query.column_count(network.ids().len());
    let (size, (edges, predecessors)) = (encoding.dtype.size(), predecessors.unzip());
    let costs = SharedRows::new(costs, columns * size)?;
    let predecessors = SharedRows::new(predecessors.unwrap_or_default(), columns)?;
    each_block(
        |sink| network.solve(|solver| solver.stream(query, sink)),
        |block| {
            let rows = Vec::from_iter((0..block.row_count()).map(|at| block.index(at)));
            // Pieces come in any order, and the error is to name the block's first misfit.
            let (mut slots, mut misfits) = (costs.take_all(block), BTreeMap::new());
            block.for_each_piece(&mut |at, first, words| {
                let out = &mut slots[at][first * size..][..words.len() * size];
                let ends = |column| ends_of(query, rows[at], first + column);
                if let Err(misfit) = encoding.encode(words, out, ends) {
                    misfits.insert((at, first), misfit);
                }
            });
            misfits.into_values().next().map_or(Ok(()), Err)?;
            let Some(edges) = edges else { return Ok(()) };
            for (at, row) in rows.into_iter().enumerate() {
                let (tree, words) = (predecessors.take(row), block.row(at).words());
                edges
                    .predecessors(query.sources_of(row), words, tree)
                    .map_err(NetworkError::from)?;
                for vertex in tree {
                    *vertex =
                        if *vertex == u32::MAX { NO_PREDECESSOR.cast_unsigned() } else { *vertex };
                }
            }
            Ok(())
        },
    )
}

/// The arrays of a CSR matrix.
pub struct Sparse {
    pub offsets: Vec<i64>,
    pub columns: Vec<u32>,
    pub costs: Vec<u8>,
}

/// The costs that the query reaches. Their number is known only as they come, so memory is checked
/// along the way.
pub fn sparse(
    network: &mut Network,
    query: &Query<'_, u64>,
    encoding: Encoding,
) -> Result<Sparse, Failure> {
    /// Each check reads several of the system's files.
    const CHECK_EVERY: usize = 32 << 20;
    let size = encoding.dtype.size();
    let rows = memory::collect((0..query.row_count()).map(|_| OnceLock::new()))?;
    let held = AtomicUsize::new(0);
    let keep = |block: &mut dyn Block<u64>, at| {
        let (row, mut columns, mut words) = (block.index(at), Vec::new(), Vec::new());
        let mut room = Ok(());
        block.for_each_reached(at, &mut |column, word| {
            room = room.and_then(|()| columns.try_push(column as u32).and(words.try_push(word)));
        });
        room?;
        let mut costs = memory::zeroed(words.len() * size)?;
        encoding.encode(&words, &mut costs, |at| ends_of(query, row, columns[at] as usize))?;
        let bytes = columns.len() * (size + size_of::<u32>());
        let before = held.fetch_add(bytes, Relaxed);
        if before / CHECK_EVERY != (before + bytes) / CHECK_EVERY {
            // Joining the rows takes as much again, and SciPy may widen the indices.
            memory::check(2 * (before + bytes) as u128)?;
        }
        // A copy, without the room that was left over from growing.
        let columns = memory::collect(columns.iter().copied())?;
        rows[row].get_or_init(|| (columns, costs));
        Ok::<_, Failure>(())
    };
    each_block(
        |sink| network.solve(|solver| solver.stream(query, sink)),
        |block| (0..block.row_count()).try_for_each(|at| keep(block, at)),
    )?;

    let count = held.into_inner() / (size + size_of::<u32>());
    let mut joined = Sparse {
        offsets: memory::with_capacity(rows.len() + 1)?,
        columns: memory::with_capacity(count)?,
        costs: memory::with_capacity(count * size)?,
    };
    joined.offsets.push(0);
    for (columns, costs) in rows.into_iter().map(|row| row.into_inner().unwrap_or_default()) {
        joined.columns.extend_from_slice(&columns);
        joined.costs.extend_from_slice(&costs);
        joined.offsets.push(joined.columns.len() as i64);
    }
    Ok(joined)
}

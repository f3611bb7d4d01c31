//! That this compiles is the test: firmware can log any public type.

use minplus_core::*;
use minplus_hal::*;

const fn logs<T: defmt::Format>() {}

type Queue = QueueSearch<'static, u8, u16, u16>;
type Kernel = KernelSearch<'static, u8, u16>;

const _: () = {
    logs::<(VertexId, EdgeId, Edge<u8>, Hop<u16>, Reach<u16>, Summary, Progress, Stop<u16>)>();
    logs::<(Graph<u8>, GraphBuf<u8, 1, 1>, AnyGraph, Subgraph<u8>, EdgeSet<[u32; 1]>)>();
    logs::<(Queue, QueueSlot, Kernel, AllPairs<Queue, u16>, Row<u16>, Stack<u32>)>();
    logs::<(Recovery<u8, u16>, Path<u8, u16>, Checker<u8, u16>, Error, Flaw, Buffer)>();
    logs::<(Planner<u16, 1, 1>, FrontierSlot<u16>, Grid<[u8; 1]>, Moves)>();
    logs::<(Image<&[u8]>, ImageRouter<&[u8], u16>, RouteSlot<u16>, ImageFault)>();
    logs::<(Tree<u8, u16>, Branch<u16>)>();
    logs::<(Query<u16>, DenseBlock<u16>, Outcome, FaultKind)>();
    logs::<(CpuLoop<Queue, u16>, RoundLoop<Kernel, u16>)>();
};

#[cfg(feature = "spi")]
const _: () = {
    use spi::*;
    /// A board's bus and delay need not log.
    struct Board;
    logs::<(Capacity, Limit, Shortfall, Statistics, Timing, Error<u8>)>();
    logs::<(SpiDispatcher<Board, Board, u8, u16>, Device<u8, u16>, Session<u8, u16>)>();
    logs::<Memory<u8, u16>>();
};

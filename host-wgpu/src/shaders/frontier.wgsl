// A search from many sources at once, which takes near work before far.
//
// Each source has a lane. An *item* is a vertex in a lane, numbered `vertex * lanes + lane`, so a
// vertex's costs lie side by side. An item is *pending*, a bit in `pending`, from when its cost
// falls until its edges are relaxed; `lists` names the words of `pending` that are not 0. A round:
//
//   take    moves the pending items below a threshold to the frontier;
//   relax   lowers the costs of their edges' heads, and makes those that fell pending;
//   plan    moves the threshold and sizes the next round, which is empty once nothing is pending.
//
// Only the amount of work depends on the threshold, never a cost, so it can be a float.

// Which stage of the atomic minimum `relax` is. Narrow costs have only stage 0.
override STAGE = 0u;
// 1: a head with the weight above it. 2: a head and a weight. 3: a head and a weight of two words.
override EDGE_WORDS = 2u;

// Relaxing changes wide costs a word at a time, so their frontier holds a copy beside the item.
const ENTRY_WORDS = 2u * WORDS - 1u;
// Above every cost.
const NO_THRESHOLD = 1e30f;

// What holds for a whole batch of sources.
struct Batch {
    cutoff: vec2u,
    lane_bits: u32,
    items: u32,
    // The length of each half of `lists`.
    list_length: u32,
    frontier_length: u32,
    seeds: u32,
    counts_edges: u32,
    // With fewer items pending the device has room to spare, and a round takes them all.
    busy: u32,
    // The most that the threshold moves in a round.
    stride: f32,
    // It stands still while a round takes this share of the pending items, or more.
    share: f32,
}

// What `plan` decided. It begins with the size of `take`.
struct Round {
    groups: vec3u,
    listed: u32,
    // The halves of `lists` that this round reads and writes.
    reads: u32,
    writes: u32,
    threshold: f32,
    takes_up_to: f32,
    // How many rounds have had work.
    number: u32,
}

// What `take` found. It begins with the size of `relax`, which reads it as `Taken`.
struct Taking {
    groups: atomic<u32>,
    rows: u32,
    layers: u32,
    taken: atomic<u32>,
    kept: atomic<u32>,
    // The bits of a float, which are ordered as it is. It is the least kept if none was taken.
    least: atomic<u32>,
}

struct Taken {
    groups: vec3u,
    taken: u32,
}

struct Tally {
    listed: atomic<u32>,
    edges_low: atomic<u32>,
    edges_high: atomic<u32>,
}

// The vertices whose edges share a binding.
struct Shard {
    first_vertex: u32,
    vertices: u32,
    head_bits: u32,
}

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<uniform> current: Round;
@group(0) @binding(3) var<storage, read_write> next: Round;
@group(0) @binding(4) var<storage, read_write> taking: Taking;
@group(0) @binding(5) var<uniform> taken: Taken;
@group(0) @binding(6) var<storage, read_write> tally: Tally;
@group(0) @binding(7) var<storage, read_write> pending: array<atomic<u32>>;
@group(0) @binding(8) var<storage, read_write> lists: array<u32>;
@group(0) @binding(9) var<storage, read_write> frontier: array<u32>;
@group(0) @binding(10) var<uniform> shard: Shard;
@group(0) @binding(11) var<storage, read> offsets: array<u32>;
@group(0) @binding(12) var<storage, read> edges: array<u32>;
@group(0) @binding(13) var<storage, read> seeds: array<u32>;

fn make_pending(item: u32) {
    let word = item / 32u;
    if atomicOr(&pending[word], 1u << (item % 32u)) == 0u {
        lists[current.writes + atomicAdd(&tally.listed, 1u)] = word;
    }
}

fn roughly(cost: Cost) -> f32 {
    let words = words_of(cost);
    return f32(words.x) + f32(words.y) * 4294967296.0;
}

@compute @workgroup_size(GROUP)
fn clear(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let item = invocation(group, local);
    if item < batch.items {
        store(item, UNREACHABLE);
    }
}

@compute @workgroup_size(GROUP)
fn seed(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let index = invocation(group, local);
    if index < batch.seeds {
        store(seeds[index], Cost());
        make_pending(seeds[index]);
    }
}

@compute @workgroup_size(1)
fn plan() {
    let took = atomicExchange(&taking.taken, 0u);
    let kept = atomicExchange(&taking.kept, 0u);
    let least = bitcast<f32>(atomicExchange(&taking.least, bitcast<u32>(NO_THRESHOLD)));
    atomicStore(&taking.groups, 0u);
    taking.rows = 1u;
    taking.layers = 1u;

    var threshold = next.threshold;
    if took == 0u && kept != 0u {
        // The margin covers any rounding, so the next round is sure to take something.
        threshold = least * 1.00001;
    }
    let share = f32(took) / f32(max(took + kept, 1u));
    threshold += batch.stride * max(1.0 - share / batch.share, 0.0);
    next.threshold = threshold;
    next.takes_up_to = select(threshold, NO_THRESHOLD, took + kept < batch.busy);

    let listed = atomicExchange(&tally.listed, 0u);
    next.groups = grid(listed);
    next.listed = listed;
    next.reads = next.writes;
    next.writes = batch.list_length - next.writes;
    next.number += u32(listed != 0u);
}

// A workgroup adds up what it took and kept, and then claims room for all of it at once. The
// counts share a word: items taken, items kept and words kept, which are at most 2048, 2048 and 64.
const KEPT_SHIFT = 12u;
const LISTED_SHIFT = 24u;
const COUNT_MASK = 0xfffu;
var<workgroup> group_counts: atomic<u32>;
var<workgroup> group_least: atomic<u32>;
var<workgroup> group_starts: vec2u;

fn claim_room() {
    let counts = atomicLoad(&group_counts);
    let took = counts & COUNT_MASK;
    let start = atomicAdd(&taking.taken, took);
    atomicMax(&taking.groups, groups_for(min(start + took, batch.frontier_length)));
    atomicAdd(&taking.kept, (counts >> KEPT_SHIFT) & COUNT_MASK);
    atomicMin(&taking.least, atomicLoad(&group_least));
    group_starts = vec2u(start, atomicAdd(&tally.listed, counts >> LISTED_SHIFT));
}

// An invocation for each listed word.
@compute @workgroup_size(GROUP)
fn take(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    if local == 0u {
        atomicStore(&group_counts, 0u);
        atomicStore(&group_least, bitcast<u32>(NO_THRESHOLD));
    }
    workgroupBarrier();

    let index = invocation(group, local);
    var word = 0u;
    var near = 0u;
    var far = 0u;
    var before = 0u;
    if index < current.listed {
        word = lists[current.reads + index];
        let bits = atomicLoad(&pending[word]);
        var least = NO_THRESHOLD;
        for (var rest = bits; rest != 0u; rest &= rest - 1u) {
            let bit = firstTrailingBit(rest);
            let cost = roughly(load(word * 32u + bit));
            near |= u32(cost <= current.takes_up_to) << bit;
            least = min(least, cost);
        }
        far = bits & ~near;
        if near == 0u {
            atomicMin(&group_least, bitcast<u32>(least));
        } else {
            atomicStore(&pending[word], far);
        }
        let kept = (countOneBits(far) << KEPT_SHIFT) | (u32(far != 0u) << LISTED_SHIFT);
        before = atomicAdd(&group_counts, countOneBits(near) | kept);
    }
    workgroupBarrier();
    if local == 0u {
        claim_room();
    }
    let starts = workgroupUniformLoad(&group_starts);

    if far != 0u {
        lists[current.writes + starts.y + (before >> LISTED_SHIFT)] = word;
    }
    var entry = starts.x + (before & COUNT_MASK);
    for (; near != 0u && entry < batch.frontier_length; near &= near - 1u) {
        let item = word * 32u + firstTrailingBit(near);
        frontier[entry * ENTRY_WORDS] = item;
        if WORDS == 2u {
            let cost = words_of(load(item));
            frontier[entry * ENTRY_WORDS + 1u] = cost.x;
            frontier[entry * ENTRY_WORDS + 2u] = cost.y;
        }
        entry++;
    }
    // What a full frontier has no room for waits a round.
    for (; near != 0u; near &= near - 1u) {
        make_pending(word * 32u + firstTrailingBit(near));
    }
}

struct Edge {
    head: u32,
    weight: Cost,
}

fn edge_in(slot: u32) -> Edge {
    let at = slot * EDGE_WORDS;
    let first = edges[at];
    if EDGE_WORDS == 1u {
        let head = first & ((1u << shard.head_bits) - 1u);
        return Edge(head, cost_from(vec2u(first >> shard.head_bits, 0u)));
    }
    var weight = vec2u(edges[at + 1u], 0u);
    if EDGE_WORDS == 3u {
        weight.y = edges[at + 2u];
    }
    return Edge(first, cost_from(weight));
}

fn count_edges(count: u32) {
    if atomicAdd(&tally.edges_low, count) > ~count {
        atomicAdd(&tally.edges_high, 1u);
    }
}

// An invocation for each item of the frontier. The host has split hubs, so the loop is short.
@compute @workgroup_size(GROUP)
fn relax(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let entry = invocation(group, local);
    if entry >= min(taken.taken, batch.frontier_length) {
        return;
    }
    let item = frontier[entry * ENTRY_WORDS];
    let vertex = (item >> batch.lane_bits) - shard.first_vertex;
    if vertex >= shard.vertices {
        return;
    }
    var cost: Cost;
    if WORDS == 2u {
        cost = cost_from(vec2u(frontier[entry * ENTRY_WORDS + 1u], frontier[entry * ENTRY_WORDS + 2u]));
    } else {
        cost = load(item);
    }
    let lane = item & ((1u << batch.lane_bits) - 1u);
    let cutoff = cost_from(batch.cutoff);
    let start = offsets[vertex];
    let end = offsets[vertex + 1u];
    for (var slot = start; slot < end; slot++) {
        let edge = edge_in(slot);
        let head = (edge.head << batch.lane_bits) | lane;
        let candidate = extend(cost, edge.weight, SATURATED);
        if !less(cutoff, candidate) & may_lower(head, candidate, STAGE) {
            if lower(head, candidate, STAGE) {
                make_pending(head);
            }
        }
    }
    if batch.counts_edges != 0u && STAGE == 0u {
        count_edges(end - start);
    }
}

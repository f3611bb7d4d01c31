// A sweep of a customizable contraction hierarchy from many sources at once, after GPHAST (Delling,
// Goldberg, Nowatzyk and Werneck, 2013). Every arc joins a vertex to one of its ancestors in a tree.
//
//   begin     puts each source at 0, and its ancestors out of reach;
//   climb     carries each source's costs up its ancestors, which it keeps by depth;
//   descend   gives each vertex the least of its climb's cost and those over its arcs from above.
//
// No two invocations of a dispatch write the same cost, or read one that the other writes. So there
// are no atomics and no barriers.

// The words in a weight. Each arc has two weights: up, and then down.
override WEIGHT_WORDS = 1u;

const UP = 0u;
const DOWN = 1u;
// The weight of one word that means "no path".
const FAR = 0x7fffffffu;

struct Lanes {
    lanes: u32,
    packs: u32,
    // The most vertices on a path to a root.
    height: u32,
}

// What one dispatch covers: some depths of the climbs, or the runs of one level.
struct Stretch {
    start: u32,
    end: u32,
}

// A vertex, by rank.
struct Node {
    first_arc: u32,
    end_arc: u32,
    depth: u32,
    parent: u32,
}

// Steps that need only earlier levels and one another, so one invocation can take them in turn.
struct Run {
    first_step: u32,
    end_step: u32,
    first_head: u32,
}

// A vertex that leads to the targets. A step's number is that of its line of costs.
struct Step {
    // Its subtree has the ranks from this one to its own.
    first_rank: u32,
    rank: u32,
    first_arc: u32,
    // Sixteen bits each, the degree in the low ones.
    depth_and_degree: u32,
}

@group(0) @binding(1) var<uniform> batch: Lanes;
@group(0) @binding(2) var<uniform> stretch: Stretch;
@group(0) @binding(3) var<storage, read> weights: array<u32>;
@group(0) @binding(4) var<storage, read> nodes: array<Node>;
// By arc: the depth of its higher end.
@group(0) @binding(5) var<storage, read> head_depths: array<u32>;
// Each lane's source by its rank, once for each word of a cost. The two are views of one array.
@group(0) @binding(6) var<storage, read> sources: array<u32>;
@group(0) @binding(7) var<storage, read> source_packs: array<vec4u>;
// By depth and lane. Likewise.
@group(0) @binding(8) var<storage, read_write> climbs: array<Cost>;
@group(0) @binding(9) var<storage, read> climb_packs: array<vec4u>;
// By lane: the rank that its climb has come to.
@group(0) @binding(10) var<storage, read_write> climbers: array<u32>;
@group(0) @binding(11) var<storage, read> runs: array<Run>;
@group(0) @binding(12) var<storage, read> steps: array<Step>;
// For each arc of each step: the line of its higher end.
@group(0) @binding(13) var<storage, read> heads: array<u32>;
@group(0) @binding(14) var<storage, read_write> costs: array<vec4u>;

fn weight_of(arc: u32, direction: u32) -> Cost {
    let at = (2u * arc + direction) * WEIGHT_WORDS;
    let low = weights[at];
    if WEIGHT_WORDS == 1u {
        return select(cost_from(vec2u(low, 0u)), UNREACHABLE, low == FAR);
    }
    let words = vec2u(low, weights[at + 1u]);
    let weight = cost_from(words);
    // One that is too heavy for the costs is still a path.
    return select(SATURATED, weight, less(weight, SATURATED) | all(words == vec2u(0xffffffffu)));
}

// An invocation for each depth of each lane.
@compute @workgroup_size(GROUP)
fn begin(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let index = invocation(group, local);
    let lane = index % batch.lanes;
    let depth = index / batch.lanes;
    if depth >= batch.height {
        return;
    }
    let source = sources[lane * WORDS];
    climbs[index] = select(UNREACHABLE, Cost(), depth == nodes[source].depth);
    if depth == 0u {
        climbers[lane] = source;
    }
}

fn offer(arc: u32, lane: u32, cost: Cost) {
    let at = head_depths[arc] * batch.lanes + lane;
    let weight = weight_of(arc, UP);
    let offered = extend(cost, weight, SATURATED);
    let known = climbs[at];
    climbs[at] = select(known, offered, less(offered, known) & less(weight, UNREACHABLE));
}

// An invocation for each lane. All take the same depth at once, so near the root, where most arcs
// are, neighbours read the same ones.
@compute @workgroup_size(GROUP)
fn climb(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let lane = invocation(group, local);
    if lane >= batch.lanes {
        return;
    }
    var rank = climbers[lane];
    for (var depth = stretch.end - 1u; depth >= stretch.start; depth--) {
        let node = nodes[rank];
        if node.depth == depth {
            rank = node.parent;
            let cost = climbs[depth * batch.lanes + lane];
            let end = select(node.first_arc, node.end_arc, less(cost, UNREACHABLE));
            for (var arc = node.first_arc; arc < end; arc++) {
                offer(arc, lane, cost);
            }
        }
    }
    climbers[lane] = rank;
}

// An invocation for each pack of lanes in each run.
@compute @workgroup_size(GROUP)
fn descend(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let index = invocation(group, local);
    let pack = index % batch.packs;
    let number = stretch.start + index / batch.packs;
    if number >= stretch.end {
        return;
    }
    let run = runs[number];
    let ranks = source_packs[pack];
    var head = run.first_head;
    for (var line = run.first_step; line < run.end_step; line++) {
        let vertex = steps[line];
        var least = vec4u(0xffffffffu);
        let has_climbed = ranks - vertex.first_rank <= vec4u(vertex.rank - vertex.first_rank);
        if any(has_climbed) {
            let climbed = climb_packs[(vertex.depth_and_degree >> 16u) * batch.packs + pack];
            least = select(least, climbed, has_climbed);
        }
        let end = vertex.first_arc + (vertex.depth_and_degree & 0xffffu);
        for (var arc = vertex.first_arc; arc < end; arc++) {
            least = lower_pack(least, costs[heads[head] * batch.packs + pack], weight_of(arc, DOWN));
            head++;
        }
        costs[line * batch.packs + pack] = least;
    }
}

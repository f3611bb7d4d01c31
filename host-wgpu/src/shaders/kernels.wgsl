// Harish and Narayanan's two kernels, with an invocation for each vertex.

// Which stage of the atomic minimum `relax` is. Narrow costs have only stage 0.
override STAGE = 0u;

// The part of the graph that one dispatch covers. It is the whole, unless the edges pass a
// binding or a vertex has so many that a driver might end its loop.
struct Span {
    saturated: vec2u,
    first_vertex: u32,
    end_vertex: u32,
    first_slot: u32,
    end_slot: u32,
}

@group(0) @binding(1) var<uniform> span: Span;
@group(0) @binding(2) var<storage, read> offsets: array<u32>;
@group(0) @binding(3) var<storage, read> heads: array<u32>;
@group(0) @binding(4) var<storage, read> weights: array<Cost>;
@group(0) @binding(5) var<storage, read_write> mask: array<u32>;
@group(0) @binding(6) var<storage, read_write> costs: array<Cost>;
@group(0) @binding(7) var<storage, read_write> any_masked: atomic<u32>;

// The host has masked the sources.
@compute @workgroup_size(GROUP)
fn reset(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let vertex = invocation(group, local);
    if vertex >= span.end_vertex {
        return;
    }
    let cost = select(UNREACHABLE, Cost(), mask[vertex] != 0u);
    costs[vertex] = cost;
    store(vertex, cost);
}

@compute @workgroup_size(GROUP)
fn relax(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let vertex = span.first_vertex + invocation(group, local);
    if vertex >= span.end_vertex || mask[vertex] == 0u {
        return;
    }
    let cost = costs[vertex];
    let end = offsets[vertex + 1u];
    if end <= span.end_slot && STAGE == WORDS - 1u {
        mask[vertex] = 0u;
    }
    for (var slot = max(offsets[vertex], span.first_slot); slot < min(end, span.end_slot); slot++) {
        let edge = slot - span.first_slot;
        lower(heads[edge], extend(cost, weights[edge], cost_from(span.saturated)), STAGE);
    }
}

@compute @workgroup_size(GROUP)
fn commit(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let vertex = invocation(group, local);
    if vertex >= span.end_vertex {
        return;
    }
    let updated = load(vertex);
    var cost = costs[vertex];
    if less(updated, cost) {
        cost = updated;
        costs[vertex] = cost;
        mask[vertex] = 1u;
        atomicStore(&any_masked, 1u);
    }
    store(vertex, cost);
}

// Turns a finished batch into what the sink needs: rows, or their summaries.
//
// A *line* is one vertex's costs for all lanes, side by side. A row is a lane's, one from each of
// the lines that its columns name.

// Which stage of the atomic maximum `summarise` is. Narrow costs have only stage 0.
override STAGE = 0u;

// The rows that an invocation of `gather` writes: a cache line's worth of each line.
const GATHERED_ROWS = 16u;
// The columns that an invocation of `summarise` adds up before it takes to atomics.
const SUMMED_COLUMNS = 128u;

// The consecutive lanes that are read back together.
struct Part {
    cutoff: vec2u,
    // From this on, a cost is saturated in the sink's type.
    saturated: vec2u,
    lanes: u32,
    first_lane: u32,
    rows: u32,
    columns: u32,
    // If not, each column's number is its line's.
    has_lines: u32,
}

struct Sums {
    reached: atomic<u32>,
    saturated: atomic<u32>,
    total_low: atomic<u32>,
    total_middle: atomic<u32>,
    total_high: atomic<u32>,
    farthest_low: atomic<u32>,
    farthest_high: atomic<u32>,
}

@group(0) @binding(1) var<uniform> part: Part;
@group(0) @binding(2) var<storage, read> costs: array<Cost>;
@group(0) @binding(3) var<storage, read> lines: array<u32>;
@group(0) @binding(4) var<storage, read_write> rows: array<Cost>;
@group(0) @binding(5) var<storage, read_write> sums: array<Sums>;
// Set once a cost is too large for its words, so that the host need not look for one.
@group(0) @binding(6) var<storage, read_write> any_saturated: atomic<u32>;

// Where the part's costs begin in a column's line.
fn start_of(column: u32) -> u32 {
    var line = column;
    if part.has_lines != 0u {
        line = lines[column];
    }
    return line * part.lanes + part.first_lane;
}

fn cost_at(at: u32) -> Cost {
    let cost = costs[at];
    return select(cost, UNREACHABLE, less(cost_from(part.cutoff), cost));
}

// An invocation for each column of each few rows.
@compute @workgroup_size(GROUP)
fn gather(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let index = invocation(group, local);
    let column = index % part.columns;
    let first_row = index / part.columns * GATHERED_ROWS;
    if first_row >= part.rows {
        return;
    }
    let start = start_of(column);
    var is_saturated = false;
    for (var row = first_row; row < min(first_row + GATHERED_ROWS, part.rows); row++) {
        let cost = cost_at(start + row);
        rows[row * part.columns + column] = cost;
        is_saturated |= all(cost == SATURATED);
    }
    if is_saturated {
        atomicStore(&any_saturated, 1u);
    }
}

// `total` has three words, the lowest first.
fn plus(total: vec3u, more: vec2u) -> vec3u {
    let low = total.x + more.x;
    let carried = total.y + u32(low < more.x);
    let middle = carried + more.y;
    return vec3u(low, middle, total.z + u32(carried < total.y) + u32(middle < more.y));
}

// Each addition carries for itself, so their order changes nothing.
fn add_total(row: u32, total: vec3u) {
    let carry = u32(atomicAdd(&sums[row].total_low, total.x) > ~total.x);
    let rest = plus(vec3u(total.yz, 0u), vec2u(carry, 0u));
    if any(rest != vec3u()) {
        let next_carry = u32(atomicAdd(&sums[row].total_middle, rest.x) > ~rest.x);
        atomicAdd(&sums[row].total_high, rest.y + next_carry);
    }
}

// An invocation for each row of each few columns. As for a minimum, stage 0 settles the high word
// of the farthest wide cost, and stage 1 the low one.
@compute @workgroup_size(GROUP)
fn summarise(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) local: u32) {
    let index = invocation(group, local);
    let row = index % part.rows;
    let first_column = index / part.rows * SUMMED_COLUMNS;
    if first_column >= part.columns {
        return;
    }
    var reached = 0u;
    var saturated = 0u;
    var total = vec3u();
    var farthest = Cost();
    for (var column = first_column; column < min(first_column + SUMMED_COLUMNS, part.columns); column++) {
        let cost = cost_at(start_of(column) + row);
        let is_exact = less(cost, cost_from(part.saturated));
        let exact = select(Cost(), cost, is_exact);
        reached += u32(is_exact);
        saturated += u32(!is_exact & less(cost, UNREACHABLE));
        total = plus(total, words_of(exact));
        farthest = select(farthest, exact, less(farthest, exact));
    }
    let words = words_of(farthest);
    if STAGE < WORDS - 1u {
        atomicMax(&sums[row].farthest_high, words.y);
        return;
    }
    if words.y == atomicLoad(&sums[row].farthest_high) {
        atomicMax(&sums[row].farthest_low, words.x);
    }
    atomicAdd(&sums[row].reached, reached);
    add_total(row, total);
    if saturated != 0u {
        atomicAdd(&sums[row].saturated, saturated);
        atomicStore(&any_saturated, 1u);
    }
}

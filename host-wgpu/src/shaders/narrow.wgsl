// Costs of one word. wide.wgsl has the same names for two.

alias Cost = u32;

const WORDS = 1u;
const UNREACHABLE = 0xffffffffu;
const SATURATED = 0xfffffffeu;

// The costs that relaxing lowers.
@group(0) @binding(0) var<storage, read_write> updating: array<atomic<u32>>;

fn cost_from(words: vec2u) -> Cost {
    return select(words.x, UNREACHABLE, words.y != 0u);
}

fn words_of(cost: Cost) -> vec2u {
    return vec2u(cost, 0u);
}

fn less(a: Cost, b: Cost) -> bool {
    return a < b;
}

// `cost` is at most `saturated`, as only reached vertices are relaxed.
fn extend(cost: Cost, weight: Cost, saturated: Cost) -> Cost {
    return cost + min(weight, saturated - cost);
}

// A *pack* is the costs of neighbouring lanes that fill a `vec4u`. This lowers each of `least` to
// `weight` more than that of `costs`. Any of the three may be unreachable.
fn lower_pack(least: vec4u, costs: vec4u, weight: Cost) -> vec4u {
    let room = SATURATED - min(costs, vec4u(SATURATED));
    return min(least, max(costs + min(vec4u(weight), room), vec4u(weight)));
}

fn load(at: u32) -> Cost {
    return atomicLoad(&updating[at]);
}

fn store(at: u32, cost: Cost) {
    atomicStore(&updating[at], cost);
}

// False only if `lower` would be. Most edges lower nothing, and a load is cheaper than a minimum.
fn may_lower(at: u32, cost: Cost, stage: u32) -> bool {
    return cost < load(at);
}

// An atomic minimum, which tells whether it changed anything.
fn lower(at: u32, cost: Cost, stage: u32) -> bool {
    return cost < atomicMin(&updating[at], cost);
}

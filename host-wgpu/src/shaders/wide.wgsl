// Costs of two words, the low one first. narrow.wgsl has the same names for one.
//
// Portable atomics have 32 bits, so a minimum takes two dispatches over the same candidates.
// Stage 0 settles the high word, and voids the low word under a high one that fell. Stage 1 lets
// the candidates with that high word compete for the low one. In between, a cost means nothing.

alias Cost = vec2u;

const WORDS = 2u;
const UNREACHABLE = vec2u(0xffffffffu);
const SATURATED = vec2u(0xfffffffeu, 0xffffffffu);

// The costs that relaxing lowers.
@group(0) @binding(0) var<storage, read_write> updating: array<atomic<u32>>;

fn cost_from(words: vec2u) -> Cost {
    return words;
}

fn words_of(cost: Cost) -> vec2u {
    return cost;
}

fn less(a: Cost, b: Cost) -> bool {
    return select(a.y < b.y, a.x < b.x, a.y == b.y);
}

// `cost` is at most `saturated`, as only reached vertices are relaxed.
fn extend(cost: Cost, weight: Cost, saturated: Cost) -> Cost {
    let low = cost.x + weight.x;
    let sum = vec2u(low, cost.y + weight.y + u32(low < cost.x));
    return select(sum, saturated, less(sum, cost) | less(saturated, sum));
}

fn lower_one(least: Cost, cost: Cost, weight: Cost) -> Cost {
    let sum = extend(cost, weight, SATURATED);
    return select(least, sum, less(sum, least) & less(cost, UNREACHABLE) & less(weight, UNREACHABLE));
}

fn lower_pack(least: vec4u, costs: vec4u, weight: Cost) -> vec4u {
    return vec4u(lower_one(least.xy, costs.xy, weight), lower_one(least.zw, costs.zw, weight));
}

fn load(at: u32) -> Cost {
    return vec2u(atomicLoad(&updating[2u * at]), atomicLoad(&updating[2u * at + 1u]));
}

fn store(at: u32, cost: Cost) {
    atomicStore(&updating[2u * at], cost.x);
    atomicStore(&updating[2u * at + 1u], cost.y);
}

// False only if `lower` would be. Most edges lower nothing, and a load is cheaper than a minimum.
fn may_lower(at: u32, cost: Cost, stage: u32) -> bool {
    let word = 1u - stage;
    return cost[word] < atomicLoad(&updating[2u * at + word]);
}

// One stage of an atomic minimum, which tells whether it changed anything.
fn lower(at: u32, cost: Cost, stage: u32) -> bool {
    let low = 2u * at;
    let high = low + 1u;
    if stage == 0u {
        let fell = cost.y < atomicMin(&updating[high], cost.y);
        if fell {
            atomicStore(&updating[low], UNREACHABLE.x);
        }
        return fell;
    }
    if cost.y != atomicLoad(&updating[high]) {
        return false;
    }
    return cost.x < atomicMin(&updating[low], cost.x);
}

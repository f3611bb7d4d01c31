//! Finds out a random graph, or one like it, from a sample of its edges.
//!
//! Regions are grown from many seeds at once. On a map each touches about six others, and in a tree
//! two. Where they touch scores of others, the graph has a dense minor, and no small separators.

use minplus_host::arcs::Arcs;
use minplus_host::bits::Bits;
use minplus_host::memory::{Grow, OutOfMemory, zeroed};

const REGIONS: usize = 1024;
/// The pairs of regions that may touch. A hub makes at most one pair for each region.
const MOST_PAIRS: usize = 32 * REGIONS;
/// Arcs to follow, times the root of the vertices. After `k` times that root, the regions of a random
/// graph have met up to `k * k` times.
const EFFORT: usize = 600;
/// The arcs followed from one vertex, so that hubs do not use up the effort.
const MOST_ARCS: usize = 256;

pub fn is_expander(arcs: Arcs<'_, u8>) -> Result<bool, OutOfMemory> {
    if arcs.starts.len() < REGIONS || arcs.heads.len() <= MOST_PAIRS {
        return Ok(false);
    }
    // Regions count from 1.
    let mut regions = zeroed::<u16>(arcs.starts.len())?;
    let mut queue = Vec::new();
    for region in 0..REGIONS {
        let slot = region * (arcs.heads.len() / REGIONS);
        let seed = arcs.starts.partition_point(|&start| start as usize <= slot) - 1;
        regions[seed] = region as u16 + 1;
        queue.try_push(seed as u32)?;
    }
    let mut touching = Bits::new(REGIONS * REGIONS)?;
    let (mut pairs, mut work, mut next) = (0, 0, 0);
    while next < queue.len() && pairs <= MOST_PAIRS && work < EFFORT * regions.len().isqrt() {
        let (own, heads) = (regions[queue[next] as usize], arcs.heads_of(queue[next] as usize));
        next += 1;
        for &head in heads.iter().step_by(1 + heads.len() / MOST_ARCS) {
            work += 1;
            let other = regions[head as usize];
            if other == 0 {
                regions[head as usize] = own;
                queue.try_push(head)?;
            } else if other != own {
                let pair =
                    usize::from(own.min(other) - 1) * REGIONS + usize::from(own.max(other) - 1);
                pairs += usize::from(!touching.contains(pair));
                touching.insert(pair);
            }
        }
    }
    Ok(pairs > MOST_PAIRS)
}

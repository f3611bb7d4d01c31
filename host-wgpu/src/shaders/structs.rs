//! The shaders' structs, where their fields are explained. A test holds the layouts together.

use bytemuck::{Pod, Zeroable};

macro_rules! shared {
    ($($program:ident::$name:ident { $($field:ident: $type:ty),* $(,)? })*) => {
        $(
            #[derive(Clone, Copy, Debug, Pod, Zeroable)]
            #[repr(C)]
            pub(crate) struct $name {
                $(pub $field: $type),*
            }
        )*

        #[cfg(test)]
        pub(super) const LAYOUTS: &[super::tests::Layout] = &[$(super::tests::Layout {
            program: super::Program::$program,
            name: stringify!($name),
            size: size_of::<$name>(),
            fields: &[$(
                (stringify!($field), std::mem::offset_of!($name, $field), stringify!($type))
            ),*],
        }),*];
    };
}

shared! {
    Kernels::Span {
        saturated: [u32; 2],
        first_vertex: u32,
        end_vertex: u32,
        first_slot: u32,
        end_slot: u32,
    }
    Ledger::Ledger { passes: u32, awaits_copies: u32 }
    Frontier::Batch {
        cutoff: [u32; 2],
        lane_bits: u32,
        items: u32,
        list_length: u32,
        frontier_length: u32,
        seeds: u32,
        counts_edges: u32,
        busy: u32,
        stride: f32,
        share: f32,
        padding: u32,
    }
    Frontier::Round {
        groups: [u32; 3],
        listed: u32,
        reads: u32,
        writes: u32,
        threshold: f32,
        takes_up_to: f32,
        number: u32,
        padding: [u32; 3],
    }
    Frontier::Taking { groups: u32, rows: u32, layers: u32, taken: u32, kept: u32, least: u32 }
    Frontier::Tally { listed: u32, edges_low: u32, edges_high: u32 }
    Frontier::Shard { first_vertex: u32, vertices: u32, head_bits: u32 }
    Sweep::Lanes { lanes: u32, packs: u32, height: u32 }
    Sweep::Stretch { start: u32, end: u32 }
    Sweep::Node { first_arc: u32, end_arc: u32, depth: u32, parent: u32 }
    Sweep::Run { first_step: u32, end_step: u32, first_head: u32 }
    Sweep::Step { first_rank: u32, rank: u32, first_arc: u32, depth_and_degree: u32 }
    Results::Part {
        cutoff: [u32; 2],
        saturated: [u32; 2],
        lanes: u32,
        first_lane: u32,
        rows: u32,
        columns: u32,
        has_lines: u32,
        padding: u32,
    }
    Results::Sums {
        reached: u32,
        saturated: u32,
        total_low: u32,
        total_middle: u32,
        total_high: u32,
        farthest_low: u32,
        farthest_high: u32,
    }
}

//! Tests of the core, against the conformance suite's oracle.

mod all_pairs;
mod checker;
mod costs;
mod edge_set;
mod graph;
mod graph_buf;
mod grids;
mod guided;
mod messages;
mod names;
mod nearest;
mod paths;
mod searches;
mod stack;
mod support;
mod trees;

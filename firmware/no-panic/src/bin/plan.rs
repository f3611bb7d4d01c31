//! A planner on a grid, to measure its flash.
#![no_std]
#![no_main]

no_panic::program!(no_panic::plans::on_a_grid());

//! Every part, at each width of cost, with weights that are narrower and wider.
#![no_std]
#![no_main]

use minplus::{Cost, QueueIndex, Weight};
use no_panic::{graphs, images, plans, searches, spi};

fn every_part<W: Weight, C: Cost, I: QueueIndex>() -> impl Sized {
    (
        graphs::build::<W>(),
        searches::route::<W, C, I>(),
        searches::kernels::<W, C>(),
        searches::rows::<W, C>(),
        plans::on_any_map::<W, C, I>(),
        images::route::<C>(images::mapped()),
        images::route::<C>(images::unmapped()),
        images::contents::<W, C>(images::mapped()),
        images::contents::<W, C>(images::unmapped()),
        spi::host::<W, C>(),
        spi::replanning_host::<W, C>(),
        spi::device::<W, C>(),
    )
}

no_panic::program!(
    plans::grids(),
    plans::on_a_grid(),
    every_part::<u8, u16, u16>(),
    every_part::<u64, u32, u32>(),
    every_part::<u32, u64, u32>(),
);

//! A route on an image in mapped flash, with its path.
#![no_std]
#![no_main]

use no_panic::images;

no_panic::program!(images::route::<u32>(images::mapped()));

//! Exact shortest paths from a microcontroller to a GPU.
#![no_std]

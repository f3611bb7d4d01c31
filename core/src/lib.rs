//! The allocation-free core of minplus.
#![no_std]

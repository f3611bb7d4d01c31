//! Memory that cannot be had is an error, never an abort. Every array whose length grows with the
//! input is made and grown here.

mod headroom;
mod hints;
mod others;
mod system;
mod vec;

pub(crate) use headroom::has_headroom_after;
pub use hints::{prefetch, prefetch_all};
pub use others::{make_room_in, make_room_in_heap, owned, push_str};
pub use system::{OutOfMemory, check};
pub use vec::{Grow, collect, filled, set_aside, with_capacity, zeroed};

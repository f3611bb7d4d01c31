//! Routes on an image.

use core::ffi::c_void;

use minplus::{ImageRouter, RouteSlot, VertexId};

use crate::image::Image;
use crate::memory::Memory;
use crate::planner::{Hop, give_hop};
use crate::raw;
use crate::status::{Outcome, Status, done, status_of};

/// The part of `MINPLUS_ROUTER_BYTES` that does not grow.
pub const MINPLUS_ROUTER_BASE_BYTES: usize = 384;
/// Its part for each slot.
pub const MINPLUS_ROUTER_SLOT_BYTES: usize = 24;

type Routes = ImageRouter<'static, &'static [u8], u32>;

/// Finds routes on an image, in memory that follows the height of its hierarchy and not its size.
pub struct Router {
    routes: Routes,
    is_started: bool,
}

impl Router {
    fn started(&mut self) -> Outcome<&mut Routes> {
        self.is_started.then_some(&mut self.routes).ok_or(Status::NotStarted)
    }
}

/// Makes a router, in `MINPLUS_ROUTER_BYTES` of memory. It keeps the image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_router_init(
    memory: *mut c_void,
    bytes: usize,
    image: *const Image,
    router: *mut *mut Router,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (router, mut memory, image) =
            unsafe { (raw::handle(router)?, Memory::new(memory, bytes)?, Image::reader(image)?) };
        let count = image.route_slots().ok_or(Status::NoHierarchy)?;
        let head = memory.head::<_, MINPLUS_ROUTER_BASE_BYTES>()?;
        let slots = memory.array::<_, MINPLUS_ROUTER_SLOT_BYTES>(count, RouteSlot::EMPTY)?;
        *router = head.write(Router { routes: Routes::new(image, slots)?, is_started: false });
        Ok(())
    })
}

/// Begins a route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_router_start(
    router: *mut Router,
    source: u32,
    target: u32,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let router = unsafe { raw::unique(router) }?;
        let started = router.routes.start(VertexId(source), VertexId(target));
        router.is_started = started.is_ok();
        Ok(started?)
    })
}

/// Takes at most so many steps, each of one vertex and its arcs. `MINPLUS_OK` means that the cost
/// and the next hop are ready. Call it again to get the hop after that ready.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_router_advance(router: *mut Router, steps: usize) -> Status {
    // SAFETY: the header's rules.
    status_of(|| done(unsafe { raw::unique(router) }?.started()?.advance(steps)?))
}

/// Gives the cost of the whole route. Until that is known, it returns what `advance` did.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_router_cost(router: *mut Router, cost: *mut u32) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (routes, cost) = unsafe { (raw::unique(router)?.started()?, raw::out(cost)?) };
        let _ = routes.advance(0)?;
        cost.write(routes.cost().ok_or(Status::Pending)?);
        Ok(())
    })
}

/// Takes the next edge off the route, after whatever steps that takes, or returns `MINPLUS_END`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_router_next_hop(router: *mut Router, hop: *mut Hop) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (routes, hop) = unsafe { (raw::unique(router)?.started()?, raw::out(hop)?) };
        give_hop(routes.next_hop()?, hop)
    })
}

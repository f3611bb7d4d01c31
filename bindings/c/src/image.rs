//! A compact image in mapped memory.

use core::ffi::{c_char, c_void};

use minplus::{Error, VertexId};

use crate::memory::Memory;
use crate::raw;
use crate::status::{Outcome, Status, done, status_of};

/// The memory of an image, beside its own bytes.
pub const MINPLUS_IMAGE_BYTES: usize = 256;

type Mapped = minplus::Image<&'static [u8]>;

/// A map as `minplus prepare --compact` writes it, read where it lies.
pub struct Image(Mapped);

impl Image {
    /// A copy of what it knows of its bytes. Reading needs `&mut`, and threads may share an image.
    pub(crate) unsafe fn reader(image: *const Self) -> Outcome<Mapped> {
        // SAFETY: the header's rules.
        Ok(unsafe { raw::shared(image) }?.0.clone())
    }
}

unsafe fn init(
    (memory, bytes): (*mut c_void, usize),
    (data, size): (*const c_void, usize),
    image: *mut *mut Image,
    open: fn(&'static [u8]) -> Result<Mapped, Error>,
) -> Outcome {
    // SAFETY: the header's rules.
    let (image, mut memory, data) = unsafe {
        (raw::handle(image)?, Memory::new(memory, bytes)?, raw::array(data.cast(), size)?)
    };
    *image = memory.head::<_, MINPLUS_IMAGE_BYTES>()?.write(Image(open(data)?));
    Ok(())
}

/// Opens the image at the start of `data`, in `MINPLUS_IMAGE_BYTES` of memory, and reads all of it
/// to check its checksums. It keeps `data`, which may have any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_init(
    memory: *mut c_void,
    bytes: usize,
    data: *const c_void,
    size: usize,
    image: *mut *mut Image,
) -> Status {
    // SAFETY: the header's rules.
    status_of(|| unsafe { init((memory, bytes), (data, size), image, Mapped::open) })
}

/// Likewise, but checks only its header. Damage elsewhere can then give an error or a wrong answer,
/// but no crash and no endless loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_init_unverified(
    memory: *mut c_void,
    bytes: usize,
    data: *const c_void,
    size: usize,
    image: *mut *mut Image,
) -> Status {
    // SAFETY: the header's rules.
    status_of(|| unsafe { init((memory, bytes), (data, size), image, Mapped::open_unverified) })
}

/// Checks at most the next `steps` times 32 bytes. `MINPLUS_OK` means that all are right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_verify(image: *mut Image, steps: usize) -> Status {
    // SAFETY: the header's rules.
    status_of(|| done(unsafe { raw::unique(image) }?.0.verify(steps)?))
}

/// Gives the numbers of vertices and of the graph file's edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_counts(
    image: *const Image,
    vertices: *mut usize,
    edges: *mut usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (image, vertices, edges) =
            unsafe { (raw::shared(image)?, raw::out(vertices)?, raw::out(edges)?) };
        vertices.write(image.0.vertex_count());
        edges.write(image.0.edge_count());
        Ok(())
    })
}

/// Gives the slots that a router needs, as `minplus info` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_route_slots(
    image: *const Image,
    slots: *mut usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (image, slots) = unsafe { (raw::shared(image)?, raw::out(slots)?) };
        slots.write(image.0.route_slots().ok_or(Status::NoHierarchy)?);
        Ok(())
    })
}

/// Gives the decimal places of its costs and of its places: with 1, a 25 means 2.5. An image of
/// floats that are not decimals has none, which is `MINPLUS_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_decimals(
    image: *const Image,
    of_costs: *mut i32,
    of_places: *mut i32,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (image, of_costs, of_places) =
            unsafe { (raw::shared(image)?, raw::out(of_costs)?, raw::out(of_places)?) };
        if image.0.unit().is_some() {
            return Err(Status::Unsupported);
        }
        of_costs.write(image.0.decimals().cast_signed());
        of_places.write(image.0.place_decimals());
        Ok(())
    })
}

/// Gives the vertex whose id is spelled so. The image must have been prepared with `--names`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_vertex(
    image: *const Image,
    name: *const c_char,
    vertex: *mut u32,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (mut image, name, vertex) =
            unsafe { (Image::reader(image)?, raw::text(name)?, raw::out(vertex)?) };
        let name = name.to_str().map_err(|_| Status::UnknownVertex)?;
        vertex.write(image.vertex(name)?.ok_or(Status::UnknownVertex)?.0);
        Ok(())
    })
}

/// Copies a vertex's id into `name`, and a zero after it. `length` is given its length without
/// that zero, also with `MINPLUS_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_name(
    image: *const Image,
    vertex: u32,
    name: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (mut image, name, length) = unsafe {
            (Image::reader(image)?, raw::buffer(name.cast(), capacity)?, raw::out(length)?)
        };
        let needed = match image.name(VertexId(vertex), raw::filled(name, 0)) {
            Ok(name) => name.len(),
            Err(Error::TooSmall { needed, .. }) => needed,
            Err(error) => return Err(error.into()),
        };
        (*length.write(needed) < capacity).then_some(()).ok_or(Status::TooSmall)
    })
}

/// Gives a vertex's place. The image must have been prepared with `--places` or `--coordinates`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_place(
    image: *const Image,
    vertex: u32,
    x: *mut i32,
    y: *mut i32,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (mut image, x, y) = unsafe { (Image::reader(image)?, raw::out(x)?, raw::out(y)?) };
        let place = image.place(VertexId(vertex))?.ok_or(Status::NotKept)?;
        x.write(place[0]);
        y.write(place[1]);
        Ok(())
    })
}

/// Gives the vertex nearest to a point, which is given as a place is. Small islands are passed over.
/// It reads every place, in one go.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minplus_image_snap(
    image: *const Image,
    x: i32,
    y: i32,
    vertex: *mut u32,
) -> Status {
    status_of(|| {
        // SAFETY: the header's rules.
        let (mut image, vertex) = unsafe { (Image::reader(image)?, raw::out(vertex)?) };
        vertex.write(image.snap([x, y])?.0);
        Ok(())
    })
}

#[cfg(all(test, feature = "host"))]
mod tests {
    use minplus::formats::{EdgeList, Ids};
    use minplus::{Network, Solver};

    use super::{Image, Status, minplus_image_decimals};

    #[test]
    fn only_weights_that_are_decimals_have_decimal_places() {
        for (weight, expected) in [(2.5, Status::Ok), (2f64.powi(-70), Status::Unsupported)] {
            let edges = EdgeList::new(Ids::range(0, 2), vec![0], vec![1], &[weight]).unwrap();
            let bytes = Network::new(edges, Solver::builder()).unwrap().compact().to_bytes();
            let image = Image(minplus::Image::open(&*bytes.unwrap().leak()).unwrap());
            // SAFETY: these are references.
            assert_eq!(unsafe { minplus_image_decimals(&image, &mut 0, &mut 0) }, expected);
        }
    }
}

use minplus_conformance::Random;
use minplus_core::image_layout::checksum;
use minplus_core::{Error, Image, ImageFault, ImageRouter, Progress, VertexId};

use crate::support::{Extras, Sections, Town, put_together, route, slots_for, take_apart};

fn fault(bytes: &[u8]) -> Option<ImageFault> {
    Image::open(bytes).err().map(|error| match error {
        Error::Image(fault) => fault,
        other => panic!("{other}"),
    })
}

fn small() -> Vec<u8> {
    Town::grid(3, 9, &mut Random::new(6)).image()
}

#[test]
fn the_checksum_is_that_of_gzip() {
    assert_eq!(checksum(checksum(0, b"1234"), b"56789"), 0xCBF4_3926);
}

#[test]
fn any_flipped_bit_or_missing_byte_is_refused() {
    let mut bytes = small();
    for at in 0..bytes.len() {
        assert_eq!(fault(&bytes[..at]), Some(ImageFault::Truncated));
        assert!(Image::open_unverified(&bytes[..at]).is_err());
        bytes[at] ^= 1 << (at % 8);
        match (at, fault(&bytes)) {
            (..8, Some(ImageFault::NotAnImage)) | (8..12, Some(ImageFault::TooNew)) => {}
            // The counts must make sense before they are verified.
            (12..16 | 68..100, Some(_)) | (16.., Some(ImageFault::WrongChecksum)) => {}
            other => panic!("{other:?}"),
        }
        bytes[at] ^= 1 << (at % 8);
    }
    bytes.extend([0xff; 9]);
    assert_eq!(fault(&bytes), None);
    assert_eq!(Image::open(&[0xff; 64]).err(), Some(ImageFault::NotAnImage.into()));
}

#[test]
fn checksums_can_be_checked_in_steps() {
    let mut bytes = small();
    let steps = take_apart(&bytes).iter().map(|(_, it)| 1 + it.len().div_ceil(32)).sum();
    let mut image = Image::open_unverified(&bytes[..]).unwrap();
    assert_eq!(image.verify(steps), Ok(Progress::Pending));
    assert_eq!([image.verify(1), image.verify(1)], [Ok(Progress::Done); 2]);

    *bytes.last_mut().unwrap() = 1;
    let mut image = Image::open_unverified(&bytes[..]).unwrap();
    assert_eq!(image.verify(steps), Ok(Progress::Pending));
    assert_eq!([image.verify(1), image.verify(1)], [Err(ImageFault::WrongChecksum.into()); 2]);
}

#[test]
fn the_table_and_the_counts_are_checked() {
    use ImageFault::{Malformed, NotCompact, TooNew};
    let after = |change: fn(&mut Sections)| {
        let mut sections = take_apart(&small());
        change(&mut sections);
        fault(&put_together(&sections))
    };
    assert_eq!(after(|it| it.insert(1, (*b"newr", vec![1; 40]))), None);
    assert_eq!(after(|it| it.push((*b"NEWR", vec![1]))), Some(TooNew));
    assert_eq!(after(|it| it[0].0 = *b"GRPH"), Some(NotCompact));
    assert_eq!(after(|it| it.clear()), Some(Malformed));
    assert_eq!(after(|it| it.swap(0, 1)), Some(Malformed));
    assert_eq!(after(|it| it.push(it[1].clone())), Some(Malformed));
    assert_eq!(after(|it| it[0].1.push(0)), Some(Malformed));
    // The vertices, the plain graph's edges, and the height.
    assert_eq!(after(|it| it[0].1[0] += 1), Some(Malformed));
    assert_eq!(after(|it| it[0].1[8] += 1), Some(Malformed));
    assert_eq!(after(|it| it[0].1[13] = 0x80), Some(Malformed));
}

/// Whatever is answered must still be in range, and add up.
#[test]
fn nonsense_under_right_checksums_gives_errors_and_ends() {
    let (random, mut refused) = (&mut Random::new(7), 0);
    for _ in 0..60 {
        let town = Town::random(random);
        let names = Vec::from_iter(town.vertices().map(|vertex| format!("é{vertex}")));
        let names = Vec::from_iter(names.iter().map(String::as_str));
        let whole = take_apart(&town.write(Extras { names: Some(&names), ..Extras::default() }));
        for _ in 0..60 {
            let mut sections = whole.clone();
            for _ in 0..=random.below(3) {
                let (_, bytes) = &mut sections[random.below(whole.len())];
                let at = random.below(bytes.len());
                bytes[at] ^= 1 << random.below(8);
            }
            let bytes = put_together(&sections);
            let Ok(image) = Image::open(&bytes[..]) else { continue };
            let (vertices, edges) = (image.vertex_count(), image.edge_count());
            let mut slots = slots_for::<u32>(&image);
            let Ok(mut router) = ImageRouter::new(image, &mut slots) else { continue };
            for _ in 0..8 {
                let ends = [(); 2].map(|()| VertexId(random.below(vertices) as u32));
                if let Ok(name) = router.image().name(ends[0], &mut [0; 20]) {
                    let found = router.image().vertex(name).unwrap_or(None);
                    assert!(found.is_none_or(|vertex| vertex.index() < vertices));
                }
                let found = route(&mut router, ends);
                refused += usize::from(found == Err(ImageFault::Malformed.into()));
                let Ok((cost, hops)) = found else { continue };
                assert!(hops.len() <= vertices && hops.last().map_or(0, |hop| hop.cost) == cost);
                assert!(
                    hops.iter().all(|it| it.vertex.index() < vertices && it.edge.index() < edges)
                );
            }
        }
    }
    assert!(refused > 500, "{refused}");
}

/// Every shortcut here goes by the next vertex down, so the path doubles at each of 60 levels.
#[test]
fn a_path_that_would_never_end_is_cut_short() {
    const HEIGHT: u8 = 62;
    let (mut records, mut starts) = (Vec::new(), Vec::new());
    let len = |depth: u8| 8 + 8 * u16::from(depth);
    for depth in 0..HEIGHT {
        starts.push(records.len() as u16);
        // Vias and a parent of two bytes.
        records.extend([0b101, depth, depth, depth, depth, depth]);
        records.extend(len(depth.saturating_sub(1)).to_le_bytes());
        records.extend((0..depth).flat_map(|above| [above, 0, 0, 0]));
        let via = if depth + 1 < HEIGHT { 2 * len(depth) } else { 1 };
        records.extend((0..2 * depth).flat_map(|_| via.to_le_bytes()));
    }
    records.extend([0; 8]);
    let counts = [HEIGHT.into(), 1u32, 0, HEIGHT.into(), 0, 0, 0, 0].map(u32::to_le_bytes).concat();
    let locators = starts.iter().flat_map(|start| start.to_le_bytes()).collect();
    let bytes = put_together(&vec![(*b"CMPT", counts), (*b"LOCS", locators), (*b"RECS", records)]);
    let image = Image::open(&bytes[..]).unwrap();
    let mut slots = slots_for::<u16>(&image);
    let mut router = ImageRouter::new(image, &mut slots).unwrap();
    assert_eq!(router.solve(VertexId(1), VertexId(0)), Ok(0));
    assert_eq!(std::iter::from_fn(|| router.next_hop().ok()?).count(), HEIGHT.into());
    assert_eq!((router.next_hop(), router.cost()), (Err(ImageFault::Malformed.into()), None));
}

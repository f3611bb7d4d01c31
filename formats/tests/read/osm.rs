//! What holds of maps with the feature `osm` and without it.

use minplus_formats::{Format, Profile};

use crate::support::{assert_refused, read, with};

#[test]
fn profiles_have_names() {
    assert!(Profile::ALL.iter().all(|it| it.to_string().parse::<Profile>().unwrap() == *it));
    assert_eq!("OSM".parse::<Format>().unwrap(), Format::Osm);
    assert!("bus".parse::<Profile>().unwrap_err().to_string().ends_with("are car, bike, foot"));
}

#[test]
fn a_profile_is_refused_for_what_is_no_map() {
    let mut image = Vec::new();
    read("1,2,3\n").write_image(&mut image).unwrap();
    assert_refused(
        &with(|options| options.profile = Some(Profile::Car)),
        &[
            (&b"1,2,3\n"[..], "--profile is for OpenStreetMap files"),
            (b"p sp 2 1\na 1 2 3\n", "--profile is for OpenStreetMap files"),
            (b"<?xml version='1.0'?>\n<graphml/>", "GraphML"),
            (b"{\"elements\": []}", "JSON"),
            (&image, "an image, to which --profile does not apply"),
        ],
    );
}

#[test]
#[cfg(not(feature = "osm"))]
fn a_map_needs_the_feature() {
    let files = [&b"<?xml version='1.0'?>\n<osm/>"[..], b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x00"];
    assert_refused(&Default::default(), &files.map(|file| (file, "the feature `osm`")));
}

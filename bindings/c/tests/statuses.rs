//! The header's statuses, against the library's messages.

use std::collections::BTreeSet;

use minplus_c::minplus_status_message;

#[test]
fn each_status_has_a_message_of_its_own() {
    let header = include_str!("../include/minplus.h");
    let enumerators = header.lines().filter_map(|line| line.strip_prefix("    MINPLUS_"));
    let numbers = enumerators.filter_map(|line| line.split_once(" = ")?.1.strip_suffix(','));
    let numbers = Vec::from_iter(numbers.map(|number| number.parse::<i32>().unwrap()));
    assert!(numbers.contains(&0) && numbers.contains(&-1));

    let messages =
        BTreeSet::from_iter(numbers.iter().map(|&number| minplus_status_message(number)));
    assert_eq!(messages.len(), numbers.len());
    assert!(!messages.contains(&minplus_status_message(i32::MIN)));
}

use minplus_core::VertexId;

#[test]
fn a_name_finds_the_first_vertex_that_is_spelled_exactly_so() {
    let names = ["dock 1", "dock", "", "Dock", "dock", "quai à"];
    let found = ["dock", "", "Dock", "quai à", "doc", "docks", "quai á"]
        .map(|name| VertexId::named(name, &names).map(|vertex| vertex.0));
    assert_eq!(found, [Some(1), Some(2), Some(3), Some(5), None, None, None]);
    assert_eq!(VertexId::named("", &[]), None);
}

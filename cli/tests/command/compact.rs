//! `prepare --compact`, read as firmware reads it.

use std::path::PathBuf;

use minplus::{Error, Image, ImageRouter, Network, RouteSlot, VertexId};

use crate::support::{Folder, dimacs, repository};

/// Each pair's cost in units and its edges from 1, or why it has none.
fn routes(bytes: &[u8]) -> Vec<String> {
    let mut slots = [RouteSlot::<u64>::EMPTY; 16];
    let mut router = ImageRouter::new(Image::open(bytes).unwrap(), &mut slots).unwrap();
    let vertices = (0..router.image().vertex_count() as u32).map(VertexId);
    let pairs = vertices.clone().flat_map(|from| vertices.clone().map(move |to| [from, to]));
    let routes = pairs.map(|ends| {
        let [from, to] = ends.map(|end| router.image().name(end, &mut [0; 20]).unwrap().to_owned());
        match router.solve(ends[0], ends[1]) {
            Ok(cost) => {
                let hops = std::iter::from_fn(|| router.next_hop().unwrap());
                let edges = String::from_iter(hops.map(|hop| format!(" {}", hop.edge.0 + 1)));
                format!("{from} {to} {cost}{edges}")
            }
            Err(Error::Unreachable(_)) => format!("{from} {to} inf"),
            Err(error) => panic!("{error}"),
        }
    });
    routes.collect()
}

/// The same from `minplus path`, for a graph with no ties and with weights in tenths.
fn routes_of_file(folder: &Folder, graph: &str, like: &[String]) -> Vec<String> {
    let pairs = Vec::from_iter(like.iter().map(|route| Vec::from_iter(route.split(' ').take(2))));
    folder.write("pairs", String::from_iter(pairs.iter().map(|ends| ends.join(",") + "\n")));
    let table = folder.out(&format!("path {graph} --pairs pairs"));
    let rows = Vec::from_iter(table.lines().skip(1).map(|row| Vec::from_iter(row.split(','))));
    let routes = rows.chunk_by(|a, b| a[..2] == b[..2]).map(|rows| {
        let last = &rows[rows.len() - 1];
        let cost = (last[4].parse::<f64>().unwrap() * 10.0).round();
        let edges = String::from_iter(rows[1..].iter().map(|row| format!(" {}", row[3])));
        format!("{} {} {cost}{edges}", last[0], last[1])
    });
    routes.collect()
}

fn roads() -> Folder {
    let folder = Folder::new();
    folder.copy_in(&repository().join("cli/tests/command/compact"), ".");
    folder
}

#[test]
fn a_compact_image_gives_the_routes_of_its_file() {
    let folder = roads();
    for flags in ["", "--undirected --close 2", "--reverse --zones Mill,Ford"] {
        folder.out(&format!("prepare roads.csv -o map.minplus --compact --names {flags}"));
        let found = routes(&folder.read("map.minplus"));
        assert_eq!(found, routes_of_file(&folder, &format!("roads.csv {flags}"), &found));

        folder.out(&format!("prepare roads.csv -o full.minplus {flags}"));
        folder.out("prepare full.minplus -o again.minplus --compact --names --threads 1");
        assert_eq!(routes(&folder.read("again.minplus")), found);
    }
}

/// Written by `prepare roads.csv --zones Ford --coordinates places.csv --compact --names`, and the
/// second with `--plain`.
#[test]
fn version_1_still_opens() {
    let folder = roads();
    let found = routes(&folder.read("version-1.minplus"));
    assert_eq!(found, routes_of_file(&folder, "roads.csv --zones Ford", &found));

    let bytes = folder.read("version-1-plain.minplus");
    let mut image = Image::open(&bytes[..]).unwrap();
    let [mill, ford] = ["Mill", "Ford"].map(|name| image.vertex(name).unwrap().unwrap());
    assert_eq!(image.place(mill), Ok(Some([85_000_000, -472_500_000])));
    let (mut offsets, mut heads, mut weights, mut ids) = ([0; 9], [0; 12], [0u64; 12], [0; 12]);
    let graph = image.graph(&mut offsets, &mut heads, &mut weights, &mut ids).unwrap();
    let edges = graph.edges_from(image.start(ford).unwrap()).map(|edge| (edge.id.0, edge.weight));
    assert!(edges.eq([(4, 80), (9, 50_000_000_000), (u32::MAX, 0)]));
}

#[test]
fn info_describes_it_and_the_other_commands_say_what_it_is() {
    let folder = roads();
    let told = folder.out("info version-1.minplus");
    for line in ["vertices,7", "edges,11", "zones,1", "holds,hierarchy", "names,yes", "places,2"] {
        assert!(told.lines().any(|found| found == line), "{told}");
    }
    assert_eq!(
        folder.out("info version-1.minplus --vertices"),
        folder.out("info roads.csv --vertices")
    );
    folder.refuses("path version-1.minplus Mill Ford", "this is a compact image");
    folder.refuses("prepare roads.csv -o map.minplus --names", "--compact");

    folder.out("prepare roads.csv -o bare.minplus --compact --plain");
    assert!(folder.out("info bare.minplus").contains("holds,plain graph\nnames,no\nplaces,0\n"));
    folder.refuses("info bare.minplus --vertices", "has no names");
    let mut bytes = folder.read("bare.minplus");
    *bytes.last_mut().unwrap() ^= 1;
    folder.write("bare.minplus", bytes);
    folder.refuses("info bare.minplus", "bare.minplus: the image is damaged");
}

#[test]
fn a_graph_with_no_hierarchy_is_kept_plain() {
    const COUNT: u32 = 5_000;
    let mix = |at: u32| (at.wrapping_mul(0x9e37_79b9) ^ at >> 3).wrapping_mul(0x85eb_ca6b) >> 8;
    let edges = (0..6 * COUNT).map(|at| (1 + at / 6, 1 + mix(at) % COUNT, 1));
    let folder = Folder::new().with("random.gr", dimacs(COUNT, edges));
    let ran = folder.run("prepare random.gr -o map.minplus --compact");
    assert!(ran.err.contains("the image holds the plain graph"), "{}", ran.err);
    let size = Image::open(&folder.read("map.minplus")[..]).unwrap().graph_size();
    assert_eq!(size, Some((COUNT as usize, 6 * COUNT as usize)));
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn a_city_fits_its_budget_and_has_the_costs_of_a_search() {
    const EMBEDDED_BYTES: usize = 853_648;
    /// Of 4 KiB. The rest is for the stack.
    const MOST_SLOT_BYTES: usize = 2_136;
    let data = PathBuf::from(std::env::var_os("MINPLUS_DATA").expect("it is set"));
    let mut city = Network::open(data.join("dimacs/bremen_dist.gr.gz")).unwrap();
    let bytes = city.compact().to_bytes().unwrap();
    let image = Image::open(&bytes[..]).unwrap();
    let mut slots = vec![RouteSlot::<u32>::EMPTY; image.route_slots().unwrap()];
    assert!(bytes.len() <= EMBEDDED_BYTES * 3 / 2 && size_of_val(&*slots) <= MOST_SLOT_BYTES);

    let mut router = ImageRouter::new(image, &mut slots).unwrap();
    let edges = Vec::from_iter(city.edges().unwrap().by_position());
    for source in [0, 17_000, 40_000].map(VertexId) {
        let row = city.solve(|solver| solver.costs_from(source)).unwrap();
        for (target, cost) in (0..).map(VertexId).zip(row).step_by(97) {
            assert_eq!(router.solve(source, target).ok().map(u64::from), cost);
            let Some(cost) = cost else { continue };
            let hops = std::iter::from_fn(|| router.next_hop().unwrap());
            let end = hops.fold((source, 0), |(here, so_far), hop| {
                let edge = edges[hop.edge.index()];
                assert_eq!((edge.tail, edge.head), (here, hop.vertex));
                (edge.head, so_far + edge.weight.unwrap())
            });
            assert_eq!(end, (target, cost));
        }
    }
}

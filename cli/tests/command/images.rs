//! `prepare`, images in place of files, closed edges, and the paths of many pairs.

use serde_json::{Value, json};

use crate::support::{BACKENDS, Folder, dimacs, repository};

/// A grid of streets that are full of ties and zeros, some of them one-way and some closed.
fn streets() -> Folder {
    let mut file = String::from("name,from,to,weight,km,slope,directed\n");
    for (at, step) in (0..36).flat_map(|at| [(at, 1), (at, 6)]) {
        let (to, mix) = (at + step, (at * 7 + step) % 11);
        if to < 36 && (step == 6 || to % 6 > 0) {
            let weight = ["0", "0", "0.5", "0.5", "0.5", "1", "1", "1", "1.5", "2", "inf"][mix];
            let (km, directed) = (["1", "0.25", "inf", "1"][at % 4], u8::from(mix % 4 == 0));
            file += &format!("Lane {at},=v{at},=v{to},{weight},{km},-{at},{directed}\n");
        }
    }
    let pairs = (0..36 * 36).step_by(5).map(|at| format!("=v{},=v{}\n", at / 36, at % 36));
    Folder::new().with("g.csv", file).with("pairs", String::from_iter(pairs))
}

#[test]
fn an_image_gives_the_bytes_that_its_file_gives() {
    let folder = streets();
    folder.out("prepare g.csv -o g.minplus");
    folder.out("costs g.csv --all -o costs.csv");
    let same = |command: &str, rest: &str| {
        let [ours, theirs] =
            ["minplus", "csv"].map(|it| folder.out(&format!("{command} g.{it} {rest}")));
        assert!(ours == theirs, "{command} {rest}");
    };
    for flags in [
        "",
        "--reverse --zones =v7,=v20",
        "--undirected --decimals 0",
        "--weight-column km --close 3,9",
        "--unweighted",
    ] {
        same("costs", &format!("--all {flags}"));
        same("path", &format!("--pairs pairs --verify {flags}"));
        same("info", flags);
        same("embed", &format!("--names {flags}"));
    }
    same("verify", "costs.csv");
    same("path", "=v0 =v35 --backend core");
    // A store knows its graph by a digest.
    folder.out("costs g.csv --all -o c.zarr");
    assert!(folder.run("costs g.minplus --all -o c.zarr").err.contains("already has 36 of its 36"));
}

#[test]
fn an_image_keeps_the_flags_that_it_was_prepared_with() {
    let folder = streets();
    let flags = "--reverse --zones =v7,=v20 --weight-column km --close 1";
    folder.out(&format!("prepare g.csv -o g.minplus {flags} --threads 1"));
    let expected = folder.out(&format!("path g.csv --pairs pairs {flags}"));
    assert!(folder.out("path g.minplus --pairs pairs") == expected);
    folder.out(&format!("prepare g.csv -o again.minplus {flags} --threads 3"));
    folder.out("prepare g.minplus -o copy.minplus");
    assert!(
        ["again.minplus", "copy.minplus"]
            .iter()
            .all(|it| folder.read(it) == folder.read("g.minplus"))
    );
    let told = folder.run("info g.minplus").err;
    assert!(told.contains("a hierarchy, no coordinates and the other column \"weight\""), "{told}");
}

#[test]
fn an_image_may_be_gzipped_and_piped() {
    let folder = Folder::of_examples();
    folder.out("prepare town.csv -o town.minplus.gz");
    let expected = folder.out("costs town.csv --all");
    assert_eq!(folder.out("costs town.minplus.gz --all"), expected);
    let piped = folder.shell("minplus prepare - -o - < town.csv | minplus costs - --all");
    assert_eq!(piped.success(), expected);
    let mut town = minplus::Network::open(folder.path("town.csv")).unwrap();
    town.save(folder.path("saved.minplus.gz")).unwrap();
    assert!(folder.read("saved.minplus.gz") == folder.read("town.minplus.gz"));
}

#[test]
fn new_weights_on_an_image_say_what_they_undo() {
    let file = ",u,v,time,back,km\n0,a,b,1,1,5\n1,b,c,2,3,6\n2,c,d,4,inf,7\n3,a,d,9,9,8\n";
    let folder = Folder::new().with("g.csv", file);
    folder.out(
        "prepare g.csv -o g.minplus --weight-column time --reverse-weight-column back --close 4",
    );
    for flag in ["--weight-column km", "--unweighted"] {
        let told = folder.run(&format!("info g.minplus {flag}")).err;
        assert!(told.contains("edge 2 and 1 other had a weight for each way"), "{told}");
        assert!(told.contains("edge 4 will be open with the new weights"), "{told}");
    }
    assert_eq!(
        folder.run("info g.minplus --weight-column time").err,
        "note: this is an image with a hierarchy, no coordinates and the other columns \
         1 (unnamed), \"km\"\n"
    );
}

#[test]
fn what_an_image_cannot_do_is_refused() {
    let folder = streets();
    folder.out("prepare g.csv -o g.minplus");
    let image = folder.read("g.minplus");
    folder.write("short", &image[..image.len() - 1]);
    folder.write("damaged", [&image[..image.len() - 1], &[0xff]].concat());
    for (line, words) in [
        ("info short", "short: the image ends too soon"),
        ("info damaged", "damaged: the image is damaged: its section ordr has a wrong checksum"),
        (
            "info g.minplus --weight-column slope",
            "weight: \"weight\" (column 4), \"km\" (column 5)",
        ),
        ("info g.minplus --format csv", "--format does not apply"),
        ("costs g.csv --pairs g.minplus", "this file is an image"),
        ("path g.minplus =v0 =v1 -o a.geojson", "give --coordinates"),
        ("prepare g.csv -o g.npy", "name the file .minplus"),
        ("prepare g.minplus -o g.minplus", "is an input"),
        ("prepare g.csv", "--output"),
        ("costs g.csv --all -o g.minplus", "only minplus prepare writes an image"),
        ("path g.csv =v0 =v1 -o a.MINPLUS.gz", "only minplus prepare writes an image"),
        ("generate paper --vertices 2 --degree 1 -o g.minplus", "only minplus prepare"),
    ] {
        folder.refuses(line, words);
    }
}

#[test]
fn a_graph_with_no_hierarchy_is_prepared_with_a_notice() {
    let folder = Folder::new();
    folder.out("generate paper --vertices 6000 --degree 6 -o g");
    let ran = folder.run("prepare g -o g.minplus --timings");
    assert!(ran.err.contains("search from both ends") && ran.err.contains("prepare_s"), "{ran:?}");
    assert_eq!(folder.out("path g.minplus 1 77 --verify"), folder.out("path g 1 77"));
}

/// The sample has every section of the format.
#[test]
fn an_image_of_version_1_opens_whole() {
    let folder = Folder::new();
    folder.copy_in(&repository().join("cli/tests/command/image"), "");
    let flags = "--reverse-weight-column back --weight-column minutes --zones Depot";
    for question in ["costs GRAPH --all", "path GRAPH --pairs roads.csv", "info GRAPH"] {
        let [ours, theirs] = ["version-1.minplus", &format!("roads.csv {flags}")]
            .map(|graph| folder.out(&question.replace("GRAPH", graph)));
        assert_eq!(ours, theirs);
    }
    assert_eq!(folder.column("path version-1.minplus Mill Zürich --weight-column km", 2), "0 0.75");
    folder.out("path version-1.minplus Mill Quay -o route.geojson");
    assert!(folder.text("route.geojson").contains("[[8.5,47.25],[8.75,47]]"));
    let told = folder.run("info version-1.minplus").err;
    assert!(told.contains("with a hierarchy, coordinates and the other column"), "{told}");
}

#[test]
fn no_path_takes_a_closed_edge_and_the_others_keep_their_positions() {
    let folder =
        Folder::of_edges("a>b 1, b>c 1, a>b 2, a>c 9").with("works", "edge,why\n3,flood\n");
    for backend in BACKENDS {
        let edges = |flags| folder.column(&format!("path g.csv --backend {backend} {flags}"), 1);
        assert_eq!(edges("a c --close 1"), " 3 2");
        assert_eq!(edges("a c --close 1 --close-file works"), " 4");
        assert_eq!(edges("c a --close 2 --undirected"), " 4");
        let line = format!("costs g.csv --from a --close 1,3 --close 4 --backend {backend}");
        assert_eq!(folder.column(&line, 2), "0 inf inf");
    }
    assert!(folder.out("info g.csv --close 2,2").contains("closed_edges,1\n"));
    let detour = folder.shell("minplus path g.csv a c | minplus path g.csv a c --close-file -");
    assert_eq!(detour.success(), "vertex,edge,cost\na,,0\nc,4,9\n");
    folder.write("indexed", ",edge\n1,3\n");
    assert!(folder.out("info g.csv --close-file indexed").contains("closed_edges,1\n"));
    folder.write("unnamed", "link\n3\n");
    folder.refuses("info g.csv --close-file unnamed", "name the column of positions \"edge\"");
    folder
        .refuses("info g.csv --close 5", "--close: there is no edge \"5\": the graph has 4 edges");
    folder.refuses("info g.csv --close a", "\"a\" is not the position of an edge");
    folder.refuses("path g.csv a c --close-file works -o works", "is an input");
}

#[test]
fn pairs_get_the_rows_of_path() {
    let folder =
        Folder::of_examples().with("pairs", "from,to\nMill,Mill\nQuay,Lighthouse\nDepot,Market\n");
    assert_eq!(
        folder.out("path town.csv --pairs pairs"),
        "source,target,vertex,edge,cost\nMill,Mill,Mill,,0\nQuay,Lighthouse,,,inf\n\
         Depot,Market,Depot,,0\nDepot,Market,Mill,3,2.5\nDepot,Market,Market,5,3.7\n"
    );
    folder.write("none", "from,to\n");
    assert_eq!(folder.out("path town.csv --pairs none"), "source,target,vertex,edge,cost\n");
    folder.refuses("path town.csv Depot --pairs pairs", "cannot be used with");
    folder.refuses("path town.csv Depot", "<TO>");

    folder.out("prepare town.csv -o town.minplus --coordinates town-places.csv");
    folder.out("path town.minplus --pairs pairs -o routes.geojson");
    let features = |text: &str| serde_json::from_str::<Value>(text).unwrap()["features"].take();
    let from_file =
        |rest| folder.out(&format!("path town.csv --coordinates town-places.csv {rest}"));
    let routes = features(&folder.text("routes.geojson"));
    assert_eq!(routes[2], features(&from_file("Depot Market"))[0]);
    assert_eq!(
        (&routes[1]["geometry"], &routes[1]["properties"]["cost"]),
        (&json!(null), &json!(null))
    );
    assert_eq!(routes[0]["geometry"]["type"], "Point");
    assert_eq!(features(&from_file("--pairs none")), json!([]));
}

#[test]
fn a_pair_whose_cost_passes_64_bits_is_an_error() {
    let graph = dimacs(3, [(1, 2, u64::MAX - 2), (2, 3, 1)].into_iter());
    let folder = Folder::new().with("g", graph).with("pairs", "1,2\n1,3\n");
    folder.refuses("path g --pairs pairs", "from \"1\" to \"3\" does not fit in 64 bits");
}

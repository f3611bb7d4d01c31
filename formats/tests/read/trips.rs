//! Trip tables, and the columns and zones that are asked of a graph.

use minplus_core::EdgeId;
use minplus_formats::{EdgeList, Ids, Input, ReadOptions, TripTable, read_trips};

use crate::support::{Random, assert_refused, gzip, read, try_read, with};

/// Ids that count up, ids with gaps, and ids of text. All have 1, 2 and 3.
fn kinds_of_ids() -> [Ids; 3] {
    [Ids::range(1, 3), read("1 2\n3 9\n").into_ids(), read("x,3,1\n2,1,1\n").into_ids()]
}

fn trips(file: impl AsRef<[u8]>, ids: &Ids, options: &ReadOptions) -> Result<TripTable, String> {
    read_trips(Input::new(file.as_ref(), "trips"), ids, options).map_err(|it| it.to_string())
}

/// The trips as `a>b 4`, separated by bars.
fn spell(table: &TripTable, ids: &Ids) -> String {
    let spelled = table.pairs().iter().zip(table.amounts()).map(|(&(source, target), &amount)| {
        format!("{}>{} {}", ids.name(source), ids.name(target), table.scale().format(amount))
    });
    Vec::from_iter(spelled).join("|")
}

#[test]
fn every_layout_gives_the_same_trips() {
    let files = [
        "origin,destination,trips\n1,2,0.5\n1,3,0\n3,1,20\n",
        "orig_taz,dest_taz,total\n1,2,.5\n3,1,2e1\n",
        "otaz,dtaz,start,end,trips\n1,2,2,3,.5\n3,1,1,2,20\n",
        "o_zone_id,d_zone_id,volume\n1,2,0.5\n3,1,20\n",
        "demand,mode,to,from\n0.5,car,2,1\n20,bus,1,3\n",
        ",source,target,AM Trips\n0,1,2,0.5\n1,3,1,20\n",
        "from,to,flow\n1,2,0.5\nfrom,to,flow\n# later\n\n3,1,20\n",
        "Von;Nach;Fahrten\r\n1;2;0,5\r\n3;1;20\r\n",
        "1,2,0.5\n3,1,20",
        "1  2 0.5\n3\t1 20\n",
        ",1,2,3\n1,0,0.5,0\n2,0,0,0\n3,20,0,0\n",
        "origin,1,2\n1,,0.5\n3,20,-\n",
        "0,1,2,3\n1,0,0.5,0\n3,20,0,0\n",
        "Trips, 2020\n\nO\\D;2;1\n1;0,5;\n3;;20\n",
        "1 2 3\n1 0 0.5 0\n2 0 0 0\n3 20 0 0\n",
        "| | 1 | 2 |\n|---|---|---|\n| 1 | 0 | 0.5 |\n| 3 | 20 | 0 |\n",
        "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 20.5\n<END OF METADATA>\n\n~ note\n\
         Origin \t1\n  1 :  0.0;  2 : 0.5; \nOrigin 2\n\nOrigin 3\n1:20.0",
        "Origin 1\n2 : 0.5;\nORIGIN 3 1 : 20;\n",
    ];
    for (ids, file) in kinds_of_ids().iter().flat_map(|ids| files.map(|file| (ids, file))) {
        for bytes in [file.into(), gzip(file.as_bytes())] {
            let found = trips(bytes, ids, &ReadOptions::default()).map(|it| spell(&it, ids));
            assert_eq!(found.as_deref(), Ok("1>2 0.5|3>1 20"), "{file:?}");
        }
    }
}

#[test]
fn a_guess_is_announced() {
    let ids = Ids::range(0, 4);
    for (file, expected, words) in [
        ("from,to\n1,2\n1,2\n", "1>2 1|1>2 1", "each row counts as 1"),
        ("trip_id,from,to,mode\n7,1,2,car\n", "1>2 1", "each row counts as 1"),
        ("home,work,trips\n1,2,3\n", "1>2 3", "going from \"home\" (column 1) to \"work\""),
        ("from,to,cars\n1,2,3\n", "1>2 3", "amounts are read from \"cars\""),
        ("from,to,total_time,total\n1,2,9,3\n", "1>2 3", "another, such as \"total_time\""),
        (",0,1,2\n0,0,0,3\n", "0>2 3", "read as a matrix"),
        (
            "<TOTAL OD FLOW> 9\nOrigin 1\n2 : 3;\n",
            "1>2 3",
            "add up to 3, but <TOTAL OD FLOW> says 9",
        ),
        ("1,2,1000000\n2,1,1e-30\n", "1>2 1000000", "amounts are rounded to 13 decimals"),
    ] {
        let table = trips(file, &ids, &ReadOptions::default()).unwrap();
        assert_eq!(spell(&table, &ids), expected);
        let is_told = table.notices().iter().any(|it| it.to_string().contains(words));
        assert!(is_told, "{file:?} gave {:?}", table.notices());
    }
    let chosen = with(|it| it.weight_column = Some("pm".into()));
    let table = trips("from,to,am,pm\n1,2,3,4\n", &ids, &chosen).unwrap();
    assert_eq!((spell(&table, &ids).as_str(), table.notices()), ("1>2 4", &[][..]));
}

#[test]
fn a_fault_is_an_error_that_names_its_place() {
    let files = [
        (
            "o,d,trips\n1,2,3\n2,1,-4\n",
            "line 3, column 3 (\"trips\"): the amount \"-4\" is negative",
        ),
        ("o,d,trips\n1,2,3\n2,1,\n", "line 3, column 3 (\"trips\"): the amount is empty"),
        ("1,2,3\n2,1\n", "line 2, column 3: the amount is empty"),
        ("1,2\n2,1,3\n1,3,3\n", "line 1"),
        ("1,2,\n2,1,\n", "line 1, column 3: the amount is empty"),
        ("1,2,NaN\n", "\"NaN\" is not a number"),
        ("1,2,inf\n", "line 1, column 3: the amount \"inf\" is not finite"),
        ("1,2,1e30\n", "line 1, column 3: the amount \"1e30\" does not fit"),
        ("1,2,1e19\n2,1,1e19\n", "the total of the amounts does not fit"),
        ("7,1,2\n1,2,3\n", "line 1, column 1: the graph has no vertex \"7\""),
        ("1,,3\n", "line 1, column 2: the id is empty"),
        ("from,to,trips\n1,2,3\nTotal,,3\n", "line 3, column 1 (\"from\"): \"Total\" is no vertex"),
        ("from,to,am,pm\n1,2,3,4\n", "choose with --amount-column"),
        ("from,to,minutes\n1,2,3\n", "seems to hold costs"),
        ("1,2,3,1\n2,1,4,1\n", "name them \"origin\" and \"destination\""),
        (",1,2\n1,0,-1\n3,1,1\n", "line 2, column 3 (\"2\"): the amount \"-1\" is negative"),
        (",1,2\n1,0,NA\n3,1,1\n", "line 2, column 3 (\"2\"): the amount \"NA\" is not a number"),
        (",1,2,3\n1,0,1,1\n3,1,1\n", "line 3: this row has 3 fields"),
        (",1,2,7\n1,0,1,1\n", "line 1, column 4: the graph has no vertex \"7\""),
        (",1,2,All\n1,0,1,1\n", "seems to mark totals"),
        (",1,2\n1,0,1\n1,0,1\n", "line 3: two rows of the matrix have the label \"1\""),
        (
            "Origin 1\n2 : 1; 3 : -1;\n",
            "line 2: the amount \"-1\" is negative; see destination \"3\"",
        ),
        ("Origin 1\n2 : 1; 3 :", "line 2: the amount is empty"),
        ("Origin 1\n2 : 1; 3", "line 2: expected \"destination : amount;\""),
        ("<NUMBER OF ZONES> 3\n2 : 1;\n", "line 2: expected \"Origin 1\""),
        ("<NUMBER OF ZONES> 3\n<NUMBER OF LINKS> 1\n", "this is a TNTP network"),
        ("", "is empty"),
    ];
    for (ids, (file, words)) in kinds_of_ids().iter().flat_map(|ids| files.map(|it| (ids, it))) {
        let found = trips(file, ids, &ReadOptions::default()).map(|it| spell(&it, ids));
        assert!(found.as_ref().is_err_and(|it| it.contains(words)), "{file:?} gave {found:?}");
    }
}

#[test]
fn a_long_table_is_the_same_on_any_number_of_threads() {
    let mut random = Random(17);
    let rows = (0..60_000).map(|_| (1 + random.below(3), 1 + random.below(3), 1 + random.below(9)));
    let rows = Vec::from_iter(rows);
    let file = String::from_iter(rows.iter().map(|(o, d, n)| format!("{o},{d},{n}.25\n")));
    let expected = Vec::from_iter(rows.iter().map(|(o, d, n)| format!("{o}>{d} {n}.25"))).join("|");
    for (ids, threads) in kinds_of_ids().iter().zip([3, 1, 3]) {
        let options = with(|it| it.threads = threads);
        assert!(spell(&trips(&file, ids, &options).unwrap(), ids) == expected);
        let error = trips(format!("{file}1,4,1\n{file}"), ids, &options).unwrap_err();
        assert!(error.contains("line 60001, column 2"), "{error}");
    }
}

fn needing(names: &[&str]) -> ReadOptions {
    with(|it| it.needed_columns = Vec::from_iter(names.iter().map(|&name| name.to_owned())))
}

#[test]
fn a_needed_column_is_kept_or_its_fault_is_named() {
    let file = "u,v,weight,Toll (EUR),lanes\n1,2,3,0.5,2\n2,3,inf,inf,x\n";
    let edges = try_read(file, &needing(&["toll", "3", "4"])).unwrap();
    let toll = edges.column("TOLL").unwrap().unwrap();
    assert_eq!(
        (toll.get(EdgeId(0)), toll.get(EdgeId(1)), toll.position()),
        (Some(5), None, Some(4))
    );
    assert!(edges.columns().len() == 1 && edges.column("weight").unwrap().is_none());
    assert!(try_read("u,v,weight,toll\n", &needing(&["toll"])).is_ok());
    let tntp = "<NUMBER OF NODES> 2\n~\tu\tv\tcap\tmiles\tmin\t;\n\t1\t2\t900\t4\t5\t;\n";
    let edges = try_read(tntp, &needing(&["length"])).unwrap();
    assert_eq!(edges.column("length").unwrap().unwrap().name(), Some("miles"));

    assert_refused(
        &needing(&["lanes"]),
        &[
            (file, "line 3, column 5 (\"lanes\"): the value \"x\" is not a number"),
            (
                "u,v,weight,lanes\na,b,1,1\n#c,b,1,-1\n",
                "line 3, column 4 (\"lanes\"): the value \"-1\"",
            ),
            (
                "u;v;weight;lanes\n1;2;1;1,5\n2;1;1;1.5\n",
                "line 2, column 4 (\"lanes\"): \"1,5\" has",
            ),
            ("u,v,weight\n1,2,3\n", "there is no column \"lanes\"; the columns are"),
            ("p sp 2 1\na 1 2 3\n", "only a table of edges or a TNTP file has columns"),
        ],
    );
}

#[test]
fn centroids_are_the_zones_that_a_file_counts() {
    let centroids = |edges: &EdgeList| Vec::from_iter(edges.centroids().map(|vertex| vertex.0));
    let file = |tags: &str| format!("<NUMBER OF NODES> 4\n{tags}\n1 4 9 1 1 ;\n");
    let zones =
        |ids: &[&str]| with(|it| it.zones = Some(ids.iter().map(|&id| id.into()).collect()));
    for (tags, options, expected) in [
        ("<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 1", ReadOptions::default(), &[0, 1][..]),
        ("<NUMBER OF ZONES> 2\n<FIRST THRU NODE> 4", zones(&[]), &[0, 1]),
        ("<NUMBER OF ZONES> 2", zones(&["3"]), &[2]),
        ("<NUMBER OF ZONES> 9", ReadOptions::default(), &[0, 1, 2, 3]),
        ("<NUMBER OF ZONES> some\n<FIRST THRU NODE> 2", ReadOptions::default(), &[0]),
        ("", ReadOptions::default(), &[]),
    ] {
        let (edges, mut image) = (try_read(file(tags), &options).unwrap(), Vec::new());
        edges.write_image(&mut image).unwrap();
        assert_eq!([centroids(&edges), centroids(&read(image))], [expected; 2], "{tags}");
    }
}

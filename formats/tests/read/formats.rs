//! DIMACS, Matrix Market, TNTP and Harish's format, as they are found.

use minplus_formats::{Format, NoticeKind, ReadErrorKind, ReadOptions};

use crate::support::{assert_read, assert_refused, notice_kinds, read, row, spell, try_read, with};

#[test]
fn dimacs_in_the_wild() {
    assert_read(
        &ReadOptions::default(),
        &[
            ("a 0 5 2\na 5 9 3\n", "0>5 2|5>9 3"),
            ("p sp 3 1\nn 1\na\t1\t3\t2.5\n", "1>3 2.5"),
            ("p edge 3 4\ne 1 2\ne 2 3\n", "1-2 1|2-3 1"),
            ("p edge 2 1\ne 1 2 7\n", "1-2 7"),
            ("p sp 3 2\na 01 2 4\ne 2 3 5\n", "1>2 4|2-3 5"),
            // Edge lists whose vertices are named like the kinds of line.
            ("a 1 2\nc 1 3\n", "a>1 2|c>1 3"),
            ("c d 1\np q 2\n", "c>d 1|p>q 2"),
            ("p sp 1\nsp q 2\n", "p>sp 1|sp>q 2"),
        ],
    );
    assert!(read("p sp 3 1\na 0 1 5\n").ids().iter().eq(["0", "1", "2"]));
    assert!(read("a 0 5 2\na 5 9 3\n").ids().iter().eq(["0", "5", "9"]));
    let licensed = format!("{}p sp 2 1\na 1 2 3\n", "c All rights are reserved.\n".repeat(20_000));
    assert_eq!(spell(&read(licensed)), "1>2 3");
    assert_read(
        &with(|options| options.unweighted = true),
        &[("p sp 2 1\na 1 2\n", "1>2 1"), ("p sp 2 1\na 1 2 -3\n", "1>2 1")],
    );
}

#[test]
fn broken_dimacs() {
    assert_refused(
        &ReadOptions::default(),
        &[
            (
                "p sp 3 2\na 1 2 5\n",
                "line 1: this declares 2 edges, but the file has 1; it may be truncated",
            ),
            ("p sp 3 1\na 1 2 5\na 1 2 5\n", "correct the count"),
            ("p sp 3 1\na 1 4 5\n", "line 2, column 3: the vertex 4 is past the last, which is 3"),
            ("p sp 3 1\na 0 3 5\n", "both vertex 0 and vertex 3"),
            ("p sp 3 1\na 1 2\n", "line 2, column 4: the weight is empty"),
            ("p sp 3 1\na 1 2 3 4\n", "has 5 fields"),
            ("p sp 3 1\na 1 -2 3\n", "\"-2\" is not a whole number"),
            ("p sp 3 1\nx 1 2 3\n", "not \"x\""),
            ("p sp 3 1\na 1 2 3\np sp 3 1\n", "line 3: a \"p\" line may come only once"),
            ("p sp 3\na 1 2 3\n", "p sp VERTICES EDGES"),
            ("p max 3 1\na 1 2 3\n", "a flow problem"),
            ("p aux sp co 1\nv 1 2 3\n", "coordinates"),
        ],
    );
}

#[test]
fn matrix_market_in_each_form() {
    let matrix = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    assert_read(
        &ReadOptions::default(),
        &[
            (&matrix("array integer general\n2 2\n1\n2\n3\n4\n"), "1>1 1|2>1 2|1>2 3|2>2 4"),
            (
                &matrix("array real symmetric\n3 3\n1 2 3\n4 5\n6\n"),
                "1-1 1|2-1 2|3-1 3|2-2 4|3-2 5|3-3 6",
            ),
            (
                &matrix("coordinate real general\n2 2 3\n1 2 0\n1 2 1.5D+01\n2 1 -0.0\n"),
                "1>2 0|1>2 15|2>1 0",
            ),
            ("%matrixmarket MATRIX Coordinate Pattern Symmetric\n2 2 1\n2 1\n", "2-1 1"),
        ],
    );
    assert_eq!(
        notice_kinds(&read(matrix("array real general\n2 2\n0\n0\n3\n0\n"))),
        [NoticeKind::Zeros]
    );
    assert_refused(
        &ReadOptions::default(),
        &[
            (matrix("coordinate real general\n2 3 0\n"), "2 x 3, not square"),
            (matrix("coordinate complex general\n2 2 0\n"), "complex"),
            (matrix("coordinate real skew-symmetric\n2 2 0\n"), "negative"),
            (matrix("coordinate real general\n2 2 1\n0 1 5\n"), "counts from 1"),
            (matrix("coordinate real general\n2 2 2\n1 1 5\n"), "truncated"),
            (matrix("coordinate pattern general\n2 2 1\n1 1 5\n"), "has 3 fields"),
            (matrix("coordinate real general\n"), "ends before the size"),
            (matrix("coordinate\n2 2 0\n"), "expected a banner"),
            (matrix("array real general\n2 2\n1\n2\n3\n"), "truncated"),
            (
                matrix("array real general\n1 1\n1\n2\n"),
                "line 4, column 1: this value is past the end",
            ),
        ],
    );
}

const NETWORK: &str = "<NUMBER OF ZONES> 2\t\t\n<NUMBER OF NODES>\t\t5\n<FIRST THRU NODE>  3\n<NUMBER OF LINKS> 4\n\
    <ORIGINAL HEADER>~\tA\tB\t;\n<END OF METADATA> more\n\t\t\n\
    ~\tInit node \tTerm node \tCapacity\tLength\tFree Flow Time\tB\t;\n\
    \t1\t2\t900\t7\t1\t0.15\t;\n\
    \t2\t4\t900\t7\t1.00000000000000000000E+00\t0.15;\n\
    1\t3\t900\t7\t2.5\t0.15\n\
    \t 3 \t 4 \t 900 \t 8 \t 1e+001 \t 0.15 \t; \n\n";

#[test]
fn a_short_tntp_file_cannot_claim_memory_for_zones() {
    let with_first_through = |node: u32| {
        NETWORK.replace("\t\t5\n", " 40000000\n").replace("NODE>  3", &format!("NODE> {node}"))
    };
    let options = with(|_| {});
    assert_eq!(try_read(with_first_through(100_009), &options).unwrap().zones().len(), 100_008);
    assert_refused(
        &options,
        &[(with_first_through(100_010), "line 3: 100009 zones pass the limit")],
    );
}

#[test]
fn tntp_zones_are_not_passed_through() {
    let edges = read(NETWORK);
    assert_eq!((edges.zones(), row(&edges, "1").as_str()), (&[0, 1][..], "0 1 2.5 12.5 inf"));
    let zones = |ids: &[&str]| {
        with(|options| options.zones = Some(ids.iter().map(|&id| id.into()).collect()))
    };
    assert_eq!(row(&try_read(NETWORK, &zones(&[])).unwrap(), "1"), "0 1 2.5 2 inf");
    assert_eq!(try_read(NETWORK, &zones(&["4", "3", "4"])).unwrap().zones(), [2, 3]);
    assert_refused(&zones(&["6"]), &[(NETWORK, "no vertex \"6\"")]);
}

#[test]
fn tntp_as_it_varies() {
    for column in ["length", "4"] {
        let options = with(|options| options.weight_column = Some(column.into()));
        assert_read(&options, &[(NETWORK, "1>2 7|2>4 7|1>3 7|3>4 8")]);
    }
    assert_eq!(spell(&read(NETWORK.replace('\t', " "))), "1>2 1|2>4 1|1>3 2.5|3>4 10");
    assert_eq!(read(NETWORK.replace("\t2.5\t", "\tinf\t")).closed_count(), 1);
    let sparse = read(
        NETWORK.replace("<FIRST THRU NODE>  3\n", "").replace("\t2\t4\t", "\t2\t2146237932\t"),
    );
    assert!(
        sparse.ids().iter().eq(["1", "2", "3", "4", "2146237932"]) && sparse.zones().is_empty()
    );
    assert_refused(
        &ReadOptions::default(),
        &[
            (
                NETWORK.replace("\t2.5\t", "\t\t"),
                "line 11, column 5 (\"Free Flow Time\"): the weight is empty",
            ),
            (
                NETWORK.replace("\t2.5\t", "\t\t").replace('\t', " "),
                "this link has 5 values, but the others have 6",
            ),
            (NETWORK.replace("LINKS> 4", "LINKS> 5"), "truncated"),
            (
                "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 1\n<END OF METADATA>\nOrigin 1\n".into(),
                "trips",
            ),
        ],
    );
}

#[test]
fn harish_arrays_are_checked() {
    let edges = read("4\n1 2\n0 0\n0 1\n3 0\n0\n3\n0 7\n1 8\n2 9\n");
    assert_eq!((spell(&edges).as_str(), edges.ids().len()), ("2>0 7|0>1 8|0>2 9", 4));
    assert_read(
        &with(|options| options.format = Some(Format::Harish)),
        &[("2 0 1 1 0 0 1 1 5", "0>1 5")],
    );
    assert_refused(
        &ReadOptions::default(),
        &[
            ("2\n0 1\n1 0\n0\n1\n2 5\n", "line 6: the vertex 2 is past the last"),
            ("2\n0 1\n1 0\n0\n1\n1 -5\n", "line 6, column 2: the weight \"-5\" is negative"),
            ("2\n0 1\n1 0\n0\n1\n1\n", "truncated"),
            ("2\n0 1\n0 1\n0\n2\n1 5\n0 5\n", "should start at 1, not 0"),
            ("2\n0 1\n1 0\n0\n2\n1 5\n0 5\n", "the degrees add up to 1"),
            ("2\n0 1\n1 0\n0\n1\n1 5\n7\n", "\"7\" follows the last"),
        ],
    );
}

#[test]
fn a_header_past_the_limits_is_refused() {
    for file in [
        "p sp 4000000000 1\na 1 2 3\n",
        "p sp 900000000 1\na 1 2 3\n",
        "p sp 5 9000000000\n",
        "p sp 5 99999999999999999999999\n",
        "%%MatrixMarket matrix coordinate real general\n4000000000 4000000000 1\n1 2 3\n",
        "%%MatrixMarket matrix array real general\n100000 100000\n",
        "<NUMBER OF NODES> 4000000000\n<END OF METADATA>\n1 2 3 4 5\n",
        "4000000000\n0 1\n",
    ] {
        assert_eq!(
            try_read(file, &ReadOptions::default()).unwrap_err().kind(),
            ReadErrorKind::Limit,
            "{file}"
        );
    }
    // Within the limits, a claim costs nothing until the file bears it out.
    assert_refused(
        &ReadOptions::default(),
        &[("p sp 900000000 1900000000\na 1 2 3\n", "truncated"), ("900000000\n0 1\n", "truncated")],
    );
}

#[test]
fn formats_have_names() {
    assert!(Format::ALL.iter().all(|format| format.name().parse::<Format>().unwrap() == *format));
    assert!("xlsx".parse::<Format>().unwrap_err().to_string().contains("csv, tsv"));
}

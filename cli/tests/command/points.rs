//! Sources and targets that are longitudes and latitudes.

use crate::support::{Folder, floats, npy_data};

const TOWN: &str = "town.csv --coordinates town-places.csv";

/// Two homes by the Depot, one by the Quay, and one by the Lighthouse, which no road reaches.
fn town() -> Folder {
    let homes =
        "id,lon,lat\nb,-30.0201,45\na,-30.02,45.0002\n=1,-29.972,45.002\nMill,-29.9401,44.985\n";
    Folder::of_examples().with("homes", homes).with("shops", "lat;lon\n45,017;-30,003\n45;-29,99\n")
}

#[test]
fn every_layout_keeps_the_points_own_ids() {
    let folder = town();
    let costs = |flags| folder.out(&format!("costs {TOWN} --from-file homes {flags}"));
    let matrix = "source,1,2\nb,8.2,5.8\na,8.2,5.8\n'=1,10.6,4\nMill,10.6,4\n";
    assert_eq!(costs("--to-file shops --matrix"), matrix);
    assert_eq!(
        costs("--to Bridge --cutoff 5"),
        "source,target,cost\n'=1,Bridge,4\nMill,Bridge,4\n"
    );
    assert!(costs("--to-file shops --along minutes").ends_with("\nMill,1,10.6,10.6\nMill,2,4,4\n"));
    assert!(costs("--summary").contains("\nb,8,44.5,9.1\na,8,44.5,9.1\n"));
    assert_eq!(costs("--cutoff 0").lines().last(), Some("Mill,Quay,0"));
    costs("--to-file shops -o costs.npy");
    assert_eq!(floats(npy_data(&folder.read("costs.npy")))[3..6], [5.8, 10.6, 4.0]);
    let counts = |sources| folder.out(&format!("betweenness {TOWN} {sources}"));
    assert_eq!(counts("--from-file homes"), counts("--from Depot,Depot,Quay,Quay"));
}

#[test]
fn points_at_one_vertex_are_each_among_the_nearest() {
    let folder = town();
    let nearest = |flags| folder.out(&format!("costs {TOWN} --from-file homes --nearest {flags}"));
    assert_eq!(nearest("--to-file shops"), "source,target,cost\nb,1,8.2\n'=1,2,4\n");
    let three = "source,target,cost\nb,1,8.2\na,1,8.2\n'=1,1,10.6\n'=1,2,4\nMill,2,4\nb,2,5.8\n";
    assert_eq!(nearest("--to-file shops -k 3"), three);
    assert_eq!(nearest("--to Lighthouse -k 2"), "source,target,cost\n,Lighthouse,inf\n");
    assert!(nearest("--to-file shops --summary").contains("\nb,1,8.2,8.2\na,0,0,0\n"));
}

#[test]
fn places_and_ids_are_found_as_other_tools_write_them() {
    let folder = town();
    for (header, rows, ids, told) in [
        ("id,geometry", "1,POINT (-30.02 45)|2,SRID=4326;Point Z(-29.972 45.002 7)", "1 2", ""),
        (
            "STATEFP,GEOID,NAME,INTPTLAT,INTPTLON",
            "9,01,a,+45,-030.02|9,02,b,+45.002,-029.972",
            "01 02",
            "\"GEOID\"",
        ),
        (
            "stop_lat,zone_id,stop_lon,stop_id",
            "45,1,-30.02,s|45.002,1,-29.972,t",
            "s t",
            "\"stop_id\"",
        ),
        ("zip,lat_dd,long_dd,state_id", "601,45,-30.02,PR|602,45.002,-29.972,PR", "601 602", ""),
        ("clinic,zip_code,gps_lon,lat", "a,1,-30.02,45|b,2,-29.972,45.002", "a b", ""),
        (",home_id,x,y", "0,7,-30.02,45|1,8,-29.972,45.002", "7 8", "\"home_id\""),
        ("lon,lat,people", "-30.02,45,7|-29.972,45.002,8", "1 2", "called by their rows"),
    ] {
        folder.write("points", format!("{header}\n{}\n", rows.replace('|', "\n")));
        let line = format!("costs {TOWN} --from-file points --cutoff 0");
        assert_eq!([0, 1].map(|at| folder.column(&line, at)), [ids, "Depot Quay"], "{header}");
        let err = folder.run(&line).err;
        assert!(err.contains(told) && err.contains("are called") != told.is_empty(), "{err}");
    }
    folder.write("points", "id,Breite,Länge\nMill,45,-30.02\n");
    let ran = folder.run(&format!("costs {TOWN} --from-file points"));
    assert!(ran.err.contains("read as vertices, since points need the columns lon and lat"));
}

#[test]
fn a_store_knows_where_its_points_were() {
    let (folder, line) = (town(), format!("costs {TOWN} --from-file homes -o costs.zarr"));
    folder.out(&line);
    assert!(folder.run(&line).err.contains("already has 4 of its 4"));
    let homes = folder.text("homes");
    for changed in [homes.replace("-30.0201", "-30.009"), homes.replace("\nb,", "\nc,")] {
        folder.write("homes", changed);
        folder.refuses(&line, "holds the costs from other sources");
    }
}

#[test]
fn pairs_are_named_by_their_ends_or_their_row() {
    let folder = town();
    let (depot, quay) = ("-30.02,45", "-29.972,45.002");
    for (table, line) in [
        (format!("from_lon,from_lat,to_lon,to_lat\n{depot},{quay}"), "1,1,9.1"),
        (format!("trip_id,lon1,lat1,lon2,lat2\nt7,{depot},{quay}"), "t7,t7,9.1"),
        (format!("to,toLon,toLat,from,fromLon,fromLat\nsea,{quay},yard,{depot}"), "yard,sea,9.1"),
        (format!("home_id,work_id,home_x,home_y,work_x,work_y\nh,w,{depot},{quay}"), "h,w,9.1"),
        (format!("origin,destination,d_lng,d_lat,o_lng,o_lat\no,d,{quay},{depot}"), "o,d,9.1"),
        (
            format!("home_name,home_lon,home_lat,work_name,work_lon,work_lat\nh,{depot},w,{quay}"),
            "h,w,9.1",
        ),
        (format!("id_x,lon_x,lat_x,id_y,lon_y,lat_y\nh,{depot},w,{quay}"), "h,w,9.1"),
        (format!("id,source,olon,olat,dlon,dlat\nt,survey,{depot},{quay}"), "t,t,9.1"),
        // One place is too few for a pair.
        (format!("from,to,lon,lat\nDepot,Quay,{quay}"), "Depot,Quay,9.1"),
    ] {
        folder.write("pairs", &table);
        let out = folder.out(&format!("costs {TOWN} --pairs pairs"));
        assert_eq!(out, format!("source,target,cost\n{line}\n"), "{table}");
    }
    folder.write("pairs", format!("dropoff_lon,dropoff_lat,pickup_lon,pickup_lat\n{depot},{quay}"));
    let told = folder.run(&format!("costs {TOWN} --pairs pairs")).err;
    assert!(told.contains("go from \"dropoff_lon\" (column 1) to \"pickup_lon\""), "{told}");
    folder.write("pairs", format!("id,from_lon,from_lat,to_lon,to_lat\nt,{depot},-30.009,44.997"));
    folder.out(&format!("path {TOWN} --pairs pairs -o paths.csv"));
    assert!(folder.text("paths.csv").ends_with("cost\nt,t,Depot,,0\nt,t,Mill,3,2.5\n"));
    assert!(
        folder.out(&format!("costs {TOWN} --pairs pairs --along 3")).ends_with("\nt,t,2.5,2.5\n")
    );
}

#[test]
fn notices_name_the_longest_move_and_points_that_are_astray() {
    let folder =
        town().with("astray", "name,lon,lat\n#4,-30.02,45\nswap,45,-30.02\n# gone\nnull,0,0\n");
    let told = |file| folder.run(&format!("costs {TOWN} --from-file {file} --to Mill")).err;
    assert_eq!(
        told("homes"),
        "note: homes: 4 points moved to the nearest vertex; the farthest is \"Mill\" (line 5, 3.1 km)\n\
         note: homes: 1 point far from any junction of the connected roads: \"Mill\" (line 5, 3.1 km)\n"
    );
    let astray = told("astray");
    assert!(
        astray.contains("3 points moved") && astray.contains("roads: \"null\" (line 5, "),
        "{astray}"
    );
    assert!(
        astray
            .contains("1 point with longitude and latitude swapped, it seems: \"swap\" (line 3, ")
    );
}

#[test]
fn vertices_with_their_own_places_stay_where_they_are() {
    let folder = Folder::of_examples();
    let all = folder.out("costs town.csv --all");
    assert_eq!(folder.out(&format!("costs {TOWN} --from-file town-places.csv")), all);
    let ran = folder.run("costs town.csv --from-file town-places.csv");
    assert!(ran.out == all && ran.err.contains("its ids are read as vertices"), "{ran:?}");
}

#[test]
fn closed_edges_move_no_point_and_a_one_way_dead_end_gets_none() {
    let folder = Folder::of_edges("a>b 1, b>a 1, b>c 1, c>b 1, c>end 1")
        .with("places", "id,x,y\na,0,500\nb,1000,500\nc,2000,500\nend,3000,500\n")
        .with("points", "id,x,y\np,3003,504\n");
    let ran = |flags| {
        folder.run(&format!("costs g.csv --coordinates places --from-file points --to a {flags}"))
    };
    assert!(ran("").out.ends_with("\np,a,2\n") && ran("").err.contains("(line 2, 1003.01)"));
    assert!(ran("--close 3,4").out.ends_with("\np,a,inf\n"));
    assert!(ran("--zones a").out.ends_with("\np,a,2\n"));
    folder.write("points", "id,lon,lat,x,y\np,3,5,0,499\n");
    assert!(ran("").out.ends_with("\np,a,0\n") && !ran("").err.contains("far from"));
    folder.write("points", "id,x,y\np,-9000,0\n");
    assert!(ran("").err.contains("1 point far from"));
    folder.write("points", "id,lon,lat\np,3,5\n");
    ran("").fails(2, "the points are in degrees, and the graph's coordinates are not");
}

#[test]
fn the_nearest_vertex_may_lie_across_the_antimeridian_or_the_pole() {
    let folder = Folder::of_edges("east>west 1, west>north 1, north>south 1, south>east 1")
        .with("places", "id,lon,lat\neast,-179.9,0\nwest,179,0\nnorth,180,89.9\nsouth,0,89\n")
        .with("points", "id,lon,lat\np,179.9,0\nq,0,89.9\nr,180.2,0\n");
    let line = "costs g.csv --coordinates places --from-file points --cutoff 0";
    assert_eq!(folder.column(line, 1), "east north east");
}

#[test]
fn a_bad_table_of_points_is_refused_with_its_place() {
    let folder = town();
    for (table, words) in [
        ("id,lon,lat\na,-30,45\nb,,\n", "line 3, column 2 (\"lon\"): the coordinate is empty"),
        (
            "id,lon,lat\na,-30,north\n",
            "line 2, column 3 (\"lat\"): the coordinate \"north\" is not",
        ),
        ("id,lon,lat\n,-30,45\n", "line 2, column 1 (\"id\"): the id is empty"),
        ("id,lon,lat\na,45,-130\n", "line 2: longitude 45 and latitude -130 are not on Earth"),
        ("id,wkt\na,LINESTRING (1 2)\n", "column 2 (\"wkt\"): \"LINESTRING (1 2)\" is no POINT"),
        ("a,-30,45\n", "points need the columns lon and lat"),
        ("id,x,y\na,500000,4000000\n", "they may be swapped, or not in degrees"),
        ("from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n", "expected one lon and one lat"),
    ] {
        folder.write("bad", table);
        folder.refuses(&format!("costs {TOWN} --from-file bad"), words);
    }
    folder.refuses("costs town.csv --from-file homes", "--coordinates gives some");
    folder.refuses(&format!("costs {TOWN} --all -o town-places.csv"), "is an input");
}

fn snaps_in_firmware_as_on_a_host(network: &minplus::Network, points: &[[f64; 2]]) {
    let bytes = network.compact().places(true).plain(true).to_bytes().unwrap();
    let mut image = minplus::Image::open(&bytes[..]).unwrap();
    let scale = 10f64.powi(image.place_decimals());
    for (point, snap) in points.iter().zip(network.snap(points).unwrap()) {
        let place = point.map(|number| (number * scale).round() as i32);
        assert_eq!(image.snap(place), Ok(snap.vertex), "{point:?}");
    }
}

fn points_around([x, y]: [f64; 2], reach: f64) -> Vec<[f64; 2]> {
    let offset = |step: u32| reach * (f64::from(step % 1009) / 504.5 - 1.0);
    let round = |number: f64| (number * 1e7).round() / 1e7;
    (0..400).map(|at| [round(x + offset(at * 389)), round(y + offset(at * 617))]).collect()
}

#[test]
fn firmware_snaps_past_islands_across_the_antimeridian_and_in_other_units() {
    let ring = "u,v,cost\na,b,1\nb,c,1\nc,a,1\nd,a,1\n";
    for (places, middle, reach) in [
        ("lon,lat\na,179.99,70\nb,-179.98,70.004\nc,179.95,69.99\nd,180,70", [180.0, 70.0], 0.03),
        ("x,y\na,0,5000\nb,300,5100\nc,-170,4800\nd,10,4990", [0.0, 5000.0], 400.0),
    ] {
        let folder = Folder::new().with("ring", ring).with("places", format!("id,{places}"));
        folder.out("prepare ring --coordinates places -o ring.minplus");
        let network = minplus::Network::open(folder.path("ring.minplus")).unwrap();
        snaps_in_firmware_as_on_a_host(&network, &points_around(middle, reach));

        let bare = network.compact().to_bytes().unwrap();
        let refused = minplus::Image::open(&bare[..]).unwrap().snap([0, 0]);
        assert_eq!(refused, Err(minplus::ImageFault::NoPlaces.into()));
    }
}

#[test]
#[ignore = "needs MINPLUS_DATA"]
fn firmware_snaps_as_a_host_does_in_helsinki() {
    let data = std::env::var_os("MINPLUS_DATA").expect("MINPLUS_DATA is not set");
    let map = minplus::Network::open(std::path::Path::new(&data).join("osm/Helsinki.osm.pbf"));
    snaps_in_firmware_as_on_a_host(&map.unwrap(), &points_around([24.944, 60.172], 0.01));
}

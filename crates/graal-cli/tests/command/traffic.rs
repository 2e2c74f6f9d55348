//! `graal traffic`, on Braess's network and on two roads.

use crate::{Folder, assert_near};

/// Braess's network. Its last link is the short cut.
const NET: &str = "<NUMBER OF LINKS> 5\n<END OF METADATA>\n~ from to capacity length time b power ;
1 3 1 1 1e-9 1e10 1 ;\n1 4 1 1 50 0.02 1 ;\n3 2 1 1 50 0.02 1 ;\n4 2 1 1 1e-9 1e10 1 ;\n3 4 1 1 10 0.1 1 ;";
const TRIPS: &str = "<END OF METADATA>\nOrigin 1\n2 : 6;";
/// They take 10 + x/10 and 20 + x/10.
const ROADS: &str = "id,from,to,time,capacity,b,power,toll,length\n\
                     fast,=A,B,10,100,1,1,5,0\nslow,=A,B,20,200,1,1,0,4";

fn braess() -> Folder {
    let nodes = "node x y ;\n1 0 0 ;\n2 2 0 ;\n3 1 1 ;\n4 1 -1 ;";
    Folder::with(&[
        ("Braess_net.tntp", NET),
        ("Braess_trips.tntp", TRIPS),
        ("Braess_node.tntp", nodes),
    ])
}

#[test]
fn braess_s_paradox_from_files_or_their_folder() {
    let folder = braess();
    for files in [
        "Braess_net.tntp Braess_trips.tntp",
        ". --threads 2",
        ". --no-finish",
        ". --method adaptive",
    ] {
        let result = folder.json(&format!("traffic {files}"), 0);
        assert_near(&result["flow"], &[4.0, 2.0, 2.0, 4.0, 2.0]);
        assert_near(&result["cost"], &[40.0, 52.0, 52.0, 40.0, 12.0]);
        assert_near(&result["total_time"], &[552.0]);
        assert_near(&result["objective"], &[386.0]);
    }
    assert_near(&folder.json("traffic . --system-optimum", 0)["flow"], &[3.0, 3.0, 3.0, 3.0, 0.0]);
    assert_near(
        &folder.json("traffic . --demand-scale 0.5", 0)["flow"],
        &[3.0, 0.0, 0.0, 3.0, 3.0],
    );
    assert_eq!(folder.json("traffic . --max-iter 0", 1)["status"], "iteration_limit");
}

#[test]
fn a_start_is_compared_with_the_new_scenario() {
    let folder = braess();
    folder.run("traffic . --tol 1e-12 --out base.json --trace trace.csv", 0);
    assert!(folder.read("trace.csv").lines().count() > 2);
    assert_eq!(folder.json("traffic . --start base.json", 0)["iterations"], 0);
    let closed = folder.json("traffic . --start base.json --close 3-4 --out links.csv", 0);
    assert_near(&closed["total_time_change"], &[-54.0]);
    let table = folder.read("links.csv");
    let change = |line: &str| line.rsplit(',').next().unwrap().parse::<f64>().unwrap();
    assert!(table.starts_with("from,to,flow,time,flow_over_capacity,cost,flow_change\n1,3,"));
    assert_near(&table.lines().skip(1).map(change).collect(), &[-1.0, 1.0, 1.0, -1.0, -2.0]);
    assert!(folder.run("traffic . --start base.json --close 3-4", 0).0.contains("Largest changes"));
}

#[test]
fn each_file_of_trips_is_a_class() {
    let folder = Folder::with(&[
        ("roads.csv", ROADS),
        ("cars.csv", "from,to,trips\n=A,B,150"),
        ("lorries.csv", "from,to,trips\n=A,B,10"),
        ("kinds.csv", "class,pce,closed\nlorries,3,fast\ncars,,"),
    ]);
    let command = "traffic roads.csv cars.csv lorries.csv --classes kinds.csv --toll-factor 2.4 --distance-factor 0.5";
    let result = folder.json(&format!("{command} --skims skims.csv"), 0);
    assert_near(&result["flow"], &[90.0, 90.0]);
    assert_near(&result["classes"][0]["flow"], &[0.0, 10.0]);
    assert_near(&result["total_time"], &[90.0 * 19.0 + 70.0 * 29.0]);
    let skims = folder.read("skims.csv");
    let rows: Vec<_> = skims.lines().collect();
    assert_eq!([rows[0], rows[3]], ["origin,destination,cost_lorries,cost_cars", "B,'=A,,"]);
    assert_near(
        &rows[2].split(',').skip(2).map(|x| x.parse::<f64>().unwrap()).collect(),
        &[31.0, 31.0],
    );
}

#[test]
fn the_plot_is_a_map_where_there_are_coordinates() {
    let folder = braess();
    folder.run("traffic . --plot map.svg", 0);
    assert!(folder.read("map.svg").contains("Total travel time 552,"));
    folder.run("traffic Braess_net.tntp Braess_trips.tntp --plot map.svg", 0);
    assert!(folder.read("map.svg").contains("a map needs --nodes"));
}

#[test]
fn bad_input_is_refused() {
    let folder =
        Folder::with(&[("link.csv", ROADS), ("back.csv", "o,d,trips\nB,=A,1"), ("old.json", "{}")]);
    for (arguments, words) in [
        (". back.csv", "no route from zone B to zone =A"),
        (".", "put demand.csv in it"),
        ("link.csv", "give the file of trips"),
        (". back.csv --demand-scale -1", "--demand-scale must be"),
        (". back.csv --out link.csv", "would overwrite"),
        (". back.csv --skims back.csv", "would overwrite"),
        (". back.csv --start old.json", "old.json: expected the key"),
        (". back.csv --close 7", "no link is called `7`"),
    ] {
        let (out, err) = folder.run(&format!("traffic {arguments}"), 2);
        assert!(out.is_empty() && err.contains(words), "{err}");
    }
}

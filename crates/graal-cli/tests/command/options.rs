//! The options that the commands share.

use rstest::rstest;
use serde_json::Value;

use crate::{Folder, assert_near};

fn folder() -> Folder {
    Folder::with(&[
        ("game", ",left,right\nup,5,-1\ndown,-3,1"),
        ("roads", "a b\nb c\nc d\nd e\ne a\na f"),
        ("firms", "cost,capacity\n2,9\n5,9"),
        ("bands", "beta,mu\n1,1\n0.5,2"),
        ("m", "2,1\n-1,2"),
        ("q", "-4\n1"),
    ])
}

#[rstest]
fn every_command_saves_its_results_and_resumes_from_them(
    #[values(
        "game game",
        "locate roads",
        "cournot firms --intercept 20 --slope 1",
        "channel bands --power 5 --noise 1",
        "lcp m q"
    )]
    command: &str,
) {
    let folder = folder();
    let streams =
        folder.run(&format!("{command} --quiet --out r.json --trace t.csv --plot p.png"), 0);
    assert_eq!(streams, Default::default());
    let result: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    assert_eq!(result["format"], 1);
    assert!(result["error"].as_f64().unwrap() <= 1e-8 && result["seconds"].is_f64());
    let trace = folder.read("t.csv");
    assert!(trace.starts_with("iteration,evaluations,seconds,step,error\n"));
    let counts = format!("{},{},", result["iterations"], result["evaluations"]);
    assert!(trace.lines().last().unwrap().starts_with(&counts));
    assert!(std::fs::read(folder.0.join("p.png")).unwrap().starts_with(b"\x89PNG"));
    folder.run(&format!("{command} --plot p.svg"), 0);
    assert!(
        folder.read("p.svg").starts_with("<svg") && folder.read("p.svg").contains("Convergence")
    );

    let resumed =
        folder.json(&format!("{command} --start r.json --out r.json --tol 1e-6 --threads 1"), 0);
    assert_eq!(resumed["iterations"], 0);
}

#[rstest]
fn methods_and_geometries_go_by_name(
    #[values("auto", "fixed", "adaptive", "extragradient")] method: &str,
    #[values("euclidean", "entropy")] geometry: &str,
) {
    let result = folder().json(&format!("game game --method {method} --geometry {geometry}"), 0);
    assert_near(&result["value"], &[0.2]);
}

#[test]
fn without_the_finish_it_takes_more_iterations() {
    let [finished, plain] = ["game game", "game game --no-finish"].map(|c| folder().json(c, 0));
    assert_near(&plain["value"], &[0.2]);
    assert!(plain["iterations"].as_u64() > finished["iterations"].as_u64());
}

#[test]
fn a_limit_gives_status_1_and_the_best_point() {
    let result = folder().json("game game --tol 0 --max-iter 25 --method fixed", 1);
    assert_eq!((&result["status"], &result["iterations"]), (&"iteration_limit".into(), &25.into()));
    assert!(result["lower"].as_f64().unwrap() <= 0.2 && 0.2 <= result["upper"].as_f64().unwrap());
    assert_eq!(folder().json("game game --tol 0 --time-limit 0", 1)["status"], "time_limit");
}

#[test]
fn the_log_goes_to_standard_error() {
    let (out, err) = folder().run("game game --verbose --json", 0);
    assert!(out.starts_with('{') && err.contains("evaluations") && err.lines().count() > 1);
}

#[test]
fn labels_stay_text() {
    let folder = Folder::with(&[("f", ",=1+1,\"a;@b\"\n\u{1b}[2J,5,-1\n\u{9b}\u{202e}x,-3,1")]);
    let report = folder.run("game f --out r.csv", 0).0;
    let (json, csv) = (folder.run("game f --json", 0).0, folder.read("r.csv"));
    for text in [&report, &json, &csv] {
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{text:?}");
    }
    assert!(csv.contains("\ncolumn,'=1+1,0.") && csv.contains("a;'@b"), "{csv}");
    assert_eq!(folder.json("game f", 0)["row_labels"][1], "\u{9b}\u{202e}x");
}

#[test]
fn the_name_of_the_center_stays_text() {
    let folder = Folder::with(&[("f", "from,to\na,=\u{9b}1\n=\u{9b}1,b")]);
    let report = folder.run("locate f --out r.csv", 0).0;
    let (json, csv) = (folder.run("locate f --json", 0).0, folder.read("r.csv"));
    assert!([&report, &json, &csv].iter().all(|text| !text.contains('\u{9b}')));
    assert!(csv.contains("\ncenter,,'="), "{csv}");
}

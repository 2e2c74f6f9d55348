//! Problems small enough to solve by hand.

use rstest::rstest;

use crate::{Folder, assert_near};

#[rstest]
#[case::plain("5,-1\n-3,1", 0.2)]
#[case::huge("5e12,-1e12\n-3e12,1e12", 2e11)]
#[case::tiny("5e-12,-1e-12\n-3e-12,1e-12", 2e-13)]
#[case::saved(
    "\u{feff}Payoffs;;\r\n;;\r\n;Süd;Nord\r\nauf;2,5;\u{2212}1/2\r\nab;-1,5;50%\r\n",
    0.1
)]
#[case::constant_sum("NFG 1 R \"\" { \"\" \"\" } { 2 2 } 5 -4 -3 4 -1 2 1 0", 0.2)]
#[case::sparse(
    "%%MatrixMarket matrix coordinate real general\n2 2 4\n1 1 5\n1 2 -1\n2 1 -3\n2 2 1",
    0.2
)]
fn game(#[case] payoffs: &str, #[case] value: f64) {
    let result = Folder::with(&[("f", payoffs)]).json("game f", 0);
    assert_near(&result["value"], &[value]);
    assert_near(&result["row"], &[0.4, 0.6]);
    assert_near(&result["column"], &[0.2, 0.8]);
}

#[rstest]
#[case::one_cell("7", 7.0)]
#[case::all_zero("0,0\n0,0", 0.0)]
#[case::repeated_columns("5,5,-1,-1\n-3,-3,1,1", 0.2)]
#[case::dominated_rows("5,-1\n-3,1\n-4,0\n-9,-9", 0.2)]
fn awkward_game(#[case] payoffs: &str, #[case] value: f64) {
    assert_near(&Folder::with(&[("f", payoffs)]).json("game f", 0)["value"], &[value]);
}

/// A tree's value is half its diameter, and a cycle's is the mean distance from one node.
#[rstest]
#[case::path("a b\nb c\nc d\nb a\nc c", "", 1.5, 4)]
#[case::cycle("1 2\n2 3\n3 4\n4 5\n5 1", "", 1.2, 5)]
#[case::hops("from,to,km\nOld Mill,Ford,3\nFord,Weir,7", "", 1.0, 3)]
#[case::weighted("from,to,km\nOld Mill,Ford,3\nFord,Weir,7\nWeir,Ford,9", "--weighted", 5.0, 3)]
#[case::named_weight("from,to,km,toll\na,b,3,1\nb,c,7,2", "--weight toll", 1.5, 3)]
#[case::largest("x y\na b\nb c", "--largest-component", 1.0, 3)]
#[case::market("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2", "", 1.0, 3)]
#[case::gml("graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "", 0.5, 2)]
#[case::graphml("<graphml><graph><node id='a'/></graph></graphml>", "", 0.0, 1)]
fn locate(#[case] network: &str, #[case] flags: &str, #[case] value: f64, #[case] nodes: u64) {
    let result = Folder::with(&[("f", network)]).json(&format!("locate f {flags}"), 0);
    assert_near(&result["value"], &[value]);
    assert_eq!(result["nodes"], nodes);
}

#[test]
fn locate_names_the_support_and_says_what_it_ignored() {
    let folder = Folder::with(&[("f", "% asym\nx y 1\na b 4\nb c 4\nc d 1\nd e 1")]);
    let result = folder.json("locate f --largest-component", 0);
    let names = |key: &str| {
        result[key].as_array().unwrap().iter().map(|weight| weight["node"].as_str().unwrap())
    };
    assert!(names("server").all(|node| "abcde".contains(node)));
    assert!(names("request").eq(["a", "e"]), "{result}");
    assert_eq!(result["center"], "c");
    assert_eq!([&result["radius_lower"], &result["radius"]], [2.0, 2.0]);
    let notes = folder.run("locate f --largest-component", 0).1;
    assert!(
        ["--weighted", "direction", "5 of 7"].iter().all(|word| notes.contains(word)),
        "{notes}"
    );
}

#[rstest]
#[case::linear("Cost\n2\n5", "--intercept 20 --slope 1", &[7.0, 4.0], 9.0, &[49.0, 16.0])]
#[case::bounds("cost,capacity\n2,3\n5,\n19,9\n1,0", "--intercept 20 --slope 1", &[3.0, 6.0, 0.0, 0.0], 11.0, &[27.0, 36.0, 0.0, 0.0])]
#[case::rising_cost("cost,coefficient,exponent\n2,3,2", "--intercept 18 --slope 1", &[2.0], 16.0, &[20.0])]
#[case::isoelastic("firm,cost\nA,2\nB,2", "--scale 80 --elasticity 1", &[10.0, 10.0], 4.0, &[20.0, 20.0])]
fn cournot(
    #[case] firms: &str,
    #[case] demand: &str,
    #[case] quantity: &[f64],
    #[case] price: f64,
    #[case] profit: &[f64],
) {
    let result = Folder::with(&[("f", firms)]).json(&format!("cournot f {demand}"), 0);
    assert_near(&result["quantity"], quantity);
    assert_near(&result["price"], &[price]);
    assert_near(&result["profit"], profit);
}

#[rstest]
#[case::water_filling("beta,mu\n1,1\n1,2\n1,9", 0, 8.0, &[3.0, 2.0, 0.0])]
#[case::jammed("μ,β\n1,1\n2,1", 2, 4.0, &[2.5, 2.5])]
fn channel(#[case] bands: &str, #[case] noise: u32, #[case] gain: f64, #[case] power: &[f64]) {
    let result =
        Folder::with(&[("f", bands)]).json(&format!("channel f --power 5 --noise {noise}"), 0);
    assert_near(&result["value"], &[gain.ln()]);
    assert_near(&result["power"], power);
}

#[rstest]
#[case::orthant("2,1\n1,2", "-4\n1", "", &[2.0, 0.0])]
#[case::free("2,1\n1,2", "-4\n1", "--lower -inf", &[3.0, -2.0])]
#[case::rotation("0,2\n-2,0", "-2 6", "--lower=-inf", &[3.0, 1.0])]
#[case::bounds_in_a_file("2,1\n1,2", "-4\n1", "--lower -5 --upper u", &[1.0, -1.0])]
#[case::columns_in_another_order(",b,a\na,1,2\nb,3,1", "a,-4\nb,1", "", &[2.0, 0.0])]
#[case::vector_in_another_order(",a,b\na,2,1\nb,1,3", "b,1\na,-4", "", &[2.0, 0.0])]
#[case::vector_by_the_rows(",x,y\na,2,1\nb,1,3", "b,1\na,-4", "", &[2.0, 0.0])]
#[case::bounds_by_the_vector("2,1\n1,2", "a,-4\nb,1", "--lower -5 --upper v", &[1.0, -1.0])]
#[case::as_r_writes(",V1,V2\n1,2,1\n2,1,2", "a,-4\nb,1", "", &[2.0, 0.0])]
fn lcp(#[case] matrix: &str, #[case] vector: &str, #[case] flags: &str, #[case] x: &[f64]) {
    let folder =
        Folder::with(&[("m", matrix), ("q", vector), ("u", "1\ninf"), ("v", "b,inf\na,1")]);
    assert_near(&folder.json(&format!("lcp m q {flags}"), 0)["x"], x);
}

#[test]
fn an_unsolvable_problem_is_not_converged() {
    let folder = Folder::with(&[("m", "0"), ("q", "-3")]);
    folder.json("lcp m q --max-iter 5000", 1);
    assert!(folder.run("lcp m q --max-iter 5000", 1).0.starts_with("NOT CONVERGED"));
}

#[test]
fn each_file_may_have_its_own_sheet() {
    let saved = "# Created by Octave\n# name: M\n# type: scalar\n2\n# name: q\n# type: scalar\n-6";
    let folder = Folder::with(&[("f", saved)]);
    assert_near(&folder.json("lcp f f --sheet M --sheet q", 0)["x"], &[3.0]);
    assert_near(&folder.json("game f --sheet q", 0)["value"], &[-6.0]);
}

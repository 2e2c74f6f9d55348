//! The formats that have a specification.

use graal_io::Weights;
use rstest::rstest;

use crate::samples::*;
use crate::{assert_says, edges, input, rows};

#[test]
fn gambit_lists_payoffs_with_the_first_player_changing_fastest() {
    assert_eq!(rows(input(PAYOFF_NFG)), [[1.0, 0.5, -3.0], [4.0, 5.0, 6.5]]);
    assert_eq!(rows(input(OUTCOME_NFG)), [[2.0, 0.0], [-1.0, 2.0]]);
    assert_eq!(input(OUTCOME_NFG).matrix().unwrap().column_labels.unwrap(), ["left", "right"]);
}

#[rstest]
#[case("array real general\n2 2\n1\n2\n3\n4", [[1.0, 3.0], [2.0, 4.0]])]
#[case("array integer symmetric\n2 2\n1\n2\n3", [[1.0, 2.0], [2.0, 3.0]])]
#[case("array real skew-symmetric\n2 2\n5", [[0.0, -5.0], [5.0, 0.0]])]
#[case("Coordinate Real General\n2 2 2\n1 2 1.5D1\n\n2 2 -1", [[0.0, 15.0], [0.0, -1.0]])]
#[case("coordinate pattern symmetric\n2 2 2\n2 1\n2 2", [[0.0, 1.0], [1.0, 1.0]])]
#[case("coordinate integer skew-symmetric\n2 2 1\n2 1 5", [[0.0, -5.0], [5.0, 0.0]])]
fn matrix_market(#[case] text: &str, #[case] expected: [[f64; 2]; 2]) {
    assert_eq!(rows(input(format!("%%MatrixMarket matrix {text}"))), expected);
}

#[rstest]
#[case("|b1", &[1], 1.0)]
#[case("|i1", &[0xfe], -2.0)]
#[case("|u1", &[0xfe], 254.0)]
#[case(">i2", &[0xff, 0x00], -256.0)]
#[case("<u4", &[0, 0, 0, 0x80], 2_147_483_648.0)]
#[case("<i8", &(-5_i64).to_le_bytes(), -5.0)]
#[case("<f2", &[0x00, 0xbe], -1.5)]
#[case(">f4", &2.5_f32.to_be_bytes(), 2.5)]
#[case("<f8", &0.1_f64.to_le_bytes(), 0.1)]
#[case("<f16", &[0, 0, 0, 0, 0, 0, 0, 0xc0, 0xff, 0x3f, 0, 0, 0, 0, 0, 0], 1.5)]
fn npy_types(#[case] descr: &str, #[case] data: &[u8], #[case] value: f64) {
    assert_eq!(rows(input(npy(descr, false, "(1,)", data))), [[value]]);
}

#[test]
fn npy_orders() {
    let read = |fortran| rows(input(npy("|u1", fortran, "(2, 3)", &[1, 2, 3, 4, 5, 6])));
    assert_eq!(read(false), [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
    assert_eq!(read(true), [[1.0, 3.0, 5.0], [2.0, 4.0, 6.0]]);
}

#[rstest]
#[case(GML, "Café [old]-Ford (2):4 Ford (2)-Ford (7):0.5", true)]
#[case(GRAPHML, "Ash & Elm-b:4 b-c:0.5", false)]
#[case(MARKET, "1-1:2.5 2-1:4 3-2:0.1", false)]
#[case(DIMACS, "1-2:4 2-3:7", true)]
fn networks(#[case] text: &str, #[case] expected: &str, #[case] directed: bool) {
    let network = input(text).network(&Weights::Detect).unwrap();
    assert_eq!((edges(&network).as_str(), network.directed), (expected, directed));
    assert!(input(text).network(&Weights::Ignore).unwrap().ignored_weights);
}

#[rstest]
#[case(PAYOFF_NFG.replace("4 -3", "4 4"), "line 3, column 5: expected a constant-sum game")]
#[case(PAYOFF_NFG.replace("\"Bob\"", "\"Bob\" \"Cy\""), "expected two players, found 3")]
#[case(OUTCOME_NFG.replace("0 1", "3 1"), "line 4, column 5")]
#[case(MARKET.replace("3 2 1e", "4 2 1e"), "line 6, column 1: expected an index from 1 to 3")]
#[case(MARKET.replace("3 2 1e", "1 2 1e"), "one triangle")]
#[case(MARKET.replace("real", "complex"), "found `complex`")]
#[case(MARKET.replace("3 3 3", "3 3 2"), "only the 2 entries")]
#[case(npy("<c8", false, "(1,)", &[0; 8]), "real or integer")]
#[case(npy("|O", false, "(1,)", &[0; 8]), "real or integer")]
#[case(npy("|u1", false, "(1, 1, 1)", &[0]), "1 or 2 axes")]
#[case(npy("<f4", false, "(1,)", &f32::NAN.to_le_bytes()), "finite")]
#[case(GML, "expected a matrix, found a GML network")]
#[case(b"PK\x03\x04", "damaged or cut off")]
fn a_faulty_matrix_is_refused(#[case] content: impl AsRef<[u8]>, #[case] words: &str) {
    assert_says(input(content).matrix(), words);
}

#[rstest]
#[case(GML.replace("target 7", "target 8"), "line 8, column 3: expected the id of a declared node")]
#[case(GML.replace("id 7", "id 2"), "a second node has id `2`")]
#[case(GML.replace("value 4", ""), "line 4, column 3: expected a `value` on this edge")]
#[case(GRAPHML.replace(" 0.5 ", "-1"), "negative")]
#[case(GRAPHML.replace("<edge source=\"a\"", "<hyperedge"), "hyperedge")]
#[case(DIMACS.replace("3 2\n", "3 5\n"), "expected 5 edges, found 2")]
#[case("p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 5".into(), "not a flow")]
#[case(GML.replace("value 4", "km NAN lanes 2").replace("value", "lanes 1 km"), "`km`, `lanes`")]
#[case(GML.replace("value 4", "km \"?!\"").replace("value", "km"), "a finite weight for `km`")]
#[case(GML.replace("id 7", "id High Moor"), "quote")]
fn a_faulty_network_is_refused(#[case] text: String, #[case] words: &str) {
    assert_says(input(text).network(&Weights::Detect), words);
}

#[rstest]
#[case::ruled("c====\nc-- x\np edge 2 1\nd 2 L2\nn 1 5\ncx\ne 1 2 4", "1-2:4")]
#[case::numpy("graph [ node [ id 1 ] edge [ source 1 target 1 km NP.FLOAT64(1.5) ] ]", "1-1:1.5")]
#[case::entities(
    "graph [ node [ id 1 label \"K&ouml;ln & Co\" ] edge [ source 1 target 1 w 1 ] ]",
    "Köln & Co-Köln & Co:1"
)]
#[case::escape(
    r#"graph [ node [ id 1 label "a \"b\" c" ] edge [ source 1 target 1 w 1 ] ]"#,
    r#"a "b" c-a "b" c:1"#
)]
#[case::backslash(
    r#"graph [ node [ id 1 label "C:\" ] edge [ source 1 target 1 w 1 ] ]"#,
    r"C:\-C:\:1"
)]
#[case::list_first(
    "info [ a 1 b [ c 2 ] ] graph [ node [ id 1 ] edge [ source 1 target 1 w 1 ] ]",
    "1-1:1"
)]
#[case::gephi(
    "graph [ Creator \"Gephi\" node [\nid A b c\n] edge [\nsource A b c\ntarget A b c\nw 1\n] ]",
    "A b c-A b c:1"
)]
#[case::prefix(
    "<g:graphml xmlns:g='x'><g:graph><g:node id='a'/><g:edge source='a' target='a'><g:data key='w'>2</g:data></g:edge></g:graph></g:graphml>",
    "a-a:2"
)]
fn networks_as_programs_write_them(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(edges(&input(text).network(&Weights::Detect).unwrap()), expected);
}

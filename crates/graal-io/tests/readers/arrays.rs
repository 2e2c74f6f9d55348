//! The arrays of NumPy, SciPy and Octave.

use graal_io::Weights;
use rstest::rstest;

use crate::samples::*;
use crate::{assert_noted, assert_says, edges, input, options, rows, sheet};

fn long_doubles(words: &[u128]) -> Vec<u8> {
    let bytes: Vec<_> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    npy("<f16", false, &format!("({},)", words.len()), &bytes)
}

/// x87's 1.5, infinity and NaN, and padding that as a quadruple is 2 or is out of range.
const X87: [u128; 3] = [0x3fff_c000 << 48, 0x7fff_8000 << 48, 0x7fff_c000 << 48];
const LIKE_TWO: u128 = 0x4000 << 112;
const POINTER: u128 = 0x7ffc_1234 << 80;

#[test]
fn padding_is_never_read_as_a_number() {
    let read = |words: &[u128]| input(long_doubles(words)).bounds().map(|vector| vector.values);
    assert_eq!(read(&[X87[0], X87[1], 0]).unwrap(), [1.5, f64::INFINITY, 0.0]);
    assert_eq!(read(&[X87[0] | POINTER, X87[1] | LIKE_TWO]).unwrap(), [1.5, f64::INFINITY]);
    assert_says(read(&[X87[2] | POINTER]), "found NaN");
    for word in X87 {
        assert_says(read(&[word | LIKE_TWO]), "long doubles");
    }
    let third = 0x3ffd_5555_5555_5555_5555_5555_5555_5555;
    assert_eq!(read(&[third, 0xbfff_8000 << 96]).unwrap(), [1.0 / 3.0, -1.5]);
}

fn scipy(format: &str, arrays: &[(&str, &str, &[f64])]) -> Vec<u8> {
    let mut files = vec![
        ("format.npy".to_owned(), npy("|S3", false, "()", format.as_bytes())),
        ("shape.npy".to_owned(), doubles("(2,)", &[2.0, 3.0])),
    ];
    files.extend(
        arrays.iter().map(|(name, shape, all)| (format!("{name}.npy"), doubles(shape, all))),
    );
    zip(&files)
}

fn compressed(format: &str, starts: &[f64], indices: &[f64], shape: &str, data: &[f64]) -> Vec<u8> {
    let [long, longer] = [starts, indices].map(|all| format!("({},)", all.len()));
    scipy(
        format,
        &[("indptr", &long, starts), ("indices", &longer, indices), ("data", shape, data)],
    )
}

#[rstest]
#[case::csr(compressed("csr", &[0., 2., 3.], &[2., 0., 1.], "(3,)", &[2., 1., 3.]))]
#[case::csc(compressed("csc", &[0., 1., 2., 3.], &[0., 1., 0.], "(3,)", &[1., 3., 2.]))]
#[case::bsr(compressed("bsr", &[0., 1., 2.], &[0., 0.], "(2, 1, 3)", &[1., 0., 2., 0., 3., 0.]))]
#[case::coo(scipy("coo", &[("row", "(4,)", &[1., 0., 0., 1.]), ("col", "(4,)", &[1., 0., 2., 1.]), ("data", "(4,)", &[1., 1., 2., 2.])]))]
#[case::coordinates(scipy("coo", &[("coords", "(2, 3)", &[0., 0., 1., 0., 2., 1.]), ("data", "(3,)", &[1., 2., 3.])]))]
#[case::dia(scipy("dia", &[("offsets", "(2,)", &[0., 2.]), ("data", "(2, 3)", &[1., 3., 9., 9., 9., 2.])]))]
#[case::octave(octave("matrix\n# rows: 2\n# columns: 3\n 1 0 2\n 0 3 0").into())]
#[case::integers(octave("int32 matrix\n# ndims: 2\n 2 3\n 1\n 0\n 0\n 3\n 2\n 0").into())]
#[case::sparse(octave("sparse matrix\n# nnz: 3\n# rows: 2\n# columns: 3\n1 1 1\n2 2 3\n1 3 2").into())]
fn every_storage_gives_the_same_matrix(#[case] bytes: Vec<u8>) {
    assert_eq!(rows(input(bytes)), [[1.0, 0.0, 2.0], [0.0, 3.0, 0.0]]);
}

#[rstest]
#[case("diagonal matrix\n# rows: 2\n# columns: 2\n4\n5", &[&[4.0, 0.0][..], &[0.0, 5.0]])]
#[case("double_range\n# base, limit, increment\n0 0.3 0.1", &[&[0.0, 0.1, 0.2, 0.3][..]])]
#[case("range\n# base, limit, increment\n5 0 -2", &[&[5.0, 3.0, 1.0][..]])]
#[case("scalar\n7", &[&[7.0][..]])]
#[case("scalar struct\n# ndims: 2\n 1 1\n# length: 1\n# name: x\n# type: scalar\n7", &[&[7.0][..]])]
fn octave_types(#[case] rest: &str, #[case] expected: &[&[f64]]) {
    assert_eq!(rows(input(octave(rest))), expected);
}

#[test]
fn one_of_several_variables_must_be_named() {
    let both = input(octave("scalar\n1\n\n\n# name: B\n# type: scalar\n2"));
    assert_says(both.clone().matrix(), "2 variables: `A`, `B`; name one with --sheet");
    assert_eq!(rows(both.clone().options(sheet("A"))), [[1.0]]);
    assert_eq!(rows(both.options(sheet("B"))), [[2.0]]);
}

#[rstest]
#[case(octave("permutation matrix\n# size: 2\n# orient: c\n2\n1").into(), "`permutation matrix`")]
#[case(octave("complex matrix\n# rows: 1\n# columns: 1\n (1,2)").into(), "`complex matrix`")]
#[case(octave("matrix\n# ndims: 3\n 1 1 2\n 1\n 2").into(), "only 2 axes")]
#[case(octave("matrix\n# rows: 2\n# columns: 2\n 1 2").into(), "expected 4 entries, found 2")]
#[case(octave("range\n0 1e15 1").into(), "too large")]
#[case(compressed("csr", &[0., 1., 9.], &[0.], "(1,)", &[1.]), "damaged")]
#[case(compressed("csr", &[0., 1., 1.], &[3.], "(1,)", &[1.]), "damaged")]
#[case(compressed("csr", &[0., 0., 1.], &[2.], "(1,)", &[f64::NAN]), "row 2, column 3, found NaN")]
#[case(format!("Title\n{}", octave("scalar\n1")).into(), "only comments above")]
fn a_faulty_array_is_refused(#[case] bytes: Vec<u8>, #[case] words: &str) {
    assert_says(input(bytes).matrix(), words);
}

#[test]
fn an_array_is_edges_or_an_adjacency_matrix() {
    let read = |bytes: &[u8], adjacency| {
        let told = options(|o| o.adjacency = adjacency);
        input(bytes).options(told).network(&Weights::Detect).map(|network| edges(&network))
    };
    let either = doubles("(3, 3)", &[0., 1., 5., 1., 2., 0., 2., 3., 4.]);
    assert_says(read(&either, None), "--adjacency");
    assert_eq!(read(&either, Some(false)).unwrap(), "0-1:5 1-2:0 2-3:4");
    assert_eq!(read(&either, Some(true)).unwrap(), "1-2:1 1-3:5 2-1:1 2-2:2 3-1:2 3-2:3 3-3:4");
    assert_eq!(read(&doubles("(1, 3)", &[7., 9., 0.5]), None).unwrap(), "7-9:0.5");
    let far = f64::INFINITY;
    assert_eq!(read(&doubles("(2, 2)", &[far, 2., 2., far]), None).unwrap(), "2-1:2");
    assert_says(read(&doubles("(1, 3)", &[1e18, 1., 1.]), Some(false)), "below 2^53");
    assert_says(read(&doubles("(1, 3)", &[1., 2., -1.]), None), "row 1, column 3");
    let market = b"%%MatrixMarket matrix array real general\n1 3\n7\n9\n0.5";
    assert_eq!(read(market, Some(false)).unwrap(), "7-9:0.5");
}

#[test]
fn a_stored_zero_is_an_edge_with_a_note() {
    let text = "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 0";
    let network = input(text).network(&Weights::Detect).unwrap();
    assert_eq!(edges(&network), "2-1:0");
    assert_noted(&network.notes, "zero");
}

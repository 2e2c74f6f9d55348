//! Compressed files and archives.

use graal_io::Weights;
use rstest::rstest;

use crate::samples::*;
use crate::{assert_noted, assert_says, edges, input, rows, sheet};

const GAME: &str = "3,-1\n-2,1\n";

#[rstest]
#[case::gzip(gzip(GAME))]
#[case::gzip_members([gzip("3,-1\n-"), gzip(""), gzip("2,1\n")].concat())]
#[case::bzip2(bzip2(GAME))]
#[case::bzip2_streams([bzip2("3,-1\n"), bzip2("-2,1\n")].concat())]
#[case::zip(zip(&[("game.csv", GAME)]))]
#[case::zip_of_a_folder(zip(&[("a/", ""), ("a/.DS_Store", "1"), ("a/g", GAME), ("__MACOSX/a/._g", "1")]))]
#[case::npz(zip(&[("arr_0.npy", doubles("(2, 2)", &[3.0, -1.0, -2.0, 1.0]))]))]
#[case::nested(gzip(zip(&[("game.bz2", bzip2(GAME))])))]
#[case::swollen(gzip(GAME.to_owned() + &"\n".repeat(40 << 20)))]
fn every_container_gives_the_same_numbers(#[case] bytes: Vec<u8>) {
    assert_eq!(rows(input(bytes)), [[3.0, -1.0], [-2.0, 1.0]]);
}

#[test]
fn any_format_may_be_packed() {
    for text in [GML, GRAPHML, MARKET, DIMACS] {
        let read = |bytes| edges(&input(bytes).network(&Weights::Detect).unwrap());
        assert_eq!(read(gzip(text)), read(text.into()));
    }
    assert_eq!(input(bzip2("a\r\nb")).text().unwrap(), "a\nb");
}

#[test]
fn one_of_several_members_must_be_named() {
    let archive = input(zip(&[("README.txt", "5"), ("a.csv", "1"), ("b.csv", "2")]));
    assert_says(archive.clone().matrix(), "2 members: `a.csv`, `b.csv`; name one with --sheet");
    assert_says(archive.clone().options(sheet("c.csv")).matrix(), "`c.csv` is not among");
    let vector = archive.options(sheet("b.csv")).vector().unwrap();
    assert_eq!(vector.values, [2.0]);
    assert_noted(&vector.notes, "not `README.txt`");

    let arrays = input(zip(&[("M.npy", doubles("()", &[1.0])), ("q.npy", doubles("()", &[2.0]))]));
    assert_says(arrays.clone().matrix(), "2 arrays: `M`, `q`");
    assert_eq!(rows(arrays.options(sheet("q"))), [[2.0]]);
    assert_noted(&input(GAME).options(sheet("q")).matrix().unwrap().notes, "ignored --sheet");
}

#[rstest]
#[case(gzip(GAME))]
#[case(bzip2(GAME))]
#[case(zip(&[("game.csv", GAME)]))]
fn damage_never_changes_the_numbers(#[case] bytes: Vec<u8>) {
    for at in 8..bytes.len() {
        assert_says(input(&bytes[..at]).matrix(), "damaged or cut off");
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        if let Ok(matrix) = input(changed).matrix() {
            assert_eq!(matrix.into_dense().unwrap(), [3.0, -1.0, -2.0, 1.0]);
        }
    }
}

#[rstest]
#[case((0..5).fold(GAME.into(), |bytes, _| gzip(bytes)), "nested over 4 deep")]
#[case(gzip([&[b'a'; 257][..], b"ustar\0"].concat()), "a tar archive")]
#[case(zip(&[("folder/", "")]), "no members with data")]
#[case(gzip(""), "empty")]
fn what_is_not_read_is_named(#[case] bytes: Vec<u8>, #[case] words: &str) {
    assert_says(input(bytes).matrix(), words);
}

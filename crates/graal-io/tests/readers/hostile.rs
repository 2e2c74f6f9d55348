//! Files that are damaged, or made to do harm.

use graal_io::{Error, Weights};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rstest::rstest;

use crate::samples::*;
use crate::{FIRMS, assert_says, input, options};

#[rstest]
#[case("%%MatrixMarket matrix array real general\n1000000 1000000\n1", "the file ends at 1")]
#[case("%%MatrixMarket matrix coordinate real general\n9 9 1000000000000\n1 1 1", "ends at 1")]
#[case("%%MatrixMarket matrix coordinate real general\n1000000000000 2 0", "too large")]
#[case("NFG 1 R \"\" { \"\" \"\" } { 1000000 1000000 } 1 -1", "the file ends")]
#[case(npy("<f8", false, "(1000000, 1000000)", &[0; 8]), "found 8 bytes")]
#[case(npy("<f8", false, "(4294967296, 4294967296)", &[]), "found 0 bytes")]
#[case(",".repeat(10_000_001), "too large")]
fn a_huge_claim_allocates_nothing(#[case] content: impl AsRef<[u8]>, #[case] words: &str) {
    let commas = options(|o| o.separator = ",".parse().ok());
    assert_says(input(content).options(commas).matrix(), words);
}

#[test]
fn a_huge_sparse_matrix_is_not_made_dense() {
    let text = "%%MatrixMarket matrix coordinate real general\n1000000 1000000 1\n1 1 1";
    assert_says(input(text).matrix().unwrap().into_dense(), "too large");
}

#[rstest]
#[case(format!("graph [ {}", "a [ ".repeat(100_000)), "nested over 64 deep")]
#[case(format!("<graphml>{}", "<a>".repeat(100_000)), "nested over 64 deep")]
#[case(GRAPHML.replace("weight", &"w".repeat(2_000)), "over 1000 bytes")]
#[case("p sp 1000000000000 0".into(), "too large")]
#[case(
    GRAPHML.replace("<graphml", "<!DOCTYPE a [<!ENTITY x \"xx\"><!ENTITY y \"&x;&x;\">]><graphml")
        .replace("&amp;", "&y;"),
    "one of XML's own entities"
)]
fn nesting_and_entities_are_refused(#[case] text: String, #[case] words: &str) {
    assert_says(input(text).network(&Weights::Ignore), words);
}

#[test]
fn a_file_that_marks_its_end_is_refused_wherever_it_is_cut() {
    for text in [GML, GRAPHML] {
        for end in text.find("node").unwrap()..text.len() {
            assert!(input(&text[..end]).network(&Weights::Ignore).is_err(), "{}", &text[..end]);
        }
    }
    let array = npy("<i2", false, "(2, 2)", &[1; 8]);
    assert!((1..array.len()).all(|end| input(&array[..end]).matrix().is_err()));
}

#[rstest]
#[case::matrix("Title\n\n,A,\"B,\"\"b\"\nup,1.5,-2\n# note\ndown,1/4,5%\nTotal,1,1")]
#[case::numbers("0\t1\t2\n1\t0\t1,5\n2\t1,5\t0")]
#[case::table("sep=;\nfirm;cost;capacity\nÅsh;1.234,5;\nElm;2;7")]
#[case::edges("# from to weight\na b 1\nb c 2 # short\nc a 3")]
#[case::header(",id,u,v,km\n,0,1,2,4\n,1,2,3,5")]
#[case::dictionaries("1 2 {'weight': 3}\n2 3 {}")]
#[case::payoffs(PAYOFF_NFG)]
#[case::outcomes(OUTCOME_NFG)]
#[case::coordinates(MARKET)]
#[case::array("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3")]
#[case::gml(GML)]
#[case::graphml(GRAPHML)]
#[case::dimacs(DIMACS)]
#[case::npy(npy(">i2", true, "(2, 2)", &[1; 8]))]
#[case::tuples("(0, 'a') {1, 2} {'w': (1, [2]), 'weight': 3}\n#x (0, 'a') {}")]
#[case::octave(octave("sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n1 2 3\n2 1 3"))]
#[case::range(octave("range\n1 3 1\n# name: B\n# type: int8 matrix\n# ndims: 2\n 1 1\n 4"))]
fn a_mutated_file_gives_sound_data_or_a_clean_error(#[case] sample: impl AsRef<[u8]>) {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..2_000 {
        let mut bytes = sample.as_ref().to_vec();
        for _ in 0..random.random_range(1..5) {
            mutate(&mut bytes, &mut random);
        }
        let mut choice =
            || *[None, None, None, Some(true), Some(false)].choose(&mut random).unwrap();
        let options = options(|o| {
            (o.header, o.row_labels, o.comments) = (choice(), choice(), choice());
            (o.totals, o.adjacency) = (choice(), choice());
        });
        let outcome =
            std::panic::catch_unwind(|| read_in_every_way(&input(&bytes).options(options.clone())));
        assert!(outcome.is_ok(), "{:?} with {options:?}", String::from_utf8_lossy(&bytes));
    }
}

fn mutate(bytes: &mut Vec<u8>, random: &mut ChaCha8Rng) {
    const PIECES: [&str; 25] = [
        "\"",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        "#",
        "%",
        "[",
        "]",
        "{",
        "}",
        "(",
        ")",
        "'",
        "<",
        "&",
        "-",
        "0",
        "é",
        "\u{a0}",
        "\u{1b}",
        "1e999",
        "18446744073709551615",
    ];
    let start = random.random_range(0..=bytes.len());
    let end = bytes.len().min(start + random.random_range(0..12));
    match random.random_range(0..8) {
        0 => bytes.truncate(start),
        1 => bytes.insert(start, random.random()),
        2 | 3 => drop(bytes.drain(start..end)),
        4 => drop(bytes.splice(start..start, bytes[start..end].to_vec())),
        _ => drop(bytes.splice(start..start, PIECES.choose(random).unwrap().bytes())),
    }
}

fn read_in_every_way(input: &graal_io::Input) {
    let is_clean =
        |error: &Error| assert!(!error.to_string().contains(char::is_control), "{error}");
    if let Ok(matrix) = input.clone().matrix().inspect_err(is_clean) {
        let (rows, columns) = (matrix.rows, matrix.columns);
        assert!(rows > 0 && columns > 0);
        assert!(matrix.row_labels.iter().all(|labels| labels.len() == rows));
        assert!(matrix.column_labels.iter().all(|labels| labels.len() == columns));
        let values = matrix.into_dense().unwrap();
        assert!(values.len() == rows * columns && values.iter().all(|x| x.is_finite()));
    }
    if let Ok(table) = input.clone().table(&FIRMS).inspect_err(is_clean) {
        assert!(table.rows() > 0 && table.column("cost").unwrap().len() == table.rows());
    }
    for wanted in [Weights::Ignore, Weights::Detect] {
        if let Ok(network) = input.clone().network(&wanted).inspect_err(is_clean) {
            assert!(network.edges.iter().all(|&(a, b)| (a.max(b) as usize) < network.nodes.len()));
            let weights = network.weights.unwrap_or_default();
            assert_eq!(
                weights.len(),
                if wanted == Weights::Ignore { 0 } else { network.edges.len() }
            );
            assert!(weights.iter().all(|&weight| weight >= 0.0 && weight.is_finite()));
        }
    }
}

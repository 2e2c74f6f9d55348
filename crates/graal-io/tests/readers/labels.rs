//! Matching by label.

use graal_io::align;
use rstest::rstest;

use crate::{assert_says, input};

fn aligned(labels: &str, order: &str) -> Result<Option<Vec<usize>>, graal_io::Error> {
    let [labels, order] =
        [labels, order].map(|all| all.split(' ').map(String::from).collect::<Vec<_>>());
    align("q", &labels, &[("M", &order)])
}

#[rstest]
#[case::rotated("b c a", "a b c", Some(vec![2, 0, 1]))]
#[case::numbers("2 0 1", "0 1 2", Some(vec![1, 2, 0]))]
#[case::same_with_repeats("a a b", "a a b", None)]
#[case::index_of_pandas("0 1", "a b", None)]
#[case::names_of_r("a b", "V1 V2", None)]
fn labels_give_the_order(
    #[case] labels: &str,
    #[case] order: &str,
    #[case] to: Option<Vec<usize>>,
) {
    assert_eq!(aligned(labels, order).unwrap(), to);
}

#[rstest]
#[case::one_differs("b a d", "a b c", "q: expected the labels of M, but it has `d` and lacks `c`")]
#[case::all_differ("x y", "a b", "it has `x`, `y`")]
#[case::by_case("B A", "a b", "it has `B`, `A`")]
#[case::shifted("1 2 3", "0 1 2", "it has `3` and lacks `0`")]
#[case::repeats("a b a", "a a b", "`a` repeats")]
fn other_labels_are_refused(#[case] labels: &str, #[case] order: &str, #[case] words: &str) {
    assert_says(aligned(labels, order), words);
}

#[rstest]
#[case(",b,c,a\na,2,3,1\nb,5,6,4\nc,8,9,7")]
#[case(",z,x,y\na,1,2,3\nb,4,5,6\nc,7,8,9")]
fn columns_follow_the_rows_that_they_are_named_after(#[case] text: &str) {
    let mut matrix = input(text).matrix().unwrap();
    matrix.align_columns("M").unwrap();
    assert_eq!(matrix.into_dense().unwrap(), [1., 2., 3., 4., 5., 6., 7., 8., 9.]);
}

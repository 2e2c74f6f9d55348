//! Matrices and vectors in delimited text.

use graal_io::Decimal;
use rstest::rstest;

use crate::{assert_says, input, options, rows};

#[rstest]
#[case::plain("2.5,-0.75,4\n-1,0.25,3")]
#[case::aligned("  2.5  -0.75   4\n -1\t 0.25   3  \n")]
#[case::spaces_and_decimal_commas("2,5 -0,75 4\n-1 0,25 3")]
#[case::comma_and_tab("2.5,\t-0.75,\t4\n-1,\t0.25,\t3")]
#[case::tabs_and_spaces("2.5 -0.75\t4\n-1 0.25\t3")]
#[case::typed("# mine\n5/2 \u{2212}3/4 400% # first\n\n-1 25% +3")]
#[case::comment_after_a_number("2.5,-0.75,4 # first\n-1,0.25,3")]
#[case::commented_out_row("2.5,-0.75,4\n#9,9,9\n-1,0.25,3")]
#[case::quoted_decimal_commas("\"2,5\",\"-0,75\",4\n-1,\"0,25\",3")]
#[case::header("A,B,C\n2.5,-0.75,4\n-1,0.25,3")]
#[case::row_labels("up,2.5,-0.75,4\ndown,-1,0.25,3")]
#[case::label_like_a_gap("None,2.5,-0.75,4\nNA,-1,0.25,3")]
#[case::numeric_labels(",10,20,30\n5,2.5,-0.75,4\n7,-1,0.25,3")]
#[case::numeric_labels_and_a_corner("Mine,1,2,3\n1,2.5,-0.75,4\n2,-1,0.25,3")]
#[case::split_corner("me\\you,5,6,8\nup,2.5,-0.75,4\ndown,-1,0.25,3")]
#[case::numbered_rows("#,A,B,C\n1,2.5,-0.75,4\n2,-1,0.25,3")]
#[case::r("\"V1\" \"V2\" \"V3\"\n\"1\" 2.5 -0.75 4\n\"2\" -1 0.25 3")]
#[case::printed_frame("      0     1  2\nup  2.5 -0.75  4\ndown -1  0.25  3")]
#[case::pandas_with_spaces(" 0 1 2\n0 2.5 -0.75 4\n1 -1 0.25 3")]
#[case::title("Payoffs, first draft\n\n;A;B;C\nup;2,5;-0,75;4\ndown;-1;0,25;3")]
#[case::title_over_spaces("The payoffs of player 1, in euros\n2.5 -0.75 4\n-1 0.25 3")]
#[case::metadata("Year:,2024\nBy,Finance\n\n2.5,-0.75,4\n-1,0.25,3")]
#[case::margin("Payoffs,,,,\n,,A,B,C\n,up,2.5,-0.75,4\n,down,-1,0.25,3\n,,,,")]
#[case::excel_separator("sep=|\n2.5|-0.75|4\n-1|0.25|3")]
#[case::markdown(
    "```\n| | A | B | C |\n|---|--:|---|---|\n| up | 2.5 | -0.75 | 4 |\n| down | -1 | 0.25 | 3 |\n```"
)]
#[case::sets_as_labels(",{},{a},{'a'}\n{},2.5,-0.75,4\n{'a'},-1,0.25,3")]
#[case::hashes_in_the_header("\t#a\t#b\t#c\n7\t2.5\t-0.75\t4\n9\t-1\t0.25\t3")]
#[case::backticks("```a,2.5,-0.75,4\nb,-1,0.25,3")]
#[case::quoted_tab("\tA, B\tC\tD\nup\t2.5\t-0.75\t4\n\"a\tb\"\t-1\t0.25\t3")]
#[case::backslash_in_a_heading("C:\\,D,E\n2.5,-0.75,4\n-1,0.25,3")]
fn every_layout_gives_the_same_numbers(#[case] text: &str) {
    assert_eq!(rows(input(text)), [[2.5, -0.75, 4.0], [-1.0, 0.25, 3.0]]);
}

#[rstest]
#[case::one_cell("7", &[&[7.0][..]])]
#[case::counting("1,2,3\n4,5,6", &[&[1.0, 2.0, 3.0][..], &[4.0, 5.0, 6.0]])]
#[case::labelled_counting("r1,1,2,3\nr2,4,5,6", &[&[1.0, 2.0, 3.0][..], &[4.0, 5.0, 6.0]])]
#[case::differences("0,1,2,3\n1,0,1,2", &[&[0.0, 1.0, 2.0, 3.0][..], &[1.0, 0.0, 1.0, 2.0]])]
#[case::thousands("\"1,500\",2\n3,4", &[&[1500.0, 2.0][..], &[3.0, 4.0]])]
#[case::later_evidence("1.500;2\n3,5;4", &[&[1500.0, 2.0][..], &[3.5, 4.0]])]
#[case::three_places("1.500\t2\n3\t4", &[&[1.5, 2.0][..], &[3.0, 4.0]])]
#[case::one_column(",A\nup,1\ndown,5", &[&[1.0][..], &[5.0]])]
#[case::two_by_two("0,1\n3,-1", &[&[0.0, 1.0][..], &[3.0, -1.0]])]
#[case::skew("0,1,2\n-1,0,1\n-2,-1,0", &[&[0.0, 1.0, 2.0][..], &[-1.0, 0.0, 1.0], &[-2.0, -1.0, 0.0]])]
#[case::all_as_a_strategy(",a,All\na,1,2\nAll,3,4", &[&[1.0, 2.0][..], &[3.0, 4.0]])]
#[case::no_and_yes("No,Yes\n0,5\n1,3", &[&[0.0, 5.0][..], &[1.0, 3.0]])]
fn numbers_are_not_taken_for_something_else(#[case] text: &str, #[case] expected: &[&[f64]]) {
    assert_eq!(rows(input(text)), expected);
}

#[rstest]
#[case::hole("1,2,3\n4,,6", "line 2, column 2: expected a finite number, found nothing")]
#[case::blank_diagonal("\t2\t3\n4\t\t6\n7\t8\t", "line 2, column 2")]
#[case::hole_in_the_corner(",5,1,3\n4,2,6,1\n7,8,1,1", "line 1, column 1")]
#[case::pandas_index("0,1.5,2.0\n1,3.0,4.0", "--row-labels")]
#[case::late_banner(
    "% mine\n%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 5",
    "line 2"
)]
#[case::nan("1,2\n3,NaN", "line 2, column 2: expected a finite number, found `NaN`")]
#[case::nan_on_top("NaN,NaN\n3,4", "line 1, column 1")]
#[case::overflow("1e999,2\n3,4", "line 1, column 1")]
#[case::spreadsheet_error("1,2\n#N/A,4\n5,6", "line 2, column 1")]
#[case::typo_on_top("1,x,3\n4,5,6", "line 1, column 2")]
#[case::typo_in_the_corner("x,7,3\n4,5,6\n1,1,1", "--header")]
#[case::typo_on_the_side("1,7\n4o,5\n1,1", "line 2, column 1")]
#[case::faulty_first_row(",A,B\nup,x,y\ndown,1,2", "line 2, column 2")]
#[case::short_first_row("up,1\ndown,1,2,3\nleft,4,5,6", "line 2")]
#[case::cut_off("1,2,3\n4,5", "line 2, column 3: expected 3 cells")]
#[case::long_rows(",1,2\n1,3,4,5\n2,6,7,8", "line 2, column 4")]
#[case::lost_column(",A,B,C\nup,1,2,\ndown,3,4,", "line 2")]
#[case::brackets("(1),2\n(3),4", "line 1, column 1")]
#[case::open_quote("a,1,2\n\"b,3,4", "line 2, column 1: this quote is never closed")]
#[case::both_marks("1,5;2.5\n1;2", "line 1, column 2")]
#[case::empty("", "empty")]
#[case::header_only("A,B\n", "expected a number")]
#[case::thousands_or_decimals("1,500;2\n3;4", "--decimal")]
#[case::bare_thousands("1,000,2,000\n3,500,4,500", "--separator")]
#[case::pandas_header("0,1\n2.5,3.0\n1.0,0.5", "--header")]
#[case::pandas_header_over_integers("0,1,2,3\n7,4,5,5\n2,6,7,1", "--header")]
#[case::pandas_index_beside_integers("0,7,4\n1,2,6\n2,5,5\n3,7,1", "--row-labels")]
#[case::numbered_columns("Mine,1,2,3\nup,4,5,6\ndown,1,1,1", "--header")]
#[case::numbered_rows("Plan,Left,Right\n1,4,5\n2,6,7\n3,8,9", "--row-labels")]
#[case::totals("up,1,2\ndown,3,4\nTotal,4,6", "--totals")]
#[case::label_like_a_comment("#1 seed,3,4\nrest,5,6", "--comments")]
#[case::pandas_header_over_two_columns("0,1\n3,-1\n-2,1", "--header")]
#[case::pandas_header_over_three("0,1,2\n3,-1,4\n-2,1,5", "--header")]
#[case::pandas_index_of_two_rows("0,3,-1\n1,-2,1", "--row-labels")]
#[case::pandas_margins(",a,b,All\nx,1,2,3\ny,3,4,7\nAll,4,6,10", "--totals")]
#[case::hash_before_a_space(",A,B\n# of cars,3,4\nrest,5,6", "--comments")]
#[case::bracket_in_the_corner("(a),7\n1,4\n2,5", "--header")]
fn a_faulty_or_doubtful_file_is_refused(#[case] text: &str, #[case] words: &str) {
    assert_says(input(text).matrix(), words);
}

#[rstest]
#[case("4,000;5\n6;7", options(|o| o.decimal = Some(Decimal::Comma)))]
#[case("0,1\n4.0,5.0\n6.0,7.0", options(|o| o.header = Some(true)))]
#[case("10,4,5\n20,6,7", options(|o| o.row_labels = Some(true)))]
#[case(",A,B,Sum\nup,4,5,9\ndown,6,7,13\nTotal,10,12,22", options(|o| o.totals = Some(true)))]
#[case("#1,4,5\n#2,6,7", options(|o| o.comments = Some(false)))]
#[case("2 2\n4 5\n6 7", options(|o| o.skip = 1))]
#[case("4:5\n6:7", options(|o| o.separator = ":".parse().ok()))]
#[case(",A,B,All\nup,4,5,9\ndown,6,7,13\nAll,10,12,22", options(|o| o.totals = Some(true)))]
fn an_option_settles_the_doubt(#[case] text: &str, #[case] options: graal_io::Options) {
    assert_eq!(rows(input(text).options(options)), [[4.0, 5.0], [6.0, 7.0]]);
}

#[test]
fn labels_keep_their_text() {
    let matrix =
        input(",\"a, \"\"b\"\"\",Su\u{308}d\n\"two\nlines\",1,2\nx,3,4\nx,5,6").matrix().unwrap();
    assert_eq!(matrix.column_labels.unwrap(), ["a, \"b\"", "Süd"]);
    assert_eq!(matrix.row_labels.unwrap(), ["two\nlines", "x", "x"]);
}

#[rstest]
#[case("-2\n3.5")]
#[case("-2 3.5")]
#[case("q,\n-2,\n3.5,")]
#[case("constant term\n-2\n3.5")]
#[case("x,-2\ny,3.5")]
#[case(",0\n0,-2\n1,3.5")]
fn a_vector_is_a_row_or_a_column(#[case] text: &str) {
    assert_eq!(input(text).vector().unwrap().values, [-2.0, 3.5]);
}

#[test]
fn only_bounds_may_be_infinite() {
    assert_eq!(
        input("-inf\n2\nInf").bounds().unwrap().values,
        [-f64::INFINITY, 2.0, f64::INFINITY]
    );
    assert_says(input("-inf\n2").vector(), "line 1");
    assert_says(input("1,5\n2,5").vector(), "--decimal comma");
    let commas = options(|o| o.decimal = Some(Decimal::Comma));
    assert_eq!(input("1,5\n2,5").options(commas).vector().unwrap().values, [1.5, 2.5]);
}

//! Tables with named columns.

use graal_io::Column;
use rstest::rstest;

use crate::{FIRMS, assert_noted, assert_says, input};

#[rstest]
#[case::plain("firm,cost,capacity\nAsh,2.5,10\nElm,3,inf")]
#[case::any_case_or_order("CAPACITY (t);Cost [€];Name\n10;2,5;Ash\n;3;Elm")]
#[case::unknown_columns("who,cost,founded,capacity\nAsh,2.5,1901,10\nElm,3,1950,")]
#[case::titles("Cost,,\nYear,2024,\n\nfirm,cost,capacity\nAsh,2.5,10\nElm,3,")]
#[case::numpy("# firm cost capacity\nAsh 2.5 10\nElm 3 inf")]
#[case::r("\"cost\" \"capacity\"\n\"Ash\" 2.5 10\n\"Elm\" 3 Inf")]
#[case::missing_in_r("firm,cost,capacity\nAsh,2.5,10\nElm,3,NA")]
#[case::r_without_quotes("firm cost capacity\n1 Ash 2.5 10\n2 Elm 3 NA")]
fn every_layout_gives_the_same_table(#[case] text: &str) {
    let table = input(text).table(&FIRMS).unwrap();
    assert_eq!(table.column("cost").unwrap(), [2.5, 3.0]);
    assert_eq!(table.column("capacity").unwrap(), [10.0, f64::INFINITY]);
    assert_eq!(table.labels.unwrap(), ["Ash", "Elm"]);
}

#[rstest]
#[case::no_header("1,2\n3,4", "expected a header with the column `cost`")]
#[case::twice("cost,Cost\n1,2", "column 2: expected one column for `cost`")]
#[case::no_rows("cost,capacity", "no rows")]
#[case::hole("firm,cost\nAsh,\nElm,2", "line 2, column 2")]
#[case::cut_off("cost,capacity\n1,2\n3", "line 3, column 2")]
#[case::bare_comma("cost\n1,5\n2,5", "line 2, column 2")]
#[case::sorted_with_its_header("Ash,1\nfirm,cost\nOak,2", "--skip")]
#[case::repeated_header("cost\n1\ncost\n2", "line 3")]
#[case::totals("firm,cost\nAsh,1\nElm,2\nTotal,3", "--totals")]
#[case::missing_cost("firm,cost\nAsh,NA", "line 2, column 2")]
#[case::nan("cost,capacity\n1,NaN", "line 2, column 2")]
#[case::name_like_a_comment("firm,cost,capacity\n#1 Ltd,1,\nElm,2,3", "--comments")]
#[case::comment_above_a_short_row("firm,cost,capacity\nA,1,2\n# of,1,2\nElm,2,", "--comments")]
fn a_faulty_table_is_refused(#[case] text: &str, #[case] words: &str) {
    assert_says(input(text).table(&FIRMS), words);
}

#[test]
fn a_misspelt_column_is_pointed_out() {
    let table = input("cost,capcity\n1,2").table(&FIRMS).unwrap();
    assert_eq!(table.column("capacity"), None);
    assert!(table.notes[0].contains("`capcity`"));
}

#[test]
fn a_column_that_is_taken_for_names_is_pointed_out() {
    let table = input("limit,,cost\n5,x,1\nnone,y,2").table(&FIRMS).unwrap();
    assert_noted(&table.notes, "took `limit` as the names");
    assert_noted(&table.notes, "ignored the columns headed nothing");
}

#[test]
fn columns_may_hold_text() {
    let wanted =
        [Column::required_text("from"), Column::optional_text("mode"), Column::required("km")];
    let table = input("km;From;mode\n1,5;7.0;bus\n2;007;").table(&wanted).unwrap();
    assert!(table.text("from").unwrap().iter().eq(["7", "007"]));
    assert!(table.text("mode").unwrap().iter().eq(["bus", ""]));
    assert_eq!((table.column("km").unwrap(), table.column("from")), (&[1.5, 2.0][..], None));
    assert_says(input("from,km\n,1").table(&wanted), "line 2, column 1: expected a name");
}

//! Bad input and usage: status 2, a message that names the cause, and no other output.

use rstest::rstest;

use crate::Folder;

#[rstest]
#[case("game f", "1,2\n3,", "f, line 2, column 2")]
#[case("game f", "", "empty")]
#[case("game missing", "", "cannot read missing")]
#[case("game f", "NFG 1 R \"\" { \"\" \"\" } { 1 2 } 1 1 0 0", "constant-sum")]
#[case("game f --tol -1", "1", "tolerance")]
#[case("game f --time-limit nan", "1", "time limit")]
#[case("game f --threads 0", "1", "--threads")]
#[case("game f --method newton", "1", "extragradient")]
#[case("game f --geometry hellinger", "1,2\n3,0", "hellinger")]
#[case("game f --start one", "1", "expected a result saved as JSON")]
#[case("game one --start f", r#"{"format": 2}"#, "format")]
#[case("game one --start f", r#"{"row": [1, 0], "column": [1]}"#, "`row`")]
#[case("game f --out no/such/r.json", "not even read", "cannot write no/such/r.json")]
#[case("game f --out .", "1", "folder")]
#[case("game f --out ./f", "1", "overwrite")]
#[case("game f --out r.csv --trace r.csv", "1", "overwrite")]
#[case("game f --plot r.pdf", "1", ".png or .svg")]
#[case("locate f", "a b\nb c\nx y", "--largest-component")]
#[case("locate f --weighted", "a b 1\nb c -2", "line 2, column 3")]
#[case(
    "cournot f --intercept 9 --slope 1",
    "cost,capacity\n1,4\n2,-3",
    "line 3, column 2: expected a capacity"
)]
#[case("cournot f --intercept 9 --slope 1", "cost,exponent\n1,2", "coefficient")]
#[case("cournot f --intercept 9 --slope -1", "cost\n1", "slope")]
#[case("cournot f --intercept 9", "cost\n1", "--slope")]
#[case("cournot f --intercept 9 --slope 1 --scale 1 --elasticity 1", "cost\n1", "cannot be used")]
#[case("channel f --power 1 --noise 1", "beta,mu\n1,0", "line 2, column 2")]
#[case("channel f --power -1 --noise 1", "beta,mu\n1,1", "power")]
#[case("lcp f one", "1,2", "square")]
#[case("lcp one f", "1\n2", "expected 1 number")]
#[case("lcp one one --lower 2 --upper 1", "", "lower bound 2")]
#[case("lcp f one", ",b,c\na,1,0\nb,0,1", "it has `c` and lacks `a`")]
#[case("game f --sheet a --sheet b", "1", "2 times, for 1 file")]
#[case("lcp - -", "", "only one file")]
fn refused(#[case] arguments: &str, #[case] content: &str, #[case] words: &str) {
    let folder = Folder::with(&[("f", content), ("one", "1")]);
    let (out, err) = folder.run(arguments, 2);
    assert!(out.is_empty() && err.contains(words), "{out}{err}");
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 2);
}

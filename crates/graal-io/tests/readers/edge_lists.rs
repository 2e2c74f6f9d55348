//! Networks in delimited text.

use graal_io::Weights;
use rstest::rstest;

use crate::{assert_noted, assert_says, edges, input, options};

#[rstest]
#[case::plain("1 2 4\n2 3 0.5", "1-2:4 2-3:0.5")]
#[case::konect("% asym posweighted\n% 2 3 3\n1 2  4\n2\t3 0.5", "1-2:4 2-3:0.5")]
#[case::names("from,to,weight\nOld Mill,Ford,4\nFord,Ford,0", "Old Mill-Ford:4 Ford-Ford:0")]
#[case::any_order("Km;Target;Source\n4,5;b;a\n1;c;b", "a-b:4.5 b-c:1")]
#[case::unknown_header("Ort,Ziel,Strecke\na,b,4\nb,c,1", "a-b:4 b-c:1")]
#[case::pandas(",source,target,weight\n0,1.0,2,4\n1,2.0,3,1", "1-2:4 2-3:1")]
#[case::gephi(
    "Source,Target,Type,Id,Weight\na,b,Undirected,0,4\nb,c,Undirected,1,1",
    "a-b:4 b-c:1"
)]
#[case::networkx("a b {'weight': 4, 'k': 2}\nb c {'weight': np.float64(0.5)}", "a-b:4 b-c:0.5")]
#[case::title("Roads of the county\n\na b 4\nb c 1", "a-b:4 b-c:1")]
#[case::metadata("By,Ann,today\n\nfrom,to,km\na,b,4\nb,c,1", "a-b:4 b-c:1")]
#[case::commented_header("#weight,from,to\n4,a,b\n1,b,c", "a-b:4 b-c:1")]
#[case::triangle("1 2 5\n2 3 1\n1 3 2", "1-2:5 2-3:1 1-3:2")]
#[case::adjacency(",a,b,c\na,0,4,0\nb,4,0,1\nc,0,1,0", "b-a:4 c-b:1")]
#[case::bare_adjacency("0 4 0\n4 0 1\n0 1 0", "2-1:4 3-2:1")]
#[case::columns_in_another_order(",b,c,a\na,4,0,0\nb,0,1,4\nc,1,0,0", "b-a:4 c-b:1")]
#[case::infinity_for_no_edge("0 4 inf\n4 0 1\ninf 1 0", "2-1:4 3-2:1")]
#[case::nested_dictionary("a b {'n': 'x, weight: 9', 'd': {'weight': 8}, 'weight': 4}", "a-b:4")]
#[case::dictionaries_under_a_header(",u,v,data\n0,a,b,\"{'k': 'x', 'weight': 4}\"", "a-b:4")]
#[case::tuples("(0, 1) ('a)', (2,)) 4\nx (0, 1) 1", "(0, 1)-('a)', (2,)):4 x-(0, 1):1")]
#[case::numbered_columns(",0,1,2\n0,5,6,4.0\n1,6,7,1.0", "5-6:4 6-7:1")]
#[case::numbered_columns_over_names("0,1,2\na,b,4\nb,c,1", "a-b:4 b-c:1")]
#[case::fractions_are_no_nodes("w,x,y\n0.5,1,2\n1,2,3", "1-2:0.5 2-3:1")]
#[case::nodes_named_as_the_header(
    "source,target,km\nsource,a,4\na,target,1",
    "source-a:4 a-target:1"
)]
#[case::key_is_no_weight("source,target,key,km\na,b,0,4\na,b,1,1", "a-b:4 a-b:1")]
fn weighted_edges(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(edges(&input(text).network(&Weights::Detect).unwrap()), expected);
}

#[rstest]
#[case::snap("# FromNodeId\tToNodeId\n0\t1\n1\t0\n1\t007", "0-1 1-0 1-007")]
#[case::names_only("Ash,Elm\nElm,Oak", "Ash-Elm Elm-Oak")]
#[case::names_with_numbers("Gate 1,Gate 2\nGate 2,Gate # 3", "Gate 1-Gate 2 Gate 2-Gate # 3")]
#[case::nodes_like_a_header("u v\nv w", "u-v v-w")]
#[case::header("u v\n1 2", "1-2")]
#[case::wide_digits("1 2\n２ 3", "1-2 2-3")]
#[case::scattered_numbers("900 64\n63 900\n128 0", "900-64 63-900 128-0")]
#[case::numbers_then_names("5 3\n3 x\nx 5.0", "5-3 3-x x-5")]
#[case::some_weights("a b\nb c 3\nc d 4", "a-b b-c c-d")]
#[case::huge_numbers("1 99999999999999999999\n1 999999999", "1-99999999999999999999 1-999999999")]
#[case::tuples("(0, 0) (1, 0) {}\n(1, 0) (1, 1) {}", "(0, 0)-(1, 0) (1, 0)-(1, 1)")]
#[case::tuples_and_commas("(0, 0),(1, 0)\n(1, 0),a", "(0, 0)-(1, 0) (1, 0)-a")]
#[case::sets("{} {a}\n{a} frozenset({1, 2})", "{}-{a} {a}-frozenset({1, 2})")]
#[case::open_bracket("a (b,c\nc,d)", "a (b-c c-d)")]
#[case::quoted_comma("c \"a, b\"\nd \"a, b\"", "c-a, b d-a, b")]
#[case::r("\"V1\" \"V2\"\n\"1\" 7 8\n\"5\" 8 9", "7-8 8-9")]
#[case::r_without_quotes("from to\n1 a b\n2 b c", "a-b b-c")]
#[case::pandas_index(",0,1\n0,0,1\n1,0,4\n2,1,2", "0-1 0-4 1-2")]
#[case::words_that_describe("a b red\nb c blue", "a-b b-c")]
#[case::words_after_numbers("1 2 toll road\n3 4 old lane", "1-2 3-4")]
#[case::not_dimacs("p q 1 2\nq r 3 4", "p-q q-r")]
fn plain_edges(#[case] text: &str, #[case] expected: &str) {
    assert_eq!(edges(&input(text).network(&Weights::Ignore).unwrap()), expected);
}

#[rstest]
#[case::negative("a b 1\nb c -2", "line 2, column 3: expected a length, found the negative")]
#[case::no_weights("a b\nb c", "the edges have none")]
#[case::missing_weight("a,b,1\nb,c", "line 2, column 3")]
#[case::faulty_first_weight("a,b,n/a\nc,d,1", "line 1, column 3")]
#[case::missing_end("a,b,1\n,c,2", "line 2, column 1")]
#[case::gap_for_an_end("1,2,1\n2,NaN,2", "line 2, column 2")]
#[case::names_with_spaces("a b 1\nNew York b 2\nb c 1", "line 2")]
#[case::two_weights("from,to,km,toll\na,b,1,2", "--weight")]
#[case::counts_on_top("3 2\n1 2 5\n2 3 5", "line 1")]
#[case::neighbours("a b c\nb a c\nc a b", "neighbours")]
#[case::bipartite("% bip posweighted\n1 1 2", "bipartite")]
#[case::square("1 2 3 4\n2 3 1 9\n3 4 1 9\n4 1 1 9", "--adjacency")]
#[case::two_word_names("Ann Lee Bob Ray 1\nBob Ray Cy Fox 2", "names that have spaces")]
#[case::two_word_star("Ann Lee Bob 1\nAnn Lee Cy 2", "names that have spaces")]
#[case::name_like_a_title("Fall River Troy\nTroy Albany\nAlbany Rome", "names that have spaces")]
#[case::name_before_a_dictionary("Gate 1 7 {}\nGate 2 7 {}", "names that have spaces")]
#[case::node_like_a_comment("1,#a,1\n#a,2,1\n2,3,1", "--comments")]
#[case::only_ever_first("1,2,1\n  #a,2,1\n2,3,1", "--comments")]
#[case::quoted_after_a_hash("a,b,1\n#c,\"d, e\",1", "--comments")]
#[case::adjacency_list("0 1 2\n1 2\n2 0", "adjacency list")]
#[case::signed_list("#x.py\n# GMT Mon\n# \n0 1 2\n3 4 5", "adjacency list of NetworkX")]
#[case::multiline("a 1\nb {}\nb 0", "adjacency list of NetworkX")]
#[case::lgl("# a\nb 1.5\n# b\nc 2", "LGL")]
#[case::dot("/* Created by igraph */\ngraph {\n 0 -- 1;\n}", "DOT")]
#[case::index_with_no_header("0,a,b,1\n1,b,c,1", "--ends 2,3")]
#[case::r_with_no_header("\"1\" 7 8\n\"2\" 8 9", "--ends 2,3")]
#[case::numbers_over_floats("0,1,2\n5,6,1.0\n6,7,2.5\n7,8,1.5", "--header")]
#[case::frame_of_two_edges(",0,1\n0,0,1\n1,1,2", "--adjacency")]
#[case::numbers_over_a_matrix("0,1,2\n0,1,0\n1,0,1\n0,1,0", "--header")]
#[case::cross_table("from,b,c\na,1,0\nb,0,1", "it has `c` and lacks `a`")]
#[case::tall_cross_table("who,x,y\na,1,0\nb,1,1\nc,0,1", "--adjacency")]
#[case::nan_in_a_dictionary("a b {'km': nan, 'lanes': 2}\nb c {'km': 1, 'lanes': 2}", "`km`")]
#[case::hash_and_space_on_top("# of cars\tb\nb\tc", "--comments")]
fn a_faulty_list_is_refused(#[case] text: &str, #[case] words: &str) {
    assert_says(input(text).network(&Weights::Detect), words);
}

#[test]
fn counts_on_top_are_not_taken_for_an_edge() {
    let text = "4 3\n1 2\n2 3\n3 4";
    assert_says(input(text).network(&Weights::Ignore), "--header");
    let network = input(text).options(options(|o| o.header = Some(true))).network(&Weights::Ignore);
    assert_eq!(edges(&network.unwrap()), "1-2 2-3 3-4");
}

#[test]
fn many_names_of_every_kind_keep_their_edges() {
    let name = |node: usize| match node % 5 {
        0 => format!("{node}"),
        1 => format!("é {node}"),
        2 => format!("{node}000000"),
        // From 10 to 13 bytes, on both sides of the longest name that is its own key.
        3 => format!("Junction {node}"),
        _ => format!("The long road to {node}"),
    };
    let pairs = || (0..5_000).map(|edge| [edge * 7 % 1_999, edge * 13 % 1_999].map(name));
    let text: String = pairs().map(|ends| ends.join(",") + "\n").collect();
    let network = input(text).network(&Weights::Ignore).unwrap();
    assert_eq!(network.nodes.len(), 1_999);
    assert!(edges(&network) == pairs().map(|ends| ends.join("-")).collect::<Vec<_>>().join(" "));
}

#[test]
fn numbered_nodes_come_in_numerical_order() {
    let network = input("70 8\n8 200\n200 70").network(&Weights::Ignore).unwrap();
    assert!(network.nodes.iter().eq(["8", "70", "200"]));
}

#[test]
fn columns_can_be_named() {
    let ends = options(|o| o.ends = Some(["left".into(), "3".into()]));
    let roads = input("road,left,right,km,toll\nA1,a,b,1,2").options(ends);
    assert_eq!(edges(&roads.network(&Weights::Named("TOLL".into())).unwrap()), "a-b:2");
}

#[test]
fn ignored_weights_and_directions_are_reported() {
    let facts =
        |text| input(text).network(&Weights::Ignore).map(|n| (n.ignored_weights, n.directed));
    assert_eq!(facts("% asym\n1 2 4").unwrap(), (true, true));
    assert_eq!(facts("1 2").unwrap(), (false, false));
}

#[rstest]
#[case("1 2\n#2 3\n# 3 4\n2 4", "the comment `#2 3` on line 2 and 1 more")]
#[case("#0,1\n1,2", "the comment `#0,1` on line 1")]
#[case("a,7 #b\n7,c", "`#` after a number")]
#[case("Ort,Ziel,Strecke\na,b,4", "`Ort` and `Ziel` as the ends")]
#[case("a b red\nb c blue", "not `red`")]
#[case("0,1\n1,2", "--header yes")]
#[case("source,target\nsource,a", "--header yes")]
#[case("0,5,6\n1,6,7", "--ends 2,3")]
#[case("NA,ZA\nZA,BW", "`NA` as the name of a node")]
#[case("# of cars Ash 8\nAsh Elm 3", "the comment `# of cars Ash 8`")]
#[case("Ash,Elm\nELM.,Oak", "`Elm` and `ELM.` are different nodes")]
fn what_was_assumed_is_noted(#[case] text: &str, #[case] words: &str) {
    assert_noted(&input(text).network(&Weights::Ignore).unwrap().notes, words);
}

#[rstest]
#[case("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2")]
#[case("% sym posweighted\n% 2 3 3\n1 2 4\n2 3 5")]
#[case("#from,to\na,b\nb,c")]
fn a_plain_file_gets_no_note(#[case] text: &str) {
    assert_eq!(input(text).network(&Weights::Ignore).unwrap().notes, [""; 0]);
}

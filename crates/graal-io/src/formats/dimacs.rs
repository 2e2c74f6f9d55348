//! The graphs of the DIMACS challenges: a `p` line with the sizes, then `e` edges or `a` arcs.

use super::words::{Words, check_declared};
use crate::error::{Result, quoted};
use crate::network::checked_weight;
use crate::text::Text;
use crate::{Network, Weights, number};

const GRAPHS: [&str; 4] = ["sp", "edge", "edges", "col"];

/// Any line that starts with `c` is a comment.
fn statements(body: &str) -> impl Iterator<Item = &str> {
    let is_statement = |line: &&str| !line.is_empty() && !line.starts_with(['c', '%', '#']);
    body.lines().map(str::trim_ascii).filter(is_statement)
}

pub(super) fn is_dimacs(body: &str) -> bool {
    let mut lines = statements(body).map(|line| line.split_ascii_whitespace().take(5));
    let is_count = |word: &str| word.parse::<i64>().is_ok();
    match lines.next().map(Vec::from_iter).as_deref() {
        Some(["p", kind, _, _]) if GRAPHS.contains(kind) => true,
        // This could also be an edge from `p`, but then names would follow it.
        Some(["p", kind, nodes, edges])
            if !is_count(kind) && is_count(nodes) && is_count(edges) =>
        {
            lines.next().and_then(|mut words| words.nth(1)).is_some_and(is_count)
        }
        _ => false,
    }
}

pub(crate) fn read(text: &Text, wanted: &Weights) -> Result<Network> {
    let mut lines = statements(text.body.trim_start());
    let problem = lines.next().unwrap_or(&text.body);
    let mut words = Words::new(text, problem);
    let (_, kind) = (words.word(), words.word());
    if !GRAPHS.contains(&kind) {
        let cause = "a DIMACS graph, `p sp` or `p edge`, and not a flow or another problem";
        return Err(text.at(kind).invalid(format!("expected {cause}, found {}", quoted(kind))));
    }
    let (nodes, edges) = (words.count("the number of nodes")?, words.count("that of edges")?);
    check_declared(text.body.len(), nodes, || text.at(problem))?;
    wanted.choose(&["weight"], text.whole())?;

    let mut network = Network::numbered(nodes);
    let (mut weights, mut has_more) = (Vec::new(), false);
    for line in lines {
        let mut words = Words::new(text, line);
        match words.word() {
            "a" => network.directed = true,
            "e" => {}
            "n" | "d" | "v" | "x" => {
                has_more = true;
                continue;
            }
            other => return Err(text.at(other).expected("an `e` or `a` line", other)),
        }
        network.edges.push((words.index(nodes)? as u32, words.index(nodes)? as u32));
        if *wanted == Weights::Ignore {
            network.ignored_weights |= !words.word().is_empty();
        } else {
            let weight = words.parse("a finite weight", number::strict)?;
            weights.push(checked_weight(weight, || text.at(line))?);
        }
        words.end()?;
    }
    if has_more {
        text.note("ignored the `n`, `d`, `v` and `x` lines, which describe nodes and not edges");
    }
    let found = network.edges.len();
    if found != edges {
        return Err(text.at_end().invalid(format!("expected {edges} edges, found {found}")));
    }
    network.weights = (*wanted != Weights::Ignore).then_some(weights);
    Ok(network)
}

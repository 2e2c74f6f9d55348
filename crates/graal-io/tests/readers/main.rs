//! The readers, through the public interface.

mod arrays;
mod containers;
mod edge_lists;
mod formats;
mod hostile;
mod labels;
mod matrices;
mod resaved;
mod roads;
mod samples;
mod tables;
mod tntp;
mod workbooks;

use graal_io::{Column, Input, Network, Options};

const FIRMS: [Column<'_>; 2] =
    [Column::required("cost"), Column::optional("capacity", f64::INFINITY)];

fn input(content: impl AsRef<[u8]>) -> Input {
    Input::new("file", content.as_ref())
}

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

/// The rows of the matrix in `input`.
#[track_caller]
fn rows(input: Input) -> Vec<Vec<f64>> {
    let matrix = input.matrix().unwrap();
    let columns = matrix.columns;
    matrix.into_dense().unwrap().chunks(columns).map(<[f64]>::to_vec).collect()
}

/// The edges, as `a-b:2 b-c:3`.
fn edges(network: &Network) -> String {
    let edges = network.edges.iter().enumerate().map(|(edge, &(from, to))| {
        let weight = network.weights.as_ref().map(|weights| format!(":{}", weights[edge]));
        let [from, to] = [from, to].map(|node| &network.nodes[node as usize]);
        format!("{from}-{to}{}", weight.unwrap_or_default())
    });
    edges.collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, graal_io::Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[track_caller]
fn assert_noted(notes: &[String], words: &str) {
    assert!(notes.iter().any(|note| note.contains(words)), "{notes:?}");
}

fn sheet(name: &str) -> Options {
    options(|o| o.sheet = Some(name.into()))
}

//! Data frames and labels, which get their meaning from the readers of files.

use graal_io::{Cell, Column, Input, Options, Weights};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::array;

pyo3::create_exception!(
    bgraal._native,
    Ambiguous,
    PyValueError,
    "A frame that can be read in two ways. Its `topic` is the command's flag that would settle it."
);

/// What a caller can do in Python, where the command has a flag.
const REMEDIES: [(&str, &str); 6] = [
    ("--adjacency", "give adjacency=True or adjacency=False"),
    ("--ends", "name them with ends=(from, to)"),
    ("--weight", "name it with weight="),
    ("--totals", "drop it if it holds totals, and rename it if not"),
    ("--row-labels", "make it the index if it holds labels"),
    ("--decimal", "convert the column to numbers"),
];

pub fn raise(error: graal_io::Error) -> PyErr {
    let graal_io::Error::Ambiguous { place, cause, remedy } = error else {
        return PyValueError::new_err(error.to_string());
    };
    let (topic, remedy) =
        REMEDIES.into_iter().find(|(flag, _)| remedy.contains(flag)).unwrap_or(("", remedy));
    let exception = Ambiguous::new_err(format!("{place}: {cause}; {remedy}"));
    Python::attach(|py| exception.value(py).setattr("topic", topic)).err().unwrap_or(exception)
}

/// A column. NaN and `None` are empty cells.
#[derive(FromPyObject)]
enum Cells<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Integers(PyReadonlyArray1<'py, i64>),
    Text(Vec<Option<String>>),
}

impl Cells<'_> {
    fn get(&self, row: usize) -> Cell<'_> {
        let cell = match self {
            Self::Numbers(all) => all.get(row).filter(|x| !x.is_nan()).map(|&x| Cell::Number(x)),
            Self::Integers(all) => all.get(row).map(|&number| Cell::Integer(number)),
            Self::Text(all) => all.get(row).and_then(Option::as_deref).map(Cell::Text),
        };
        cell.unwrap_or(Cell::Empty)
    }
}

#[pyclass(frozen, name = "Frame", module = "bgraal._native")]
pub struct PyFrame(pub Input);

type Found<'py> = PyResult<Bound<'py, PyDict>>;

#[pymethods]
impl PyFrame {
    #[new]
    fn new(
        what: &str,
        headings: Vec<String>,
        rows: usize,
        columns: Vec<Cells<'_>>,
    ) -> PyResult<Self> {
        let cells = (0..rows).map(|row| columns.iter().map(move |column| column.get(row)));
        Input::from_cells(what, &headings, cells).map(Self).map_err(raise)
    }

    /// Whether the first column of a matrix labels its rows, unless `is_told` that it does.
    fn has_row_labels(&self, is_told: bool) -> PyResult<bool> {
        let mut options = Options::default();
        options.row_labels = is_told.then_some(true);
        Ok(self.0.clone().options(options).matrix().map_err(raise)?.row_labels.is_some())
    }

    /// The columns of the ends, which an adjacency matrix lacks, and the weights.
    fn network<'py>(
        &self,
        py: Python<'py>,
        weighted: bool,
        weight: Option<String>,
        adjacency: Option<bool>,
        ends: Option<[String; 2]>,
    ) -> Found<'py> {
        let mut options = Options::default();
        (options.adjacency, options.ends) = (adjacency, ends);
        let unnamed = if weighted { Weights::Detect } else { Weights::Ignore };
        let weights = weight.map_or(unnamed, Weights::Named);
        let read = || self.0.clone().options(options).network(&weights);
        let (network, found) = (py.detach(read).map_err(raise)?, PyDict::new(py));
        found.set_item("ends", network.end_columns)?;
        found.set_item("weights", network.weights.map(|weights| weights.into_pyarray(py)))?;
        found.set_item("ignored_weights", network.ignored_weights)?;
        found.set_item("notes", network.notes)?;
        Ok(found)
    }

    /// Each of the `wanted` has its headings, and what an empty cell stands for if it is optional.
    fn table<'py>(&self, py: Python<'py>, wanted: Vec<(Vec<String>, Option<f64>)>) -> Found<'py> {
        let headings: Vec<Vec<_>> =
            wanted.iter().map(|(names, _)| names.iter().map(String::as_str).collect()).collect();
        let columns = headings.iter().zip(&wanted).filter_map(|(names, (_, blank))| {
            let (name, others) = names.split_first()?;
            Some(blank.map_or(Column::required(name), |x| Column::optional(name, x)).or(others))
        });
        let table = self.0.clone().table(&columns.collect::<Vec<_>>()).map_err(raise)?;
        let (found, numbers) = (PyDict::new(py), PyDict::new(py));
        for &name in headings.iter().filter_map(|names| names.first()) {
            if let Some(values) = table.column(name) {
                numbers.set_item(name, array(py, values))?;
            }
        }
        found.set_item("columns", numbers)?;
        found.set_item("labels", table.label_column)?;
        found.set_item("notes", table.notes)?;
        Ok(found)
    }
}

#[pyfunction]
pub fn align(
    what: &str,
    labels: Vec<String>,
    sides: Vec<(String, Vec<String>)>,
) -> PyResult<Option<Vec<usize>>> {
    let sides: Vec<_> = sides.iter().map(|(owner, side)| (&**owner, &**side)).collect();
    graal_io::align(what, &labels, &sides).map_err(raise)
}

#[pyfunction]
pub fn share_a_label(first: Vec<String>, second: Vec<String>) -> bool {
    graal_io::share_a_label(&first, &second)
}

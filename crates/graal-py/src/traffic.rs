//! Road traffic.

use std::path::PathBuf;

use graal::ProblemError;
use graal_io::{Input, RoadFolder, RoadInputs, Roads};
use numpy::IntoPyArray;
use problems::traffic::{Paths, TrafficSolution};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use crate::arrays::{array, copy_returned};
use crate::frames::{PyFrame, raise};
use crate::options::{Gil, Options};
use crate::outcome::{Outcome, report};

#[derive(FromPyObject)]
enum Source {
    Frame(Py<PyFrame>),
    /// A name, and the content of a file.
    Bytes(String, Vec<u8>),
    Path(PathBuf),
}

impl Source {
    fn path(&self) -> Option<&PathBuf> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    fn open(self) -> Result<Input, graal_io::Error> {
        match self {
            Self::Frame(frame) => Ok(frame.get().0.clone()),
            Self::Bytes(name, bytes) => Ok(Input::new(name, bytes)),
            Self::Path(path) => Input::open(path),
        }
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Sources {
    links: Source,
    demand: Vec<(String, Source)>,
    nodes: Option<Source>,
    classes: Option<Source>,
    turns: Option<Source>,
    close: Vec<String>,
    columns: Vec<(String, String)>,
    length_unit: Option<String>,
    speed_unit: Option<String>,
    time_unit: Option<String>,
    from_centroids: bool,
}

impl Sources {
    fn read(mut self) -> Result<Roads, graal_io::Error> {
        let [mut config, mut zones, mut use_groups] = [None, None, None];
        let mut unread = None;
        if let Source::Path(path) = &self.links
            && RoadFolder::is_one(path)
        {
            let folder = RoadFolder::find(path)?;
            let trips = self.demand.iter().map(|(_, trips)| trips);
            let given =
                trips.chain([&self.nodes, &self.classes, &self.turns].into_iter().flatten());
            unread = folder.left_unread(&Vec::from_iter(given.filter_map(Source::path)));
            let demand = folder.demand.filter(|_| self.demand.is_empty());
            self.demand.extend(demand.map(|path| (String::new(), Source::Path(path))));
            self.links = Source::Path(folder.links);
            self.nodes = self.nodes.or(folder.nodes.map(Source::Path));
            self.classes = self.classes.or(folder.classes.map(Source::Path));
            self.turns = self.turns.or(folder.turns.map(Source::Path));
            [config, zones, use_groups] =
                [folder.config, folder.zones, folder.use_groups].map(|path| path.map(Source::Path));
        }
        let mut inputs = RoadInputs::new(self.links.open()?);
        for (class, trips) in self.demand {
            inputs = inputs.demand(class, trips.open()?);
        }
        let roles = [
            RoadInputs::nodes,
            RoadInputs::classes,
            RoadInputs::config,
            RoadInputs::zones,
            RoadInputs::turns,
            RoadInputs::use_groups,
        ];
        for (source, role) in
            [self.nodes, self.classes, config, zones, self.turns, use_groups].into_iter().zip(roles)
        {
            if let Some(source) = source {
                inputs = role(inputs, source.open()?);
            }
        }
        inputs = self
            .columns
            .into_iter()
            .fold(inputs, |inputs, (meaning, heading)| inputs.column(&meaning, heading));
        inputs = self.length_unit.into_iter().fold(inputs, RoadInputs::length_unit);
        inputs = self.speed_unit.into_iter().fold(inputs, RoadInputs::speed_unit);
        inputs = self.time_unit.into_iter().fold(inputs, RoadInputs::time_unit);
        let mut roads = self
            .close
            .into_iter()
            .fold(inputs, RoadInputs::close)
            .from_centroids(self.from_centroids)
            .read()?;
        roads.reading.extend(unread);
        Ok(roads)
    }
}

#[pyclass(frozen, name = "Roads", module = "bgraal._native")]
pub struct PyRoads(Roads);

#[pymethods]
impl PyRoads {
    #[new]
    fn new(py: Python<'_>, sources: Sources, demand_scale: f64) -> PyResult<Self> {
        let mut roads = py.detach(|| sources.read()).map_err(|error| match error {
            graal_io::Error::Io { ref cause, .. } => {
                std::io::Error::new(cause.kind(), error.to_string()).into()
            }
            other => raise(other),
        })?;
        roads.scale_demand(demand_scale);
        Ok(Self(roads))
    }

    /// What a result needs of the network, and the reader's notes.
    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (Roads { nodes, links, zones, classes, notes, .. }, found) = (&self.0, PyDict::new(py));
        let ends: Vec<_> = links.iter().map(|link| (link.row, link.from, link.to)).collect();
        let capacity: Vec<_> = links.iter().map(|link| link.capacity).collect();
        found.set_item("links", ends)?;
        found.set_item("capacity", capacity.into_pyarray(py))?;
        found.set_item("nodes", nodes.iter().collect::<Vec<_>>())?;
        found.set_item("zones", zones.iter().collect::<Vec<_>>())?;
        found.set_item("classes", classes.iter().map(|class| &class.name).collect::<Vec<_>>())?;
        found.set_item("notes", notes)?;
        found.set_item("reading", &self.0.reading)?;
        Ok(found)
    }
}

/// It pickles as the text that the command stores.
#[pyclass(frozen, name = "Paths", module = "bgraal._native")]
pub struct PyPaths(Paths);

#[pymethods]
impl PyPaths {
    #[new]
    fn new(stored: &str) -> PyResult<Self> {
        serde_json::from_str(stored).map(Self).map_err(invalid)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (String,))> {
        Ok((py.get_type::<Self>(), (serde_json::to_string(&self.0).map_err(invalid)?,)))
    }

    fn all(&self) -> Vec<(usize, usize, usize, f64, Vec<usize>)> {
        self.0.iter().map(|p| (p.class, p.origin, p.destination, p.flow, p.links)).collect()
    }
}

fn invalid(error: serde_json::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Scenario {
    toll_factor: f64,
    distance_factor: f64,
    system_optimum: bool,
    times: Option<Py<PyAny>>,
    start: Option<Py<PyPaths>>,
    skims: bool,
    skip_unreachable: bool,
}

/// A solution, and each class's skims if they were asked for, and the trips that were left out.
struct Assigned(TrafficSolution, Vec<Vec<f64>>, Vec<(usize, usize, usize, f64)>);

impl Outcome for Assigned {
    fn attributes(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let (Self(solution, skims, unreachable), arrays) = (self, |all: Vec<Vec<f64>>| {
            all.into_iter().map(|values| values.into_pyarray(py)).collect::<Vec<_>>()
        });
        let attributes = report(py, &solution.report)?;
        attributes.set_item("flow", solution.flow.into_pyarray(py))?;
        attributes.set_item("time", solution.time.into_pyarray(py))?;
        attributes.set_item("cost", solution.cost.into_pyarray(py))?;
        attributes.set_item("total_time", solution.total_time)?;
        attributes.set_item("objective", solution.objective)?;
        attributes.set_item("class_flow", arrays(solution.class_flow))?;
        attributes.set_item("class_skims", arrays(skims))?;
        attributes.set_item("unreachable", unreachable)?;
        attributes.set_item("_paths", PyPaths(solution.paths))?;
        Ok(attributes)
    }
}

#[pyfunction]
pub fn traffic<'py>(
    py: Python<'py>,
    roads: &PyRoads,
    scenario: Scenario,
    options: Options,
) -> PyResult<Bound<'py, PyDict>> {
    // Few evaluations are needed, so even times in Python leave the GIL to others in between.
    options.run(py, Gil::Released, |solver, failure| {
        let mut traffic = roads.0.traffic(scenario.toll_factor, scenario.distance_factor)?;
        if scenario.system_optimum {
            traffic = traffic.with_system_optimum();
        }
        let unreachable =
            if scenario.skip_unreachable { traffic.skip_unreachable()? } else { Vec::new() };
        if let Some(start) = &scenario.start {
            traffic = traffic.with_start(start.get().0.clone())?;
        }
        let solution = match &scenario.times {
            None => traffic.solve_with(solver)?,
            Some(times) => traffic.solve_with_times(solver, |flow, time| {
                let done = failure.guard(|py| {
                    copy_returned(
                        "the value of times",
                        &times.bind(py).call1((array(py, flow),))?,
                        time,
                    )
                });
                done.ok_or_else(|| ProblemError::Operator("times could not be called".into()))
            })?,
        };
        let classes = 0..if scenario.skims { roads.0.classes.len() } else { 0 };
        let skims =
            classes.map(|class| traffic.skims(&solution, class)).collect::<Result<_, _>>()?;
        Ok(Assigned(solution, skims, unreachable))
    })
}

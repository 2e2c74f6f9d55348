//! A caller's own variational inequality.

use graal::{Affine, Bilinear, Operator, Problem, ProblemError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{PyMatrix, Vector, array, copy_returned};
use crate::convex::PyConvex;
use crate::error::{Failure, Result};
use crate::options::{Gil, Options};

#[derive(FromPyObject)]
pub enum Given {
    Affine(Py<PyMatrix>, Vector),
    Bilinear(Py<PyMatrix>),
    Python(Callables),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Callables {
    apply: Py<PyAny>,
    curvature: Option<Py<PyAny>>,
    lipschitz: Option<f64>,
    jacobian: Option<Py<PyAny>>,
    sparsity: Option<Py<PyMatrix>>,
}

/// Az ≤ b and Az = b, and the first values of their multipliers.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Constraints {
    inequalities: Option<(Py<PyMatrix>, Vector)>,
    equalities: Option<(Py<PyMatrix>, Vector)>,
    multipliers: Option<Vector>,
}

struct PythonOperator<'a> {
    callables: Callables,
    failure: &'a Failure,
}

impl Operator for PythonOperator<'_> {
    fn apply(&mut self, z: &[f64], out: &mut [f64]) -> std::result::Result<(), ProblemError> {
        let done = self.failure.guard(|py| {
            let returned = self.callables.apply.bind(py).call1((array(py, z),))?;
            copy_returned("the value of F", &returned, out)
        });
        done.ok_or_else(|| ProblemError::Operator("F could not be called".into()))
    }

    fn lipschitz(&mut self) -> Option<f64> {
        self.callables.lipschitz
    }

    fn curvature(&mut self, z: &[f64], diagonal: &mut [f64], rank_one: &mut [f64]) -> bool {
        let Some(curvature) = &self.callables.curvature else { return false };
        let done = self.failure.guard(|py| {
            let (d, v): (Bound<'_, PyAny>, Option<Bound<'_, PyAny>>) =
                curvature.bind(py).call1((array(py, z),))?.extract()?;
            copy_returned("the curvature's diagonal", &d, diagonal)?;
            v.map_or(Ok(()), |v| copy_returned("the curvature's rank-one term", &v, rank_one))
        });
        done.is_some()
    }
}

impl Given {
    fn into_problem<'a>(self, g: &PyConvex, failure: &'a Failure) -> Result<Problem<'a>> {
        let (g, matrix) = (g.0.clone(), |matrix: &Py<PyMatrix>| matrix.get().0.clone());
        let mut callables = match self {
            Self::Affine(m, offset) => {
                return Ok(Problem::from_operator(Affine::new(matrix(&m), offset.0)?, g));
            }
            Self::Bilinear(m) => return Ok(Problem::from_operator(Bilinear::new(matrix(&m)), g)),
            Self::Python(callables) => callables,
        };
        let (jacobian, sparsity) = (callables.jacobian.take(), callables.sparsity.take());
        let mut problem = Problem::from_operator(PythonOperator { callables, failure }, g);
        if let Some(pattern) = sparsity {
            problem = problem.with_sparsity(&matrix(&pattern))?;
        }
        Ok(match jacobian {
            None => problem,
            Some(jacobian) => problem.with_jacobian(move |z| {
                let made = failure.guard(|py| {
                    Ok(jacobian
                        .bind(py)
                        .call1((array(py, z),))?
                        .extract::<Option<Py<PyMatrix>>>()?)
                });
                match made {
                    Some(Some(made)) => Ok(matrix(&made)),
                    Some(None) => {
                        Err(ProblemError::NotFinite { row: 0, column: 0, value: f64::NAN })
                    }
                    None => Err(ProblemError::Operator("the Jacobian could not be called".into())),
                }
            }),
        })
    }
}

#[pyfunction]
pub fn solve<'py>(
    py: Python<'py>,
    operator: Given,
    g: &PyConvex,
    constraints: Constraints,
    certificate: Option<Py<PyAny>>,
    options: Options,
) -> PyResult<Bound<'py, PyDict>> {
    let gil = if matches!(operator, Given::Python(_)) { Gil::Held } else { Gil::Released };
    options.run(py, gil, |mut solver, failure| {
        let mut problem = operator.into_problem(g, failure)?;
        if let Some((a, b)) = constraints.inequalities {
            problem = problem.with_inequalities(a.get().0.clone(), b.0)?;
        }
        if let Some((a, b)) = constraints.equalities {
            problem = problem.with_equalities(a.get().0.clone(), b.0)?;
        }
        if let Some(multipliers) = constraints.multipliers {
            solver = solver.start_multipliers(multipliers.0);
        }
        if let Some(certificate) = certificate {
            problem = problem.with_certificate(move |z, value| {
                let error = failure.guard(|py| {
                    certificate.bind(py).call1((array(py, z), array(py, value)))?.extract()
                });
                error.unwrap_or(f64::NAN)
            });
        }
        Ok(solver.solve(problem)?)
    })
}

//! The loop that generates columns, with a model from outside the crate.

use std::ops::ControlFlow;

use graal::columns::{ColumnGeneration, Oracle, Pricing};
use graal::sets::Simplex;
use graal::{Error, Problem, Progress, Report, Solver, Status, Trace};

use crate::assert_close;

/// Traffic on endless roads, of which road k has the delay k/10 + flow.
struct Roads {
    flow: Vec<f64>,
    /// The most roads that it will open.
    most: usize,
}

impl Oracle for Roads {
    type Error = Error;

    fn price(&mut self, _: &mut ColumnGeneration<'_>) -> Result<Pricing, Error> {
        let delays =
            || self.flow.iter().chain(&[0.0]).enumerate().map(|(k, flow)| k as f64 / 10.0 + flow);
        let (least, mean) = (
            delays().fold(f64::MAX, f64::min),
            delays().zip(&self.flow).map(|(d, f)| d * f).sum::<f64>(),
        );
        let grew = self.flow.len() < self.most && least == self.flow.len() as f64 / 10.0;
        self.flow.extend(grew.then_some(0.0));
        Ok(Pricing { error: 1.0 - least / mean, grew })
    }

    fn improve(&mut self, tolerance: f64, outer: &mut ColumnGeneration<'_>) -> Result<(), Error> {
        let delay =
            |z: &[f64], out: &mut [f64]| (0..z.len()).for_each(|k| out[k] = k as f64 / 10.0 + z[k]);
        let (problem, start) =
            (Problem::new(delay, Simplex::new(self.flow.len())), Some(self.flow.clone()));
        self.flow = outer.solve_restricted(problem, start, 0.1 * tolerance, &self.flow)?.point;
        Ok(())
    }

    fn point(&self) -> &[f64] {
        &self.flow
    }
}

fn solve(solver: Solver<'_>, most: usize) -> (Report, Vec<f64>) {
    let mut roads = Roads { flow: vec![1.0], most };
    (ColumnGeneration::new(solver).unwrap().run(&mut roads).unwrap(), roads.flow)
}

#[test]
fn it_opens_just_the_roads_that_are_needed() {
    let mut trace = Trace::new();
    let (report, flow) = solve(Solver::new().observer(&mut trace), 100);
    assert!(report.is_converged() && flow.len() <= 5);
    assert_close(&flow[..4], &[0.4, 0.3, 0.2, 0.1], 1e-7);
    assert_eq!(
        trace.records().last().map(|record| (record.iteration, record.error)),
        Some((report.iterations, report.error))
    );
}

#[test]
fn it_owns_the_limits_and_the_status() {
    let (limited, _) = solve(Solver::new().max_iterations(15), 100);
    assert_eq!((limited.status, limited.iterations), (Status::IterationLimit, 15));
    assert_eq!(
        solve(Solver::new().observer(|_: &Progress| ControlFlow::Break(())), 100).0.status,
        Status::Interrupted
    );
    assert_eq!(solve(Solver::new(), 2).0.status, Status::Stalled);
    assert!(ColumnGeneration::new(Solver::new().tolerance(2.0)).is_err());
}

//! The Rust code of the release's README and manual, a test for each block.

#[test]
fn readme() -> Result<(), graal::Error> {
    use graal::{Problem, sets::Simplex};

    // Share traffic among three roads, so that no driver has a faster one.
    let delay = |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0], 2.0 * z[1], 2.0 * z[2]]);
    let solution = graal::solve(Problem::new(delay, Simplex::new(3)))?;
    assert!(solution.is_converged() && (solution.point[0] - 0.5).abs() < 1e-7);
    Ok(())
}

#[test]
fn own_method() -> Result<(), graal::Error> {
    use graal::{Context, Error, Method, Problem, Solver, State, sets::Simplex};

    /// Mirror descent with a step that falls to a floor.
    struct Descent;

    impl Method for Descent {
        fn start(&mut self, _: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
            state.step = 4.0;
            Ok(())
        }

        fn step(&mut self, context: &mut Context<'_>, state: &mut State) -> Result<(), Error> {
            state.step = (0.9 * state.step).max(0.5);
            context.prox_step(
                &state.current.dual,
                state.step,
                &state.current.value,
                &mut state.next,
            )?;
            state.advance();
            context.evaluate(&mut state.current)
        }
    }

    let problem = Problem::new(|z, out| out.copy_from_slice(&[z[0], 3.0 * z[1]]), Simplex::new(2));
    let solution = Solver::new().method(Descent).solve(problem)?;
    assert!((solution.point[0] - 0.75).abs() < 1e-7);
    Ok(())
}

#[test]
fn curvature() -> Result<(), graal::Error> {
    use graal::{Operator, Problem, ProblemError, sets::Bounds};

    /// Springs whose stiffness runs from 1 to 10⁸.
    struct Springs;

    impl Operator for Springs {
        fn apply(&mut self, z: &[f64], out: &mut [f64]) -> Result<(), ProblemError> {
            (0..z.len()).for_each(|i| out[i] = 10f64.powi(i as i32) * (z[i] + z[i].powi(3) - 10.0));
            Ok(())
        }

        fn curvature(&mut self, z: &[f64], diagonal: &mut [f64], _rank_one: &mut [f64]) -> bool {
            (0..z.len())
                .for_each(|i| diagonal[i] = 10f64.powi(i as i32) * (1.0 + 3.0 * z[i] * z[i]));
            true
        }
    }

    let solution = graal::solve(Problem::from_operator(Springs, Bounds::orthant(9)))?;
    assert!(solution.is_converged());
    assert!(solution.point.iter().all(|z| (z - 2.0).abs() < 1e-6));
    Ok(())
}

#[test]
fn posing() -> Result<(), graal::Error> {
    use graal::{Problem, sets::Bounds};

    let f =
        |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0].exp() + z[1] - 3.0, 1.0 - z[0]]);
    let solution = graal::solve(Problem::new(f, Bounds::orthant(2)))?;
    assert!(solution.is_converged());
    assert!((solution.point[1] - (3.0 - 1f64.exp())).abs() < 1e-7);
    Ok(())
}

#[test]
fn shared_constraints() -> Result<(), graal::Error> {
    use graal::{Matrix, Problem, sets::Bounds};

    // Maximise 3x + 2y with x + y ≤ 4, in the box [0, 3]².
    let problem =
        Problem::new(|_, out| out.copy_from_slice(&[-3.0, -2.0]), Bounds::uniform(2, 0.0, 3.0)?)
            .with_inequalities(Matrix::from_rows(&[[1.0, 1.0]])?, [4.0])?;
    let solution = graal::solve(problem)?;
    assert!((solution.point[1] - 1.0).abs() < 1e-6 && (solution.multipliers[0] - 2.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn options() -> Result<(), graal::Error> {
    use std::ops::ControlFlow;
    use std::time::Duration;

    use graal::{Problem, Progress, Solver, Trace, sets::Bounds};

    let problem = || Problem::new(|z, out| out[0] = z[0].powi(3) - 2.0, Bounds::free(1));
    let rough = Solver::new().tolerance(1e-3).solve(problem())?;

    let mut trace = Trace::thinned(100);
    let solution = Solver::new()
        .tolerance(1e-12)
        .time_limit(Duration::from_secs(10))
        .warm_start(&rough)
        .observer(&mut trace)
        .observer(|progress: &Progress| {
            println!("{} {:?}", progress.record.iteration, progress.point);
            ControlFlow::Continue(()) // `Break` cancels
        })
        .solve(problem())?;
    assert_eq!(trace.records().last().map(|record| record.error), Some(solution.error));
    Ok(())
}

#[test]
fn channel() -> Result<(), problems::Error> {
    use problems::Channel;

    // With no jammer, the answer is water-filling.
    let quiet = Channel::new([1.0, 1.0], [1.0, 3.0], 4.0, 0.0)?.solve()?;
    assert!((quiet.power[0] - 3.0).abs() < 1e-6);

    // A jammer evens the bands out.
    let jammed = Channel::new([1.0, 1.0], [1.0, 3.0], 4.0, 2.0)?.solve()?;
    assert!((jammed.noise[0] - 2.0).abs() < 1e-6 && jammed.upper < quiet.lower);
    Ok(())
}

#[test]
fn cournot() -> Result<(), problems::Error> {
    use problems::{Cournot, Demand, Firm};

    let firms = [Firm::new(10.0).with_capacity(5.0), Firm::new(20.0), Firm::new(90.0)];
    let market = Cournot::new(firms, Demand::Linear { intercept: 100.0, slope: 2.0 })?;
    let solution = market.solve()?;
    assert!(solution.is_converged());
    assert!((solution.price - 55.0).abs() < 1e-6 && (solution.quantity[1] - 17.5).abs() < 1e-6);
    assert_eq!(solution.profit[2], 0.0);
    Ok(())
}

#[test]
fn games() -> Result<(), problems::Error> {
    use problems::{Game, Matrix};

    let game = Game::new(Matrix::from_rows(&[[3.0, -1.0, 4.0], [-2.0, 1.0, 2.0]])?)?;
    let solution = game.solve()?;
    assert!(solution.is_converged());
    assert!((solution.value - 1.0 / 7.0).abs() < 1e-8);
    assert!((solution.row[0] - 3.0 / 7.0).abs() < 1e-7);
    assert_eq!(solution.column[2], 0.0);
    Ok(())
}

#[test]
fn lcp() -> Result<(), problems::Error> {
    use problems::graal::sets::Bounds;
    use problems::{Lcp, Matrix};

    let lcp = Lcp::new(Matrix::from_rows(&[[2.0, 1.0], [-1.0, 2.0]])?, [-4.0, 3.0])?;
    let solution = lcp.solve()?;
    assert!((solution.x[0] - 2.0).abs() < 1e-7 && solution.x[1] == 0.0);

    let boxed = lcp.with_bounds(Bounds::uniform(2, f64::NEG_INFINITY, 1.0)?)?.solve()?;
    assert!(boxed.x[0] == 1.0 && (boxed.x[1] + 1.0).abs() < 1e-7);
    Ok(())
}

#[test]
fn placement() -> Result<(), problems::Error> {
    use problems::{Graph, Placement};

    // A ring of five.
    let ring = Graph::new(5, (0..5).map(|node| (node, (node + 1) % 5)))?;
    let solution = Placement::new(ring)?.solve()?;
    assert!((solution.value - 1.2).abs() < 1e-8);
    assert_eq!(solution.server.len(), 5);

    // A server that cannot move does worse.
    assert_eq!(solution.radius, 2.0);
    Ok(())
}

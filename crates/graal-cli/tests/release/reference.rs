//! The code of the release's reference, a test for each block.

#[test]
fn bregman() -> Result<(), bregman::Error> {
    use bregman::geometry::Entropy;
    use bregman::sets::Simplex;
    use bregman::{Convex, Geometry};

    let simplex = Simplex::new(3);
    let mut x = [0.0; 3];
    simplex.prox(1.0, &[0.75, 0.75, -1.0], &mut x)?;
    assert_eq!(x, [0.5, 0.5, 0.0]);

    // The Kullback–Leibler projection rescales. It takes its argument in dual coordinates.
    let mut dual = [0.0; 3];
    Entropy.gradient(&[1.0, 1.0, 2.0], &mut dual);
    Entropy.prox(&simplex, 1.0, &mut dual, &mut x)?;
    assert!((x[2] - 0.5).abs() < 1e-15);
    Ok(())
}

#[test]
fn blockwise() {
    use bregman::geometry::{Blockwise, Entropy, Euclidean};

    // For a simplex of 3 coordinates, and then anything of 2.
    let geometry = Blockwise::new().with(3, Entropy).with(2, Euclidean);
    assert_eq!(bregman::Geometry::value(&geometry, &[1.0, 1.0, 1.0, 3.0, 4.0]), 12.5);
}

#[test]
fn product() {
    use bregman::Convex;
    use bregman::sets::{Bounds, Product, Simplex};

    let set = Product::new().with(Simplex::new(3)).with(Bounds::orthant(2));
    assert_eq!(set.dim(), 5);
}

#[test]
fn prox_fn() -> Result<(), bregman::Error> {
    use bregman::Convex;
    use bregman::functions::ProxFn;

    // g(x) = ½‖x‖²
    let g = ProxFn::new(2, |step, input, out| {
        for (x, u) in out.iter_mut().zip(input) {
            *x = u / (1.0 + step);
        }
    });
    let mut x = [0.0; 2];
    g.prox(1.0, &[2.0, 4.0], &mut x)?;
    assert_eq!(x, [1.0, 2.0]);
    Ok(())
}

#[test]
fn vi_core() -> Result<(), vi_core::Error> {
    use bregman::sets::{Product, Simplex};
    use vi_core::{Bilinear, Matrix, Problem, measure};

    // Matching pennies: z holds the column player's strategy, then the row player's.
    let payoffs = Matrix::from_rows(&[[1.0, -1.0], [-1.0, 1.0]])?;
    let strategies = Product::new().with(Simplex::new(2)).with(Simplex::new(2));
    let mut problem = Problem::from_operator(Bilinear::new(payoffs), strategies);

    let z = [1.0, 0.0, 0.5, 0.5];
    let mut value = [0.0; 4];
    problem.evaluate(&z, &mut value)?;
    assert_eq!(measure::gap(problem.g(), &z, &value), Some(1.0));
    Ok(())
}

#[test]
fn graal() -> Result<(), graal::Error> {
    use graal::geometry::Entropy;
    use graal::sets::Simplex;
    use graal::{Problem, Solver};

    // Share traffic among three roads, so that all take equally long.
    let delay = |z: &[f64], out: &mut [f64]| out.copy_from_slice(&[z[0], 2.0 * z[1], 2.0 * z[2]]);

    let solution = graal::solve(Problem::new(delay, Simplex::new(3)))?;
    assert!(solution.is_converged());
    assert!((solution.point[0] - 0.5).abs() < 1e-7);

    let solver = Solver::new().geometry(Entropy).tolerance(1e-10);
    let solution = solver.solve(Problem::new(delay, Simplex::new(3)))?;
    assert!((solution.point[0] - 0.5).abs() < 1e-9);
    Ok(())
}

#[test]
fn run() -> Result<(), graal::Error> {
    use graal::methods::Adaptive;
    use graal::sets::Bounds;
    use graal::{Problem, Solver};

    let problem = Problem::new(|z, out| out[0] = z[0].powi(3) - 8.0, Bounds::free(1));
    let mut run = Solver::new().method(Adaptive::new()).start([1.0]).begin(problem)?;
    while run.step()?.step_residual() > 1e-9 {}
    assert!((run.state().current.point[0] - 2.0).abs() < 1e-9);
    Ok(())
}

#[test]
fn problems() -> Result<(), problems::Error> {
    use problems::{Game, Matrix};

    // Rock, paper, scissors, where a win with rock counts double. The row player maximises.
    let payoffs = Matrix::from_rows(&[[0.0, -1.0, 2.0], [1.0, 0.0, -1.0], [-2.0, 1.0, 0.0]])?;
    let solution = Game::new(payoffs)?.solve()?;
    assert!(solution.is_converged());
    assert!((solution.row[1] - 0.5).abs() < 1e-7);
    Ok(())
}

#[test]
fn paper() -> Result<(), problems::Error> {
    use graal::GeometryName;
    use problems::{generate, paper::Experiment};

    let channel = generate::channel(100, 1)?;
    let experiment = Experiment::channel(&channel, GeometryName::Euclidean, 1)?;
    let mut run = experiment.solver().begin(channel.problem())?;
    let first = run.step()?.step_residual();
    for _ in 0..1000 {
        run.step()?;
    }
    assert!(run.state().step_residual() < 1e-3 * first);
    Ok(())
}

#[test]
fn figures() -> Result<(), figures::Error> {
    use figures::{Axis, Bars, Figure, Plot, Series};

    let gaps = (0..100).map(|k| (f64::from(k), 0.8_f64.powi(k)));
    let convergence = Plot::new("Convergence", Axis::linear("Iteration"), Axis::log("Duality gap"))
        .series(Series::new("Euclidean", gaps));
    let strategy = Bars::new("Row player", "Probability", [0.25, 0.5, 0.25])
        .labels(["rock", "paper", "scissors"]);

    let png = Figure::new("A small game").panel(convergence).panel(strategy).to_png()?;
    assert!(png.starts_with(b"\x89PNG"));
    Ok(())
}

#[test]
fn matrix() -> Result<(), graal_io::Error> {
    use graal_io::Input;

    let saved = ";Left;Right\r\nUp;1,5;\u{2212}1\r\nDown;1/4;50%\r\n";
    let matrix = Input::new("payoffs.csv", saved).matrix()?;
    assert_eq!(matrix.row_labels.as_deref().unwrap(), ["Up", "Down"]);
    assert_eq!(matrix.into_dense()?, [1.5, -1.0, 0.25, 0.5]);
    Ok(())
}

#[test]
fn table() -> Result<(), graal_io::Error> {
    use graal_io::{Column, Input};

    let columns = [Column::required("cost"), Column::optional("capacity", f64::INFINITY)];
    let table = Input::new("firms.csv", "Firm,Capacity,Cost\nAsh,5,2\nElm,,3").table(&columns)?;
    assert_eq!(table.column("capacity").unwrap(), [5.0, f64::INFINITY]);
    assert_eq!(table.place(1, "cost").to_string(), "firms.csv, line 3, column 3");
    Ok(())
}

#[test]
fn network() -> Result<(), graal_io::Error> {
    use graal_io::{Input, Weights};

    let roads = Input::new("roads.csv", "from,to,km\nAsh,Elm,4\nElm,Oak,2.5");
    let network = roads.network(&Weights::Detect)?;
    assert!(network.nodes.iter().eq(["Ash", "Elm", "Oak"]));
    assert_eq!(network.edges, [(0, 1), (1, 2)]);
    assert_eq!(network.weights.unwrap(), [4.0, 2.5]);
    Ok(())
}

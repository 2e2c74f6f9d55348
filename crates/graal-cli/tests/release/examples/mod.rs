//! The release's examples.

mod braess;
mod logistic_regression;
mod own_geometry;
mod own_operator;
mod shared_constraint;

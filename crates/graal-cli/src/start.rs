//! An earlier result, as the start of a solve.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use graal_io::Names;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::export::{FORMAT, Weight};
use crate::reading;

pub struct Start {
    pub name: String,
    /// Each value is parsed when it is asked for, since some are long.
    result: HashMap<String, Box<RawValue>>,
}

impl Start {
    pub fn load(path: &Path) -> Result<Self> {
        let name = reading::name(path);
        let text = reading::open(path)?.text()?;
        let result: HashMap<_, Box<RawValue>> = serde_json::from_str(&text)
            .with_context(|| format!("{name}: expected a result saved as JSON"))?;
        match result.get("format") {
            Some(format) if format.get() != FORMAT.to_string() => {
                bail!("{name}: this release reads only format {FORMAT}")
            }
            _ => Ok(Self { name, result }),
        }
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<T> {
        let name = &self.name;
        let missing =
            || format!("{name}: expected the key `{key}`, as in a result of this command");
        serde_json::from_str(self.result.get(key).with_context(missing)?.get())
            .with_context(|| format!("{name}: in `{key}`"))
    }

    pub fn vector(&self, key: &str, length: usize) -> Result<Vec<f64>> {
        let values: Vec<f64> = self.get(key)?;
        if values.len() != length {
            bail!("{}: expected {length} numbers in `{key}`, found {}", self.name, values.len());
        }
        Ok(values)
    }

    /// A vector scaled to add up to `total`, which may have changed since that result.
    pub fn shares(&self, key: &str, length: usize, total: f64) -> Result<Vec<f64>> {
        self.scaled(key, self.vector(key, length)?, total)
    }

    /// The probability of each node.
    pub fn support(&self, key: &str, nodes: &Names) -> Result<Vec<f64>> {
        let weights: Vec<Weight> = self.get(key)?;
        let mut unmet: HashMap<_, _> =
            weights.iter().map(|weight| (&*weight.node, weight.probability)).collect();
        let values = nodes.iter().map(|node| unmet.remove(node).unwrap_or(0.0)).collect();
        if let Some(node) = unmet.keys().min() {
            bail!("{}: `{key}` has the node `{node}`, which is not in the network", self.name);
        }
        self.scaled(key, values, 1.0)
    }

    fn scaled(&self, key: &str, values: Vec<f64>, total: f64) -> Result<Vec<f64>> {
        if let Some(value) = values.iter().find(|&&value| value < 0.0) {
            bail!("{}: expected no negative number in `{key}`, found {value}", self.name);
        }
        let (sum, count) = (values.iter().sum::<f64>(), values.len() as f64);
        Ok(values
            .iter()
            .map(|value| total * if sum > 0.0 { value / sum } else { 1.0 / count })
            .collect())
    }
}

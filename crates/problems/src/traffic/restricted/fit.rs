//! Coordinates for link flows in which the times' slopes are about 1.

use graal::columns::ColumnGeneration;

use super::choices::Choices;
use super::strip::mix;
use crate::Error;
use crate::traffic::delay::Times;

/// The least slope, as a share of the usual time over the usual flow.
const FLATTEST: f64 = 1e-6;

/// One link of the choices, at the flows where the fit was made.
pub(super) struct Fitted {
    time: f64,
    pub slope: f64,
    /// The change of flow that a coordinate of 1 stands for.
    unit: f64,
}

pub(super) struct Fit {
    pub links: Vec<Fitted>,
    /// The flow that was added to find the slopes.
    probe: f64,
}

impl Fit {
    /// Finds the slopes by adding a little flow to every link, so that each counts the other links'
    /// effects too. It adds that in two uneven parts, in which effects of both signs do not cancel.
    /// No slope is less than the `steepest` that the last steps met.
    pub fn new(
        choices: &Choices,
        times: &mut Times<'_>,
        (flow, time): (&[f64], &[f64]),
        (excess, steepest): (f64, &[f64]),
        outer: &mut ColumnGeneration<'_>,
    ) -> Result<Self, Error> {
        let links = || choices.links.iter().map(|&link| link as usize);
        let carried: f64 = links().map(|link| flow[link]).sum();
        let paid = links().map(|link| flow[link] * time[link]).sum::<f64>().max(excess);
        let usual_flow = carried / links().len() as f64;
        // Far from the solution much flow will move, and a tangent would hide how times rise.
        let probe = usual_flow * (excess / paid).sqrt().clamp(1e-7, 0.3);

        let (mut rises, mut probed) = (vec![0.0; links().len()], vec![0.0; flow.len()]);
        for part in [|share| share, |share| 1.0 - share] as [fn(f64) -> f64; 2] {
            let mut trial = flow.to_vec();
            for link in links() {
                trial[link] += probe * part(mix(link as u64) as f64 / u64::MAX as f64);
            }
            times.at(&trial, &mut probed)?;
            outer.count(0, 1);
            rises
                .iter_mut()
                .zip(links())
                .for_each(|(rise, k)| *rise += (probed[k] - time[k]).abs());
        }

        let usual_slope = paid / carried / usual_flow;
        // About the length of the move to the solution.
        let size = excess / paid.sqrt();
        let fitted = |((link, rise), &steepest): ((usize, f64), &f64)| {
            let slope = (rise / probe)
                .max(steepest)
                .max(FLATTEST * usual_slope)
                .min(usual_slope / f64::EPSILON);
            Fitted { time: time[link], slope, unit: size / slope.sqrt() }
        };
        Ok(Self { links: links().zip(rises).zip(steepest).map(fitted).collect(), probe })
    }

    /// The change of flow at a coordinate.
    pub fn flow(&self, link: usize, coordinate: f64) -> f64 {
        self.links[link].unit * coordinate
    }

    /// The coordinate of a change of flow.
    pub fn point(&self, link: usize, flow: f64) -> f64 {
        flow / self.links[link].unit
    }

    /// F's component where the link takes this time.
    pub fn value(&self, link: usize, time: f64) -> f64 {
        let Fitted { time: fitted, slope, unit } = self.links[link];
        (time - fitted) / (slope * unit)
    }

    /// A link's slope from the fit to a point, over no less than the probe.
    pub fn secant(&self, link: usize, coordinate: f64, value: f64) -> f64 {
        let Fitted { slope, unit, .. } = self.links[link];
        slope * value.abs() / coordinate.abs().max(self.probe / unit)
    }

    /// The time where F has this component.
    pub fn time(&self, link: usize, value: f64) -> f64 {
        let Fitted { time, slope, unit } = self.links[link];
        time + slope * unit * value
    }
}

//! The data D of a class of rows: the size that the problem's own numbers give its terms.
//!
//! A point that runs off to infinity has huge terms, beside which any residual is small, so they
//! are compared with the data. Work tells how much of a far point is needed: a drift along
//! solutions does none, and a runaway's is all gap.

/// Loads may cancel on the way to a solution too, so the slope is taken to be at least this.
pub(crate) const LEAST_SLOPE: f64 = 1e-3;
/// Growth is measured by at most so many times the drive, unless that is dust beside the data.
const DRIVEN: f64 = 10.0;
pub(super) const DUST: f64 = 1e-13;

/// The numbers of a class in balanced units. Each is the largest in it, except for the last three.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Class {
    pub stiffness: f64,
    /// Of the part of x that the set fixes, and of the way from the reference point.
    pub fixed: f64,
    pub distance: f64,
    /// In the rows that are not held: of the residuals and the loads there, and of T and W at x.
    pub drive: f64,
    pub load: f64,
    pub terms: f64,
    pub all_terms: f64,
    /// The loads' work on the way, what residuals and rounding could be of it, and what F takes up.
    pub work: f64,
    pub gap: f64,
    pub energy: f64,
}

/// A class and its other side.
#[derive(Clone, Copy)]
pub(crate) struct Side(Class, Class);

/// a/b, which is 0 unless a is positive.
fn ratio(a: f64, b: f64) -> f64 {
    if a > 0.0 { a / b } else { 0.0 }
}

impl Side {
    pub fn of(classes: &[Class], class: usize) -> Self {
        Self(classes[class], classes[class ^ 1])
    }

    fn other(self) -> Self {
        Self(self.1, self.0)
    }

    /// N, the terms that any solution has. Cases "dust in the loads" and "a least norm".
    fn given(self) -> f64 {
        self.0.drive.max(self.1.fixed).max(self.0.stiffness * self.0.fixed.max(self.1.drive))
    }

    /// E, the largest term that is not the class's own doing.
    fn external(self) -> f64 {
        self.given().max(self.1.distance)
    }

    /// P. Case "work that is only rounding".
    fn net_work(self) -> f64 {
        (self.0.work.abs().max(self.1.work.abs()) - self.0.gap - self.1.gap).max(0.0)
    }

    /// Q, the part of E that it accounts for. Case "many loads that rounding hides".
    fn earned(self) -> f64 {
        // Case "work that nothing takes up": a monotone F has no energy without stiffness.
        let [own, other] = [self.0, self.1].map(|c| c.stiffness * c.distance * c.distance);
        let unexplained = ((self.0.energy + self.1.energy).abs() - own - other).max(0.0);
        // Case "a free numeraire": F may have faded on the way.
        let opposing = self.other().external().max(self.1.stiffness * self.1.distance);
        ratio(self.net_work() - unexplained, opposing).min(self.external())
    }

    /// S. Cases "costs that only resist", "a limit that does no work", "a follower" and "no data".
    fn stated(self) -> f64 {
        let last_resort = if self.0.load > 0.0 { self.0.load } else { f64::INFINITY };
        let is_uphill = self.0.work + self.1.work > self.0.gap + self.1.gap;
        let given = self.given().max(if is_uphill { self.0.load } else { 0.0 });
        if given > 0.0 || self.0.work != 0.0 { given } else { last_resort }
    }

    pub fn data(self) -> f64 {
        self.stated().max(self.earned())
    }

    /// γ. Case "a gentle slope": a runaway's residual is the slope of its way, however small.
    pub fn slope(self) -> f64 {
        let [own, other] = [self, self.other()].map(|side| side.external() * side.0.distance);
        ratio(self.net_work(), own.max(other)).clamp(LEAST_SLOPE, 1.0)
    }

    /// That of either side. Case "a free numeraire": the residual need not be where the terms are.
    pub fn growth(self) -> f64 {
        let [own, other] = [self, self.other()].map(|side| {
            // Case "a forbidding cost overcome": what stops a point must not hide what drives it.
            let (drive, data) = (side.0.drive, side.data());
            ratio(side.0.terms, if drive > DUST * data { data.min(DRIVEN * drive) } else { data })
        });
        own.max(other) / self.slope()
    }

    /// U. Cases "terms that vanish", "dust that conflicts" and "a small row beside large terms".
    pub fn floor(self) -> f64 {
        // Case "work against a cap": a runaway elsewhere may do it, so only given terms count.
        let (driven, k) = (self.other().given(), self.1.stiffness);
        let explained = self.given().max(if k > 0.0 { driven / k } else { 0.0 });
        self.stated().min(self.0.all_terms).max(self.earned().min(explained))
    }

    /// Those that rounding could hide. Case "one feasible point": a linear program may have none.
    pub fn terms(self) -> f64 {
        if self.0.terms + self.0.stiffness > 0.0 { self.0.terms } else { f64::INFINITY }
    }
}

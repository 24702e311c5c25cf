//! Fits a law of growth to measurements.

mod line;
mod recent;
#[cfg(test)]
mod tests;

use std::fmt;

use serde_json::{Value, json};

use self::line::Line;
pub use self::line::Point;
pub use self::recent::Recent;

/// Two points fit any law exactly.
const LEAST_POINTS: usize = 3;
/// Sizes that lie closer together than this factor show nothing but noise.
const LEAST_SPAN: f64 = 1.5;
/// A power with a free exponent bends to almost anything, so it has to fit so many times better than a named law.
const HANDICAP: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    pub order: Order,
    /// The slope on logarithmic axes.
    pub degree: f64,
    /// What one more in size multiplies the amount by.
    base: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    Constant,
    Logarithmic,
    Linear,
    Linearithmic,
    Quadratic,
    Cubic,
    /// Of some other degree.
    Polynomial,
    Exponential,
    Factorial,
}

impl Order {
    pub fn name(self) -> &'static str {
        match self {
            Self::Constant => "constant",
            Self::Logarithmic => "logarithmic",
            Self::Linear => "linear",
            Self::Linearithmic => "n log n",
            Self::Quadratic => "quadratic",
            Self::Cubic => "cubic",
            Self::Polynomial => "polynomial",
            Self::Exponential => "exponential",
            Self::Factorial => "factorial",
        }
    }

    fn near(degree: f64, tolerance: f64) -> Self {
        let whole = [(0.0, Self::Constant), (1.0, Self::Linear), (2.0, Self::Quadratic), (3.0, Self::Cubic)];
        whole.into_iter().find(|(whole, _)| (degree - whole).abs() < tolerance).map_or(Self::Polynomial, |it| it.1)
    }
}

impl Growth {
    /// Counts are exact, so they can show a logarithm.
    pub fn of_counts(points: &[Point]) -> Option<Self> {
        Self::fit(points, |points, power| {
            let affine = |term: fn(f64) -> f64| Line::relative(points.iter().map(|&(n, y)| (term(n), y))).residual;
            let per_item = Line::relative(points.iter().map(|&(n, y)| (n.ln(), y / n))).residual;
            let candidates = [
                (Order::Linear, affine(|n| n), true),
                (Order::Logarithmic, affine(f64::ln), power.slope < 0.75),
                (Order::Linearithmic, per_item, (1.03..1.6).contains(&power.slope)),
                (Order::Quadratic, affine(|n| n * n), true),
                (Order::near(power.slope, 0.1), HANDICAP * power.residual, true),
            ];
            let best =
                candidates.into_iter().filter(|(_, _, is_possible)| *is_possible).min_by(|a, b| a.1.total_cmp(&b.1));
            best.filter(|_| power.slope > 0.005).map_or(Order::Constant, |(order, ..)| order)
        })
    }

    /// Caches bend times more than a logarithm does. The shortest are mostly overhead, and count only if they must.
    pub fn of_times(points: &[Point]) -> Option<Self> {
        let least = points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        let longer = points.iter().rposition(|point| point.1 < 4.0 * least).map_or(0, |last| last + 1);
        let fit = |points| Self::fit(points, |_, power| Order::near(power.slope.max(0.0), 0.2));
        fit(&points[longer..]).or_else(|| fit(points))
    }

    /// `tame` names a growth that is less than exponential, given the best power.
    fn fit(points: &[Point], tame: impl Fn(&[Point], &Line) -> Order) -> Option<Self> {
        let points = larger(points)?;
        let line = |term: fn(f64) -> f64| Line::through(points.iter().map(|&(n, y)| (term(n), y.ln(), 1.0)));
        let (power, exponential) = (line(f64::ln), line(|n| n));
        // The logarithm of n!, by Stirling's formula.
        let factorial = line(|n| (n + 0.5) * n.ln() - n);
        // A cost of a + bn bends upwards too, but never to a degree that a table algorithm could not have.
        let order = match exponential.residual < power.residual && power.slope > 2.5 {
            true if factorial.residual < exponential.residual && factorial.slope > 0.75 => Order::Factorial,
            true => Order::Exponential,
            false => tame(&points, &power),
        };
        Some(Self { order, degree: power.slope.max(0.0), base: exponential.slope.exp() })
    }

    /// The `law` is the better of an exponential and a power, and the `order` is finer.
    pub fn json(self, fitted_from: &str) -> Value {
        let (law, key, figure) = match self.order {
            Order::Exponential | Order::Factorial => ("exponential", "base", self.base),
            _ => ("polynomial", "degree", self.degree),
        };
        json!({ "law": law, key: figure, "fitted_from": fitted_from, "order": self.order.name() })
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.order {
            Order::Exponential => write!(out, "exponential, {:.2}^n", self.base),
            Order::Linear => write!(out, "linear, n^{:.2}", self.degree),
            Order::Quadratic | Order::Cubic | Order::Polynomial => write!(out, "polynomial, n^{:.2}", self.degree),
            order => out.write_str(order.name()),
        }
    }
}

/// The larger half of points that are in order of size, since lower-order terms bend the start of a curve.
fn larger(points: &[Point]) -> Option<Vec<Point>> {
    let mut points = Vec::from_iter(points.iter().copied().filter(|&(size, amount)| size > 0.0 && amount > 0.0));
    let sizes: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).map(|equal| equal[0].0).collect();
    let largest = sizes.last()?;
    let candidates = &sizes[..=sizes.len().checked_sub(LEAST_POINTS)?];
    let least = candidates.iter().rfind(|&size| size * LEAST_SPAN <= *largest)?.min(sizes[sizes.len() / 2]);
    points.retain(|(size, _)| *size >= least);
    Some(points)
}

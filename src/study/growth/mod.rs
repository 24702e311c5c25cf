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
/// Counts that miss every law by a greater share than this rise in steps, as those of halving do.
const SMOOTH: f64 = 0.02;
/// At the sizes that can be run, a logarithm looks like a power of at most this degree.
const LOGARITHM: f64 = 0.22;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Growth {
    pub order: Order,
    /// The slope on logarithmic axes.
    pub degree: f64,
    /// What one more in size multiplies the amount by.
    base: f64,
    /// Whether the measurements only scatter round the law.
    pub is_rough: bool,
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
        let recent = larger(points)?;
        let growth = Self::fit(&recent);
        if growth.order >= Order::Exponential {
            return Some(growth);
        }
        let smooth = smooth_order(&recent).map(|order| Self { order, ..growth });
        Some(smooth.unwrap_or_else(|| Self::in_steps(points, &recent)))
    }

    /// Only the slope over many steps means anything, so all sizes count but the very smallest.
    fn in_steps(points: &[Point], recent: &[Point]) -> Self {
        let least = recent[0].0.min(5.0);
        let power =
            on_log_axes(&Vec::from_iter(points.iter().copied().filter(|&(n, y)| n >= least && y > 0.0)), f64::ln);
        let order = match power.slope {
            ..0.4 => Order::Logarithmic,
            1.1..1.3 => Order::Linearithmic,
            degree => Order::near(degree, 0.1),
        };
        Self { order, degree: power.slope.max(0.0), base: 1.0, is_rough: true }
    }

    /// Caches bend times more than a logarithm does. The shortest are mostly overhead, and count only if they must.
    pub fn of_times(points: &[Point]) -> Option<Self> {
        let least = points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        let longer = points.iter().rposition(|point| point.1 < 4.0 * least).map_or(0, |last| last + 1);
        Some(Self { is_rough: true, ..Self::fit(&larger(&points[longer..]).or_else(|| larger(points))?) })
    }

    /// A factorial, an exponential, or else the best power.
    fn fit(points: &[Point]) -> Self {
        let (power, exponential) = (on_log_axes(points, f64::ln), on_log_axes(points, |n| n));
        // The logarithm of n!, by Stirling's formula.
        let factorial = on_log_axes(points, |n| (n + 0.5) * n.ln() - n);
        let (degree, base) = (power.slope.max(0.0), exponential.slope.exp());
        // A cost of a + bn bends upwards too, and so does a step. But neither is steep both in degree and in base.
        let is_steep = degree > 2.5 && base > 1.1 || degree > 6.0;
        let order = match exponential.residual < power.residual && is_steep {
            true if factorial.residual < exponential.residual && factorial.slope > 0.75 => Order::Factorial,
            true => Order::Exponential,
            false => Order::near(degree, 0.2),
        };
        Self { order, degree, base, is_rough: false }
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

/// The law below an exponential that counts follow closely, if there is one.
fn smooth_order(points: &[Point]) -> Option<Order> {
    let power = on_log_axes(points, f64::ln);
    let affine = |term: fn(f64) -> f64| Line::relative(points.iter().map(|&(n, y)| (term(n), y))).residual;
    let per_item = Line::relative(points.iter().map(|&(n, y)| (n.ln(), y / n))).residual;
    let by_degree = if power.slope < LOGARITHM { Order::Logarithmic } else { Order::near(power.slope, 0.1) };
    let candidates = [
        (Order::Linear, affine(|n| n), power.slope < 1.5),
        (Order::Logarithmic, affine(f64::ln), power.slope < 0.75),
        (Order::Linearithmic, per_item, (1.03..1.6).contains(&power.slope)),
        (Order::Quadratic, affine(|n| n * n), power.slope < 2.5),
        (by_degree, HANDICAP * power.residual, true),
    ];
    let possible = candidates.into_iter().filter(|(_, _, is_possible)| *is_possible);
    let (order, residual, _) = possible.min_by(|a, b| a.1.total_cmp(&b.1))?;
    if power.slope <= 0.005 {
        return Some(Order::Constant);
    }
    (residual.min(power.residual).sqrt() < SMOOTH).then_some(order)
}

/// The line through the logarithm of the amount, against a function of the size.
fn on_log_axes(points: &[Point], term: fn(f64) -> f64) -> Line {
    Line::through(points.iter().map(|&(n, y)| (term(n), y.ln(), 1.0)))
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

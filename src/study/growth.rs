//! Fits a law of growth to measurements.

use std::fmt;

/// Two points fit either law exactly.
const LEAST_POINTS: usize = 3;
/// Sizes that lie closer together than this factor show nothing but noise.
const LEAST_SPAN: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Growth {
    Exponential { base: f64 },
    Polynomial { degree: f64 },
}

impl Growth {
    /// The law that fits `(size, amount)` better. The points are in order of size, and only the larger ones count,
    /// since lower-order terms bend the start of a curve.
    pub fn fit(points: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let points: Vec<_> = points.filter(|&(size, amount)| size > 0.0 && amount > 0.0).collect();
        let sizes: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).map(|equal| equal[0].0).collect();
        let largest = sizes.last()?;
        let candidates = &sizes[..=sizes.len().checked_sub(LEAST_POINTS)?];
        let least = candidates.iter().rfind(|&size| size * LEAST_SPAN <= *largest)?.min(sizes[sizes.len() / 2]);
        let line = |abscissa: fn(f64) -> f64| {
            let larger = points.iter().filter(|(size, _)| *size >= least);
            Line::through(&larger.map(|&(size, amount)| (abscissa(size), amount.ln())).collect::<Vec<_>>())
        };
        let (exponential, polynomial) = (line(|size| size), line(f64::ln));
        // A cost of a + bn bends upwards too, but never to a degree that a table algorithm could not have.
        Some(if exponential.residual < polynomial.residual && polynomial.slope > 2.5 {
            Self::Exponential { base: exponential.slope.exp() }
        } else {
            Self::Polynomial { degree: polynomial.slope.max(0.0) }
        })
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exponential { base } => write!(out, "exponential, {base:.2}^n"),
            Self::Polynomial { degree } => write!(out, "polynomial, n^{degree:.2}"),
        }
    }
}

/// A least-squares line.
struct Line {
    slope: f64,
    residual: f64,
}

impl Line {
    fn through(points: &[(f64, f64)]) -> Self {
        let mean =
            |term: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / points.len() as f64;
        let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / mean(&|x, _| (x - mean_x).powi(2));
        Self { slope, residual: mean(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(sizes: &[f64], law: fn(f64) -> f64) -> Option<String> {
        Growth::fit(sizes.iter().map(|&size| (size, law(size)))).map(|growth| growth.to_string())
    }

    #[test]
    fn tells_the_laws_apart() {
        assert_eq!(fitted(&[3.0, 5.0, 7.0], |n| 7.0 * 3_f64.powf(n)).unwrap(), "exponential, 3.00^n");
        assert_eq!(fitted(&[3.0, 5.0, 7.0], |n| n.powi(3)).unwrap(), "polynomial, n^3.00");
        assert_eq!(fitted(&[0.0, 5.0, 500.0, 1e3, 2e3], |n| n * n + n + 2.0).unwrap(), "polynomial, n^2.00");
        assert_eq!(fitted(&[3.0, 5.0, 7.0], |_| 4.0).unwrap(), "polynomial, n^0.00");
    }

    #[test]
    fn needs_three_sizes_that_lie_apart() {
        for sizes in [&[][..], &[3.0, 9.0], &[3.0, 3.0, 9.0, 9.0], &[100.0, 101.0, 102.0]] {
            assert_eq!(fitted(sizes, |n| n * n), None);
        }
    }
}

//! Least squares.

/// `(size, amount)`.
pub type Point = (f64, f64);

pub struct Line {
    pub slope: f64,
    /// The mean square of the weighted errors.
    pub residual: f64,
}

impl Line {
    /// Through `(x, y, weight)`.
    pub fn through(points: impl Iterator<Item = (f64, f64, f64)> + Clone) -> Self {
        let sum =
            |term: &dyn Fn(f64, f64) -> f64| points.clone().map(|(x, y, weight)| weight * term(x, y)).sum::<f64>();
        let [mean_x, mean_y] = [sum(&|x, _| x), sum(&|_, y| y)].map(|total| total / sum(&|_, _| 1.0));
        let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x).powi(2));
        let squares = sum(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
        Self { slope, residual: squares / points.clone().count() as f64 }
    }

    /// With each error as a share of its `y`, which is comparable to an error in a logarithm.
    pub fn relative(points: impl Iterator<Item = Point> + Clone) -> Self {
        Self::through(points.map(|(x, y)| (x, y, y.powi(-2))))
    }
}

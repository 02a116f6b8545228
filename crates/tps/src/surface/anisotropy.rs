//! Geometric anisotropy: distance is measured after a linear map that keeps volume.

use ndarray::Array2;

/// The logarithms of ratios, none if isotropic. The first two are ln(stretch) times the cosine and the sine of
/// twice the angle of the shortest reach, in the plane of the first two axes. Each further one is how much more
/// a further axis counts.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Anisotropy(pub Vec<f64>);

impl Anisotropy {
    /// The inverse of [`stretch`](Self::stretch), in the plane of the first two axes.
    pub fn along(stretch: f64, [x, y]: [f64; 2]) -> Self {
        let (sine, cosine) = (2.0 * y.atan2(x)).sin_cos();
        Self(vec![-stretch.ln() * cosine, -stretch.ln() * sine])
    }

    /// The logarithm of the map's factor along each principal axis, and that axis.
    fn principal_axes(&self, dimensions: usize) -> Vec<(f64, Vec<f64>)> {
        let unit = |axis: usize| (0..dimensions).map(|other| f64::from(other == axis)).collect();
        let mut axes: Vec<(f64, Vec<f64>)> = (0..dimensions).map(|axis| (0.0, unit(axis))).collect();
        if let [a, b, further @ ..] = &self.0[..] {
            let (half, (sine, cosine)) = (0.5 * a.hypot(*b), (0.5 * b.atan2(*a)).sin_cos());
            (axes[0].0, axes[1].0) = (half, -half);
            axes[0].1[..2].copy_from_slice(&[cosine, sine]);
            axes[1].1[..2].copy_from_slice(&[-sine, cosine]);
            axes[2..].iter_mut().zip(further).for_each(|(axis, log)| axis.0 = *log);
            let mean = further.iter().sum::<f64>() / dimensions as f64;
            axes.iter_mut().for_each(|axis| axis.0 -= mean);
        }
        axes
    }

    /// The map, which is symmetric.
    pub fn matrix(&self, dimensions: usize) -> Array2<f64> {
        let axes = self.principal_axes(dimensions);
        Array2::from_shape_fn((dimensions, dimensions), |(i, j)| {
            axes.iter().map(|(log, axis)| log.exp() * (axis[i] * axis[j])).sum()
        })
    }

    /// The longest reach over the shortest, and the direction of the longest.
    pub fn stretch(&self, dimensions: usize) -> (f64, Vec<f64>) {
        let mut axes = self.principal_axes(dimensions);
        axes.sort_by(|a, b| a.0.total_cmp(&b.0));
        ((axes[dimensions - 1].0 - axes[0].0).exp(), axes.swap_remove(0).1)
    }
}

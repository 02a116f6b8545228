//! Control points on both sides of the meridian where longitudes start again.

/// The seam is looked for in this many of the widest gaps between longitudes.
const GAPS_TRIED: usize = 32;

/// The longitude below which `points`, each a pixel, line, longitude and latitude, belong a turn further east. They do if
/// that leaves less than `share` of the distortion. Their spread cannot tell, since a map may span the world.
pub fn seam(points: &[[f64; 4]], share: f64) -> Option<f64> {
    let mut longitudes: Vec<f64> = points.iter().map(|point| point[2]).collect();
    longitudes.sort_by(f64::total_cmp);
    let are_degrees =
        points.iter().all(|point| (-180.0..=360.0).contains(&point[2]) && point[3].abs() <= 90.0);
    if !are_degrees || !(180.0..=360.0).contains(&(longitudes.last()? - longitudes[0])) {
        return None;
    }
    let mut gaps: Vec<&[f64]> = longitudes.windows(2).collect();
    gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
    let tried = gaps.iter().take(GAPS_TRIED).map(|gap| (gap[1], distortion(points, gap[1])));
    let (seam, least) = tried.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (least < share * distortion(points, f64::NEG_INFINITY)).then_some(seam)
}

/// The share of the places' variance that no similarity of the pixels explains, mirrored or not, in degrees or on the
/// ground.
fn distortion(points: &[[f64; 4]], seam: f64) -> f64 {
    let moved = || points.iter().map(|&[u, v, x, y]| [u, v, if x < seam { x + 360.0 } else { x }, y]);
    let mean: [f64; 4] =
        std::array::from_fn(|axis| moved().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment =
        |a: usize, b: usize| moved().map(|point| (point[a] - mean[a]) * (point[b] - mean[b])).sum::<f64>();
    let [ux, uy, vx, vy] = [moment(0, 2), moment(0, 3), moment(1, 2), moment(1, 3)];
    let (of_pixels, xx, yy) = (moment(0, 0) + moment(1, 1), moment(2, 2), moment(3, 3));
    let explained = |width: f64, hand: f64| {
        ((width * ux + hand * vy).powi(2) + (uy - hand * width * vx).powi(2))
            / (of_pixels * (width * width * xx + yy))
    };
    let widths = [1.0, mean[3].to_radians().cos()];
    (1.0 - widths
        .iter()
        .flat_map(|&width| [explained(width, 1.0), explained(width, -1.0)])
        .fold(0.0, f64::max))
    .max(0.0)
}

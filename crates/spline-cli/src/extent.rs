//! The ranges of data, for grids, plots and messages.

/// The least and the greatest.
pub fn extent<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> [f64; 2] {
    numbers
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], &number| [min.min(number), max.max(number)])
}

/// An extent that also holds `numbers`, but for NaN. It is for long rows, which it takes in vector instructions.
pub fn widened([min, max]: [f64; 2], numbers: &[f64]) -> [f64; 2] {
    let (mut least, mut most) = ([min; 8], [max; 8]);
    let mut take = |numbers: &[f64]| {
        for ((least, most), &number) in least.iter_mut().zip(&mut most).zip(numbers) {
            *least = if number < *least { number } else { *least };
            *most = if number > *most { number } else { *most };
        }
    };
    let (eights, rest) = numbers.as_chunks::<8>();
    eights.iter().for_each(|eight| take(eight));
    take(rest);
    [extent(&least)[0], extent(&most)[1]]
}

/// `[x_min, y_min, x_max, y_max]` of the first two columns.
pub fn bounding_box(points: ndarray::ArrayView2<'_, f64>) -> [f64; 4] {
    let ([x_min, x_max], [y_min, y_max]) = (extent(points.column(0)), extent(points.column(1)));
    [x_min, y_min, x_max, y_max]
}

//! Whole arrays, by a plan.

use std::f64::consts::PI;

use crate::*;

fn resampled(builder: &ResamplerBuilder, samples: &ArrayD<f64>, transform: &Transform) -> ArrayD<f64> {
    builder.build(samples.shape(), transform).unwrap().apply(samples, Threads::All).unwrap()
}

#[test]
fn uniform_kernels_equal_scipy() {
    for case in cases(include_str!("../reference/ndimage.json")) {
        let [shape, size] =
            ["shape", "size"].map(|key| serde_json::from_value::<Vec<usize>>(case[key].clone()).unwrap());
        let samples = ArrayD::from_shape_vec(shape.clone(), numbers(&case["samples"])).unwrap();
        let table = |key: &str| {
            let numbers = numbers(&case[key]);
            Array2::from_shape_vec((numbers.len() / shape.len(), shape.len()), numbers).unwrap()
        };
        let spline = Spline::builder().kernel(kernel(&format!("uniform:{}", case["degree"])));
        let builder = ResamplerBuilder::from(spline.clone()).antialias(false);
        let values = spline.fit(&samples).unwrap().eval_many(&table("points"), Threads::One).unwrap();
        assert_close(&values, &numbers(&case["at_points"]), 1e-10, (&case["degree"], &shape));
        let shift = numbers(&case["shift"]);
        for (key, transform) in [
            ("zoomed", Transform::Size(size.clone())),
            ("shifted", Transform::Shift(shift.clone())),
            ("rotated", Transform::Rotate(25.0)),
            ("mapped", Transform::Affine { matrix: table("matrix"), offset: shift, size }),
        ] {
            if let Some(expected) = case.get(key) {
                let ours = resampled(&builder, &samples, &transform);
                assert_close(&ours, &numbers(expected), 1e-10, (key, &case["degree"], &shape));
            }
        }
    }
}

/// Compares the first result, the last and some others with the oracle.
fn check_maps(kernel: &Kernel, boundary: Boundary, shape: &[usize], size: &[usize], seed: u64) {
    let (samples, oracle, axes) = (noise(shape, seed), Oracle::new(kernel, boundary), shape.len());
    let builder = Resampler::builder().kernel(kernel.clone()).boundary(boundary).antialias(false);
    let steps: ndarray::Array1<f64> =
        shape.iter().zip(size).map(|(&from, &to)| from as f64 / to as f64).collect();
    let affine = |matrix: Array2<f64>, offset: Vec<f64>| {
        (
            Transform::Affine { matrix: matrix.clone(), offset: offset.clone(), size: size.to_vec() },
            matrix,
            offset,
        )
    };
    let offset = noise(&[axes], seed + 1).iter().map(|x| 20.0 * x).collect::<Vec<_>>();
    let mixing = noise(&[axes, axes], seed + 2).into_dimensionality().unwrap();
    let mut maps = vec![
        affine(Array2::eye(axes), offset.clone()),
        affine(Array2::eye(axes) * -2.0, vec![3.0; axes]),
        affine(Array2::from_diag(&mixing.diag()) * 3.0, offset.clone()),
        affine(mixing, offset),
    ];
    if kernel.degree() > 0 {
        let centres = steps.iter().map(|step| step / 2.0 - 0.5).collect();
        maps.push((Transform::Size(size.to_vec()), Array2::from_diag(&steps), centres));
    }
    let mut indices = scatter(10, size, 0.0).mapv(f64::round);
    indices.row_mut(0).fill(0.0);
    indices.row_mut(1).assign(&size.iter().map(|&len| len as f64 - 1.0).collect::<ndarray::Array1<f64>>());
    for (transform, matrix, offset) in maps {
        let result = resampled(&builder, &samples, &transform);
        let ours: Vec<f64> =
            indices.outer_iter().map(|index| result[&index.mapv(|i| i as usize).to_vec()[..]]).collect();
        let expected = oracle.eval_many(&samples, &(indices.dot(&matrix.t()) + ndarray::aview1(&offset)));
        assert_close(&ours, &expected, 1e-9, (kernel, boundary, shape, &transform));
    }
}

#[test]
fn plans_match_the_oracle_for_every_kernel_and_boundary() {
    let mut rng = fastrand::Rng::with_seed(5);
    for kernel in assorted_kernels() {
        for boundary in BOUNDARIES {
            for (axes, longest) in [(1, 3), (1, 300), (2, 3), (2, 80), (3, 12)] {
                let [shape, size] =
                    [0, 1].map(|_| (0..axes).map(|_| rng.usize(1..=longest)).collect::<Vec<_>>());
                check_maps(&kernel, boundary, &shape, &size, rng.u64(..1000));
            }
        }
    }
}

#[test]
fn arrays_that_take_several_windows_match_it_too() {
    for (turn, boundary) in BOUNDARIES.into_iter().enumerate() {
        let kernel = kernel(["uniform:3", "bandlimited:3"][turn % 2]);
        check_maps(&kernel, boundary, &[200_000], &[270_001], 1);
        check_maps(&kernel, boundary, &[1300, 1250], &[1200, 1301], 2);
        check_maps(&kernel, boundary, &[420, 9, 400], &[400, 7, 430], 3);
    }
}

#[test]
fn quarter_turns_and_the_same_size_move_samples_unchanged() {
    let (builder, square) = (Resampler::builder(), array![[1.0, 2.0], [3.0, 4.0]].into_dyn());
    assert_close(&resampled(&builder, &square, &Transform::Rotate(90.0)), &[2.0, 4.0, 1.0, 3.0], 1e-14, 90);
    assert_close(&resampled(&builder, &square, &Transform::Rotate(-180.0)), &[4.0, 3.0, 2.0, 1.0], 0.0, 180);
    assert_eq!(resampled(&builder, &square, &Transform::Scale(1.1)), square);
}

#[test]
fn shrinking_keeps_slow_waves_and_removes_those_that_would_alias() {
    for name in ["uniform:3", "uniform:5", "bandlimited:3", "omoms:3"] {
        for to in [1000, 730, 100] {
            let (builder, step) = (Resampler::builder().kernel(kernel(name)), 3000.0 / to as f64);
            // The frequency is a share of the new Nyquist frequency.
            for (frequency, gain) in [(0.1, 1.0), (1.7, 0.0)] {
                let wave = |x: f64| (frequency * PI / step * x).cos();
                let samples = ArrayD::from_shape_fn(vec![3000], |at| wave(at[0] as f64));
                let result = resampled(&builder, &samples, &Transform::Size(vec![to]));
                let expected: Vec<f64> =
                    (20..to - 20).map(|i| gain * wave((i as f64 + 0.5) * step - 0.5)).collect();
                assert_close(result.slice(s![20..to - 20]), &expected, 0.01, (name, to, frequency));
            }
        }
    }
}

#[test]
fn shrinking_keeps_constants_and_ramps_at_any_ratio() {
    let ramp = ArrayD::from_shape_fn(vec![1500, 1400], |at| at[0] as f64 + 2.0 * at[1] as f64);
    for name in ["uniform:1", "uniform:3", "bandlimited:3"] {
        let builder = Resampler::builder().kernel(kernel(name));
        let result = resampled(&builder, &ramp, &Transform::Size(vec![1499, 130]));
        let expected =
            |y: f64, x: f64| (y + 0.5) * 1500.0 / 1499.0 - 0.5 + 2.0 * ((x + 0.5) * 1400.0 / 130.0 - 0.5);
        let ours = [result[[700, 60]], result[[1101, 33]]];
        assert_close(&ours, &[expected(700.0, 60.0), expected(1101.0, 33.0)], 1e-8, name);
        for size in [[1, 1], [2, 90], [49, 3]] {
            let flat =
                resampled(&builder, &ArrayD::from_elem(vec![50, 60], 7.0), &Transform::Size(size.into()));
            assert_close(&flat, &vec![7.0; size[0] * size[1]], 1e-12, (name, size));
        }
    }
    let cells = array![1.0, 3.0, 5.0, 11.0].into_dyn();
    let means = resampled(&Resampler::builder().kernel(kernel("uniform:0")), &cells, &Transform::Scale(0.5));
    assert_close(&means, &[2.0, 8.0], 1e-15, "box");
}

#[test]
fn bad_plans_are_errors() {
    let plan = |transform: Transform| Resampler::builder().build(&[4, 5], &transform).map(drop);
    let good = Resampler::builder().build(&[4, 5], &Transform::Scale(2.0)).unwrap();
    let huge = Transform::Affine { matrix: Array2::eye(2) * 1e15, offset: vec![0.0; 2], size: vec![9, 9] };
    for (result, words) in [
        (plan(Transform::Scale(-1.0)), "scale is -1"),
        (plan(Transform::Scale(1e300)), "memory"),
        (plan(Transform::Size(vec![usize::MAX, 2])), "memory"),
        (plan(Transform::Size(vec![3, 0])), "length zero"),
        (plan(Transform::Shift(vec![1.0])), "expected 2 shifts"),
        (plan(Transform::Shift(vec![1.0, f64::NAN])), "shift is NaN"),
        (plan(Transform::Rotate(f64::INFINITY)), "angle"),
        (plan(huge), "furthest"),
        (Resampler::builder().build(&[4], &Transform::Rotate(1.0)).map(drop), "rotate"),
        (good.apply(&noise(&[5, 4], 0), Threads::One).map(drop), "[5, 4]"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_shrunken_cell_is_missing_only_if_all_of_it_is() {
    let mut rng = fastrand::Rng::with_seed(3);
    for share_missing in [0.01, 0.7] {
        let mut heights = ndarray::Array2::from_shape_simple_fn((100, 100), || {
            if rng.f64() < share_missing { f32::NAN } else { 7.0 }
        });
        heights.slice_mut(s![15..45, 20..40]).fill(f32::NAN);
        let plan = Resampler::builder()
            .skip_missing(true)
            .build(heights.shape(), &Transform::Size(vec![10, 10]))
            .unwrap();
        for ((row, column), &height) in plan.apply(&heights, Threads::One).unwrap().indexed_iter() {
            let is_in_hole = (2..4).contains(&row) && (2..4).contains(&column);
            // A hundred roundings of 32-bit floats.
            assert!(if is_in_hole { height.is_nan() } else { (height - 7.0).abs() < 1e-4 }, "{row} {column}");
        }
    }
}

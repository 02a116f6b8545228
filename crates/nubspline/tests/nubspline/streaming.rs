//! Images of bytes and of `f32`s, which have a method of their own, against the same images in doubles.

use ndarray::Array3;
use spline_core::simd::InstructionSet;

use crate::*;

/// Noise at full contrast, in blocks so that there are edges and flat parts too.
fn picture(shape: [usize; 3], rng: &mut fastrand::Rng) -> Array3<u8> {
    let seed = rng.usize(..1000);
    Array3::from_shape_fn(shape, |(y, x, channel)| {
        [rng.u8(..), 0, u8::MAX][(y / 9 + x / 13 * (channel + 1) + seed) % 3]
    })
}

#[test]
fn results_are_those_in_doubles_but_for_rounding() {
    let mut rng = fastrand::Rng::with_seed(5);
    let kernels =
        ["uniform:0", "uniform:1", "uniform:2", "uniform:3", "bandlimited:3", "omoms:3"].map(kernel);
    for trial in 0..150 {
        let side = |rng: &mut fastrand::Rng| {
            [rng.usize(1..6), rng.usize(30..200), rng.usize(128..140)][rng.usize(..3)]
        };
        let shape = [side(&mut rng), rng.usize(32..300), rng.usize(1..=4)];
        let size = vec![side(&mut rng), if trial % 7 == 0 { shape[1] } else { side(&mut rng) }];
        let has_alpha = shape[2].is_multiple_of(2) && rng.bool();
        let builder = Resampler::builder()
            .kernel(if trial % 13 == 0 { raw(kernel("bandlimited:3")) } else { kernels[trial % 6].clone() })
            .boundary(BOUNDARIES[rng.usize(..4)])
            .antialias(trial % 11 != 0)
            .channels(if has_alpha { Channels::LastWithAlpha } else { Channels::Last });
        let (image, plan) =
            (picture(shape, &mut rng), builder.build(&shape, &Transform::Size(size.clone())).unwrap());
        let mut exact = Array3::<f64>::zeros((size[0], size[1], shape[2]));
        plan.apply_into(&image, exact.view_mut(), Threads::One).unwrap();
        for ((y, x, channel), &level) in plan.apply(&image, Threads::All).unwrap().indexed_iter() {
            // The colour of a pixel that is all but transparent is zero or not by rounding.
            let is_moot = has_alpha && exact[(y, x, shape[2] - 1)] < 1.0;
            let error = (f64::from(level) - exact[(y, x, channel)].clamp(0.0, 255.0)).abs();
            assert!(
                error < 1.0 || is_moot,
                "trial {trial}, {shape:?} to {size:?}: {error} at {y} {x} {channel}"
            );
        }
    }
}

#[test]
fn tiles_join_and_have_the_same_bits_everywhere() {
    let mut rng = fastrand::Rng::with_seed(6);
    let larger =
        [([1300, 2900, 3], [640, 1111]), ([530, 700, 4], [700, 2300]), ([1100, 1100, 1], [550, 550])];
    for (shape, size) in larger.into_iter().chain([([300, 400, 4], [37, 111])]) {
        let meaning = if shape[2] == 4 { Channels::LastWithAlpha } else { Channels::Last };
        let mut image = picture(shape, &mut rng);
        image.slice_mut(s![.., .., shape[2].min(3)..]).mapv_inplace(|alpha| alpha / 2 + 128);
        let plan =
            Resampler::builder().channels(meaning).build(&shape, &Transform::Size(size.into())).unwrap();
        let ours = plan.apply(&image, Threads::All).unwrap();
        for set in InstructionSet::available() {
            assert!(plan.apply(&image, Exec::from(Threads::One).instruction_set(set)).unwrap() == ours);
        }
        let mut exact = Array3::<f64>::zeros(ours.dim());
        plan.apply_into(&image, exact.view_mut(), Threads::All).unwrap();
        assert!(
            ours.iter()
                .zip(&exact)
                .all(|(&level, exact)| (f64::from(level) - exact.clamp(0.0, 255.0)).abs() < 1.0)
        );
    }
}

#[test]
fn every_kernel_shrinks_bytes_by_whole_and_broken_ratios() {
    let image = picture([96, 120, 3], &mut fastrand::Rng::with_seed(8));
    for kernel in assorted_kernels() {
        for size in [[95, 119], [48, 60], [32, 40], [17, 50], [2, 2]] {
            let builder = Resampler::builder().kernel(kernel.clone()).channels(Channels::Last);
            let plan = builder.build(image.shape(), &Transform::Size(size.into())).unwrap();
            let mut exact = Array3::<f64>::zeros((size[0], size[1], 3));
            plan.apply_into(&image, exact.view_mut(), Threads::One).unwrap();
            let exact = Vec::from_iter(exact.iter().map(|level| level.clamp(0.0, 255.0)));
            assert_close(&plan.apply(&image, Threads::One).unwrap(), &exact, 1.0, (&kernel, size));
        }
    }
}

/// What the documentation promises of `f32`s, as a share of their size.
const FLOAT_ROUNDING: f64 = 2e-5;

#[test]
fn enlarged_floats_are_those_in_doubles_but_for_rounding() {
    let (mut rng, kernels) = (fastrand::Rng::with_seed(7), assorted_kernels());
    for trial in 0..100 {
        // The first has several tiles each way.
        let shape =
            if trial == 0 { [600, 600, 1] } else { [rng.usize(1..150), rng.usize(8..90), rng.usize(1..=4)] };
        let size = Vec::from_iter(shape[..2].iter().map(|&side| side + rng.usize(..3) * rng.usize(..=side)));
        let builder = Resampler::builder().kernel(kernels[(trial + 9) % kernels.len()].clone());
        let builder = builder.boundary(BOUNDARIES[trial % 4]).channels(Channels::Last);
        let plan = builder.build(&shape, &Transform::Size(size.clone())).unwrap();
        let image = noise(&shape, trial as u64).mapv(|x| x as f32);
        let exact = Vec::from_iter(plan.apply(&image.mapv(f64::from), Threads::One).unwrap());
        assert_close(
            &plan.apply(&image, Threads::All).unwrap(),
            &exact,
            FLOAT_ROUNDING,
            (trial, shape, size),
        );
    }
}

#[test]
fn a_gap_or_a_huge_float_is_found_wherever_it_lies() {
    let plan = Resampler::builder().build(&[300, 300], &Transform::Scale(2.0)).unwrap();
    for place in [[0, 0], [150, 7], [299, 299]] {
        let mut image = Array2::<f32>::ones((300, 300));
        image[place] = f32::NAN;
        for ((y, x), value) in plan.apply(&image, Threads::All).unwrap().indexed_iter() {
            let is_near =
                |index: usize, axis: usize| (0.5 * index as f64 - 0.25 - place[axis] as f64).abs() < 1.0;
            assert!(if is_near(y, 0) && is_near(x, 1) { value.is_nan() } else { (value - 1.0).abs() < 1e-5 });
        }
        image[place] = f32::MAX;
        assert_eq!(plan.apply(&image, Threads::All), Err(Error::HugeSample { value: f32::MAX.into() }));
    }
}

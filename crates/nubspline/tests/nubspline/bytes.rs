//! Images of bytes, which have a method of their own, against the same images in doubles.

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
    for (shape, size) in [([1300, 2900, 3], [640, 1111]), ([530, 700, 4], [700, 2300])] {
        let meaning = if shape[2] == 4 { Channels::LastWithAlpha } else { Channels::Last };
        let mut image = picture(shape, &mut rng);
        image.slice_mut(s![.., .., 3..]).mapv_inplace(|alpha| alpha / 2 + 128);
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

use std::ops::ControlFlow;
use std::sync::Mutex;

use spline_core::simd::InstructionSet;

use crate::*;

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let image = noise(&[150, 170, 2], 1).mapv(|x| x as f32);
    for name in ["uniform:1", "uniform:3", "bandlimited:3", "uniform:5"] {
        for transform in [Transform::Scale(1.6), Transform::Scale(0.3), Transform::Rotate(17.0)] {
            let builder = Resampler::builder().kernel(kernel(name)).channels(Channels::Last);
            let plan = builder.build(image.shape(), &transform).unwrap();
            let plain =
                plan.apply(&image, Exec::from(Threads::One).instruction_set(InstructionSet::SCALAR)).unwrap();
            for set in InstructionSet::available() {
                assert!(
                    plan.apply(&image, Exec::default().instruction_set(set)).unwrap() == plain,
                    "{name} {set}"
                );
            }
        }
    }
}

#[test]
fn points_within_and_beyond_an_image_have_the_same_bits_on_every_instruction_set() {
    let image = noise(&[40, 50, 3], 2).mapv(|x| (128.0 + 127.0 * x) as u8);
    for (kernel, boundary) in assorted_kernels().into_iter().zip(BOUNDARIES.into_iter().cycle()) {
        let builder = Spline::builder().kernel(kernel.clone()).boundary(boundary).channels(Channels::Last);
        for points in [scatter(301, &[40, 50], 0.0), scatter(13, &[40, 50], 3e9)] {
            let values = |set: InstructionSet| {
                let exec = Exec::default().instruction_set(set);
                builder
                    .clone()
                    .exec(exec)
                    .fit(&image)
                    .unwrap()
                    .eval_many(&points, exec)
                    .unwrap()
                    .mapv(f64::to_bits)
            };
            assert!(values(InstructionSet::best()) == values(InstructionSet::SCALAR), "{kernel}");
        }
    }
}

#[test]
fn threads_that_take_whole_blocks_give_the_same_bits_and_the_same_error() {
    let mut image = noise(&[1500, 1500], 3).mapv(|x| x as f32);
    let plan = Resampler::builder().build(image.shape(), &Transform::Rotate(40.0)).unwrap();
    assert!(plan.apply(&image, Threads::AtMost(2)).unwrap() == plan.apply(&image, Threads::One).unwrap());
    (image[[200, 700]], image[[1300, 700]]) = (3e38, -2e38);
    assert_eq!(
        plan.apply(&image, Threads::AtMost(2)).unwrap_err(),
        plan.apply(&image, Threads::One).unwrap_err()
    );
}

#[test]
fn bands_join_up_to_the_whole_result() {
    fn count_bands<T: nubspline::Sample + PartialEq>(
        input: &ArrayD<T>,
        channels: Channels,
        transform: &Transform,
    ) -> usize {
        let plan = Resampler::builder().channels(channels).build(input.shape(), transform).unwrap();
        let whole = plan.apply(input, Threads::All).unwrap();
        let count = |threads: Threads| {
            let mut bands: Vec<Vec<T>> = Vec::new();
            let take = |band: &mut Vec<T>| {
                bands.push(if bands.len() == 1 { std::mem::take(band) } else { band.clone() });
                Ok::<(), Error>(())
            };
            plan.apply_in_bands(input, threads.into(), take).unwrap();
            assert!(bands.iter().flatten().eq(&whole), "{transform:?} {:?}", input.shape());
            bands.len()
        };
        count(Threads::AtMost(2)).max(count(Threads::One))
    }
    let image = noise(&[2100, 700], 4).into_dyn();
    let (floats, bytes) =
        (image.mapv(|x| x as f32), noise(&[1700, 70, 4], 5).into_dyn().mapv(|x| (128.0 + 127.0 * x) as u8));
    for transform in
        &[Transform::Scale(1.3), Transform::Scale(1.0), Transform::Scale(0.7), Transform::Rotate(3.0)]
    {
        assert!(count_bands(&image, Channels::None, transform) > 1);
        assert!(count_bands(&floats, Channels::None, transform) > 1);
        assert!(count_bands(&bytes, Channels::LastWithAlpha, transform) > 1);
    }
    for shape in [&[150_000][..], &[600, 9, 8]] {
        assert!(count_bands(&noise(shape, 6).into_dyn(), Channels::None, &Transform::Scale(1.5)) > 1);
    }
}

#[test]
fn eval_into_allocates_nothing() {
    let mut image = noise(&[30, 30], 1);
    image[[4, 4]] = f64::NAN;
    let (spline, points) = (Spline::builder().fit(&image).unwrap(), scatter(500, &[30, 30], 40.0));
    let mut values = Array2::<f32>::zeros((500, 1));
    let counted =
        allocation_counter::measure(|| spline.eval_into(&points, values.view_mut(), Threads::One).unwrap());
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_large_image_needs_less_than_one_array_of_coefficients() {
    let image = Array2::<f32>::ones((1600, 1600));
    for transform in [Transform::Scale(1.2), Transform::Scale(0.1), Transform::Rotate(40.0)] {
        let plan = Resampler::builder().build(image.shape(), &transform).unwrap();
        let mut result = Array2::<f32>::zeros((plan.output_shape()[0], plan.output_shape()[1]));
        let counted =
            allocation_counter::measure(|| plan.apply_into(&image, result.view_mut(), Threads::One).unwrap());
        assert!(counted.bytes_max < 4 * 1600 * 1600, "{transform:?}: {}", counted.bytes_max);
    }
}

#[test]
fn progress_rises_to_one_and_can_cancel() {
    let (image, seen) = (noise(&[200, 200], 1), Mutex::new(Vec::new()));
    let plan = Resampler::builder().build(image.shape(), &Transform::Rotate(5.0)).unwrap();
    let record = |done: f64| {
        seen.lock().unwrap().push(done);
        ControlFlow::Continue(())
    };
    plan.apply(&image, Exec::default().progress(&record)).unwrap();
    let seen = seen.into_inner().unwrap();
    assert!(seen.is_sorted() && seen.last() == Some(&1.0), "{seen:?}");
    assert_eq!(
        plan.apply(&image, Exec::default().progress(&|_| ControlFlow::Break(()))),
        Err(Error::Cancelled)
    );
}

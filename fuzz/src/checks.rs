//! Any input may be refused. What is accepted must be usable, and give finite numbers.

use colorfit::{Profile, SourceGamut, Space};
use nubspline::{Kernel, Spline};
use periodic_rbf::Ring;
use serde::Serialize;
use serde::de::DeserializeOwned;
use spline_cli::parsers;
use spline_io::internal::System;
use spline_io::{ControlPoints, Georeference, TpsModel};
use tension_spline::{Derivative, TensionSpline};
use tps::{Threads, Tps};

#[track_caller]
fn assert_finite<'a>(numbers: impl IntoIterator<Item = &'a f64>) {
    numbers.into_iter().for_each(|number| assert!(number.is_finite(), "{number}"));
}

pub fn table(bytes: &[u8]) {
    assert_finite(parsers::table(bytes).iter().flatten());
}

pub fn control_points(bytes: &[u8]) {
    Georeference::default().in_system(&System::from_text(&String::from_utf8_lossy(bytes))).crs();
    let Ok(mut points) = ControlPoints::read(bytes, &mut Vec::new()) else { return };
    points.unwrap_longitudes(points.system().is_geographic());
    points.place_on(&Georeference::from_geotransform([-9.0, 2.0, 0.5, 9.0, 0.0, -2.0]), [30, 20]);
    assert_finite(points.pixels().into_iter().chain(points.targets()));
    assert_eq!(points.places().len(), points.pixels().nrows());
}

pub fn measurements(bytes: &[u8]) {
    let Ok(patches) = parsers::measurements(bytes) else { return };
    assert!(patches.device().iter().all(|value| (0.0..=100.0).contains(value)));
    assert_finite(patches.lab().as_flattened());
    assert_eq!([patches.device().nrows(), patches.ids().len()], [patches.lab().len(); 2]);
}

pub fn kernel_name(bytes: &[u8]) {
    let Ok(kernel) = String::from_utf8_lossy(bytes).parse::<Kernel>() else { return };
    assert_eq!(kernel.to_string().parse::<Kernel>().ok().as_ref(), Some(&kernel));
    use_kernel(kernel);
}

pub fn profile(bytes: &[u8]) {
    // It takes the profiles of screens too.
    let _ = SourceGamut::from_icc(bytes);
    let Ok(profile) = Profile::from_bytes(bytes.to_vec()) else { return };
    for device in patches(profile.space()) {
        assert_finite(&profile.eval(device).expect("the device values are in range"));
    }
}

/// The first byte tells the kind.
pub fn model(bytes: &[u8]) {
    match bytes {
        [b'f', json @ ..] => {
            TpsModel::read(json).map(TpsModel::into_spline).into_iter().for_each(use_surface)
        }
        [b't', json @ ..] => load(json).into_iter().for_each(use_surface),
        [b'c', json @ ..] => load(json).into_iter().for_each(use_curve),
        [b'r', json @ ..] => load(json).into_iter().for_each(use_ring),
        [b'k', json @ ..] => load(json).into_iter().for_each(use_kernel),
        [b'p', json @ ..] => load(json).into_iter().for_each(use_printer),
        _ => {}
    }
}

fn load<T: Serialize + DeserializeOwned>(json: &[u8]) -> Option<T> {
    let model: T = serde_json::from_slice(json).ok()?;
    let saved = serde_json::to_vec(&model).expect("what loads can be saved");
    Some(serde_json::from_slice(&saved).expect("what was saved loads"))
}

fn patches(space: Space) -> impl Iterator<Item = &'static [f64]> {
    [&[0.0; 4], &[100.0; 4], &[10.0, 95.0, 50.0, 30.0]]
        .map(|patch| &patch[..space.channels().len()])
        .into_iter()
}

fn use_surface(spline: Tps) {
    let points = spline.points();
    assert_finite(spline.eval(&vec![0.3; spline.dimensions()]).iter().flatten());
    assert_finite(spline.eval_many(&points, Threads::One).iter().flatten());
    assert_finite(spline.gradient_many(&points, Threads::One).iter().flatten());
    assert_finite(spline.std_error_many(&points, Threads::One).iter().flatten());
    spline.warnings();
}

fn use_curve(curve: TensionSpline) {
    let knots = curve.knots();
    for at in [knots[0], knots[0].midpoint(knots[1]), knots[knots.len() - 1], -7.5] {
        assert_finite(curve.eval(at).iter().flatten());
        assert_finite(curve.derivative(at, Derivative::Second).iter().flatten());
        assert_finite(curve.integral(knots[0], at).iter().flatten());
    }
}

fn use_ring(ring: Ring) {
    for angle in [ring.angles()[0], 0.37 * ring.period(), -1000.0] {
        assert_finite(ring.eval(angle).iter().flatten());
        assert_finite(ring.derivative(angle, Derivative::Second).iter().flatten());
    }
}

fn use_kernel(kernel: Kernel) {
    const SAMPLES: [f64; 5] = [1.0, -2.0, 0.5, 4.0, 3.0];
    assert_finite(&[0.0, 0.3, -0.5, 1.0].map(|x| kernel.eval(x)));
    let signal = ndarray::aview1(&SAMPLES);
    let spline = Spline::builder().kernel(kernel).fit(&signal).expect("any kernel takes any signal");
    let value = |at: f64| spline.eval(&[at]).expect("the position is finite")[0];
    assert_finite(&[value(0.5), value(-3.25)]);
    assert!((value(3.0) - SAMPLES[3]).abs() < 1e-4, "it should interpolate, and gives {}", value(3.0));
}

fn use_printer(model: colorfit::Model) {
    for device in patches(model.measurements().space()) {
        assert_finite(model.eval(device).iter().flatten());
    }
}

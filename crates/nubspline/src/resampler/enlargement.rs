//! Enlargement by splines in tension: tile by tile, and in each tile along one axis after another.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use ndarray::{ArrayD, Ix3};
use spline_core::Exec;

use crate::engine::{Cpu, Extent, Finish, Loader, Patch, Pool};
use crate::error::{Error, require};
use crate::kernel::Kernel;
use crate::sample::{Layout, Source, Target};
use crate::settings::{Boundary, Settings};
use crate::tension::{Lines, Place, Pull, Tension};

/// About how many results a tile has, over all channels, and how long its sides may be.
const TILE: f64 = 4e5;
const SIDES: [usize; 2] = [32, 4096];
/// What lies beyond a tile's margin fades at least 3.7-fold with each sample, and the choice of tension looks four
/// samples further. That leaves 1e-7 for integers and `f32`, and 1e-14 for `f64`.
const MARGINS: [usize; 2] = [16, 28];

#[derive(Clone)]
pub struct Enlargement {
    tension: Arc<Tension>,
    /// Of the result.
    lens: [usize; 3],
}

impl Enlargement {
    /// `lens` are the result's, if the transform only scales.
    pub fn new(
        settings: &Settings,
        input: &Layout,
        lens: Option<[usize; 3]>,
        tension: Arc<Tension>,
    ) -> Result<Self, Error> {
        let lens = lens.filter(|lens| lens.iter().zip(input.lens).all(|(&to, from)| to >= from));
        let lens = lens.ok_or(Error::NoEnlargement)?;
        if settings.kernel != Kernel::default() {
            return Err(Error::TensionWithKernel);
        }
        let check = |value: f64| {
            require(value >= 0.0 && value.is_finite(), "tension", value, "finite and not negative")
        };
        match &*tension {
            Tension::Auto => (),
            &Tension::Uniform(value) => check(value)?,
            Tension::PerSample(mask) if mask.shape() != &input.lens[input.axes()] => {
                let (expected, found) = (input.lens[input.axes()].to_vec(), mask.shape().to_vec());
                return Err(Error::UnplannedShape { what: "array of tensions", expected, found });
            }
            Tension::PerSample(mask) => mask.iter().try_for_each(|&value| check(value.into()))?,
        }
        Ok(Self { tension, lens })
    }

    pub fn run(
        &self,
        settings: &Settings,
        source: &Source<'_>,
        target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let Layout { channels, dimensions, .. } = source.layout;
        let side =
            ((TILE / channels as f64).powf(1.0 / dimensions as f64) as usize).clamp(SIDES[0], SIDES[1]);
        let sides = self.lens.map(|len| len.div_ceil(len.div_ceil(side)));
        let mut tiles = Vec::new();
        for (z, slices) in target.parts(0, sides[0]) {
            for (y, rows) in slices.parts(1, sides[1]) {
                tiles.extend(rows.parts(2, sides[2]).map(|(x, tile)| ([z, y, x], tile)));
            }
        }
        let (pool, huge) = (Pool::new(), OnceLock::new());
        exec.for_each(tiles.into_iter(), |(first, tile)| {
            if let Some(value) = self.fill(settings, source, first, tile, &pool, exec) {
                huge.get_or_init(|| value);
            }
        })?;
        huge.into_inner().map_or(Ok(()), |value| Err(Error::HugeSample { value }))
    }

    /// The samples that `count` results from `first` on need along an axis, and where they lie among those.
    fn window(&self, source: &Source<'_>, axis: usize, first: usize, count: usize) -> (Extent, Vec<Place>) {
        // In whole numbers, so that a result on a sample is exactly there.
        let [from, to] = [source.layout.lens[axis], self.lens[axis]].map(|len| len as i128);
        let position = |index: usize| (2 * index as i128 + 1) * from - to;
        let [low, high] = [first, first + count - 1].map(|index| position(index).div_euclid(2 * to) as i64);
        let margin = if from == to { 0 } else { MARGINS[usize::from(source.traits.tolerance == 0.0)] };
        let len = (high - low) as usize + 1 + 2 * margin;
        let extent = Extent { first: low - margin as i64, len, whole: None, is_prefiltered: false };
        let place = |index: usize| Place {
            sample: (position(index).div_euclid(2 * to) as i64 - extent.first) as usize,
            share: position(index).rem_euclid(2 * to) as f64 / (2 * to) as f64,
        };
        (extent, (first..first + count).map(place).collect())
    }

    /// Returns a sample that is too large, if it meets one.
    fn fill(
        &self,
        settings: &Settings,
        source: &Source<'_>,
        first: [usize; 3],
        tile: Target<'_>,
        pool: &Pool<f64>,
        exec: Exec<'_>,
    ) -> Option<f64> {
        let shape = tile.shape();
        let windows = [0, 1, 2].map(|axis| self.window(source, axis, first[axis], shape[axis]));
        let extents = windows.each_ref().map(|window| window.0);
        let mut lens = extents.map(|extent| extent.len);
        let size = |lens: [usize; 3]| shape[3] * lens.iter().product::<usize>();
        let room = size([0, 1, 2].map(|axis| lens[axis].max(shape[axis])));
        pool.with(2 * room, |buffers| {
            let (mut values, mut spare) = buffers.split_at_mut(room);
            let survey =
                Loader::new(settings, source, extents, Cpu::of(&exec)).load(0, &mut values[..size(lens)]);
            let mut tensions = match &*self.tension {
                Tension::PerSample(mask) => cut_out(mask, settings, &source.layout, extents).repeat(shape[3]),
                _ => Vec::new(),
            };
            // Along the rows first: their lines must be gathered, and are fewest then.
            for axis in (0..3).rev().filter(|&axis| source.layout.lens[axis] != self.lens[axis]) {
                let (places, len, stride) = (&windows[axis].1, lens[axis], lens[axis + 1..].iter().product());
                let corners = corners(settings.boundary, extents[axis], source.layout.lens[axis]);
                let pull = match *self.tension {
                    Tension::Auto => Pull::Auto(&corners),
                    Tension::Uniform(tension) => Pull::Uniform(tension),
                    Tension::PerSample(_) => Pull::PerSample(&tensions),
                };
                let samples = &values[..size(lens)];
                exec.simd().run(Lines { samples, len, stride, pull, places, results: spare });
                lens[axis] = places.len();
                std::mem::swap(&mut values, &mut spare);
                if axis > source.layout.axes().start {
                    tensions = nearest(&tensions, len, stride, places);
                }
            }
            store(&values[..size(lens)], tile, Finish::new(settings, source.traits));
            survey.huge
        })
    }
}

/// The samples of a window that look rough only because a slope is mirrored or cut off at an end of the axis.
fn corners(boundary: Boundary, window: Extent, len: usize) -> [Range<usize>; 2] {
    let outwards = match boundary {
        Boundary::Mirror => 1,
        Boundary::Clamp => window.len as i64,
        Boundary::Periodic | Boundary::Zero => return [0..0, 0..0],
    };
    let (place, last) =
        (|index: i64| (index - window.first).clamp(0, window.len as i64) as usize, len as i64 - 1);
    [place(-outwards)..place(2), place(last - 1)..place(last + 1 + outwards)]
}

/// A window of the tensions, which go on beyond their ends as the samples do.
fn cut_out(mask: &ArrayD<f32>, settings: &Settings, layout: &Layout, extents: [Extent; 3]) -> Vec<f64> {
    let mut mask = mask.view();
    while mask.ndim() < 3 {
        mask.insert_axis_inplace(ndarray::Axis(0));
    }
    let mask = mask.into_dimensionality::<Ix3>().expect("its shape is the input's");
    let [slices, rows, columns] = [0, 1, 2].map(|axis| {
        let (Extent { first, len, .. }, whole) = (extents[axis], layout.lens[axis]);
        let fold = |index: i64| {
            settings.boundary.fold(index, whole).unwrap_or(if index < 0 { 0 } else { whole - 1 })
        };
        (first..first + len as i64).map(fold).collect::<Vec<usize>>()
    });
    let mut tensions = Vec::with_capacity(slices.len() * rows.len() * columns.len());
    for &z in &slices {
        for &y in &rows {
            tensions.extend(columns.iter().map(|&x| f64::from(mask[[z, y, x]])));
        }
    }
    tensions
}

/// Numbers of shape (any, `len`, `stride`), with those of the nearest sample for each place.
fn nearest(numbers: &[f64], len: usize, stride: usize, places: &[Place]) -> Vec<f64> {
    let mut results = Vec::with_capacity(numbers.len() / len * places.len());
    for plane in numbers.chunks_exact(len * stride) {
        for place in places {
            results.extend(&plane[(place.sample + usize::from(place.share > 0.5)) * stride..][..stride]);
        }
    }
    results
}

/// `values` have shape (channel, slice, row, column).
fn store(values: &[f64], tile: Target<'_>, finish: Finish) {
    let [slices, rows, columns, _] = tile.shape();
    let mut buffers = vec![0.0; 3 * columns];
    for (z, mut slice) in tile.parts(0, 1) {
        for y in 0..rows {
            let patch = Patch { rows: y..y + 1, columns: 0..columns, stride: columns };
            finish.write(&mut slice, &patch, false, &mut buffers, |channel, _, row| {
                row.copy_from_slice(&values[((channel * slices + z) * rows + y) * columns..][..columns]);
            });
        }
    }
}

//! The coefficients of a window of an array.

use std::sync::{Mutex, PoisonError};

use spline_core::{Cancelled, Exec};

use super::cpu::{Cpu, LANES, Pool};
use super::extent::Extent;
use super::holes;
use super::load::{Loader, Survey};
use super::recursion::Recursion;
use crate::error::Error;
use crate::real::Real;
use crate::sample::{Source, zeros};
use crate::settings::Settings;

/// The most rounding that is accepted from `f64`, as a share of the samples' size.
const WORST_ROUNDING: f64 = 1e-3;

/// Whether `f32` coefficients keep the rounding within what the samples' type asks for.
pub fn single_suffices(settings: &Settings, source: &Source<'_>) -> Result<bool, Error> {
    let dimensions = source.layout.dimensions;
    let gain = settings.kernel.prefilter().amplification.powi(dimensions as i32);
    if gain * f64::ROUNDING > WORST_ROUNDING {
        return Err(Error::IllConditioned { dimensions, gain });
    }
    Ok(gain * f32::ROUNDING <= source.traits.tolerance)
}

/// A plane for each channel. Vector loads may run past a row's end, so finite numbers follow the last.
#[derive(Clone)]
pub struct Coefficients<R> {
    pub extents: [Extent; 3],
    pub channels: usize,
    pub values: Vec<R>,
    /// In the same layout, one where a sample is missing and zero elsewhere.
    pub holes: Option<Vec<R>>,
}

impl<R: Real> Coefficients<R> {
    pub fn new() -> Self {
        Self { extents: [Extent::ABSENT; 3], channels: 0, values: Vec::new(), holes: None }
    }

    /// The distances between channels, slices and rows.
    pub fn strides(&self) -> [usize; 3] {
        let [slices, rows, columns] = self.extents.map(|extent| extent.len);
        [slices * rows * columns, rows * columns, columns]
    }

    /// Replaces the content, and keeps the memory where it suffices.
    pub fn fit(
        &mut self,
        settings: &Settings,
        source: &Source<'_>,
        extents: [Extent; 3],
        pool: &Pool<R>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        let (lens, channels) = (extents.map(|extent| extent.len), source.layout.channels);
        let shape = [channels, lens[0], lens[1], lens[2]];
        if (self.values.len() as f64) < shape.iter().map(|&len| len as f64).product::<f64>() + LANES as f64 {
            self.values = Vec::new();
            self.values = zeros(&shape, LANES)?;
        }
        (self.extents, self.channels, self.holes) = (extents, channels, None);
        let [plane, slice, row] = self.strides();
        let values = &mut self.values[..channels * plane];

        let cpu = Cpu::of(&exec);
        let loader = Loader::new(settings, source, extents, cpu);
        let load = |values: &mut [R], across: Option<&Recursion<R>>, exec: Exec<'_>| {
            let (rows_per_task, survey) =
                ((1 << 14) / (LANES * row) * LANES + LANES, Mutex::new(Survey::default()));
            let lock = || survey.lock().unwrap_or_else(PoisonError::into_inner);
            exec.for_each(values.chunks_mut(rows_per_task * row).enumerate(), |(task, rows)| {
                if across.is_none() || !lock().has_holes {
                    let found = loader.load(task * rows_per_task, rows);
                    lock().include(found);
                    across.into_iter().for_each(|across| across.along_rows(rows, pool, cpu));
                }
            })?;
            Ok::<_, Cancelled>(*lock())
        };
        // Rows are filtered while they are in the cache. Should there be holes, those have to be filled first.
        let across = Recursion::new(&settings.kernel, &extents[2], settings.boundary);
        let mut survey = load(values, across.as_ref(), exec.part(0.0, 0.4))?;
        if survey.has_holes && across.is_some() {
            survey = load(values, None, exec.part(0.4, 0.4))?;
        }
        if let Some(value) = survey.huge {
            return Err(Error::HugeSample { value });
        }
        if survey.has_holes {
            let mut marks = zeros(&shape, LANES)?;
            let planes = values.chunks_exact_mut(plane).zip(marks.chunks_exact_mut(plane));
            exec.part(0.4, 0.5).for_each(planes, |(values, marks)| holes::fill(values, marks, lens))?;
            if let Some(across) = across {
                exec.part(0.5, 0.6)
                    .for_each(values.chunks_mut(LANES * row), |rows| across.along_rows(rows, pool, cpu))?;
            }
            self.holes = Some(marks);
        }

        for axis in (source.layout.axes().start..2).rev() {
            if let Some(recursion) = Recursion::new(&settings.kernel, &extents[axis], settings.boundary) {
                let exec = exec.part(0.6, 1.0).step(1 - axis, source.layout.dimensions - 1);
                recursion.along_columns(values, [slice, row][axis], pool, exec)?;
            }
        }
        exec.report(1.0)?;
        Ok(())
    }
}

//! The method that one array takes, which fills all of its result or a band.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use spline_core::{Exec, Threads};

use super::blocks::{self, Block};
use super::enlargement::Enlargement;
use super::oblique::Oblique;
use super::separable::Separable;
use super::streaming::{Streaming, as_rows};
use crate::engine::{Coefficients, Extent, Finish, Pool, single_suffices};
use crate::error::Error;
use crate::real::Real;
use crate::sample::{Layout, Source, Target, Typed};
use crate::settings::Settings;

/// With so many, each thread takes whole blocks. With fewer they share each step of a block, and wait for each other.
const BLOCKS_PER_THREAD: usize = 3;

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a plan holds one")]
pub enum Method {
    Separable(Separable),
    Oblique(Oblique),
}

pub enum Route<'a> {
    /// For row-major images of bytes or of `f32`s, into the same.
    Streamed(&'a Streaming),
    /// With the result's cuts along each axis.
    Blocks(&'a Method, &'a [Vec<Range<usize>>; 3]),
    Tension(&'a Enlargement),
}

impl Route<'_> {
    /// Along the array's first axis: whole tiles or blocks, and enough for the threads. `None` if it cannot be cut.
    pub fn band_height(&self, layout: &Layout, threads: usize) -> Option<usize> {
        match self {
            Self::Streamed(plan) => Some(plan.band_height(threads)),
            Self::Blocks(_, cuts) => {
                let (first, others) = cuts[layout.axes()].split_first()?;
                let wanted = if threads > 1 { BLOCKS_PER_THREAD * threads } else { 1 };
                Some(first[0].len() * wanted.div_ceil(others.iter().map(Vec::len).product()))
            }
            Self::Tension(_) => None,
        }
    }

    /// `target` is the result from `top` on, which is a multiple of a band's height.
    pub fn fill(
        &self,
        settings: &Settings,
        source: &Source<'_>,
        top: usize,
        mut target: Target<'_>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        match (self, &source.view, &mut target) {
            (Self::Streamed(plan), Typed::U8(image), Target::U8(result)) => {
                Ok(plan.run_bytes(as_rows(image, result), top, exec)?)
            }
            (Self::Streamed(plan), Typed::F32(image), Target::F32(result)) => {
                Ok(plan.run_floats(as_rows(image, result), top, exec)?)
            }
            (Self::Streamed(_), ..) => unreachable!("only those types take this route"),
            (Self::Blocks(method, cuts), ..) => {
                let fill =
                    if single_suffices(settings, source)? { fill_blocks::<f32> } else { fill_blocks::<f64> };
                exec.in_pool(|| fill(settings, (method, cuts), source, top, target, exec))
            }
            (Self::Tension(enlargement), ..) => enlargement.run(settings, source, target, exec),
        }
    }
}

fn fill_blocks<R: Real>(
    settings: &Settings,
    (method, cuts): (&Method, &[Vec<Range<usize>>; 3]),
    source: &Source<'_>,
    top: usize,
    target: Target<'_>,
    exec: Exec<'_>,
) -> Result<(), Error> {
    let (finish, pool) = (Finish::new(settings, source.traits), Pool::new());
    let fill = |(index, target), coefficients: &mut Coefficients<R>, exec: Exec<'_>| {
        let (mut index, axis): ([usize; 3], _) = (index, source.layout.axes().start);
        index[axis] += top / cuts[axis][0].len();
        let block: Block = [0, 1, 2].map(|axis| cuts[axis][index[axis]].clone());
        let [slices, rows, columns]: [Extent; 3] = match method {
            Method::Separable(plan) => plan.extents(&block, R::ROUNDING),
            Method::Oblique(plan) => plan.extents(&block, R::ROUNDING),
        };
        let (extents, rest) = ([slices, rows, columns.staggered()], exec.part(0.3, 1.0));
        coefficients.fit(settings, source, extents, &pool, exec.part(0.0, 0.3))?;
        Ok::<(), Error>(match method {
            Method::Separable(plan) => plan.eval(coefficients, &block, index, &finish, target, &pool, rest),
            Method::Oblique(plan) => plan.eval(coefficients, &block, &finish, target, rest),
        }?)
    };
    let blocks = blocks::split(target, cuts);
    let (count, mut blocks) = (blocks.len(), blocks.into_iter().enumerate());
    if exec.thread_count() == 1 || count < BLOCKS_PER_THREAD * exec.thread_count() {
        let mut coefficients = Coefficients::new();
        return blocks.try_for_each(|(step, block)| fill(block, &mut coefficients, exec.step(step, count)));
    }
    // The spare windows, and the blocks that failed.
    let shared = Mutex::new((Vec::new(), Vec::new()));
    let lock = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    exec.for_each(blocks, |(step, block)| {
        let mut coefficients = lock().0.pop().unwrap_or_else(Coefficients::new);
        let outcome = fill(block, &mut coefficients, Exec::from(Threads::One).instruction_set(exec.simd()));
        lock().0.push(coefficients);
        lock().1.extend(outcome.err().map(|error| (step, error)));
    })?;
    lock().1.drain(..).min_by_key(|failure| failure.0).map_or(Ok(()), |failure| Err(failure.1))
}

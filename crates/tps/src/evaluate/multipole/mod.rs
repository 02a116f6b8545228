//! The fast multipole method in two and three dimensions: Σ wᵢ φ(|x − cᵢ|) in a time that does not
//! grow with the number of centres.

mod centres;
mod evaluate;
mod field;
mod hermitian;
mod plane;
mod power;
mod series;
mod single;
mod space;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

use std::ops::Range;

use ndarray::{Array2, ArrayView2, Axis};
use spline_core::simd::InstructionSet;
use spline_core::{Cancelled, Exec};

pub(crate) use self::centres::Centres;
use self::evaluate::{Batch, RUN, Run};
pub(crate) use self::field::Field;
pub(crate) use self::plane::Plane;
pub(crate) use self::power::Power;
use self::series::Jet;
pub(crate) use self::series::Series;
pub(crate) use self::space::Space;
use crate::basis::Basis;
use crate::input::{Frame, read_point};

/// Which [`Series`] serves a radial function.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    Plane,
    Power,
    Space,
}

impl Kind {
    pub fn of(basis: &Basis) -> Option<Self> {
        match (basis.dimensions(), basis.kernel.exponent()) {
            (2, 2.0) => Some(Self::Plane),
            (2, ..4.0) => Some(Self::Power),
            (3, 1.0) => Some(Self::Space),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Fields {
    Plane(Vec<Field<Plane>>),
    Power(Vec<Field<Power>>),
    Space(Vec<Field<Space>>),
}

/// The radial part of every output of a spline, ready to be evaluated anywhere.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Multipole {
    centres: Centres,
    fields: Fields,
    /// For each output, in its units.
    pub tolerances: Vec<f64>,
}

impl Multipole {
    /// `weights` has a row for each output. `None` if there are no series for the basis.
    pub fn new(
        basis: &Basis,
        weights: &Array2<f64>,
        tolerances: Vec<f64>,
        exec: &Exec<'_>,
    ) -> Result<Option<Self>, Cancelled> {
        let (power, centres) = (basis.kernel.exponent(), &basis.centres);
        let Some(kind) = Kind::of(basis) else { return Ok(None) };
        let centres = match kind {
            Kind::Plane => Centres::new(&Plane, centres, exec),
            Kind::Power => Centres::new(&Power::new(power), centres, exec),
            Kind::Space => Centres::new(&Space, centres, exec),
        }?;
        Self::with_centres(kind, power, centres, weights, tolerances, exec).map(Some)
    }

    pub fn with_centres(
        kind: Kind,
        power: f64,
        centres: Centres,
        weights: &Array2<f64>,
        tolerances: Vec<f64>,
        exec: &Exec<'_>,
    ) -> Result<Self, Cancelled> {
        fn fields<K: Series>(
            series: K,
            centres: &Centres,
            weights: &Array2<f64>,
            tolerances: &[f64],
            exec: &Exec<'_>,
        ) -> Result<Vec<Field<K>>, Cancelled> {
            let field = |(output, &tolerance): (usize, &f64)| {
                let sorted: Vec<f64> = centres.sites().map(|site| weights[(output, site)]).collect();
                let mut field = Field::new(series.clone());
                field.update(centres, &sorted, tolerance / K::MARGIN, exec).map(|()| field)
            };
            tolerances.iter().enumerate().map(field).collect()
        }
        let fields = match kind {
            Kind::Plane => Fields::Plane(fields(Plane, &centres, weights, &tolerances, exec)?),
            Kind::Power => Fields::Power(fields(Power::new(power), &centres, weights, &tolerances, exec)?),
            Kind::Space => Fields::Space(fields(Space, &centres, weights, &tolerances, exec)?),
        };
        Ok(Self { centres, fields, tolerances })
    }

    /// Calls `sink` with each row of `points`, its local coordinates, each of `outputs`, and the sum there.
    /// Without a frame the points are local already.
    pub fn evaluate<const SLOPES: bool>(
        &self,
        points: ArrayView2<'_, f64>,
        frame: Option<&Frame>,
        outputs: Range<usize>,
        simd: InstructionSet,
        mut sink: impl FnMut(usize, &[f64], usize, Jet),
    ) {
        let (batch, centres, dimensions) = (&mut Batch::new(), &self.centres, points.ncols());
        let (mut local, mut homes, mut jets) = ([[0.0; 3]; RUN], [0; RUN], [[0.0; 4]; RUN]);
        for (chunk, points) in points.axis_chunks_iter(Axis(0), RUN).enumerate() {
            for ((point, local), home) in points.outer_iter().zip(&mut local).zip(&mut homes) {
                read_point(point, frame, &mut local[..dimensions]);
                *home = centres.home(*local);
            }
            let mut first = 0;
            for run in homes[..points.nrows()].chunk_by(|a, b| a == b) {
                let (node, points) = (run[0], &local[first..][..run.len()]);
                for output in outputs.clone() {
                    let out = &mut jets[..run.len()];
                    macro_rules! run {
                        ($fields:ident) => {
                            simd.run(Run::<_, SLOPES> {
                                field: &$fields[output],
                                centres,
                                node,
                                points,
                                out,
                                batch,
                                rounding: 0.0,
                            })
                        };
                    }
                    match &self.fields {
                        Fields::Plane(fields) => run!(fields),
                        Fields::Power(fields) => run!(fields),
                        Fields::Space(fields) => run!(fields),
                    }
                    for (index, (point, &jet)) in points.iter().zip(&*out).enumerate() {
                        sink(chunk * RUN + first + index, &point[..dimensions], output, jet);
                    }
                }
                first += run.len();
            }
        }
    }
}

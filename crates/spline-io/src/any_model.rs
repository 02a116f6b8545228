//! Either kind of fitted model, under the names of its columns.

use std::io::Write;

use ndarray::{Array2, Array3, ArrayView2, ArrayViewMut2};
use tps::{AsRows, Error, Exec, Solver, Surface, Tps};

use crate::table::time::{Days, HOUR, Notation, Precision, Zone};
use crate::time_input::TimeInput;
use crate::{SurfaceModel, TpsModel};

/// Above this, the exact figures that a fit does not find on its way are not worth their time.
pub const MOST_POINTS_DIAGNOSED: usize = 5000;

#[doc(hidden)]
#[allow(clippy::large_enum_variant, reason = "a call has one")]
pub enum Model {
    /// The paper's spline.
    Spline(TpsModel),
    Surface(SurfaceModel),
}

macro_rules! either {
    ($model:expr, $fitted:ident => $result:expr) => {
        match $model {
            Model::Spline(model) => {
                let $fitted = model.spline();
                $result
            }
            Model::Surface(model) => {
                let $fitted = model.surface();
                $result
            }
        }
    };
}

#[doc(hidden)]
impl Model {
    pub fn parse(bytes: &[u8]) -> Result<Self, crate::Error> {
        match TpsModel::parse(bytes) {
            Err(crate::Error::Unsupported { .. }) => SurfaceModel::parse(bytes).map(Self::Surface),
            parsed => parsed.map(Self::Spline),
        }
    }

    pub fn write(&self, sink: impl Write) -> Result<(), crate::Error> {
        match self {
            Self::Spline(model) => model.write(sink),
            Self::Surface(model) => model.write(sink),
        }
    }

    pub fn as_spline(&self) -> Option<&Tps> {
        if let Self::Spline(model) = self { Some(model.spline()) } else { None }
    }

    pub fn as_surface(&self) -> Option<&Surface> {
        if let Self::Surface(model) = self { Some(model.surface()) } else { None }
    }

    /// The coordinates.
    pub fn inputs(&self) -> &[String] {
        match self {
            Self::Spline(model) => model.inputs(),
            Self::Surface(model) => model.inputs(),
        }
    }

    pub fn covariates(&self) -> &[String] {
        if let Self::Surface(model) = self { model.covariates() } else { &[] }
    }

    pub fn outputs(&self) -> &[String] {
        match self {
            Self::Spline(model) => model.outputs(),
            Self::Surface(model) => model.outputs(),
        }
    }

    /// Records the inputs and covariates that were dates or times, and now count days.
    pub fn with_times(self, times: &[(String, Notation)]) -> Self {
        let saved = |(name, notation): &(String, Notation)| TimeInput {
            name: name.clone(),
            has_date: notation.has_date,
            utc_offset_seconds: notation
                .zone
                .map(|zone| if let Zone::Offset(seconds) = zone { seconds } else { 0 }),
            has_several_offsets: notation.has_several_zones,
            day_starts_at_hour: notation.days.map(|days| days.start / HOUR),
        };
        let times = times.iter().map(saved).collect();
        match self {
            Self::Spline(model) => Self::Spline(model.with_times(times)),
            Self::Surface(model) => Self::Surface(model.with_times(times)),
        }
    }

    /// If an input or a covariate counts days: the kind of its times.
    pub fn notation(&self, input: &str) -> Option<Notation> {
        let times = match self {
            Self::Spline(model) => model.times(),
            Self::Surface(model) => model.times(),
        };
        let time = times.iter().find(|time| time.name == input)?;
        let is_date_alone = time.has_date && time.utc_offset_seconds.is_none();
        Some(Notation {
            zone: time
                .utc_offset_seconds
                .map(|seconds| if seconds == 0 { Zone::Utc } else { Zone::Offset(seconds) }),
            has_several_zones: time.has_several_offsets,
            days: time
                .day_starts_at_hour
                .map(|hour| Days { start: (hour * HOUR).round(), are_several: false }),
            ..Notation::plain(time.has_date, if is_date_alone { Precision::Month } else { Precision::Minute })
        })
    }

    /// Whether the inputs are longitude and latitude, in that order, on the sphere.
    pub fn is_lonlat(&self) -> bool {
        self.as_surface().is_some_and(Surface::is_lonlat)
    }

    /// Whether it was fitted with `--auto`.
    pub fn is_auto(&self) -> bool {
        matches!(self, Self::Surface(model) if model.is_auto())
    }

    /// The inputs, then the covariates, as in every evaluation. Rows that were set aside are among them.
    pub fn points(&self) -> ArrayView2<'_, f64> {
        either!(self, fitted => fitted.points())
    }

    pub fn values(&self) -> ArrayView2<'_, f64> {
        either!(self, fitted => fitted.values())
    }

    pub fn eval_many(&self, points: &(impl AsRows + ?Sized), exec: Exec<'_>) -> Result<Array2<f64>, Error> {
        either!(self, fitted => fitted.eval_many(points, exec))
    }

    pub fn eval_into(
        &self,
        points: &(impl AsRows + ?Sized),
        out: ArrayViewMut2<'_, f64>,
        exec: Exec<'_>,
    ) -> Result<(), Error> {
        either!(self, fitted => fitted.eval_into(points, out, exec))
    }

    pub fn gradient_many(
        &self,
        points: &(impl AsRows + ?Sized),
        exec: Exec<'_>,
    ) -> Result<Array3<f64>, Error> {
        either!(self, fitted => fitted.gradient_many(points, exec))
    }

    /// Whether it is a plain spline too large for exact standard errors.
    pub fn has_local_std_errors(&self) -> bool {
        self.as_spline()
            .is_some_and(|spline| spline.solver() == Solver::Multipole && spline.exceeds_dense_limit())
    }

    pub fn std_error_many(
        &self,
        points: &(impl AsRows + ?Sized),
        exec: Exec<'_>,
    ) -> Result<Array2<f64>, Error> {
        match self.as_spline().filter(|_| self.has_local_std_errors()) {
            Some(spline) => spline.local_std_error_many(points, exec),
            None => either!(self, fitted => fitted.std_error_many(points, exec)),
        }
    }

    /// Each row's prediction from the others. NaN where they do not determine one.
    pub fn leave_one_out(&self, exec: Exec<'_>) -> Result<Array2<f64>, Error> {
        let spline = match self {
            Self::Spline(model) => model.spline(),
            Self::Surface(model) => return model.surface().leave_one_out(exec),
        };
        if spline.solver() == Solver::Multipole && spline.points().nrows() > MOST_POINTS_DIAGNOSED {
            return spline.local_leave_one_out(exec);
        }
        Ok(&spline.values()
            - spline.diagnostics(exec)?.leave_one_out.mapv(|residual| residual.unwrap_or(f64::NAN)))
    }
}

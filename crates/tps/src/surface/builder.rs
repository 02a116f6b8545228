use ndarray::{Axis, concatenate, s};
use spline_core::count::expect_count;
use spline_core::{AsRows, Exec};

use super::chart::{Chart, check_latitudes};
use super::fit::{Fitted, Job, Options, Shape};
use super::model::{Covariates, Surface};
use super::screening::{Suspect, screen};
use super::stations::{Stations, Survey, select};
use crate::error::Error;
use crate::input::{Data, exact_unit};
use crate::limits::{STRETCHES, SURFACE_POWERS};
use crate::options::{Scale, Smoothing, Solver};

impl Surface {
    /// Starts a fit. Whatever it is not told, it chooses from the data. [`Surface`] has an example.
    pub fn builder<'a>() -> SurfaceBuilder<'a> {
        SurfaceBuilder::default()
    }
}

/// The choices for a [`Surface`]. [`Surface::builder`] makes one, and it can serve any number of fits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SurfaceBuilder<'a> {
    options: Options,
    scale: Scale,
    covariates: usize,
    lonlat: bool,
    robust: bool,
    limits: Option<[f64; 2]>,
    weights: Option<&'a [f64]>,
    exec: Exec<'a>,
}

impl<'a> SurfaceBuilder<'a> {
    /// The p of the kernel rᵖ, from 0.1 to 3.9, where 2 stands for the thin plate's r² ln r.
    ///
    /// Below 2 the trend is a constant, so the surface levels off away from the data. From 2 on it is a plane.
    ///
    /// ```
    /// use tps::{Smoothing, Surface};
    ///
    /// let builder = Surface::builder().power(1.0).smoothing(Smoothing::None);
    /// let rough = builder.fit(&[0.0, 1.0, 2.0], &[0.0, 1.0, 2.0])?;
    /// assert!((rough.eval_output(&[9.0], 0)? - 2.0).abs() < 1e-9);
    /// # Ok::<(), tps::Error>(())
    /// ```
    #[doc(alias = "kernel")]
    pub fn power(mut self, power: f64) -> Self {
        self.options.shape = Shape::Power(power);
        self
    }

    /// The kernel and the trend of a default [`Tps`](crate::Tps). With a [`smoothing`](Self::smoothing), and
    /// [`isotropic`](Self::isotropic), the surface is that spline.
    pub fn thin_plate(mut self) -> Self {
        self.options.shape = Shape::ThinPlate;
        self
    }

    /// The smoothing, or its criterion, as for a [`Tps`](crate::Tps). Only rows that coincide are merged then,
    /// and their weights add up.
    pub fn smoothing(mut self, smoothing: Smoothing) -> Self {
        self.options.smoothing = Some(smoothing);
        self
    }

    /// Whether distance counts the same in every direction, whatever the data say.
    pub fn isotropic(mut self, isotropic: bool) -> Self {
        self.options.isotropic = isotropic;
        self
    }

    /// Gives the anisotropy of two coordinates, as a [summary](crate::SurfaceSummary::stretch) reports it: a point's
    /// influence reaches `stretch` times as far along `direction` as across it. `stretch` is from 1 to 100.
    ///
    /// ```
    /// let builder = tps::Surface::builder().power(1.0).smoothing(tps::Smoothing::None);
    /// let (points, values) = ([[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]], [9.0, 9.0, 1.0, 1.0]);
    /// let ridge = builder.anisotropy(10.0, [1.0, 0.0]).fit(&points, &values)?;
    /// assert!(ridge.eval_output(&[0.0, 0.0], 0)? > 8.0);
    /// # Ok::<(), tps::Error>(())
    /// ```
    pub fn anisotropy(mut self, stretch: f64, direction: [f64; 2]) -> Self {
        self.options.anisotropy = Some((stretch, direction));
        self
    }

    /// The last `count` columns of the points are no coordinates, but explain the values, as elevation explains
    /// temperature. Each gets a slope. Points to evaluate at need these columns too.
    ///
    /// ```
    /// // Kilometres east and north, and metres up.
    /// let stations = [[0.0, 0.0, 200.0], [9.0, 1.0, 1200.0], [2.0, 8.0, 700.0], [8.0, 9.0, 300.0], [5.0, 4.0, 2000.0]];
    /// let degrees = stations.map(|[_, _, elevation]| 15.0 - 0.0065 * elevation);
    /// let surface = tps::Surface::builder().covariates(1).fit(&stations, &degrees)?;
    /// assert!((surface.eval_output(&[3.0, 3.0, 1000.0], 0)? - 8.5).abs() < 1e-6);
    /// # Ok::<(), tps::Error>(())
    /// ```
    #[doc(alias = "external_drift", alias = "partial_spline")]
    pub fn covariates(self, count: usize) -> Self {
        Self { covariates: count, ..self }
    }

    /// Whether the coordinates are longitude and latitude in degrees, with distance on the sphere.
    ///
    /// ```
    /// let places = [[178.0, -17.0], [-179.0, -16.0], [179.5, -19.0], [-178.0, -18.0]];
    /// let surface = tps::Surface::builder().lonlat(true).fit(&places, &[1.0, 2.0, 4.0, 3.0])?;
    /// assert_eq!(surface.eval(&[180.0, -17.0])?, surface.eval(&[-180.0, -17.0])?);
    /// # Ok::<(), tps::Error>(())
    /// ```
    pub fn lonlat(self, lonlat: bool) -> Self {
        Self { lonlat, ..self }
    }

    /// Whether to leave the [`suspects`](crate::suspects) out of the fit. They are listed either way.
    pub fn robust(self, robust: bool) -> Self {
        Self { robust, ..self }
    }

    /// Values beyond these are cut off at them. Either may be infinite.
    ///
    /// ```
    /// let builder = tps::Surface::builder().thin_plate().limits(0.0, f64::INFINITY);
    /// let rain = builder.fit(&[0.0, 1.0, 2.0, 3.0], &[9.0, 6.0, 3.0, 0.0])?;
    /// assert_eq!(rain.eval_output(&[5.0], 0)?, 0.0);
    /// # Ok::<(), tps::Error>(())
    /// ```
    pub fn limits(self, min: f64, max: f64) -> Self {
        Self { limits: Some([min, max]), ..self }
    }

    /// As [`TpsBuilder::weights`](crate::TpsBuilder::weights).
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// As [`TpsBuilder::scale`](crate::TpsBuilder::scale). Longitude and latitude are never scaled.
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// As [`TpsBuilder::solver`](crate::TpsBuilder::solver).
    pub fn solver(mut self, solver: Solver) -> Self {
        self.options.settings.solver = solver;
        self
    }

    /// As [`TpsBuilder::residual`](crate::TpsBuilder::residual). Without it or a [`smoothing`](Self::smoothing), the
    /// iterative solver may stop at a thousandth of the median error in cross-validation.
    pub fn residual(mut self, residual: f64) -> Self {
        self.options.settings.residual = Some(residual);
        self
    }

    /// As [`TpsBuilder::exec`](crate::TpsBuilder::exec).
    pub fn exec(self, exec: impl Into<Exec<'a>>) -> Self {
        Self { exec: exec.into(), ..self }
    }

    /// Fits `values` at `points`. Both have a row for each observation, and each output gets its own choices.
    /// [`Surface`] has an example.
    ///
    /// # Errors
    ///
    /// As [`TpsBuilder::fit`](crate::TpsBuilder::fit), and [`Error::InvalidSurfacePower`], [`Error::InvalidAnisotropy`], [`Error::InvalidLimits`],
    /// [`Error::NotLonLat`], [`Error::InvalidLatitude`] or [`Error::DependentCovariate`].
    pub fn fit(
        &self,
        points: &(impl AsRows + ?Sized),
        values: &(impl AsRows + ?Sized),
    ) -> Result<Surface, Error> {
        self.fit_checked(Data::new(points.as_rows(), values.as_rows(), self.weights)?)
    }

    fn fit_checked(&self, data: Data) -> Result<Surface, Error> {
        let limits = self.check(&data)?;
        let inputs = data.points.ncols() - self.covariates;
        let chart = |rows: &[usize]| {
            let points = select(data.points.slice(s![.., ..inputs]), rows);
            if self.lonlat {
                Ok(Chart::of_sphere(points.view()))
            } else {
                Chart::flat(points.view(), self.scale)
            }
        };
        let extents = &data.point_extents()[inputs..];
        let covariates = Covariates {
            middles: extents.iter().map(|extent| extent.middle()).collect(),
            ranges: extents
                .iter()
                .map(|extent| exact_unit(extent.width(), "covariates"))
                .collect::<Result<_, _>>()?,
        };
        let (scaled, all) = (covariates.scaled(data.points.view()), (0..data.len()).collect::<Vec<_>>());
        let places = chart(&all)?.places(data.points.view());
        let suspects = screen(&places, scaled.view(), data.values.view(), &self.exec.part(0.0, 0.1))?;

        let is_aside =
            |index: usize, output| self.robust && suspects.binary_search(&Suspect { index, output }).is_ok();
        let placed: Vec<usize> = all.into_iter().filter(|&row| !is_aside(row, None)).collect();
        let chart = chart(&placed)?;
        let places = chart.places(select(data.points.view(), &placed).view());
        let stations = if self.options.smoothing.is_some() {
            Stations::exact(&places)
        } else {
            Stations::near(&places, &self.exec.part(0.1, 0.1))?
        };
        let (mut layers, mut summaries) = (Vec::new(), Vec::new());
        for (output, values) in data.values.columns().into_iter().enumerate() {
            let kept: Vec<usize> =
                (0..placed.len()).filter(|&i| !is_aside(placed[i], Some(output))).collect();
            let rows: Vec<usize> = kept.iter().map(|&i| placed[i]).collect();
            let job = Job {
                options: &self.options,
                rows: Survey {
                    places: select(places.view(), &kept),
                    columns: select(concatenate![Axis(1), scaled, values.insert_axis(Axis(1))].view(), &rows),
                    weights: rows.iter().map(|&row| data.weights[row]).collect(),
                },
                stations: Stations::from_labels(
                    &kept.iter().map(|&i| stations.of_row[i]).collect::<Vec<_>>(),
                ),
                is_globe: chart.is_globe(),
            };
            let fitted = job.run(&self.exec.part(0.1, 1.0).step(output, data.values.ncols()));
            let Fitted { mut layer, accuracy } =
                fitted.map_err(|error| error.renumbered(&rows).of_output(output))?;
            let of_kept = std::mem::replace(&mut layer.observations, vec![None; data.len()]);
            rows.iter().zip(of_kept).for_each(|(&row, observation)| layer.observations[row] = observation);
            summaries.push(layer.summary(inputs, &covariates.ranges, accuracy));
            layers.push(layer);
        }
        let (Data { points, values, .. }, is_robust) = (data, self.robust);
        Ok(Surface { points, values, chart, covariates, limits, suspects, is_robust, layers, summaries })
    }

    /// Returns the limits.
    fn check(&self, data: &Data) -> Result<[f64; 2], Error> {
        let columns = data.points.ncols();
        expect_count(
            "or more coordinates and covariates",
            columns.max(self.covariates.saturating_add(1)),
            columns,
        )?;
        self.options.settings.residual()?;
        if let Shape::Power(value) = self.options.shape
            && !SURFACE_POWERS.contains(&value)
        {
            return Err(Error::InvalidSurfacePower { value });
        }
        if let Some((stretch, direction @ [x, y])) = self.options.anisotropy {
            expect_count("coordinates for a given anisotropy", 2, columns - self.covariates)?;
            if !(STRETCHES.contains(&stretch) && x.hypot(y).is_normal()) {
                return Err(Error::InvalidAnisotropy { stretch, direction });
            }
        }
        if self.lonlat {
            match columns - self.covariates {
                2 => check_latitudes(data.points.view())?,
                dimensions => return Err(Error::NotLonLat { dimensions }),
            }
        }
        if data.len() < 2 {
            return Err(Error::TooFewPoints { found: data.len(), needed: self.covariates + 2 });
        }
        let [min, max] = self.limits.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        if min < max { Ok([min, max]) } else { Err(Error::InvalidLimits { min, max }) }
    }
}

//! A model laid on a map, where x runs along the columns.

use spline_io::internal::Model;
use tps_fastgrid::Grid;
use tps_fastgrid::mask::{Mask, Space};

use super::axes::{self, box_of, box_on_sphere};
use super::covariate::Covariate;
use crate::compass::east_and_north;

pub struct Sheet<'a> {
    pub model: &'a Model,
    /// The inputs that are x and y.
    pub axes: [usize; 2],
    /// Of each row of the data.
    pub places: Vec<[f64; 2]>,
    /// Whether x and y are longitude and latitude, though the model may take them for plain numbers.
    pub is_geographic: bool,
    pub mask: Option<Mask>,
    /// One for each of the model's.
    pub covariates: &'a [Covariate],
}

impl<'a> Sheet<'a> {
    /// With east along the columns, if the names tell.
    pub fn new(model: &'a Model) -> Self {
        Self::with_axes(
            model,
            east_and_north(model.inputs()).filter(|_| !model.is_lonlat()).unwrap_or([0, 1]),
        )
    }

    pub fn with_axes(model: &'a Model, axes: [usize; 2]) -> Self {
        let places = axes::places(model.points(), axes);
        let is_geographic =
            model.is_lonlat() || axes::are_degrees(axes.map(|axis| &*model.inputs()[axis]), &places);
        Self { model, axes, places, is_geographic, mask: None, covariates: &[] }
    }

    pub fn names(&self) -> [&'a str; 2] {
        self.axes.map(|axis| &*self.model.inputs()[axis])
    }

    pub fn space(&self) -> Space {
        if self.model.is_lonlat() { Space::Sphere } else { Space::Plane }
    }

    /// The rows that a robust fit left out of `output`, or without one, out of all for their position.
    pub fn set_aside(&self, output: Option<usize>) -> Vec<bool> {
        let mut aside = vec![false; self.places.len()];
        let robust = self.model.as_surface().filter(|surface| surface.is_robust());
        for suspect in robust.iter().flat_map(|surface| surface.suspects()) {
            aside[suspect.index] |= suspect.output.is_none() || suspect.output == output;
        }
        aside
    }

    /// The places that the fit rests on.
    pub fn stations(&self) -> Vec<[f64; 2]> {
        self.places.iter().zip(self.set_aside(None)).filter(|pair| !pair.1).map(|pair| *pair.0).collect()
    }

    /// The least and the greatest of the values that the fit of `output` rests on.
    pub fn data_range(&self, output: usize) -> [f64; 2] {
        let values = self.model.values();
        let rows = values.column(output).into_iter().zip(self.set_aside(Some(output)));
        crate::extent::extent(rows.filter(|pair| !pair.1).map(|pair| pair.0))
    }

    /// No cell lies outside.
    pub fn limits(&self) -> [f64; 2] {
        self.model.as_surface().map_or([f64::NEG_INFINITY, f64::INFINITY], |surface| surface.limits())
    }

    /// The edges of a map that shows `places`.
    pub fn box_of(&self, places: &[[f64; 2]]) -> [f64; 4] {
        if self.model.is_lonlat() { box_on_sphere(places) } else { box_of(places) }
    }

    /// The model's inputs at a place on the map.
    pub fn inputs_at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        // A row on a pole may be past it by rounding.
        let place = [x, if self.model.is_lonlat() { y.clamp(-90.0, 90.0) } else { y }];
        self.axes.map(|axis| place[axis])
    }

    /// Whether a cell can be without a value.
    pub fn has_gaps(&self) -> bool {
        self.mask.is_some() || !self.covariates.is_empty()
    }

    /// Whether the mask keeps each of the `width` cells from `column` on.
    pub fn keeps(&self, grid: &Grid, [column, row]: [usize; 2], width: usize) -> Vec<bool> {
        let Some(mask) = &self.mask else { return vec![true; width] };
        let xs: Vec<f64> = (column..column + width).map(|column| grid.centre(column, row)[0]).collect();
        mask.keeps(&xs, grid.centre(column, row)[1], self.is_geographic)
    }
}

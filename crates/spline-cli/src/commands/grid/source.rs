//! The model to grid: a saved one, or one fitted with east first and its longitudes in one piece.

use anyhow::{Context, Result, bail};
use spline_io::internal::Model;
use spline_io::internal::System as Stated;

use super::args::{GridArgs, MaskChoice};
use super::system::System;
use super::{covariates, edges};
use crate::commands::observations::Observations;
use crate::commands::residuals::Residuals;
use crate::compass::east_and_north;
use crate::console::Console;
use crate::input::Input;
use crate::map::{Covariate, axes};
use crate::options::WrongCall;

/// What surveyors call the column of point numbers.
const POINT_NUMBERS: [&str; 8] = ["p", "pt", "pnt", "ptno", "pointno", "pointid", "pointnumber", "station"];

pub struct Source {
    pub name: String,
    pub model: Model,
    /// The inputs that are x and y.
    pub axes: [usize; 2],
    pub rasters: Vec<Covariate>,
    pub system: System,
}

pub fn load(input: &Input, args: &GridArgs, console: &Console) -> Result<Source> {
    if args.fit != Default::default() {
        bail!(WrongCall(format!(
            "{} is fitted already; leave out the fitting options, or give the data",
            input.name
        )));
    }
    let model = input.model()?;
    check_two(&input.name, model.inputs())?;
    let axes = east_and_north(model.inputs()).filter(|_| !model.is_lonlat()).unwrap_or([0, 1]);
    let rasters = covariates::read(args, model.covariates(), &[], console)?;
    let system = System::new(args.crs.as_ref(), None, &rasters, model.is_lonlat())?;
    let (names, places) = (axes.map(|axis| &*model.inputs()[axis]), axes::places(model.points(), axes));
    system
        .check(names, &places, |index| format!("point {}", index + 1))
        .with_context(|| input.name.clone())?;
    if !model.is_lonlat() && system.is_geographic(names, &places) && axes::turn_start(&places, None).is_some()
    {
        console.warn(format!(
            "{}: the data lie across the meridian where {} starts again, and were fitted as two distant parts; grid the table itself, or fit with --lonlat",
            input.name, names[0]
        ));
    }
    Ok(Source { name: input.name.clone(), model, axes, rasters, system })
}

/// Whatever can be refused before the fit is.
pub fn fit(input: &Input, args: &GridArgs, residuals: &Residuals, console: &Console) -> Result<Source> {
    let mut options = args.fit.clone();
    if options.covariates.is_empty() {
        options.covariates = args.covariate.iter().map(|(name, _)| name.clone()).collect();
    }
    let mut data = Observations::read(input, &options, console)?;
    let order = order(&data.inputs, args);
    data.arrange_inputs(&order, |x| x);
    check_two(&input.name, &data.inputs)?;
    let rasters = covariates::read(args, &data.covariates, &options.covariates, console)?;
    let own = own_system(&data, args, console);
    let system =
        System::new(args.crs.as_ref(), own.map(|own| (own, &*input.name)), &rasters, options.lonlat)?;
    let (names, places) = ([&*data.inputs[0], &*data.inputs[1]], axes::places(data.points(), [0, 1]));
    system
        .check(names, &places, |index| data.place(index).to_string())
        .with_context(|| input.name.clone())?;
    let is_geographic = system.is_geographic(names, &places);
    if let Some(west) =
        is_geographic.then(|| axes::turn_start(&places, edges::given(&args.layout, &rasters))).flatten()
    {
        data.arrange_inputs(&[0, 1], |longitude| axes::wrapped(longitude, west));
    }

    let data_box = axes::box_of(&axes::places(data.points(), [0, 1]));
    covariates::check_overlap(&rasters, &args.layout, data_box, is_geographic)?;
    // The box is final only after the fit and the mask have left out stray points, or on the sphere.
    let may_change = options.auto || options.robust || options.lonlat || args.mask == Some(MaskChoice::Auto);
    if !may_change || edges::given(&args.layout, &rasters).is_some() {
        edges::window(&args.layout, &rasters, data_box, data.outputs.len(), &system)
            .with_context(|| input.name.clone())?;
    }
    // An iterated fit's error grows with the distance from the data.
    let is_near = edges::given(&args.layout, &rasters).is_none_or(|bounds| edges::are_near(bounds, data_box));
    options.tolerance = (is_near && !args.std_error && options.residuals.is_none()).then_some(args.tolerance);
    Ok(Source {
        name: input.name.clone(),
        model: data.fit(&options, residuals, console)?,
        axes: [0, 1],
        rasters,
        system,
    })
}

/// The system that the file states, if its x and y are the inputs and `--crs` gives none.
fn own_system<'a>(data: &'a Observations, args: &GridArgs, console: &Console) -> Option<&'a Stated> {
    let (own, name) = (&data.table.geometry().system, &data.table.source);
    let x = (0..data.table.names().len()).find(|&column| data.table.is_from_point(column)).unwrap_or(0);
    match (own, &args.crs) {
        (Stated::Unstated, _) => {}
        _ if data.inputs != data.table.names_of(&[x, x + 1]) => {}
        (_, Some(given)) => own.crs().filter(|own| own != given).into_iter().for_each(|own| {
            console.warn(format!("{name} is in {own}; it is labelled {given}, but nothing is reprojected"))
        }),
        (Stated::Described, None) => console
            .warn(format!("{name}: its coordinate system is not understood, and is left out; give --crs")),
        (_, None) => return Some(own),
    }
    None
}

/// East first, and without point numbers, if the names tell.
fn order(inputs: &[String], args: &GridArgs) -> Vec<usize> {
    let is_chosen = !args.fit.inputs.is_empty();
    let is_point_number = |name: &str| {
        POINT_NUMBERS
            .contains(&name.to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "").as_str())
    };
    match (east_and_north(inputs), inputs) {
        // Some national grids have x to the north, so whoever asks for y,x gets that.
        (Some(_), [first, _]) if is_chosen && first.eq_ignore_ascii_case("y") => vec![0, 1],
        (Some(axes), [_, _]) => axes.into(),
        (Some(axes), [first, _, _]) if !is_chosen && is_point_number(first) => axes.into(),
        _ => (0..inputs.len()).collect(),
    }
}

fn check_two(source: &str, inputs: &[String]) -> Result<()> {
    if inputs.len() != 2 {
        bail!(
            "{source}: a grid needs 2 inputs, not {} ({}); fit two with --inputs, give a third as --covariate, or use `splines predict`",
            inputs.len(),
            inputs.join(", ")
        );
    }
    Ok(())
}

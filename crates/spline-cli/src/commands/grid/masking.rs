//! From `--mask` to a mask, and the check that a map has cells with a value.

use anyhow::{Context, Result, bail};

use super::args::MaskChoice;
use crate::commands::layout::Window;
use crate::console::{Console, counted, rounded};
use crate::input::Input;
use crate::map::{Covariate, Mask, Sheet, Space, mask_file};
use crate::options::WrongCall;

/// On a sphere of the Earth's mean radius.
const KILOMETRES_PER_DEGREE: f64 = 111.195_08;

/// The one mask that needs no data, so that a bad file is refused before the fit.
pub fn read(choice: Option<&MaskChoice>, console: &Console) -> Result<Option<Mask>> {
    let Some(MaskChoice::File(path)) = choice else { return Ok(None) };
    let input = Input::read(path)?;
    mask_file::read(&input, console).map(Some).with_context(|| input.name.clone())
}

/// Sets the others. It returns the places that the map should show.
pub fn apply(choice: &MaskChoice, sheet: &mut Sheet<'_>, console: &Console) -> Result<Vec<[f64; 2]>> {
    let (stations, space) = (sheet.stations(), sheet.space());
    let (mask, words) = match *choice {
        MaskChoice::None | MaskChoice::File(_) => return Ok(stations),
        MaskChoice::Auto => {
            let (mask, company) = Mask::auto(space, &stations);
            console.inform("mask: what the data surround or nearly touch; --mask none keeps every cell");
            if company.len() < stations.len() {
                let strays = counted(stations.len() - company.len(), "point");
                console.inform(format!("the map is not widened for {strays} far from all others; --bounds sets its edges"));
            }
            sheet.mask = Some(mask);
            return Ok(company);
        }
        MaskChoice::Hull => (Mask::hull(space, &stations), "the convex hull of the data".to_owned()),
        MaskChoice::Distance(distance) if space == Space::Plane => {
            (Mask::near(space, &stations, distance), format!("within {} of the data", rounded(distance)))
        }
        MaskChoice::Distance(degrees) => on_sphere(&stations, degrees),
        MaskChoice::Kilometres(distance) if sheet.is_geographic => on_sphere(&stations, distance / KILOMETRES_PER_DEGREE),
        MaskChoice::Kilometres(_) => bail!(WrongCall(
            "a --mask in km is for longitude and latitude; give --lonlat, or a bare number in the units of the inputs"
                .to_owned()
        )),
    };
    console.inform(format!("mask: {words}"));
    sheet.mask = Some(mask);
    Ok(stations)
}

fn on_sphere(stations: &[[f64; 2]], degrees: f64) -> (Mask, String) {
    let words =
        format!("within {}° ({} km) of the data", rounded(degrees), rounded(degrees * KILOMETRES_PER_DEGREE));
    (Mask::near(Space::Sphere, stations, degrees), words)
}

/// A grid without a value is an error. A window may well be empty, so that gets a warning.
pub fn check_some_cell(
    choice: &MaskChoice,
    sheet: &Sheet<'_>,
    window: &Window,
    console: &Console,
) -> Result<()> {
    let Window { grid, column, row, width, height } = *window;
    let has_cell = |rasters: &[Covariate]| {
        (row..row + height).any(|row| {
            let is_known =
                |at: [f64; 2]| rasters.iter().all(|raster| !raster.at(at, sheet.is_geographic).is_nan());
            let mut cells = (column..).zip(sheet.keeps(&grid, [column, row], width));
            cells.any(|(column, is_kept)| is_kept && is_known(grid.centre(column, row)))
        })
    };
    if has_cell(sheet.covariates) {
        return Ok(());
    }
    if (width, height) != (grid.width(), grid.height()) {
        console.warn("no cell of this window has a value");
        return Ok(());
    }
    let map = spans(grid.bounds());
    if has_cell(&[]) {
        let names: Vec<&str> = sheet.covariates.iter().map(|raster| raster.source.as_str()).collect();
        bail!(
            "every cell of the map ({map}) is masked, or no-data in {}; check --bounds and --mask",
            names.join(" or ")
        );
    }
    match (choice, sheet.mask.as_ref().and_then(Mask::bounds)) {
        (MaskChoice::File(path), Some(bounds)) => bail!(
            "{}: the mask leaves no cell: its polygons span {}, and the map {map}; they must be in the coordinates of the data, east first",
            path.display(),
            spans(bounds)
        ),
        _ => bail!(
            "the mask leaves no cell of the map ({map}); give a wider --mask, smaller cells, or other --bounds"
        ),
    }
}

/// A box, for messages.
pub fn spans(bounds: [f64; 4]) -> String {
    let [left, bottom, right, top] = bounds.map(|edge| format!("{edge:.7e}").parse().unwrap_or(edge));
    format!("x {left} to {right}, y {bottom} to {top}")
}

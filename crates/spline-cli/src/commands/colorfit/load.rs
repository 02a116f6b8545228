//! From files to measurements and their model.

use std::path::Path;

use anyhow::{Context, Result, bail};
use colorfit::{Measurements, Method, Model, Profile, Sheet, Space};
use spline_io::internal::bounded::Limits;
use spline_io::internal::{TableFormat, dialect, numbered_rows, split_sheet};

use super::agreement::warn_of_disagreement;
use super::args::{ConditionName, Sources};
use crate::console::Console;
use crate::input::Input;
use crate::options::{WrongCall, is_standard_stream};

/// A warning lists no more suspects than this.
const MOST_LISTED: usize = 20;
/// The model is trusted for this much more ink than any patch has, in percent.
const INK_REACH: f64 = 20.0;

pub struct Loaded {
    pub measurements: Measurements,
    /// Of the files, for messages.
    pub name: String,
    files: Vec<String>,
}

pub fn inputs(paths: &[&Path]) -> Result<Vec<Input>> {
    if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        bail!(WrongCall("only one file can come from standard input".to_owned()));
    }
    paths.iter().map(|path| Input::read_within(path, Limits::MEASUREMENTS)).collect()
}

impl Loaded {
    pub fn read(sources: &Sources, console: &Console) -> Result<Self> {
        Self::parse(&inputs(&sources.paths())?, sources, console)
    }

    /// It says what was detected.
    pub fn parse(inputs: &[Input], sources: &Sources, console: &Console) -> Result<Self> {
        let sheets = sheets(inputs, sources.condition, console)?;
        let measurements = match sources.brightener {
            Some(percent) => Measurements::from_sheets_compensated(&sheets, percent)?,
            None => Measurements::from_sheets(&sheets)?,
        };
        measurements.notes().iter().for_each(|note| console.inform(note));
        measurements.warnings().iter().for_each(|warning| console.warn(warning));
        let files: Vec<String> = inputs.iter().map(|input| input.name.clone()).collect();
        Ok(Self { measurements, name: files.join(", "), files })
    }

    /// It warns of charts that disagree, and of the patches that it sets aside. With the model comes whether any do.
    pub fn fit(&self, method: Method, console: &Console) -> Result<(Model, bool)> {
        let charts_disagree = warn_of_disagreement(&self.measurements, &self.files, console)?;
        let fitted =
            console.run("fitting", |exec| Model::builder().method(method).exec(exec).fit(&self.measurements));
        let model = fitted.with_context(|| self.name.clone())?;
        let ids = suspect_ids(&model);
        if !ids.is_empty() {
            console.warn(format!(
                "{}: set aside {} as misread: {}{}",
                self.name,
                patches(ids.len()),
                ids[..ids.len().min(MOST_LISTED)].join(", "),
                if ids.len() > MOST_LISTED { ", …" } else { "" }
            ));
        }
        Ok((model, charts_disagree))
    }

    pub fn warn_of_unmeasured_ink(&self, ink_limit: Option<f64>, console: &Console) {
        let most = self.measurements.most_ink();
        if let Some(limit) = ink_limit.filter(|&limit| limit > most + INK_REACH) {
            console.warn(format!(
                "{}: no patch has over {most:.0}% ink, so the shadows up to the limit of {limit}% are guessed; \
                 lower --ink-limit, or measure darker patches",
                self.name
            ));
        }
    }

    /// For options that only CMYK has, each with whether it was given.
    pub fn warn_of_idle_options(&self, options: &[(&str, bool)], console: &Console) {
        warn_of_idle_options(self.measurements.space(), options, console);
    }
}

pub fn warn_of_idle_options(space: Space, options: &[(&str, bool)], console: &Console) {
    for (option, _) in options.iter().filter(|option| option.1 && space == Space::Rgb) {
        console.warn(format!("{option} has no effect on an RGB printer"));
    }
}

pub fn suspect_ids(model: &Model) -> Vec<&str> {
    model.suspects().iter().map(|&index| model.measurements().ids()[index].as_str()).collect()
}

/// "1 patch", "2 patches".
pub fn patches(count: usize) -> String {
    format!("{count} patch{}", if count == 1 { "" } else { "es" })
}

/// Files that only lack the condition are left out, unless all do.
fn sheets(inputs: &[Input], condition: Option<ConditionName>, console: &Console) -> Result<Vec<Sheet>> {
    let (mut sheets, mut refusals) = (Vec::new(), Vec::new());
    for input in inputs {
        match sheet(input, condition, console) {
            Err(error) if condition.is_some() && sheet(input, None, console).is_ok() => refusals.push(error),
            result => sheets.push(result?),
        }
    }
    if sheets.is_empty() && !refusals.is_empty() {
        return Err(refusals.remove(0));
    }
    refusals.iter().for_each(|error| console.warn(format!("{error}; it is left out")));
    Ok(sheets)
}

fn sheet(input: &Input, condition: Option<ConditionName>, console: &Console) -> Result<Sheet> {
    if Profile::recognises(&input.bytes) {
        let profile = Profile::from_bytes(input.bytes.clone()).with_context(|| input.name.clone())?;
        return Ok(Sheet::from_profile(&input.name, &profile, condition.map(Into::into))?);
    }
    let name = &input.name;
    let (split, decimal) = match TableFormat::of(&input.bytes).with_context(|| name.clone())? {
        TableFormat::Xlsx => console
            .relay(name, |warnings| split_sheet(&input.bytes, &console.options.table_options(), warnings))?,
        _ => {
            let text = input.text().with_context(|| name.clone())?;
            if Sheet::recognises(&text) {
                return Ok(Sheet::parse(name, &text, condition.map(Into::into))?);
            }
            (dialect::split(&text).with_context(|| name.clone())?, console.options.decimal())
        }
    };
    let (rows, hidden) = numbered_rows(&split, decimal);
    if let Some(line) = hidden {
        console.warn(format!("{name}: skipped rows that # marks as comments, the first at line {line}"));
    }
    let sheet = Sheet::from_rows(name, rows)?;
    if condition.is_some() {
        console.warn(format!("{name}: a table states no measurement condition for --condition to check"));
    }
    Ok(sheet)
}

//! `splines ring`.

mod args;
mod dial;
mod fit;
mod picture;

use anyhow::{Result, anyhow};
use periodic_rbf::{Derivative, Error, Exec, Method, Warning};
use serde_json::{Value, json};

pub use self::args::RingArgs;
use self::dial::Dial;
use self::fit::Part;
use super::groups;
use super::positions::{Positions, Roles};
use super::results::commit;
use super::series::{Block, MOST_DESCRIBED, Names, Quantity, each_group};
use crate::console::{Console, counted, rounded};
use crate::plot::Panels;

struct Group<'a> {
    label: Option<&'a str>,
    parts: Vec<Part<'a>>,
}

pub fn run(args: &RingArgs, console: &Console) -> Result<()> {
    let (series, method) = (&args.series, args.method()?);
    let (output, plot) = series.open(Some(&args.at), console)?;
    let (mut table, group) = series.read(console)?;
    let is_axis = |column: usize| table.has_times(column) || table.has_compass(column);
    let input = series.input_column(&table, group.as_slice(), Some(&args.at), is_axis)?;
    let dial = Dial::read(&mut table, input, args.period);
    let outputs = series.output_columns(&table, &[&[input], group.as_slice()].concat(), console)?;
    table.tell_unused(&[&outputs[..], &[input], group.as_slice()].concat(), "", console);
    let mut rows = table.rows_with_gaps(&outputs, &[input], &[], console)?;
    if let Some(notation) = dial.notation {
        rows.numbers.column_mut(outputs.len()).mapv_inplace(|time| dial.angle(time, notation));
    }
    if group.is_none() {
        let used = [&outputs[..], &[input]].concat();
        groups::warn_if_mixed(&table, &used, &rows.indices, rows.numbers.column(outputs.len()), console);
    }
    let name = |column: usize| table.name(column).to_owned();
    let names = Names { input: name(input), outputs: table.names_of(&outputs), group: group.map(name) };
    let rows = groups::rows_of_each(&table, group, rows)?;
    let roles = Roles { turn: Some(dial.period), ..names.roles(dial.notation, series.keep) };
    let mut positions = args.at.read(roles, console)?;
    dial.adopt(&mut positions)?;
    positions.check_groups(rows.iter().filter_map(|(label, _)| label.as_deref()))?;

    let groups = each_group("fitting", &rows, console, |rows, exec| {
        Ok(Group {
            label: rows.0.as_deref(),
            parts: fit::parts(&table, &names, rows, (args, method, dial.period), exec)?,
        })
    })?;
    let reports = each_group("checking", &groups, console, |group, exec| group.describe(&names, args, exec))?;
    let mut doubts: Vec<&String> = reports.iter().flat_map(|report| &report.doubts).collect();
    doubts.dedup();
    doubts.iter().take(MOST_DESCRIBED).for_each(|doubt| console.warn(format!("{}: {doubt}", table.source)));

    let quantities = series.quantities();
    let blocks = each_group("evaluating", &groups, console, |group, exec| {
        group.evaluate(&positions, &dial, &quantities, exec)
    })?;
    if let Some(plot) = &plot {
        let parts: Vec<_> =
            groups.iter().flat_map(|group| group.parts.iter().map(|part| (group.label, part))).collect();
        let panels = each_group("plotting", &parts, console, |&(label, Part { ring, outputs }), exec| {
            let titles: Vec<String> = outputs.iter().map(|name| names.within(name, label)).collect();
            picture::of(ring, &names.input, outputs, &titles, &dial.angles(&positions, label), exec)
        })?;
        plot.draw(&Panels(panels.into_iter().flatten().collect()), console)?;
    }
    let columns = series.write(&output, &names, &positions, &quantities, &blocks, console)?;
    commit(output, plot)?;

    let most_nodes = |group: &Group<'_>| group.parts.iter().map(|part| part.ring.node_count()).max();
    let points: usize = groups.iter().filter_map(most_nodes).sum();
    console.inform(format!(
        "{}{} in a period of {}{}: input {}; outputs {}",
        counted(points, "point"),
        group.map_or(String::new(), |_| format!(" of {}", counted(groups.len(), "group"))),
        rounded(dial.period),
        dial.unit(),
        names.input,
        names.outputs.join(", ")
    ));
    reports
        .iter()
        .flat_map(|report| &report.lines)
        .take(MOST_DESCRIBED)
        .for_each(|line| console.inform(line));
    let outputs: Vec<&Value> = reports.iter().flat_map(|report| &report.outputs).collect();
    let spline = Method::Spline.to_string();
    let method = &outputs.iter().find(|output| output["method"] == *spline).unwrap_or(&outputs[0])["method"];
    let positions: usize = blocks.iter().map(|block| block.columns[0].len()).sum();
    let summary = json!({ "points": points, "positions": positions, "columns": columns, "method": method, "outputs": outputs });
    Ok(console.json(&summary)?)
}

#[derive(Default)]
struct Report {
    doubts: Vec<String>,
    /// For each output, to be read by people and by scripts.
    lines: Vec<String>,
    outputs: Vec<Value>,
}

impl<'a> Group<'a> {
    fn evaluate(
        &self,
        positions: &Positions,
        dial: &Dial,
        quantities: &[Quantity],
        exec: Exec<'_>,
    ) -> Result<Block<'a>> {
        let (at, mut columns) = (dial.angles(positions, self.label), Vec::new());
        for Part { ring, .. } in &self.parts {
            let tables = quantities.iter().map(|quantity| match quantity {
                Quantity::FirstDerivative => ring.derivative_many(&*at, Derivative::First, exec),
                Quantity::SecondDerivative => ring.derivative_many(&*at, Derivative::Second, exec),
                _ => ring.eval_many(&*at, exec),
            });
            let tables = tables.collect::<Result<Vec<_>, _>>().map_err(|error| match error {
                Error::Overflow { index, .. } => {
                    anyhow!(
                        "{}: a derivative overflows; change the data's units",
                        positions.place_in(self.label, index)
                    )
                }
                other => other.into(),
            })?;
            for output in 0..ring.outputs() {
                columns.extend(tables.iter().map(|table| table.column(output).to_owned()));
            }
        }
        Ok(Block { label: self.label, columns })
    }

    fn describe(&self, names: &Names, args: &RingArgs, exec: Exec<'_>) -> Result<Report> {
        let mut report = Report::default();
        for Part { ring, outputs } in &self.parts {
            let (methods, summaries) = (ring.methods(), ring.summaries());
            let subject = |output: usize| names.within(&outputs[output], self.label);
            let mut lines: Vec<String> = methods
                .iter()
                .enumerate()
                .map(|(output, method)| format!("{}: {method}", subject(output)))
                .collect();
            for warning in ring.warnings(exec)? {
                match warning {
                    Warning::NarrowSpan { .. } if args.period.is_some() => (),
                    Warning::NarrowSpan { span } => report.doubts.push(format!(
                        "{} spans only {} of 360 degrees; for another unit, give --period",
                        names.input,
                        rounded(span)
                    )),
                    Warning::Swing { output, value } => report.doubts.push(format!(
                        "the angles are so uneven that {} swings to {}; raise --sharpness, or give --method spline",
                        subject(output),
                        rounded(value)
                    )),
                    Warning::SplineChosen { output, swing } => {
                        let fault = swing.map_or("cannot be fitted".to_owned(), |value| format!("swings to {}", rounded(value)));
                        lines[output] += &format!(", since on these uneven angles {} {fault} with rbf", outputs[output]);
                    }
                    other => report.doubts.push(other.to_string()),
                }
            }
            for (output, mut line) in lines.into_iter().enumerate() {
                let summary = summaries.get(output);
                if let Some(summary) = summary {
                    line += &format!("; lambda {}, edf {}", rounded(summary.lambda), rounded(summary.edf));
                }
                let mut figures = json!({
                    "name": outputs[output],
                    "method": methods[output].to_string(),
                    "lambda": summary.map(|summary| summary.lambda),
                    "edf": summary.map(|summary| summary.edf),
                    "gcv": summary.and_then(|summary| summary.gcv),
                });
                if let Some(label) = self.label {
                    figures["group"] = label.into();
                }
                report.lines.push(line);
                report.outputs.push(figures);
            }
        }
        Ok(report)
    }
}

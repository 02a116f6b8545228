//! An x axis of dates and times, with ticks on the calendar's own steps.

use anyhow::Result;
use jiff::civil::Date;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use spline_io::internal::time::{DAY, HOUR, MINUTE, Notation, Precision, SECOND, from_civil, to_civil};

use super::chart::{Backend, Canvas, Chart, INK, RIGHT};

const MOST_TICKS: f64 = 7.0;
const MONTH: f64 = 30.4375 * DAY;

pub fn chart<'a, B: Backend>(
    canvas: &'a Canvas<B>,
    ranges: [[f64; 2]; 2],
    [x_name, y_name]: [&str; 2],
    notation: Notation,
) -> Result<Chart<'a, B>> {
    let (ticks, day) = labelled_ticks(ranges[0], notation);
    let x_name = day.map_or(x_name.to_owned(), |day| format!("{x_name}, from {day}"));
    let chart = canvas.chart_without_x_ticks(ranges, [&x_name, y_name], RIGHT)?;
    let (font, zoom) = (canvas.font(15).pos(Pos::new(HPos::Center, VPos::Top)), canvas.zoom as i32);
    for (time, label) in ticks {
        let mark = PathElement::new([(0, 0), (0, 5 * zoom)], INK.stroke_width(canvas.zoom));
        let (x, y) = chart.backend_coord(&(time, ranges[1][0]));
        let (left, top) = canvas.area.get_base_pixel();
        canvas.area.draw(
            &(EmptyElement::at((x - left, y - top)) + mark + Text::new(label, (0, 10 * zoom), font.clone())),
        )?;
    }
    Ok(chart)
}

/// Ticks less than a day apart show the time of day, and the date only at midnight. The first one's date is
/// then returned too.
fn labelled_ticks(range: [f64; 2], notation: Notation) -> (Vec<(f64, String)>, Option<String>) {
    let dates =
        Notation { has_date: true, precision: Precision::Month, zone: None, is_compact: false, ..notation };
    let local = ticks(range.map(|time| time + notation.offset()));
    let is_within_days = !notation.has_date || local.iter().any(|time| time % DAY != 0.0);
    let clock = Notation { has_date: false, precision: Precision::Minute, ..dates }.refined_for(&local);
    let days = Notation { precision: Precision::Day, ..dates };
    let label = |time: f64| match time.rem_euclid(DAY) {
        _ if !notation.has_date => clock.format(time),
        _ if !is_within_days => dates.refined_for(&local).format(time),
        0.0 => days.format(time),
        since_midnight => clock.format(since_midnight),
    };
    let shown = local.iter().filter(|&&time| notation.has_date || time >= 0.0);
    let first_day =
        local.first().filter(|_| notation.has_date && is_within_days).map(|&time| days.format(time));
    (shown.map(|&time| (time - notation.offset(), label(time))).collect(), first_day)
}

fn ticks([first, last]: [f64; 2]) -> Vec<f64> {
    let least = (last - first) / MOST_TICKS;
    let decimal =
        |decades: i32| (0..decades).flat_map(|decade| [1.0, 2.0, 5.0].map(|step| step * 10_f64.powi(decade)));
    let sixtieths = [SECOND, MINUTE]
        .into_iter()
        .flat_map(|unit| [1.0, 2.0, 5.0, 10.0, 15.0, 30.0].map(|step| step * unit));
    let hours = [1.0, 2.0, 3.0, 6.0, 12.0, 24.0, 48.0, 96.0, 168.0, 336.0].map(|step| step * HOUR);
    let multiples = |step: f64, from: f64, to: f64| {
        ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |index| index as f64 * step)
    };
    if let Some(step) = decimal(6).chain(sixtieths).chain(hours).find(|&step| step >= least) {
        return multiples(step, first, last).collect();
    }
    let mut steps = [1.0, 2.0, 3.0, 6.0].into_iter().chain(decimal(4).map(|years| 12.0 * years));
    let step = steps.find(|months| months * MONTH >= least).unwrap_or(f64::MAX);
    let [from, to] =
        [first, last].map(to_civil).map(|at| 12.0 * f64::from(at.year()) + f64::from(at.month() - 1));
    multiples(step, from, to)
        .filter_map(|months| {
            Date::new((months / 12.0).floor() as i16, months.rem_euclid(12.0) as i8 + 1, 1).ok()
        })
        .map(|date| from_civil(date.into()))
        .filter(|&time| time >= first)
        .collect()
}

#[cfg(test)]
mod tests {
    use spline_io::internal::time::parse;

    #[test]
    fn ticks_fall_on_the_calendars_steps() {
        for (first, last, expected) in [
            ("2023-11-20", "2024-09-02", "2024-01 2024-03 2024-05 2024-07 2024-09"),
            ("1958-03", "2024-01", "1960-01 1970-01 1980-01 1990-01 2000-01 2010-01 2020-01"),
            ("2024-02-27", "2024-03-01", "2024-02-27 12:00 2024-02-28 12:00 2024-02-29 12:00 2024-03-01"),
            ("2024-03-01T08:10+05:30", "2024-03-01T11:20+05:30", "08:30 09:00 09:30 10:00 10:30 11:00"),
            ("00:00", "24:00", "00:00 06:00 12:00 18:00 24:00"),
        ] {
            let ((first, notation), (last, _)) = (parse(first).unwrap(), parse(last).unwrap());
            let labels: Vec<String> =
                super::labelled_ticks([first, last], notation).0.into_iter().map(|tick| tick.1).collect();
            assert_eq!(labels.join(" "), expected);
        }
    }
}

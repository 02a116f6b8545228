//! `--keep`.

use crate::*;

/// Each line is the expected text, then the expected number if there is one.
#[track_caller]
fn assert_lines(table: &str, expected: &[(&str, Option<f64>)]) {
    assert_eq!(table.lines().count(), expected.len(), "{table}");
    for (line, &(start, number)) in table.lines().zip(expected) {
        let rest = line.strip_prefix(start).unwrap_or_else(|| panic!("{line} should start with {start}"));
        match number {
            Some(number) => assert_close(&[rest.parse().unwrap()], &[number], 1e-9),
            None => assert_eq!(rest, ""),
        }
    }
}

#[test]
fn predict_keeps_every_row_and_column() {
    let ids = "id,x,y\nS1,0.5,0.5\nS2,,0.2\nS3,0.1,0.1\n";
    let taken = "z,y,x,predicted_z\n007,1.50,2,\"a, b\"\n";
    let desk = Desk::with(&[("d.csv", PLANE), ("ids.csv", ids), ("taken.csv", taken)]);
    desk.ok("fit d.csv -o m.json");
    assert_lines(
        &desk.ok("predict m.json ids.csv --keep").stdout,
        &[
            ("id,x,y,z", None),
            ("S1,0.5,0.5,", Some(plane(0.5, 0.5))),
            ("S2,,0.2,", None),
            ("S3,0.1,0.1,", Some(plane(0.1, 0.1))),
        ],
    );
    assert_lines(
        &desk.ok("predict m.json taken.csv --keep").stdout,
        &[("z,y,x,predicted_z,predicted_predicted_z", None), ("007,1.50,2,\"a, b\",", Some(plane(2.0, 1.5)))],
    );
    desk.fails("predict m.json ids.csv --keep -o o.npy", 2, &["--keep", ".csv"]);
}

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

#[test]
fn curve_and_ring_keep_every_row_and_column() {
    let at = "id,t,note\nS1,1,first\nS2,,lost\n,,\nS3,2,third\n";
    let desk = Desk::with(&[("d.csv", "t,y\n0,0\n1,3\n2,6\n"), ("at.csv", at)]);
    for command in ["curve d.csv", "ring d.csv --period 3"] {
        assert_lines(
            &desk.ok(&format!("{command} --at at.csv --keep")).stdout,
            &[
                ("id,t,note,y", None),
                ("S1,1,first,", Some(3.0)),
                ("S2,,lost,", None),
                (",,,", None),
                ("S3,2,third,", Some(6.0)),
            ],
        );
        desk.ok(&format!("{command} --at at.csv")).says(&["not using id, note", "--keep", "skipped 1 row"]);
    }
    assert_eq!(desk.ok("curve d.csv --at 1,2 --keep").stdout, "t,y\n1,3\n2,6\n");
    desk.fails("curve d.csv --extrema --keep", 2, &["--at"]);
}

#[test]
fn groups_keep_the_order_of_their_rows() {
    let data = "g,t,y\nA,0,0\nA,2,2\nB,0,10\nB,2,30\n";
    let desk =
        Desk::with(&[("d.csv", data), ("own.csv", "t,g\n1,B\n1,A\n1,\n2,B\n"), ("all.csv", ",t\n0,1\n")]);
    assert_eq!(
        desk.ok("curve d.csv --group g --at own.csv --keep").stdout,
        "t,g,y\n1,B,20\n1,A,1\n1,,\n2,B,30\n"
    );
    assert_eq!(desk.ok("curve d.csv --group g --at all.csv --keep").stdout, "g,,t,y\nA,0,1,1\nB,0,1,20\n");
}

#[test]
fn kept_cells_stay_as_written_but_never_run_as_formulas() {
    let at = "t,=head,cost,when\n-5,=cmd|' /C calc'!A0,-$4.50,20240130\n+1,\"@a, \"\"b\"\"\",-,20240131\n0,-2+3,($1),20240201\n";
    let desk = Desk::with(&[("d.csv", "t,+y\n-5,-5\n1,1\n"), ("at.csv", at)]);
    assert_eq!(
        desk.ok("curve d.csv --at at.csv --keep").stdout,
        "t,'=head,cost,when,'+y\n-5,'=cmd|' /C calc'!A0,-$4.50,20240130,-5\n+1,\"'@a, \"\"b\"\"\",-,20240131,1\n0,'-2+3,($1),20240201,0\n"
    );
}

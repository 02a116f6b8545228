//! `splines curve`.

use crate::*;

/// The natural cubic through these is 1.5 t − 0.5 t³ up to t = 1, and its mirror image after.
const TENT: &str = "t,y\n0,0\n1,1\n2,0\n";
const STEP: &str = "t,y\n0,10\n1,10\n2,10\n3,60\n4,95\n6,100\n7,100\n";

fn numbers(desk: &Desk, line: &str) -> Vec<f64> {
    parse_csv(&desk.ok(line).stdout).1
}

#[test]
fn each_value_is_followed_by_its_derivatives_and_integral() {
    let desk = Desk::with(&[("d.csv", "id,t,y,z\n1,0,0,1\n2,1,1,3\n3,2,0,5\n")]);
    let call = "curve d.csv --at 0.5:0.5:1 --tension 0 --derivatives --integral";
    let outcome = desk.ok(call);
    let (header, row) = parse_csv(&outcome.stdout);
    assert_eq!(header, "t,y,dy/dt,d2y/dt2,integral_y,z,dz/dt,d2z/dt2,integral_z");
    assert_close(&row, &[0.5, 0.6875, 1.125, -1.5, 0.1796875, 2.0, 2.0, 0.0, 0.75], 1e-14);
    outcome.says(&["3 points: input t; outputs y, z"]);

    let summary = desk.ok(&format!("{call} -o out.npy --json")).summary();
    assert_eq!(desk.npy("out.npy"), (vec![1, 9], row));
    assert_eq!((&summary["points"], &summary["outputs"][1]["name"]), (&3.into(), &"z".into()));
    assert_eq!(desk.ok("curve d.csv --input z --outputs t --at 2:4:2").stdout, "z,t\n2,0.5\n4,1.5\n");
}

#[test]
fn by_default_monotone_data_neither_dip_nor_overshoot() {
    let desk = Desk::with(&[("d.csv", STEP)]);
    let dip = |options: &str| {
        let table = numbers(&desk, &format!("curve d.csv --at 0:7:1401 {options}"));
        let values = table.into_iter().skip(1).step_by(2);
        values.fold((f64::MIN, 0.0_f64), |(top, dip), y| (top.max(y), dip.max(top - y))).1
    };
    assert!(dip("") <= 90e-9 && dip("--tension 0") > 4.0);
}

#[test]
fn a_tension_with_end_slopes_returns_a_catenary() {
    let rows: String = [-1.0, 0.25, 1.0].map(|t: f64| format!("{t},{}\n", (3.0 * t).cosh())).concat();
    let (desk, slope) = (Desk::with(&[("d.csv", &rows)]), 3.0 * 3.0_f64.sinh());
    let table =
        numbers(&desk, &format!("curve d.csv --at -0.5:0:2 --tension 3 --ends slopes:{},{slope}", -slope));
    assert_close(&table, &[-0.5, 1.5_f64.cosh(), 0.0, 1.0], 1e-13);
}

#[test]
fn a_tension_stays_with_its_interval_when_the_rows_are_sorted() {
    let desk = Desk::with(&[
        ("up.csv", "t,p,y\n0,1e12,0\n1,0,1\n2,,0\n"),
        ("down.csv", "t,p,y\n2,0,0\n1,1e12,1\n0,-,0\n"),
        ("mixed.csv", "t,p,y\n1,0,1\n0,1,0\n2,1,0\n"),
    ]);
    // The taut interval is straight, and hands the other its slope: 1 + u − 3u² + u³.
    for file in ["up.csv", "down.csv"] {
        let table = numbers(&desk, &format!("curve {file} --tension-column p --at 0.5:1.5:2"));
        assert_close(&table, &[0.5, 0.5, 1.5, 0.875], 1e-10);
    }
    desk.fails("curve mixed.csv --tension-column p --at 0:2:3", 1, &["line 2 and line 4", "sort"]);
    assert_close(
        &numbers(&desk, "curve mixed.csv --outputs y --tension 0 --at 0.5:0.5:1"),
        &[0.5, 0.6875],
        1e-14,
    );
}

#[test]
fn each_policy_outside_has_its_value() {
    let desk = Desk::with(&[("d.csv", TENT), ("at.csv", "t\n2.0000000000000004\n2.5\n")]);
    desk.fails("curve d.csv --at at.csv -o out.csv", 1, &["at.csv: line 3: 2.5", "0 to 2", "--outside"]);
    for (options, value) in [("clamp", 0.0), ("linear", -0.75), ("periodic --ends periodic", 0.5)] {
        let table = numbers(&desk, &format!("curve d.csv --at at.csv --tension 0 --outside {options}"));
        assert_close(&table, &[2.0, 0.0, 2.5, value], 1e-14);
    }
}

#[test]
fn a_path_runs_by_chord_length_and_may_be_closed() {
    let desk = Desk::with(&[("d.csv", "x,y,p\n0,0,1e12\n3,0,1e12\n3,4,1e12\n")]);
    let open = desk.ok("curve d.csv --parametric --outputs x,y --at 0:1:2");
    assert_eq!(open.stdout, "t,x,y\n0,0,0\n1,3,4\n");
    let closed = numbers(&desk, "curve d.csv --parametric --ends periodic --tension-column p --at 0.25:1:4");
    assert_close(&closed, &[0.25, 3.0, 0.0, 0.5, 3.0, 3.0, 0.75, 1.8, 2.4, 1.0, 0.0, 0.0], 1e-9);
}

#[test]
fn strong_smoothing_gives_the_weighted_regression_line_and_bounds_hold() {
    let desk =
        Desk::with(&[("w.csv", "t,y,w\n0,0,1\n1,1,2\n1.5,99,0\n2,0,1\n"), ("d.csv", "0,0\n1,1\n3,0\n")]);
    assert_close(
        &numbers(&desk, "curve w.csv --weights w --smoothing 1e15 --at 0:2:2"),
        &[0.0, 0.5, 2.0, 0.5],
        1e-9,
    );
    let top = |options: &str| {
        let table = numbers(&desk, &format!("curve d.csv --at 0:3:301 {options}"));
        table.into_iter().skip(1).step_by(2).fold(0.0, f64::max)
    };
    assert!(top("") > 1.05 && top("--bounds -inf,1") == 1.0);
}

#[test]
fn data_that_cannot_be_used_are_named_by_their_lines() {
    for (data, options, words) in [
        ("t,y\n2,0\n1,1\n\n2,3\n", "", &["line 2 and line 5", "t = 2"][..]),
        ("t,y\n1,1\n", "", &["two points"]),
        ("t\n1\n2\n", "", &["no numeric column"]),
        ("t,y\n0,0\n1,inf\n2,1\n", "", &["line 3", "infinite"]),
        ("t,y,p\n0,0,1\n1,1,-2\n2,0,1\n", "--tension-column p", &["line 3", "-2", "negative"]),
        ("t,y,w\n0,0,1\n1,1,-2\n", "--weights w --smoothing 1", &["line 3", "-2"]),
        ("t,y,w\n0,0,0\n1,1,0\n", "--weights w --smoothing 1", &["two points"]),
        ("t,y\n0,0\n1,1\n2,3\n", "--ends periodic", &["0 at line 2", "3 at line 4"]),
        ("x,y\n1,1\n1,1\n", "--parametric", &["line 2 to line 3"]),
        (TENT, "--bounds 0,0.5", &["line 3", "--bounds"]),
    ] {
        Desk::with(&[("d.csv", data)]).fails(
            &format!("curve d.csv --at 0:1:2 -o o.csv --plot p.svg {options}"),
            1,
            words,
        );
    }
}

#[test]
fn a_wrong_call_exits_with_2() {
    let desk = Desk::with(&[("d.csv", TENT), ("at.csv", "1\n")]);
    for (options, word) in [
        ("--at 0:1", "START:STOP:COUNT"),
        ("--at 0:1:0", "START:STOP:COUNT"),
        ("--at 0:1:2 --tension -1", "not negative"),
        ("--at 0:1:2 --tension 1 --tension-column y", "cannot be used with"),
        ("--at 0:1:2 --tension 1 --bounds 0,1", "auto"),
        ("--at 0:1:2 --ends slopes:1", "two slopes"),
        ("--at 0:1:2 --outputs t", "twice"),
        ("--at 0:1:2 --json", "-o FILE"),
        ("--at 0:1:2 -o o.png", ".csv"),
        ("--at at.csv -o at.csv", "input"),
    ] {
        desk.fails(&format!("curve d.csv {options}"), 2, &[word]);
    }
    desk.fails("curve - --at -", 2, &["standard input"]);
}

#[test]
fn a_plot_shows_the_data_and_the_positions_and_a_path_in_its_plane() {
    let desk = Desk::with(&[("d.csv", STEP)]);
    desk.ok("curve d.csv --at 0:7:5 --plot c.svg");
    // Two more are in the legend.
    assert_eq!(desk.text("c.svg").matches("<circle").count(), 7 + 5 + 2);
    assert_eq!(desk.ok("curve d.csv --parametric --at 0:0:1 --plot p.svg").stdout, "chord,t,y\n0,0,10\n");
    assert!(desk.text("p.svg").contains("\npath\n"));
    desk.ok("curve d.csv --at 0:7:5 --plot c.png");
    assert!(desk.read("c.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_long_table_is_read_and_written_in_order_on_any_threads() {
    let mut rows: Vec<String> = (0..30_000).map(|t| format!("{t},{}.5\n", t * 7919 % 1000)).collect();
    let table = format!("t,y\n{}", rows.concat());
    rows[25_000] = "25000,x\n".to_owned();
    let desk = Desk::with(&[("d.csv", &table), ("slip.csv", &format!("t,y\n{}", rows.concat()))]);
    for threads in [1, 3] {
        let written = numbers(&desk, &format!("curve d.csv --at d.csv --threads {threads}"));
        assert_close(&written, &parse_csv(&table).1, 1e-9);
        desk.fails(&format!("curve slip.csv --at 1,2 --threads {threads}"), 1, &["line 25002"]);
    }
}

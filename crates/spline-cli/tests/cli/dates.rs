//! Dates and times as positions.

use crate::*;

fn curve(data: &str, options: &str) -> String {
    Desk::with(&[("d.csv", data)]).ok(&format!("curve d.csv {options}")).stdout
}

#[test]
fn dates_come_back_as_dates_with_slopes_per_day() {
    let data = "date,y\n2024-03-03,8\n2024-02-28,0\n";
    assert_eq!(
        curve(data, "--at 2024-02-28:2024-03-01:3 --derivatives"),
        "date,y,dy/ddate,d2y/ddate2\n2024-02-28,0,2,0\n2024-02-29,2,2,0\n2024-03-01,4,2,0\n"
    );
    assert_eq!(
        curve(data, "--at 2024-02-28:2024-02-29:3"),
        "date,y\n2024-02-28T00:00,0\n2024-02-28T12:00,1\n2024-02-29T00:00,2\n"
    );
    assert!(curve(data, "--at 2024-02-29:2024-02-29:1 --integral --time-unit hour").ends_with(",2,24\n"));
}

#[test]
fn every_layout_of_a_table_gives_the_same_times() {
    for data in [
        "t,y\n2024-03-01 08:00,0\n2024-03-01 14:00,1.5\n",
        "t;y\r\n2024-03-01 08:00;0\r\n2024-03-01 14:00;1,5\r\n",
        "t\ty\n2024-03-01 08:00\t0\n2024-03-01 14:00\t1.5\n",
        "t,clock,y\n2024-03-01,8:00,0\n2024-03-01,14:00,1.5\n",
        "2024-03-01 08:00 0\n2024-03-01 14:00 1.5\n",
        "2024-03-01T07:00,\n2024-03-01T08:00,0\n,7\n2024-03-01T14:00,1.5\n",
        "Exported 2024-04-01\n\n,y\n2024-03-01T08:00,0\n2024-03-01T14:00,1.5\n",
    ] {
        for at in ["2024-03-01 11:00\n", "when\n2024-03-01 11:00\n", "name,t\nnoon,2024-03-01 11:00\n"] {
            let table = Desk::with(&[("d.csv", data), ("at.csv", at)]).ok("curve d.csv --at at.csv").stdout;
            assert_eq!(table.split_once('\n').unwrap().1, "2024-03-01 11:00,0.75\n", "{data}{at}");
        }
    }
    assert_eq!(curve("depth,2024-03-01\n0,1\n2,3\n", "--at 1:1:1"), "depth,2024-03-01\n1,2\n");
}

#[test]
fn offsets_are_honoured_across_a_change_of_the_clocks() {
    let data = "t,y\n2024-03-31T01:00+01:00,0\n2024-03-31T05:00+02:00,3\n";
    assert_eq!(
        curve(data, "--at 2024-03-31T01:30Z:2024-03-31T03:00Z:2"),
        "t,y\n2024-03-31T01:30Z,1.5\n2024-03-31T03:00Z,3\n"
    );
    let desk = Desk::with(&[("d.csv", data)]);
    desk.fails("curve d.csv --at 2024-03-31T02:00:2024-03-31T03:00:2", 2, &["no offset"]);
    let one_zone = data.replace("+02", "+01");
    assert_eq!(
        curve(&one_zone, "--at 2024-03-31T03:00:2024-03-31T03:00:1"),
        "t,y\n2024-03-31T03:00+01:00,1.5\n"
    );
}

#[test]
fn months_times_of_day_and_microseconds_keep_their_form() {
    assert_eq!(
        curve("t,y\n2023-07,0\n2023-09,62\n", "--at 2023-07:2023-09:3"),
        "t,y\n2023-07,0\n2023-08,31\n2023-09,62\n"
    );
    assert_eq!(curve("t,y\n00:00,0\n24:00,24\n", "--at 12:00:24:00:2"), "t,y\n12:00,12\n24:00,24\n");
    let data = "t,y\n2024-03-01T08:00:00.000001,0\n2024-03-01T08:00:00.000005,4\n";
    let table = curve(data, "--at 2024-03-01T08:00:00.000002:2024-03-01T08:00:00.000005:1");
    let (time, value) = table.lines().nth(1).unwrap().split_once(',').unwrap();
    assert_eq!(time, "2024-03-01T08:00:00.000002");
    assert_close(&[value.parse().unwrap()], &[1.0], 1e-14);
}

#[test]
fn an_array_gets_unix_seconds_and_a_plot_gets_dates() {
    let desk = Desk::with(&[("d.csv", "t,y\n1970-01-01,0\n1970-01-05,4\n")]);
    desk.ok("curve d.csv --at 1970-01-03:1970-01-05:2 -o o.npy --plot p.svg");
    assert_eq!(desk.npy("o.npy").1, [172_800.0, 2.0, 345_600.0, 4.0]);
    assert!(desk.text("p.svg").contains("\n1970-01-02\n"));
}

#[test]
fn times_that_cannot_be_used_are_refused() {
    let (good, at) = ("t,y\n2023-02-01,0\n2023-02-03,1\n", "2023-02-01:2023-02-03:2");
    for (data, at, code, words) in [
        (format!("{good}2023-02-29,2\n"), at, 1, &["line 4", "2023-02-29", "not a date"][..]),
        (format!("{good}2023-02-05T00:00Z,2\n"), at, 1, &["line 4", "offset"]),
        (format!("{good}2023-02-01,2\n"), at, 1, &["line 2 and line 4", "t = 2023-02-01"]),
        (
            "t,y,z\n01/02/2023,0,1\n03/02/2023,1,2\n".to_owned(),
            "0:1:2",
            1,
            &["line 2", "01/02/2023", "2024-03-01"],
        ),
        (good.to_owned(), "2023-02-01:2023-02-04:2", 1, &["2023-02-04 is outside", "to 2023-02-03"]),
        (good.to_owned(), "0:2:3", 2, &["like 2023-02-01"]),
        (good.to_owned(), "08:00:09:00:2", 2, &["no date"]),
        (good.to_owned(), "08:00:00:09:00:2", 2, &["alike"]),
        ("t,y\n0,0\n1,1\n".to_owned(), at, 2, &["give numbers"]),
    ] {
        Desk::with(&[("d.csv", &data)]).fails(&format!("curve d.csv --at {at}"), code, words);
    }
    Desk::with(&[("d.csv", good)]).fails("fit d.csv --inputs y --outputs t -o m.json", 1, &["not a number"]);
}

#[test]
fn day_and_month_are_not_guessed() {
    let desk = Desk::with(&[("d.csv", "day,y\n01/03/2024,1\n02/03/2024,2\n")]);
    desk.fails("curve d.csv --at 0:1:2", 1, &["line 2", "write it as 2024-03-01"]);
}

#[test]
fn dates_are_read_as_people_write_them() {
    for (data, at, expected) in [
        ("date,y\n1/15/2024,1\n2/15/2024,2\n3/15/2024,4\n", "2/15/2024", "2024-02-15,2"),
        ("Datum;Wert\n15.01.2024;1,5\n15.02.2024;2,5\n15.03.2024;4,5\n", "2024-02-15", "2024-02-15,2.5"),
        (
            "time,y\n2024/01/15 01:00:00,1\n2024/01/15 04:00:00,2\n2024/01/15 05:00:00,4\n",
            "2024-01-15T04:00",
            "2024-01-15T04:00:00,2",
        ),
        ("time,y\n11:00 AM,0\n12:00 PM,1\n1:00 PM,3\n", "13:00", "13:00,3"),
        (
            "time,y\n2024-01-01 23:00,0\n2024-01-01 24:00,1\n2024-01-02 01:00,2\n",
            "2024-01-02T00:00",
            "2024-01-02T00:00,1",
        ),
        (
            "date,y\n20240130,0\n20240131,1\n20240201,2\n20240202,3\n",
            "20240131:20240202:3",
            "20240131,1\n20240201,2\n20240202,3",
        ),
        ("date,y\n202401301200,0\n202401311200,2\n", "2024-01-31", "2024-01-31T00:00,1"),
        ("t,y\n15 Jan 2024,0\n17 Jan 2024,2\n", "16-Jan-24", "2024-01-16,1"),
        ("1/15/2024 11:00 AM 0\n1/15/2024 1:00 PM 2\n", "2024-01-15T12:00", "2024-01-15T12:00,1"),
        ("t,y\n1/31/2024,0\n2/2/2024,2\n", "2/1/2024", "2024-02-01,1"),
        ("d,t,half,y\n1/15/2024,11:00,PM,1\n1/16/2024,1:00,AM,3\n", "2024-01-16", "2024-01-16T00:00,2"),
        ("t,y\n08:30:00,0\n08:31:00,4\n", "08:30:15", "08:30:15,1"),
        (
            "DATE,RATE\n2024-01-01,.\n2024-01-02,4\n2024-01-04,#N/A\n2024-01-06,6\n",
            "2024-01-04",
            "2024-01-04,5",
        ),
    ] {
        assert_eq!(
            curve(data, &format!("--at {at}")).split_once('\n').unwrap().1.trim_end(),
            expected,
            "{data}"
        );
    }
}

#[test]
fn the_option_settles_what_no_row_does() {
    let desk = Desk::with(&[("d.csv", "t,y\n1/1/2024,0\n1/3/2024,60\n")]);
    for command in [
        "curve d.csv --at 2024-01-02",
        "fit d.csv -o m.json",
        "ring d.csv --at 0",
        "resample d.csv --scale 2",
    ] {
        desk.fails(command, 1, &["line 3", "1/3/2024", "--date-order"]);
    }
    assert_eq!(desk.ok("curve d.csv --at 1/2/2024 --date-order mdy").stdout, "t,y\n2024-01-02,30\n");
    assert_dated(&desk.ok("curve d.csv --at 1/2/2024 --date-order dmy").stdout, &[("2024-02-01", 31.0)]);
    desk.write("d.csv", "t,y\n2024-01-01,0\n2024-03-01,60\n");
    desk.fails("curve d.csv --at 1/2/2024", 2, &["--date-order"]);
}

#[test]
fn times_of_day_pass_midnight() {
    let night = "time,y\n22:00,10\n23:00,11\n00:00,12\n01:00,13\n";
    assert_eq!(curve(night, "--at 23:00:01:00:3"), "time,y\n23:00,11\n00:00,12\n01:00,13\n");
    assert_eq!(curve("t,y\n01:00,13\n00:00,12\n23:00,11\n", "--at 00:00,23:00"), "t,y\n00:00,12\n23:00,11\n");
    assert_eq!(curve("t,y\n12:00,2\n10:00,0\n14:00,4\n", "--at 10:00:14:00:2"), "t,y\n10:00,0\n14:00,4\n");
    let days = "g,t,y\nA,00:00,0\nA,20:00,1\nB,00:00,2\nB,20:00,3\n";
    assert_eq!(curve(days, "--group g --at 10:00"), "g,t,y\nA,10:00,0.5\nB,10:00,2.5\n");

    let desk = Desk::with(&[("d.csv", night), ("at.csv", "time\n12:30 AM\n")]);
    desk.ok("fit d.csv -o m.json").says(&["pass midnight at line 4"]);
    assert_dated(&desk.ok("predict m.json at.csv").stdout, &[("00:30", 12.5)]);
}

/// Each row's text before the last comma, and the number after it.
#[track_caller]
fn assert_dated(table: &str, expected: &[(&str, f64)]) {
    let rows = table.lines().skip(1).map(|line| line.rsplit_once(',').unwrap());
    let (starts, numbers): (Vec<&str>, Vec<f64>) =
        rows.map(|row| (row.0, row.1.parse::<f64>().unwrap())).unzip();
    assert_eq!(starts, expected.iter().map(|row| row.0).collect::<Vec<_>>());
    // The default residual of a fit is 1e-6 of the values' range, which is at most 14 here.
    assert_close(&numbers, &expected.iter().map(|row| row.1).collect::<Vec<_>>(), 1.4e-5);
}

#[test]
fn the_dates_need_not_come_first() {
    for data in [
        "station,date,y\nA,2024-01-01,0\nA,2024-01-03,2\n",
        "station,date,y\n725,2024-01-01,0\n725,2024-01-03,2\n",
        "y,date\n0,2024-01-01\n2,2024-01-03\n",
    ] {
        let desk = Desk::with(&[("d.csv", data), ("at.csv", "site,when\nA,2024-01-02\n")]);
        assert_eq!(desk.ok("curve d.csv --at at.csv --outputs y").stdout, "date,y\n2024-01-02,1\n");
    }
    assert_eq!(
        curve("n,date,y\n1,2024-01-01,0\n2,2024-01-03,2\n", "--at 2024-01-02"),
        "date,n,y\n2024-01-02,1.5,1\n"
    );
}

#[test]
fn a_model_remembers_its_dates() {
    let data = "date,y\n2024-01-01,1\n2024-01-02,2\n2024-01-04,2.5\n2024-01-05,4\n2024-01-09,5\n";
    let desk = Desk::with(&[("d.csv", data), ("numbers.csv", "date\n19724\n")]);
    for options in ["", "--kernel power:1"] {
        desk.ok(&format!("fit d.csv --smoothing none -o m.json --residuals r.csv --plot p.svg {options}"));
        assert!(desk.text("r.csv").contains("\n2024-01-04,2.5,") && desk.text("p.svg").contains("2024-01-0"));
        for (at, written) in [
            ("date\n2024-01-04\n", "2024-01-04"),
            ("\"Jan 4, 2024\"\n", "2024-01-04"),
            ("day\n20240104\n", "20240104"),
        ] {
            desk.write("at.csv", at);
            assert_dated(&desk.ok("predict m.json at.csv").stdout, &[(written, 2.5)]);
        }
        desk.fails("predict m.json numbers.csv", 1, &["holds numbers", "like 2024-01"]);
    }
}

#[test]
fn models_of_format_version_2_open() {
    let at = "depth,when\n1,1/14/2024\n";
    for saved in [
        include_str!("../fixtures/model-format-2.json"),
        include_str!("../fixtures/surface-model-format-2.json"),
    ] {
        let desk = Desk::with(&[
            ("m.json", saved),
            ("at.csv", at),
            ("bad.json", &saved.replace("\"name\":\"when\"", "\"name\":\"z\"")),
        ]);
        // Both were fitted to z = the day of January + 2 × depth.
        assert_dated(&desk.ok("predict m.json at.csv").stdout, &[("2024-01-14,1", 16.0)]);
        desk.fails("predict bad.json at.csv", 1, &["fit it again"]);
    }
}

#[test]
fn a_grid_may_run_along_dates() {
    let data =
        "when,depth,z\n2024-01-01,0,1\n2024-01-05,0,5\n2024-01-01,2,5\n2024-01-05,2,9\n2024-01-02,1,4\n";
    let desk = Desk::with(&[("d.csv", data)]);
    let table = desk.ok("grid d.csv --inputs when,depth --bounds 19723,0,19727,2 --size 2x1 -o -").stdout;
    assert_dated(&table, &[("2024-01-02T00:00:00,1", 4.0), ("2024-01-04T00:00:00,1", 6.0)]);
    desk.ok("fit d.csv -o m.json").says(&["not using when", "--inputs"]);
}

#[test]
fn a_ring_takes_clocks_dates_and_the_compass() {
    let clock = "time,load\n00:00,3\n06:00,4\n12:00,8\n18:00,9\n";
    let compass = "dir,f\nN,3\nE,4\nS,8\nW,9\n";
    let year = "date,f\n2023-01-01,3\n2023-04-01,4\n2023-07-01,8\n2023-10-01,9\n";
    let days = "t,f\n2024-05-01 00:00,3\n2024-05-02 06:00,4\n2024-05-03 12:00,8\n2024-05-04 18:00,9\n";
    for (data, options, expected) in [
        (clock, "--at 06:00,24:00", &[("06:00", 4.0), ("24:00", 3.0)][..]),
        (clock, "--at 12:42:2", &[("12", 8.0), ("42", 9.0)]),
        (compass, "--at 90,W", &[("90", 4.0), ("270", 9.0)]),
        (compass, "--at at.csv --keep", &[("south", 8.0), ("E", 4.0)]),
        ("f,dir\n3,N\n4,E\n8,S\n9,W\n", "--at S", &[("180", 8.0)]),
        (year, "--at 2025-07-01", &[("2025-07-01", 8.0)]),
        (days, "--period 24 --at 18:00", &[("18:00", 9.0)]),
    ] {
        let desk = Desk::with(&[("d.csv", data), ("at.csv", "dir\nsouth\nE\n")]);
        assert_dated(&desk.ok(&format!("ring d.csv {options}")).stdout, expected);
    }
    Desk::with(&[("d.csv", &format!("{compass}calm,1\n"))]).fails(
        "ring d.csv --at 0",
        1,
        &["line 6", "compass"],
    );
    Desk::with(&[("d.csv", compass)]).fails("ring d.csv --at 06:00", 2, &["--period 24"]);
}

#[test]
fn resampling_lays_the_times_out_anew() {
    let desk = Desk::with(&[
        ("time.csv", "t,v\n0,0\n0.1,1\n0.2,0\n0.3,-1\n0.4,0\n0.5,1\n"),
        ("days.csv", "date,v\n2024-01-01,0\n2024-01-02,4\n"),
        ("uneven.csv", "t,v\n0,0\n1,1\n2,2\n10,10\n11,11\n"),
        ("dates.csv", "date,v\n2024-01-01,0\n2024-01-02,1\n2024-01-09,8\n"),
    ]);
    let numbers = |line: &str| parse_csv(&desk.ok(line).stdout).1;
    let (both, alone) =
        (numbers("resample time.csv --scale 2"), numbers("resample time.csv --scale 2 --columns v"));
    let expected: Vec<f64> = (0..12).flat_map(|index| [0.05 * index as f64 - 0.025, alone[index]]).collect();
    assert_close(&both, &expected, 1e-15);
    assert_close(&numbers("resample time.csv --shift 1")[4..6], &[0.2, 1.0], 1e-12);
    let linear = |change: &str| {
        desk.ok(&format!("resample days.csv --kernel uniform:1 --boundary clamp {change}")).stdout
    };
    assert_dated(
        &linear("--scale 2"),
        &[
            ("2023-12-31T18:00", 0.0),
            ("2024-01-01T06:00", 1.0),
            ("2024-01-01T18:00", 3.0),
            ("2024-01-02T06:00", 4.0),
        ],
    );
    assert_dated(&linear("--at 2024-01-01T12:00"), &[("0.5,2024-01-01T12:00", 2.0)]);
    desk.fails("resample uneven.csv --scale 2", 1, &["line 5", "splines curve"]);
    desk.fails("resample dates.csv --scale 2", 1, &["date", "splines curve"]);
}

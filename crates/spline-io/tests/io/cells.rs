//! Cells that are not plain numbers, and rows that are not plain rows.

use spline_io::ndarray::{Array2, array};
use spline_io::{DateOrder, Error, Place, Table, TableOptions, Warning};

const DAY: f64 = 86_400.0;
/// 2024-01-15 is 54 years of 365 days, 13 leap days and 14 days after 1970-01-01.
const JANUARY_15: f64 = (54.0 * 365.0 + 13.0 + 14.0) * DAY;

fn column(cells: &[&str], options: &TableOptions) -> Table {
    let rows: String = cells.iter().map(|cell| format!("7\t{cell}\n")).collect();
    Table::read_with(format!("n\tdate\n{rows}").as_bytes(), options, &mut Vec::new()).unwrap()
}

fn seconds(cells: &[&str]) -> Result<Vec<f64>, Error> {
    column(cells, &TableOptions::default()).seconds("2")
}

fn values(cells: &[&str]) -> Result<Vec<f64>, Error> {
    Ok(column(cells, &TableOptions::default()).select(&["2"], &mut Vec::new())?.numbers.into_iter().collect())
}

fn numbers(text: &str, keys: &[&str]) -> Result<Array2<f64>, Error> {
    Ok(Table::read(text.as_bytes(), &mut Vec::new())?.select(keys, &mut Vec::new())?.numbers)
}

#[test]
fn each_spelling_of_a_date_is_that_day() {
    for cell in [
        "1/15/2024",
        "01-15-2024",
        "15/1/2024",
        "15.01.2024",
        "15. 1. 2024",
        "2024/01/15",
        "2024.1.15",
        "2024-1-15",
        "1/15/24",
        "15.01.24",
        "15-Jan-2024",
        "15-JAN-24",
        "15JAN2024",
        "Jan 15, 2024",
        "Jan. 15 2024",
        "January 15th, 2024",
        "15th of January 2024",
        "Monday, 15 January 2024",
        "2024-Jan-15",
        "15. Januar 2024",
        "15 janv. 2024",
        "15 de enero de 2024",
        "2024年1月15日",
        "20240115",
    ] {
        assert_eq!(seconds(&[cell]).ok(), Some(vec![JANUARY_15]), "{cell}");
    }
    for cell in
        ["2024-01", "2024/01", "1/2024", "Jan 2024", "Jan-24", "2024M01", "2024-Q1", "Q1 2024", "202401"]
    {
        assert_eq!(seconds(&[cell]).ok(), Some(vec![JANUARY_15 - 14.0 * DAY]), "{cell}");
    }
}

#[test]
fn each_spelling_of_a_time_is_that_hour() {
    for (cell, hours) in [
        ("1/15/2024 1:30 PM", 13.5),
        ("1/15/2024, 12:30:00 AM", 0.5),
        ("1/15/2024 12 p.m.", 12.0),
        ("Jan 15, 2024 at 1:30pm", 13.5),
        ("15.01.2024 13:30:00,0", 13.5),
        ("2024-01-15 1:30", 1.5),
        ("2024-01-14 24:00", 0.0),
        ("2024-01-14T24:00:00Z", 0.0),
        ("Mon, 15 Jan 2024 13:30:00 +0100", 12.5),
        ("15/Jan/2024:13:30:00 -05:30", 19.0),
        ("Mon Jan 15 13:30:00 UTC 2024", 13.5),
        ("20240115T133000Z", 13.5),
        ("202401151330", 13.5),
    ] {
        assert_eq!(seconds(&[cell]).ok(), Some(vec![JANUARY_15 + 3600.0 * hours]), "{cell}");
    }
    assert_eq!(seconds(&["12:00 AM", "12:30 PM", "11 pm"]).unwrap(), [0.0, 45_000.0, 82_800.0]);
}

#[test]
fn what_is_no_date_is_an_error_with_its_line() {
    for cell in [
        "2/30/2024",
        "13/13/2024",
        "15/1/2024",
        "1/15/2024 25:00",
        "1/15/2024 13:00 PM",
        "1/15/2024 8:00 EST",
        "1/15/202",
        "1 15 2024",
        "soon",
    ] {
        let error = seconds(&["1/15/2024", "1/16/2024", cell]);
        assert!(matches!(error, Err(Error::InvalidCell { place: Place::Line(4), .. })), "{cell}: {error:?}");
    }
    assert!(matches!(seconds(&["20240130", "20240131", "20240132"]), Err(Error::InvalidCell { .. })));
    assert!(matches!(seconds(&["Jan-14", "Jan-15"]), Err(Error::InvalidCell { .. })));
}

#[test]
fn the_order_comes_from_a_row_or_from_the_option_and_is_never_guessed() {
    assert_eq!(seconds(&["1/2/1970", "13/1/1970"]).unwrap(), [31.0 * DAY, 12.0 * DAY]);
    assert_eq!(seconds(&["1/2/1970", "1/13/1970"]).unwrap(), [DAY, 12.0 * DAY]);
    assert_eq!(seconds(&["1/1/1970", "2/2/1970"]).unwrap(), [0.0, 32.0 * DAY]);
    for cells in [["1/1/1970", "1/2/1970"], ["24/01/15", "24/01/16"]] {
        assert!(matches!(seconds(&cells), Err(Error::AmbiguousDate { .. })), "{cells:?}");
    }
    assert_eq!(seconds(&["15/01/24", "15/02/24", "15/03/24"]).unwrap()[0], JANUARY_15);
    assert!(matches!(seconds(&["14/02/24", "15/03/24", "31/04/24"]), Err(Error::InvalidCell { .. })));
    let given = |cell: &str, order| column(&[cell], &TableOptions::default().date_order(order)).seconds("2");
    assert_eq!(given("1/2/70", DateOrder::Dmy).unwrap(), [31.0 * DAY]);
    assert_eq!(given("1/2/70", DateOrder::Mdy).unwrap(), [DAY]);
    assert_eq!(given("24/01/15", DateOrder::Ymd).unwrap(), [JANUARY_15]);
    assert!(given("13/1/1970", DateOrder::Mdy).is_err());
}

#[test]
fn years_of_two_digits_stay_in_one_piece() {
    for cells in [["12/31/99", "1/1/00"], ["12/31/49", "1/1/50"], ["12/31/68", "1/1/69"]] {
        let times = seconds(&cells).unwrap();
        assert_eq!(times[1] - times[0], DAY, "{cells:?}");
    }
}

#[test]
fn signs_for_percent_and_money_are_left_off() {
    for (cells, expected) in [
        (["4.5%", "-0.5 %"], [4.5, -0.5]),
        (["4,5%", "0"], [4.5, 0.0]),
        (["$1,200", "$950"], [1200.0, 950.0]),
        (["-$1,200.50", "$-.5"], [-1200.5, -0.5]),
        (["($4.50)", "$ (1,000.00)"], [-4.5, -1000.0]),
        (["(4.50)", "3"], [-4.5, 3.0]),
        (["1.200,50 €", "4,50- €"], [1200.5, -4.5]),
        (["CHF 1'200.50", "3"], [1200.5, 3.0]),
        (["$ -", "$3.459"], [0.0, 3.459]),
        (["12.5°", "−3°"], [12.5, -3.0]),
    ] {
        assert_eq!(values(&cells).ok(), Some(expected.to_vec()), "{cells:?}");
    }
    for cells in [["€1.200", "€950"], ["1,200 kr", "3 kr"], ["1,250%", "3%"]] {
        assert!(matches!(values(&cells), Err(Error::AmbiguousDecimal { .. })), "{cells:?}");
    }
    for cells in [["4.5%", "0.042"], ["$1", "€2"], ["$1", "$1-2"], ["$1", "-(2)"]] {
        assert!(matches!(values(&cells), Err(Error::InvalidCell { place: Place::Line(3), .. })), "{cells:?}");
    }
    assert_eq!(numbers("t,5%,95%\n1,2,3\n2,3,4\n", &["95%"]).unwrap(), array![[3.0], [4.0]]);
    assert_eq!(numbers("t,y\n1,5 %\n2,6 %\n", &["t", "y"]).unwrap(), array![[1.0, 5.0], [2.0, 6.0]]);
}

#[test]
fn each_spelling_of_a_gap_is_one_wherever_it_stands() {
    for gap in [
        ".", "..", "n/a", "N/A", "#N/A", "NULL", "None", "-", "--", "—", "?", "*", "\\N", "<NA>", "#DIV/0!",
        "#VALUE!",
    ] {
        let text = format!("x,y\n{gap},{gap}\n1,2\n{gap},3\n4,{gap}\n5,6\n");
        let mut warnings = Vec::new();
        let rows = Table::read(text.as_bytes(), &mut warnings).unwrap().select(&["x", "y"], &mut warnings);
        assert_eq!(rows.unwrap().numbers, array![[1.0, 2.0], [5.0, 6.0]], "{gap}");
        assert!(matches!(warnings.last(), Some(Warning::IncompleteRows { .. })), "{gap}");
    }
    assert_eq!(numbers("t,ratio\n[s],-\n1,2\n", &["t", "ratio"]).unwrap(), array![[1.0, 2.0]]);
}

#[test]
fn marker_lines_are_skipped_and_counted() {
    for (text, names, count) in [
        ("> track 0\n1.5\t2\t3\n4\t5\t6\n>\n7\t8\t9\n", ["c1", "c2", "c3"], 2),
        ("> 1 -Z5\n1.5 2 3\n4 5 6\n> 2 3\n7 8 9\n", ["c1", "c2", "c3"], 2),
        ("x,y,z\nLine 1\n1.5,2,3\n4,5,6\nLine 2\n7,8,9\n", ["x", "y", "z"], 2),
        (
            "/ a made-up survey\n/  X  Y  MAG\n/=== === ===\nLine 10\n 1.5 2 3\n 4 5 6\n//Flight 2\nTie 20\n 7 8 9\n",
            ["X", "Y", "MAG"],
            5,
        ),
    ] {
        let mut warnings = Vec::new();
        let rows = Table::read(text.as_bytes(), &mut warnings).unwrap().select(&names, &mut warnings);
        assert_eq!(rows.unwrap().numbers, array![[1.5, 2.0, 3.0], [4.0, 5.0, 6.0], [7.0, 8.0, 9.0]]);
        assert!(
            matches!(warnings[..], [Warning::MarkerLines { count: found, .. }] if found == count),
            "{warnings:?}"
        );
    }
    assert!(numbers("x,y\n1,2\n>100,3\n4,5\n", &["x"]).is_err());
    assert_eq!(numbers("road,y\nLine 1,2\nLine 2,3\n", &["y"]).unwrap(), array![[2.0], [3.0]]);
}

#[test]
fn a_description_may_be_absent_or_hold_the_separator() {
    for text in [
        "101 20.5 10.5 1.5 GND\n102 21 11 2 TOP BANK\n103 22 12 3 TREE 12 in, dead\n",
        "101,20.5,10.5,1.5\n102,21,11,2,GND\n103,22,12,3,TREE, DEAD\n",
        "101 20.5 10.5 1.5 CP 1\n102 21 11 2 CP 2\n103 22 12 3\n",
        "P N E Z D\n101 20.5 10.5 1.5\n102 21 11 2 TOP BANK\n103 22 12 3\n",
        "P,N,E,Z,D,note\n101,20.5,10.5,1.5\n102,21,11,2,GND,wet\n103,22,12,3,GND\n",
    ] {
        let expected = array![[10.5, 20.5, 1.5], [11.0, 21.0, 2.0], [12.0, 22.0, 3.0]];
        assert_eq!(numbers(text, &["3", "2", "4"]).ok(), Some(expected), "{text}");
    }
    for slip in ["104,22,12", "104,22,12,3,5,GND"] {
        let text = format!("101,20,10,1,GND\n102,21,11,2\n103,22,12,3,EP\n{slip}\n");
        assert!(
            matches!(numbers(&text, &["4"]), Err(Error::InvalidRow { place: Place::Line(4), .. })),
            "{slip}"
        );
    }
}

#[test]
fn points_in_well_known_text_have_coordinates() {
    for (cell, keys, expected) in [
        ("POINT (1.5 -2e3)", &["x", "y"][..], &[1.5, -2000.0][..]),
        ("SRID=4326;Point(1 2 3)", &["x", "y", "z"], &[1.0, 2.0, 3.0]),
        ("POINT M (1 2 4)", &["m"], &[4.0]),
        ("POINTZM(1 2 3 4)", &["z", "m"], &[3.0, 4.0]),
        ("MULTIPOINT ((1 2))", &["y"], &[2.0]),
    ] {
        let found = numbers(&format!("geom,v\n{cell},7\nPOINT EMPTY,8\n"), keys).unwrap();
        assert_eq!(found.as_slice().unwrap(), expected, "{cell}");
    }
    for cell in [
        "POINT (1)",
        "\"MULTIPOINT (1 2, 3 4)\"",
        "\"POLYGON ((0 0,1 0,0 1,0 0))\"",
        "SRID=2;POINT(1 2)",
        "POINT (inf 2)",
    ] {
        let found = numbers(&format!("geom,v\nSRID=1;POINT(1 2),7\n{cell},8\n"), &["x"]);
        assert!(matches!(found, Err(Error::InvalidCell { place: Place::Line(3), .. })), "{cell}");
    }
    let own = Table::read(&b"WKT,x,y,z\nPOINT (1 2),3,4,5\n"[..], &mut Vec::new()).unwrap();
    assert_eq!(own.numeric_names(&mut Vec::new()), ["x", "y", "z"]);
    assert_eq!(own.select(&["2", "wkt_x"], &mut Vec::new()).unwrap().numbers, array![[3.0, 1.0]]);
}

#[test]
fn a_row_that_starts_as_a_comment_is_not_lost_in_silence() {
    let mut warnings = Vec::new();
    Table::read(&b"id,x,note\nA,1,dry\n#12,2,wet\n"[..], &mut warnings).unwrap();
    assert!(matches!(warnings[..], [Warning::CommentedRows { count: 1, first: Place::Line(3), .. }]));
}

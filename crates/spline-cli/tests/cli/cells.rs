//! What the commands make of cells that are not plain numbers.

use serde_json::json;

use crate::*;

#[test]
fn percent_and_money_are_values() {
    let desk = Desk::with(&[
        ("percent.csv", "years,rate\n1,4.5%\n2,4.2%\n5,3.9%\n"),
        ("money.csv", "units,price,cost\n1,$4.50,3\n2,$4.20,2\n5,$3.90,1\n"),
    ]);
    assert_eq!(desk.ok("curve percent.csv --at 2").stdout, "years,rate\n2,4.2\n");
    assert_eq!(desk.ok("curve money.csv --at 2").stdout, "units,price,cost\n2,4.2,2\n");
}

#[test]
fn every_command_names_the_columns_that_it_leaves_out() {
    let desk = Desk::with(&[(
        "d.csv",
        "t,soil,mass,y\n0,clay,3 kg,1\n1,sand,4 kg,5\n2,loam,9 kg,2\n3,silt,1 kg,4\n",
    )]);
    for line in ["fit d.csv -o m.json", "curve d.csv --at 1", "ring d.csv --at 1", "resample d.csv --scale 2"]
    {
        desk.ok(line).says(&["not using soil, mass", "warning: d.csv: column mass is left out"]);
    }
    desk.ok("predict m.json d.csv").says(&["not using soil, mass, y", "--keep"]);
}

#[test]
fn points_in_well_known_text_are_the_inputs() {
    let places = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0], [1.5, 0.5]];
    for (header, pattern) in [
        ("WKT,z", "POINT ({x} {y}),{z}"),
        ("z,geometry", "{z},SRID=32616;POINT({x} {y})"),
        ("geometry", "POINT Z ({x} {y} {z})"),
        ("geometry,v", "POINT Z ({x} {y} 7),{z}"),
    ] {
        let row = |[x, y]: [f64; 2]| {
            let fill = |line: String, (key, value): (&str, f64)| line.replace(key, &value.to_string());
            [("{x}", x), ("{y}", y), ("{z}", plane(x, y))].into_iter().fold(format!("{pattern}\n"), fill)
        };
        let desk = Desk::with(&[
            ("d.csv", &format!("{header}\n{}", places.map(row).concat())),
            ("at.csv", "id,geom\nA,POINT (1 1)\n"),
        ]);
        desk.ok("fit d.csv -o m.json --residuals r.csv");
        assert_eq!(desk.json("m.json")["spline"]["points"], json!(places), "{header}");
        assert!(desk.text("r.csv").starts_with(&format!("{header},predicted_")));
        let table = desk.ok("predict m.json at.csv --keep").stdout;
        let value = table.lines().nth(1).unwrap().strip_prefix("A,POINT (1 1),").unwrap();
        assert_close(&[value.parse().unwrap()], &[plane(1.0, 1.0)], 1e-9);
    }
    let placed = "geom,z\nSRID=32616;POINT(0 0),1\nSRID=32616;POINT(4 0),2\nSRID=32616;POINT(0 2),3\n";
    Desk::with(&[("d.csv", placed)])
        .ok("grid d.csv -o g.tif --size 2x2 --smoothing none")
        .says(&["in EPSG:32616"]);
    let lines = "WKT,z\n\"LINESTRING (0 0,1 1)\",1\n\"LINESTRING (0 1,1 2)\",2\n";
    Desk::with(&[("d.csv", lines)]).fails(
        "fit d.csv -o m.json",
        1,
        &["line 2", "LINESTRING", "not a single point"],
    );
}

#[test]
fn at_takes_a_list_unless_a_file_has_that_name() {
    let desk = Desk::with(&[("d.csv", "t,y\n-10,-20\n10,20\n"), ("7", "t\n1\n")]);
    for (at, rows) in
        [("5", "5,10\n"), ("2.5,5,-10", "2.5,5\n5,10\n-10,-20\n"), ("-5,0", "-5,-10\n0,0\n"), ("7", "1,2\n")]
    {
        let (ours, expected) = (desk.ok(&format!("curve d.csv --at {at}")).stdout, format!("t,y\n{rows}"));
        assert_close(&parse_csv(&ours).1, &parse_csv(&expected).1, 1e-12);
    }
    desk.fails("curve d.csv --at absent.csv", 1, &["cannot read absent.csv"]);
}

#[test]
fn a_files_text_steers_neither_the_terminal_nor_a_picture() {
    let name = "<script>\u{1b}[2J\u{202e}\u{9b}&";
    let desk = Desk::with(&[("d.csv", &format!("t,{name}\n0,1\n1,3\n2,2\n"))]);
    let outcome = desk.ok("curve d.csv --at 1 -o o.csv --plot p.svg --json");
    assert_eq!(outcome.summary()["outputs"][0]["name"], name);
    assert!(
        outcome.stderr.contains("<script>") && !outcome.stderr.contains(['\u{1b}', '\u{202e}', '\u{9b}'])
    );
    let picture = desk.text("p.svg");
    assert!(
        picture.contains("&lt;script&gt;") && !picture.contains("<script") && !picture.contains('\u{1b}')
    );
}

//! `fit` and `predict`.

use serde_json::json;
use tps::{Smoothing, Threads, Tps};

use crate::*;

#[test]
fn predictions_have_the_documented_columns_in_order() {
    let two = "x,y,z,w\n0,0,1,0\n4,0,9,4\n0,2,-5,2\n4,2,3,6\n1,1,0,2\n";
    let desk = Desk::with(&[("two.csv", two), ("at.csv", "name,Y,x\nP1,1,10\n")]);
    desk.ok("fit two.csv --outputs z,4 -o m.json").says(&["5 points", "inputs x, y", "outputs z, w"]);
    let printed = desk.ok("predict m.json at.csv --gradient --std-error").stdout;
    let (header, numbers) = parse_csv(&printed);
    assert_eq!(header, "x,y,z,dz/dx,dz/dy,se_z,w,dw/dx,dw/dy,se_w");
    assert_close(&numbers, &[10.0, 1.0, 18.0, 2.0, -3.0, 0.0, 11.0, 1.0, 1.0, 0.0], 1e-9);
    desk.ok("predict m.json at.csv --gradient --std-error -o out.npy");
    assert_eq!(desk.npy("out.npy"), (vec![1, 10], numbers));
}

#[test]
fn every_option_reaches_the_library_and_numbers_read_back_exactly() {
    let rows: Vec<String> = hills(40)
        .lines()
        .enumerate()
        .map(|(i, line)| if i == 0 { format!("{line},w") } else { format!("{line},{i}") })
        .collect();
    let desk = Desk::with(&[("d.csv", &rows.join("\n"))]);
    let fitted = desk.ok(
        "fit d.csv -o m.json --weights w --order 3 --smoothing 1e-4 --scale range --threads 1 --json --quiet",
    );
    let table = ndarray::Array2::from_shape_vec((40, 4), parse_csv(&desk.text("d.csv")).1).unwrap();
    let (points, weights) = (table.slice(ndarray::s![.., ..2]), table.column(3).to_vec());
    let builder =
        Tps::builder().weights(&weights).order(3).smoothing(Smoothing::Lambda(1e-4)).scale(tps::Scale::Range);
    let spline = builder.fit(&points, &table.column(2)).unwrap();
    let summary = spline.diagnostics(Threads::One).unwrap().summaries[0];
    assert_eq!(
        fitted.summary(),
        json!({"points": 40, "outputs": [{"name": "z", "lambda": 1e-4, "edf": summary.edf, "gcv": summary.gcv}]})
    );
    assert_eq!(fitted.stderr, "");
    let predicted: Vec<f64> =
        parse_csv(&desk.ok("predict m.json d.csv").stdout).1.into_iter().skip(2).step_by(3).collect();
    assert_eq!(predicted, spline.eval_many(&points, Threads::One).unwrap().column(0).to_vec());
}

#[test]
fn interpolation_has_no_gcv_score() {
    let desk = Desk::with(&[("d.csv", &hills(20))]);
    let expected = json!({"points": 20, "outputs": [{"name": "z", "lambda": 0.0, "edf": 20.0, "gcv": null}]});
    assert_eq!(desk.ok("fit d.csv -o m.json --smoothing none --json").summary(), expected);
}

#[test]
fn points_are_taken_by_name_or_else_in_order() {
    let desk = Desk::with(&[("d.csv", PLANE)]);
    desk.ok("fit d.csv -o m.json");
    for points in ["2,1\n", "a,b\n2,1\n", "id,east,north\n7,2,1\n", "y,other,x\n1,text,2\n", "2 1 99\n"] {
        assert_close(
            &parse_csv(&desk.run_with_input("predict m.json -", points).stdout).1,
            &[2.0, 1.0, 2.0],
            1e-12,
        );
    }
    for points in ["y,b\n1,2\n", "x\n1\n"] {
        desk.write("p.csv", points);
        desk.fails("predict m.json p.csv", 1, &["p.csv", "inputs are x, y"]);
    }
    desk.write("p.csv", "x,y\n1,1\n1e200,0\n");
    desk.fails("predict m.json p.csv -o out.csv", 1, &["line 3", "overflows"]);
}

#[test]
fn faults_of_the_data_name_the_files_own_lines() {
    let desk = Desk::with(&[
        ("twice.csv", &format!("# survey\n\n{PLANE}1,,2\n4,0,8\n")),
        ("line.csv", "0,0,1\n1,1,2\n2,2,0\n3,3,1\n"),
        ("few.csv", "0,0,1\n1,1,2\n"),
    ]);
    desk.fails(
        "fit twice.csv -o m.json --smoothing none",
        1,
        &["twice.csv", "line 5 and line 11", "--smoothing"],
    );
    desk.ok("fit twice.csv -o m.json");
    desk.fails("fit line.csv -o n.json", 1, &["line.csv", "collinear"]);
    desk.fails("fit few.csv -o n.json", 1, &["too few"]);
    desk.write("w.csv", "x,z,w\n0,1,1\n1,2,0\n2,2,-1\n3,1,1\n");
    desk.fails("fit w.csv --weights w -o n.json", 1, &["skipped 1 row of weight 0", "line 4", "negative"]);
}

#[test]
fn doubtful_fits_get_a_warning_even_when_quiet() {
    let desk =
        Desk::with(&[("close.csv", &format!("{}5,2.5,0\n5.0001,2.5,1\n", hills(30))), ("plane.csv", PLANE)]);
    desk.ok("fit close.csv -o m.json -q --smoothing none").says(&["line 32 and line 33", "swings"]);
    desk.ok("fit plane.csv -o m.json -q").says(&["end of its range"]);
    desk.write("units.csv", "a,b,z\n0,0,1\n1000,0,2\n0,1,3\n900,1,1\n400,0.5,7\n");
    desk.ok("fit units.csv -o m.json -q").says(&["--scale range"]);
    let numbered: Vec<String> =
        hills(20).lines().enumerate().skip(1).map(|(i, line)| format!("{i},{line}")).collect();
    desk.write("numbered.csv", numbered.join("\n"));
    desk.ok("fit numbered.csv -o m.json -q").says(&["c1 merely counts the rows"]);
}

#[test]
fn a_model_of_format_version_1_opens_and_others_are_explained() {
    let saved = include_str!("../fixtures/model-format-1.json");
    let desk = Desk::with(&[("m.json", saved), ("at.csv", "t\n0.5\n")]);
    assert_eq!(desk.ok("predict m.json at.csv").stdout, "t,height\n0.5,0.6875\n");
    desk.write("m.json", saved.replacen("\"format_version\": 1", "\"format_version\": 7", 1));
    desk.fails("predict m.json at.csv", 1, &["m.json", "format version 7"]);
    for damaged in [&saved[..saved.len() / 2], "", PLANE, &saved.replace("[\"t\"]", "[]")] {
        desk.write("m.json", damaged);
        desk.fails("predict m.json at.csv", 1, &["m.json", "fit"]);
    }
}

#[test]
fn plots_are_drawn_for_any_number_of_inputs_and_keep_names_as_text() {
    let rows = hills(30)
        .lines()
        .skip(1)
        .enumerate()
        .map(|(i, line)| format!("{line},{},5\n", i * i % 11))
        .collect::<String>();
    let desk = Desk::with(&[("d.csv", &format!("x,y,z,<b>&,flat\n{rows}"))]);
    for inputs in ["x", "x,y", "x,y,z"] {
        desk.ok(&format!("fit d.csv --inputs {inputs} --outputs 4,5 -o m.json --plot p.png"));
        let bytes = desk.read("p.png");
        let mut reader = png::Decoder::new(&bytes[..]).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut pixels).unwrap();
        assert!(pixels.chunks(3).filter(|pixel| pixel[0] != pixel[2]).count() > 1000, "{inputs}");
        desk.ok("predict m.json d.csv --plot p.svg");
        let svg = desk.text("p.svg");
        assert!(
            svg.contains("&lt;b&gt;&amp;")
                && svg.contains("predicted")
                && svg.matches("<circle").count() >= 120,
            "{inputs}"
        );
    }
}

//! Tables as people save them.

use npyz::WriterBuilder;
use serde_json::json;

use crate::*;

const ROWS: [[f64; 3]; 5] =
    [[0.5, -1.0, 1200.25], [4.0, 0.0, 9.0], [0.0, 2.5, -5.0], [4.0, 2.0, 3.0], [1.5, 0.5, 2.5]];

/// The rows, with `{x}`, `{y}`, `{z}` and `{i}` filled in.
fn body(pattern: &str) -> String {
    let row = |(i, [x, y, z]): (usize, &[f64; 3])| {
        [("{x}", *x), ("{y}", *y), ("{z}", *z), ("{i}", i as f64)]
            .iter()
            .fold(pattern.to_owned(), |line, (key, value)| line.replace(key, &value.to_string()))
    };
    ROWS.iter().enumerate().map(row).collect()
}

#[track_caller]
fn assert_reads(content: impl AsRef<[u8]>, names: [&str; 3]) {
    let desk = Desk::with(&[]);
    desk.write("d.txt", &content);
    let (said, shown) =
        (desk.run_with_input("fit d.txt -o m.json", ""), String::from_utf8_lossy(content.as_ref()));
    assert_eq!(said.code, Some(0), "{shown}\n{}", said.stderr);
    let model = desk.json("m.json");
    let read = [
        &model["inputs"],
        &model["outputs"],
        &model["spline"]["points"],
        &model["spline"]["outputs"][0]["values"],
    ];
    assert_eq!(
        json!(read),
        json!([names[..2], names[2..], ROWS.map(|row| [row[0], row[1]]), ROWS.map(|row| row[2])]),
        "{shown}"
    );
}

#[test]
fn any_separator_decoration_and_label_column() {
    let commas = body("{x},{y},{z}\n");
    for text in [
        format!("x,y,z\n{commas}"),
        format!("x,y,z\r\n{}", commas.replace('\n', "\r\n")),
        format!("x,y,z\r{}", commas.replace('\n', "\r")),
        format!("\u{feff}x, \"y\", z\n{}", body("{x} , \"{y}\",{z}\n\n")),
        format!("x,y,z,\n{},,,\n", body("{x},{y},{z},\n")),
        format!("Survey of 3 May, north field\n\nx,y,z\n{commas}# the end, \"at last\n"),
        format!("Survey,,\n,,\nx,y,z\nm,m,m\n{commas}"),
        format!("# x,y,z\n{commas}"),
        format!("x,y,z\n{}", commas.replace('-', "−").replace("1200.25", "\"1,200.25\"")),
        format!("sep=;\nx;y;z\n{}", body("{x};{y};{z}\n")),
        format!("x;y;z\n{}", body("{x};{y};{z}\n").replace('.', ",").replace("1200", "1.200")),
        format!("x y z\n{}", body("{x} {y} {z}\n").replace('.', ",")),
        format!("Three word title\n  x    y \t z\n --- --- ---\n{}", body("  {x}   {y} \t {z} \n")),
        format!("name\tx\ty\tz\n{}", body("Point {i} 7\t{x}\t{y}\t{z}\n")),
        format!("ID,x,y,z,note\n{}", body("{i},{x},{y},{z},\"two\nlines, \"\"quoted\"\"\"\n")),
        format!(",x,y,z\n{}", body("{i},{x},{y},{z}\n")),
    ] {
        assert_reads(text, ["x", "y", "z"]);
    }
    assert_reads(&commas, ["c1", "c2", "c3"]);
    assert_reads(body("P{i} {x} {y} {z}\n"), ["c2", "c3", "c4"]);
    assert_reads(format!("x,y,2020\n{commas}"), ["x", "y", "2020"]);
}

#[test]
fn any_encoding() {
    let text = format!("Länge\tBreite\tHöhe über Null\n{}", body("{x}\t{y}\t{z}\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let latin = text.chars().map(|c| c as u8).collect();
    for bytes in [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        latin,
    ] {
        assert_reads(bytes, ["Länge", "Breite", "Höhe über Null"]);
    }
}

#[test]
fn npy_arrays_in_either_order_and_damaged_ones() {
    let array = |order, numbers: Vec<f32>| {
        let mut bytes = Vec::new();
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&[5, 3])
            .order(order)
            .writer(&mut bytes)
            .begin_nd()
            .unwrap();
        writer.extend(numbers).unwrap();
        writer.finish().unwrap();
        bytes
    };
    let by_rows = array(npyz::Order::C, (0..15).map(|i| ROWS[i / 3][i % 3] as f32).collect());
    assert_reads(&by_rows, ["c1", "c2", "c3"]);
    assert_reads(
        array(npyz::Order::Fortran, (0..15).map(|i| ROWS[i % 5][i / 5] as f32).collect()),
        ["c1", "c2", "c3"],
    );
    let desk = Desk::with(&[]);
    for len in [6, 9, 40, by_rows.len() - 1] {
        desk.write("d.npy", &by_rows[..len]);
        desk.fails("fit d.npy -o m.json", 1, &["d.npy", "save the array again"]);
    }
}

#[test]
fn rows_with_gaps_are_skipped_and_counted() {
    let desk = Desk::with(&[("d.csv", &PLANE.replace("z\n", "z\nNA,NA,NA\n1,,2\n1,1,NaN\n2,2,\n"))]);
    let outcome = desk.ok("fit d.csv -o m.json --json");
    outcome.says(&["skipped 4 rows", "line 2"]);
    assert_eq!(
        (&outcome.summary()["points"], &outcome.summary()["outputs"][0]["name"]),
        (&json!(6), &json!("z"))
    );
}

#[test]
fn anything_else_in_a_numeric_column_is_an_error_with_its_line() {
    let desk = Desk::with(&[]);
    for (row, words) in [
        ("1,2,oops", &["column z", "\"oops\" is not a number"][..]),
        ("one,two,3", &["column x", "\"one\""]),
        ("1,-inf,3", &["column y", "infinite"]),
        ("1,2,1e999", &["infinite"]),
        ("1,2", &["2 cells"]),
        ("1,2,3,4", &["4 cells"]),
        ("1,2,\"3", &["quote"]),
    ] {
        for (text, line) in [
            (PLANE.replace("z\n", &format!("z\n{row}\n")), "line 2"),
            (format!("{PLANE}\r\n\r\n{row}\n"), "line 10"),
        ] {
            desk.write("d.csv", text);
            desk.fails("fit d.csv -o m.json", 1, &[&["d.csv", line], words].concat());
        }
    }
    for content in ["", "x,y,z\n", "just words\n", "\0\u{1}\u{2}PK\0"] {
        desk.write("d.csv", content);
        desk.fails("fit d.csv -o m.json", 1, &["d.csv"]);
    }
}

#[test]
fn doubtful_rows_get_a_warning() {
    let desk = Desk::with(&[(
        "d.csv",
        &format!("id,x,y,z\n#7,1,2,3\n{}Total,10,4,1209.75\n", body("{i},{x},{y},{z}\n")),
    )]);
    desk.ok("fit d.csv -o m.json -q").says(&["comment, the first at line 2", "line 8 looks like a summary"]);
}

#[test]
fn an_ambiguous_comma_is_not_guessed() {
    let desk = Desk::with(&[("d.csv", "t;z\n1;1,234\n2;2,500\n3;7,000\n")]);
    desk.fails("fit d.csv -o m.json", 1, &["line 2", "--decimal"]);
    for (mark, first) in [("point", 1234.0), ("comma", 1.234)] {
        desk.ok(&format!("fit d.csv -o m.json --decimal {mark}"));
        assert_eq!(desk.json("m.json")["spline"]["outputs"][0]["values"][0], first);
    }
    desk.write("d.csv", "t,z\n1,5,2,25\n2,5,3,75\n3,5,1,5\n");
    desk.fails("fit d.csv -o n.json", 1, &["line 1 has 2 names"]);
}

#[test]
fn columns_are_chosen_by_exact_name_then_any_case_then_number() {
    let desk = Desk::with(&[("d.csv", "T,t,Depth,1\n0,5,1,9\n1,7,4,8\n3,6,2,6\n")]);
    for (options, input, output) in [
        ("--inputs t --outputs DEPTH", "t", "Depth"),
        ("--inputs 3 --outputs 1", "Depth", "1"),
        ("--inputs T", "T", "1"),
    ] {
        desk.ok(&format!("fit d.csv -o m.json {options}"));
        assert_eq!(
            (&desk.json("m.json")["inputs"], &desk.json("m.json")["outputs"]),
            (&json!([input]), &json!([output]))
        );
    }
    desk.fails("fit d.csv -o n.json --inputs q", 1, &["\"q\"", "T, t, Depth"]);
    desk.fails("fit d.csv -o n.json --inputs t --outputs 2", 2, &["twice"]);
}

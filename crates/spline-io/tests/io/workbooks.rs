use std::io::{Cursor, Write};

use spline_io::ndarray::array;
use spline_io::{Table, TableOptions};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Its counts claim far more than it has. The styles are plain, a date, a time, hours, a percentage, and a % as a label.
fn workbook(properties: &str, cells: &str) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let formats: String = [0, 22, 20, 46, 10, 164].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    zipped(&[
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/sheet1.xml")),
        (
            "xl/workbook.xml",
            &format!(
                r#"<workbook><workbookPr {properties}/><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#
            ),
        ),
        (
            "xl/sharedStrings.xml",
            &format!(r#"<sst uniqueCount="4000000000"><si><t>{}</t></si></sst>"#, "a".repeat(30_000)),
        ),
        (
            "xl/styles.xml",
            &format!(
                r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0&quot;%&quot;"/></numFmts><cellXfs>{formats}</cellXfs></styleSheet>"#
            ),
        ),
        (
            "xl/worksheets/sheet1.xml",
            &format!(
                r#"<worksheet><dimension ref="A1:XFD1048576"/><sheetData>{cells}</sheetData></worksheet>"#
            ),
        ),
    ])
}

fn number(style: usize, value: f64) -> String {
    format!(r#"<c s="{style}"><v>{value}</v></c>"#)
}

fn text(value: &str) -> String {
    format!(r#"<c t="inlineStr"><is><t>{value}</t></is></c>"#)
}

fn rows(rows: &[[String; 2]]) -> String {
    rows.iter().map(|row| format!("<row>{}</row>", row.concat())).collect()
}

#[test]
fn a_cell_reads_as_the_sheet_shows_it() {
    // 45,351 days after 1899-12-30 is the leap day of 2024, and the other epoch is 1,462 days later.
    for (properties, cell, shown) in [
        ("", number(1, 45_351.0), "2024-02-29"),
        ("", number(1, 45_351.354_166_666_6), "2024-02-29 08:30:00"),
        (r#"date1904="1""#, number(1, 43_889.0), "2024-02-29"),
        ("", number(2, 0.75), "18:00:00"),
        ("", number(3, 1.5), "36:00:00"),
        ("", number(4, 0.07), "7%"),
        ("", number(5, 0.07), "0.07"),
        ("", r#"<c t="e"><f>1/0</f><v>#DIV/0!</v></c>"#.to_owned(), "NA"),
    ] {
        let cells = rows(&[[text("a"), text("b")], [number(0, 1.0), cell.clone()], [number(0, 2.0), cell]]);
        let options = TableOptions::default().keep_text(true);
        let table = Table::read_with(&workbook(properties, &cells)[..], &options, &mut Vec::new()).unwrap();
        assert_eq!(table.text(0, 1), shown);
    }
}

#[test]
fn numbers_stored_as_text_do_not_change_the_others() {
    let cells =
        rows(&[[text("a"), text("b")], [number(0, 1.125), text("7,5")], [number(0, 2.125), text("8,25")]]);
    let table = Table::read(&workbook("", &cells)[..], &mut Vec::new()).unwrap();
    assert_eq!(
        table.select(&["a", "b"], &mut Vec::new()).unwrap().numbers,
        array![[1.125, 7.5], [2.125, 8.25]]
    );
}

#[test]
fn a_far_cell_and_a_formula_without_a_value_are_named() {
    let pair = |a: f64| [number(0, a), number(0, 2.0 * a)];
    let cells = rows(&[
        [text("a"), text("b")],
        pair(1.0),
        pair(2.0),
        [number(0, 3.0), "<c><f>2*A4</f><v/></c>".to_owned()],
    ]);
    let file = workbook("", &(cells + r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#));
    let mut warnings = Vec::new();
    let table = Table::read(&file[..], &mut warnings).unwrap();
    let names = table.numeric_names(&mut warnings);
    assert_eq!(table.select(&names, &mut warnings).unwrap().numbers, array![[1.0, 2.0], [2.0, 4.0]]);
    let said: String = warnings.iter().map(ToString::to_string).collect();
    for words in
        ["1 formula without a saved value, the first at row 4", "column c3 is left out", "skipped 2 rows"]
    {
        assert!(said.contains(words), "{words}: {said}");
    }
}

#[test]
fn an_archive_past_a_limit_or_of_another_kind_is_refused() {
    let blanks = " ".repeat(30_000_000);
    let mut understated = zipped(&[("a.csv", &blanks)]);
    let directory = understated.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    understated[directory + 24..][..4].copy_from_slice(&100_u32.to_le_bytes());
    let whole = workbook("", "");
    for (file, words) in [
        (workbook("", &blanks), "100 times"),
        (understated, "damaged"),
        (workbook("", &r#"<row><c t="s"><v>0</v></c></row>"#.repeat(1000)), "out of all proportion"),
        (workbook("", r#"<row><c r="A1048577"><v>1</v></c></row>"#), "row number"),
        (zipped(&[("xl/workbook.xml", ""), ("xl/styles.xml", &"<xf/>".repeat(1_000_001))]), "1000000 tags"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (whole, "no rows"),
        (zipped(&[("a.csv", "1,2"), ("b.csv", "1,2")]), "2 files (a.csv, b.csv)"),
        (zipped(&[("a.shp", ""), ("a.dbf", "")]), "shapefile"),
        (zipped(&[("x.npy", ""), ("y.npy", "")]), ".npz"),
    ] {
        let error = Table::read(&file[..], &mut Vec::new()).unwrap_err().to_string();
        assert!(error.contains(words), "{words}: {error}");
    }
}

#[test]
fn an_archive_of_one_table_is_that_table() {
    let file = zipped(&[("data/a.csv", "x,z\n1,2\n"), ("__MACOSX/data/._a.csv", "\0")]);
    let table = Table::read(&file[..], &mut Vec::new()).unwrap();
    assert_eq!(table.select(&["x", "z"], &mut Vec::new()).unwrap().numbers, array![[1.0, 2.0]]);
}

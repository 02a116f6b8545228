//! Tables that are not text: their seeds, and the check that what is accepted is usable.

use std::fs;
use std::io::{Cursor, Write};

use spline_io::internal::System;
use spline_io::{Georeference, Table, TableOptions};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

pub fn table(bytes: &[u8]) {
    // The length chooses the options, so that a seed stays a file as it is.
    let options = match bytes.len() % 3 {
        0 => TableOptions::default().ground().only_columns([]),
        _ => TableOptions::default().keep_text(true),
    };
    let Ok(table) = Table::read_with(bytes, &options, &mut Vec::new()) else { return };
    let system: &System = &table.geometry().system;
    assert_eq!(Georeference::default().in_system(system).crs(), system.crs());
    let Ok(rows) = table.select(&table.numeric_names(&mut Vec::new()), &mut Vec::new()) else { return };
    assert!(rows.numbers.iter().all(|number| number.is_finite()));
    assert!(rows.indices.iter().all(|&row| table.place(row).is_some()));
}

/// The bytes are the rows of a sheet, since a fuzzer cannot keep an archive's checksums.
pub fn sheet(rows: &[u8]) {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let formats = [0, 22, 46, 10].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/1.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>"#),
        ("xl/sharedStrings.xml", b"<sst><si><t>x</t></si><si><t>1,5</t></si></sst>"),
        ("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>").as_bytes()),
        ("xl/worksheets/1.xml", &[b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat()),
    ] {
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        archive.start_file(name, stored).expect("the names differ");
        archive.write_all(content).expect("memory takes it");
    }
    table(archive.finish().expect("memory takes it").get_ref());
}

/// The small ones that the tests have.
pub fn point_clouds() -> Vec<Vec<u8>> {
    let folders =
        ["../crates/spline-io/tests/fixtures/tables", "../crates/spline-cli/tests/fixtures/formats"];
    let files =
        folders.into_iter().flat_map(|folder| fs::read_dir(folder).expect("it runs in fuzz/")).flatten();
    let files = files.filter_map(|file| fs::read(file.path()).ok());
    files.filter(|bytes| bytes.starts_with(b"LASF") && bytes.len() < 4096).collect()
}

pub fn geojson() -> Vec<Vec<u8>> {
    let feature = r#"{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[1.5,-2,3e1]},
        "properties":{"z":30,"a":"1,5","b":NaN,"c":[{"d":"\u00e9"}],"t":"2024-03-01"}}"#;
    let crs = r#""crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32616"}}"#;
    let seeds = [
        format!(r#"{{"type":"FeatureCollection",{crs},"features":[{feature},{{"type":"Feature","geometry":null}}]}}"#),
        format!("\x1e{feature}\n\x1e{feature}\n"),
        r#"{"type":"GeometryCollection","geometries":[{"type":"MultiPoint","coordinates":[[1,2],[3,-Infinity]]}]}"#.to_owned(),
    ];
    seeds.map(String::into_bytes).into()
}

pub fn sheets() -> Vec<Vec<u8>> {
    let rows = r#"<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>z</t></is></c></row>
        <row><c r="B3" s="1"><v>45351.25</v></c><c s="3"><v>0.07</v></c><c t="s"><v>1</v></c></row>
        <row><c r="B5" s="2"><v>-1.5</v></c><c><f>A1</f><v/></c><c t="e"><v>#N/A</v></c><c t="b"><v>1</v></c></row>"#;
    vec![rows.into()]
}

use spline_io::ndarray::array;
use spline_io::{Decimal, Place, Table, TableOptions};

fn feature(geometry: &str, properties: &str) -> String {
    format!(r#"{{"geometry": {geometry}, "properties": {properties}, "type": "Feature"}}"#)
}

fn point(position: &str) -> String {
    format!(r#"{{"coordinates": [{position}], "type": "Point"}}"#)
}

fn collection(features: &[String]) -> String {
    format!(r#"{{"features": [{}], "type": "FeatureCollection"}}"#, features.join(","))
}

#[test]
fn every_arrangement_of_points_gives_the_same_rows() {
    let features = [feature(&point("1.125, 2, 3"), "null"), feature(&point("4, 5e0, -6, 99"), "[]")];
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let multi = r#"{"type": "MultiPoint", "coordinates": [[1.125, 2, 3], [4, 5, -6]]}"#;
    for file in [
        collection(&features).into_bytes(),
        utf16(format!("\u{feff}{}", collection(&features))),
        features.join("\r\n").into(),
        features.iter().map(|feature| format!("\x1e{feature}\n")).collect::<String>().into(),
        multi.into(),
        feature(multi, "{}").into(),
        format!(
            r#"{{"type": "GeometryCollection", "geometries": [{}, {}]}}"#,
            point("1.125,2,3"),
            point("4,5,-6")
        )
        .into(),
    ] {
        for options in [TableOptions::default(), TableOptions::default().decimal(Decimal::Comma)] {
            let mut warnings = Vec::new();
            let table = Table::read_with(&file[..], &options, &mut warnings).unwrap();
            let rows = table.select(&["x", "y", "z"], &mut warnings).unwrap();
            assert_eq!((rows.numbers, warnings), (array![[1.125, 2.0, 3.0], [4.0, 5.0, -6.0]], vec![]));
        }
    }
}

#[test]
fn properties_are_columns_and_gaps_are_counted() {
    let file = collection(&[
        feature("null", r#"{"2020": 1, "2021": 1, "2022": 1}"#),
        feature(&point("1.125, 2"), r#"{"2021": 3.125, "pH": "7,5", "lon": 1.125, "note": {"a": ["NaN"]}}"#),
        feature(&point("4, 5"), r#"{"2021": NaN, "pH": "7,0", "lon": 4}"#),
        feature(&point("6, 7"), r#"{"pH": "6,5", "2021": 8, "lon": 6}"#),
    ]);
    let mut warnings = Vec::new();
    let table = Table::read(file.as_bytes(), &mut warnings).unwrap();
    assert_eq!(table.numeric_names(&mut warnings), ["x", "y", "2020", "2021", "2022", "pH"]);
    let rows = table.select(&["x", "2021", "pH"], &mut warnings).unwrap();
    assert_eq!(rows.numbers, array![[1.125, 3.125, 7.5], [6.0, 8.0, 6.5]]);
    assert_eq!(table.place(rows.indices[1]), Some(Place::Feature(4)));
    assert_eq!(
        warnings.last().unwrap().to_string(),
        "skipped 2 rows with a missing value, the first at feature 1"
    );
}

#[test]
fn what_is_not_points_is_refused_with_its_cause() {
    let good = feature(&point("1, 2"), "{}");
    let second = |geometry: &str| collection(&[good.clone(), feature(geometry, "{}")]);
    let sparse: Vec<String> =
        (0..4000).map(|key| feature(&point("1, 2"), &format!(r#"{{"k{key}": 1}}"#))).collect();
    for (file, words) in [
        (second(r#"{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}"#), "feature 2 is a LineString"),
        (second(&point("1")), "feature 2 has a position of one number"),
        (second(&point(r#""a", 2"#)), "where GeoJSON has a position"),
        (collection(&[]), "no features"),
        (second("null")[..100].to_owned(), "cut short"),
        (second("NaNaN"), "damaged"),
        (second(&"[".repeat(100_000)), "64 levels"),
        (collection(&sparse), "one in 20"),
        (r#"{"features": [{"geometry": {"x": 1, "y": 2}}]}"#.to_owned(), "Esri"),
        (r#"[{"x": 1, "y": 2}]"#.to_owned(), "JSON other than GeoJSON"),
    ] {
        let error = Table::read(file.as_bytes(), &mut Vec::new()).unwrap_err().to_string();
        assert!(error.contains(words), "{words}: {error}");
    }
}

use spline_io::{Error, Place, Table, TableOptions};

use crate::gzipped;

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/tables/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// What the writers were given for the point with this index.
fn point(index: usize, name: &str) -> f64 {
    let (i, column, row) = (index as f64, (index % 5) as f64, (index / 5) as f64);
    let class = [1.0, 2.0, 5.0, 2.0, 7.0, 9.0, 2.0][index % 7];
    match name {
        "x" => 500_000.0 + 2.5 * column,
        "y" => 4_100_000.0 + 1.25 * row,
        "z" => 100.0 + column - row + if class == 2.0 && index != 8 { 0.0 } else { 10.0 },
        "classification" => class,
        "withheld" => f64::from(index == 8),
        "intensity" => 1000.0 + 10.0 * column,
        "scan_angle" => -3.0 * (i % 3.0),
        "gps_time" => 1e8 + i / 8.0,
        "blue" => 3.0 * i,
        "nir" => 4.0 * i,
        "depth" => -i / 2.0,
        _ => unreachable!(),
    }
}

#[track_caller]
fn assert_points(bytes: &[u8], count: usize, names: &[&str]) {
    let mut warnings = Vec::new();
    let table = Table::read(bytes, &mut warnings).unwrap();
    let numbers = table.select(names, &mut warnings).unwrap().numbers;
    assert_eq!((numbers.nrows(), table.numeric_names(&mut warnings)), (count, vec!["x", "y", "z"]));
    assert_eq!(warnings, []);
    for ((index, column), &number) in numbers.indexed_iter() {
        assert_eq!(number, point(index, names[column]), "{} of point {index}", names[column]);
    }
}

#[test]
fn every_point_format_has_its_attributes() {
    for format in 0..=10 {
        let mut names = vec!["x", "y", "z", "classification", "withheld", "intensity", "scan_angle"];
        names.extend((![0, 2].contains(&format)).then_some("gps_time"));
        names.extend([2, 3, 5, 7, 8, 10].contains(&format).then_some("blue"));
        names.extend([8, 10].contains(&format).then_some("nir"));
        names.extend((format % 2 == 1).then_some("depth"));
        assert_points(&fixture(&format!("format_{format}.laz")), 30, &names);
        if [1, 7].contains(&format) {
            let plain = fixture(&format!("format_{format}.las"));
            assert_points(&plain, 30, &names);
            assert_points(&gzipped(&plain), 30, &names);
        }
    }
}

#[test]
fn chunks_of_any_size_follow_each_other() {
    for (name, count) in
        [("two_chunks_0.laz", 50_010), ("two_chunks_6.laz", 50_010), ("uneven_chunks.laz", 30)]
    {
        assert_points(&fixture(name), count, &["x", "y", "z", "classification"]);
    }
    // COPC has an order of its own.
    let table = Table::read(&fixture("cloud.copc.laz")[..], &mut Vec::new()).unwrap();
    let numbers = table.select(&["blue", "x", "y", "z"], &mut Vec::new()).unwrap().numbers;
    assert_eq!(numbers.nrows(), 30);
    for row in numbers.rows() {
        assert_eq!(row.to_vec(), ["blue", "x", "y", "z"].map(|name| point(row[0] as usize / 3, name)));
    }
}

#[test]
fn classes_are_kept_without_their_withheld_points() {
    let (options, mut warnings) = (TableOptions::default().classes([2, 9]), Vec::new());
    let table = Table::read_with(&fixture("format_6.laz")[..], &options, &mut warnings).unwrap();
    let places: Vec<Place> = (0..30).map_while(|row| table.place(row)).collect();
    let kept = (0..30).filter(|&index| [2.0, 9.0].contains(&point(index, "classification")) && index != 8);
    assert_eq!(places, kept.map(|index| Place::Point(index + 1)).collect::<Vec<_>>());
    assert_eq!(
        warnings[0].to_string(),
        "30 points; kept 12 of class 2 (ground), 4 of class 9 (water); left out 5 of class 1 (unclassified), \
         4 of class 5 (vegetation), 4 of class 7 (noise), 1 withheld"
    );
}

#[test]
fn a_header_that_lies_is_refused() {
    let start = |name: &str| u32::from_le_bytes(fixture(name)[96..100].try_into().unwrap()) as usize;
    let table =
        fixture("uneven_chunks.laz")[start("uneven_chunks.laz")..][..4].try_into().map(u32::from_le_bytes);
    for (name, offset, number, words) in [
        ("format_1.las", 107, 31, "room for 30"),
        ("format_1.las", 107, 29, "room for 30"),
        ("format_1.las", 107, 0, "room for 30"),
        ("format_1.las", 100, u32::MAX, "run into the points"),
        ("format_1.las", 227 + 20, 60_000, "run into the points"),
        ("format_1.las", 96, u32::MAX, "ends before"),
        ("format_1.las", 135, u32::MAX, "scale"),
        ("format_1.las", 105, 5, "too few"),
        ("format_1.las", 105, 60_000, "limit of 1024"),
        ("format_7.las", 251, 1, "limit of 4294967295"),
        ("format_7.las", 107, 7, "both 7 and 30"),
        ("format_0.laz", 107, 4_000_000_000, "100 points for each"),
        ("format_0.laz", 107, 1000, "end sooner"),
        ("format_0.laz", 107, 2, "holds more"),
        ("format_0.laz", start("format_0.laz"), u32::MAX, "ends before"),
        ("format_1.laz", start("format_1.laz") + 8 + 30, u32::MAX, "no compressed data"),
        ("format_6.laz", start("format_6.laz") + 8 + 70, u32::MAX, "no compressed data"),
        ("format_6.laz", 247, 31, "end sooner"),
        ("format_6.laz", 247, 29, "holds more"),
        ("format_6.laz", start("format_6.laz") + 8 + 34, u32::MAX, "wrong size"),
        ("two_chunks_6.laz", 247, 50_000, "holds more"),
        ("uneven_chunks.laz", table.unwrap() as usize + 4, u32::MAX, "table of chunks"),
    ] {
        let mut bytes = fixture(name);
        bytes[offset..offset + 4].copy_from_slice(&number.to_le_bytes());
        let error = Table::read(&bytes[..], &mut Vec::new()).unwrap_err();
        assert!(error.to_string().contains(words), "{name} at {offset}: {error}");
    }
}

#[test]
fn a_cloud_that_is_cut_short_is_damaged() {
    for name in ["format_1.las", "format_3.laz", "format_8.laz"] {
        let bytes = fixture(name);
        // The last bytes of LAZ are a table that is not needed.
        for len in 25..bytes.len() - 20 {
            assert!(
                matches!(Table::read(&bytes[..len], &mut Vec::new()), Err(Error::Damaged { .. })),
                "{name}: {len}"
            );
        }
    }
}

#[test]
fn a_run_of_full_bytes_anywhere_is_survived() {
    for name in ["format_1.laz", "format_6.laz"] {
        let whole = fixture(name);
        let start = u32::from_le_bytes(whole[96..100].try_into().unwrap()) as usize;
        for offset in start..whole.len() {
            let mut bytes = whole.clone();
            bytes[offset..].iter_mut().take(24).for_each(|byte| *byte = 0xff);
            // LAZ has no checksum, so other values may come out.
            match Table::read(&bytes[..], &mut Vec::new()) {
                Ok(table) => assert_eq!(table.row_count(), 30),
                Err(error) => assert!(matches!(error, Error::Damaged { .. }), "{name} at {offset}: {error}"),
            }
        }
    }
}

#[test]
fn a_point_outside_the_stated_bounds_is_named() {
    let (mut bytes, mut warnings) = (fixture("format_1.las"), Vec::new());
    // The highest byte of the last point's z.
    let last = bytes.len() - 30;
    bytes[last + 11] = 1;
    Table::read(&bytes[..], &mut warnings).unwrap();
    assert!(
        warnings[0]
            .to_string()
            .contains("1 point outside the bounds that its header states, the first at point 30")
    );
}

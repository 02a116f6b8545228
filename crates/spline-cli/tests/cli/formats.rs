//! Tables that are not text, and formats that are not read.

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::*;

/// With the files of `fixtures/formats`.
fn with_formats(desk: Desk) -> Desk {
    for file in
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/formats")).unwrap().flatten()
    {
        desk.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    desk
}

/// The value of a GeoTIFF's key: 2048 is the geographic system, 3072 the projected and 4096 the vertical one.
fn key(desk: &Desk, name: &str, id: u16) -> Option<u16> {
    let mut decoder = Decoder::new(fs::File::open(desk.path(name)).unwrap()).unwrap();
    let keys = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).ok()?;
    keys.chunks(4).find(|key| key[0] == id).map(|key| key[3])
}

#[test]
fn the_same_points_give_the_same_model_in_every_format() {
    let desk = with_formats(Desk::with(&[]));
    desk.ok("fit plain.csv -o csv.json");
    let predicted = desk.ok("predict csv.json plain.csv").stdout;
    for extension in ["las", "laz", "geojson", "xlsx", "csv.xz", "csv.zst", "csv.bz2", "zip"] {
        let name = format!("plain.{extension}");
        desk.ok(&format!("fit {name} -o m.json"));
        assert_eq!(desk.text("m.json"), desk.text("csv.json"), "{name}");
        let piped =
            desk.command("predict csv.json -").stdin(fs::File::open(desk.path(&name)).unwrap()).output();
        assert_eq!(String::from_utf8(piped.unwrap().stdout).unwrap(), predicted, "{name}");
    }
}

#[test]
fn a_grid_of_lidar_is_the_ground_in_the_system_of_the_file() {
    let desk = with_formats(Desk::with(&[("at.csv", "x,y\n500005,4100005\n")]));
    let at = || parse_csv(&desk.ok("predict m.json at.csv").stdout).1[2];
    for (name, vertical) in [("keys.laz", None), ("wkt_after.laz", Some(5703))] {
        // The ground is 100 + 0.4 east − 0.8 north. All else, and one withheld point of it, is 10 higher.
        for (options, value) in [("", 98.0), ("--classes 1,5,9", 108.0), ("--outputs intensity", 1020.0)] {
            desk.ok(&format!("fit {name} -o m.json {options}"));
            assert_close(&[at()], &[value], 1e-6);
        }
        desk.ok(&format!("grid {name} -o g.tif --cell 1")).says(&["kept 12 of class 2", "1 withheld"]);
        assert_eq!([3072, 4096].map(|id| key(&desk, "g.tif", id)), [Some(26910), vertical]);
        desk.ok(&format!("grid {name} -o g.tif --cell 1 --crs EPSG:32610")).says(&["is in EPSG:26910"]);
        assert_eq!(key(&desk, "g.tif", 3072), Some(32610));
    }
    assert_eq!(desk.ok("predict m.json keys.laz").stdout.lines().count(), 31);
    desk.fails("fit keys.laz -o n.json --classes 6", 1, &["no point", "12 of class 2"]);
    desk.fails("fit plain.csv -o n.json --classes 2", 2, &["--classes"]);
}

#[test]
fn lidar_without_ground_loses_only_its_noise() {
    let desk = with_formats(Desk::with(&[]));
    let mut bytes = desk.read("plain.las");
    // The class of the first point.
    bytes[227 + 15] = 7;
    desk.write("noisy.las", bytes);
    let outcome = desk.ok("fit noisy.las -o m.json --json");
    outcome.says(&["none classed as ground", "left out 1 of class 7"]);
    assert_eq!(outcome.summary()["points"], 39);
}

#[test]
fn geojson_is_labelled_as_degrees_only_if_it_can_be() {
    let desk = with_formats(Desk::with(&[]));
    desk.ok("grid plain.geojson -o g.tif --size 4x4");
    assert_eq!(key(&desk, "g.tif", 3072), Some(32616));
    for (north, rise, code, output) in [(40.0, 1.0, Some(4326), "z"), (400.0, 0.0, None, "rain")] {
        let feature = |row: &[f64]| {
            let (x, y, z) = (row[0], row[1] + north, rise * row[2]);
            let point = serde_json::json!({"type": "Point", "coordinates": [x, y, z]});
            serde_json::json!({"type": "Feature", "geometry": point, "properties": {"rain": x + 1.0}})
                .to_string()
                + "\n"
        };
        desk.write("d.geojsonl", parse_csv(PLANE).1.chunks(3).map(feature).collect::<String>());
        let outcome = desk.ok("grid d.geojsonl -o g.tif --size 4x4 --json");
        outcome.says(&["left out"]);
        assert_eq!(
            (key(&desk, "g.tif", 2048), outcome.summary()["outputs"][0]["name"].as_str()),
            (code, Some(output))
        );
    }
}

#[test]
fn a_workbook_has_its_sheets_dates_formulas_and_gaps() {
    let desk = with_formats(Desk::with(&[]));
    let outcome = desk.ok("curve wells.xlsx --at 2024-02-29:2024-03-01:2");
    outcome.says(&["sheet \"Levels\"", "--sheet", "from row 2", "at row 8"]);
    assert_eq!(outcome.stdout, "date,level,twice\n2024-02-29,4.125,8.25\n2024-03-01,5.125,10.25\n");
    desk.fails("curve wells.xlsx --at 0:1:2 --sheet 4", 1, &["Notes, Levels, Patches"]);

    let desk = with_formats(Desk::for_colorfit(&[]));
    let rows = (0..8).map(|i| {
        format!(
            "{},{},{},{},1.5,-2\n",
            255 * (i & 1),
            255 * (i >> 1 & 1),
            255 * (i >> 2),
            10.125 + f64::from(10 * i)
        )
    });
    desk.write("patches.csv", "R,G,B,L*,a*,b*\n".to_owned() + &rows.collect::<String>());
    assert_eq!(desk.ok("read wells.xlsx --sheet patches").stdout, desk.ok("read patches.csv").stdout);
}

#[test]
fn a_packed_file_past_a_limit_or_cut_short_is_refused() {
    let desk = with_formats(Desk::with(&[]));
    for extension in ["xz", "zst", "bz2"] {
        desk.fails(&format!("fit bomb.{extension} -o m.json"), 1, &["100 times"]);
        let whole = desk.read(&format!("plain.csv.{extension}"));
        desk.write("cut", &whole[..whole.len() - 3]);
        desk.fails("fit cut -o m.json", 1, &["cut short"]);
    }
    for name in ["wide_window.xz", "wide_window.zst"] {
        desk.fails(&format!("fit {name} -o m.json"), 1, &["256 MiB"]);
    }
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    let desk = with_formats(Desk::with(&[
        ("points.csv", "pixel,line,x,y\n0,0,0,0\n1,0,1,0\n0,1,0,1\n"),
        ("dem.asc", "NCOLS 3\nNROWS 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5 7\n9 8 1\n"),
        ("mesh.ply", "ply\nformat ascii 1.0\nelement vertex 3\nend_header\n0 0 1\n1 0 2\n0 1 3\n"),
        ("pic.bmp", "BM:\0\0\0"),
        ("plan.dxf", "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n"),
        ("walk.gpx", "<?xml version=\"1.0\"?>\n<gpx version=\"1.1\"></gpx>"),
        ("db.gpkg", &format!("SQLite format 3{}GPKG", "\0".repeat(53))),
    ]));
    for (name, words) in [
        ("plain.shp", ["shapefile", "ogr2ogr"]),
        ("tone.wav", ["WAV", "sox"]),
        ("dem.asc", ["ESRI ASCII grid", "gdal_translate"]),
        ("mesh.ply", ["PLY", "pdal"]),
        ("pic.bmp", ["BMP", "magick"]),
        ("plan.dxf", ["DXF", "ogr2ogr"]),
        ("walk.gpx", ["GPX", "ogr2ogr"]),
        ("db.gpkg", ["GeoPackage", "ogr2ogr"]),
    ] {
        for call in [
            "fit FILE -o m.json",
            "resample FILE --scale 2 -o r.csv",
            "warp FILE --points points.csv -o w.tif",
        ] {
            desk.fails(&call.replace("FILE", name), 1, &words);
        }
    }
    desk.ok("grid plain.csv -o g.tif --size 4x4");
    desk.fails("fit g.tif -o m.json", 1, &["TIFF image", "gdal_translate -of XYZ"]);
    desk.fails("warp plain.laz --points points.csv -o w.tif", 1, &["lidar", "splines grid"]);
    desk.fails("warp plain.csv --points points.csv -o w.tif", 1, &["a table"]);
}

#[test]
fn a_header_that_starts_like_a_signature_is_still_a_header() {
    for name in ["PAR1", "BMI", "CDF", "ID3", "GRIB", "LASF", "ply", "ncols"] {
        let desk = Desk::with(&[("d.csv", &(PLANE.replacen('x', name, 1) + "# ncols 3 nrows 6\n"))]);
        desk.ok("fit d.csv -o m.json");
        assert_eq!(desk.json("m.json")["inputs"][0], name);
    }
}

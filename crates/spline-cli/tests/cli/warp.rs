//! `splines warp`. Files are written and read back with the formats' own crates.

use std::io::Cursor;

use png::{BitDepth, ColorType};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::encoder::colortype::{self, ColorType as Pixel};
use tiff::encoder::{Compression, DeflateLevel, TiffEncoder, TiffValue};
use tiff::tags::Tag;

use crate::images::{geotiff_file, jpeg_file, png_file, read_png};
use crate::transform::{AFFINE, lattice};
use crate::*;

const IDENTITY: &str = "0,0,0,0\n3,0,3,0\n0,2,0,2\n3,2,3,2\n1.3,0.7,1.3,0.7\n";
/// Cells of 10 m, north up.
const NORTH_UP: &str = "0,0,500,900\n4,0,540,900\n0,4,500,860\n";

/// 40 by 30 pixels. With `raster_type` it holds the points of [`AFFINE`], in EPSG:32616.
fn tiff_file<P: Pixel>(samples: &[P::Inner], no_data: Option<&str>, raster_type: Option<u16>) -> Vec<u8>
where
    [P::Inner]: TiffValue,
{
    let mut file = Cursor::new(Vec::new());
    let mut encoder =
        TiffEncoder::new(&mut file).unwrap().with_compression(Compression::Deflate(DeflateLevel::Fast));
    let mut image = encoder.new_image::<P>(40, 30).unwrap();
    if let Some(kind) = raster_type {
        let (rows, shift) = (parse_csv(AFFINE).1, if kind == 2 { 0.5 } else { 0.0 });
        let ties: Vec<f64> =
            rows.chunks(4).flat_map(|p| [p[0] - shift, p[1] - shift, 0.0, p[2], p[3], 0.0]).collect();
        image.encoder().write_tag::<&[f64]>(Tag::ModelTiepointTag, &ties).unwrap();
        image.encoder().write_tag::<&[u16]>(Tag::GeoKeyDirectoryTag, &keys(kind, 32616)).unwrap();
    }
    if let Some(text) = no_data {
        image.encoder().write_tag(Tag::GdalNodata, text).unwrap();
    }
    image.write_data(samples).unwrap();
    file.into_inner()
}

fn keys(raster_type: u16, code: u16) -> [u16; 16] {
    [1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, raster_type, 3072, 0, 1, code]
}

/// Red and green are each pixel's own centre.
fn ramps(raster_type: Option<u16>) -> Vec<u8> {
    let samples = (0..1200).flat_map(|at| [f64::from(at % 40) + 0.5, f64::from(at / 40) + 0.5, 0.0]);
    tiff_file::<colortype::RGB64Float>(&samples.collect::<Vec<_>>(), None, raster_type)
}

fn open(desk: &Desk, name: &str) -> Decoder<Cursor<Vec<u8>>> {
    Decoder::new(Cursor::new(desk.read(name))).unwrap()
}

fn doubles(desk: &Desk, name: &str) -> Vec<f64> {
    let DecodingResult::F64(samples) = open(desk, name).read_image().unwrap() else { panic!("not doubles") };
    samples
}

fn world_file(desk: &Desk, name: &str) -> Vec<f64> {
    desk.text(name).lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn the_identity_returns_the_image_unchanged() {
    let (desk, bytes) = (Desk::with(&[("g.csv", IDENTITY)]), (0..24).map(|at| at * 10).collect::<Vec<u8>>());
    desk.write("a.png", png_file([3, 2], ColorType::Rgba, BitDepth::Eight, &bytes));
    desk.ok("warp a.png --points g.csv --target image -o b.png");
    let (info, ours) = read_png(&desk, "b.png");
    assert_eq!((info.size(), info.icc_profile.is_some(), &ours), ((3, 2), true, &bytes));
    assert_eq!(world_file(&desk, "b.pgw"), [1.0, 0.0, 0.0, 1.0, 0.5, 0.5]);

    desk.ok("warp a.png --points g.csv -o c.png").says(&["mirrored"]);
    assert_eq!(read_png(&desk, "c.png").1, [&bytes[12..], &bytes[..12]].concat());

    desk.write("r.tif", ramps(None));
    desk.ok("warp r.tif --points g.csv --target image -o s.tif");
    assert_eq!(doubles(&desk, "s.tif"), doubles(&desk, "r.tif"));
    let matrix = open(&desk, "s.tif").get_tag_f64_vec(Tag::ModelTransformationTag).unwrap();
    assert_eq!(matrix[..8], [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
}

#[test]
fn a_geotiff_is_warped_by_its_own_points_and_keeps_its_system() {
    for raster_type in [1, 2] {
        let desk = Desk::with(&[("p.csv", "10,20\n")]);
        desk.write("a.tif", ramps(Some(raster_type)));
        assert_close(&parse_csv(&desk.ok("transform a.tif p.csv").stdout).1[2..], &[1040.0, 4970.0], 1e-9);
        let summary = desk.ok("warp a.tif -o b.tif --kernel uniform:1 --json").summary();
        // The box is 110 by 100, and a pixel √5 wide.
        assert_eq!((&summary["width"], &summary["height"]), (&50.into(), &45.into()));
        let (mut file, cell) = (open(&desk, "b.tif"), 5_f64.sqrt());
        assert_close(&file.get_tag_f64_vec(Tag::ModelPixelScaleTag).unwrap(), &[cell, cell, 0.0], 1e-8);
        assert_eq!(
            file.get_tag_f64_vec(Tag::ModelTiepointTag).unwrap(),
            [0.0, 0.0, 0.0, 1000.0, 5040.0, 0.0]
        );
        assert_eq!(file.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap(), keys(1, 32616));
        assert_eq!(file.get_tag_ascii_string(Tag::GdalNodata).unwrap(), "nan");
        for (at, ours) in (0..).zip(doubles(&desk, "b.tif").chunks(3)) {
            let (x, y) = ((f64::from(at % 50) + 0.5) * cell, 40.0 - (f64::from(at / 50) + 0.5) * cell);
            let (pixel, line) = ((2.0 * x + y) / 5.0, (x - 2.0 * y) / 5.0);
            match pixel.min(line).min(40.0 - pixel).min(30.0 - line) {
                0.5.. => assert_close(&ours[..2], &[pixel, line], 1e-6),
                depth => assert_eq!(ours[0].is_nan(), depth < 0.0),
            }
        }
    }
}

#[test]
fn raster_and_vector_agree_in_any_window() {
    let desk = Desk::with(&[("g.csv", &lattice(4.0))]);
    desk.write("a.tif", ramps(None));
    let call = "warp a.tif --points g.csv --bounds 1035,4975,1065,4997 --size 20x600 --kernel uniform:1 --tolerance 1e-4 --threads 1";
    desk.ok(&format!("{call} -o all.tif"));
    let centre = |at: u32| {
        [1035.0 + (f64::from(at % 20) + 0.5) * 1.5, 4997.0 - (f64::from(at / 20) + 0.5) * 22.0 / 600.0]
    };
    desk.write("p.csv", (0..12_000).map(centre).map(|[x, y]| format!("{x},{y}\n")).collect::<String>());
    let (vector, raster) =
        (parse_csv(&desk.ok("transform g.csv p.csv --inverse").stdout).1, doubles(&desk, "all.tif"));
    assert_eq!(raster.len(), 36_000);
    vector
        .chunks(4)
        .zip(raster.chunks(3))
        .for_each(|(vector, raster)| assert_close(&raster[..2], &vector[..2], 1e-4));

    desk.ok(&format!("{call} --window 0,250,20,30 -o part.tif"));
    assert_eq!(doubles(&desk, "part.tif"), raster[250 * 60..280 * 60]);
    let corner = open(&desk, "part.tif").get_tag_f64_vec(Tag::ModelTiepointTag).unwrap();
    assert_close(&corner[3..5], &[1035.0, 4997.0 - 250.0 * 22.0 / 600.0], 1e-9);
}

#[test]
fn a_tall_result_is_written_band_by_band() {
    let desk = Desk::with(&[("g.csv", IDENTITY)]);
    desk.write("a.tif", ramps(None));
    desk.ok("warp a.tif --points g.csv --target image --bounds 5,1,6,29 --size 1x5600 --window 0,100,1,5500 --kernel uniform:1 --threads 1 -o b.tif");
    let expected = (100..5600).flat_map(|row| [5.5, 1.0 + (f64::from(row) + 0.5) * 0.005, 0.0]);
    assert_close(&doubles(&desk, "b.tif"), &expected.collect::<Vec<_>>(), 1e-6);
}

#[test]
fn each_type_marks_the_outside_in_its_own_way() {
    let (desk, call) = (Desk::with(&[("g.csv", NORTH_UP)]), "--points g.csv --bounds 490,890,520,900");
    desk.write("a.png", png_file([2, 1], ColorType::Grayscale, BitDepth::Sixteen, &[1, 2, 3, 4]));
    desk.ok(&format!("warp a.png {call} -o b.png"));
    assert_eq!(read_png(&desk, "b.png").1, [0, 0, 0, 0, 1, 2, 255, 255, 3, 4, 255, 255]);
    assert_eq!(world_file(&desk, "b.pgw"), [10.0, 0.0, 0.0, -10.0, 495.0, 895.0]);

    let check = |file: Vec<u8>, options: &str, no_data: &str, samples: &str| {
        desk.write("a.tif", file);
        desk.ok(&format!("warp a.tif {call} {options} -o b.tif"));
        let mut file = open(&desk, "b.tif");
        assert_eq!(file.get_tag_ascii_string(Tag::GdalNodata).unwrap(), no_data);
        assert_eq!(format!("{:?}", file.read_image().unwrap()), samples);
    };
    check(tiff_file::<colortype::Gray8>(&[7; 1200], Some("255"), None), "", "255", "U8([255, 7, 7])");
    check(tiff_file::<colortype::Gray16>(&[7; 1200], None, None), "--no-data 9", "9", "U16([9, 7, 7])");
    check(tiff_file::<colortype::GrayI16>(&[-7; 1200], None, None), "", "-32768", "I16([-32768, -7, -7])");
    check(geotiff_file(), "", "nan", "F32([NaN, NaN, 500.0])");
}

#[test]
fn a_jpeg_is_taken_as_stored() {
    let desk = Desk::with(&[("g.csv", NORTH_UP)]);
    desk.write("a.jpg", jpeg_file(6));
    desk.ok("warp a.jpg --points g.csv --cell 80 -o b.png").says(&["orientation"]);
    assert_eq!(read_png(&desk, "b.png").1, [40, 80, 120, 160, 200, 240].map(|level| [level, 255]).concat());
}

#[test]
fn the_system_comes_from_the_option_or_else_from_qgis() {
    let desk = Desk::with(&[]);
    desk.write("a.tif", ramps(Some(1)));
    let base = r#"PROJCRS["UTM",BASEGEOGCRS["WGS 84",ID["EPSG",4326]],CS[Cartesian,2]"#;
    for (text, option, code) in [
        (format!(r#"{base},ID["EPSG",32633]]"#), "", Some(32633)),
        (format!(r#"{base},ID["EPSG",32633]]"#), "--crs EPSG:3857", Some(3857)),
        (
            r#"PROJCS["UTM",UNIT["metre",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","25832"]]"#.to_owned(),
            "",
            Some(25832),
        ),
        ("EPSG:27700".to_owned(), "", Some(27700)),
        ("+proj=utm +zone=33".to_owned(), "", None),
    ] {
        desk.write(
            "g.points",
            format!("#CRS: {text}\nmapX,mapY,sourceX,sourceY,enable\n0,0,0,0,1\n9,0,9,0,1\n0,-9,0,-9,1\n"),
        );
        let outcome = desk.ok(&format!("warp a.tif --points g.points -o b.tif {option}"));
        let ours = open(&desk, "b.tif").get_tag_u16_vec(Tag::GeoKeyDirectoryTag).ok();
        assert_eq!(
            (ours, outcome.stderr.contains("--crs")),
            (code.map(|code| keys(1, code).into()), code.is_none())
        );
    }
}

#[test]
fn what_cannot_be_warped_leaves_no_file() {
    let desk = Desk::with(&[("g.csv", AFFINE), ("two.csv", "0,0,0,0\n1,1,1,1\n"), ("b.pgw", AFFINE)]);
    desk.write("a.tif", ramps(None));
    desk.write("placed.tif", geotiff_file());
    desk.write("a.jpg", jpeg_file(1));
    desk.write("cut.tif", &ramps(Some(1))[..200]);
    for (line, code, word) in [
        ("a.tif -o o.tif", 1, "--points"),
        ("placed.tif -o o.tif", 1, "--points"),
        ("a.jpg --points a.tif -o o.tif", 1, "no control points"),
        ("a.jpg --points cut.tif -o o.tif", 1, "cut short"),
        ("cut.tif -o o.tif", 1, "cut short"),
        ("g.csv --points g.csv -o o.tif", 1, "not a PNG"),
        ("a.jpg --points two.csv -o o.png --plot m.png", 1, "too few"),
        ("a.jpg --points g.csv -o o.png --tolerance 1e-16", 1, "--tolerance"),
        ("a.jpg --points g.csv -o o.png --cell 1e-5", 1, "limit"),
        ("a.jpg --points g.csv -o o.png --no-data 300", 2, "0 to 255"),
        ("a.tif --points g.csv -o o.png", 2, ".tif"),
        ("a.tif --points g.csv -o o.jpg", 2, ".tif or .png"),
        ("a.tif --points g.csv -o a.tif", 2, "input"),
        ("a.jpg --points b.pgw -o b.png", 2, "input"),
        ("- --points - -o o.tif", 2, "standard input"),
    ] {
        desk.fails(&format!("warp {line}"), code, &[word]);
    }
}

#[test]
fn likely_slips_are_warned_of() {
    let desk = Desk::with(&[("g.csv", AFFINE), ("swapped.csv", "500,900,0,0\n540,900,4,0\n500,860,0,4\n")]);
    desk.write("a.tif", ramps(None));
    desk.ok("warp a.tif --points g.csv --bounds 0,0,9,9 -o b.tif -q").says(&["empty", "--bounds"]);
    desk.ok("warp a.tif --points swapped.csv -o b.tif -q").says(&["3 control points lie outside", "line 1"]);
}

#[test]
fn the_guide_straightens_the_sample() {
    let points = include_str!("../../../../samples/scan.points");
    let desk =
        Desk::with(&[("scan.points", points), ("fixed.points", &points.replace("503600,", "503000,"))]);
    desk.write("scan.png", include_bytes!("../../../../samples/scan.png"));
    let first = desk.ok("warp scan.png --points scan.points -o a.tif --plot mesh.png --json").summary();
    assert_eq!(
        (&first["worst"][0]["x"], read_png(&desk, "mesh.png").0.width > 500),
        (&503_600.0.into(), true)
    );

    desk.ok("warp scan.png --points fixed.points --bounds 500500,5400500,505500,5403500 --cell 5 -o b.png");
    // The kilometre lines are black, and now run between whole rows and columns.
    let pixels = read_png(&desk, "b.png").1;
    let is_dark =
        |column: usize, row: usize| pixels[4 * (1000 * row + column)..][..3].iter().all(|&level| level < 150);
    assert!((0..600).all(|row| (100..1000).step_by(200).all(|column| is_dark(column, row))));
    assert!((0..1000).all(|column| (100..600).step_by(200).all(|row| is_dark(column, row))));
    assert!((0..600).filter(|&row| is_dark(104, row)).count() < 60);
}

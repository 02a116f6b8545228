//! World files, `.prj`, `.aux.xml` and `.msk`. Which overrules which is as in GDAL 3.6.

use spline_io::Image;
use spline_io::ndarray::array;
use tiff::tags::Tag;

use crate::images::geotiff_file;
use crate::rasters::{fixtures, floats, open, tag};
use crate::*;

const WORLD: &str = "10\n0\n0\n-10\n105\n195\n";
const PLACE: [f64; 6] = [100.0, 10.0, 0.0, 200.0, 0.0, -10.0];

fn desk(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::with(files);
    desk.write("a.tif", floats([-9999.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0], |_| {}));
    desk
}

/// With what was said.
fn copied(desk: &Desk) -> (Image, Outcome) {
    let outcome = desk.ok("resample a.tif --scale 1 --kernel uniform:1 -o b.tif");
    (open(desk, "b.tif"), outcome)
}

fn pam(content: &str) -> String {
    format!("<PAMDataset>{content}</PAMDataset>")
}

#[test]
fn a_world_file_is_found_under_each_name_and_read_as_people_write_it() {
    for (name, text) in [
        ("a.tfw", WORLD),
        ("a.TFW", "\u{feff}  10,0\r\n0\r\n\r\n0\r\n-1.0E+001\r\n105,00 \r\n195"),
        ("a.tifw", "10 cell\n0\n0\n-10\n105\n195\nmade by hand\n"),
        ("a.wld", WORLD),
    ] {
        let (image, outcome) = copied(&desk(&[(name, text), ("a.prj", "EPSG:32633")]));
        let place = image.metadata.georeference;
        assert_eq!((place.geotransform(), place.crs().unwrap().epsg()), (Some(PLACE), Some(32633)), "{name}");
        outcome.says(&[name, "a.prj"]);
    }
}

#[test]
fn a_turned_place_goes_from_world_file_to_world_file() {
    let desk = fixtures(&["plain.jpg"]);
    desk.write("plain.jgw", "4\n2\n6\n-8\n105\n197\n");
    desk.ok("resample plain.jpg --scale 2 -o b.png");
    assert_eq!(desk.text("b.pgw"), "2\n1\n3\n-4\n102.5\n198.5\n");
    desk.ok("resample b.png --scale 0.5 -o c.jpeg");
    assert_eq!(desk.text("c.jgw"), desk.text("plain.jgw"));
    desk.ok("resample b.png --scale 0.5 -o d.tif");
    assert_eq!(
        open(&desk, "d.tif").metadata.georeference.geotransform(),
        Some([100.0, 4.0, 6.0, 200.0, 2.0, -8.0])
    );
    desk.fails("resample plain.jpg --scale 2 -o plain.jpeg", 2, &["plain.jgw"]);
}

#[test]
fn tags_overrule_a_world_file_and_an_aux_xml_overrules_them() {
    let desk = Desk::with(&[("a.tfw", WORLD)]);
    desk.write("a.tif", geotiff_file());
    let own = [1000.0, 30.0, 0.0, 2000.0, 0.0, -30.0];
    let band = r#"<PAMRasterBand band="1"><NoDataValue le_hex_equiv="9A9999999999B93F">0</NoDataValue></PAMRasterBand>"#;
    for (content, place, code, no_data) in [
        ("", own, None, -9999.0),
        ("<SRS>EPSG:4326</SRS>", own, Some(4326), -9999.0),
        ("<GeoTransform> 1.0e+02, 10, 0, 200, 0, -10</GeoTransform>", PLACE, None, -9999.0),
        (band, own, None, 0.1),
    ] {
        desk.write("a.tif.aux.xml", pam(content));
        let metadata = copied(&desk).0.metadata;
        let ours =
            (metadata.georeference.geotransform(), metadata.georeference.crs().and_then(|crs| crs.epsg()));
        assert_eq!((ours, metadata.no_data), ((Some(place), code), Some(no_data)), "{content}");
    }
}

#[test]
fn an_aux_xml_says_what_the_samples_mean() {
    let band = "<Description>a &amp; b</Description><NoDataValue>-9.999E+03</NoDataValue><Scale>0.5</Scale>";
    let desk = desk(&[("a.tif.aux.xml", &pam(&format!("<PAMRasterBand band=\"1\">{band}</PAMRasterBand>")))]);
    desk.ok("resample a.tif --scale 2 -o b.tif").says(&["a.tif.aux.xml"]);
    let levels = open(&desk, "b.tif").samples.into_f64();
    assert!(levels[(0, 0, 0)] == -9999.0 && levels.iter().all(|&z| z == -9999.0 || (z - 5.0).abs() < 1e-5));
    let xml = tag(&desk, "b.tif", Tag::Unknown(42112)).into_string().unwrap();
    assert!(xml.contains(">a &amp;#38; b<") && xml.contains("scale\">0.5<"), "{xml}");
}

#[test]
fn control_points_come_from_an_aux_xml() {
    let desk = fixtures(&["gcp.png", "gcp.png.aux.xml", "gcps.csv"]);
    desk.ok("warp gcp.png -o a.tif").says(&["gcp.png.aux.xml"]);
    desk.ok("warp gcp.png --points gcps.csv --crs EPSG:32633 -o b.tif");
    assert_eq!(desk.read("a.tif"), desk.read("b.tif"));
    desk.write("at.csv", "pixel,line\n150,100\n");
    let place = parse_csv(&desk.ok("transform gcp.png at.csv").stdout).1;
    assert_close(&place, &[150.0, 100.0, 501_520.0, 5_403_022.5], 1e-6);

    let doubles = |numbers: [i32; 6]| numbers.map(|number| format!("<Double>{number}</Double>")).concat();
    let (sources, targets) = (doubles([0, 0, 10, 0, 0, -10]), doubles([7, 9, 27, 9, 7, -11]));
    let links = format!(
        "<GeodataXform><SourceGCPs>{sources}</SourceGCPs><TargetGCPs>{targets}</TargetGCPs></GeodataXform>"
    );
    desk.write(
        "gcp.png.aux.xml",
        pam(&format!("<Metadata domain=\"xml:ESRI\" format=\"xml\">{links}</Metadata>")),
    );
    assert_close(&parse_csv(&desk.ok("transform gcp.png at.csv").stdout).1[2..], &[307.0, -191.0], 1e-6);
}

#[test]
fn an_msk_makes_gaps() {
    let desk = desk(&[]);
    let mask = Image::new(array![[[0_u8], [255], [255], [255]], [[255], [255], [255], [0]]]);
    mask.write_tiff(fs::File::create(desk.path("a.tif.msk")).unwrap()).unwrap();
    let (image, outcome) = copied(&desk);
    outcome.says(&["a.tif.msk"]);
    let gaps: Vec<bool> = image.samples.into_f64().iter().map(|level| level.is_nan()).collect();
    assert_eq!(gaps, [true, false, false, false, false, false, false, true]);
}

#[test]
fn a_covariate_has_its_world_file_scale_and_offset() {
    let band = "<PAMRasterBand band=\"1\"><Offset>100</Offset><Scale>0.5</Scale></PAMRasterBand>";
    let data =
        "x,y,h,t\n101,181,101,202\n139,182,104,208\n103,199,107,214\n137,197,102,204\n120,190,109,218\n";
    let desk = Desk::with(&[("a.tfw", WORLD), ("a.tif.aux.xml", &pam(band)), ("d.csv", data)]);
    desk.write("a.tif", floats([0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0], |_| {}));
    let cells = parse_csv(&desk.ok("grid d.csv --smoothing 1 --covariate h=a.tif -o -").stdout).1;
    let heights: Vec<f64> = cells.chunks(4).map(|cell| cell[2]).collect();
    assert_eq!((&cells[..2], heights), (&[105.0, 195.0][..], (100..108).map(f64::from).collect()));
}

#[test]
fn a_damaged_one_is_left_out_by_name_and_one_past_a_limit_is_refused() {
    for (name, text, words) in [
        ("a.tfw", "10\n0\n0\n-10\n105\n", "six"),
        ("a.tfw", "10\n0\n0\n-10\n500 105\n195\n", "line 5"),
        ("a.tfw", "0\n0\n0\n0\n105\n195\n", "no area"),
        ("a.tif.aux.xml", "<PAMDataset><SRS>", "cut short"),
        ("a.tif.aux.xml", &pam("<GeoTransform>1,2</GeoTransform>"), "six"),
        ("a.tif.aux.xml", &pam("<GCPList><GCP Pixel='1' Line='1' X='nan' Y='1'/></GCPList>"), "for X"),
        ("a.tif.msk", "text", "not a PNG"),
    ] {
        let (image, outcome) = copied(&desk(&[(name, text)]));
        outcome.says(&[name, "left out", words]);
        assert!(image.metadata.georeference.is_empty());
    }
    for (name, text) in [("a.tfw", " ".repeat(1_000_001)), ("a.tif.aux.xml", "<a>".repeat(65))] {
        desk(&[(name, &text)]).fails("resample a.tif --scale 1 -o b.tif", 1, &[name, "limit"]);
    }
}

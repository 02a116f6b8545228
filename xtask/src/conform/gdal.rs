//! `tps-warp`, `splines transform` and `splines warp` against GDAL: its saved results, and its programs.

use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};
use ndarray::{Array2, ArrayView2};
use serde_json::Value;
use spline_benches::{Scan, scatter};
use tps_warp::{Threads, Warp};

use super::case::{Case, Check, holds};
use super::geotiff;
use super::tps::table;
use crate::programs::{Workshop, output_of};
use crate::statistics::worst_error;

const METRES: f64 = 1e-5;
const ROUND_TRIP_PIXELS: f64 = 1e-6;
const TOLERANCE_PIXELS: f64 = 0.01;
/// Of a cell.
const PLACEMENT: f64 = 1e-6;
/// The standard leaves open the last bits of decoding,
const JPEG_LEVELS: f64 = 4.0;
/// and how halved chroma is spread, which shows most in the last row and column.
const JPEG_COLOUR_LEVELS: f64 = 20.0;
/// Neither is a multiple of a tile's side.
const SIZE: [usize; 2] = [150, 110];
const IDENTITY: &str = "0,0,0,0\n150,0,150,0\n0,110,0,110\n60,50,60,50\n";
/// Turned and sheared. For an affine map, GDAL's second spline is the true inverse too.
const AFFINE: &str = "-gcp 0 0 500000 5400000 -gcp 150 0 500140 5400030 -gcp 0 110 500040 5399900";

pub fn cases(folder: &Path) -> Result<Vec<Case>> {
    let (saved, shop) = (saved_results(folder)?, Workshop::new()?);
    let Some(version) = shop.gdal_version() else {
        let checks = vec![holds("its programs are installed (Debian: gdal-bin)", false)];
        return Ok(vec![saved, Case { name: "GDAL".to_owned(), checks }]);
    };
    write_raw(&shop, "waves", 4, |place, band| Scan::level(place, band).round())?;
    write_raw(&shop, "ramps", 2, |place, band| place[band])?;
    let case = |topic: &str, checks: Vec<Check>| Case { name: format!("{version}: {topic}"), checks };
    Ok(vec![
        saved,
        case("positions", positions(&shop)?),
        case("our files", our_files(&shop)?),
        case("our tiles", geotiff::layouts(&shop)?),
        case("coordinate systems", geotiff::systems(&shop)?),
        case("its files", its_files(&shop)?),
    ])
}

fn saved_results(folder: &Path) -> Result<Case> {
    let path = folder.join("reference/tps/gdal_gcp_60.json");
    let case: Value = serde_json::from_slice(&fs::read(&path).with_context(|| path.display().to_string())?)?;
    let warp = Warp::builder().fit(&table(&case, "/pixel_line")?, &table(&case, "/map_xy")?)?;
    let (pixels, places) = (table(&case, "/query_pixel_line")?, table(&case, "/forward")?);
    let forward = worst_error(&warp.eval_many(&pixels, Threads::All)?, &places);
    let back = worst_error(&warp.inverse_many(&places, Threads::All)?, &pixels);
    let checks = vec![
        Check { what: "tps-warp: forward, m".to_owned(), error: forward, limit: METRES },
        Check {
            what: "tps-warp: back from GDAL's places, px".to_owned(),
            error: back,
            limit: ROUND_TRIP_PIXELS,
        },
    ];
    Ok(Case { name: "gdal_gcp_60".to_owned(), checks })
}

/// Doubles in ENVI's format, which GDAL converts to any other.
fn write_raw(
    shop: &Workshop,
    name: &str,
    bands: usize,
    value: impl Fn([f64; 2], usize) -> f64,
) -> Result<()> {
    let [width, height] = SIZE;
    let centre = |pixel: usize| [pixel % width, pixel / width].map(|index| index as f64 + 0.5);
    let samples = (0..width * height * bands).map(|at| value(centre(at / bands), at % bands));
    fs::write(shop.path(&format!("{name}.raw")), samples.flat_map(f64::to_le_bytes).collect::<Vec<u8>>())?;
    let header = format!(
        "ENVI\nsamples = {width}\nlines = {height}\nbands = {bands}\ndata type = 5\ninterleave = bip\nbyte order = 0\n"
    );
    Ok(fs::write(shop.path(&format!("{name}.hdr")), header)?)
}

fn numbers(text: &str, skipped_lines: usize, columns: usize) -> Result<Array2<f64>> {
    let cells = text.lines().skip(skipped_lines).flat_map(|line| line.split([',', ' ']));
    let numbers = cells.map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    Ok(Array2::from_shape_vec((numbers.len() / columns, columns), numbers)?)
}

fn lines(points: ArrayView2<'_, f64>) -> Vec<String> {
    points.outer_iter().map(|point| format!("{} {}", point[0], point[1])).collect()
}

fn positions(shop: &Workshop) -> Result<Vec<Check>> {
    let (scan, queries) = (Scan::new(2000, 500), scatter(1000, [-200.0, -200.0, 2200.0, 2200.0], 5));
    let points = lines(scan.pixels.view()).into_iter().zip(lines(scan.places.view()));
    let points: String = points.map(|(pixel, place)| format!(" -gcp {pixel} {place}")).collect();
    fs::write(shop.path("pixels.txt"), lines(queries.view()).join("\n"))?;
    let mut checks = Vec::new();
    for kind in ["Area", "Point"] {
        shop.run(&format!(
            "gdal_translate -a_srs EPSG:32633 -mo AREA_OR_POINT={kind}{points} ramps.raw points.tif"
        ))?;
        let mut gdal = shop.command("gdaltransform -tps -output_xy points.tif");
        let theirs = numbers(&output_of(gdal.stdin(File::open(shop.path("pixels.txt"))?))?, 0, 2)?;
        let ours = numbers(&shop.run("splines transform points.tif pixels.txt")?, 1, 4)?;
        let error = worst_error(ours.slice(ndarray::s![.., 2..]), &theirs);
        checks.push(Check { what: format!("forward by 500 points, PixelIs{kind}, m"), error, limit: METRES });
    }

    // The ramps tell where each cell came from. These cells lie inside the image.
    shop.run(&format!("gdal_translate {AFFINE} ramps.raw affine.tif"))?;
    shop.run(
        "gdalwarp -tps -et 0 -r bilinear -te 500050 5399940 500130 5400000 -ts 200 150 affine.tif theirs.tif",
    )?;
    shop.run("splines warp affine.tif --kernel uniform:1 --bounds 500050,5399940,500130,5400000 --size 200x150 -o ours.tif")?;
    let error = worst_error(&shop.gdal_samples("ours.tif")?, &shop.gdal_samples("theirs.tif")?);
    checks.push(Check {
        what: "each cell's source, as gdalwarp's, px".to_owned(),
        error,
        limit: TOLERANCE_PIXELS,
    });
    Ok(checks)
}

/// What gdalinfo reads.
fn our_files(shop: &Workshop) -> Result<Vec<Check>> {
    const NORTH_UP: [f64; 6] = [499_990.0, 2.0, 0.0, 5_400_040.0, 0.0, -1.5];
    const Y_DOWN: [f64; 6] = [499_990.0, 2.0, 0.0, 5_399_890.0, 0.0, 1.5];
    let rgb = "-ot Byte -b 1 -b 2 -b 3";
    let mut checks = Vec::new();
    for (name, input, options, code, no_data) in [
        ("rgb.tif", rgb, "", Some(32633), None),
        ("degrees.tif", "-ot UInt16 -b 1", "--crs EPSG:4326", Some(4326), None),
        ("no-data.tif", "-ot UInt16 -b 1 -a_nodata 65535", "", Some(32633), Some(65535.0)),
        ("signed.tif", "-ot Int16 -b 1", "", Some(32633), Some(-32768.0)),
        ("float.tif", "-ot Float32 -b 1 -a_nodata -9999", "", Some(32633), Some(f64::NAN)),
        ("y-down.tif", rgb, "--target image", Some(32633), None),
        ("rgb.png", rgb, "", None, None),
        ("no-data.png", "-ot Byte -b 1 -a_nodata 255", "", None, Some(255.0)),
    ] {
        shop.run(&format!("gdal_translate -a_srs EPSG:32633 {AFFINE} {input} waves.raw in.tif"))?;
        shop.run(&format!(
            "splines warp in.tif --bounds 499990,5399890,500190,5400040 --size 100x100 {options} -o {name}"
        ))?;
        let info: Value = serde_json::from_str(&shop.run(&format!("gdalinfo -json {name}"))?)?;
        let expected = if options.contains("image") { Y_DOWN } else { NORTH_UP };
        let error = table(&info, "/geoTransform").map_or(f64::INFINITY, |read| worst_error(&read, &expected));
        checks.push(Check { what: format!("{name}: placement"), error, limit: PLACEMENT });
        if let Some(code) = code {
            let text = info.pointer("/coordinateSystem/wkt").and_then(Value::as_str).unwrap_or_default();
            checks.push(holds(
                format!("{name}: EPSG:{code}"),
                text.ends_with(&format!("ID[\"EPSG\",{code}]]")),
            ));
        }
        if let Some(value) = no_data {
            let read = &info["bands"][0]["noDataValue"];
            let read = read.as_f64().or_else(|| read.as_str()?.parse().ok());
            let is_same = read.is_some_and(|read| read == value || read.is_nan() && value.is_nan());
            checks.push(holds(format!("{name}: no-data value {value}"), is_same));
        }
        let mask = shop.gdal_samples(&format!("-b mask {name}"))?;
        checks.push(holds(format!("{name}: only the outside is masked"), mask[0] == 0.0 && mask[5050] > 0.0));
    }
    Ok(checks)
}

/// Under the identity, each must come out as GDAL itself decodes it.
fn its_files(shop: &Workshop) -> Result<Vec<Check>> {
    fs::write(shop.path("identity.csv"), IDENTITY)?;
    let entry = |index: usize| {
        format!(r#"<Entry c1="{index}" c2="{}" c3="{}" c4="255"/>"#, 255 - index, index * 7 % 256)
    };
    let palette = format!(
        r#"<VRTDataset rasterXSize="{}" rasterYSize="{}"><VRTRasterBand dataType="Byte" band="1">
        <ColorInterp>Palette</ColorInterp><ColorTable>{}</ColorTable>
        <SimpleSource><SourceFilename relativeToVRT="1">waves.raw</SourceFilename></SimpleSource>
        </VRTRasterBand></VRTDataset>"#,
        SIZE[0],
        SIZE[1],
        (0..256).map(entry).collect::<String>()
    );
    fs::write(shop.path("palette.vrt"), palette)?;
    let (grey, rgb) = ("waves.raw -b 1", "waves.raw -ot Byte -b 1 -b 2 -b 3");
    let tiles = "-co TILED=YES -co BLOCKXSIZE=64 -co BLOCKYSIZE=32";
    let (lzw, deflate) = ("-co COMPRESS=LZW", "-co COMPRESS=DEFLATE");
    let mut checks = Vec::new();
    for (name, bands, making) in [
        ("grey-strips-lzw.tif", 1, format!("{grey} -ot Byte {lzw}")),
        ("grey16-tiles-deflate.tif", 1, format!("{grey} -ot UInt16 {tiles} {deflate} -co PREDICTOR=2")),
        ("no-data.tif", 1, format!("{grey} -ot Int16 -a_nodata 100 -co ENDIANNESS=BIG")),
        ("float-tiles-lzw.tif", 1, format!("{grey} -ot Float32 {tiles} {lzw} -co PREDICTOR=3")),
        ("rgb-strips-deflate.tif", 3, format!("{rgb} {deflate}")),
        ("rgb-planes-big.tif", 3, format!("{rgb} {tiles} {lzw} -co INTERLEAVE=BAND -co BIGTIFF=YES")),
        ("rgba-tiles-lzw.tif", 4, format!("{rgb} -b 4 {tiles} {lzw} -co PHOTOMETRIC=RGB -co ALPHA=YES")),
        ("palette-lzw.tif", 3, format!("palette.vrt {lzw}")),
        ("palette.png", 3, "palette.vrt".to_owned()),
        ("rgba.png", 4, format!("{rgb} -b 4")),
        ("rgb.jpg", 3, rgb.to_owned()),
        ("grey.jpg", 1, format!("{grey} -ot Byte")),
    ] {
        shop.run(&format!("gdal_translate {making} {name}"))?;
        shop.run(&format!("splines warp {name} --points identity.csv --target image -o same.tif"))?;
        let theirs = shop.gdal_samples(&format!(
            "{} {name}",
            if name.starts_with("palette") { "-expand rgb" } else { "" }
        ))?;
        let ours = shop.gdal_samples(&format!(
            "{} same.tif",
            (1..=bands).map(|band| format!(" -b {band}")).collect::<String>()
        ))?;
        let limit = match name {
            "grey.jpg" => JPEG_LEVELS,
            "rgb.jpg" => JPEG_COLOUR_LEVELS,
            _ => 0.0,
        };
        checks.push(Check { what: format!("{name}: levels"), error: worst_error(&ours, &theirs), limit });
    }
    Ok(checks)
}

//! GDAL gives a raster its metadata, `splines` resamples and warps it, and GDAL reads the result.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use super::case::{Case, Check, check};
use crate::programs::Workshop;

const CODES: &str = "ncols 4\nnrows 2\nxllcorner 100\nyllcorner 180\ncellsize 10\n1 2 3 1\n2 2 3 3\n";
const POINTS: &str = "pixel,line,x,y\n0,0,0,0\n4,0,4,1\n0,2,1,-2\n";
const NAME: &str = "</Item> & \"é\"";
const BAND: &str = "<Description>&lt;/Item&gt; &amp; \"é\"</Description><UnitType>°C</UnitType>\
    <Offset>273.15</Offset><Scale>0.01</Scale>";
const PALETTE: &str = r#"<ColorInterp>Palette</ColorInterp><ColorTable><Entry c1="0" c2="0" c3="0"/>
    <Entry c1="10" c2="20" c3="30"/><Entry c1="200" c2="0" c3="1"/><Entry c1="255" c2="254" c3="0"/></ColorTable>"#;

pub fn cases(_: &Path) -> Result<Vec<Case>> {
    let shop = Workshop::new()?;
    fs::write(shop.path("codes.asc"), CODES)?;
    fs::write(shop.path("points.csv"), POINTS)?;
    let source = "<SimpleSource><SourceFilename>codes.asc</SourceFilename></SimpleSource>";
    for (name, band) in [("scaled", BAND), ("classes", PALETTE)] {
        let start = r#"<VRTDataset rasterXSize="4" rasterYSize="2"><VRTRasterBand dataType="Byte" band="1">"#;
        fs::write(
            shop.path(&format!("{name}.vrt")),
            format!("{start}{band}{source}</VRTRasterBand></VRTDataset>"),
        )?;
    }
    let dpi = "-mo TIFFTAG_XRESOLUTION=300 -mo TIFFTAG_YRESOLUTION=300 -mo TIFFTAG_RESOLUTIONUNIT=2";
    for line in [
        &format!("{dpi} scaled.vrt scaled.tif"),
        "scaled.vrt scaled.png",
        "classes.vrt classes.tif",
        "classes.vrt classes.png",
        "-ot Byte -co WORLDFILE=YES --config GDAL_PAM_ENABLED NO codes.asc world.png",
        "-ot Byte -a_srs EPSG:32633 -a_nodata 3 codes.asc aux.jpg",
    ] {
        shop.run(&format!("gdal_translate {line}"))?;
    }

    let band = [
        ("/bands/0/description", json!(NAME)),
        ("/bands/0/unit", json!("°C")),
        ("/bands/0/offset", json!(273.15)),
        ("/bands/0/scale", json!(0.01)),
    ];
    let palette = [
        ("/bands/0/colorTable/entries/1", json!([10, 20, 30, 255])),
        ("/bands/0/colorTable/entries/3", json!([255, 254, 0, 255])),
        ("/bands/0/computedMin", json!(1.0)),
        ("/bands/0/computedMax", json!(3.0)),
    ];
    let place = ("/geoTransform", json!([100.0, 5.0, 0.0, 200.0, 0.0, -5.0]));
    let aux = [place.clone(), ("/stac/proj:epsg", json!(32633)), ("/bands/0/noDataValue", json!(3.0))];
    let (place, dpi) = ([place], [("/metadata//TIFFTAG_XRESOLUTION", json!("600"))]);
    let calls = [
        ("resample scaled.tif --scale 2", "tif", &band[..]),
        ("warp scaled.png --points points.csv --cog", "tif", &band),
        ("resample scaled.tif --size 8x4", "tif", &dpi),
        ("warp classes.tif --points points.csv --kernel uniform:0", "tif", &palette),
        ("warp classes.tif --points points.csv --kernel uniform:0", "png", &palette),
        ("resample classes.png --scale 300 --kernel uniform:0 --cog", "tif", &palette),
        ("resample world.png --scale 2", "tif", &place),
        ("resample world.png --scale 2", "png", &place),
        ("resample world.png --scale 2", "jpg", &place),
        ("resample aux.jpg --scale 2", "tif", &aux),
    ];
    let mut checks: Vec<Check> = Vec::new();
    for (index, (call, ending, expected)) in calls.into_iter().enumerate() {
        shop.run(&format!("splines {call} -o {index}.{ending}"))?;
        let info: Value = serde_json::from_str(&shop.run(&format!("gdalinfo -json -mm {index}.{ending}"))?)?;
        let wrong = expected.iter().filter(|(pointer, value)| info.pointer(pointer) != Some(value)).count();
        checks.push(check(format!("{call}, to .{ending}: items that differ"), wrong as f64, 0.0));
    }
    Ok(vec![Case { name: "GDAL: metadata".to_owned(), checks }])
}

//! Formats that are not read, or not in the place where they were given: their names, and what converts them.

use crate::error::Error;
use crate::signature::{Packing, is_las, is_npy, is_zip};

/// The first bytes that are looked at.
pub const TELLING: usize = 4096;

const FEATURES: &str =
    "`ogr2ogr out.geojson FILE` converts its points (of several layers, name one after FILE)";
const RASTER: &str =
    "`gdal_translate FILE out.tif` makes an image of it, and `gdal_translate -of XYZ FILE out.xyz` a table";
const ARRAYS: &str = "`gdal_translate FILE out.tif` makes an image of it, and `gdal_translate -of XYZ FILE out.xyz` a table (of several variables, `gdalinfo FILE` lists what to give for FILE)";
const DATABASE: &str =
    "`ogr2ogr out.geojson FILE LAYER` converts a layer of points, and `gdal_translate FILE out.tif` a raster";
const ATTRIBUTES: &str =
    "`ogr2ogr out.csv FILE` converts it, and `ogr2ogr out.geojson FILE.shp` a whole shapefile";
const SHEET: &str = "save it as .xlsx without a password, or convert it with `ogr2ogr out.xlsx FILE`";
const SAVE_SHEET: &str = "save it as .xlsx, or convert it with `soffice --headless --convert-to xlsx FILE`";
const CLOUD: &str = "`pdal translate FILE out.csv --writers.text.order=X,Y,Z --writers.text.keep_unspecified=false` converts its points";
const PICTURE: &str = "`magick FILE out.png` converts it";
const SOUND: &str = "`sox FILE out.dat` makes a table of its samples";
const UNPACK: &str = "`7z x FILE` unpacks it";
const PARQUET: &str =
    "`python -c \"import pandas; pandas.read_parquet('FILE').to_csv('out.csv', index=False)\"` converts it";
const ARROW: &str =
    "`python -c \"import pandas; pandas.read_feather('FILE').to_csv('out.csv', index=False)\"` converts it";
const MATLAB: &str = "in MATLAB, `writematrix(NAME, 'out.csv')` saves an array, and so does `python -c \"import numpy, scipy.io; numpy.save('out.npy', scipy.io.loadmat('FILE')['NAME'])\"`";
const DICOM: &str = "`python -c \"import numpy, pydicom; numpy.save('out.npy', pydicom.dcmread('FILE').pixel_array)\"` converts it";
const NIFTI: &str = "`python -c \"import numpy, nibabel; numpy.save('out.npy', nibabel.load('FILE').get_fdata())\"` converts it";
const JSON: &str =
    "`python -c \"import pandas; pandas.read_json('FILE').to_csv('out.csv', index=False)\"` converts it";

/// Its name, the way to convert it, and bytes that it has at an offset.
type Signature = (&'static str, &'static str, usize, &'static [u8]);

const BINARY: &[Signature] = &[
    ("a shapefile", FEATURES, 0, b"\0\0\x27\x0a"),
    ("a GeoPackage", DATABASE, 68, b"GPKG"),
    ("a GeoPackage", DATABASE, 68, b"GP10"),
    ("an SQLite database", DATABASE, 0, b"SQLite format 3\0"),
    ("a FlatGeobuf file", FEATURES, 0, b"fgb\x03"),
    (
        "a binary DXF drawing",
        "save it as ASCII DXF, whose points `ogr2ogr out.geojson FILE` converts",
        0,
        b"AutoCAD Binary DXF",
    ),
    ("a DWG drawing", "save it as DXF, whose points `ogr2ogr out.geojson FILE` converts", 0, b"AC10"),
    ("a Parquet file", PARQUET, 0, b"PAR1"),
    ("an Arrow or Feather file", ARROW, 0, b"ARROW1"),
    ("an Arrow or Feather file", ARROW, 0, b"FEA1"),
    ("a MATLAB file", MATLAB, 0, b"MATLAB "),
    ("a NetCDF file", ARRAYS, 0, b"CDF"),
    ("an HDF5 or NetCDF-4 file", ARRAYS, 0, b"\x89HDF"),
    ("an HDF4 file", ARRAYS, 0, b"\x0e\x03\x13\x01"),
    ("a GRIB file", RASTER, 0, b"GRIB"),
    ("an E57 point cloud", CLOUD, 0, b"ASTM-E57"),
    ("an .xls or encrypted workbook, or another older Office file", SHEET, 0, b"\xd0\xcf\x11\xe0"),
    ("an OpenDocument spreadsheet", SHEET, 38, b"application/vnd.oasis.opendocument.spreadsheet"),
    ("WAV audio", SOUND, 8, b"WAVE"),
    ("AIFF audio", SOUND, 8, b"AIFF"),
    ("FLAC audio", SOUND, 0, b"fLaC"),
    ("Ogg audio", SOUND, 0, b"OggS"),
    ("MP3 audio", SOUND, 0, b"ID3"),
    ("MP3 audio", SOUND, 0, b"\xff\xfb"),
    ("MP3 audio", SOUND, 0, b"\xff\xf3"),
    ("MP3 audio", SOUND, 0, b"\xff\xe3"),
    ("a DICOM image", DICOM, 128, b"DICM"),
    ("a NIfTI volume", NIFTI, 344, b"n+1\0"),
    ("a NIfTI volume", NIFTI, 344, b"ni1\0"),
    ("a NIfTI volume", NIFTI, 4, b"n+2\0"),
    ("a BMP image", PICTURE, 0, b"BM"),
    ("a GIF image", PICTURE, 0, b"GIF8"),
    ("an AVIF image", PICTURE, 4, b"ftypavi"),
    ("a HEIC image", PICTURE, 4, b"ftyphe"),
    ("a HEIC or AVIF image", PICTURE, 4, b"ftypmif1"),
    ("a JPEG 2000 image", RASTER, 4, b"jP  \r\n"),
    ("a JPEG 2000 image", RASTER, 0, b"\xff\x4f\xff\x51"),
    ("a JPEG XL image", PICTURE, 4, b"JXL \r\n"),
    ("a JPEG XL image", PICTURE, 0, b"\xff\x0a"),
    ("a Photoshop image", "`magick \"FILE[0]\" out.png` converts it", 0, b"8BPS"),
    ("an OpenEXR image", PICTURE, 0, b"\x76\x2f\x31\x01"),
    ("an ECW image", "`gdal_translate FILE out.tif` converts it, if GDAL has that driver", 0, b"e\x02"),
    ("an ECW image", "`gdal_translate FILE out.tif` converts it, if GDAL has that driver", 0, b"e\x03"),
    ("a MrSID image", "`gdal_translate FILE out.tif` converts it, if GDAL has that driver", 0, b"msid"),
    ("an ERDAS Imagine raster", RASTER, 0, b"EHFA_HEADER_TAG"),
    ("a Surfer grid", RASTER, 0, b"DSBB"),
    ("a Surfer grid", RASTER, 0, b"DSRB"),
    ("a 7z archive", UNPACK, 0, b"7z\xbc\xaf\x27\x1c"),
    ("a RAR archive", "`unrar x FILE` unpacks it", 0, b"Rar!\x1a\x07"),
    ("a tar archive", "`tar -xf FILE` unpacks it", 257, b"ustar"),
    ("an LZ4 file", "`lz4 -d FILE out` unpacks it", 0, b"\x04\x22\x4d\x18"),
];

/// These are read, but not as tables.
const IMAGES: &[Signature] = &[
    ("a PNG image", "", 0, b"\x89PNG"),
    ("a JPEG image", "", 0, b"\xff\xd8\xff"),
    ("a TIFF image", "", 0, b"II*\0"),
    ("a TIFF image", "", 0, b"II+\0"),
    ("a TIFF image", "", 0, b"MM\0*"),
    ("a TIFF image", "", 0, b"MM\0+"),
    ("a WebP image", "", 8, b"WEBP"),
];

/// By the end of a member's name.
const ARCHIVES: &[(&str, &str, &str)] = &[
    ("workbook.bin", "an .xlsb workbook", SAVE_SHEET),
    (".iwa", "an Apple Numbers file", "export it as .xlsx"),
    ("word/document.xml", "a Word document", "copy the table into a spreadsheet"),
    (".shp", "a zipped shapefile", "`ogr2ogr out.geojson /vsizip/FILE` converts its points"),
    (".kml", "a KMZ file", FEATURES),
    (".npy", "an .npz archive of several arrays", "`unzip FILE` takes them out as .npy files"),
];

fn refusal(name: &str, advice: &str) -> Error {
    Error::unsupported(format!("this is {name}, which is not read; {advice}"))
}

/// A column may well be called `PAR1` or `BMI`, so a signature counts only among bytes that text does not have.
fn find(signatures: &[Signature], start: &[u8]) -> Option<(&'static str, &'static str)> {
    let start = &start[..start.len().min(TELLING)];
    let matches =
        |&&(.., offset, bytes): &&Signature| start.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    let &(name, advice, ..) = signatures.iter().find(matches)?;
    start.iter().any(|&byte| byte < b'\t').then_some((name, advice))
}

fn binary(start: &[u8]) -> Option<(&'static str, &'static str)> {
    // A version, a date, two lengths, two empty bytes, and later the type of the first field.
    let is_dbase = matches!(
        start,
        [0x03 | 0x04 | 0x30 | 0x31 | 0x83 | 0x8b | 0xf5, _, 1..=12, 1..=31, _, _, _, _, _, _, _, _, 0, 0, ..]
    ) && start.get(43).is_some_and(|kind| b"CDFILMN".contains(kind));
    find(BINARY, start).or(is_dbase.then_some(("a dBASE table (.dbf)", ATTRIBUTES)))
}

/// These have rows of numbers, and might pass for tables.
fn textual(start: &[u8]) -> Option<(&'static str, &'static str)> {
    let text = String::from_utf8_lossy(&start[..start.len().min(TELLING)]).to_ascii_lowercase();
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let words: Vec<&str> = text.split_whitespace().take(40).collect();
    let has_key = |key: &str| words.windows(2).any(|pair| pair[0] == key && pair[1].parse::<f64>().is_ok());
    let has_tag = |tag: &str| text.starts_with('<') && text.contains(tag);
    Some(match words[..] {
        ["ncols" | "nrows", ..] if has_key("ncols") && has_key("nrows") => ("an ESRI ASCII grid", RASTER),
        ["north:" | "proj:", ..] if has_key("rows:") && has_key("cols:") => ("a GRASS ASCII grid", RASTER),
        ["dsaa", ..] if has_key("dsaa") => ("a Surfer grid", RASTER),
        ["ply", "format" | "comment", ..] => ("a PLY file", CLOUD),
        ["0" | "999", ..] if words.windows(3).any(|three| three == ["0", "section", "2"]) => {
            ("a DXF drawing", FEATURES)
        }
        _ if text.starts_with("%pdf-") => (
            "a PDF document",
            "`pdftotext -layout FILE out.txt` takes out a table, and `gdal_translate FILE out.tif` a map",
        ),
        _ if has_tag("<kml") => ("a KML file", FEATURES),
        _ if has_tag("<gpx") => {
            ("a GPX file", "`ogr2ogr out.geojson FILE waypoints` converts it, or `track_points` for a track")
        }
        _ if has_tag("opengis.net/gml") => ("a GML file", FEATURES),
        _ if has_tag("office:spreadsheet") => ("an XML spreadsheet", SAVE_SHEET),
        _ if has_tag("<html") => ("a web page", "if a download gave it, check the address"),
        _ => return None,
    })
}

/// Whether its first bytes alone show that it is no table.
#[doc(hidden)]
pub fn is_known(start: &[u8]) -> bool {
    binary(start).or_else(|| textual(start)).is_some()
}

/// Refuses what is known to be no table.
pub fn check_table(start: &[u8]) -> Result<(), Error> {
    if let Some((name, advice)) = binary(start).or_else(|| textual(start)) {
        return Err(refusal(name, advice));
    }
    if let Some((name, _)) = find(IMAGES, start) {
        return Err(Error::unsupported(format!(
            "this is {name}, and a table is wanted; `gdal_translate -of XYZ FILE out.xyz` lists the cells of its first band"
        )));
    }
    let mut letters = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (letters.next(), letters.next()) {
        (Some(b'{'), Some(b'"')) if is_model(start) => {
            Err(Error::unsupported("this is a model, and a table is wanted; check the order of the files"))
        }
        (Some(b'{'), Some(b'"')) | (Some(b'['), Some(b'{' | b'[')) => {
            Err(refusal("JSON other than GeoJSON", JSON))
        }
        _ => Ok(()),
    }
}

/// Whether JSON has the key that every model file starts with.
pub fn is_model(start: &[u8]) -> bool {
    String::from_utf8_lossy(&start[..start.len().min(TELLING)]).contains("\"format_version\"")
}

/// The error for a file in none of the formats of images.
pub fn instead_of_image(start: &[u8]) -> Error {
    if let Some((name, advice)) = binary(start).or_else(|| textual(start)) {
        return refusal(name, advice);
    }
    let grid = "`splines grid FILE -o out.tif` makes one from points";
    let (name, advice) = match Packing::of(start) {
        Some(packing) => {
            (format!("packed by {}", packing.name()), format!("`{} -d FILE` unpacks it", packing.name()))
        }
        None if is_las(start) => ("a lidar point cloud".to_owned(), grid.to_owned()),
        None if is_zip(start) => {
            ("a zip archive or a workbook".to_owned(), format!("`unzip FILE` unpacks it, and {grid}"))
        }
        None if is_npy(start) => ("a NumPy array".to_owned(), "save it as TIFF".to_owned()),
        None if start.iter().any(u8::is_ascii_digit) && start.iter().all(|&byte| byte >= b'\t') => {
            ("a table or other text".to_owned(), grid.to_owned())
        }
        None => return Error::unsupported("this is not a PNG, JPEG, WebP or TIFF image; save it as one"),
    };
    Error::unsupported(format!("this is {name}, not a PNG, JPEG, WebP or TIFF image; {advice}"))
}

/// The error for a zip archive with these members, if they make up a known format.
pub fn archive(names: &[&str]) -> Option<Error> {
    let has = |end: &str| names.iter().any(|name| name.to_ascii_lowercase().ends_with(end));
    ARCHIVES.iter().find(|(end, ..)| has(end)).map(|(_, name, advice)| refusal(name, advice))
}

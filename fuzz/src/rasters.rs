//! Images, and the files beside them.

use std::fs;
use std::io::Cursor;

use ndarray::Array3;
use spline_io::internal::{AuxXml, ImageFormat, StoredImage, read_prj, world_file};
use spline_io::{ControlPoints, Georeference, Image};

/// A sparse or well-compressed file may truly hold a huge image, which takes long.
const MOST_SAMPLES: usize = 1 << 16;

pub fn image(bytes: &[u8]) {
    let Ok(mut stored) = StoredImage::read(Cursor::new(bytes), &mut Vec::new()) else { return };
    if stored.image.shape().iter().product::<usize>() > MOST_SAMPLES {
        return;
    }
    let keeps_codes = stored.image.metadata.palette.is_some()
        && bytes.len().is_multiple_of(2)
        && stored.keep_palette(ImageFormat::Tiff, true).is_ok();
    let stored = if keeps_codes { stored } else { stored.expand().expect("it is small") };
    write_and_read(&stored.into_image().expect("it is small"));
}

/// Each reader gets every input.
pub fn side_file(bytes: &[u8]) {
    let mut image = Image::new(Array3::<f32>::zeros((2, 2, 3)));
    if let Ok(place) = world_file::read(bytes) {
        assert!(place.geotransform().is_some_and(|numbers| numbers.iter().all(|number| number.is_finite())));
    }
    if let Ok(system) = read_prj(bytes) {
        assert!(Georeference::default().in_system(&system).has_system());
    }
    let Ok(aux) = AuxXml::read(bytes) else { return };
    aux.place(&mut image.metadata.georeference, &mut Vec::new());
    aux.describe(&mut image, &mut Vec::new());
    if let Some(points) = ControlPoints::from_georeference(&image.metadata.georeference) {
        assert!(points.pixels().iter().chain(points.targets()).all(|number| number.is_finite()));
    }
    write_and_read(&image);
}

/// Text must come back as it was, and add nothing to the XML around it.
fn write_and_read(image: &Image) {
    let mut file = Cursor::new(Vec::new());
    image.write_tiff(&mut file).expect("a TIFF holds what was read");
    let back = StoredImage::read(file, &mut Vec::new()).expect("what was written is read").image;
    let texts = |Image { metadata, .. }: &Image| -> Vec<String> {
        let texts =
            metadata.band_names.iter().chain(metadata.quantities.iter().map(|quantity| &quantity.unit));
        texts.map(|text| text.replace('\0', "")).filter(|text| !text.is_empty()).collect()
    };
    assert_eq!((back.shape(), texts(&back)), (image.shape(), texts(image)));
}

/// The tests' small images, and one with GDAL's metadata.
pub fn images() -> Vec<Vec<u8>> {
    let folders = ["../crates/spline-io/tests/fixtures", "../crates/spline-cli/tests/fixtures/rasters"];
    let files =
        folders.iter().flat_map(|folder| fs::read_dir(folder).expect("fuzz/run works in fuzz/").flatten());
    let mut seeds: Vec<Vec<u8>> =
        files.flat_map(|file| fs::read(file.path())).filter(|file| file.len() < 5000).collect();
    let (mut image, mut file) = (Image::new(Array3::<u8>::zeros((2, 2, 3))), Cursor::new(Vec::new()));
    AuxXml::read(&side_files()[0][..]).expect("it is valid").describe(&mut image, &mut Vec::new());
    image.write_tiff(&mut file).expect("it is valid");
    seeds.push(file.into_inner());
    seeds
}

pub fn side_files() -> Vec<Vec<u8>> {
    let seeds = [
        r#"<PAMDataset><SRS>EPSG:4326</SRS><GeoTransform>1, 2, 0, 3, 0, -2</GeoTransform><PAMRasterBand band="2">
        <Description>a &amp; &#233;</Description><NoDataValue le_hex_equiv="000000E0FFFFEFC7">-1.#INF</NoDataValue>
        <UnitType><![CDATA[m]]></UnitType><Offset>1,5</Offset><Scale>2</Scale></PAMRasterBand></PAMDataset>"#,
        r#"<PAMDataset><GCPList Projection="EPSG:32633"><GCP Pixel="1" Line="2" X="3" Y="4" Z="5"/></GCPList></PAMDataset>"#,
        r#"<PAMDataset><Metadata><GeodataXform><SpatialReference><WKT>GEOGCS["a",DATUM["b"]]</WKT></SpatialReference>
        <SourceGCPs><Double>1</Double><Double>-2</Double></SourceGCPs>
        <TargetGCPs><Double>3</Double><Double>4</Double></TargetGCPs></GeodataXform></Metadata></PAMDataset>"#,
        "10\r\n0,5\r\n\r\n0\r\n-1D1 m\r\n105\r\n195\r\n",
        r#"PROJCS["a",GEOGCS["b",DATUM["c"]],UNIT["m",1],AUTHORITY["EPSG","32633"]]"#,
    ];
    seeds.map(Vec::from).into()
}

//! Rasters with their masks, palettes and metadata. The fixtures' expected levels are GDAL 3.6's.

use std::io::Cursor;

use png::ColorType;
use spline_io::ndarray::{Array3, Axis};
use spline_io::{Image, Samples};
use tiff::decoder::{Decoder, DecodingResult, ifd::Value};
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard, colortype};
use tiff::tags::Tag;

use crate::images::read_png;
use crate::*;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// The standard leaves open the last bits of decoding.
const JPEG_LEVELS: f64 = 4.0;
pub const IDENTITY: &str = "pixel,line,x,y\n0,0,0,0\n300,0,300,0\n0,200,0,200\n";

pub fn fixtures(names: &[&str]) -> Desk {
    let (desk, folder) = (Desk::with(&[("same.csv", IDENTITY)]), env!("CARGO_MANIFEST_DIR"));
    for name in names {
        desk.write(name, fs::read(format!("{folder}/tests/fixtures/rasters/{name}")).unwrap());
    }
    desk
}

pub fn open(desk: &Desk, name: &str) -> Image {
    Image::read(Cursor::new(desk.read(name)), &mut Vec::new()).unwrap()
}

pub fn tag(desk: &Desk, name: &str, tag: Tag) -> Value {
    Decoder::new(Cursor::new(desk.read(name))).unwrap().get_tag(tag).unwrap()
}

/// 4 by 2, from the `tiff` crate's encoder.
pub fn floats(
    samples: [f32; 8],
    describe: impl FnOnce(&mut DirectoryEncoder<'_, &mut Cursor<Vec<u8>>, TiffKindStandard>),
) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::Gray32Float>(4, 2).unwrap();
    describe(image.encoder());
    image.write_data(&samples).unwrap();
    file.into_inner()
}

#[test]
fn awkward_jpegs_and_a_webp_give_their_picture() {
    let picture: &[(_, &[f64])] = &[
        ((5, 5), &[5.0, 7.0, 32.0]),
        ((100, 150), &[122.0, 124.0, 110.0]),
        ((190, 290), &[246.0, 241.0, 27.0]),
    ];
    for (name, pixels) in [
        ("three_scans.jpg", picture),
        ("padded.jpg", picture),
        (
            "grey_alpha_jpeg.tif",
            &[((5, 5), &[6.0, 255.0]), ((100, 150), &[127.0, 255.0]), ((190, 290), &[242.0, 255.0])],
        ),
        ("wide_jpeg.tif", &[((8, 9000), &[143.0, 39.0, 188.0]), ((12, 16990), &[255.0, 47.0, 35.0])]),
        ("pic.webp", &[((1, 1), &[74.0, 138.0, 94.0]), ((5, 6), &[117.0, 104.0, 99.0])]),
    ] {
        let desk = fixtures(&[name]);
        desk.ok(&format!("resample {name} --scale 1 -o b.png"));
        let (info, bytes) = read_png(&desk, "b.png");
        for &((row, column), levels) in pixels {
            let ours = bytes[(row * info.width as usize + column) * levels.len()..].iter().take(levels.len());
            assert_close(&ours.map(|&level| level.into()).collect::<Vec<f64>>(), levels, JPEG_LEVELS);
        }
    }
    let desk = fixtures(&["three_scans.jpg", "plain.jpg"]);
    assert_eq!(open(&desk, "three_scans.jpg").samples, open(&desk, "plain.jpg").samples);
}

#[test]
fn the_least_float_marks_gaps_however_its_tag_is_rounded() {
    let (desk, samples) = (Desk::with(&[]), [f32::MIN, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0]);
    for text in ["-3.40282e+38", "-3.402823e+38", "-3.4028234663852886e+038", "-3.40282346639e+38"] {
        desk.write("a.tif", floats(samples, |tags| tags.write_tag(Tag::GdalNodata, text).unwrap()));
        desk.ok("resample a.tif --scale 1 --kernel uniform:1 -o b.tif");
        let Image { samples: Samples::F32(ours), metadata, .. } = open(&desk, "b.tif") else { panic!() };
        assert_eq!((ours.as_slice().unwrap(), metadata.no_data), (&samples[..], Some(f32::MIN.into())));
    }
}

/// Its first 60 columns are masked.
#[test]
fn a_cog_keeps_its_mask() {
    let desk = fixtures(&["masked_cog.tif"]);
    for call in ["resample masked_cog.tif --scale 1", "warp masked_cog.tif --points same.csv --target image"]
    {
        desk.ok(&format!("{call} -o b.tif"));
        let alpha = open(&desk, "b.tif").samples.into_f64().index_axis_move(Axis(2), 3);
        assert_eq!(alpha.dim(), (200, 300));
        assert!(
            alpha.indexed_iter().all(|((_, column), &level)| level == if column < 60 { 0.0 } else { 255.0 })
        );
    }
    desk.ok("warp masked_cog.tif -o b.tif").says(&["6 control points"]);
    desk.ok("resample masked_cog.tif --scale 1 -o b.jpg").says(&["cannot mark its gaps"]);
}

#[test]
fn scale_offset_unit_and_names_pass_through_and_stay_text() {
    let items = r#"<GDALMetadata><Item name="OFFSET" sample="0" role="offset">273.15</Item>
        <Item name="SCALE" sample="0" role="scale">0.01</Item><Item name="UNITTYPE" sample="0" role="unittype">K</Item>
        <Item name="DESCRIPTION" sample="0" role="description">&amp;lt;/Item&amp;gt; t</Item>
        <Item name="SCALE" sample="4000000000" role="scale">9</Item></GDALMetadata>"#;
    let desk = fixtures(&[]);
    desk.write("a.tif", floats([1.0; 8], |tags| tags.write_tag(GDAL_METADATA, items).unwrap()));
    for call in ["resample a.tif --scale 2", "warp a.tif --points same.csv --cog"] {
        desk.ok(&format!("{call} -o b.tif"));
        let xml = tag(&desk, "b.tif", GDAL_METADATA).into_string().unwrap();
        for item in ["offset\">273.15<", "scale\">0.01<", "unittype\">K<", "\">&amp;#60;/Item&amp;#62; t<"] {
            assert!(xml.contains(item), "{xml}");
        }
        assert_eq!(xml.matches("</Item>").count(), 4);
    }
    desk.ok("resample a.tif --scale 2 -o b.npy").says(&["scale and offset"]);
}

#[test]
fn the_size_on_paper_stays() {
    let desk = fixtures(&[]);
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap();
    let mut image = encoder.new_image::<colortype::Gray8>(4, 2).unwrap();
    image.resolution(tiff::tags::ResolutionUnit::Inch, Rational { n: 600, d: 1 });
    image.y_resolution(Rational { n: 300, d: 2 });
    image.write_data(&[9; 8]).unwrap();
    desk.write("a.tif", file.into_inner());
    let dpi_after = |call: &str| {
        desk.ok(&format!("{call} -o b.tif"));
        assert_eq!(tag(&desk, "b.tif", Tag::ResolutionUnit).into_u16().unwrap(), 2);
        [Tag::XResolution, Tag::YResolution].map(|axis| match tag(&desk, "b.tif", axis) {
            Value::Rational(count, per) => f64::from(count) / f64::from(per),
            other => panic!("{other:?}"),
        })
    };
    assert_eq!(dpi_after("resample a.tif --rotate 1"), [600.0, 150.0]);
    assert_eq!(dpi_after("resample a.tif --rotate -90"), [150.0, 600.0]);
    assert_eq!(dpi_after("resample a.tif --size 2x3"), [300.0, 225.0]);
    assert_eq!(dpi_after("warp a.tif --points same.csv --cell 0.5"), [600.0; 2]);

    desk.ok("resample a.tif --scale 1 -o a.png");
    let dimensions = read_png(&desk, "a.png").0.pixel_dims.unwrap();
    assert_eq!((dimensions.xppu, dimensions.yppu, dimensions.unit), (23_622, 5_906, png::Unit::Meter));
    desk.ok("resample a.png --scale 1 -o a.jpg");
    assert_eq!(desk.read("a.jpg")[13..18], [1, 2, 88, 0, 150]);
    assert_eq!(dpi_after("resample a.jpg --scale 2"), [1200.0, 300.0]);
}

#[test]
fn the_nearest_kernel_keeps_a_palette_and_its_codes() {
    let desk = fixtures(&["classes.tif", "gcps.csv"]);
    let classes = [(11, [0, 0, 255]), (21, [200, 0, 0]), (31, [0, 160, 0])];
    desk.ok("warp classes.tif --points gcps.csv --kernel uniform:0 -o b.png");
    let (info, codes) = read_png(&desk, "b.png");
    let (palette, opacities) = (info.palette.unwrap(), info.trns.unwrap());
    let mut found = codes.clone();
    found.sort_unstable();
    found.dedup();
    assert_eq!((info.color_type, found), (ColorType::Indexed, vec![11, 21, 31, 255]));
    assert!(classes.iter().all(|&(code, rgb)| palette[3 * code..][..3] == rgb && opacities[code] == 255));
    assert_eq!(opacities[255], 0);

    desk.ok("warp classes.tif --points gcps.csv --kernel uniform:0 -o b.tif");
    desk.ok("resample b.png --scale 1 --kernel uniform:0 -o c.tif");
    for name in ["b.tif", "c.tif"] {
        let map = tag(&desk, name, Tag::ColorMap).into_u16_vec().unwrap();
        assert!(
            classes
                .iter()
                .all(|&(code, rgb)| (0..3).all(|part| map[256 * part + code] == 257 * u16::from(rgb[part])))
        );
        assert_eq!(tag(&desk, name, Tag::GdalNodata).into_string().unwrap(), "255");
        assert!(desk.read(name).ends_with(&codes));
    }
    for (options, advice) in [
        ("--scale 2", "--kernel uniform:0"),
        ("--scale 0.5 --kernel uniform:0", "--no-antialias"),
        ("--scale 2 --kernel uniform:0 --compress jpeg", "--compress deflate"),
    ] {
        desk.ok(&format!("resample classes.tif {options} -o d.tif")).says(&["palette", advice]);
        assert_eq!(tag(&desk, "d.tif", Tag::SamplesPerPixel).into_u16().unwrap(), 3);
    }
}

#[test]
fn a_png_of_two_bits_keeps_its_codes_or_shows_their_colours() {
    let (desk, mut file) = (Desk::with(&[]), Vec::new());
    let mut encoder = png::Encoder::new(&mut file, 3, 2);
    encoder.set_color(ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Two);
    encoder.set_palette((0..12).collect::<Vec<u8>>());
    encoder.set_trns(vec![255, 128]);
    encoder.write_header().unwrap().write_image_data(&[0b0001_1000, 0b1110_0100]).unwrap();
    desk.write("a.png", file);
    let codes = [0, 1, 2, 3, 2, 1];
    desk.ok("resample a.png --scale 1 --kernel uniform:0 -o b.png");
    assert_eq!(read_png(&desk, "b.png").1, codes);
    desk.ok("resample a.png --scale 1 --kernel uniform:0 -o b.tif").says(&["opacities"]);
    let DecodingResult::U8(ours) =
        Decoder::new(Cursor::new(desk.read("b.tif"))).unwrap().read_image().unwrap()
    else {
        panic!("not bytes")
    };
    let colours = codes.map(|code| [3 * code, 3 * code + 1, 3 * code + 2, if code == 1 { 128 } else { 255 }]);
    assert_eq!(ours, colours.concat());
    assert_eq!(open(&desk, "a.png").samples, Array3::from_shape_vec((2, 3, 4), ours).unwrap().into());
}

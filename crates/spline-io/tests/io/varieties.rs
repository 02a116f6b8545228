//! Other programs' images, from `fixtures/make`, and files that bend the rules.

use std::io::{self, Cursor, Read, Seek};

use spline_io::internal::StoredImage;
use spline_io::ndarray::{Array3, s};
use spline_io::{Error, Image, Warning};

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read(file: &[u8]) -> Result<Array3<f64>, Error> {
    Image::read(Cursor::new(file), &mut Vec::new()).map(|image| image.samples.into_f64())
}

fn grid(bands: usize, level: impl Fn(usize, usize, usize) -> usize) -> Array3<f64> {
    Array3::from_shape_fn((24, 40, bands), |(row, column, band)| level(row, column, band) as f64)
}

fn ramp(row: usize, column: usize, band: usize) -> usize {
    3 * row + 2 * column + 20 * band
}

fn dots(row: usize, column: usize) -> usize {
    usize::from(row * column % 7 < 3)
}

fn worst(ours: Array3<f64>, expected: Array3<f64>) -> f64 {
    (ours - expected).fold(0.0, |worst, miss| miss.abs().max(worst))
}

/// A little-endian TIFF with `data` at offset 8, whose tags each hold one long.
fn tiff(tags: &[(u16, u32)], data: &[u8]) -> Vec<u8> {
    let mut file =
        [b"II*\0", &(8 + data.len() as u32).to_le_bytes()[..], data, &[tags.len() as u8, 0]].concat();
    for (tag, value) in tags {
        file.extend([&tag.to_le_bytes()[..], &[4, 0, 1, 0, 0, 0], &value.to_le_bytes()].concat());
    }
    [file, vec![0; 4]].concat()
}

#[test]
fn lossless_varieties_give_their_numbers() {
    let mut names =
        vec!["lzw_big.tif", "half_floats.tif", "12_bits.tif", "24_bits.tif", "low_bit_first.tif", "lzma.tif"];
    names.extend(["webp.tif", "lossless.webp"].iter().filter(|_| cfg!(feature = "webp")));
    names.extend(["zstd.tif"].iter().filter(|_| cfg!(feature = "zstd")));
    for name in names {
        assert_eq!(read(&fixture(name)).unwrap(), grid(3, ramp), "{name}");
    }
    assert_eq!(read(&fixture("fax.tif")).unwrap(), grid(1, |row, column, _| 255 * dots(row, column)));
    let sparse = grid(1, |row, column, _| if column < 16 { 7 } else { ramp(row, column, 0) });
    assert_eq!(read(&fixture("sparse.tif")).unwrap(), sparse);
}

/// At quality 100, the transform and each change of colour space round by a level.
#[test]
fn jpeg_varieties_give_their_picture() {
    for name in ["jpeg_planes.tif", "arithmetic.jpg", "progressive.jpg"] {
        assert!(worst(read(&fixture(name)).unwrap(), grid(3, ramp)) <= 3.0, "{name}");
    }
    let two = grid(2, |row, column, band| if band == 0 { ramp(row, column, 0) } else { dots(row, column) });
    assert!(worst(read(&fixture("jpeg_alpha.tif")).unwrap(), two) <= 1.0);
}

#[test]
fn a_jpeg_may_lack_its_end_marker_but_no_more() {
    let mut file = Vec::new();
    Image::new(grid(1, ramp).mapv(|level| level as u8)).write_jpeg(&mut file, 100).unwrap();
    assert_eq!(read(&file[..file.len() - 2]).unwrap(), read(&file).unwrap());
    assert!(matches!(read(&file[..file.len() - 6]), Err(Error::Damaged { .. })));
}

#[test]
fn what_is_not_read_is_named_with_a_command() {
    for (name, words) in [("lerc.tif", "LERC"), ("complex.tif", "complex"), ("thirds.jpg", "subsampled")] {
        let Err(Error::Unsupported { reason, .. }) = read(&fixture(name)) else { panic!("{name}") };
        assert!(reason.contains(words) && reason.contains("gdal_translate"), "{reason}");
    }
}

#[test]
fn a_mask_becomes_alpha_for_the_programs_and_a_warning_for_image_read() {
    for name in ["masked.tif", "masked.jpg"] {
        let (file, mut warnings) = (fixture(name), Vec::new());
        let image = StoredImage::read(Cursor::new(&file), &mut warnings).unwrap().into_image().unwrap();
        assert!(image.metadata.has_alpha && warnings.is_empty());
        let alpha = grid(1, |row, column, _| 255 * dots(row, column));
        assert_eq!(image.samples.into_f64().slice(s![.., .., 1..]), alpha, "{name}");
        assert_eq!(Image::read(Cursor::new(&file), &mut warnings).unwrap().shape(), [24, 40, 1]);
        assert!(matches!(warnings[..], [Warning::PartLeftOut { .. }]));
    }
}

#[test]
fn a_tiff_needs_only_the_tags_that_libtiff_needs() {
    let (least, data) = ([(256, 2), (257, 2), (258, 8), (273, 8)], [1, 2, 3, 4]);
    // No lengths or wrong ones, no rows in a strip, a predictor without compression, and a palette without colours.
    for more in [&[][..], &[(279, 0)], &[(279, 1 << 30)], &[(278, 0)], &[(317, 2)], &[(262, 3)]] {
        let levels = read(&tiff(&[&least, more].concat(), &data)).unwrap();
        assert_eq!(levels.as_slice().unwrap(), [1.0, 2.0, 3.0, 4.0], "{more:?}");
    }
}

#[test]
fn a_header_that_lies_is_refused() {
    let of_size = |side: u32, more: &[(u16, u32)]| {
        read(&tiff(&[&[(256, side), (257, side), (258, 8), (273, 8), (279, 4)], more].concat(), &[0; 4]))
    };
    assert!(matches!(of_size(100_000, &[]), Err(Error::TooLarge { .. })));
    assert!(matches!(of_size(2, &[(322, u32::MAX), (323, 16)]), Err(Error::TooLarge { .. })));
    for more in [&[][..], &[(259, 5)], &[(259, 7)], &[(259, 8)], &[(259, 32773)], &[(278, 1)], &[(277, 0)]] {
        assert!(matches!(of_size(10_000, more), Err(Error::Damaged { .. })), "{more:?}");
    }
}

#[test]
fn a_source_that_fails_midway_is_not_called_damaged() {
    struct Fails(Cursor<Vec<u8>>, usize);
    impl Read for Fails {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = self.1.checked_sub(1).ok_or(io::ErrorKind::TimedOut)?;
            self.0.by_ref().take(16).read(buffer)
        }
    }
    impl Seek for Fails {
        fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }
    let mut png = Vec::new();
    Image::new(grid(1, ramp).mapv(|level| level as u8)).write_png(&mut png).unwrap();
    for file in [png, fixture("lzw_big.tif"), fixture("masked.tif"), fixture("progressive.jpg")] {
        for reads in [1, file.len() / 32] {
            let result = Image::read(Fails(Cursor::new(file.clone()), reads), &mut Vec::new());
            assert!(matches!(result, Err(Error::Io(error)) if error.kind() == io::ErrorKind::TimedOut));
        }
    }
}

//! `grid`.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::*;

pub struct GeoTiff {
    pub size: (u32, u32),
    /// x and y of the top left corner, then the cell's sides.
    pub placement: [f64; 4],
    pub keys: Option<Vec<u16>>,
    pub bits: u32,
    pub cells: Vec<f64>,
}

pub fn geotiff(desk: &Desk, name: &str) -> GeoTiff {
    let mut decoder = Decoder::new(Cursor::new(desk.read(name))).unwrap();
    let [tie, scale] =
        [Tag::ModelTiepointTag, Tag::ModelPixelScaleTag].map(|tag| decoder.get_tag_f64_vec(tag).unwrap());
    assert_eq!(tie[..3], [0.0; 3]);
    let (bits, cells) = match decoder.read_image().unwrap() {
        DecodingResult::F32(cells) => (32, cells.into_iter().map(f64::from).collect()),
        DecodingResult::F64(cells) => (64, cells),
        _ => panic!("not floats"),
    };
    let keys = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).ok();
    GeoTiff {
        size: decoder.dimensions().unwrap(),
        placement: [tie[3], tie[4], scale[0], scale[1]],
        keys,
        bits,
        cells,
    }
}

#[test]
fn every_format_has_values_at_cell_centres_from_the_top_row_down() {
    let desk = Desk::with(&[("d.csv", PLANE)]);
    let centres = [[-2.0, 1.5], [0.0, 1.5], [2.0, 1.5], [-2.0, -1.5], [0.0, -1.5], [2.0, -1.5]];
    let expected = centres.map(|[x, y]| plane(x, y));
    for name in ["g.csv", "g.npy", "g.TIF", "g.png"] {
        let summary =
            desk.ok(&format!("grid d.csv -o {name} --size 3x2 --bounds -3,-3,3,3 --json")).summary();
        assert_eq!([&summary["points"], &summary["width"], &summary["height"]], [6, 3, 2]);
    }
    let text = desk.text("g.csv");
    assert_eq!(parse_csv(&text).0, "x,y,z");
    assert_close(&parse_csv(&text).1, centres.map(|[x, y]| [x, y, plane(x, y)]).as_flattened(), 1e-12);
    assert_eq!(desk.npy("g.npy").0, [2, 3]);
    assert_close(&desk.npy("g.npy").1, &expected, 1e-12);
    let tiff = geotiff(&desk, "g.TIF");
    assert_eq!((tiff.size, tiff.placement, tiff.keys, tiff.bits), ((3, 2), [-3.0, 3.0, 2.0, 3.0], None, 32));
    assert_close(&tiff.cells, &expected, 1e-6);

    let (bytes, mut pixels) = (desk.read("g.png"), [0; 18]);
    png::Decoder::new(&bytes[..]).read_info().unwrap().next_frame(&mut pixels).unwrap();
    // Viridis runs from #440154 to #fde725.
    assert_eq!((&pixels[..3], &pixels[15..]), (&[0x44, 0x01, 0x54][..], &[0xfd, 0xe7, 0x25][..]));
}

#[test]
fn square_cells_move_the_right_and_lower_edges_out() {
    let desk = Desk::with(&[("d.csv", PLANE)]);
    for (options, size, placement) in [
        ("", (1000, 500), [0.0, 2.0, 0.004, 0.004]),
        ("--cell 0.3", (14, 7), [0.0, 2.0, 0.3, 0.3]),
        ("--cell 0.1 --bounds 0.1,0.2,0.4,0.9", (3, 7), [0.1, 0.9, 0.1, 0.1]),
        ("--cell 0.5 --window 2,1,3,2", (3, 2), [1.0, 1.5, 0.5, 0.5]),
    ] {
        desk.ok(&format!("grid d.csv -o g.tif {options}"));
        let tiff = geotiff(&desk, "g.tif");
        assert_eq!((tiff.size, tiff.placement), (size, placement), "{options}");
    }
}

#[test]
fn the_coordinate_system_is_keyed_as_projected_or_geographic() {
    let desk = Desk::with(&[("d.csv", PLANE)]);
    // 4087 is projected and 7844 geographic, against the look of their numbers.
    for (code, model, key) in [(32616, 1, 3072), (4326, 2, 2048), (4087, 1, 3072), (7844, 2, 2048)] {
        desk.ok(&format!("grid d.csv -o g.tif --size 2x2 --crs EPSG:{code}"));
        assert_eq!(
            geotiff(&desk, "g.tif").keys.unwrap()[4..],
            [1024, 0, 1, model, 1025, 0, 1, 1, key, 0, 1, code]
        );
    }
    desk.fails("grid d.csv -o h.tif --crs EPSG:7415", 2, &["horizontal"]);
}

#[test]
fn the_file_keeps_the_tolerance_in_every_cell() {
    let high: String = hills(150)
        .lines()
        .skip(1)
        .map(|line| line.rsplit_once(',').unwrap())
        .map(|(at, z)| format!("{at},{}\n", 5000.0 + z.parse::<f64>().unwrap()))
        .collect();
    let desk = Desk::with(&[("low.csv", &hills(150)), ("high.csv", &high)]);
    for (data, tolerance, bits) in
        [("low", 1e-3, 32), ("low", 1e-6, 32), ("low", 1e-10, 64), ("high", 1e-6, 64)]
    {
        desk.ok(&format!("fit {data}.csv -o m.json --smoothing none"));
        for name in ["g.tif", "g.csv"] {
            desk.ok(&format!("grid m.json -o {name} --size 300x200 --tolerance {tolerance}"));
        }
        desk.ok("predict m.json g.csv -o exact.npy");
        let exact: Vec<f64> = desk.npy("exact.npy").1.into_iter().skip(2).step_by(3).collect();
        let tiff = geotiff(&desk, "g.tif");
        assert_eq!(tiff.bits, bits);
        // The data's range is a little over 4.
        assert_close(&tiff.cells, &exact, 4.0 * tolerance);
    }
    desk.fails("grid m.json -o h.tif --tolerance 1e-16", 1, &["rounding", "--tolerance"]);
}

#[test]
fn several_outputs_are_the_last_axis_and_constants_are_exact() {
    let desk = Desk::with(&[("d.csv", "x,y,a,b\n0,0,0,0.1\n2,0,2,0.1\n0,2,0,0.1\n2,2,2,0.1\n")]);
    for name in ["g.npy", "g.tif"] {
        desk.ok(&format!("grid d.csv --outputs a,b --size 2x1 -o {name}"));
    }
    let (shape, cells) = desk.npy("g.npy");
    assert_eq!((shape, cells[1], cells[3]), (vec![1, 2, 2], 0.1, 0.1));
    assert_close(&cells, &[0.5, 0.1, 1.5, 0.1], 1e-14);
    assert_eq!(geotiff(&desk, "g.tif").cells, cells);
}

#[test]
fn a_window_equals_its_part_of_a_grid_written_in_several_bands() {
    let desk = Desk::with(&[("d.csv", &hills(60))]);
    desk.ok("grid d.csv --size 4000x2200 -o whole.npy");
    desk.ok("grid d.csv --size 4000x2200 -o part.npy --window 3001,2050,70,90 --threads 1");
    let whole = desk.npy("whole.npy").1;
    let expected: Vec<f64> = (2050..2140).flat_map(|row| whole[row * 4000 + 3001..][..70].to_vec()).collect();
    assert_eq!(desk.npy("part.npy"), (vec![90, 70], expected));
}

#[test]
fn grids_that_cannot_be_made_are_refused() {
    let desk = Desk::with(&[
        ("d.csv", PLANE),
        ("curve.csv", "0,1\n1,2\n2,0\n"),
        ("flat.csv", "0,1,1\n1,1,2\n2,1,0\n"),
    ]);
    desk.fails("grid d.csv -o g.tif --size 100000x100000", 1, &["limit", "--window"]);
    desk.fails("grid d.csv -o g.tif --cell 1e-300", 1, &["--cell"]);
    desk.fails("grid d.csv -o g.tif --size 10x10 --window 5,5,6,1", 2, &["--window", "10x10"]);
    desk.fails("grid curve.csv -o g.tif", 1, &["2 inputs"]);
    desk.fails("grid flat.csv -o g.tif", 1, &["collinear"]);
    desk.ok("fit d.csv -o m.json");
    desk.fails("grid m.json -o g.tif --smoothing none", 2, &["fitted already"]);
    desk.ok("grid m.json -o g.tif --size 100000x100000 --window 99990,0,10,10");
}

#[test]
fn the_readmes_first_command() {
    let desk = Desk::with(&[("terrain.csv", include_str!("../../../../samples/terrain.csv"))]);
    desk.ok("grid terrain.csv -o terrain.tif --crs EPSG:32616 --plot terrain.png")
        .says(&["2206 points", "946x1000"]);
    let GeoTiff { placement: [left, top, cell, _], cells, .. } = geotiff(&desk, "terrain.tif");
    // A point is at most 23 m from its cell's centre, and the slopes are under 45°.
    for point in parse_csv(&desk.text("terrain.csv")).1.chunks(3) {
        let (column, row) =
            (((point[0] - left) / cell) as usize, (((top - point[1]) / cell) as usize).min(999));
        assert_close(&[cells[row * 946 + column]], &[point[2]], 23.0);
    }
    assert!(desk.read("terrain.png").starts_with(b"\x89PNG"));
}

#[test]
fn an_interpolant_of_many_points_is_the_dense_solvers_whether_or_not_iteration_converges() {
    // One point far away costs the iteration its digits.
    for (data, bounds) in
        [(hills(1500), ""), (hills(1500) + "3000,2000,0\n", "--bounds 0,0,10,5 --tolerance 1e-4")]
    {
        let desk = Desk::with(&[("d.csv", &data)]);
        let cells = |options: &str| {
            let line = format!("grid d.csv -o g.npy --smoothing none --size 40x30 {bounds} {options} --json");
            (desk.ok(&line).summary(), desk.npy("g.npy").1)
        };
        let (usual, dense) = (cells(""), cells("--solver dense"));
        assert_eq!(usual.0, dense.0);
        // Each is within the tolerance of its spline, and the hills span 4.3.
        assert_close(&usual.1, &dense.1, 2.0 * 4.3e-6);
        assert_eq!(usual.1 == dense.1, !bounds.is_empty());
    }
}

#[test]
fn a_map_that_reaches_far_beyond_its_data_has_the_dense_solvers_bits() {
    let desk = Desk::with(&[("d.csv", &hills(1500))]);
    for (bounds, is_far) in [("-0.5,0,10,5.2", false), ("-30,0,10,5", true), ("0,0,10,20", true)] {
        let cells = |options: &str| {
            desk.ok(&format!(
                "grid d.csv -o g.npy --smoothing none --size 40x30 --bounds={bounds} {options}"
            ));
            desk.npy("g.npy").1
        };
        assert_eq!(cells("") == cells("--solver dense"), is_far, "{bounds}");
    }
}

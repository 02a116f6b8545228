//! One program for all parsers. `FUZZ_TARGET` chooses among them.
#![no_main]

mod checks;
mod formats;
mod rasters;
mod seeds;

use std::sync::LazyLock;
use std::{env, fs};

struct Target {
    name: &'static str,
    check: fn(&[u8]),
    seeds: fn() -> Vec<Vec<u8>>,
}

static TARGETS: [Target; 12] = [
    Target { name: "tables", check: checks::table, seeds: seeds::tables },
    Target { name: "las", check: formats::table, seeds: formats::point_clouds },
    Target { name: "geojson", check: formats::table, seeds: formats::geojson },
    Target { name: "sheets", check: formats::sheet, seeds: formats::sheets },
    Target { name: "points", check: checks::control_points, seeds: seeds::control_points },
    Target { name: "cgats", check: checks::measurements, seeds: seeds::cgats },
    Target { name: "cxf", check: checks::measurements, seeds: seeds::cxf },
    Target { name: "models", check: checks::model, seeds: seeds::models },
    Target { name: "kernels", check: checks::kernel_name, seeds: seeds::kernel_names },
    Target { name: "images", check: rasters::image, seeds: rasters::images },
    Target { name: "side-files", check: rasters::side_file, seeds: rasters::side_files },
    Target { name: "icc", check: checks::profile, seeds: seeds::profiles },
];

static CHOSEN: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).expect("FUZZ_TARGET should name a target")
});

fn write_seeds() {
    for (index, seed) in (CHOSEN.seeds)().iter().enumerate() {
        fs::write(format!("corpus/{}/seed-{index}", CHOSEN.name), seed).expect("fuzz/run makes this folder");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| (CHOSEN.check)(bytes));

//! `splines resample` on signals and arrays.

use std::f64::consts::TAU;

use npyz::{AutoSerialize, Deserialize, WriterBuilder};

use crate::*;

fn npy<T: AutoSerialize>(shape: &[u64], values: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer =
        npyz::WriteOptions::new().default_dtype().shape(shape).writer(&mut bytes).begin_nd().unwrap();
    writer.extend(values).unwrap();
    writer.finish().unwrap();
    bytes
}

/// It fails unless the file has the type `T`.
fn read_npy<T: Deserialize>(desk: &Desk, name: &str) -> (Vec<u64>, Vec<T>) {
    let bytes = desk.read(name);
    let file = npyz::NpyFile::new(&bytes[..]).unwrap();
    (file.shape().to_vec(), file.into_vec().unwrap())
}

fn signal(values: impl IntoIterator<Item = f64>) -> String {
    "s\n".to_owned() + &values.into_iter().map(|value| format!("{value}\n")).collect::<String>()
}

fn values_at(desk: &Desk, options: &str) -> Vec<f64> {
    parse_csv(&desk.ok(&format!("resample s.csv {options}")).stdout)
        .1
        .into_iter()
        .skip(1)
        .step_by(2)
        .collect()
}

#[test]
fn two_mirrored_samples_give_the_cubic_with_flat_ends() {
    let desk = Desk::with(&[("s.csv", "id,a,b\n1,0,5\n2,1,5\n")]);
    let outcome = desk.ok("resample s.csv --at 0:1:5");
    let expected = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| [t, t * t * (3.0 - 2.0 * t), 5.0]);
    let (header, numbers) = parse_csv(&outcome.stdout);
    assert_eq!(header, "at,a,b");
    assert_close(&numbers, expected.as_flattened(), 1e-14);
    assert_eq!(desk.run_with_input("resample - --scale 3 --kernel uniform:0", "7\n").stdout, "c1\n7\n7\n7\n");
}

#[test]
fn each_boundary_continues_the_samples_in_its_way() {
    let desk = Desk::with(&[("s.csv", &signal([1.0, 2.0, 4.0, 8.0]))]);
    for (boundary, expected) in
        [("mirror", [4.0, 2.0]), ("periodic", [4.0, 8.0]), ("clamp", [1.0, 1.0]), ("zero", [0.0, 0.0])]
    {
        assert_close(&values_at(&desk, &format!("--at -2:-1:2 --boundary {boundary}")), &expected, 1e-12);
    }
    desk.ok("resample s.csv --at -2:-1:2").says(&["2 positions beyond"]);
}

#[test]
fn only_a_raw_kernel_ripples_on_flat_data() {
    let desk = Desk::with(&[("s.csv", &signal([100.0; 9]))]);
    assert_close(&values_at(&desk, "--at 4:5:5 --kernel bandlimited:3"), &[100.0; 5], 1e-10);
    let ripple = values_at(&desk, "--at 4.5:4.5:1 --kernel knots:-2,-1.73,0,1.73,2 --raw-kernel")[0] - 100.0;
    assert_close(&[ripple.abs()], &[2.29], 0.01);
}

#[test]
fn auto_keeps_the_uniform_spline_for_a_slow_wave_and_beats_it_on_a_fast_one() {
    let run = |cycles: f64, kernel: &str| {
        let wave = |at: f64| (TAU * cycles * at / 200.0).cos();
        let desk = Desk::with(&[("s.csv", &signal((0..=200).map(|index| wave(index.into()))))]);
        let summary =
            desk.ok(&format!("resample s.csv --at 0:200:801 --kernel {kernel} -o o.csv --json")).summary();
        let errors = parse_csv(&desk.text("o.csv")).1;
        (summary["kernel"].clone(), errors.chunks(2).map(|row| (row[1] - wave(row[0])).powi(2)).sum::<f64>())
    };
    assert_eq!(run(3.0, "auto").0, "uniform:3");
    assert_eq!(run(3.0, "auto:5").0, "uniform:5");
    assert!(run(80.0, "auto").1 < 0.1 * run(80.0, "uniform:3").1);
}

#[test]
fn a_missing_value_keeps_its_place_and_stays_local() {
    let desk = Desk::with(&[("s.csv", "s\n3\n3\n3\nNaN\n3\n3\n3\n")]);
    let outcome = desk.ok("resample s.csv --at 1.5:4.5:4");
    outcome.says(&["1 missing value", "line 5"]);
    let numbers = parse_csv(&outcome.stdout).1;
    assert_close(&[numbers[1], numbers[7]], &[3.0; 2], 1e-12);
    assert!(numbers[3].is_nan() && numbers[5].is_nan());
}

#[test]
fn arrays_keep_their_type_and_the_last_axis_is_channels_only_on_request() {
    let desk = Desk::with(&[]);
    desk.write("a.npy", npy(&[2, 2, 3], [10_u16, 20, 60_000].repeat(4)));
    desk.ok("resample a.npy --size 3x5 --channels -o b.npy");
    assert_eq!(read_npy(&desk, "b.npy"), (vec![5, 3, 3], [10_u16, 20, 60_000].repeat(15)));
    desk.ok("resample a.npy --scale 1.5 -o b.npy");
    assert_eq!(read_npy::<u16>(&desk, "b.npy").0, [3, 3, 5]);
    desk.fails("resample a.npy --size 3x5 -o c.npy", 2, &["volume", "--channels"]);

    // It is longer than what is read to find its type.
    let (values, whole) = ((0..6000).map(|at| at as f32), npy(&[60, 100], (0..6000).map(|at| at as f32)));
    desk.write("a.npy", &whole);
    desk.ok("resample a.npy --scale 1 -o b.npy");
    assert_eq!(read_npy(&desk, "b.npy"), (vec![60, 100], values.collect()));
    desk.write("a.npy", &whole[..whole.len() - 1]);
    desk.fails("resample a.npy --scale 1 -o c.npy", 1, &["cut short"]);

    desk.write("a.npy", npy(&[2], [-100_000_i32, 100_000]));
    desk.ok("resample a.npy --scale 2 --kernel uniform:1 --boundary clamp -o b.npy");
    assert_eq!(read_npy(&desk, "b.npy"), (vec![4], vec![-100_000_i32, -50_000, 50_000, 100_000]));
}

#[test]
fn rotation_is_counter_clockwise_and_a_shift_goes_right_and_down() {
    let desk = Desk::with(&[]);
    desk.write("a.npy", npy(&[2, 2], [1.0_f32, 2.0, 3.0, 4.0]));
    for (change, expected) in [
        ("--rotate 90", [2.0_f32, 4.0, 1.0, 3.0]),
        ("--rotate -90", [3.0, 1.0, 4.0, 2.0]),
        ("--shift 1,0 --boundary zero", [0.0, 1.0, 0.0, 3.0]),
    ] {
        desk.ok(&format!("resample a.npy {change} -o b.npy"));
        let ours: Vec<f64> = read_npy::<f32>(&desk, "b.npy").1.into_iter().map(f64::from).collect();
        assert_close(&ours, &expected.map(f64::from), 1e-5);
    }
}

#[test]
fn shrinking_filters_first() {
    let desk = Desk::with(&[("s.csv", &signal([1.0, -1.0].repeat(45)))]);
    let largest = |options: &str| {
        let text = desk.ok(&format!("resample s.csv --size 30 {options}")).stdout;
        parse_csv(&text).1.iter().fold(0.0, |largest, value| value.abs().max(largest))
    };
    assert!(largest("") < 0.02);
    assert_close(&[largest("--no-antialias")], &[1.0], 1e-12);
}

#[test]
fn plots_show_the_data_and_the_result() {
    let desk = Desk::with(&[("s.csv", "volts\n1\n4\nNaN\n2\n3\n")]);
    desk.write("v.npy", npy(&[3, 4, 5], (0..60).map(f64::from)));
    for (line, words) in [
        ("s.csv --scale 2", ["volts", "evaluated"]),
        ("s.csv --at 0:4:500", ["volts", "sample"]),
        ("v.npy --rotate 20 -o w.npy", ["result, middle slice", "<image"]),
    ] {
        desk.ok(&format!("resample {line} --plot p.svg"));
        assert!(words.iter().all(|word| desk.text("p.svg").contains(word)), "{line}");
    }
}

#[test]
fn wrong_calls_and_bad_input() {
    let desk = Desk::with(&[("s.csv", "s\n1\n2\n"), ("text.csv", "s\n1\n2\nx\n3\n")]);
    desk.write("a.npy", npy(&[2, 2], [0.0_f32; 4]));
    desk.write("deep.npy", npy(&[1, 1, 1, 1], [0.0_f32]));
    desk.write("cut.npy", &desk.read("a.npy")[..135]);
    for (line, code, word) in [
        ("s.csv", 2, "--scale"),
        ("s.csv --scale 2 --size 3", 2, "cannot be used with"),
        ("s.csv --scale -2", 2, "positive"),
        ("s.csv --rotate 5", 2, "for images"),
        ("s.csv --scale 2 -o o.png", 2, ".csv or .npy"),
        ("s.csv --scale 2 -o s.csv", 2, "another name"),
        ("s.csv --scale 2 --kernel lanczos", 2, "uniform:N"),
        ("s.csv --scale 2 --kernel uniform:8", 2, "degree"),
        ("s.csv --scale 2 --kernel knots:-2,0,2", 2, "unstable"),
        ("a.npy --scale 2", 2, "give -o"),
        ("a.npy --scale 2 -o o.png", 2, ".tif"),
        ("a.npy --scale 2 -o o.bmp", 2, "format"),
        ("a.npy --scale 1e5 -o o.npy", 1, "too large"),
        ("a.npy --scale 1e300 -o o.npy", 1, "too large"),
        ("s.csv --at 0:1e300:2", 1, "too far out"),
        ("text.csv --scale 2", 1, "line 4"),
        ("deep.npy --scale 2 -o o.npy", 1, "one to three"),
        ("cut.npy --scale 2 -o o.npy", 1, "cut short"),
    ] {
        desk.fails(&format!("resample {line}"), code, &[word]);
    }
}

#[test]
fn a_result_in_bands_is_the_one_that_is_held_whole_for_a_plot() {
    let desk = Desk::with(&[]);
    desk.write("in.npy", npy(&[1700, 40], (0..1700 * 40_u32).map(|at| (at.wrapping_mul(at) % 251) as u8)));
    for (name, change) in [("a.npy", "--scale 1.5"), ("a.tif", "--rotate 2"), ("a.png", "--scale 0.9")] {
        let file = |options: &str| {
            let outcome = desk.ok(&format!("resample in.npy -o {name} {change} {options} --json"));
            (outcome.summary(), desk.read(name))
        };
        let whole = file("--plot p.png");
        assert!(file("--threads 1") == whole && file("--threads 2") == whole, "{name}");
    }
}

#[test]
fn an_error_in_a_late_band_names_the_input_and_leaves_no_file() {
    let desk = Desk::with(&[]);
    desk.write("in.npy", npy(&[3000, 4], (0..12_000).map(|at| if at == 11_000 { f64::MAX } else { 0.0 })));
    desk.fails("resample in.npy -o out.tif --scale 2", 1, &["error: in.npy: "]);
    assert_eq!(desk.files(), ["in.npy"]);
}

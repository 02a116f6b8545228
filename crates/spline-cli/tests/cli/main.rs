//! The program, run as a user runs it.

mod calls;
mod fit;
mod grid;
mod tables;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A folder to work in.
struct Desk(TempDir);

struct Outcome {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

/// z = 1 + 2x − 3y, which any smoothing reproduces.
const PLANE: &str = "x,y,z\n0,0,1\n4,0,9\n0,2,-5\n4,2,3\n1.5,0.5,2.5\n3,1.25,3.25\n";

fn plane(x: f64, y: f64) -> f64 {
    1.0 + 2.0 * x - 3.0 * y
}

/// Noisy hills on 0…10 by 0…5, as `x,y,z`.
fn hills(count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |_| {
        let (x, y) = (10.0 * rng.f64(), 5.0 * rng.f64());
        format!("{x:.4},{y:.4},{:.4}\n", x.sin() + y.cos() + 0.3 * rng.f64())
    };
    "x,y,z\n".to_owned() + &(0..count).map(row).collect::<String>()
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| desk.write(name, text));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The shape and the numbers.
    fn npy(&self, name: &str) -> (Vec<u64>, Vec<f64>) {
        let bytes = self.read(name);
        let file = npyz::NpyFile::new(&bytes[..]).unwrap();
        (file.shape().to_vec(), file.into_vec().unwrap())
    }

    fn files(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_splines"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run_with_input(&self, line: &str, input: &str) -> Outcome {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    fn ok(&self, line: &str) -> Outcome {
        let outcome = self.run_with_input(line, "");
        assert_eq!(outcome.code, Some(0), "{line}: {}", outcome.stderr);
        outcome
    }

    /// The call exits with `code`, says all of `words`, and leaves no file behind.
    #[track_caller]
    fn fails(&self, line: &str, code: i32, words: &[&str]) {
        let before = self.files();
        let outcome = self.run_with_input(line, "");
        assert_eq!((outcome.code, self.files()), (Some(code), before), "{line}: {}", outcome.stderr);
        outcome.says(words);
    }
}

impl Outcome {
    #[track_caller]
    fn says(&self, words: &[&str]) {
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} in: {}", self.stderr);
    }

    fn summary(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The header line and the numbers of a CSV table.
fn parse_csv(text: &str) -> (&str, Vec<f64>) {
    let (header, body) = text.split_once('\n').unwrap();
    (header, body.lines().flat_map(|line| line.split(',')).map(|cell| cell.parse().unwrap()).collect())
}

#[track_caller]
fn assert_close(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    for (index, (a, b)) in ours.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance, "entry {index}: {a} is not {b}");
    }
}

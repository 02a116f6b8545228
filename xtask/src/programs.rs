//! Runs `splines` and other programs, as a user would.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::workspace::workspace;

/// A temporary folder, and the programs that work in it.
pub struct Workshop {
    folder: TempDir,
    splines: PathBuf,
}

impl Workshop {
    /// Builds `splines`, optimised if this program is.
    pub fn new() -> Result<Self> {
        let mut cargo = cargo();
        cargo.args(["build", "--quiet", "--workspace", "--bin", "splines"]);
        let splines = env::current_exe()?.with_file_name(format!("splines{}", env::consts::EXE_SUFFIX));
        let is_release = splines.parent().is_some_and(|folder| folder.ends_with("release"));
        // With the tests chosen too, the dependencies get the features that `cargo test` built them with.
        cargo.arg(if is_release { "--release" } else { "--tests" }).current_dir(workspace());
        ensure!(cargo.status().context("cannot run cargo")?.success(), "cannot build splines");
        Ok(Self { folder: tempfile::tempdir()?, splines })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The words of `line` are a program and its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap_or_default();
        let mut command = Command::new(if program == "splines" { &self.splines } else { Path::new(program) });
        command.args(words).current_dir(self.folder.path()).stdin(Stdio::null());
        command
    }

    /// Returns the standard output.
    pub fn run(&self, line: &str) -> Result<String> {
        output_of(&mut self.command(line))
    }

    /// A raster's samples as GDAL decodes them, pixel by pixel.
    pub fn gdal_samples(&self, options_and_name: &str) -> Result<Vec<f64>> {
        self.run(&format!(
            "gdal_translate -of ENVI -ot Float64 -co INTERLEAVE=BIP {options_and_name} decoded.raw"
        ))?;
        Ok(std::fs::read(self.path("decoded.raw"))?
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f64::from_ne_bytes(bytes))
            .collect())
    }

    /// Such as "GDAL 3.6.2", if its programs are installed.
    pub fn gdal_version(&self) -> Option<String> {
        Some(self.run("gdalwarp --version").ok()?.split(',').next()?.to_owned())
    }
}

pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

pub fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {name}"))?;
    ensure!(output.status.success(), "{name} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

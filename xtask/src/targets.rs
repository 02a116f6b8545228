//! `cargo xtask check-targets`: the least Rust, WebAssembly, and NEON under emulation.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::programs::output_of;
use crate::workspace::{libraries, workspace};

const LEAST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");
const WASM: &str = "wasm32-unknown-unknown";
const ARM: &str = "aarch64-unknown-linux-gnu";
const ARM_LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// The libraries with vector code, and parts of the names of the tests that try each instruction set.
const VECTOR_TESTS: [(&str, &[&str]); 7] = [
    ("spline-core", &[""]),
    ("tps", &["instruction_set"]),
    ("tps-fastgrid", &["instruction_set"]),
    ("tps-warp", &["instruction_set"]),
    ("nubspline", &["instruction_set", "same_bits"]),
    ("tension-spline", &["instruction_set", "same_bits"]),
    ("periodic-rbf", &["instruction_set"]),
];

#[derive(Args)]
pub struct Options {
    /// The folder of the least Rust, with the targets for aarch64 and wasm32 [default: installed by micromamba]
    #[arg(long, value_name = "DIR")]
    toolchain: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    for program in [ARM_LINKER, EMULATOR] {
        output_of(Command::new(program).arg("--version"))
            .context("install Debian's qemu-user, gcc-aarch64-linux-gnu and libc6-dev-arm64-cross")?;
    }
    let toolchain =
        &options.toolchain.as_ref().map_or_else(install, |folder| Ok(std::path::absolute(folder)?))?;
    let version = output_of(Command::new(toolchain.join("bin/rustc")).arg("--version"))?;
    ensure!(version.starts_with(&format!("rustc {LEAST_RUST}.")), "{} is not {LEAST_RUST}", version.trim());

    output_of(cargo(toolchain, "build", 0).arg("--workspace"))?;
    println!("ok: the workspace builds with Rust {LEAST_RUST}");
    for library in libraries()? {
        output_of(cargo(toolchain, "build", 0).args(["--target", WASM, "--package", &library]))?;
        println!("ok: {library} builds for {WASM}");
    }
    neon_tests(toolchain)
}

fn folder() -> PathBuf {
    workspace().join("target/check-targets")
}

fn install() -> Result<PathBuf> {
    let toolchain = folder().join(format!("rust-{LEAST_RUST}"));
    if !toolchain.join("bin/rustc").exists() {
        let mut create = Command::new("micromamba");
        create.args(["create", "--quiet", "--yes", "--channel", "conda-forge", "--prefix"]).arg(&toolchain);
        create.arg(format!("rust={LEAST_RUST}"));
        output_of(create.args([ARM, WASM].map(|target| format!("rust-std-{target}={LEAST_RUST}"))))
            .with_context(|| format!("cannot install Rust {LEAST_RUST}; name one with --toolchain"))?;
    }
    Ok(toolchain)
}

/// Its messages go to the terminal.
fn cargo(toolchain: &Path, action: &str, opt_level: u32) -> Command {
    let mut cargo = Command::new(toolchain.join("bin/cargo"));
    cargo.args([action, "--quiet", "--locked"]).current_dir(workspace()).stderr(Stdio::inherit());
    cargo.envs([("RUSTC", toolchain.join("bin/rustc")), ("CARGO_TARGET_DIR", folder())]);
    cargo.env("CARGO_PROFILE_DEV_OPT_LEVEL", opt_level.to_string()).env("CARGO_INCREMENTAL", "0");
    cargo
}

fn neon_tests(toolchain: &Path) -> Result<()> {
    // One build for all, or each library's features would compile faer again.
    let mut build = cargo(toolchain, "test", 1);
    build.args(["--target", ARM, "--test", "*", "--no-run", "--message-format", "json"]);
    build.arg(format!("--config=target.{ARM}.linker={ARM_LINKER:?}"));
    let messages =
        output_of(build.args(VECTOR_TESTS.iter().flat_map(|(library, _)| ["--package", library])))?;
    let messages =
        messages.lines().map(serde_json::from_str).collect::<Result<Vec<serde_json::Value>, _>>()?;

    for (library, filters) in VECTOR_TESTS {
        let (home, mut passed) = (workspace().join("crates").join(library), 0);
        let is_own = |message: &&serde_json::Value| {
            message["manifest_path"]
                .as_str()
                .is_some_and(|manifest| Path::new(manifest).parent() == Some(&home))
        };
        for program in messages.iter().filter(is_own).filter_map(|message| message["executable"].as_str()) {
            let mut emulator = Command::new(EMULATOR);
            emulator.args(["-L", "/usr/aarch64-linux-gnu", program]).args(filters).current_dir(&home);
            let output = emulator.stderr(Stdio::inherit()).output()?;
            let report = String::from_utf8_lossy(&output.stdout);
            ensure!(output.status.success(), "{library} fails on NEON:\n{report}");
            passed += report.lines().filter(|line| line.ends_with("... ok")).count();
        }
        ensure!(passed > 0, "no test of {library} ran on NEON");
        println!("ok: {library} on NEON, tests passed: {passed}");
    }
    Ok(())
}

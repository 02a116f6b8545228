//! A file that gets its name only when it is whole. Where the system allows, it has none until then, so that not
//! even a kill leaves it behind. Elsewhere it has a hidden one, which a signal removes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

const INTERRUPTED: i32 = 130;

/// The hidden names that an interrupt has to remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Temporary {
    hidden: Option<TempPath>,
    target: PathBuf,
}

impl Temporary {
    pub fn create(target: PathBuf) -> io::Result<(File, Self)> {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(handle_signals);
        match nameless::create(folder(&target)) {
            Some(file) => Ok((file, Self { hidden: None, target })),
            None => Self::named(target),
        }
    }

    fn named(target: PathBuf) -> io::Result<(File, Self)> {
        let (file, hidden) = hide(&target, |path| File::options().write(true).create_new(true).open(path))?;
        Ok((file, Self { hidden: Some(hidden), target }))
    }

    pub fn folder(&self) -> &Path {
        folder(&self.target)
    }

    pub fn commit(self, file: &File) -> io::Result<()> {
        // A power cut must not cost the file that this one replaces. For a new one the wait, which can be longer than
        // all the work, would protect nothing that cannot be made again.
        if self.target.exists() {
            file.sync_all()?;
        }
        // A link cannot replace a file, so it too goes by way of a hidden name.
        let hidden = match self.hidden {
            Some(hidden) => hidden,
            None => hide(&self.target, |path| nameless::link(file, path))?.1,
        };
        Ok(hidden.persist(self.target)?)
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(Path::new("."))
}

fn hide<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let mut paths = unfinished();
    let (made, path) =
        tempfile::Builder::new().prefix(".splines-").make_in(folder(target), make)?.into_parts();
    paths.push(path.to_path_buf());
    Ok((made, path))
}

fn clean_up_and_exit() {
    let paths = unfinished();
    paths.iter().for_each(|path| drop(fs::remove_file(path)));
    std::process::exit(INTERRUPTED);
}

/// Failing to set a handler at worst leaves a hidden file behind, which is no reason to stop.
#[cfg(unix)]
fn handle_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    let caught = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain((!ignores_hang_up()).then_some(SIGHUP));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else { return };
    // Once it is caught, a file that outgrows its quota is an error of `write`.
    let wait = move || signals.forever().find(|&signal| signal != SIGXFSZ).map(|_| clean_up_and_exit());
    let _ = std::thread::Builder::new().spawn(wait);
}

/// A handler would undo `nohup`. Where the system does not tell, that is known by its redirecting the terminal.
#[cfg(unix)]
fn ignores_hang_up() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.map_or_else(|| !io::IsTerminal::is_terminal(&io::stderr()), |mask| mask & 1 == 1)
}

#[cfg(not(unix))]
fn handle_signals() {
    let _ = ctrlc::set_handler(clean_up_and_exit);
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, PathBuf, io};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(folder: &Path) -> Option<File> {
        let opened =
            open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666));
        opened.ok().map(File::from).filter(|file| handle(file).exists())
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_hidden_name_is_known_to_the_handlers_and_goes_with_or_without_a_commit() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("result");
        fs::write(&target, "earlier").unwrap();
        for (commits, expected) in [(false, "earlier"), (true, "later")] {
            let (mut file, temporary) = Temporary::named(target.clone()).unwrap();
            file.write_all(b"later").unwrap();
            assert_eq!(fs::read_to_string(unfinished().last().unwrap()).unwrap(), "later");
            if commits {
                temporary.commit(&file).unwrap()
            } else {
                drop(temporary)
            }
            assert_eq!(fs::read_to_string(&target).unwrap(), expected);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
        }
    }
}

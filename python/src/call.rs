//! Runs a library's work without the interpreter's lock, and stops it on a signal.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tps::{Exec, Threads};

use crate::fault::{Fault, Result};

/// How often the signals are looked at. Each look takes the lock, and may wait 5 ms for it.
const PATIENCE: Duration = Duration::from_millis(100);

/// `threads` is the most that may run, or `None` for all.
pub fn run<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(Exec<'_>) -> Result<T> + Send,
) -> PyResult<T> {
    let pool = (threads != Some(1)).then(|| pool(py)).transpose()?;
    let exec = Exec::from(threads.map_or(Threads::All, Threads::AtMost));
    let signal = OnceLock::new();
    // Python runs its handlers on the main thread alone, so this is for the caller's thread.
    let look = || {
        if signal.get().is_none()
            && let Err(raised) = Python::attach(|py| py.check_signals())
        {
            let _ = signal.set(raised);
        }
    };
    let verdict = |_| if signal.get().is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let outcome = py.detach(|| {
        catch_unwind(AssertUnwindSafe(|| match pool {
            Some(pool) => beside(pool, || work(exec.progress(&verdict)), look),
            None => {
                let last = Mutex::new(Instant::now());
                work(exec.progress(&|fraction| {
                    let mut last = last.lock().unwrap_or_else(PoisonError::into_inner);
                    if last.elapsed() > PATIENCE {
                        look();
                        *last = Instant::now();
                    }
                    verdict(fraction)
                }))
            }
        }))
    });
    match (signal.into_inner(), outcome) {
        (Some(raised), _) => Err(raised),
        (None, Ok(result)) => Ok(result?),
        (None, Err(panic)) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(PyRuntimeError::new_err(format!("a fault in splines-rs: {}", text.unwrap_or("no message"))))
        }
    }
}

/// Runs `work` in the pool, and meanwhile calls `look` on this thread.
fn beside<T: Send>(pool: &ThreadPool, work: impl FnOnce() -> Result<T> + Send, look: impl Fn()) -> Result<T> {
    pool.in_place_scope(|scope| {
        let (sender, receiver) = channel();
        scope.spawn(move |_| drop(sender.send(work())));
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Timeout) => look(),
                // The scope passes the panic on.
                Err(RecvTimeoutError::Disconnected) => break Err(Fault::plain("the work ended early")),
            }
        }
    })
}

/// This process's threads. A forked child has its parent's pool but none of its threads, so it gets a new one.
/// The interpreter's lock keeps a fork from happening in here.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let (mut kept, process) = (POOL.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    if let Some((_, pool)) = kept.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }
    let built = ThreadPoolBuilder::new().build();
    let pool = built.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(kept.insert((process, Box::leak(Box::new(pool)))).1)
}

/// For the tests, since no known input makes a library panic.
#[pyfunction]
pub fn provoke_panic(py: Python<'_>, threads: Option<usize>) -> PyResult<()> {
    run(py, threads, |_| panic!("provoked"))
}

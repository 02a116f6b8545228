//! How one call runs: its threads, its instruction set, and who hears of its progress.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use crate::simd::InstructionSet;

/// How many threads one call may use.
///
/// They come from the rayon pool that the call is made in, or else from rayon's global pool. Without the
/// `rayon` feature there is only the calling thread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threads {
    /// The calling thread alone.
    One,
    /// Up to this many, and at least one.
    AtMost(usize),
    /// Every thread of the pool.
    #[default]
    All,
}

impl Threads {
    fn count(self) -> usize {
        #[cfg(feature = "rayon")]
        match self {
            Self::One | Self::AtMost(0 | 1) => 1,
            Self::AtMost(limit) => limit.min(rayon::current_num_threads()),
            Self::All => rayon::current_num_threads(),
        }
        #[cfg(not(feature = "rayon"))]
        1
    }
}

/// The progress callback asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

type Callback<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

/// How one call runs. Wherever one is asked for, a bare [`Threads`] will do.
///
/// ```
/// use spline_core::{Exec, Threads};
/// use std::ops::ControlFlow;
///
/// let stop_halfway = |done: f64| if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
/// let exec = Exec::from(Threads::AtMost(2)).progress(&stop_halfway);
/// assert!(exec.for_each(0..10, |_| {}).is_err());
/// ```
#[derive(Clone, Copy)]
pub struct Exec<'a> {
    threads: Threads,
    instruction_set: InstructionSet,
    callback: Option<Callback<'a>>,
    /// The part of the caller's whole job that this value stands for.
    span: (f64, f64),
}

impl Default for Exec<'_> {
    fn default() -> Self {
        Threads::default().into()
    }
}

impl From<Threads> for Exec<'_> {
    fn from(threads: Threads) -> Self {
        Self { threads, instruction_set: InstructionSet::best(), callback: None, span: (0.0, 1.0) }
    }
}

impl fmt::Debug for Exec<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exec")
            .field("threads", &self.threads)
            .field("instruction_set", &self.instruction_set)
            .finish_non_exhaustive()
    }
}

impl<'a> Exec<'a> {
    /// Replaces the choice of threads.
    #[must_use]
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Uses this instruction set instead of the best one. faer's matrix products choose their own.
    #[must_use]
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Calls `callback` from time to time, on any of the threads, with the fraction of the work that is
    /// done. If it breaks, the work ends with an error.
    #[must_use]
    pub fn progress(self, callback: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Self {
        Self { callback: Some(callback), span: (0.0, 1.0), ..self }
    }

    /// The settings for a step that takes the work from fraction `from` to fraction `to`.
    #[must_use]
    pub fn part(self, from: f64, to: f64) -> Self {
        Self { span: (self.overall(from), self.overall(to)), ..self }
    }

    /// The settings for step `index` of `count` equal ones.
    #[must_use]
    pub fn step(self, index: usize, count: usize) -> Self {
        self.part(index as f64 / count as f64, (index + 1) as f64 / count as f64)
    }

    /// The number of threads that will run.
    pub fn thread_count(&self) -> usize {
        self.threads.count()
    }

    /// The instruction set that will run.
    pub fn simd(&self) -> InstructionSet {
        self.instruction_set
    }

    /// Tells the callback that `fraction` of this step is done.
    ///
    /// # Errors
    ///
    /// If the progress callback asks to stop.
    pub fn report(&self, fraction: f64) -> Result<(), Cancelled> {
        match self.callback.map(|callback| callback(self.overall(fraction))) {
            Some(ControlFlow::Break(())) => Err(Cancelled),
            _ => Ok(()),
        }
    }

    /// Shares out `tasks` among the threads, in order, and reports progress. It allocates nothing.
    ///
    /// # Errors
    ///
    /// If the progress callback asks to stop.
    pub fn for_each<I>(&self, tasks: I, work: impl Fn(I::Item) + Sync) -> Result<(), Cancelled>
    where
        I: ExactSizeIterator + Send,
    {
        let total = tasks.len();
        let workers = if total > 1 { self.thread_count().min(total) } else { 1 };
        let queue = Mutex::new(tasks);
        let finished = Mutex::new(0_usize);
        let cancelled = AtomicBool::new(false);
        run_on(workers, &|| {
            while !cancelled.load(Ordering::Relaxed) {
                let Some(task) = queue.lock().unwrap_or_else(PoisonError::into_inner).next() else { break };
                work(task);
                if self.callback.is_some() {
                    // Held during the call, so that the fractions arrive in order.
                    let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
                    *finished += 1;
                    if self.report(*finished as f64 / total as f64).is_err() {
                        cancelled.store(true, Ordering::Relaxed);
                    }
                }
            }
        });
        if cancelled.into_inner() { Err(Cancelled) } else { Ok(()) }
    }

    /// Shares out `tasks` as [`for_each`](Self::for_each) does, and hands what `make` returns to `take`, one at a time
    /// and in the tasks' order. The other threads work on meanwhile. `take` holds a lock, so it must not use the pool.
    ///
    /// # Errors
    ///
    /// If the progress callback asks to stop. The inner one is the first of `take`, after which no task is begun.
    pub fn for_each_in_order<I, T: Send, E: Send>(
        &self,
        tasks: I,
        make: impl Fn(I::Item) -> T + Sync,
        take: impl FnMut(T) -> Result<(), E> + Send,
    ) -> Result<Result<(), E>, Cancelled>
    where
        I: ExactSizeIterator + Send,
    {
        let (line, has_failed) = (Mutex::new((0, BTreeMap::new(), take, Ok(()))), AtomicBool::new(false));
        self.for_each(tasks.enumerate(), |(index, task)| {
            if has_failed.load(Ordering::Relaxed) {
                return;
            }
            let made = make(task);
            let (next, waiting, take, result) = &mut *line.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, made);
            while let (Ok(()), Some(made)) = (&result, waiting.remove(next)) {
                (*result, *next) = (take(made), *next + 1);
            }
            has_failed.store(result.is_err(), Ordering::Relaxed);
        })?;
        let (.., result) = line.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(result)
    }

    /// Runs `work` on a thread of the pool, so that a series of short [`for_each`](Self::for_each) calls
    /// does not put the caller to sleep and wake it for each one.
    pub fn in_pool<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        #[cfg(feature = "rayon")]
        if self.thread_count() > 1 {
            return rayon::scope(|_| work());
        }
        work()
    }

    fn overall(&self, fraction: f64) -> f64 {
        self.span.0 * (1.0 - fraction) + self.span.1 * fraction
    }
}

fn run_on(workers: usize, worker: &(dyn Fn() + Sync)) {
    match workers {
        #[cfg(feature = "rayon")]
        2.. => {
            rayon::join(|| run_on(workers / 2, worker), || run_on(workers - workers / 2, worker));
        }
        _ => worker(),
    }
}

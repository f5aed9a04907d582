//! Runs the engine on threads of its own, while the caller waits without the GIL.
//!
//! Rayon's global pool is never used: a forked process would inherit it without its threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use semimark::{Error, ErrorKind};

/// Formulas nest, and so do the functions that walk them. Only the pages in use are taken.
const STACK_BYTES: usize = 256 << 20;
/// The other threads of a pool only take pieces of flat work.
const HELPER_STACK_BYTES: usize = 8 << 20;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// A pool that serves one call at a time, on its first thread.
struct Worker {
    pool: ThreadPool,
    process: u32,
    is_busy: Arc<AtomicBool>,
}

/// Locked only with the GIL held, and so never at a fork. None is dropped, since those of a parent
/// process have no threads to end.
static WORKERS: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

impl Worker {
    /// `threads` is zero for one on each core.
    fn new(threads: usize) -> PyResult<Worker> {
        let spawn = |thread: ThreadBuilder| {
            std::thread::Builder::new()
                .name("semimark".into())
                .stack_size(if thread.index() == 0 { STACK_BYTES } else { HELPER_STACK_BYTES })
                .spawn(|| thread.run())
                .map(drop)
        };
        let pool = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn).build();
        let pool =
            pool.map_err(|x| PyRuntimeError::new_err(format!("cannot start a thread: {x}")))?;
        Ok(Worker { pool, process: std::process::id(), is_busy: Arc::default() })
    }
}

/// Starts a job on an idle worker. The first has all cores; calls beside it get one thread each.
fn start<T: Send + 'static>(
    _attached: Python<'_>,
    job: impl FnOnce() -> T + Send + 'static,
) -> PyResult<mpsc::Receiver<std::thread::Result<T>>> {
    let mut workers = WORKERS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    let is_idle = |x: &Worker| x.process == process && !x.is_busy.load(Ordering::Acquire);
    let place = match workers.iter().position(is_idle) {
        Some(place) => place,
        None => {
            let is_first = workers.iter().all(|worker| worker.process != process);
            workers.push(Worker::new(if is_first { 0 } else { 1 })?);
            workers.len() - 1
        }
    };
    let Worker { pool, is_busy, .. } = &workers[place];
    is_busy.store(true, Ordering::Relaxed);
    let (is_busy, job) = (is_busy.clone(), Mutex::new(Some(job)));
    let (sender, receiver) = mpsc::channel();
    // Only a broadcast can reach one given thread of a pool.
    pool.spawn_broadcast(move |thread| {
        let job = (thread.index() == 0).then(|| job.lock().ok()?.take()).flatten();
        if let Some(job) = job {
            let outcome = catch_unwind(AssertUnwindSafe(job));
            is_busy.store(false, Ordering::Release);
            // After Ctrl-C nobody waits any more.
            let _unheard = sender.send(outcome);
        }
    });
    Ok(receiver)
}

/// The result of `work`. An exception from a signal handler cancels it, and is raised at once.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let cancel = Arc::new(AtomicBool::new(false));
    let flag = cancel.clone();
    let mut receiver = start(py, move || semimark::bridge::cancellable(flag, work))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(Ok(result)) => return result.map_err(|error| exception(py, &error)),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.store(true, Ordering::Relaxed))?
            }
            Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                let message = "a fault in semimark itself, described on standard error";
                return Err(PyRuntimeError::new_err(message));
            }
        }
    }
}

fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let is_input = error.kind() == ErrorKind::Input;
    let fields = (is_input, error.message(), error.to_string(), error.line());
    let made = py.import("semimark._errors").and_then(|x| x.call_method1("from_engine", fields));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

//! Runs work without the interpreter's lock, so that other threads go on and Ctrl-C is heard.
//!
//! Each call has its own threads. A pool that lived on would be left without any after a fork, which is
//! how `multiprocessing` starts its workers on Linux. So whatever may use rayon must run through here.

use std::{
    io,
    sync::mpsc::{self, RecvTimeoutError},
    time::Duration,
};

use fairseat::{Market, Stop};
use fairseat_io::Style;
use pyo3::{exceptions::PyRuntimeError, prelude::*};

const POLL: Duration = Duration::from_millis(50);

/// Rayon's word for one thread a core.
pub(crate) const ALL_CORES: usize = 0;

/// Starting more threads would cost a small market more than they save.
pub(crate) fn threads_for(market: &Market) -> usize {
    if market.application_count() < 200_000 { 1 } else { ALL_CORES }
}

pub(crate) fn run<T: Send + 'static>(
    python: Python<'_>,
    threads: usize,
    work: impl FnOnce(Stop) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    run_and_watch(python, threads, work, || Ok(()))
}

/// Calls `watch` many times a second meanwhile. If that fails, or a signal does, the work is asked to
/// stop and its result is dropped. Work that takes linear time then still runs to its end, unseen.
pub(crate) fn run_and_watch<T: Send + 'static>(
    python: Python<'_>,
    threads: usize,
    work: impl FnOnce(Stop) -> PyResult<T> + Send + 'static,
    mut watch: impl FnMut() -> PyResult<()>,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).panic_handler(drop).build();
    let pool =
        pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    let ((sender, mut receiver), stop) = (mpsc::channel(), Stop::new());
    let shared = stop.clone();
    pool.spawn(move || _ = sender.send(work(shared)));
    loop {
        let received;
        (received, receiver) = python.detach(move || (receiver.recv_timeout(POLL), receiver));
        match received {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {
                python.check_signals().and_then(|()| watch()).inspect_err(|_| stop.request())?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "fairseat failed; please report the panic above",
                ));
            }
        }
    }
}

/// What a writer puts out, as text.
pub(crate) fn text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}

/// What a writer puts out in words, and as JSON.
pub(crate) fn both_styles(
    write: impl Fn(Style, &mut Vec<u8>) -> io::Result<()>,
) -> PyResult<(String, String)> {
    Ok((text(|sink| write(Style::Text, sink))?, text(|sink| write(Style::Json, sink))?))
}

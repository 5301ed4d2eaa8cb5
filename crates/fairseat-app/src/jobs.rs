//! One long task at a time, on a thread of its own, with its progress and a way to cancel it.
//!
//! Work that takes linear time cannot be broken off. So a cancelled job ends at once for the page, and its thread ends unseen before it writes.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
};

use fairseat::Stop;
use serde_json::{Value, json};

use crate::problems::Refusal;

#[derive(Default)]
pub(crate) struct Jobs(Mutex<Option<Arc<Job>>>);

#[derive(Default)]
pub(crate) struct Job {
    pub(crate) stop: Stop,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    step: &'static str,
    share: Option<f64>,
    is_writing: bool,
    end: Option<Result<Value, Refusal>>,
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Jobs {
    pub(crate) fn start(
        &self,
        work: impl FnOnce(&Job) -> Result<Value, Refusal> + Send + 'static,
    ) -> Result<Value, Refusal> {
        let mut current = locked(&self.0);
        if current.as_ref().is_some_and(|job| job.status()["state"] == "running") {
            return Err(Refusal::new(
                "Another task is still running.",
                "Wait for it, or cancel it.",
            )
            .with_status(409));
        }
        let job = Arc::new(Job::default());
        let own = Arc::clone(&job);
        thread::Builder::new().spawn(move || {
            let end = catch_unwind(AssertUnwindSafe(|| work(&own)))
                .unwrap_or_else(|_| Err(Refusal::broken()));
            locked(&own.progress).end = Some(end);
        })?;
        Ok(current.insert(job).status())
    }

    pub(crate) fn status(&self) -> Value {
        locked(&self.0).as_ref().map(|job| job.status()).into()
    }

    /// It does nothing once the job writes.
    pub(crate) fn cancel(&self) -> Value {
        if let Some(job) = &*locked(&self.0) {
            let progress = locked(&job.progress);
            if !progress.is_writing && progress.end.is_none() {
                job.stop.request();
            }
        }
        self.status()
    }
}

impl Job {
    /// `share` is how much of the step is done, if that is known.
    pub(crate) fn tell(&self, step: &'static str, share: Option<f64>) {
        let mut progress = locked(&self.progress);
        (progress.step, progress.share) = (step, share);
    }

    /// Fails if the job was cancelled. From here on it cannot be.
    pub(crate) fn begin_writing(&self) -> Result<(), Refusal> {
        let mut progress = locked(&self.progress);
        (progress.step, progress.share, progress.is_writing) = ("Writing", None, true);
        if self.stop.is_requested() { Err(Refusal::new("It was cancelled.", "")) } else { Ok(()) }
    }

    fn status(&self) -> Value {
        let progress = locked(&self.progress);
        match &progress.end {
            _ if self.stop.is_requested() => json!({"state": "cancelled"}),
            None => {
                json!({"state": "running", "step": progress.step, "share": progress.share, "can_cancel": !progress.is_writing})
            }
            Some(Ok(value)) => json!({"state": "done", "value": value}),
            Some(Err(refusal)) => json!({"state": "failed", "value": refusal.json()}),
        }
    }
}

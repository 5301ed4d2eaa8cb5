//! A way to end long work from another thread.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

/// A request to give up, which clones share. Work that can take more than linear time looks at it:
/// Kesten's and the simplified EADAM, a simulation, and a count.
///
/// ```
/// use fairseat::{Algorithm, AssignError, AssignOptions, LatinSquare, Stop, assign};
///
/// let stop = Stop::new();
/// let options = AssignOptions::default().with_algorithm(Algorithm::Kesten).with_stop(stop.clone());
/// stop.request();
/// assert_eq!(assign(&LatinSquare::of_size(4)?.market(), &options).err(), Some(AssignError::Stopped));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// One that has not been requested.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks all work that has a clone of it to end.
    pub fn request(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether that has been asked.
    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Clones are equal.
impl PartialEq for Stop {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Stop {}

//! EADAM and the legal assignments: the walk up from deferred acceptance, the walk down, and the two
//! slow algorithms that the first is held to.

pub(crate) mod kesten;
#[cfg(test)]
mod paper_steps;
pub(crate) mod school_rotate_remove;
pub(crate) mod simplified;
pub(crate) mod student_rotate_remove;

//! Who may read the files that a market came from.
//!
//! The engine makes no use of it. It travels with a market and all that is made from one, so that
//! `fairseat-io` can keep what it writes as private as what it read.

/// A user or a group of the operating system.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Account {
    User(u32),
    Group(u32),
}

//! School choice: deferred acceptance, legal assignments and EADAM with consent, each in time
//! linear in the number of applications.
//!
//! A [`MarketBuilder`] makes a [`Market`], which may have ties. A [`Lottery`] turns it into a
//! [`StrictMarket`], and [`assign()`] runs a [`Mechanism`] on that. A [`Lattice`] holds all of its
//! legal or stable assignments, to count, list or choose from. All of them honour
//! [reserved seats](MarketBuilder::add_reserve) and a district's [`Policy`], and a [`ChoiceMarket`] lets
//! schools choose by a rule of your own. A later [`Round`] keeps the [`Offers`] of the one before.
//! To defend a result there are [`StrictMarket::check`], a [`Ledger`] of cutoffs and
//! explanations, [`compare()`] and [`simulate()`]. This crate reads no files and prints nothing; `fairseat-io` does that.
//!
//! "The paper" is Yuri Faenza and Xuan Zhang, *Legal Assignments and fast EADAM with consent via
//! classical theory of stable matchings*, arXiv 1809.08506.
//!
//! ```
//! use fairseat::{Application, AssignOptions, Lottery, MarketBuilder, Priority, Student};
//!
//! let mut builder = MarketBuilder::new();
//! let hill = builder.add_school("Hill", 1)?;
//! let lake = builder.add_school("Lake", 1)?;
//! let ana = builder.add_student(Student::new("Ana"))?;
//! let ben = builder.add_student(Student::new("Ben"))?;
//! let cho = builder.add_student(Student::new("Cho").with_consent(true))?;
//! for (student, school, rank, class) in [
//!     (ana, lake, 1, 3),
//!     (ana, hill, 2, 1),
//!     (ben, hill, 1, 2),
//!     (ben, lake, 2, 1),
//!     (cho, lake, 1, 2),
//! ] {
//!     let priority = Priority::Class(class.into());
//!     builder.add_application(Application::new(student, school, rank).with_priority(priority))?;
//! }
//! let market = builder.build()?.break_ties(&Lottery::new("2026"));
//!
//! // Cho cannot get Lake either way. She waives her priority there, so Ana and Ben can swap.
//! let outcome = fairseat::assign(&market, &AssignOptions::default())?;
//! assert_eq!(outcome.assignment().school_of(ana), Some(lake));
//! assert_eq!(outcome.assignment().school_of(ben), Some(hill));
//! assert_eq!(outcome.assignment().school_of(cho), None);
//! assert_eq!(outcome.summary().gains.students, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Lets the unit tests share fixtures with the integration tests.
#[cfg(test)]
extern crate self as fairseat;

mod audit;
mod lattice;
mod lottery;
mod mechanism;
mod model;
mod policy;
mod process;
mod rule;
mod study;

pub use audit::{
    blocking::BlockingPair,
    changes::{Cause, Chain, Change},
    check::{Check, Finding},
    explain::{Decider, Explanation, Reason, Refusal, WaitingPlace},
    families::FamilyCounts,
    groups::{BlockSeats, GroupSeats},
    ledger::{Cutoff, Ledger, Standing, Waiter},
    pareto::{Improvement, Transfer},
    summary::{Moves, Summary},
};
pub use lattice::{
    count::search::{Count, CountError, CountOptions},
    enumerate::Assignments,
    legal_graph::legalize,
    members::Lattice,
    objective::Objective,
    optimize::OptimizeError,
    rotation::{Rotation, SchoolMove, StudentMove},
    seat_reduction::{SeatReduction, SeatReductionError},
    total::Total,
};
pub use lottery::{
    seed::{Lottery, TieBreak},
    tickets::{Ticket, Tie},
};
pub use mechanism::{
    choice::{
        error::ChoiceError,
        market::ChoiceMarket,
        properties::{ChoiceProperty, Counterexample, PropertyOptions, PropertyVerdict},
    },
    consent::Consent,
    error::AssignError,
    names::{Algorithm, AssignmentSet, Mechanism},
    options::AssignOptions,
    outcome::Outcome,
    stop::Stop,
};
#[doc(hidden)]
pub use model::readers::Account;
pub use model::{
    assignment::{Assignment, InfeasibleError},
    builder::MarketBuilder,
    date_time::DateTime,
    decimal::{Decimal, ParseDecimalError},
    error::BuildError,
    facts::{FactOwner, FactValue, Facts},
    ids::{BlockId, GroupId, RotationId, SchoolId, StudentId},
    listings::Unlisted,
    market::Market,
    offers::{Offers, RoundCounts},
    placement::Placement,
    policy::{BlockSize, Definition, Policy, PolicyBlock, Rounding, Route, Unfilled},
    process_rules::{Fallback, Families, Guarantee, Guaranteed, LotteryRule, Siblings},
    records::{Application, Priority, Student},
    review::{BuildNotes, Repeat},
    round::{Late, Response, Round, RoundError},
    term::{Criterion, Direction, Relation, Term},
};
#[doc(hidden)]
pub use model::{
    columns::PairColumns,
    facts::{FactCells, FactColumn, Texts},
    ids::Numbered,
    number_column::NumberColumn,
    numbers::Numbers,
    offers::{Commitment, Offer},
    round_facts::RoundEntry,
    stated_blocks::{BlockError, StatedBlock},
};
pub use policy::error::PolicyError;
#[doc(hidden)]
pub use policy::{
    error::PolicyFault,
    needs::{Kinds, Need},
    review::BlockReview,
};
pub use process::{assign::assign, judge::Lapse};
pub use rule::{
    function::{ByCapacity, ByReserves, ChoiceFault, ChoiceFunction},
    strict::StrictMarket,
};
pub use study::{
    compare::{Comparison, compare},
    generate::{
        latin::{LatinError, LatinSquare},
        random::{GenerateError, Generator},
    },
    policies::{
        PolicyComparison, PolicyComparisonError, PolicyComparisonOptions, PolicyEffect,
        StudentEffect, compare_policies,
    },
    simulate::{
        curve::{ConsentCurve, CurvePoint, consent_curve, consent_curve_with_progress},
        draws::{simulate, simulate_with_progress},
        estimate::{Estimate, Measure},
        options::{SimulateError, SimulateOptions},
        simulation::Simulation,
    },
};

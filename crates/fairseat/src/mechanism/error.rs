//! The ways in which a mechanism or a check can refuse.

use super::names::Mechanism;
use crate::model::ids::{SchoolId, StudentId};

/// Why [`assign()`](crate::assign()) refused its options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AssignError {
    /// An algorithm was chosen for a mechanism other than EADAM.
    #[error("only EADAM has a choice of algorithm")]
    AlgorithmNeedsEadam,
    /// Consent was set for a mechanism other than EADAM.
    #[error("only EADAM asks for consent")]
    ConsentNeedsEadam,
    /// [`Consent::Only`](crate::Consent::Only) has an id beyond the market's students.
    #[error("a consenting student is from another market")]
    UnknownStudent,
    /// [`Algorithm::Simplified`](crate::Algorithm::Simplified) was chosen for a market with reserves, in which some student does
    /// not consent. Its rule for such a student would not protect her.
    #[error("the simplified EADAM cannot honour reserved seats unless every student consents")]
    SimplifiedNeedsFullConsent,
    /// The mechanism is not defined for the way in which the schools choose. Top trading cycles needs
    /// plain capacities, and Boston those or blocks.
    #[error("{}", match .0 {
        Mechanism::Boston => "the Boston mechanism cannot honour a choice function",
        Mechanism::TopTradingCycles => "top trading cycles cannot honour reserved seats or a choice function",
        Mechanism::Eadam
        | Mechanism::DeferredAcceptance
        | Mechanism::SchoolDeferredAcceptance
        | Mechanism::Legal
        | Mechanism::SchoolLegal => "the mechanism cannot honour the way in which the schools choose",
    })]
    CannotHonourRule(Mechanism),
    /// Top trading cycles, or for EADAM the simplified algorithm, was chosen for a policy's blocks. Both
    /// need each school to have one order of all its applicants.
    #[error("{} cannot honour a policy's blocks", refuser(*.0))]
    CannotHonourBlocks(Mechanism),
    /// An assignment was to be checked against a policy's blocks without a lottery. A tie in one block
    /// decides who is left for the next, so no verdict holds for every lottery.
    #[error("a policy's blocks can be checked only after the lottery")]
    BlocksNeedLottery,
    /// An assignment has this student at a school whose blocks, choosing from its students by their
    /// rules, have no seat for her.
    #[error("a student has a school whose blocks have no seat for her")]
    NotAdmitted(StudentId),
    /// An assignment has this student below her guarantee at this school.
    #[error("a student is below her guarantee")]
    BelowGuarantee(StudentId, SchoolId),
    /// Top trading cycles, or for EADAM the simplified algorithm, was chosen for a policy with a guarantee,
    /// which is a block of seats.
    #[error("{} cannot honour a policy's guarantee", refuser(*.0))]
    CannotHonourGuarantee(Mechanism),
    /// One of those, or Boston, was chosen for a policy with twins. The seats that twins leave are filled by a
    /// further solve in which each student keeps her block.
    #[error("{} cannot honour a policy's twins", refuser(*.0))]
    CannotHonourTwins(Mechanism),
    /// A choice function was given a market whose policy has a [process](crate::Policy::has_process).
    #[error(
        "a choice function cannot honour a later round, or a policy's guarantee, fallback, stages or twins"
    )]
    CannotHonourProcess,
    /// An assignment was to be checked against a policy's process without a lottery, where ties remain that
    /// decide who is left for a later step.
    #[error(
        "a later round, and a policy's guarantee, fallback, stages and twins, can be checked only after the lottery"
    )]
    ProcessNeedsLottery,
    /// Top trading cycles, Boston or the simplified EADAM was chosen for a later round, in which each student keeps her block.
    #[error("{} cannot honour the kept offers of a later round", refuser(*.0))]
    CannotHonourOffers(Mechanism),
    /// An assignment has this student below the offer that she keeps at this school.
    #[error("a student is below an offer that she keeps")]
    BelowOffer(StudentId, SchoolId),
    /// The [lottery was to be waived](crate::AssignOptions::waive_lottery) under another mechanism or algorithm, or under a choice
    /// function, which has no classes.
    #[error(
        "only EADAM by rotate-remove can waive the lottery, and only where schools go by classes of priority"
    )]
    CannotWaiveLottery,
    /// The options' [`Stop`](crate::Stop) was requested.
    #[error("the work was stopped")]
    Stopped,
}

fn refuser(mechanism: Mechanism) -> &'static str {
    match mechanism {
        Mechanism::Eadam => "the simplified EADAM",
        Mechanism::TopTradingCycles => "top trading cycles",
        Mechanism::Boston => "the Boston mechanism",
        Mechanism::DeferredAcceptance
        | Mechanism::SchoolDeferredAcceptance
        | Mechanism::Legal
        | Mechanism::SchoolLegal => "the mechanism",
    }
}

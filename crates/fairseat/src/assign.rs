//! The entry point: the choice of mechanism, algorithm and consent.

use crate::{
    AssignmentSet, ByReserves, Market, Outcome, Stop, StrictMarket, StudentId,
    bitset::BitSet,
    choice::Chooser,
    mechanism::{
        Plain, Reserved, Seats, Solver, boston, kesten_eadam, rotate_remove, simplified_eadam,
        top_trading_cycles,
    },
};

/// Which assignment to compute. Each takes O(|E|) time, with a logarithmic factor under reserves and
/// for Boston.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mechanism {
    /// Improves on deferred acceptance as far as the priorities of non-consenting students allow.
    #[default]
    Eadam,
    /// The student-optimal stable assignment: students propose.
    DeferredAcceptance,
    /// The school-optimal stable assignment: schools propose.
    SchoolDeferredAcceptance,
    /// The student-optimal legal assignment. It equals EADAM where everyone consents.
    Legal,
    /// The school-optimal legal assignment.
    SchoolLegal,
    /// Top trading cycles: students trade their priorities. It is Pareto-efficient and strategy-proof,
    /// and violates priorities without asking. It refuses reserves.
    TopTradingCycles,
    /// The Boston mechanism, or immediate acceptance: schools admit for good from first choices, then
    /// from second choices, and so on. It rewards students who misstate their lists.
    Boston,
}

impl Mechanism {
    const NAMED: [(Self, &'static str, &'static str); 7] = [
        (Self::Eadam, "eadam", "EADAM"),
        (Self::DeferredAcceptance, "da", "Deferred acceptance"),
        (Self::SchoolDeferredAcceptance, "da-school", "School-proposing deferred acceptance"),
        (Self::Legal, "legal", "Student-optimal legal assignment"),
        (Self::SchoolLegal, "legal-school", "School-optimal legal assignment"),
        (Self::TopTradingCycles, "ttc", "Top trading cycles"),
        (Self::Boston, "boston", "Boston mechanism"),
    ];

    /// Every mechanism.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::NAMED.into_iter().map(|(mechanism, ..)| mechanism)
    }

    /// Its name in the command and in files, such as `da-school`.
    pub fn as_str(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    /// Its name for people, with a capital.
    pub fn title(self) -> &'static str {
        Self::NAMED[self as usize].2
    }
}

/// How [`Mechanism::Eadam`] is computed. All give one answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// School-rotate-remove with consent (the paper's Algorithm 3), in O(|E|). Under reserves
    /// or another choice function it is the replacement walk, which extends it.
    #[default]
    RotateRemove,
    /// Tang and Yu's simplified EADAM (Algorithm 4): up to |V| runs of deferred acceptance. Under
    /// reserves it needs everyone's consent.
    Simplified,
    /// Kesten's original (Algorithm 2): up to |E| runs of deferred acceptance.
    Kesten,
}

impl Algorithm {
    /// Every algorithm.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::RotateRemove, Self::Simplified, Self::Kesten].into_iter()
    }

    /// Its name in the command and in files, such as `rotate-remove`.
    pub fn as_str(self) -> &'static str {
        ["rotate-remove", "simplified", "kesten"][self as usize]
    }
}

/// Who consents to waive priorities that gain them nothing, under [`Mechanism::Eadam`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consent {
    /// Those whom the market lists as consenting.
    #[default]
    Listed,
    /// Everyone.
    All,
    /// Nobody, which makes EADAM deferred acceptance.
    None,
    /// These students, whatever the market lists.
    Only(Vec<StudentId>),
}

/// The settings of [`assign()`]. The default is EADAM with the consent that the market lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssignOptions {
    /// Which assignment to compute.
    pub mechanism: Mechanism,
    /// How to compute EADAM. Other mechanisms take only the default.
    pub algorithm: Algorithm,
    /// Who consents under EADAM. Other mechanisms ask nobody, and take only the default.
    pub consent: Consent,
    /// Ends the slow algorithms early, and a simulation.
    pub stop: Option<Stop>,
}

impl AssignOptions {
    /// The default settings for `mechanism`.
    pub fn new(mechanism: Mechanism) -> Self {
        Self { mechanism, ..Self::default() }
    }

    /// Sets [`algorithm`](Self::algorithm).
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets [`consent`](Self::consent).
    pub fn with_consent(self, consent: Consent) -> Self {
        Self { consent, ..self }
    }

    /// Sets [`stop`](Self::stop).
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop: Some(stop), ..self }
    }

    pub(crate) fn unless_stopped(&self) -> Result<(), AssignError> {
        if self.stop.as_ref().is_some_and(Stop::is_requested) {
            Err(AssignError::Stopped)
        } else {
            Ok(())
        }
    }

    /// The students who consent, if the options fit together.
    pub(crate) fn consenting(&self, market: &Market) -> Result<BitSet<StudentId>, AssignError> {
        match self.mechanism {
            Mechanism::Eadam => self.consent.students(market),
            _ if self.algorithm != Algorithm::default() => Err(AssignError::AlgorithmNeedsEadam),
            _ if self.consent != Consent::default() => Err(AssignError::ConsentNeedsEadam),
            _ => Consent::None.students(market),
        }
    }
}

/// Why [`assign()`] refused its options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AssignError {
    /// An algorithm was chosen for a mechanism other than EADAM.
    #[error("only EADAM has a choice of algorithm")]
    AlgorithmNeedsEadam,
    /// Consent was set for a mechanism other than EADAM.
    #[error("only EADAM asks for consent")]
    ConsentNeedsEadam,
    /// [`Consent::Only`] has an id beyond the market's students.
    #[error("a consenting student is from another market")]
    UnknownStudent,
    /// [`Algorithm::Simplified`] was chosen for a market with reserves, in which some student does
    /// not consent. Its rule for such a student would not protect her.
    #[error("the simplified EADAM cannot honour reserved seats unless every student consents")]
    SimplifiedNeedsFullConsent,
    /// The mechanism is not defined for the way in which the schools choose. Top trading cycles needs
    /// plain capacities, and Boston those or reserves.
    #[error("{}", match .0 {
        Mechanism::Boston => "the Boston mechanism cannot honour a choice function",
        _ => "top trading cycles cannot honour reserved seats or a choice function",
    })]
    CannotHonourRule(Mechanism),
    /// The options' [`Stop`] was requested.
    #[error("the work was stopped")]
    Stopped,
}

/// Runs a mechanism. The [crate's page](crate) has an example with a market built by hand.
///
/// ```
/// use fairseat::{AssignOptions, Consent, Generator, Lottery, Mechanism, assign};
///
/// let market = Generator::complete().with_students(500).generate("1")?;
/// let market = market.break_ties(&Lottery::new("2026"));
/// let eadam = assign(&market, &AssignOptions::default().with_consent(Consent::All))?;
/// let legal = assign(&market, &AssignOptions::new(Mechanism::Legal))?;
/// assert_eq!(eadam.assignment(), legal.assignment());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the options ask for something that the mechanism cannot honour.
pub fn assign(market: &StrictMarket, options: &AssignOptions) -> Result<Outcome, AssignError> {
    let consenting = options.consenting(market.market())?;
    Ok(Outcome::new(market, options, solve(market, options, &consenting)?, consenting))
}

/// The mechanism's result, and that of deferred acceptance if it came up on the way.
pub(crate) fn solve(
    market: &StrictMarket,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<(Seats, Option<Seats>), AssignError> {
    let is_partial = || consenting.count() < market.market().students().len();
    match (options.mechanism, market.market().has_reserves()) {
        (Mechanism::Boston, _) => Ok((boston(market), None)),
        (Mechanism::TopTradingCycles, false) => Ok((top_trading_cycles(market), None)),
        (_, false) => run(market, &Plain(market), None, options, consenting),
        _ if options.algorithm == Algorithm::Simplified && is_partial() => {
            Err(AssignError::SimplifiedNeedsFullConsent)
        }
        _ => {
            let chooser = Chooser::new(market, market.market(), &ByReserves);
            run(market, &Reserved(market), Some(&chooser), options, consenting)
        }
    }
}

pub(crate) fn deferred_acceptance(market: &StrictMarket) -> Seats {
    match market.market().has_reserves() {
        true => Reserved(market).deferred_acceptance().0,
        false => Plain(market).deferred_acceptance().0,
    }
}

/// [`solve`], for the mechanisms that any way of choosing allows.
pub(crate) fn run(
    market: &StrictMarket,
    solver: &impl Solver,
    chooser: Option<&Chooser<'_>>,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<(Seats, Option<Seats>), AssignError> {
    let improve = |consenting: &BitSet<StudentId>| {
        let (stable, schools) = solver.deferred_acceptance();
        (rotate_remove(solver.up(stable.clone(), &schools, consenting)), Some(stable))
    };
    Ok(match (options.mechanism, options.algorithm) {
        (Mechanism::Eadam, Algorithm::RotateRemove) => improve(consenting),
        (Mechanism::Eadam, Algorithm::Simplified) => {
            (simplified_eadam(market, chooser, consenting, options)?, None)
        }
        (Mechanism::Eadam, Algorithm::Kesten) => {
            (kesten_eadam(market, chooser, consenting, options)?, None)
        }
        (Mechanism::Legal, _) => improve(&BitSet::full(market.lists().students().len())),
        (Mechanism::DeferredAcceptance, _) => {
            let stable = solver.deferred_acceptance().0;
            (stable.clone(), Some(stable))
        }
        (Mechanism::SchoolDeferredAcceptance, _) => {
            (solver.school_optimal(AssignmentSet::Stable), None)
        }
        (Mechanism::SchoolLegal, _) => (solver.school_optimal(AssignmentSet::Legal), None),
        (Mechanism::TopTradingCycles | Mechanism::Boston, _) => {
            return Err(AssignError::CannotHonourRule(options.mechanism));
        }
    })
}

impl Consent {
    pub(crate) fn students(&self, market: &Market) -> Result<BitSet<StudentId>, AssignError> {
        let everyone = market.students();
        let mut set = BitSet::new(everyone.len());
        let listed = &market.roster().consent;
        match self {
            Self::Listed => everyone.filter(|&s| listed[s]).for_each(|s| set.insert(s)),
            Self::All => set = BitSet::full(everyone.len()),
            Self::None => {}
            Self::Only(students) if students.iter().any(|s| s.index() >= everyone.len()) => {
                return Err(AssignError::UnknownStudent);
            }
            Self::Only(students) => students.iter().for_each(|&student| set.insert(student)),
        }
        Ok(set)
    }
}

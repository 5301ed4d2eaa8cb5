//! The entry point: the choice of mechanism, algorithm and consent, and what comes of it.

use crate::{
    Assignment, AssignmentSet, Reserves, StrictMarket, StudentId, Summary,
    bitset::BitSet,
    choice::Chooser,
    mechanism::{Plain, Reserved, Solver, kesten_eadam, rotate_remove, simplified_eadam},
};

/// Which assignment to compute. Each takes O(|E|) time, with a factor of log r where schools
/// reserve up to r seats.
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

    /// The students who consent, if the options fit together.
    pub(crate) fn consenting(
        &self,
        market: &StrictMarket,
    ) -> Result<BitSet<StudentId>, AssignError> {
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
}

/// An assignment, with what is needed to say how it came about.
#[derive(Clone, Debug)]
pub struct Outcome {
    market: StrictMarket,
    assignment: Assignment,
    /// Deferred acceptance, where the mechanism computed it on the way.
    stable: Option<Assignment>,
    consenting: BitSet<StudentId>,
}

impl Outcome {
    /// The outcome of a rule that asks nobody for consent.
    pub(crate) fn without_consent(market: &StrictMarket, assignment: Assignment) -> Self {
        let consenting = BitSet::new(market.market().students().len());
        Self { market: market.clone(), assignment, stable: None, consenting }
    }

    /// The strict market that was solved.
    pub fn market(&self) -> &StrictMarket {
        &self.market
    }

    /// Who goes where.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// Who goes where, without the rest.
    pub fn into_assignment(self) -> Assignment {
        self.assignment
    }

    /// The headline figures, against deferred acceptance on the same lottery. Takes O(|E|) time.
    pub fn summary(&self) -> Summary {
        let options = AssignOptions::new(Mechanism::DeferredAcceptance);
        let stable = match &self.stable {
            Some(stable) => stable,
            None => &solve(&self.market, &options, &self.consenting).0,
        };
        Summary::new(&self.market, &self.assignment, stable, &self.consenting)
    }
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
    let consenting = options.consenting(market)?;
    if options.algorithm == Algorithm::Simplified
        && market.market().has_reserves()
        && consenting.count() < market.market().students().len()
    {
        return Err(AssignError::SimplifiedNeedsFullConsent);
    }
    let (assignment, stable) = solve(market, options, &consenting);
    Ok(Outcome { market: market.clone(), assignment, stable, consenting })
}

/// [`run`], by the market's own capacities and reserves.
fn solve(
    market: &StrictMarket,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> (Assignment, Option<Assignment>) {
    if market.market().has_reserves() {
        let chooser = Chooser::new(market, market.market(), &Reserves);
        run(market, &Reserved(market), Some(&chooser), options, consenting)
    } else {
        run(market, &Plain(market), None, options, consenting)
    }
}

/// The mechanism's result, and that of deferred acceptance if it came up on the way.
pub(crate) fn run(
    market: &StrictMarket,
    solver: &impl Solver,
    chooser: Option<&Chooser<'_>>,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> (Assignment, Option<Assignment>) {
    let improve = |consenting: &BitSet<StudentId>| {
        let (stable, schools) = solver.deferred_acceptance();
        let before = stable.assignment();
        (rotate_remove(solver.up(stable, &schools, consenting)), Some(before))
    };
    let (seats, stable) = match (options.mechanism, options.algorithm) {
        (Mechanism::Eadam, Algorithm::RotateRemove) => improve(consenting),
        (Mechanism::Eadam, Algorithm::Simplified) => {
            (simplified_eadam(market, chooser, consenting), None)
        }
        (Mechanism::Eadam, Algorithm::Kesten) => (kesten_eadam(market, chooser, consenting), None),
        (Mechanism::Legal, _) => improve(&BitSet::full(market.lists().students().len())),
        (Mechanism::DeferredAcceptance, _) => {
            let stable = solver.deferred_acceptance().0.assignment();
            return (stable.clone(), Some(stable));
        }
        (Mechanism::SchoolDeferredAcceptance, _) => {
            (solver.school_optimal(AssignmentSet::Stable), None)
        }
        (Mechanism::SchoolLegal, _) => (solver.school_optimal(AssignmentSet::Legal), None),
    };
    (seats.assignment(), stable)
}

impl Consent {
    fn students(&self, market: &StrictMarket) -> Result<BitSet<StudentId>, AssignError> {
        let everyone = market.market().students();
        let mut set = BitSet::new(everyone.len());
        let listed = &market.market().roster().consent;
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

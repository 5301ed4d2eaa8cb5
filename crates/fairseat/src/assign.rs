//! The entry point: the choice of mechanism, algorithm and consent, and what comes of it.

use crate::{
    Assignment, StrictMarket, StudentId, Summary,
    bitset::BitSet,
    mechanism::{
        deferred_acceptance, kesten_eadam, school_proposing, school_rotate_remove,
        simplified_eadam, student_rotate_remove,
    },
};

/// Which assignment to compute. Each takes O(|E|) time.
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
    /// School-rotate-remove with consent (the paper's Algorithm 3), in O(|E|).
    #[default]
    RotateRemove,
    /// Tang and Yu's simplified EADAM (Algorithm 4): up to |V| runs of deferred acceptance.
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
        let stable = match &self.stable {
            Some(stable) => stable,
            None => &deferred_acceptance(&self.market).assignment(),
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
    let consenting = match options.mechanism {
        Mechanism::Eadam => options.consent.students(market)?,
        _ if options.algorithm != Algorithm::default() => {
            return Err(AssignError::AlgorithmNeedsEadam);
        }
        _ if options.consent != Consent::default() => return Err(AssignError::ConsentNeedsEadam),
        _ => Consent::None.students(market)?,
    };
    let improve = |consenting: &BitSet<StudentId>| {
        let stable = deferred_acceptance(market);
        let before = stable.assignment();
        (school_rotate_remove(market, stable, consenting), Some(before))
    };
    let (assignment, stable) = match (options.mechanism, options.algorithm) {
        (Mechanism::Eadam, Algorithm::RotateRemove) => improve(&consenting),
        (Mechanism::Eadam, Algorithm::Simplified) => (simplified_eadam(market, &consenting), None),
        (Mechanism::Eadam, Algorithm::Kesten) => (kesten_eadam(market, &consenting), None),
        (Mechanism::Legal, _) => improve(&Consent::All.students(market)?),
        (Mechanism::DeferredAcceptance, _) => {
            let stable = deferred_acceptance(market).assignment();
            (stable.clone(), Some(stable))
        }
        (Mechanism::SchoolDeferredAcceptance, _) => (school_proposing(market).assignment(), None),
        (Mechanism::SchoolLegal, _) => {
            (student_rotate_remove(market, school_proposing(market)), None)
        }
    };
    Ok(Outcome { market: market.clone(), assignment, stable, consenting })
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

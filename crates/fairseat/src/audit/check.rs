//! What is true of any assignment, wherever it came from, with a witness for each "no".

use super::{BlockingPair, Improvement, blocking::Holdings, pareto::improvement};
use crate::{
    AssignError, Assignment, Consent, Market, StrictMarket, assign::deferred_acceptance,
    lattice::legal_pairs, mechanism::Seats,
};

/// The answer to one question about an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding<Witness> {
    /// It holds.
    Yes,
    /// It does not, as this shows.
    No(Witness),
    /// It depends on how the market's ties are broken.
    Undecided,
}

impl<Witness> Finding<Witness> {
    /// Whether it holds, if that is decided.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No(_) => Some(false),
            Self::Undecided => None,
        }
    }

    /// What shows that it does not hold.
    pub fn witness(&self) -> Option<&Witness> {
        if let Self::No(witness) = self { Some(witness) } else { None }
    }

    fn unless(witness: Option<Witness>) -> Self {
        witness.map_or(Self::Yes, Self::No)
    }
}

/// The findings of [`StrictMarket::check`] or [`Market::check`]. Whether some pairs are feasible at
/// all is for [`Assignment::from_pairs`] to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// No pair blocks it.
    pub stable: Finding<BlockingPair>,
    /// No pair that some legal assignment uses blocks it.
    pub legal: Finding<BlockingPair>,
    /// No assignment is better for some student and worse for none, whatever the priorities.
    pub pareto_efficient: Finding<Improvement>,
    /// No pair whose student does not consent blocks it.
    pub respects_consent: Finding<BlockingPair>,
    /// The number of blocking pairs.
    pub blocking_pairs: usize,
    /// The number of students who are in one.
    pub blocking_students: usize,
    /// Those of them who do not consent.
    pub blocking_students_without_consent: usize,
    /// The students with a worse school than under deferred acceptance, unless that depends on ties.
    ///
    /// Consent is meant for priorities that gain a student nothing. But it is the only condition of
    /// [`respects_consent`](Self::respects_consent), which thus does not show that nobody loses.
    pub worse_off: Option<usize>,
    /// Whether ties were left unbroken, so that only strict violations count.
    pub has_ties: bool,
}

impl StrictMarket {
    /// Checks an assignment against the lists after the lottery, in about O(|E|).
    ///
    /// Blocking pairs and improvements come from their definitions. Only legality and the count
    /// of those worse off need the solver.
    ///
    /// ```
    /// use fairseat::{AssignOptions, Consent, Finding, LatinSquare, assign};
    ///
    /// let market = LatinSquare::of_size(4)?.masked_market();
    /// let eadam = assign(&market, &AssignOptions::default())?.into_assignment();
    /// let check = market.check(&eadam, &Consent::Listed)?;
    /// assert!(matches!(check.stable, Finding::No(_)));
    /// assert_eq!([check.legal, check.respects_consent], [Finding::Yes; 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `consent` names a student of another market.
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn check(&self, assignment: &Assignment, consent: &Consent) -> Result<Check, AssignError> {
        let (lists, consenting) = (self.lists(), consent.students(self.market())?);
        let seats = Seats::of(lists, assignment);
        let holdings = Holdings::new(self, &seats);
        let firsts = || lists.students().filter_map(|student| holdings.blocking(student).next());
        let unasked = || firsts().filter(|pair| !consenting.contains(pair.student));
        let legal = || {
            let is_legal = firsts().next().map(|_| legal_pairs(self))?;
            holdings.all_blocking().find(|pair| is_legal(pair.student, pair.school))
        };
        Ok(Check {
            stable: Finding::unless(firsts().next()),
            legal: if self.has_ties() { Finding::Undecided } else { Finding::unless(legal()) },
            pareto_efficient: Finding::unless(improvement(self, &seats)),
            respects_consent: Finding::unless(unasked().next()),
            blocking_pairs: holdings.all_blocking().count(),
            blocking_students: firsts().count(),
            blocking_students_without_consent: unasked().count(),
            worse_off: (!self.has_ties()).then(|| {
                let (stable, market) = (deferred_acceptance(self), self.market());
                let rank =
                    |student, seats: &Seats| market.ranks_above(student, seats[student].edge);
                lists
                    .students()
                    .filter(|&student| rank(student, &seats) > rank(student, &stable))
                    .count()
            }),
            has_ties: self.has_ties(),
        })
    }
}

impl Market {
    /// As [`StrictMarket::check`], without a lottery.
    ///
    /// If the market has ties, a pair blocks only if it would under every lottery. Efficiency goes by
    /// the ranks that students gave, and legality is [undecided](Finding::Undecided).
    ///
    /// # Errors
    ///
    /// If `consent` names a student of another market.
    pub fn check(&self, assignment: &Assignment, consent: &Consent) -> Result<Check, AssignError> {
        self.as_listed().check(assignment, consent)
    }
}

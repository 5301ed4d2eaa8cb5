//! The mechanisms, EADAM's algorithms and the two sets of assignments, by name.

/// Which assignment to compute. Each takes O(|E|) time, with a logarithmic factor for Boston.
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
    /// School-rotate-remove with consent (the paper's Algorithm 3), in O(|E|). Under a user's
    /// choice function it is the replacement walk, which extends it.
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

/// Which assignments a [`Lattice`](crate::Lattice) holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AssignmentSet {
    /// Those whose blocking pairs, if any, occur in no legal assignment. Consent plays no part.
    #[default]
    Legal,
    /// Those without a blocking pair. Each is legal too.
    Stable,
}

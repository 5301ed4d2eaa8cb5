//! A lattice, and what can be asked about its members without a search.

use std::{fmt, sync::Arc};

use super::{chain::Chain, poset::Poset, precedence, walks::BlockChain};
use crate::{
    mechanism::names::AssignmentSet,
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{EdgeId, IdVec, RotationId, SchoolId, StudentId},
        market::Market,
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

/// The legal or the stable assignments of a market, ordered by the students' preference.
///
/// A lattice never changes. Clones are cheap and share its memory, also between threads.
///
/// ```
/// use fairseat::{AssignmentSet, CountOptions, LatinSquare, Lattice, Objective};
///
/// let market = LatinSquare::of_size(4)?.masked_market();
/// assert_eq!(Lattice::new(&market, AssignmentSet::Stable).assignments().count(), 1);
///
/// let legal = Lattice::new(&market, AssignmentSet::Legal);
/// assert_eq!(legal.count(&CountOptions::default())?.to_string(), "10");
/// let best = legal.optimize(Objective::MinRegret)?.into_assignment();
/// assert!(legal.contains(&best) && market.dominates(&legal.student_optimal(), &best));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// A method that takes an id or an assignment may panic if that is of another market or lattice.
#[derive(Clone)]
pub struct Lattice(pub(super) Arc<Parts>);

pub(super) struct Parts {
    pub(super) market: StrictMarket,
    set: AssignmentSet,
    pub(super) chain: Chain,
    pub(super) poset: Poset,
    edges: BitSet<EdgeId>,
}

impl Lattice {
    /// Finds the set's rotations and their order, in O(|E|).
    ///
    /// Every member honours a policy's guarantee. Under stages it is the lattice of the last one: the students
    /// of earlier stages are fixed where the set's best member for students puts them. Twins and the fallback
    /// follow a stage's solve, so the members are as before those.
    pub fn new(market: &StrictMarket, set: AssignmentSet) -> Self {
        let market = &market.last_stage(set);
        let of_blocks = BlockChain::new(market.claims(), set);
        let edges = of_blocks.edges();
        let poset = precedence::poset(&of_blocks, (set == AssignmentSet::Legal).then_some(&edges));
        let chain = Chain::new(of_blocks);
        Self(Arc::new(Parts { market: market.clone(), set, chain, poset, edges }))
    }

    /// The market that it was made from; or under a policy with a process, that of its last stage.
    pub fn market(&self) -> &StrictMarket {
        &self.0.market
    }

    /// That market before the lottery, which has the names, capacities and given ranks.
    pub fn base_market(&self) -> &Market {
        self.0.market.market()
    }

    /// Which assignments it holds.
    pub fn set(&self) -> AssignmentSet {
        self.0.set
    }

    /// The member that is best for every student, in which no rotation is eliminated.
    pub fn student_optimal(&self) -> Assignment {
        self.0.chain.top.assignment()
    }

    /// The member that is worst for every student, in which every rotation is eliminated.
    pub fn school_optimal(&self) -> Assignment {
        self.0.chain.bottom.assignment()
    }

    /// The schools that the student has in some member, best first.
    pub fn schools_of(&self, student: StudentId) -> impl Iterator<Item = SchoolId> {
        let lists = self.0.market.lists();
        self.0.edges.within(lists.edges(student)).map(|edge| lists.choices[edge].school)
    }

    /// The pairs that some member uses, in the order of the students and then of their lists.
    pub fn pairs(&self) -> impl Iterator<Item = (StudentId, SchoolId)> {
        let students = self.0.market.lists().students();
        students.flat_map(|student| self.schools_of(student).map(move |school| (student, school)))
    }

    /// The pairs of rotations in which the first must come before the second with no other between:
    /// the fewest arcs that give their order, sorted. Unlike [`Rotation::predecessors`](crate::Rotation::predecessors), this can take time
    /// in proportion to the number of rotations times |E|.
    pub fn direct_precedences(&self) -> Vec<(RotationId, RotationId)> {
        let poset = self.0.poset.reduced();
        let from = |earlier| poset.after(earlier).iter().map(move |&later| (earlier, later));
        poset.rotations().flat_map(from).collect()
    }

    /// The member in which these rotations, and all that must come before them, are eliminated.
    pub fn assignment_after(&self, rotations: impl IntoIterator<Item = RotationId>) -> Assignment {
        let mut wanted = IdVec::filled(false, self.0.poset.len());
        rotations.into_iter().for_each(|rotation| wanted[rotation] = true);
        self.0.chain.seats(self.0.poset.close(wanted)).assignment()
    }

    /// The rotations that lead from the student-optimal member to this assignment, in ascending
    /// order; or `None` if it is not a member. Takes O(|E|) time.
    pub fn rotations_above(&self, assignment: &Assignment) -> Option<Vec<RotationId>> {
        let Parts { market, chain, poset, .. } = &*self.0;
        let seats = Seats::of(market.lists(), assignment);
        let has_passed = |rotation| {
            let step = chain.steps(rotation)[0];
            seats[step.student].edge > step.upper
        };
        let rotations = poset.close(chain.rotations().map(has_passed).collect());
        (chain.seats(rotations.iter().copied()).assignment() == *assignment).then_some(rotations)
    }

    /// Whether the assignment is a member. Takes O(|E|) time.
    pub fn contains(&self, assignment: &Assignment) -> bool {
        self.rotations_above(assignment).is_some()
    }

    /// The member that gives each student the better of her two schools; or `None` unless both
    /// assignments are members. It is the lowest one that [dominates](StrictMarket::dominates) both.
    pub fn join(&self, first: &Assignment, second: &Assignment) -> Option<Assignment> {
        let (first, second) = (self.rotations_above(first)?, self.rotations_above(second)?);
        Some(self.assignment_after(first.into_iter().filter(|id| second.binary_search(id).is_ok())))
    }

    /// The member that gives each student the worse of her two schools; or `None` unless both
    /// assignments are members. It is the highest one that both dominate.
    pub fn meet(&self, first: &Assignment, second: &Assignment) -> Option<Assignment> {
        Some(self.assignment_after(
            self.rotations_above(first)?.into_iter().chain(self.rotations_above(second)?),
        ))
    }
}

impl fmt::Debug for Lattice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Lattice")
            .field("set", &self.0.set)
            .field("rotations", &self.0.poset.len())
            .field("pairs", &self.0.edges.count())
            .finish()
    }
}

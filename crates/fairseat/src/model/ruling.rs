//! A policy as a market keeps it: its terms with every name resolved, and the columns that they read.
//! The folder `policy` makes one, and works out its terms.

use std::sync::Arc;

use super::{
    decimal::Decimal,
    facts::{FactOwner, Facts},
    ids::{BlockId, IdVec, SchoolId},
    policy::{Policy, PolicyBlock},
    term::{Direction, Relation},
};

/// A term in which each definition is written out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node {
    /// By its place among the [sources](Bound::sources).
    Source(usize),
    School,
    /// A date is its number too.
    Number(Decimal),
    /// By its place among the [texts](Program::texts).
    Text(u32),
    Answer(bool),
    Sum(Vec<(Decimal, Node)>),
    Compare(Box<[Node; 2]>, Relation),
    Not(Box<Node>),
    All(Vec<Node>),
    Any(Vec<Node>),
}

/// A criterion.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub(crate) node: Node,
    pub(crate) direction: Direction,
}

#[derive(Debug, Default)]
pub(crate) struct BlockRule {
    pub(crate) schools: Option<Node>,
    pub(crate) eligible: Option<Node>,
    /// The column that has its seats.
    pub(crate) seats: Option<Node>,
    /// By its place among the [orders](Program::orders).
    pub(crate) order: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    /// No two are equal.
    pub(crate) orders: Vec<Vec<Key>>,
    /// Those of the policy's blocks, and then that of a school without any.
    pub(crate) blocks: Vec<BlockRule>,
    /// Whom each route is for.
    pub(crate) routes: Vec<Node>,
    /// No two are equal.
    pub(crate) texts: Vec<String>,
}

/// Where a name's values come from.
#[derive(Debug)]
pub(crate) enum Source {
    /// By its place among the facts. Where it has text, each word's number follows. Equal words have
    /// equal numbers in all columns, and the program's own texts have the first.
    Column(usize, Vec<u32>),
    Distance(Places),
    Capacity,
    /// It holds of nobody.
    No,
}

/// Where students and schools are. A place that is not known is NaN.
#[derive(Debug)]
pub(crate) struct Places {
    /// Whether they are points of the unit sphere. Otherwise they are in metres, on a plane.
    pub(crate) are_on_sphere: bool,
    /// Whether each student has a home, or each application.
    pub(crate) owner: FactOwner,
    pub(crate) homes: Vec<[f64; 3]>,
    pub(crate) schools: Vec<[f64; 3]>,
}

/// What the markets that are made from one another share.
#[derive(Debug)]
pub(crate) struct Bound {
    pub(crate) policy: Policy,
    pub(crate) program: Program,
    pub(crate) sources: Vec<Source>,
    /// The number of each school's name as a word.
    pub(crate) school_words: IdVec<SchoolId, u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Ruling {
    pub(crate) bound: Arc<Bound>,
    pub(crate) facts: Facts,
    /// Each block's place among the [program's](Program::blocks).
    pub(crate) rules: IdVec<BlockId, u32>,
}

impl Ruling {
    pub(crate) fn policy_block(&self, block: BlockId) -> Option<&PolicyBlock> {
        self.bound.policy.blocks.get(self.rules[block] as usize)
    }

    pub(crate) fn keys(&self, block: BlockId) -> &[Key] {
        let program = &self.bound.program;
        &program.orders[program.blocks[self.rules[block] as usize].order]
    }
}

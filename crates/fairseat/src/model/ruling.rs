//! A policy as a market keeps it: its terms with every name resolved, and the columns that they read.
//! The folder `policy` makes one, and works out its terms.

use std::sync::Arc;

use super::{
    bitset::BitSet,
    decimal::Decimal,
    facts::{FactOwner, Facts},
    ids::{BlockId, EdgeId, Id, IdVec, SchoolId, StudentId},
    kin::Kin,
    members::Members,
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
    Guaranteed,
    Sum(Vec<(Decimal, Node)>),
    Compare(Box<[Node; 2]>, Relation),
    Not(Box<Node>),
    All(Vec<Node>),
    Any(Vec<Node>),
}

impl Node {
    /// The nodes right below it.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Source(_)
            | Self::School
            | Self::Number(_)
            | Self::Text(_)
            | Self::Answer(_)
            | Self::Guaranteed => Vec::new(),
            Self::Sum(parts) => parts.iter().map(|part| &part.1).collect(),
            Self::Compare(sides, _) => sides.iter().collect(),
            Self::Not(node) => vec![node],
            Self::All(nodes) | Self::Any(nodes) => nodes.iter().collect(),
        }
    }

    /// The first source in it for which `holds` does.
    pub(crate) fn find_source(&self, holds: &impl Fn(usize) -> bool) -> Option<usize> {
        match self {
            Self::Source(at) => Some(*at).filter(|&at| holds(at)),
            _ => self.parts().into_iter().find_map(|part| part.find_source(holds)),
        }
    }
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
    /// Those of the policy's blocks, then that of a school without any, and last that of the guarantee.
    pub(crate) blocks: Vec<BlockRule>,
    /// Whom each route is for.
    pub(crate) routes: Vec<Node>,
    /// No two are equal.
    pub(crate) texts: Vec<String>,
    /// The condition of a guarantee, or else the column that has its school.
    pub(crate) guarantee: Option<Node>,
    pub(crate) guaranteed_school: Option<Node>,
    pub(crate) fallback: Vec<Key>,
    pub(crate) family: Option<Node>,
    pub(crate) site: Option<Node>,
    pub(crate) stage: Option<Key>,
    pub(crate) together: Option<Node>,
    pub(crate) tickets: Option<Node>,
}

/// Where a name's values come from.
#[derive(Debug)]
pub(crate) enum Source {
    /// By its place among the facts. Where it has text, each word's number follows. Equal words have
    /// equal numbers in all columns, and the program's own texts have the first.
    Column(usize, Vec<u32>),
    Distance(Places),
    Capacity,
    Guaranteed,
    SiblingOffered,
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
    /// Where applications have them, the row of each student's first. That is her home for other schools.
    pub(crate) first_rows: Vec<usize>,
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
    /// As given, without any seats that guarantees add.
    pub(crate) capacity: IdVec<SchoolId, u32>,
    pub(crate) kin: Option<Kin>,
    /// Each student's tickets in the lottery; or nothing, where all have one.
    pub(crate) tickets: IdVec<StudentId, u32>,
    /// Given in a later round.
    pub(crate) members: Option<Members>,
}

/// What the engine knows of an application. The default is none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Status(pub(crate) u8);

impl Status {
    pub(crate) const GUARANTEED: u8 = 1;
    pub(crate) const SIBLING_OFFERED: u8 = 2;
    /// The next edge is the same application with a sibling offered.
    pub(crate) const HAS_COPY: u8 = 4;
    /// It is an offer that she keeps in a later round.
    pub(crate) const KEPT: u8 = 8;

    #[inline]
    pub(crate) fn is(self, bit: u8) -> bool {
        self.0 & bit != 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ruling {
    pub(crate) bound: Arc<Bound>,
    pub(crate) facts: Facts,
    /// Each block's place among the [program's](Program::blocks).
    pub(crate) rules: IdVec<BlockId, u32>,
    /// Empty without a process.
    pub(crate) statuses: Arc<IdVec<EdgeId, Status>>,
    /// In a market as it held after a run: the twins who stay where they are, whatever falls free.
    pub(crate) stays: Option<Arc<BitSet<StudentId>>>,
}

impl Ruling {
    /// The same for a market of only these applications.
    pub(super) fn restrict(&self, kept: &[EdgeId]) -> Self {
        let statuses =
            kept.iter().filter(|_| !self.statuses.is_empty()).map(|&edge| self.statuses[edge]);
        let facts = self.facts.restrict(kept.iter().map(|edge| Some(edge.index())));
        Self { facts, statuses: Arc::new(statuses.collect()), ..self.clone() }
    }

    #[inline]
    pub(crate) fn status(&self, edge: EdgeId) -> Status {
        self.statuses.get(edge.index()).copied().unwrap_or_default()
    }

    pub(crate) fn rule(&self, block: BlockId) -> &BlockRule {
        &self.bound.program.blocks[self.rules[block] as usize]
    }

    pub(crate) fn policy_block(&self, block: BlockId) -> Option<&PolicyBlock> {
        self.bound.policy.blocks.get(self.rules[block] as usize)
    }

    pub(crate) fn keys(&self, block: BlockId) -> &[Key] {
        &self.bound.program.orders[self.rule(block).order]
    }
}

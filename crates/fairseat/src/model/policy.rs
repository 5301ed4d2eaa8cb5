//! A district's rules as values: what `policy.toml` says, before it meets a market.

use super::{
    decimal::Decimal,
    process_rules::{Fallback, Families, Guarantee, LotteryRule},
    term::{Criterion, Term},
};

/// A district's own rules: how schools order applicants, into which blocks their seats fall, and what
/// holds for families and for those who would have no seat.
/// [`Market::with_policy`](crate::Market::with_policy) has an example. The default changes nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// What people call it.
    pub title: Option<String>,
    /// The order of each block that has none of its own. After it come the school's priorities and
    /// lottery numbers, and then the drawn lottery.
    pub order: Vec<Criterion>,
    /// Names for terms, and words for letters.
    pub facts: Vec<Definition>,
    /// The blocks, in the order in which they choose. If there are none, each school has its reserves
    /// and an open block.
    pub blocks: Vec<PolicyBlock>,
    /// Other orders in which some students try a school's blocks. The first that fits counts.
    pub routes: Vec<Route>,
    /// Seats that students cannot lose.
    pub guarantee: Option<Guarantee>,
    /// Seats for those whom their lists leave without one.
    pub fallback: Option<Fallback>,
    /// Siblings, stages and twins.
    pub families: Option<Families>,
    /// Lotteries by family, or with several tickets.
    pub lottery: LotteryRule,
}

/// A name that the policy gives to a term, or words that it has for a column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// The name, as [`Term::Fact`] has it.
    pub name: String,
    /// What it stands for; or `None` for the column of that name.
    pub term: Option<Term>,
    /// Words for letters. A condition's follow "a student who", and a number's follow "by".
    pub label: Option<String>,
}

/// Some of a school's seats, with who may take them and in which order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PolicyBlock {
    /// Its name. Two blocks may share one, if no school has both.
    pub name: String,
    /// What letters call its seats, such as "seats for musicians".
    pub label: Option<String>,
    /// The schools that have it, by a condition on their own columns; or `None` for all.
    pub schools: Option<Term>,
    /// Its seats.
    pub size: BlockSize,
    /// Who may take them; or `None` for everyone.
    pub eligible: Option<Term>,
    /// Its own order, in place of the policy's.
    pub order: Option<Vec<Criterion>>,
    /// What becomes of the seats that it does not fill. A block that is not for everyone must say.
    pub unfilled: Option<Unfilled>,
}

/// How many seats a block has at a school.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockSize {
    /// What the other blocks leave of the capacity. At most one block of a school takes that.
    #[default]
    Rest,
    /// This many.
    Seats(u32),
    /// This many hundredths of the capacity.
    Percent(Decimal, Rounding),
    /// As many as this column of the schools says. A blank is none.
    OfSchool(String),
}

/// How a share becomes a number of seats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Down.
    #[default]
    Down,
    /// Up.
    Up,
    /// To the nearest, and a half up.
    Nearest,
}

/// What becomes of the seats that a block does not fill.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unfilled {
    /// They stay empty.
    Empty,
    /// They go to the later block of this name.
    To(String),
}

/// The order in which some students try a school's blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// Whom it is for; or `None` for all whom no earlier route fits.
    pub students: Option<Term>,
    /// The blocks that they try first, by name. The others follow in the policy's order.
    pub blocks: Vec<String>,
}

impl Policy {
    /// A policy that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`title`](Self::title).
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets [`order`](Self::order).
    pub fn with_order(self, order: impl IntoIterator<Item = impl Into<Criterion>>) -> Self {
        Self { order: order.into_iter().map(Into::into).collect(), ..self }
    }

    /// Adds to [`facts`](Self::facts).
    pub fn with_fact(mut self, fact: Definition) -> Self {
        self.facts.push(fact);
        self
    }

    /// Adds to [`blocks`](Self::blocks).
    pub fn with_block(mut self, block: PolicyBlock) -> Self {
        self.blocks.push(block);
        self
    }

    /// Adds to [`routes`](Self::routes).
    pub fn with_route(mut self, route: Route) -> Self {
        self.routes.push(route);
        self
    }

    /// Sets [`guarantee`](Self::guarantee).
    pub fn with_guarantee(self, guarantee: Guarantee) -> Self {
        Self { guarantee: Some(guarantee), ..self }
    }

    /// Sets [`fallback`](Self::fallback).
    pub fn with_fallback(self, fallback: Fallback) -> Self {
        Self { fallback: Some(fallback), ..self }
    }

    /// Sets [`families`](Self::families).
    pub fn with_families(self, families: Families) -> Self {
        Self { families: Some(families), ..self }
    }

    /// Sets [`lottery`](Self::lottery).
    pub fn with_lottery(self, lottery: LotteryRule) -> Self {
        Self { lottery, ..self }
    }

    /// The definition with exactly this name.
    pub fn fact(&self, name: &str) -> Option<&Definition> {
        self.facts.iter().find(|fact| fact.name == name)
    }

    /// The order of a block; or with `None`, that of a school without blocks.
    pub fn order_of<'a>(&'a self, block: Option<&'a PolicyBlock>) -> &'a [Criterion] {
        block.and_then(|block| block.order.as_deref()).unwrap_or(&self.order)
    }

    /// Whether it has anything but a title and definitions, and so can change a result.
    #[doc(hidden)]
    pub fn has_rules(&self) -> bool {
        !(self.order.is_empty() && self.blocks.is_empty())
            || self.has_process()
            || self.families.is_some()
            || self.lottery != LotteryRule::default()
    }

    /// Whether it has a guarantee, a fallback, stages or twins. A run is then more than one solve of the
    /// lists as they were given.
    pub fn has_process(&self) -> bool {
        self.guarantee.is_some() || self.fallback.is_some() || self.has_stages() || self.has_twins()
    }

    /// Whether its families have [stages](Families::stages).
    #[doc(hidden)]
    pub fn has_stages(&self) -> bool {
        self.families.as_ref().is_some_and(|families| families.stages.is_some())
    }

    /// Whether its families have [twins](Families::twins).
    #[doc(hidden)]
    pub fn has_twins(&self) -> bool {
        self.families.as_ref().is_some_and(|families| families.twins)
    }
}

impl Definition {
    /// A name for a term; or with `None`, the column of that name.
    pub fn new(name: impl Into<String>, term: impl Into<Option<Term>>) -> Self {
        Self { name: name.into(), term: term.into(), label: None }
    }

    /// Sets [`label`](Self::label).
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }
}

impl PolicyBlock {
    /// A block at every school, for everyone and in the policy's order.
    pub fn new(name: impl Into<String>, size: BlockSize) -> Self {
        let (label, schools, eligible, order, unfilled) = Default::default();
        Self { name: name.into(), label, schools, size, eligible, order, unfilled }
    }

    /// Sets [`label`](Self::label).
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Sets [`schools`](Self::schools).
    pub fn with_schools(self, condition: Term) -> Self {
        Self { schools: Some(condition), ..self }
    }

    /// Sets [`eligible`](Self::eligible) and [`unfilled`](Self::unfilled).
    pub fn with_eligible(self, condition: Term, unfilled: Unfilled) -> Self {
        Self { eligible: Some(condition), unfilled: Some(unfilled), ..self }
    }

    /// Sets [`order`](Self::order).
    pub fn with_order(self, order: impl IntoIterator<Item = impl Into<Criterion>>) -> Self {
        Self { order: Some(order.into_iter().map(Into::into).collect()), ..self }
    }

    /// Sets [`unfilled`](Self::unfilled).
    pub fn with_unfilled(self, unfilled: Unfilled) -> Self {
        Self { unfilled: Some(unfilled), ..self }
    }
}

impl Rounding {
    /// Every way.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Down, Self::Up, Self::Nearest].into_iter()
    }

    /// Its name in a policy's file, such as `down`.
    pub fn as_str(self) -> &'static str {
        ["down", "up", "nearest"][self as usize]
    }
}

impl Route {
    /// A route for the students of whom a condition holds; or with `None`, for all.
    pub fn new(
        students: impl Into<Option<Term>>,
        blocks: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self { students: students.into(), blocks: blocks.into_iter().map(Into::into).collect() }
    }
}

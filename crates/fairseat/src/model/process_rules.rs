//! The parts of a policy that surround one solve, as values: guarantees, fallback, families and the lottery.

use super::term::{Criterion, Term};

/// A seat that a student cannot lose. She comes first in each block that she may take at that school. If
/// those are full she stays all the same, in a last block named `guarantee`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// Who has one, and where.
    pub at: Guaranteed,
    /// Whether each guarantee adds a seat to its school, as where a capacity counts only vacancies.
    pub adds_seat: bool,
}

/// Where a student has a [`Guarantee`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guaranteed {
    /// At the school that this column of the students names. If she did not list it, it ends her list.
    School(String),
    /// At each school on her list for which this condition holds.
    Applications(Term),
}

/// A second deferred acceptance, of the unassigned on the seats that are left. It changes nobody else's seat.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fallback {
    /// A student's order of the schools that she did not list. The lottery breaks its ties.
    pub order: Vec<Criterion>,
}

/// Who is whose sibling, and what follows from that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Families {
    /// Where the siblings are named.
    pub siblings: Siblings,
    /// A column of the schools. Those with one value count as one place; by default each is its own.
    pub site: Option<String>,
    /// The order in which the schools are filled, by their own columns. `sibling_offered` holds where a
    /// sibling was placed at that site in an earlier stage.
    pub stages: Option<Criterion>,
    /// For whom the schools at such sites move to the front of her list: a column of the
    /// [links](crate::FactOwner::Link), or else a condition on her.
    pub together: Option<Term>,
    /// Whether a sibling of the same stage who prefers her twin's school joins her there, over capacity.
    pub twins: bool,
}

/// Where [`Families`] come from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Siblings {
    /// This column of the students has each family's id. A blank joins nobody.
    Column(String),
    /// The [pairs of the facts](crate::Facts::with_links), which a folder holds in the file of this name.
    Links(String),
}

/// Whose name a student's lottery number is drawn from, and how often.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LotteryRule {
    /// Whether her family's id stands for hers. Her own draw then orders the family.
    pub per_family: bool,
    /// A column of the students with her number of tickets, of which the best counts. A blank is one.
    pub tickets: Option<String>,
}

impl Guarantee {
    /// The name of the block for those whom the other blocks cannot seat.
    pub const BLOCK: &'static str = "guarantee";

    /// A guarantee within the capacities as they are.
    pub fn new(at: Guaranteed) -> Self {
        Self { at, adds_seat: false }
    }

    /// Sets [`adds_seat`](Self::adds_seat).
    pub fn with_adds_seat(self, adds_seat: bool) -> Self {
        Self { adds_seat, ..self }
    }
}

impl Fallback {
    /// A fallback with this [`order`](Self::order).
    pub fn new(order: impl IntoIterator<Item = impl Into<Criterion>>) -> Self {
        Self { order: order.into_iter().map(Into::into).collect() }
    }
}

impl Families {
    /// Families that are counted, and as yet change nothing.
    pub fn new(siblings: Siblings) -> Self {
        Self { siblings, site: None, stages: None, together: None, twins: false }
    }

    /// Sets [`site`](Self::site).
    pub fn with_site(self, column: impl Into<String>) -> Self {
        Self { site: Some(column.into()), ..self }
    }

    /// Sets [`stages`](Self::stages).
    pub fn with_stages(self, order: impl Into<Criterion>) -> Self {
        Self { stages: Some(order.into()), ..self }
    }

    /// Sets [`together`](Self::together).
    pub fn with_together(self, condition: Term) -> Self {
        Self { together: Some(condition), ..self }
    }

    /// Sets [`twins`](Self::twins).
    pub fn with_twins(self, twins: bool) -> Self {
        Self { twins, ..self }
    }
}

impl LotteryRule {
    /// One ticket for each student, drawn from her own name.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`per_family`](Self::per_family).
    pub fn with_per_family(self, per_family: bool) -> Self {
        Self { per_family, ..self }
    }

    /// Sets [`tickets`](Self::tickets).
    pub fn with_tickets(self, column: impl Into<String>) -> Self {
        Self { tickets: Some(column.into()), ..self }
    }
}

//! Reads the columns that a policy names as a whole: a family, a site, a guaranteed school, tickets.

use std::borrow::Cow;

use super::error::{PolicyError, PolicyFault};
use crate::model::{
    facts::{FactColumn, FactOwner, FactValue, Facts},
    ids::{self, StudentId},
    market::Market,
    ruling::{Bound, Node, Source},
};

/// A column with one value for each student, or for each school.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    facts: &'a Facts,
    owner: FactOwner,
    name: &'a str,
    column: &'a FactColumn,
    /// The key of the policy that names it.
    place: &'static str,
}

impl<'a> Cells<'a> {
    /// `None` without a node.
    pub(super) fn new(
        node: Option<&Node>,
        (bound, facts): (&Bound, &'a Facts),
        place: &'static str,
    ) -> Result<Option<Self>, PolicyError> {
        let Some(&Node::Source(source)) = node else { return Ok(None) };
        let Source::Column(at, _) = bound.sources[source] else {
            let (name, found, needed) = (None, "supplied by the engine".into(), "a column".into());
            return Err(PolicyFault::WrongKind { name, found, needed }.at(place));
        };
        let (owner, name, column) = &facts.columns[at];
        Ok(Some(Self { facts, owner: *owner, name, column, place }))
    }

    pub(super) fn get(self, row: usize) -> FactValue<'a> {
        self.column.get(row)
    }

    /// The row's value as a name, unless it is blank.
    pub(super) fn text(self, row: usize) -> Option<Cow<'a, str>> {
        match self.get(row) {
            FactValue::Blank | FactValue::Text("") => None,
            FactValue::Text(text) => Some(text.into()),
            value => Some(value.to_string().into()),
        }
    }

    /// The row that has the student's value. Among her applications, all that have one must agree.
    pub(super) fn row(self, market: &Market, student: StudentId) -> Result<usize, PolicyError> {
        if self.owner != FactOwner::Application {
            return Ok(student.index());
        }
        let rows = ids::indices(market.lists().edges(student)).map(|edge| self.facts.row(edge));
        let mut filled = rows.filter(|&row| self.get(row) != FactValue::Blank);
        let first = filled.next().unwrap_or(usize::MAX);
        match filled.find(|&row| self.get(row) != self.get(first)) {
            Some(row) => Err(self.refuse(row, "what her other applications have")),
            None => Ok(first),
        }
    }

    pub(super) fn refuse(self, row: usize, needed: &'static str) -> PolicyError {
        PolicyFault::BadValue { name: self.name.into(), owner: self.owner, row, needed }
            .at(self.place)
    }
}

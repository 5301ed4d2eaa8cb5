//! What stands below each header of a table, counted on its first values.

use super::one_cell;
use crate::read::{
    intake::state::Intake,
    options::{Role, TableName},
    table::open::{SAMPLE, Table},
    values::{cells::Cell, rows::Column},
    words::{
        headers::numbers_and_stem,
        hints::{hints_at_order, is_harmless},
    },
};

/// Whose lists a table has. A list has an *owner*, and its entries are *members* of the other side.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sides {
    pub(super) owner: Role,
    pub(super) member: Role,
}

impl Sides {
    pub(super) fn of(table: TableName) -> Self {
        match table {
            TableName::Applications | TableName::Students | TableName::Siblings => {
                Self { owner: Role::Student, member: Role::School }
            }
            TableName::Priorities | TableName::Schools => {
                Self { owner: Role::School, member: Role::Student }
            }
        }
    }
}

/// Whether the text names a known student or school, whichever the role is.
pub(super) fn is_known(role: Role, text: &str, intake: &mut Intake<'_>) -> bool {
    if role == Role::School { intake.is_school(text) } else { intake.is_student(text) }
}

/// How many of a column's first values are of each kind.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) filled: usize,
    pub(super) members: usize,
    /// Cells that each hold a list of members.
    pub(super) lists: usize,
    /// Members and lists that have a letter, and so cannot be taken for numbers.
    pub(super) worded: usize,
    /// Numbers, and ranks in words.
    pub(super) numbers: usize,
}

impl Tally {
    /// Half is enough, so that slips are reported as such and do not cost the whole column.
    pub(super) fn is_of_members(self) -> bool {
        self.filled > 0 && 2 * (self.members + self.lists) >= self.filled
    }

    pub(super) fn is_of_words(self) -> bool {
        self.is_of_members() && self.worded > 0
    }

    pub(super) fn is_of_numbers(self) -> bool {
        2 * self.numbers >= self.filled
    }
}

pub(super) fn is_number_or_rank(cell: Cell<'_>) -> bool {
    cell.seeming_rank().is_some()
}

/// A tally for each column that the header or a held row has.
pub(super) fn survey(table: &Table<'_>, intake: &mut Intake<'_>) -> Vec<Tally> {
    let member = Sides::of(table.columns.table).member;
    let mut tallies = vec![Tally::default(); table.width()];
    for row in table.rows() {
        let open = tallies
            .iter_mut()
            .take(row.width())
            .enumerate()
            .filter(|(_, tally)| tally.filled < SAMPLE);
        for (at, tally) in open {
            let cell = row.name(Column(at));
            if cell.is_missing() {
                continue;
            }
            let (is_member, is_list) = match intake.open_capacity.is_some() {
                true => guess(table.columns.header(Column(at)), cell),
                false if is_known(member, cell.text, intake) => (true, false),
                false => {
                    (false, one_cell::is_list(cell.text, |text| is_known(member, text, intake)))
                }
            };
            tally.filled += 1;
            tally.members += usize::from(is_member);
            tally.lists += usize::from(is_list);
            tally.worded +=
                usize::from((is_member || is_list) && cell.text.contains(char::is_alphabetic));
            tally.numbers += usize::from(is_number_or_rank(cell));
        }
    }
    tallies
}

/// Where no school is known yet: whether a cell may be one, and whether a list of them.
fn guess(header: &str, cell: Cell<'_>) -> (bool, bool) {
    let (numbers, stem) = numbers_and_stem(header);
    let is_text = !cell.is_number() && !is_harmless(&stem) && !is_harmless(header);
    let is_list = cell.text.contains([';', '|', '>'])
        || cell.text.starts_with('[')
        || cell.text.contains(',') && hints_at_order(header);
    (is_text && !numbers.is_empty(), is_text && is_list && numbers.is_empty())
}

/// The column's share of known students or schools is at least four fifths.
pub(super) fn is_full_of(
    role: Role,
    table: &Table<'_>,
    column: Column,
    intake: &mut Intake<'_>,
) -> bool {
    let known = table.sample(column).filter(|cell| is_known(role, cell.text, intake)).count();
    known > 0 && 5 * known >= 4 * table.sample(column).count()
}

/// Whether a column has this role.
pub(super) fn has(table: &Table<'_>, role: Role) -> bool {
    table.columns.best_fit(role).is_some() || table.columns.with_role(role).is_some()
}

/// Whether the headers are those of a row for each pair.
pub(super) fn has_pairs_in_order(table: &Table<'_>) -> bool {
    let orders = match table.columns.table {
        TableName::Priorities => [Role::Priority, Role::Score],
        _ => [Role::Rank, Role::Rating],
    };
    has(table, Role::Student)
        && has(table, Role::School)
        && orders.iter().any(|&role| has(table, role))
}

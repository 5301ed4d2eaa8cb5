//! The schools' reserves and the students' groups, which only their names tie together.
//!
//! A group that matches no reserve is no fault, so a slip in one would cost a student her claim in
//! silence. Names that match as headers do are joined, and validation warns of nearer misses.

use fairseat::{SchoolId, StudentId};

use super::{
    spellings::{Difference, resolve},
    state::{Intake, too_large},
};
use crate::{
    diagnostic::{Checked, quoted},
    read::{
        table::columns::Columns,
        values::{cells::Cell, rows::Column},
        words::{
            headers::group_key,
            names::{Alike, folded},
        },
    },
};

/// The most groups without reserves that are compared with those that have some.
pub(crate) const MAX_COMPARED: usize = 1_000;

fn keys(name: &str) -> [String; 2] {
    [folded(name).into(), group_key(name)]
}

impl Intake<'_> {
    pub(crate) fn has_reserve_columns(&self) -> bool {
        !self.groups.columns.is_empty()
    }

    pub(crate) fn take_reserve_columns(&mut self, columns: &mut Columns) -> Checked<Vec<Column>> {
        let (taken, names): (Vec<_>, Vec<_>) = columns.take_reserves().into_iter().unzip();
        for (at, name) in names.into_iter().enumerate() {
            let header = columns.cell(taken[at]);
            if name.is_empty() {
                let remedy = "Put the group's name after the colon, as the students have it.";
                return Err(header.says("names no group", remedy).into());
            }
            Cell { text: &name, ..header }.new_name()?;
            if let Some(first) = self.groups.exact.insert(name.clone(), at) {
                let role = format!("reserve for {}", quoted(&name));
                let remedy = "Rename or remove one of them.".into();
                return Err(columns.rivals(taken[first].0, taken[at].0, &role, remedy));
            }
            for (alike, key) in self.groups.alike.iter_mut().zip(keys(&name)) {
                alike.entry(key).or_default().push(at);
            }
            self.groups.columns.push((name, header.says("", "")));
        }
        Ok(taken)
    }

    /// A row's reserves. They are all 0 if they do not fit its capacity, or that is unknown.
    pub(crate) fn read_reserves(
        &mut self,
        cells: &[Cell<'_>],
        capacity: Option<(Cell<'_>, u32)>,
    ) -> Vec<u32> {
        let seats = cells.iter().map(|cell| self.findings.keep(cell.reserve()).unwrap_or(0));
        let seats: Vec<_> = seats.collect();
        let total: u64 = seats.iter().copied().map(u64::from).sum();
        match capacity {
            Some((_, capacity)) if total <= capacity.into() => return seats,
            Some((cell, _)) => self.findings.add(cell.says(
                format!("is less than the school's reserves, which add up to {total}"),
                "The capacity counts all seats, reserved ones too. Raise it, or lower a reserve.",
            )),
            None => {}
        }
        vec![0; seats.len()]
    }

    pub(crate) fn add_reserves(&mut self, school: SchoolId, name: Cell<'_>, reserves: Vec<u32>) {
        // The first school's zeros put the groups in the order of their columns.
        for ((group, _), &seats) in self.groups.columns.iter().zip(&reserves) {
            if (seats > 0 || school.index() == 0)
                && let Err(error) = self.builder.add_reserve(school, group, seats)
            {
                self.findings.add(too_large(name, &error));
            }
        }
        self.groups.rows.push(reserves);
    }

    /// The group that a cell stands for. `NA` and the like are none, unless a column has that name.
    pub(crate) fn group_name(&mut self, cell: Cell<'_>) -> Option<String> {
        let groups = &mut self.groups;
        if cell.is_missing() && !groups.exact.contains_key(cell.text) {
            return None;
        } else if let Some(known) = groups.spellings.get(cell.text) {
            return known.clone();
        }
        let name = self.findings.keep(cell.new_name())?;
        let ways = groups
            .alike
            .iter()
            .zip(keys(name))
            .zip([Difference::Spelling, Difference::Punctuation]);
        let mut ways = ways.filter(|((_, key), _)| !key.is_empty());
        let found = ways.find_map(|((alike, key), way)| Some((&alike.get(&key)?[..], way)));
        let (columns, difference) = found.unwrap_or((&[], Difference::Spelling));
        let alike = match *columns {
            _ if groups.exact.contains_key(name) => Alike::None,
            [only] => Alike::One(only),
            [first, second, ..] if difference == Difference::Spelling => {
                Alike::Several(first, second)
            }
            _ => {
                if groups.unreserved.len() < MAX_COMPARED {
                    groups.unreserved.push((name.into(), cell.says("", "")));
                }
                Alike::None
            }
        };
        let group = match resolve(
            (alike, difference),
            cell,
            |at| &groups.columns[at].0,
            &mut self.findings,
        ) {
            Some(column) => column.map(|at| groups.columns[at].0.clone()),
            None => Some(name.into()),
        };
        groups.spellings.insert(name.into(), group.clone());
        group
    }

    /// A group on a row of the applications, which must agree with any other that she was given.
    pub(crate) fn set_group(&mut self, student: StudentId, cell: Cell<'_>) {
        let Some(group) = self.group_name(cell) else {
            self.said_by(student).lacks_group = true;
            return;
        };
        let known = self.builder.student(student);
        match known.group {
            Some(earlier) if earlier == group => {}
            Some(earlier) => {
                let (name, earlier) = (quoted(known.name), quoted(earlier));
                let message = format!("is a second group for {name}, who is in {earlier}");
                self.findings.add(cell.says(message, "Give each student at most one group."));
            }
            None => {
                self.said_by(student).has_group_from_list = true;
                if let Err(error) = self.builder.set_group(student, Some(&group)) {
                    self.findings.add(too_large(cell, &error));
                }
            }
        }
    }
}

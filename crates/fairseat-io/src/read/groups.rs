//! The schools' reserves and the students' groups, which only their names tie together.
//!
//! A group that matches no reserve is no fault, so a slip in one would cost a student her claim in
//! silence. Names that differ only in case or spacing are joined, and nearer misses are warned of.

use fairseat::{Market, SchoolId, StudentId};
use foldhash::HashMap;

use super::{
    Role, TableName,
    cells::Cell,
    columns::{Column, Columns},
    doubts::is_error_value,
    headers::{hints_at_reserve, key, mentions},
    intake::{Intake, resolve, too_large},
    names::{Alike, folded},
    suggest,
};
use crate::diagnostic::{Checked, Diagnostic, quoted};

/// The most groups without reserves that are compared with those that have some.
const MAX_COMPARED: usize = 1_000;

#[derive(Default)]
pub(super) struct Groups {
    /// Each column of reserves: its group, and where its header stands.
    columns: Vec<(String, Diagnostic)>,
    /// The columns by their groups' names, exactly and folded.
    exact: HashMap<String, usize>,
    alike: HashMap<String, Vec<usize>>,
    /// Each school's cells in those columns.
    rows: Vec<Vec<u32>>,
    /// The name that each spelling in a group column came to, so that it is reported once.
    spellings: HashMap<String, Option<String>>,
    /// Where each group that has no column first stands.
    unreserved: Vec<(String, Diagnostic)>,
}

impl Groups {
    pub(super) fn has_columns(&self) -> bool {
        !self.columns.is_empty()
    }

    pub(super) fn reserves_of(&self, school: SchoolId) -> &[u32] {
        &self.rows[school.index()]
    }
}

impl Intake<'_> {
    pub(super) fn take_reserve_columns(&mut self, columns: &mut Columns) -> Checked<Vec<Column>> {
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
            self.groups.alike.entry(folded(&name).into()).or_default().push(at);
            self.groups.columns.push((name, header.says("", "")));
        }
        Ok(taken)
    }

    /// A row's reserves. They are all 0 if they do not fit its capacity, or that is unknown.
    pub(super) fn read_reserves(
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

    pub(super) fn add_reserves(&mut self, school: SchoolId, name: Cell<'_>, reserves: Vec<u32>) {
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
    pub(super) fn group_name(&mut self, cell: Cell<'_>) -> Option<String> {
        let groups = &mut self.groups;
        if cell.is_missing() && !groups.exact.contains_key(cell.text) {
            return None;
        } else if let Some(known) = groups.spellings.get(cell.text) {
            return known.clone();
        }
        let name = self.findings.keep(cell.new_name())?;
        let alike = match groups.alike.get(&*folded(name)).map_or(&[][..], Vec::as_slice) {
            _ if groups.exact.contains_key(name) => Alike::None,
            [] => {
                if groups.unreserved.len() < MAX_COMPARED {
                    groups.unreserved.push((name.into(), cell.says("", "")));
                }
                Alike::None
            }
            &[only] => Alike::One(only),
            &[first, second, ..] => Alike::Several(first, second),
        };
        let group = match resolve(alike, cell, |at| &groups.columns[at].0, &mut self.findings) {
            Some(column) => column.map(|at| groups.columns[at].0.clone()),
            None => Some(name.into()),
        };
        groups.spellings.insert(name.into(), group.clone());
        group
    }

    /// A group on a row of the applications, which must agree with any other that she was given.
    pub(super) fn set_group(&mut self, student: StudentId, cell: Cell<'_>) {
        let Some(group) = self.group_name(cell) else { return };
        let known = self.builder.student(student);
        match known.group {
            Some(earlier) if earlier == group => {}
            Some(earlier) => {
                let (name, earlier) = (quoted(known.name), quoted(earlier));
                let message = format!("is a second group for {name}, who is in {earlier}");
                self.findings.add(cell.says(message, "Give each student at most one group."));
            }
            None => {
                if let Err(error) = self.builder.set_group(student, Some(&group)) {
                    self.findings.add(too_large(cell, &error));
                }
            }
        }
    }

    pub(super) fn warn_of_groups(&mut self, market: &Market) {
        self.warn_of_unclaimed_reserves(market);
        self.warn_of_near_misses();
        self.warn_of_columns_that_name_groups();
    }

    fn warn_of_unclaimed_reserves(&mut self, market: &Market) {
        let empty = market.groups_without_students();
        let has_groups = market.students().any(|student| market.group_of(student).is_some());
        for (group, header) in &self.groups.columns {
            if market.find_group(group).is_some_and(|group| empty.binary_search(&group).is_ok()) {
                self.findings.tally("empty group", || {
                    let remedy = match has_groups {
                        true => "Check that the students' group column spells it alike.",
                        false => "Give the students a column \"group\", or name theirs with --column group=HEADER.",
                    };
                    let message = "reserves seats for a group that no student has, so they are open";
                    Diagnostic { message: message.into(), remedy: remedy.into(), ..header.clone() }
                });
            }
        }
    }

    fn warn_of_near_misses(&mut self) {
        let Groups { columns, unreserved, .. } = &self.groups;
        let reserved = || columns.iter().take(MAX_COMPARED).map(|(group, _)| group.as_str());
        for (name, first) in unreserved.iter().filter(|_| !columns.is_empty()) {
            let near = suggest::nearest(name, reserved())
                .or_else(|| reserved().find(|group| is_slip(name, group)));
            let remedy = match (near, reserved().find(|group| mentions(name, group))) {
                _ if is_error_value(name) => {
                    "A formula has failed. Give the group, or leave it blank.".into()
                }
                (Some(near), _) => suggest::respell(name, near),
                (_, Some(part)) => format!(
                    "If it means {}, write only that. A student has at most one group.",
                    quoted(part)
                ),
                _ => continue,
            };
            let table = self.entries[TableName::Schools as usize].origin.name();
            let message = format!("is a group for which {table} reserves no seat");
            self.findings.warnings.push(Diagnostic { message, remedy, ..first.clone() });
        }
    }

    /// Where students have groups that no school reserves seats for, another header may have been meant.
    fn warn_of_columns_that_name_groups(&mut self) {
        let schools = self.tables.iter().find(|read| read.table == Some(TableName::Schools));
        let Some(schools) = schools.filter(|_| !self.groups.unreserved.is_empty()) else { return };
        let origin = &self.entries[TableName::Schools as usize].origin;
        for header in
            schools.ignored.iter().filter(|header| !hints_at_reserve(header)).take(MAX_COMPARED)
        {
            if let Some((group, _)) =
                self.groups.unreserved.iter().find(|(group, _)| mentions(header, group))
            {
                let message = format!(
                    "column {} is ignored, but may be meant as reserved seats",
                    quoted(header)
                );
                let remedy = format!("If so, head it {}.", quoted(&format!("reserve:{group}")));
                self.findings.tally("group column", || origin.says(message, remedy));
            }
        }
        let is_quota =
            |(role, header): &&(Role, String)| *role == Role::Capacity && hints_at_reserve(header);
        if let Some((_, header)) =
            schools.columns.iter().find(is_quota).filter(|_| !schools.ignored.is_empty())
        {
            let message =
                format!("column {} is read as the capacity, and reserves nothing", quoted(header));
            let remedy = "If it means all of a school's seats, head it \"capacity\"; and otherwise reserve:GROUP.";
            self.findings.warnings.push(origin.says(message, remedy));
        }
    }
}

/// Whether a short name such as `EL` or `S.E.S.` may be a slip for the group. `Tier 1` is none for
/// `Tier 2`, nor `A` for `B`.
fn is_slip(name: &str, group: &str) -> bool {
    let (name, group) = (key(name), key(group));
    let digits = |text: &str| text.replace(|character: char| !character.is_ascii_digit(), "");
    (3..=8).contains(&group.len())
        && name.len() <= 9
        && digits(&name) == digits(&group)
        && strsim::damerau_levenshtein(&name, &group) <= 1
}

//! Warnings about groups and reserves that were meant for each other, and do not meet.

use fairseat::Market;

use crate::{
    diagnostic::quoted,
    read::{
        intake::{
            groups::MAX_COMPARED,
            state::{Groups, Intake},
        },
        options::{Role, TableName},
        words::{
            damage::is_error_value,
            headers::key,
            hints::{hints_at_reserve, mentions},
            suggest,
        },
    },
};

impl Intake<'_> {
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
                    header.saying(message, remedy)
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
            self.findings.warnings.push(first.saying(message, remedy));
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

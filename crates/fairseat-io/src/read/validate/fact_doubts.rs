//! Warnings about values that a policy takes as they are, but that more often mean something else.

use fairseat::{FactCells, FactValue, Need};

use super::fact_words::need_of;
use crate::{
    diagnostic::{Diagnostic, and_more, quoted},
    read::{intake::state::Intake, kept::Kept, policy::file::PolicyFile},
};

pub(super) fn warn(kept: &[Kept], file: &PolicyFile, intake: &mut Intake<'_>) {
    for fact in file.policy.unused_facts() {
        let message = format!("the fact {} is never used", quoted(&fact.name));
        let remedy = "Name it in an order, a block or a route; or remove it.";
        intake.findings.warnings.push(file.says(
            (&format!("facts.{}", fact.name), None),
            message,
            remedy,
        ));
    }
    for own in kept {
        let mut warn = |passes: &dyn Fn(usize) -> bool, doubt: &str, remedy: &str| {
            let mut rows = (0..own.column.len).filter(|&row| passes(row));
            if let Some(first) = rows.next() {
                let warning = intake.about_kept(
                    own,
                    Some(first),
                    format!("this cell{} {doubt}", and_more(rows.count())),
                    remedy,
                );
                intake.findings.warnings.push(warning);
            }
        };
        let (need, value) = (need_of(own, file), |row| own.column.get(row));
        let is_blank = |row| value(row) == FactValue::Blank;
        let [[latitude, longitude], [easting, _]] = Need::COORDINATES;
        if [latitude, easting].contains(&own.wanted.name.as_str()) {
            let is_twin = |other: &&Kept| {
                other.table == own.table
                    && [longitude, "northing"].contains(&other.wanted.name.as_str())
            };
            let Some(other) = kept.iter().find(is_twin).map(|other| &other.column) else {
                continue;
            };
            let lacks = |row| is_blank(row) || other.get(row) == FactValue::Blank;
            warn(
                &lacks,
                "lacks a coordinate, so the distance is blank and comes last",
                "Give both coordinates, if that is not meant.",
            );
            let is_origin = |row| value(row) == 0.into() && other.get(row) == 0.into();
            warn(
                &is_origin,
                "has the coordinates 0, 0",
                "If the address was not found, correct it or leave both blank.",
            );
        } else if need.is_some_and(|need| need.is_summed)
            && matches!(own.column.cells, FactCells::Numbers(_))
        {
            warn(
                &is_blank,
                "is blank, so the policy's sum is blank too, and comes last",
                "If it should count as 0, write 0.",
            );
        } else if let Some(need) = need.filter(|need| !need.days.is_empty()) {
            let is_within = |row| {
                let FactValue::Date(date) = value(row) else { return false };
                date.at(0, 0, 0).is_some_and(|day| day != date && need.days.contains(&day))
            };
            let remedy = "A day without a time is its first moment. To count the whole day, compare with the next one by < or >=.";
            warn(
                &is_within,
                "has a time on the day that the policy compares it with, and so counts as after that day",
                remedy,
            );
        }
    }
    if let Some(warning) = swapped(kept, intake) {
        intake.findings.warnings.push(warning);
    }
}

/// Students whose median home is far from the median school most likely have their columns swapped, or
/// lack a sign.
fn swapped(kept: &[Kept], intake: &Intake<'_>) -> Option<Diagnostic> {
    let median = |own: &Kept| {
        let rows = (0..own.column.len).step_by(own.column.len / 1_000 + 1);
        let number = |row| own.column.get(row).to_string().parse::<f64>().ok();
        let mut values: Vec<_> = rows.filter_map(number).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    };
    Need::COORDINATES[0].into_iter().find_map(|name| {
        let side = |is_of_school| kept.iter().find(|own| own.wanted.name == name && own.wanted.is_of_school == is_of_school);
        let (homes, schools) = (side(false)?, side(true)?);
        let apart = (median(homes)? - median(schools)?).abs();
        let message = format!("is some {apart:.0} degrees from the {name} of the schools");
        (apart.min(360.0 - apart) > 10.0).then(|| intake.about_kept(homes, None, message, "Check that latitude and longitude are not swapped, and that no minus sign is lost."))
    })
}

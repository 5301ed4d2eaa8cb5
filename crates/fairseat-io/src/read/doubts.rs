//! What is allowed in a market but is more often a slip, and what a misspelt name may have meant.

use std::path::Path;

use fairseat::Market;

use crate::diagnostic::{Diagnostic, quoted};

/// Names longer than this are not searched for near misses, which takes quadratic time.
const MAX_COMPARED: usize = 200;

/// Warnings about a market whose first `listed` students came from a students table.
pub(super) fn about(
    market: &Market,
    listed: Option<usize>,
    applications: &Path,
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut warn =
        |message: String, remedy| warnings.push(Diagnostic::new(applications, message, remedy));
    if market.application_count() == 0 {
        warn("has no applications".into(), "Give it a row for each choice of each student.");
    }

    let unlisted = market.students().skip(listed.unwrap_or(usize::MAX));
    if let Some(who) = count_with_example(market, unlisted) {
        warn(
            format!("{who} not in students.csv, and so without consent"),
            "Check that both files spell the names alike.",
        );
    }

    // Where schools differ in whether they give numbers, each is consistent in itself.
    if market.has_lottery_numbers() {
        let mut gives_numbers = vec![false; market.schools().len()];
        let numbered = |student| {
            let own = market.student(student).lottery;
            market
                .applications(student)
                .map(move |a| (a.school.index(), a.lottery.or(own).is_some()))
        };
        market.students().flat_map(numbered).for_each(|(school, has)| gives_numbers[school] |= has);
        let lacks =
            |&student: &_| numbered(student).any(|(school, has)| gives_numbers[school] && !has);
        if let Some(who) = count_with_example(market, market.students().filter(lacks)) {
            warn(
                format!("{who} without a lottery number at a school where others have one"),
                "They come last in their priority class. Give them numbers if that is not meant.",
            );
        }
    }
    warnings
}

fn count_with_example(
    market: &Market,
    mut students: impl Iterator<Item = fairseat::StudentId>,
) -> Option<String> {
    let first = quoted(market.student_name(students.next()?));
    Some(match students.count() {
        0 => format!("student {first} is"),
        others => format!("{} students, such as {first}, are", others + 1),
    })
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub(super) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    if name.len() > MAX_COMPARED {
        return None;
    }
    let name = name.to_lowercase();
    let similarity =
        |other: &str| strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase());
    let rated = candidates
        .filter(|other| other.len() <= MAX_COMPARED)
        .map(|other| (similarity(other), other));
    let best =
        rated.filter(|&(similarity, _)| similarity >= 0.7).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, other)| other)
}

//! Numbers and options as people read them.
//!
//! The command shares these. They are no part of the library's interface, and may change.

use fairseat::{Market, Priority, Standing};

use super::language::{Language, say};
use crate::text::printable;
pub use crate::text::{counted, number};

/// A share to one decimal. Rounding never turns "nearly all" into 100%, or "a few" into 0%.
pub fn percent(part: usize, whole: usize) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{:.1}%", if part == 0 || part == whole { percent } else { percent.clamp(0.1, 99.9) })
}

/// `1st`, `2nd` and so on.
pub(crate) fn ordinal(place: usize) -> String {
    let ending = match (place % 100, place % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    number(place) + ending
}

/// The text as one word of a POSIX shell.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:=".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", printable(text).replace('\'', r"'\''")),
    }
}

/// An option with its value, in a form that a POSIX shell reads back.
pub fn option(name: &str, value: &str) -> String {
    format!("--{name}{}{}", if value.starts_with('-') { '=' } else { ' ' }, shell_word(value))
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: &[String]) -> String {
    Language::english().listed(items)
}

/// The parts of the market's policy that surround one solve, such as `stages and fallback`, if it has any.
pub fn process_of(market: &Market, counts_guarantee: bool) -> Option<String> {
    let policy = market.policy()?;
    let parts = [
        ("guarantee", counts_guarantee && policy.guarantee.is_some()),
        ("stages", policy.has_stages()),
        ("twins", policy.has_twins()),
        ("fallback", policy.fallback.is_some()),
    ];
    let parts: Vec<_> = parts.into_iter().filter(|part| part.1).map(|part| part.0.into()).collect();
    (!parts.is_empty()).then(|| listed(&parts))
}

/// The numbers that put an applicant where she stands, in the order in which they count.
pub(crate) fn grounds(standing: &Standing) -> Vec<String> {
    grounds_in(Language::english(), standing)
}

pub(super) fn grounds_in(language: &Language, standing: &Standing) -> Vec<String> {
    let priority = standing.priority.map(|priority| match priority {
        Priority::Class(class) => ("ground-priority", class),
        Priority::Score(score) => ("ground-score", score),
    });
    let given = priority.into_iter().chain(standing.lottery.map(|given| ("ground-lottery", given)));
    let draw = standing.draw.map(|draw| say!(language, "ground-draw", value = draw));
    given.map(|(id, value)| say!(language, id, value = value.to_string())).chain(draw).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_thousands_plurals_and_endings() {
        assert_eq!(
            [0, 999, 1_000, 16_577, 120_000_000].map(number),
            ["0", "999", "1,000", "16,577", "120,000,000"]
        );
        assert_eq!([0, 1, 2].map(|count| counted(count, "seat")), ["0 seats", "1 seat", "2 seats"]);
        assert_eq!(
            [1, 2, 3, 4, 11, 22, 113].map(ordinal),
            ["1st", "2nd", "3rd", "4th", "11th", "22nd", "113th"]
        );
        assert_eq!(
            [0, 1, 9_999, 10_000].map(|n| percent(n, 10_000)),
            ["0.0%", "0.1%", "99.9%", "100.0%"]
        );
    }

    #[test]
    fn values_are_shown_as_a_shell_takes_them() {
        let shown = ["2026/3", "", "it's 1", "-x"].map(|seed| option("seed", seed));
        assert_eq!(shown, ["--seed 2026/3", "--seed ''", r"--seed 'it'\''s 1'", "--seed=-x"]);
    }
}

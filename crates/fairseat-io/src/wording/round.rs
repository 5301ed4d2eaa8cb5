//! What a summary and a report say of a later round.

use fairseat::RoundCounts;
use foldhash::HashSet;

use super::words::{counted, number};
use crate::read::{LoadedMarket, MarketChange, MarketChangeKind as Kind};

/// The summary's labelled rows. There are none in the first round.
pub(super) fn round_rows(rounds: &[RoundCounts]) -> Vec<(&'static str, String)> {
    let Some(last) = rounds.last() else { return Vec::new() };
    let [accepted, declined, withdrew, moved, placed] =
        [last.accepted, last.declined, last.withdrew, last.moved, last.placed].map(number);
    vec![
        (
            "Round",
            format!(
                "{}: {accepted} accepted, {declined} declined, {withdrew} withdrew",
                rounds.len()
            ),
        ),
        (
            "New offers",
            format!("{moved} moved up from a kept offer; {placed} who had none got one"),
        ),
    ]
}

/// How a later round's market differs from that of the round before, in one line that names no student. It is `None` in the first round.
pub fn market_changes(loaded: &LoadedMarket) -> Option<String> {
    let phrase = |changes: &[MarketChange]| {
        let (count, students) = (changes.len(), || {
            counted(HashSet::from_iter(changes.iter().map(|own| &own.student)).len(), "student")
        });
        match changes[0].kind {
            Kind::NewStudent => counted(count, "new student"),
            Kind::MissingStudent => counted(count, "missing student"),
            Kind::NewSchool => counted(count, "new school"),
            Kind::ClosedSchool => counted(count, "closed school"),
            Kind::Capacity => format!("another capacity at {}", counted(count, "school")),
            Kind::List => format!("another list for {}", students()),
            Kind::Priority => format!("another priority for {}", students()),
            Kind::Policy => "another policy".into(),
        }
    };
    let phrases = Vec::from_iter(loaded.changes().chunk_by(|a, b| a.kind == b.kind).map(phrase));
    (loaded.market.round() > 1)
        .then(|| if phrases.is_empty() { "no change is known".into() } else { phrases.join("; ") })
}

//! A letter's paragraph on what a later round has changed.

use fairseat::Response;

use super::letter_voice::{Voice, paragraph, tell};
use crate::text::printable;

/// It is empty in the first round.
pub(super) fn what_changed(voice: Voice<'_>) -> String {
    let (market, about) = (voice.given(), voice.about);
    let Some(entry) = market.round_entry(about.student) else { return String::new() };
    let earlier = entry
        .offer
        .map(|own| market.find_school(own).map_or(printable(own), |school| voice.choice(school)));
    let id = match (entry.response, earlier.is_some(), about.school.is_some()) {
        (Response::Withdraw, true, _) => "round-withdrew-offer",
        (Response::Withdraw, false, _) => "round-withdrew",
        (Response::Accept, ..) => "round-accepted",
        (Response::Decline, true, true) => "round-declined-placed",
        (Response::Decline, true, false) => "round-declined",
        (_, true, _) if about.school == entry.kept => "round-kept",
        (_, true, _) => "round-moved",
        (_, false, _) if entry.first_round == market.round() => "round-new",
        (_, false, true) => "round-placed",
        (_, false, false) => "round-unplaced",
    };
    let mut sentences = vec![
        tell!(voice, "round", round = market.round()),
        tell!(voice, id, school = earlier.unwrap_or_default()),
    ];
    let declined =
        entry.declined.iter().filter(|&&school| Some(market.school_name(school)) != entry.offer);
    let declined = Vec::from_iter(declined.map(|&school| voice.choice(school)));
    if !declined.is_empty() && entry.response != Response::Withdraw {
        sentences.push(tell!(
            voice,
            "round-declined-earlier",
            schools = voice.language.listed(&declined)
        ));
    }
    if entry.queues_last && !about.refusals.is_empty() {
        sentences.push(tell!(voice, "round-queues-last", round = entry.first_round));
    }
    paragraph(sentences)
}

/// Whether her responses have taken any school off her list.
pub(super) fn has_given_up(voice: Voice<'_>) -> bool {
    voice
        .given()
        .round_entry(voice.about.student)
        .is_some_and(|entry| entry.response != Response::Wait || !entry.declined.is_empty())
}

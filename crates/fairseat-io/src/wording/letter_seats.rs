//! A letter's sentences on one school without a policy: where the student stands there, who got the last open and reserved seats, and
//! where she waits.

use fairseat::{Cutoff, Reason, Refusal, Standing, WaitingPlace};

use super::letter_voice::{Voice, paragraph, tell};
use crate::text::printable;

/// `has_kept` says that offers of earlier rounds hold some of its seats.
pub(super) fn at_school(voice: Voice<'_>, refusal: &Refusal, has_kept: bool) -> Vec<String> {
    let blocks = || [&refusal.open].into_iter().chain(&refusal.reserve);
    let has_priority = |own: &Standing| own.priority.is_some();
    let lacks_priority = !has_priority(&refusal.standing)
        && blocks().filter_map(|block| block.last_admitted.as_ref()).any(has_priority);
    let own = [
        tell!(
            voice,
            "standing",
            count = voice.market().applicants(refusal.school).len(),
            place = place(voice, &refusal.standing)
        ),
        voice.when(lacks_priority, "no-priority"),
    ];
    let lasts = blocks()
        .filter(|block| !has_kept || block.last_admitted.is_some())
        .map(|block| last_admitted(voice, refusal, block));
    own.into_iter().chain(lasts).chain([waitlist(voice, refusal)]).collect()
}

fn place(voice: Voice<'_>, standing: &Standing) -> String {
    match voice.grounds(standing) {
        Some(grounds) => {
            tell!(voice, "place-with-grounds", position = standing.position, grounds = grounds)
        }
        None => tell!(voice, "place", position = standing.position),
    }
}

fn kind_of_seats(voice: Voice<'_>, block: &Cutoff) -> String {
    match block.group {
        Some(group) => tell!(
            voice,
            "seats-of-group",
            seats = voice.seats(block.seats),
            group = printable(voice.market().group_name(group))
        ),
        None => tell!(voice, "seats-for-all", seats = voice.seats(block.seats)),
    }
}

/// How the last student admitted to these seats compares.
fn last_admitted(voice: Voice<'_>, refusal: &Refusal, block: &Cutoff) -> String {
    let Some(last) = &block.last_admitted else {
        return match block.group {
            Some(_) => tell!(voice, "reserve-unused", seats = kind_of_seats(voice, block)),
            None => tell!(voice, if block.seats == 0 { "all-reserved" } else { "nobody-open" }),
        };
    };
    let mut who = tell!(voice, if voice.given().round() > 1 { "last-this-round" } else { "last" });
    if voice.ledger.cutoffs_of(block.school).len() > 1 {
        who = tell!(voice, "last-to", last = who, seats = kind_of_seats(voice, block));
    }
    let id = match refusal.reason {
        Reason::Waived | Reason::Overridden | Reason::LotteryWaived => "last-is",
        _ if last.position > refusal.standing.position => "last-is",
        _ if last.priority != refusal.standing.priority => "last-by-priority",
        _ => "last-by-lottery",
    };
    tell!(voice, id, last = who, place = place(voice, last))
}

/// A school with reserves has a waiting list for each kind of seat.
fn waitlist(voice: Voice<'_>, refusal: &Refusal) -> String {
    let blocks = voice.ledger.cutoffs_of(refusal.school);
    if blocks.len() == 1 {
        return tell!(voice, "waiting", place = refusal.waitlist_place);
    }
    let sentences = |at: &WaitingPlace| {
        let seats = match (at.cutoff.group, at.cutoff.seats) {
            // She would have such a seat as one of the group.
            (None, 0) if refusal.reserve.is_some() && blocks.len() == 2 => return String::new(),
            (None, 0) => tell!(voice, "unfilled-reserves"),
            _ => kind_of_seats(voice, &at.cutoff),
        };
        let id =
            if (at.place, at.holders_ahead) == (1, 0) { "waiting-next" } else { "waiting-for" };
        let ahead = (at.holders_ahead > 0)
            .then(|| tell!(voice, "group-ahead", students = voice.students(at.holders_ahead)));
        paragraph([tell!(voice, id, place = at.place, seats = seats)].into_iter().chain(ahead))
    };
    paragraph(
        voice.about.waiting.iter().filter(|at| at.cutoff.school == refusal.school).map(sentences),
    )
}

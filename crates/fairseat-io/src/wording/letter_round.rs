//! A letter's paragraph on what a later round has changed.

use fairseat::{Explanation, Market, Response, SchoolId};

use super::words::listed;
use crate::text::printable;

/// It is empty in the first round. `choice` names a school with its rank.
pub(super) fn what_changed(
    market: &Market,
    about: &Explanation,
    name: &str,
    choice: impl Fn(SchoolId) -> String,
) -> String {
    let Some(entry) = market.round_entry(about.student) else { return String::new() };
    let (round, earlier) = (
        market.round(),
        entry.offer.map(|own| market.find_school(own).map_or(printable(own), &choice)),
    );
    let has_seat = about.school.is_some();
    let mut text = format!("This is round {round} of admissions. ");
    text += &match (entry.response, earlier) {
        (Response::Withdraw, Some(earlier)) => {
            format!("The application was withdrawn, and the offer of {earlier} was given up.")
        }
        (Response::Withdraw, None) => "The application was withdrawn.".into(),
        (Response::Accept, _) => {
            "The offer was accepted, so nothing has changed, and the other choices were dropped."
                .into()
        }
        (Response::Decline, Some(earlier)) if has_seat => {
            format!("The offer of {earlier} was declined. A higher choice has now offered a seat.")
        }
        (Response::Decline, Some(earlier)) => {
            format!("The offer of {earlier} was declined. Only higher choices were considered.")
        }
        (_, Some(_)) if about.school == entry.kept => {
            format!("Nothing has changed: {name} keeps the offer of the round before.")
        }
        (_, Some(earlier)) => {
            format!("{name} has moved up from {earlier}, and no longer has that seat.")
        }
        (_, None) if entry.first_round == round => format!("{name} is new in this round."),
        (_, None) if has_seat => format!("{name} had no seat in the round before."),
        (_, None) => format!("Nothing has changed: {name} had no seat in the round before either."),
    };
    let declined =
        entry.declined.iter().filter(|&&school| Some(market.school_name(school)) != entry.offer);
    let declined = Vec::from_iter(declined.map(|&school| choice(school)));
    if !declined.is_empty() && entry.response != Response::Withdraw {
        text += &format!(
            " An earlier offer of {} was declined, and is not made again.",
            listed(&declined)
        );
    }
    if entry.queues_last && !about.refusals.is_empty() {
        text += &format!(
            " The application came in round {}, and so stands behind all earlier ones.",
            entry.first_round
        );
    }
    text
}

/// Whether her responses have taken any school off her list.
pub(super) fn has_given_up(market: &Market, about: &Explanation) -> bool {
    market
        .round_entry(about.student)
        .is_some_and(|entry| entry.response != Response::Wait || !entry.declined.is_empty())
}

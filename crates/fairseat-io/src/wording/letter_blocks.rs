//! A letter's sentences on one school under a policy: which seats the student may take, and by which of the
//! policy's criteria the last of them went to someone else.

use fairseat::{BlockId, Decider, Market, SchoolId, Unfilled, WaitingPlace};

use super::{
    language::BLOCK,
    letter_voice::{Voice, paragraph, tell},
    terms::Terms,
};
use crate::text::{number, printable};

/// Such as `12 seats for musicians`, or without a label `12 "audition" seats`.
pub(super) fn seats(voice: Voice<'_>, block: BlockId) -> String {
    let (market, cutoff) = (voice.market(), voice.ledger.cutoff(block));
    let (count, own) = (cutoff.seats, market.policy_block(block));
    if let Some(translated) = own.and_then(|own| voice.language.label(BLOCK, &own.name, count)) {
        return translated;
    }
    match (own.map(|own| (&*own.name, own.label.as_deref().map(printable))), cutoff.group) {
        (Some((_, Some(label))), _) if count == 1 => {
            format!("1 {}", label.replacen("seats", "seat", 1).replacen("places", "place", 1))
        }
        (Some((_, Some(label))), _) => format!("{} {label}", number(count)),
        (Some(("open", _)), _) | (None, None) => tell!(voice, "open-seats", count = count),
        (Some((name, _)), _) => tell!(voice, "named-seats", count = count, block = printable(name)),
        (None, Some(group)) => tell!(
            voice,
            "reserved-seats",
            seats = voice.seats(count),
            group = printable(market.group_name(group))
        ),
    }
}

/// The blocks that she may not take, and then each that she may.
pub(super) fn at_school(voice: Voice<'_>, terms: Terms<'_>, school: SchoolId) -> Vec<String> {
    let market = voice.market();
    let hers = || voice.about.waiting.iter().filter(move |at| at.cutoff.school == school);
    let others = market.blocks(school).filter(|&block| hers().all(|at| at.cutoff.block != block));
    let closed = others.filter_map(|block| {
        let count = Some(voice.ledger.cutoff(block).seats).filter(|&count| count > 0)?;
        let condition = terms.condition(market.policy_block(block)?.eligible.as_ref()?);
        let said = tell!(
            voice,
            "ineligible",
            seats = seats(voice, block),
            count = count,
            condition = condition
        );
        Some(paragraph([said].into_iter().chain(handed_on(voice, block))))
    });
    closed
        .chain(hers().filter(|at| at.cutoff.seats > 0).map(|at| waiting(voice, terms, at)))
        .collect()
}

/// Seats that the block did not fill are counted again in the block that got them.
fn handed_on(voice: Voice<'_>, block: BlockId) -> Option<String> {
    let (market, cutoff) = (voice.market(), voice.ledger.cutoff(block));
    let count = cutoff.seats.checked_sub(cutoff.admitted).filter(|&count| count > 0)?;
    let Some(Unfilled::To(name)) = &market.policy_block(block)?.unfilled else { return None };
    let is_heir = |own: &BlockId| market.policy_block(*own).is_some_and(|own| own.name == *name);
    let heir = market.blocks(cutoff.school).find(is_heir)?;
    Some(tell!(voice, "handed-on", count = count, seats = seats(voice, heir)))
}

fn waiting(voice: Voice<'_>, terms: Terms<'_>, at: &WaitingPlace) -> String {
    let (count, is_whole) = (at.cutoff.seats, is_one_block(voice.market(), at.cutoff.school));
    let seats = || seats(voice, at.cutoff.block);
    let verdict = match (why(voice, terms, at), is_whole) {
        (Some(why), true) => tell!(voice, "last-seat", why = why),
        (Some(why), false) => {
            tell!(voice, "last-of-block", count = count, seats = seats(), why = why)
        }
        (None, true) => String::new(),
        (None, false) => tell!(voice, "has-block", seats = seats()),
    };
    let place = tell!(
        voice,
        if is_whole { "waiting" } else { "waiting-for-block" },
        place = at.place,
        count = count
    );
    let ahead = (at.holders_ahead > 0).then(|| {
        tell!(voice, "holders-ahead", count = count, students = voice.students(at.holders_ahead))
    });
    paragraph(
        [verdict].into_iter().chain(handed_on(voice, at.cutoff.block)).chain([place]).chain(ahead),
    )
}

/// What puts the last student admitted before her, if anything does.
fn why(voice: Voice<'_>, terms: Terms<'_>, at: &WaitingPlace) -> Option<String> {
    let block = at.cutoff.block;
    let order = terms.policy().order_of(voice.market().policy_block(block));
    let what = match at.decided_by? {
        Decider::Criterion(step) => {
            let values = [
                voice.ledger.last_admitted_criteria(block)?[step],
                voice.ledger.criteria(voice.about.student, block)[step],
            ];
            return Some(terms.advantage(&order[step].term, values, voice.name));
        }
        Decider::Guarantee => return Some(tell!(voice, "why-guarantee")),
        Decider::Priority => "what-priorities",
        _ => "what-lottery",
    };
    let [last, own] = [at.cutoff.last_admitted?, at.standing]
        .map(|own| voice.grounds(&own).unwrap_or_else(|| tell!(voice, "no-grounds")));
    let id = if order.is_empty() { "why-first" } else { "why-first-of-equals" };
    Some(tell!(voice, id, what = tell!(voice, what), last = last, own = own))
}

/// Whether all of the school's seats are alike. Those over its capacity do not count.
pub(super) fn is_one_block(market: &Market, school: SchoolId) -> bool {
    market.blocks(school).filter(|&block| !market.is_guarantee_block(block)).count() == 1
}

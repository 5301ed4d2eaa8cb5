//! A letter's sentences on guarantees, twins, the fallback and siblings. Each is empty where it does not apply,
//! and none names another child.

use fairseat::{Mechanism, Placement, Policy, SchoolId};

use super::letter_voice::{Voice, paragraph, tell};

fn has(voice: Voice<'_>, rule: impl Fn(&Policy) -> bool) -> bool {
    voice.given().policy().is_some_and(rule)
}

/// How she came by her seat, or why the fallback gave none.
pub(super) fn placement(voice: Voice<'_>) -> String {
    let (market, about) = (voice.given(), voice.about);
    let id = match about.placement {
        Some(Placement::Guarantee)
            if about.block.is_some_and(|block| market.is_guarantee_block(block)) =>
        {
            "by-guarantee-beside"
        }
        Some(Placement::Guarantee) => "by-guarantee",
        Some(Placement::Twin) => "by-twin",
        Some(Placement::Fallback) => {
            let order = |terms| {
                market
                    .policy()
                    .into_iter()
                    .flat_map(|own| &own.fallback)
                    .flat_map(|own| &own.order)
                    .map(move |own| (terms, own))
            };
            let steps =
                voice.terms().into_iter().flat_map(order).map(|(terms, own)| terms.preference(own));
            let steps = steps
                .chain([tell!(voice, "by-lottery")])
                .reduce(|first, second| tell!(voice, "then", first = first, second = second));
            return tell!(voice, "by-fallback", steps = steps.unwrap_or_default());
        }
        None if !has(voice, |policy| policy.fallback.is_some()) => return String::new(),
        None if market.stages().len() > 0 && market.stage_of(about.student).is_none() => {
            "fallback-unknown"
        }
        None => "fallback-full",
        Some(_) => return String::new(),
    };
    tell!(voice, id)
}

/// A paragraph, if a sibling's seat changed the order in which her schools were tried.
pub(super) fn reordering(voice: Voice<'_>) -> String {
    let about = voice.about;
    let own = about.school.and_then(|school| voice.given().rank(about.student, school));
    let behind = Vec::from_iter(about.moved_behind.iter().map(|&school| voice.choice(school)));
    match behind.len() {
        0 => voice.when(
            !about.refusals.iter().map(|refusal| refusal.rank).chain(own).is_sorted(),
            "reordered",
        ),
        count => paragraph([
            tell!(voice, "reordered"),
            tell!(voice, "not-reached", schools = voice.language.listed(&behind), count = count),
        ]),
    }
}

/// Whether her consent can reach her own seat through others: by twins who move, or the seats that are left.
pub(super) fn may_consent_matter(voice: Voice<'_>) -> bool {
    let is_left_over = matches!(voice.about.placement, None | Some(Placement::Fallback));
    has(voice, |policy| policy.has_twins() || policy.fallback.is_some() && is_left_over)
}

/// Why a method that harms nobody has her lower than deferred acceptance.
pub(super) fn loss(voice: Voice<'_>) -> String {
    let place = |school: Option<SchoolId>| {
        school.map_or(u64::MAX, |school| {
            voice.given().rank(voice.about.student, school).unwrap_or(u32::MAX).into()
        })
    };
    let mechanism = voice.ledger.outcome().options().map(|options| options.mechanism);
    let is_lower = place(voice.about.under_deferred_acceptance) < place(voice.about.school);
    voice.when(is_lower && matches!(mechanism, Some(Mechanism::Eadam | Mechanism::Legal)), "loss")
}

/// Whose name her number is drawn from, and how often.
pub(super) fn lottery(voice: Voice<'_>) -> String {
    let (market, student) = (voice.given(), voice.about.student);
    let shared = voice.when(
        has(voice, |policy| policy.lottery.per_family) && market.family_size(student) > 1,
        "lottery-family",
    );
    let tickets = Some(market.ticket_count(student)).filter(|&count| count > 1);
    paragraph(
        [shared]
            .into_iter()
            .chain(tickets.map(|count| tell!(voice, "lottery-tickets", count = count))),
    )
}

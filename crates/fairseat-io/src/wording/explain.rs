//! One student's result as JSON. The [letter](super::letter) says the same in words.

use std::io::{self, Write};

use fairseat::{
    Cutoff, Decider, Decimal, Explanation, FactValue, Ledger, Market, Mechanism, Placement,
    SchoolId, Standing, StudentId, WaitingPlace,
};
use serde_json::{Value, json};

use super::{language::Language, letter::letter, style::Style, terms::Terms};
use crate::write::{ledger::refuse_stated_blocks, policy::criterion_text, tables::numbers};

/// Writes why the student has her seat and no better one: as paragraphs for a letter to her family,
/// or as JSON. Neither names another student.
///
/// `refused` is [`LoadedMarket::refused`](crate::LoadedMarket::refused), or else empty.
///
/// # Errors
///
/// If `sink` fails.
///
/// # Panics
///
/// May panic if an id is of another market.
pub fn write_explanation(
    ledger: &Ledger<'_>,
    student: StudentId,
    refused: &[(StudentId, SchoolId)],
    style: Style,
    sink: impl Write,
) -> io::Result<()> {
    refuse_stated_blocks(ledger)?;
    let explanation = ledger.explain(student);
    let refused: Vec<_> =
        refused.iter().filter(|pair| pair.0 == student).map(|pair| pair.1).collect();
    let text = || {
        letter(
            Language::english(),
            ledger,
            (&explanation, ledger.market().student_name(student)),
            &refused,
        )
        .join("\n\n")
    };
    style.write(sink, text, || json(ledger, &explanation, &refused))
}

fn json(ledger: &Ledger<'_>, explanation: &Explanation, refused: &[SchoolId]) -> Value {
    let (outcome, market) = (ledger.outcome(), ledger.market());
    let (student, lottery) = (market.student(explanation.student), outcome.market().lottery());
    let name = |school| market.school_name(school);
    let rank = |school| outcome.base_market().rank(explanation.student, school);
    let is_asked = outcome.options().is_some_and(|options| options.mechanism == Mechanism::Eadam);
    let stable = explanation.under_deferred_acceptance;
    let refusals = explanation.refusals.iter().map(|refusal| {
        let waiting = explanation.waiting.iter().filter(|at| at.cutoff.school == refusal.school);
        let waiting = waiting.map(|at| {
            let mut place = json!({
                "block": market.block_name(at.cutoff.block),
                "seats": at.cutoff.seats,
                "place": at.place,
                "holders_ahead": at.holders_ahead,
            });
            if let Some(terms) = Terms::of(market) {
                add_criteria(&mut place, ledger, terms, (explanation.student, at));
            }
            place
        });
        json!({
            "school": name(refusal.school),
            "rank": refusal.rank,
            "is_ranked_equal": refusal.is_ranked_equal,
            "reason": refusal.reason.as_str(),
            "standing": standing(refusal.standing),
            "applicants": market.applicants(refusal.school).len(),
            "capacity": market.capacity(refusal.school),
            "waitlist_place": refusal.waitlist_place,
            "admitted_below": refusal.admitted_below,
            "open": seats(market, refusal.open),
            "reserve": refusal.reserve.map(|block| seats(market, block)),
            "waiting": Value::from_iter(waiting),
        })
    });
    let mut whole = json!({
        "student": student.name,
        "group": student.group,
        "school": explanation.school.map(name),
        "rank": explanation.school.and_then(rank),
        "block": explanation.block.map(|block| market.block_name(block)),
        "has_reserved_seat": explanation.has_reserved_seat,
        "mechanism": outcome.options().map(|options| options.mechanism.as_str()),
        "seed": lottery.map(|lottery| lottery.seed()),
        "tie_break": lottery.map(|lottery| lottery.tie_break().as_str()),
        "consents": is_asked.then_some(explanation.consents),
        "deferred_acceptance": {"school": stable.map(name), "rank": stable.and_then(rank)},
        "preferred": Value::from_iter(refusals),
        "not_listed_by": Value::from_iter(refused.iter().copied().map(name)),
    });
    if market.policy().is_some_and(|policy| policy.has_process()) {
        whole["placed_by"] = explanation.placement.map(Placement::as_str).into();
        whole["moved_behind"] = explanation.moved_behind.iter().copied().map(name).collect();
    }
    if outcome.waives_lottery() {
        whole["waive_lottery"] = true.into();
    }
    if let Some(entry) = outcome.base_market().round_entry(explanation.student) {
        whole["round"] = json!({
            "number": market.round(),
            "earlier_offer": entry.offer,
            "response": entry.response.as_str(),
            "declined": Value::from_iter(entry.declined.into_iter().map(name)),
            "round_applied": entry.first_round,
        });
    }
    whole
}

/// What a block under a policy makes of the student, beside the last whom it admitted.
fn add_criteria(
    place: &mut Value,
    ledger: &Ledger<'_>,
    terms: Terms<'_>,
    (student, at): (StudentId, &WaitingPlace),
) {
    let (market, block) = (ledger.market(), at.cutoff.block);
    let value = |value: &FactValue<'_>| match *value {
        FactValue::Blank => Value::Null,
        FactValue::Answer(answer) => answer.into(),
        _ => value.to_string().into(),
    };
    let (order, last) =
        (terms.policy().order_of(market.policy_block(block)), ledger.last_admitted_criteria(block));
    // Of the other student, it tells no more than what decided.
    let told = match at.decided_by {
        Some(Decider::Criterion(step)) => step + 1,
        None | Some(Decider::Guarantee) => 0,
        Some(_) => order.len(),
    };
    let criteria = order.iter().zip(ledger.criteria(student, block)).enumerate().map(|(step, (criterion, own))| {
        let last = last.as_ref().filter(|_| step < told).map(|last| value(&last[step]));
        json!({"criterion": criterion_text(criterion), "label": terms.label(&criterion.term), "value": value(&own), "last_admitted": last})
    });
    place["criteria"] = criteria.collect();
    place["decided_by"] = at
        .decided_by
        .map(|decider| match decider {
            Decider::Criterion(step) => {
                json!({"kind": "criterion", "criterion": criterion_text(&order[step])})
            }
            Decider::Guarantee => json!({"kind": "guarantee"}),
            Decider::Priority => json!({"kind": "priority"}),
            _ => json!({"kind": "lottery"}),
        })
        .into();
    (place["standing"], place["applicants"]) = (standing(at.standing), at.applicants.into());
    (place["admitted"], place["is_cutoff"]) =
        (at.cutoff.admitted.into(), at.cutoff.is_cutoff.into());
}

fn seats(market: &Market, block: Cutoff) -> Value {
    json!({
        "group": block.group.map(|group| market.group_name(group)),
        "seats": block.seats,
        "admitted": block.admitted,
        "kept": block.kept,
        "last_admitted": block.last_admitted.map(standing),
        "is_cutoff": block.is_cutoff,
    })
}

/// Given numbers are strings, since they may have more digits than a reader's floats keep.
fn standing(standing: Standing) -> Value {
    let [priority, score, lottery, _] = numbers(standing.priority, standing.lottery, None)
        .map(|number| number.as_ref().map(Decimal::to_string));
    json!({"position": standing.position, "priority": priority, "score": score, "lottery": lottery, "draw": standing.draw})
}

//! The report's checks, in two parts: what the mechanism promises, and what it does not.

use fairseat::{Check, Market, Mechanism, Outcome, Summary};
use minijinja::{Value, context};

use crate::wording::{
    summary_process::owes_seats,
    words::{counted, process_of},
};

const NO_OPINION: &str = "This is a term of matching theory, and no legal opinion.";

struct Claim {
    claim: &'static str,
    term: &'static str,
    /// `None` where it does not apply.
    holds: Option<bool>,
    is_promised: bool,
    /// What it means if it holds, and if it does not.
    details: [String; 2],
}

/// Those that are promised, and then the others.
pub(super) fn checks(outcome: &Outcome, summary: &Summary, check: &Check) -> Value {
    let (promised, others): (Vec<_>, Vec<_>) =
        claims(outcome, summary, check).into_iter().partition(|own| own.is_promised);
    let row = |Claim { claim, term, holds, details: [yes, no], .. }| {
        holds.map(|holds| context! { claim, term, holds, detail => if holds { yes } else { no } })
    };
    let [promised, others] =
        [promised, others].map(|claims| Value::from_iter(claims.into_iter().filter_map(row)));
    context! { promised, others }
}

fn claims(outcome: &Outcome, summary: &Summary, check: &Check) -> [Claim; 7] {
    let (market, mechanism) =
        (outcome.base_market(), outcome.options().map(|options| options.mechanism));
    let (is_asked, is_one_solve) =
        (mechanism == Some(Mechanism::Eadam), process_of(market, false).is_none());
    let is_stable = matches!(
        mechanism,
        Some(Mechanism::DeferredAcceptance | Mechanism::SchoolDeferredAcceptance)
    ) || is_asked && summary.consenting == 0;
    let improves = is_asked || mechanism == Some(Mechanism::Legal);
    let is_legal = !matches!(
        mechanism,
        Some(Mechanism::Eadam | Mechanism::TopTradingCycles | Mechanism::Boston)
    ) || is_asked && summary.consenting == summary.students;
    let unpassed = match check.waives_lottery {
        true => {
            "prefers a school that admitted someone of a lower priority. A lottery number does not count as one."
        }
        false => "prefers a school whose rules would admit her.",
    };
    let [passed_over, unasked, losers] =
        [check.blocking_students, check.blocking_students_without_consent, summary.losses.students]
            .map(|count| counted(count, "student"));
    let (by_design, untaken) = match is_asked {
        true => (
            "That is by consent, and is how others gain.",
            "That would pass over a student who has not consented, or undo the lottery between schools that a student ranked equal.",
        ),
        false => (
            "This method allows that, and does not ask for consent.",
            "This method does not take those gains.",
        ),
    };
    [
        Claim { claim: "Every placement is possible", term: "feasible", holds: Some(true), is_promised: true, details: [possible(market).into(), String::new()] },
        Claim {
            claim: "Every priority is respected, or waived by consent",
            term: "respects consent",
            // Where nobody is asked, respecting consent is being stable.
            holds: check.respects_consent.holds().filter(|_| is_asked),
            is_promised: true,
            details: [format!("No student who withheld consent {unpassed}"), format!("The priority of {unasked} is passed over without it.")],
        },
        Claim {
            claim: "Nobody is worse off than under deferred acceptance",
            term: "harms nobody",
            holds: (mechanism != Some(Mechanism::DeferredAcceptance)).then_some(summary.losses.students == 0),
            is_promised: improves && is_one_solve,
            details: ["Each student has the school that the usual method gives her, or one that she prefers.".into(), format!("The usual method gives {losers} a better school.")],
        },
        Claim {
            claim: "Twins and the fallback are honoured",
            term: "complete",
            holds: check.complete.holds().filter(|_| owes_seats(market)),
            is_promised: true,
            details: ["No", "Some"].map(|who| format!("{who} student lacks a seat that these rules give her.")),
        },
        Claim {
            claim: "Every priority is respected",
            term: "stable",
            holds: check.stable.holds(),
            is_promised: is_stable,
            details: [format!("No student {unpassed}"), format!("The priority of {passed_over} is passed over. {by_design}")],
        },
        Claim {
            claim: "No claim to a better seat could be upheld",
            term: "legal",
            holds: check.legal.holds(),
            is_promised: is_stable || is_legal && is_one_solve,
            details: [
                format!("No student who was passed over could have that school in any assignment that passes this same test. {NO_OPINION}"),
                format!("A student who was passed over could have that school in another assignment that passes this test. {NO_OPINION}"),
            ],
        },
        Claim {
            claim: "Every possible gain is used",
            term: "Pareto-efficient",
            holds: check.pareto_efficient.holds(),
            is_promised: false,
            details: [
                "No student can get a better school unless another gets a worse one.".into(),
                format!("Some students could still get a better school with none getting a worse one. {untaken}"),
            ],
        },
    ]
}

fn possible(market: &Market) -> &'static str {
    match process_of(market, true) {
        _ if market.round() > 1 => {
            "Nobody is below a kept offer, and the rules allow each seat. In the checks below, a kept offer passes over nobody."
        }
        Some(_) => {
            "The rules allow each seat, also any that a student did not list or that is over capacity. The checks below judge each stage by the priorities that held in it."
        }
        None => "No school is overfull, and each student is at a school that she listed.",
    }
}

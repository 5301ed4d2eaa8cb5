//! The report's sentences.

use fairseat::{AssignOptions, Consent, Market, Mechanism, Outcome, Summary, TieBreak};
use minijinja::{Value, context};

use crate::wording::{
    summary_process::{owes_seats, why_worse},
    words::{counted, number, percent},
};

fn verb(count: usize, plural: &str) -> String {
    format!("{plural}{}", if count == 1 { "s" } else { "" })
}

pub(super) fn headline(
    options: Option<&AssignOptions>,
    summary: &Summary,
    refused: usize,
) -> String {
    let is_assumed = options.is_some_and(|options| options.consent == Consent::All);
    let mut sentence = match summary.rounds.last() {
        Some(round) => format!(
            "{} {} up in round {}, and {} who had no offer {} one.",
            counted(round.moved, "student"),
            verb(round.moved, "move"),
            summary.rounds.len(),
            number(round.placed),
            verb(round.placed, "get")
        ),
        None => finding(options.map(|options| options.mechanism), summary),
    };
    if refused > 0 {
        sentence = sentence.replace("first choice", "first choice of the schools that accept them");
    }
    if is_assumed { format!("If all consent, {sentence}") } else { sentence }
}

fn finding(mechanism: Option<Mechanism>, summary: &Summary) -> String {
    let (students, gain, lose) =
        (counted(summary.students, "student"), summary.gains.students, summary.losses.students);
    if mechanism == Some(Mechanism::DeferredAcceptance) || gain + lose == 0 {
        let (assigned, first) = (summary.assigned, summary.first_choices);
        return format!(
            "{} of {students} {} a seat, and {} {} their first choice.",
            number(assigned),
            verb(assigned, "get"),
            number(first),
            verb(first, "get"),
        );
    }
    let ((most, better), (rest, worse)) = match gain {
        0 => ((lose, "worse"), (gain, "better")),
        _ => ((gain, "better"), (lose, "worse")),
    };
    let rest = if rest == 0 { "none".into() } else { number(rest) };
    format!(
        "{} of {students} {} a {better} school than under deferred acceptance, and {rest} a {worse} one.",
        number(most),
        verb(most, "get"),
    )
}

pub(super) fn size(market: &Market) -> String {
    let seats: u64 = market.schools().map(|school| u64::from(market.capacity(school))).sum();
    let (students, schools) = (market.students().len(), market.schools().len());
    format!(
        "{}, {}, {}",
        counted(students, "student"),
        counted(schools, "school"),
        counted(seats, "seat")
    )
}

pub(super) fn figures(is_compared: bool, summary: &Summary) -> Vec<Value> {
    let mut figures =
        vec![(summary.assigned, "with a seat"), (summary.first_choices, "at their first choice")];
    match is_compared {
        true => figures.extend([
            (summary.gains.students, "better off"),
            (summary.losses.students, "worse off"),
        ]),
        false => figures.push((summary.students - summary.assigned, "without a seat")),
    }
    let figure = |(count, label)| context! { count => number(count), label, share => percent(count, summary.students) };
    figures.into_iter().map(figure).collect()
}

/// How the seats were given, in paragraphs.
pub(super) fn method(outcome: &Outcome, summary: &Summary, refused: usize) -> Vec<String> {
    let usual = "Deferred acceptance is the method that most districts use. Each student tries her schools in \
        order, and each school keeps the applicants whom it ranks highest. It never passes over a priority.";
    let (market, mechanism) =
        (outcome.base_market(), outcome.options().map(|options| options.mechanism));
    let own = match mechanism {
        Some(Mechanism::DeferredAcceptance) => "",
        Some(Mechanism::Eadam) => {
            "This assignment starts from there, and improves on it by a method called EADAM. A student's priority \
             can keep others out of a school that she will not get herself. Where she has consented, that priority is set \
             aside, and others trade up."
        }
        Some(Mechanism::SchoolDeferredAcceptance) => {
            "Here the schools make the offers instead. That too passes over no priority. Where there is a choice, \
             it favours the schools."
        }
        Some(Mechanism::TopTradingCycles) => {
            "This assignment uses top trading cycles instead. Students trade their priorities with each other, so \
             a school may admit someone whom it ranks below a student it turns away."
        }
        Some(Mechanism::Boston) => {
            "This assignment uses the Boston mechanism instead. Schools admit for good from first choices, then from \
             second choices, and so on. Families can gain by not listing the schools they truly want, so its \
             count of first choices flatters it."
        }
        Some(Mechanism::Legal) => {
            "This assignment is the one best for students among those that no student could challenge with success. \
             It sets aside priorities that gain their holders nothing, without asking them."
        }
        Some(Mechanism::SchoolLegal) => {
            "This assignment is the one best for schools among those that no student could challenge with success. \
             It can pass over priorities, and leave wanted seats empty, without asking anyone."
        }
        _ => {
            "This assignment was chosen by an objective, from those that no student could challenge with success."
        }
    };
    let is_free = !owes_seats(market);
    let own = own.to_owned()
        + match (mechanism, is_free) {
            (Some(Mechanism::Eadam), true) if market.round() > 1 => {
                " Her consent does not change her own seat in this round."
            }
            (Some(Mechanism::Eadam), true) => " Her consent never changes her own seat.",
            (Some(Mechanism::Eadam), false) => {
                " Her consent does not change her own seat in that step."
            }
            _ => "",
        };
    let losses = why_worse(market, mechanism, summary).map(|why| {
        format!("This method leaves nobody worse off within one step. Yet here it does so for {}, {why}.", counted(summary.losses.students, "student"))
    });
    let consent = outcome.options().filter(|options| options.mechanism == Mechanism::Eadam).map(|options| {
        let (consenting, waived) = (summary.consenting, number(summary.waived));
        match options.consent {
            _ if consenting == 0 && options.waive_lottery => "Nobody consents, so no priority is set aside.".into(),
_ if consenting == 0 => "Nobody consents, so the result is that of deferred acceptance.".into(),
            Consent::All => format!("This run assumes that every student consents. {waived} of them had a priority set aside."),
            _ => format!(
                "{} ({}) consented, and {waived} of them had a priority set aside.",
                counted(consenting, "student"), percent(consenting, summary.students),
            ),
        }
    });
    let waiver = outcome.waives_lottery().then(|| {
        format!(
            "Here a lottery number breaks ties, but is no right. Where it could only keep others out, a seat may go to a student with the \
             same priority and a worse number. That needs no consent, and is all that was set aside for {}.",
            counted(summary.lottery_waived, "student")
        )
    });
    let reserves = outcome.base_market().has_reserves().then(|| {
        "Some schools reserve seats for groups of students. They fill those first, and open any that the group \
         leaves unfilled to everyone.".into()
    });
    let lottery = outcome.market().lottery().filter(|_| market.draws_at_schools());
    let lottery = lottery.map(|lottery| match lottery.tie_break() {
        TieBreak::Single => "A lottery broke the schools' ties. Each student has one position in it, for all schools.".into(),
        _ => "A lottery broke the schools' ties, with a separate draw at each.".into(),
    });
    let own_ties = market.has_ties_in_students_lists().then(|| {
        "Where a student ranked schools equal, a lottery put them in order. She counts as turned away, or passed \
         over, at any that it put before her own."
            .into()
    });
    let refused = (refused > 0).then(|| {
        format!(
            "This report leaves out {} that the school's own list does not accept. A student's first choice \
             here is the best of her other schools, and a school's applicants are those whom it accepts.",
            counted(refused, "application")
        )
    });
    let round = (market.round() > 1).then(|| {
        "In this round, each student who keeps an offer comes first for that seat, and takes part only for her higher choices. Deferred \
         acceptance here means the same round by that method.".into()
    });
    let paragraphs = [
        Some(usual.into()),
        Some(own),
        round,
        consent,
        waiver,
        losses,
        reserves,
        lottery,
        own_ties,
        refused,
    ]
    .into_iter()
    .flatten();
    paragraphs.filter(|paragraph: &String| !paragraph.is_empty()).collect()
}

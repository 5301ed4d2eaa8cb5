//! The summary that a command ends with, and that Python shows for a result.
//!
//! The command and the bindings share these. They are no part of the library's interface, and may change.

use fairseat::{
    AssignOptions, Consent, Lattice, Lottery, Market, Mechanism, Moves, Objective, Outcome,
    StrictMarket, Summary, Unfilled,
};

pub use super::rows::{Row, group_rows};
use super::{
    round::round_rows,
    summary_process::{process_rows, why_worse},
    words::{counted, number, option, percent},
};
use crate::{
    text::printable,
    write::{lattice::set_name, ledger::rules_of},
};

struct Report<'a> {
    market: &'a Market,
    basis: Basis,
    summary: &'a Summary,
    lottery: String,
    waives_lottery: bool,
}

/// What chose the assignment.
enum Basis {
    Mechanism {
        mechanism: Mechanism,
        /// Given where EADAM ran and nobody consents.
        gain_if_all_consent: Option<usize>,
    },
    /// An objective, with its value in words.
    Objective(String),
}

/// The summary of a mechanism's outcome. Where nobody consents to EADAM, it solves again to say what
/// consent would bring.
pub fn of_mechanism(outcome: &Outcome, summary: &Summary, is_seed_new: bool) -> String {
    let mechanism = outcome.options().map(|options| options.mechanism).unwrap_or_default();
    let if_all_consent = || {
        let outcome = fairseat::assign(
            outcome.market(),
            &AssignOptions::default().with_consent(Consent::All),
        );
        Some(outcome.ok()?.summary().gains.students)
    };
    let gain_if_all_consent =
        (mechanism == Mechanism::Eadam && summary.consenting == 0).then(if_all_consent).flatten();
    let (market, lottery) = (outcome.base_market(), lottery_of(outcome.market(), is_seed_new));
    let report = Report {
        market,
        basis: Basis::Mechanism { mechanism, gain_if_all_consent },
        summary,
        lottery,
        waives_lottery: outcome.waives_lottery(),
    };
    titled(
        &title_of(outcome.options().unwrap_or(&AssignOptions::default())),
        market,
        &report.rows(),
    )
}

/// The summary of a lattice's best member by an objective.
pub fn of_optimum(
    lattice: &Lattice,
    objective: Objective,
    best: &Outcome,
    summary: &Summary,
    is_seed_new: bool,
) -> String {
    let (adjective, measure) = match objective {
        Objective::Egalitarian => ("Egalitarian", "sum of positions"),
        Objective::MinRegret => ("Minimum-regret", "largest position"),
        Objective::Weight => ("Maximum-weight", "total weight"),
        _ => ("Best", "value"),
    };
    let [best, top, bottom] =
        [best.assignment(), &lattice.student_optimal(), &lattice.school_optimal()]
            .map(|assignment| objective.value(lattice.market(), assignment));
    let value = format!("{measure} {best}; {top} in the students' best, {bottom} in the schools'");
    let (market, lottery) = (lattice.base_market(), lottery_of(lattice.market(), is_seed_new));
    let report =
        Report { market, basis: Basis::Objective(value), summary, lottery, waives_lottery: false };
    titled(&format!("{adjective} {} assignment", set_name(lattice.set())), market, &report.rows())
}

/// The mechanism's title, which says if the lottery is waived.
pub fn title_of(options: &AssignOptions) -> String {
    format!(
        "{}{}",
        options.mechanism.title(),
        if options.waive_lottery { " with the lottery waived" } else { "" }
    )
}

/// Which lottery broke the market's ties, or why none did.
pub fn lottery_of(market: &StrictMarket, is_seed_new: bool) -> String {
    match (market.lottery(), market.market().has_lottery_numbers()) {
        (Some(drawn), _) => lottery(drawn, is_seed_new),
        (None, true) => "none drawn: the given lottery numbers leave no ties".into(),
        (None, false) => "not needed: the market has no ties".into(),
    }
}

/// The options that give the lottery.
pub fn lottery(lottery: &Lottery, is_seed_new: bool) -> String {
    let origin = if is_seed_new { "newly drawn; to repeat it, give " } else { "" };
    format!(
        "{origin}{} --tie-break {}",
        option("seed", lottery.seed()),
        lottery.tie_break().as_str()
    )
}

/// A title and the market's size, with labelled rows below.
pub fn titled(title: &str, market: &Market, rows: &[Row]) -> String {
    let rows: String = rows.iter().map(|(label, text)| format!("\n  {label:<14}{text}")).collect();
    format!("{title}: {}{rows}", market_size(market))
}

impl Report<'_> {
    fn rows(&self) -> Vec<Row> {
        let summary = self.summary;
        let unassigned = number(summary.students - summary.assigned);
        let mut rows = round_rows(&summary.rounds);
        let (mechanism, gain_if_all_consent) = match &self.basis {
            Basis::Mechanism { mechanism, gain_if_all_consent } => {
                (Some(*mechanism), *gain_if_all_consent)
            }
            Basis::Objective(value) => {
                rows.push(("Objective", value.clone()));
                (None, None)
            }
        };
        rows.push((
            "Assigned",
            format!("{}; {unassigned} unassigned", self.share(summary.assigned)),
        ));

        let first_choices = self.share(summary.first_choices);
        if mechanism == Some(Mechanism::DeferredAcceptance) {
            rows.push(("First choice", first_choices));
        } else {
            let before = number(summary.first_choices_under_deferred_acceptance);
            rows.push((
                "First choice",
                format!("{first_choices}; {before} under deferred acceptance"),
            ));
            rows.push(("Better off", moves(&summary.gains, "gain")));
            rows.push(("Worse off", moves(&summary.losses, "lose")));
            rows.extend(why_worse(self.market, mechanism, summary).map(|why| ("", why)));
        }
        if summary.equal_moves > 0 {
            let students = counted(summary.equal_moves, "student");
            rows.push((
                "Also moved",
                format!(
                    "{students}, between schools that they ranked equal{}",
                    if summary.off_list > 0 { " or did not list" } else { "" }
                ),
            ));
        }

        rows.push(match (mechanism, gain_if_all_consent, summary.overridden) {
            (_, Some(gain), _) => (
                "Consent",
                format!(
                    "nobody consents; {} would gain with --consent all",
                    counted(gain, "student")
                ),
            ),
            (Some(Mechanism::Eadam), ..) => {
                let waived = number(summary.waived);
                (
                    "Consent",
                    format!(
                        "{}; {waived} of them waived a priority",
                        self.share(summary.consenting)
                    ),
                )
            }
            (.., 0) => ("Priorities", "all respected".into()),
            (.., students) => (
                "Priorities",
                format!(
                    "overridden for {}, whose consent is not asked",
                    counted(students, "student")
                ),
            ),
        });
        rows.extend(self.waives_lottery.then(|| {
            let students = counted(summary.lottery_waived, "student");
            ("Passed over", format!("{students} only by a worse lottery number of the same class"))
        }));
        rows.extend(self.groups());
        rows.extend(self.blocks());
        rows.extend(process_rows(self.market, mechanism, summary));
        rows.push(("Lottery", self.lottery.clone()));
        rows
    }

    fn blocks(&self) -> Vec<Row> {
        let Some(policy) = rules_of(self.market) else { return Vec::new() };
        let size = [counted(policy.blocks.len(), "block"), counted(policy.routes.len(), "route")];
        let name = match (&policy.title, policy.blocks.len(), policy.routes.len()) {
            (Some(title), ..) => printable(title),
            (None, 0, _) => "one order for all seats".into(),
            (None, _, 0) => size[0].clone(),
            (None, ..) => size.join(" and "),
        };
        let lines = policy.blocks.iter().zip(&self.summary.blocks).map(|(block, line)| {
            let is_heir = policy.blocks.iter().any(
                |other| matches!(&other.unfilled, Some(Unfilled::To(heir)) if *heir == block.name),
            );
            let (admitted, seats) = (number(line.admitted), counted(line.seats, "seat"));
            format!(
                "{}: {admitted} admitted to {seats}{}",
                printable(&block.name),
                if is_heir { " and those that others left" } else { "" }
            )
        });
        [vec![("Policy", name)], group_rows("Blocks", lines)].concat()
    }

    fn groups(&self) -> Vec<Row> {
        let shown =
            self.summary.groups.iter().filter(|line| line.students > 0 || line.reserved > 0);
        let mut lines: Vec<_> = shown.collect();
        if lines.iter().all(|line| line.group.is_none()) {
            return Vec::new();
        }
        lines.sort_by_key(|line| (line.reserved == 0, line.group.is_none()));
        let worded = lines.iter().map(|line| {
            let name = line.group.map_or("in no group", |group| self.market.group_name(group));
            let (assigned, students) = (number(line.assigned), number(line.students));
            let mut text = format!("{}: {assigned} of {students} assigned", printable(name));
            let (filled, before) =
                (line.reserved_filled, line.reserved_filled_under_deferred_acceptance);
            if line.reserved > 0 {
                let seats = counted(line.reserved, "reserved seat");
                text += &format!("; they fill {} of {seats}", number(filled));
            } else if line.group.is_some() {
                text += "; no seat is reserved for them";
            }
            if filled != before {
                text += &format!(", and {} under deferred acceptance", number(before));
            }
            text
        });
        group_rows("Groups", worded)
    }

    fn share(&self, count: usize) -> String {
        format!("{} ({})", number(count), percent(count, self.summary.students))
    }
}

fn moves(moves: &Moves, verb: &str) -> String {
    let Moves { students, ranks, largest, .. } = *moves;
    let total = counted(ranks, "rank");
    match students {
        0 => "nobody".into(),
        1 => format!("1 student {verb}s {total} against deferred acceptance"),
        _ => format!(
            "{} students {verb} {total} against deferred acceptance (mean {:.1}, most {})",
            number(students),
            ranks as f64 / students as f64,
            number(largest),
        ),
    }
}

/// Its students, schools, seats and applications.
pub fn market_size(market: &Market) -> String {
    let seats: u64 = market.schools().map(|school| u64::from(market.capacity(school))).sum();
    let sizes = [
        counted(market.students().len(), "student"),
        counted(market.schools().len(), "school"),
        counted(seats, "seat"),
        counted(market.application_count(), "application"),
    ];
    sizes.join(", ")
}

//! The verdicts on an assignment, each "no" with its witness.

use std::io::{self, Write};

use fairseat::{
    BlockingPair, Check, Finding, Improvement, InfeasibleError, Lapse, Market, Transfer,
};
use serde_json::{Value, json};

use super::{
    style::Style,
    summary_process::owes_seats,
    words::{counted, number, process_of},
};
use crate::diagnostic::quoted;

/// Each verdict's key and label. The last two are given only under a policy with twins or a fallback, and where a
/// lottery decides anything.
const VERDICTS: [(&str, &str); 7] = [
    ("feasible", "Feasible"),
    ("stable", "Stable"),
    ("legal", "Legal"),
    ("pareto_efficient", "Pareto-efficient"),
    ("respects_consent", "Respects consent"),
    ("complete", "Complete"),
    ("best_stable", "Best stable"),
];

/// A longer improvement is cut short in words. JSON has all of it.
const MAX_MOVES: usize = 20;

/// Writes what [`Market::check`] found, or why the pairs were no assignment. Those are then none of
/// the other things either.
///
/// # Errors
///
/// If `sink` fails.
///
/// # Panics
///
/// May panic if the findings are of another market.
pub fn write_check(
    market: &Market,
    found: Result<&Check, &InfeasibleError>,
    style: Style,
    sink: impl Write,
) -> io::Result<()> {
    let teller = Teller(market);
    style.write(sink, || teller.text(found), || teller.json(found))
}

struct Teller<'a>(&'a Market);

impl Teller<'_> {
    /// Those that are given, each with its answer.
    fn verdicts<T>(
        &self,
        answers: [T; 7],
    ) -> impl Iterator<Item = ((&'static str, &'static str), T)> {
        VERDICTS.into_iter().zip(answers).filter(|((key, _), _)| match *key {
            "complete" => owes_seats(self.0),
            "best_stable" => self.0.has_lottery_at_schools(),
            _ => true,
        })
    }

    fn text(&self, found: Result<&Check, &InfeasibleError>) -> String {
        let answers = match found {
            Ok(check) => self.answers(check),
            Err(fault) => std::array::from_fn(|at| match at {
                0 => format!("no: {}", self.fault(fault)),
                _ => "no, since it is not feasible".into(),
            }),
        };
        let line = |((_, label), answer): (_, String)| {
            format!("{label:<18}{}", answer.replace('\n', "\n                  "))
        };
        let mut lines: Vec<_> = self.verdicts(answers).map(line).collect();
        if let Some(losers @ 1..) = found.ok().and_then(|check| check.worse_off) {
            let remark = process_of(self.0, false)
                .map_or("EADAM never does that, whoever consents.".into(), |parts| {
                    format!("Under the policy's {parts}, EADAM can do that too.")
                });
            lines.push(format!(
                "\nWorse off than under deferred acceptance: {}. {remark}",
                counted(losers, "student")
            ));
        }
        if found.is_ok() && self.0.stages().len() > 1 {
            lines.push(format!(
                "\nEach of the {} stages is judged by the lists and priorities that held in it.",
                number(self.0.stages().len())
            ));
        }
        if found.is_ok() && self.0.round() > 1 {
            lines.push(format!(
                "\nIn round {}, a kept offer violates nobody's priority.",
                self.0.round()
            ));
        }
        if found.is_ok_and(|check| check.waives_lottery) {
            lines.push(
                "\nThe lottery is waived, so only a lower class of priority counts as a violation."
                    .into(),
            );
        } else if found.is_ok_and(|check| check.has_ties) {
            lines.push(
                "\nThe market has ties and no lottery was given, so only strict violations count. \
                 Whether the assignment is legal, and whether it follows a lottery, cannot be decided."
                    .into(),
            );
        }
        lines.join("\n")
    }

    fn answers(&self, check: &Check) -> [String; 7] {
        fn answer<W>(finding: &Finding<W>, yes: &str, no: impl Fn(&W) -> String) -> String {
            match finding {
                Finding::Yes => format!("yes: {yes}"),
                Finding::No(witness) => format!("no: {}", no(witness)),
                Finding::Undecided => "undecided: it depends on the lottery".into(),
            }
        }
        let (pairs, students) = (check.blocking_pairs, check.blocking_students);
        [
            match process_of(self.0, true) {
                _ if self.0.round() > 1 => "yes: nobody is below a kept offer, and the rules allow each seat",
                Some(_) => "yes: each student has at most one school, and the policy allows each seat",
                None => "yes: each student has at most one school, which she listed, and no school is overfull",
            }.into(),
            answer(&check.stable, "no priority is violated", |pair| {
                let (pairs, students) =
                    (counted(pairs, "blocking pair"), counted(students, "student"));
                format!("{pairs}, of {students}\n{}", self.pair(pair))
            }),
            answer(&check.legal, "no legal assignment uses a pair that blocks it", |pair| {
                format!("a legal assignment uses this blocking pair\n{}", self.pair(pair))
            }),
            answer(&check.pareto_efficient, "nobody can gain unless someone loses", |better| {
                self.moves(better)
            }),
            answer(&check.respects_consent, "no priority is violated without consent", |pair| {
                let students = counted(check.blocking_students_without_consent, "student");
                format!(
                    "it violates the priority of {students} without consent\n{}",
                    self.pair(pair)
                )
            }),
            answer(&check.complete, "nobody lacks a seat that twins or the fallback give her", |lapse| self.lapse(*lapse)),
            match &check.best_stable {
                Finding::Undecided if check.has_ties && self.0.has_ties_in_students_lists() => "undecided: students rank schools equal".into(),
                Finding::Undecided => "does not apply: it passes over a class of priority".into(),
                found => answer(found, "every trade that harms nobody would pass over a class of priority", |better| {
                    format!("no class of priority is passed over, and {}", self.moves(better))
                }),
            },
        ]
    }

    fn lapse(&self, lapse: Lapse) -> String {
        let (student, school) =
            (|id| quoted(self.0.student_name(id)), |id| quoted(self.0.school_name(id)));
        match lapse {
            Lapse::TwinApart(a, b) => {
                format!("{} prefers {}, which is her twin's school", student(a), school(b))
            }
            Lapse::Fallback(a, b) => format!(
                "the fallback gives {} {}",
                student(a),
                b.map_or("no seat".into(), |b| format!("a seat at {}", school(b)))
            ),
            _ => "a student lacks such a seat".into(),
        }
    }

    fn fault(&self, fault: &InfeasibleError) -> String {
        let (student, school) =
            (|id| quoted(self.0.student_name(id)), |id| quoted(self.0.school_name(id)));
        match *fault {
            InfeasibleError::NotListed(a, b) => {
                format!("{} is at {}, but the two do not list each other", student(a), school(b))
            }
            InfeasibleError::AssignedTwice(a) => format!("{} is assigned twice", student(a)),
            InfeasibleError::OverCapacity(b) => {
                format!(
                    "{} has more students than its {}",
                    school(b),
                    counted(self.0.capacity(b), "seat")
                )
            }
            InfeasibleError::NotAdmitted(a, b) if self.0.round() > 1 => {
                format!(
                    "{} is at {}, which has no seat for her beside its kept offers, or which she has given up",
                    student(a),
                    school(b)
                )
            }
            InfeasibleError::NotAdmitted(a, b) => {
                format!(
                    "{} is at {}, whose blocks by their rules have no seat for her beside its other students",
                    student(a),
                    school(b)
                )
            }
            InfeasibleError::BelowGuarantee(a, b) => {
                format!(
                    "{} has a guarantee at {}, and has neither that school nor one that she prefers",
                    student(a),
                    school(b)
                )
            }
            InfeasibleError::BelowOffer(a, b) => {
                format!(
                    "{} keeps an offer at {}, and has neither that school nor one for which she waits",
                    student(a),
                    school(b)
                )
            }
            _ => fault.to_string(),
        }
    }

    fn pair(&self, pair: &BlockingPair) -> String {
        let name = |student| quoted(self.0.student_name(student));
        let why = pair.displaced.map_or("has a free seat".into(), |other| {
            format!("would take her before {}", name(other))
        });
        format!(
            "{} prefers {}, which {why}",
            name(pair.student),
            quoted(self.0.school_name(pair.school))
        )
    }

    fn moves(&self, better: &Improvement) -> String {
        let school = |id| quoted(self.0.school_name(id));
        let line = |step: &Transfer| {
            let (student, from) = (
                quoted(self.0.student_name(step.student)),
                step.from.map_or("no school".into(), school),
            );
            let equal = if step.gains { "" } else { ", which she ranked equal" };
            format!("\n{student} from {from} to {}{equal}", school(step.to))
        };
        let shown: String = better.moves.iter().take(MAX_MOVES).map(line).collect();
        let rest = better.moves.len().saturating_sub(MAX_MOVES);
        let rest = if rest > 0 { format!("\nand {} more", number(rest)) } else { String::new() };
        let shape = if better.is_cycle { "a cycle" } else { "a chain that ends in a free seat" };
        format!("nobody loses by these moves, {shape}{shown}{rest}")
    }

    fn json(&self, found: Result<&Check, &InfeasibleError>) -> Value {
        let (student, school) = (|id| self.0.student_name(id), |id| self.0.school_name(id));
        let pair = |pair: &BlockingPair| json!({"student": student(pair.student), "school": school(pair.school), "displaced": pair.displaced.map(student)});
        let moves = |better: &Improvement| {
            let moves = better.moves.iter().map(|step| {
                json!({"student": student(step.student), "from": step.from.map(school), "to": school(step.to), "gains": step.gains})
            });
            json!({"is_cycle": better.is_cycle, "moves": Value::from_iter(moves)})
        };
        let named = |name: &str, a: Option<_>, b: Option<_>| json!({"fault": name, "student": a.map(student), "school": b.map(school)});
        let fault = |fault: &InfeasibleError| {
            let (name, a, b) = match *fault {
                InfeasibleError::NotListed(a, b) => ("not_listed", Some(a), Some(b)),
                InfeasibleError::AssignedTwice(a) => ("assigned_twice", Some(a), None),
                InfeasibleError::OverCapacity(b) => ("over_capacity", None, Some(b)),
                InfeasibleError::NotAdmitted(a, b) => ("not_admitted", Some(a), Some(b)),
                InfeasibleError::BelowGuarantee(a, b) => ("below_guarantee", Some(a), Some(b)),
                InfeasibleError::BelowOffer(a, b) => ("below_offer", Some(a), Some(b)),
                _ => ("other", None, None),
            };
            named(name, a, b)
        };
        let lapse = |lapse: &Lapse| match *lapse {
            Lapse::TwinApart(a, b) => named("twin_apart", Some(a), Some(b)),
            Lapse::Fallback(a, b) => named("fallback", Some(a), b),
            _ => named("other", None, None),
        };
        let findings = match found {
            Ok(check) => [
                (Some(true), None),
                (check.stable.holds(), check.stable.witness().map(pair)),
                (check.legal.holds(), check.legal.witness().map(pair)),
                (check.pareto_efficient.holds(), check.pareto_efficient.witness().map(moves)),
                (check.respects_consent.holds(), check.respects_consent.witness().map(pair)),
                (check.complete.holds(), check.complete.witness().map(lapse)),
                (check.best_stable.holds(), check.best_stable.witness().map(moves)),
            ],
            Err(error) => std::array::from_fn(|_| (Some(false), Some(fault(error)))),
        };
        let (mut whole, mut witnesses) = (json!({}), json!({}));
        for ((key, _), (holds, witness)) in self.verdicts(findings) {
            whole[key] = holds.into();
            witness.into_iter().for_each(|witness| witnesses[key] = witness);
        }
        let check = found.ok();
        whole["blocking_pairs"] = check.map(|check| check.blocking_pairs).into();
        whole["blocking_students"] = check.map(|check| check.blocking_students).into();
        whole["blocking_students_without_consent"] =
            check.map(|check| check.blocking_students_without_consent).into();
        whole["worse_off"] = check.and_then(|check| check.worse_off).into();
        whole["only_strict_violations"] =
            check.is_some_and(|check| check.has_ties || check.waives_lottery).into();
        whole["witnesses"] = witnesses;
        whole
    }
}

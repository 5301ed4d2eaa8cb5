//! A policy's conditions and criteria in words, with its own labels where it has them.

use fairseat::{
    Criterion, Direction, FactOwner, FactValue, Market, Policy, PolicyBlock, Relation, Term,
};

use super::words::{counted, number};
use crate::{
    text::printable,
    write::{ledger::rules_of, policy::term_text},
};

#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    market: &'a Market,
    policy: &'a Policy,
    /// Whether a school is the subject, and not a student.
    is_about_school: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Condition,
    Date,
    Metres,
    Other,
}

impl<'a> Terms<'a> {
    pub(crate) fn of(market: &'a Market) -> Option<Self> {
        Some(Self { market, policy: rules_of(market)?, is_about_school: false })
    }

    pub(crate) fn policy(self) -> &'a Policy {
        self.policy
    }

    pub(super) fn about_school(self) -> Self {
        Self { is_about_school: true, ..self }
    }

    pub(crate) fn label(self, term: &Term) -> Option<&'a str> {
        let fact = match term {
            Term::Fact(name) => self.policy.fact(name),
            Term::OfSchool(name) => self.policy.fact(&format!("school.{name}")),
            _ => None,
        };
        fact?.label.as_deref()
    }

    /// What a name is defined as.
    fn meaning(self, term: &Term) -> Option<&'a Term> {
        if let Term::Fact(name) = term { self.policy.fact(name)?.term.as_ref() } else { None }
    }

    /// The values of a name's column, unless the engine supplies it.
    fn column(self, term: &Term) -> Option<impl Iterator<Item = FactValue<'a>>> {
        let (owners, name): (&[_], _) = match term {
            Term::Fact(name) => (&[FactOwner::Application, FactOwner::Student], name),
            Term::OfSchool(name) => (&[FactOwner::School], name),
            _ => return None,
        };
        owners.iter().find_map(|&owner| self.market.facts()?.values(owner, name))
    }

    /// Whether it is a name that the engine supplies, and that the policy has no rule for.
    pub(super) fn never_holds(self, term: &Term) -> bool {
        let has_rule = |name: &str| {
            name == "guaranteed" && self.policy.guarantee.is_some()
                || name == "sibling_offered" && self.policy.has_stages()
        };
        self.is_supplied(term) && !matches!(term, Term::Fact(name) if has_rule(name))
    }

    /// Whether it is a condition that the engine supplies.
    fn is_supplied(self, term: &Term) -> bool {
        matches!(term, Term::Fact(name) if name != "distance")
            && self.meaning(term).is_none()
            && self.column(term).is_none()
    }

    fn kind(self, term: &Term) -> Kind {
        match (term, self.meaning(term), self.column(term)) {
            (_, Some(meaning), _) => self.kind(meaning),
            (.., Some(mut values)) => match values.find(|value| *value != FactValue::Blank) {
                Some(FactValue::Answer(_)) => Kind::Condition,
                Some(FactValue::Date(_)) => Kind::Date,
                _ => Kind::Other,
            },
            (Term::Fact(name), ..) if name == "distance" => Kind::Metres,
            (
                Term::Fact(_)
                | Term::Answer(_)
                | Term::Compare(..)
                | Term::Not(_)
                | Term::All(_)
                | Term::Any(_),
                ..,
            ) => Kind::Condition,
            (Term::Date(_), ..) => Kind::Date,
            _ => Kind::Other,
        }
    }

    /// A condition as it follows "a student who".
    pub(crate) fn condition(self, term: &Term) -> String {
        match self.label(term) {
            Some(label) => printable(label),
            None => self.unlabelled(term),
        }
    }

    /// The same without its own label.
    pub(super) fn unlabelled(self, term: &Term) -> String {
        let joined = |terms: &[Term], word: &str| {
            let part = |own: &Term| match own {
                Term::All(_) | Term::Any(_) => format!("({})", self.condition(own)),
                _ if self.label(own).is_none()
                    && matches!(self.meaning(own), Some(Term::All(_) | Term::Any(_))) =>
                {
                    format!("({})", self.condition(own))
                }
                _ => self.condition(own),
            };
            terms.iter().map(part).collect::<Vec<_>>().join(word)
        };
        match (term, self.meaning(term)) {
            (_, Some(meaning)) => self.condition(meaning),
            (Term::Fact(name), _) if self.is_supplied(term) => match name.as_str() {
                "guaranteed" => "is guaranteed a seat",
                "late" => "applied late",
                _ => "has a sibling who was offered a seat there",
            }
            .into(),
            (Term::Not(own), _) => {
                let own = self.condition(own);
                let is_simple = !own.contains(" and ") && !own.contains(" or ");
                let verbs = [
                    ("has yes for ", "does not have yes for "),
                    ("has a ", "does not have a "),
                    ("has an ", "does not have an "),
                    ("is ", "is not "),
                    ("was ", "was not "),
                ];
                let plain = verbs.into_iter().find_map(|(verb, negated)| {
                    Some(format!("{negated}{}", own.strip_prefix(verb)?))
                });
                let pronoun = if self.is_about_school { "that" } else { "who" };
                plain.filter(|_| is_simple).unwrap_or_else(|| format!("is not one {pronoun} {own}"))
            }
            (Term::All(terms), _) if !terms.is_empty() => joined(terms, " and "),
            (Term::Any(terms), _) if !terms.is_empty() => joined(terms, " or "),
            (Term::Answer(true) | Term::All(_), _) => "applies".into(),
            (Term::Answer(false) | Term::Any(_), _) => "does not exist".into(),
            (Term::Compare(left, Relation::Equal, right), _) if **right == Term::Answer(true) => {
                self.condition(left)
            }
            (Term::Compare(left, relation, right), _) => {
                let is_date = [left, right].iter().any(|side| self.kind(side) == Kind::Date);
                let [of_numbers, of_dates] = match relation {
                    Relation::Equal => ["equal to", "on"],
                    Relation::Unequal => ["other than", "not on"],
                    Relation::Less => ["below", "before"],
                    Relation::AtMost => ["of at most", "on or before"],
                    Relation::Greater => ["above", "after"],
                    Relation::AtLeast => ["of at least", "on or after"],
                };
                let unit = if self.kind(left) == Kind::Metres && matches!(**right, Term::Number(_))
                {
                    " m"
                } else {
                    ""
                };
                format!(
                    "has {} {} {}{unit}",
                    self.noun(left),
                    if is_date { of_dates } else { of_numbers },
                    self.noun(right)
                )
            }
            _ => format!("has yes for {}", self.name(term)),
        }
    }

    /// A number, a date or text as it follows "by".
    fn noun(self, term: &Term) -> String {
        match self.label(term).filter(|_| self.kind(term) != Kind::Condition) {
            Some(label) => printable(label),
            None => self.name(term),
        }
    }

    fn name(self, term: &Term) -> String {
        printable(&match term {
            Term::Fact(name) => name.clone(),
            Term::OfSchool(name) if self.is_about_school => name.clone(),
            Term::OfSchool(name) => format!("the school's {name}"),
            Term::School if self.is_about_school => "an id".into(),
            Term::School => "the school's id".into(),
            Term::Date(date) => date.to_string(),
            _ => term_text(term),
        })
    }

    /// What a definition says beside its name and label.
    pub(super) fn definition(self, term: &Term) -> String {
        match (self.kind(term), self.meaning(term)) {
            (Kind::Condition, _) => format!("a student who {}", self.unlabelled(term)),
            (Kind::Metres, None) => "the straight line to the school".into(),
            (_, meaning) => meaning.map_or_else(
                || format!("the column {}", printable(&term_text(term))),
                |own| self.name(own),
            ),
        }
    }

    /// One step of an order.
    pub(super) fn criterion(self, Criterion { term, direction, .. }: &Criterion) -> String {
        let firsts = match self.kind(term) {
            Kind::Condition => {
                return format!("a student who {} comes first", self.condition(term));
            }
            Kind::Date => ["earliest", "latest"],
            Kind::Metres => ["nearest", "farthest"],
            Kind::Other => ["lowest", "highest"],
        };
        format!(
            "by {}, the {} first",
            self.noun(term),
            firsts[usize::from(*direction == Direction::Descending)]
        )
    }

    /// One step of a student's order of schools.
    pub(super) fn preference(self, criterion: &Criterion) -> String {
        match self.kind(&criterion.term) {
            Kind::Condition => {
                format!("first those where the student {}", self.condition(&criterion.term))
            }
            _ => self.criterion(criterion),
        }
    }

    /// What a criterion comes to for one student, as it follows "a student".
    pub(crate) fn standing(self, term: &Term, value: FactValue<'_>) -> String {
        match value {
            FactValue::Answer(true) => format!("who {}", self.condition(term)),
            FactValue::Answer(false) => format!("who {}", self.condition(&!term.clone())),
            _ => format!("with {} {}", self.noun(term), self.value(term, value)),
        }
    }

    /// Why a student with the first value comes before one with the second, whose name follows.
    pub(super) fn advantage(
        self,
        term: &Term,
        [first, second]: [FactValue<'_>; 2],
        name: &str,
    ) -> String {
        match first {
            FactValue::Answer(_) => self.standing(term, first),
            _ => format!(
                "who comes first by {}: {}, against {} for {name}",
                self.noun(term),
                self.value(term, first),
                self.value(term, second)
            ),
        }
    }

    fn value(self, term: &Term, value: FactValue<'_>) -> String {
        match value {
            FactValue::Blank => "no value".into(),
            FactValue::Number(metres) if self.kind(term) == Kind::Metres => {
                format!("{} m", number(metres))
            }
            _ => value.to_string(),
        }
    }
}

/// Some of a block's seats: `12 seats for musicians`, or without a label `12 "audition" seats`.
pub(super) fn seats_of(block: &PolicyBlock, seats: u32) -> String {
    let name = printable(&block.name);
    match block.label.as_deref().map(printable) {
        Some(label) if seats == 1 => {
            format!("1 {}", label.replacen("seats", "seat", 1).replacen("places", "place", 1))
        }
        Some(label) => format!("{} {label}", number(seats)),
        None if block.name == "open" => counted(seats, "open seat"),
        None => counted(seats, &format!("\"{name}\" seat")),
    }
}

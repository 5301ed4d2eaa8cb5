//! A policy's conditions and criteria in words, with its own labels where it has them.

use fairseat::{Criterion, Direction, FactOwner, FactValue, Market, Policy, Relation, Term};

use super::language::{LABEL, Language, say};
use crate::{
    text::printable,
    write::{ledger::rules_of, policy::term_text},
};

#[derive(Clone, Copy)]
pub(crate) struct Terms<'a> {
    market: &'a Market,
    policy: &'a Policy,
    language: &'a Language,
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
        Some(Self {
            market,
            policy: rules_of(market)?,
            language: Language::english(),
            is_about_school: false,
        })
    }

    pub(crate) fn policy(self) -> &'a Policy {
        self.policy
    }

    pub(super) fn in_language(self, language: &'a Language) -> Self {
        Self { language, ..self }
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

    /// Its label in the language: as the wording translates it, or else as the policy has it.
    fn worded(self, term: &Term) -> Option<String> {
        let translated = match term {
            Term::Fact(name) => self.language.label(LABEL, name, 1),
            Term::OfSchool(name) => self.language.label(LABEL, &format!("school.{name}"), 1),
            _ => None,
        };
        translated.or_else(|| self.label(term).map(printable))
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
        self.worded(term).unwrap_or_else(|| self.unlabelled(term))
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
            terms
                .iter()
                .map(part)
                .reduce(|first, second| say!(self.language, word, first = first, second = second))
                .unwrap_or_default()
        };
        match (term, self.meaning(term)) {
            (_, Some(meaning)) => self.condition(meaning),
            (Term::Fact(name), _) if self.is_supplied(term) => match name.as_str() {
                "guaranteed" => say!(self.language, "is-guaranteed"),
                "late" => say!(self.language, "is-late"),
                _ => say!(self.language, "has-sibling-offered"),
            },
            (Term::Not(own), _) => self.negated(self.condition(own)),
            (Term::All(terms), _) if !terms.is_empty() => joined(terms, "and"),
            (Term::Any(terms), _) if !terms.is_empty() => joined(terms, "or"),
            (Term::Answer(true) | Term::All(_), _) => say!(self.language, "always"),
            (Term::Answer(false) | Term::Any(_), _) => say!(self.language, "never"),
            (Term::Compare(left, Relation::Equal, right), _) if **right == Term::Answer(true) => {
                self.condition(left)
            }
            (Term::Compare(left, relation, right), _) => {
                let is_date = [left, right].iter().any(|side| self.kind(side) == Kind::Date);
                let relation = match relation {
                    Relation::Equal => "equal",
                    Relation::Unequal => "unequal",
                    Relation::Less => "less",
                    Relation::AtMost => "at-most",
                    Relation::Greater => "greater",
                    Relation::AtLeast => "at-least",
                };
                let unit = if self.kind(left) == Kind::Metres && matches!(**right, Term::Number(_))
                {
                    " m"
                } else {
                    ""
                };
                let id = if is_date { "compare-dates" } else { "compare" };
                say!(
                    self.language,
                    id,
                    what = self.noun(left),
                    relation = relation,
                    value = self.noun(right) + unit
                )
            }
            _ => say!(self.language, "has-yes", what = self.name(term)),
        }
    }

    fn negated(self, condition: String) -> String {
        let joins = |id| condition.contains(&say!(self.language, id, first = "", second = ""));
        let is_simple = !joins("and") && !joins("or");
        let verbs = [
            ("has yes for ", "does not have yes for "),
            ("has a ", "does not have a "),
            ("has an ", "does not have an "),
            ("is ", "is not "),
            ("was ", "was not "),
        ];
        let plain = verbs.into_iter().find_map(|(verb, negated)| {
            Some(format!("{negated}{}", condition.strip_prefix(verb)?))
        });
        match plain.filter(|_| is_simple && self.language.is_english()) {
            Some(plain) => plain,
            None if self.is_about_school => format!("is not one that {condition}"),
            None => say!(
                self.language,
                if is_simple { "not" } else { "not-all" },
                condition = condition
            ),
        }
    }

    /// A number, a date or text as it follows "by".
    fn noun(self, term: &Term) -> String {
        self.worded(term)
            .filter(|_| self.kind(term) != Kind::Condition)
            .unwrap_or_else(|| self.name(term))
    }

    fn name(self, term: &Term) -> String {
        printable(&match term {
            Term::Fact(name) if name == "distance" => say!(self.language, "distance"),
            Term::Fact(name) => name.clone(),
            Term::OfSchool(name) if self.is_about_school => name.clone(),
            Term::OfSchool(name) => say!(self.language, "of-school", what = name),
            Term::School if self.is_about_school => "an id".into(),
            Term::School => say!(self.language, "school-id"),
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
                return say!(self.language, "comes-first", condition = self.condition(term));
            }
            Kind::Date => ["earliest", "latest"],
            Kind::Metres => ["nearest", "farthest"],
            Kind::Other => ["lowest", "highest"],
        };
        say!(
            self.language,
            "order-by",
            what = self.noun(term),
            first = firsts[usize::from(*direction == Direction::Descending)]
        )
    }

    /// One step of a student's order of schools.
    pub(super) fn preference(self, criterion: &Criterion) -> String {
        match self.kind(&criterion.term) {
            Kind::Condition => {
                say!(self.language, "first-where", condition = self.condition(&criterion.term))
            }
            _ => self.criterion(criterion),
        }
    }

    /// What a criterion comes to for one student, as it follows "a student".
    pub(crate) fn standing(self, term: &Term, value: FactValue<'_>) -> String {
        match value {
            FactValue::Answer(true) => say!(self.language, "who", condition = self.condition(term)),
            FactValue::Answer(false) => {
                say!(self.language, "who", condition = self.condition(&!term.clone()))
            }
            _ => say!(
                self.language,
                "with-value",
                what = self.noun(term),
                value = self.value(term, value)
            ),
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
            _ => say!(
                self.language,
                "why-first",
                what = self.noun(term),
                last = self.value(term, first),
                own = self.value(term, second),
                name = name
            ),
        }
    }

    fn value(self, term: &Term, value: FactValue<'_>) -> String {
        match value {
            FactValue::Blank => say!(self.language, "no-value"),
            FactValue::Number(metres) if self.kind(term) == Kind::Metres => {
                metres.to_u32().map_or_else(
                    || format!("{metres} m"),
                    |count| say!(self.language, "metres", count = count),
                )
            }
            _ => value.to_string(),
        }
    }
}

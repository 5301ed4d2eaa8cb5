//! A policy as the text of `policy.toml`, which reads back as the same policy.

use std::io::{self, Write};

use fairseat::{
    BlockSize, Criterion, Direction, Families, Guarantee, Guaranteed, Policy, Rounding, Siblings,
    Term, Unfilled,
};
use toml::{Table, Value};

use crate::read::{KEYWORDS, is_iso_date, is_name_character, parse_policy};

/// Writes the text of a `policy.toml`.
///
/// # Errors
///
/// If `sink` fails, or no text would read back as these rules: as where they contradict themselves, or
/// have text that looks like a date.
pub fn write_policy(policy: &Policy, mut sink: impl Write) -> io::Result<()> {
    let unwritable = |why: String| {
        io::Error::new(io::ErrorKind::InvalidInput, format!("no file can hold this policy: {why}"))
    };
    let needs = policy.needs().map_err(|error| unwritable(error.to_string()))?;
    let text = toml::to_string(&document(policy)).map_err(io::Error::other)?;
    let again =
        parse_policy(&text).map_err(|error| unwritable(error.problems()[0].message.clone()))?;
    let names = |needs: &[fairseat::Need]| {
        Vec::from_iter(needs.iter().map(|need| (need.full_name(), need.kinds)))
    };
    if again.needs().is_ok_and(|again| names(&again) != names(&needs))
        || needs.iter().flat_map(|need| &need.texts).any(|text| is_iso_date(text))
    {
        return Err(unwritable("some of its names or texts would read back as others".into()));
    }
    sink.write_all(text.as_bytes()).and_then(|()| sink.flush())
}

fn table<const N: usize>(entries: [(&str, Option<Value>); N]) -> Table {
    entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
}

fn document(policy: &Policy) -> Table {
    let text = |text: &Option<String>| text.clone().map(Value::from);
    let term = |term: &Option<Term>| term.as_ref().map(|term| term_text(term).into());
    let order = |order: &[Criterion]| {
        Value::Array(order.iter().map(|own| criterion_text(own).into()).collect())
    };
    let list = |tables: Vec<Table>| (!tables.is_empty()).then(|| tables.into());
    let facts = policy.facts.iter().map(|fact| {
        (fact.name.clone(), table([("is", term(&fact.term)), ("label", text(&fact.label))]).into())
    });
    let blocks = policy.blocks.iter().map(|block| {
        let (seats, round) = match &block.size {
            BlockSize::Seats(seats) => (Some(i64::from(*seats).into()), None),
            BlockSize::Percent(share, rounding) => (
                Some(format!("{share}%").into()),
                Some(rounding).filter(|own| **own != Rounding::Down),
            ),
            BlockSize::OfSchool(name) => (Some(term_text(&Term::of_school(name)).into()), None),
            _ => (None, None),
        };
        let unfilled = block
            .unfilled
            .as_ref()
            .map(|own| if let Unfilled::To(heir) = own { heir } else { "empty" });
        table([
            ("name", Some(block.name.clone().into())),
            ("label", text(&block.label)),
            ("where", term(&block.schools)),
            ("seats", seats),
            ("round", round.map(|own| own.as_str().into())),
            ("for", term(&block.eligible)),
            ("order", block.order.as_deref().map(order)),
            ("unfilled", unfilled.map(Value::from)),
        ])
    });
    let routes = policy.routes.iter().map(|route| {
        table([("for", term(&route.students)), ("blocks", Some(route.blocks.clone().into()))])
    });
    let lottery = table([
        ("per", policy.lottery.per_family.then(|| "family".into())),
        ("tickets", policy.lottery.tickets.as_deref().map(|name| name_text(name).into())),
    ]);
    table([
        ("title", text(&policy.title)),
        ("order", (!policy.order.is_empty()).then(|| order(&policy.order))),
        ("facts", (!policy.facts.is_empty()).then(|| Value::Table(facts.collect()))),
        ("block", list(blocks.collect())),
        ("route", list(routes.collect())),
        ("guarantee", policy.guarantee.as_ref().map(guarantee)),
        (
            "fallback",
            policy.fallback.as_ref().map(|own| table([("order", Some(order(&own.order)))]).into()),
        ),
        ("families", policy.families.as_ref().map(families)),
        ("lottery", (!lottery.is_empty()).then(|| lottery.into())),
    ])
}

fn guarantee(guarantee: &Guarantee) -> Value {
    let at = match &guarantee.at {
        Guaranteed::School(name) => ("school", Some(name_text(name).into())),
        Guaranteed::Applications(term) => ("for", Some(term_text(term).into())),
        _ => ("for", None),
    };
    table([at, ("adds_seat", guarantee.adds_seat.then(|| true.into()))]).into()
}

fn families(families: &Families) -> Value {
    let siblings = match &families.siblings {
        Siblings::Column(name) => ("column", Some(name_text(name).into())),
        Siblings::Links(file) => ("links", Some(file.clone().into())),
        _ => ("links", None),
    };
    table([
        siblings,
        ("site", families.site.as_ref().map(|name| term_text(&Term::of_school(name)).into())),
        ("stages", families.stages.as_ref().map(|own| criterion_text(own).into())),
        ("together", families.together.as_ref().map(|own| term_text(own).into())),
        ("twins", families.twins.then(|| true.into())),
    ])
    .into()
}

pub(crate) fn criterion_text(criterion: &Criterion) -> String {
    term_text(&criterion.term)
        + match criterion.direction {
            Direction::Ascending => " asc",
            Direction::Descending => " desc",
            _ => "",
        }
}

/// As a condition is written, with no more brackets than it needs.
pub(crate) fn term_text(term: &Term) -> String {
    let joined = |terms: &[Term], word: &str, none: &str| match terms {
        [] => none.into(),
        // Alone, a name could be taken for a number.
        [only] => [within(only, term), none.into()].join(word),
        _ => terms.iter().map(|own| within(own, term)).collect::<Vec<_>>().join(word),
    };
    match term {
        Term::Fact(name) => name_text(name),
        Term::OfSchool(name) => format!("school.{}", name_text(name)),
        Term::Number(number) => number.to_string(),
        Term::Text(text) => format!("'{}'", text.replace('\'', "''")),
        Term::Date(date) => format!("'{date}'"),
        Term::Answer(answer) => if *answer { "yes" } else { "no" }.into(),
        Term::Compare(left, relation, right) => {
            format!("{} {} {}", within(left, term), relation.as_str(), within(right, term))
        }
        Term::Not(own) if matches!(**own, Term::Not(_)) => format!("not {}", term_text(own)),
        Term::Not(own) => format!("not {}", within(own, term)),
        Term::All(terms) => joined(terms, " and ", "yes"),
        Term::Any(terms) => joined(terms, " or ", "no"),
        Term::Sum(parts) if parts.is_empty() => "0".into(),
        Term::Sum(parts) => {
            let part = |(at, (factor, own)): (usize, &(fairseat::Decimal, Term))| {
                let (factor, own) = (factor.to_string(), within(own, term));
                let (sign, size) = factor
                    .strip_prefix('-')
                    .map_or((["", " + "], &*factor), |size| (["-", " - "], size));
                let factor = if size == "1" && parts.len() > 1 {
                    String::new()
                } else {
                    format!("{size} * ")
                };
                format!("{}{factor}{own}", sign[at.min(1)])
            };
            parts.iter().enumerate().map(part).collect()
        }
        _ => "school".into(),
    }
}

/// The term as a part of another.
fn within(term: &Term, outer: &Term) -> String {
    let bond = |term: &Term| match term {
        Term::Any(_) => 0,
        Term::All(_) => 1,
        Term::Not(_) => 2,
        Term::Compare(..) => 3,
        Term::Sum(_) => 4,
        Term::Number(number) if *number < 0.into() => 4,
        _ => 5,
    };
    if bond(term) > bond(outer) { term_text(term) } else { format!("({})", term_text(term)) }
}

fn name_text(name: &str) -> String {
    let is_plain = name.chars().all(is_name_character)
        && name.starts_with(|first: char| !first.is_ascii_digit())
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name));
    if is_plain { name.into() } else { format!("`{}`", name.replace('`', "``")) }
}

//! A policy's guarantee, families, fallback and lottery, said back in plain sentences with what they come to.

use fairseat::{FactOwner, Families, Guarantee, Guaranteed, Market, Siblings, Term};

use super::{
    rows::Paragraph,
    terms::Terms,
    words::{counted, listed, number},
};
use crate::{text::printable, write::policy::criterion_text};

/// The most stages whose values are listed.
const MAX_STAGES: usize = 20;

pub(super) fn paragraphs(market: &Market, terms: Terms<'_>) -> Vec<Paragraph> {
    let policy = terms.policy();
    let mut texts =
        Vec::from_iter(policy.guarantee.as_ref().map(|rule| guarantee(market, terms, rule)));
    texts.extend(policy.families.iter().flat_map(|rule| families(market, terms, rule)));
    if policy.lottery.per_family {
        texts.push("The children of a family share one draw in the lottery. Their own draws order them among each other.".into());
    }
    texts.extend(policy.lottery.tickets.as_ref().map(|name| {
        let several = market.students().filter(|&student| market.ticket_count(student) > 1).count();
        format!("A student has as many tickets in the lottery as her column {name} says, and her best counts. Here that is more than one for {}.", counted(several, "student"))
    }));
    let mut all: Vec<_> =
        texts.into_iter().map(|text| Paragraph { text, steps: Vec::new() }).collect();
    all.extend(policy.fallback.as_ref().map(|fallback| {
        let steps = fallback.order.iter().map(|own| terms.preference(own)).chain(["by lottery".into()]);
        let step = |(at, step): (usize, String)| printable(&format!("{} {step}.", if at == 0 { "She goes" } else { "Among equals," }).replace("goes first those", "first tries those"));
        Paragraph {
            text: "Last, the students without a seat are given those that are left, where they are eligible. That changes nobody else's seat. Each tries the schools as follows.".into(),
            steps: steps.enumerate().map(step).collect(),
        }
    }));
    all
}

fn guarantee_count(market: &Market) -> u64 {
    market.schools().map(|school| u64::from(market.guarantee_count(school))).sum()
}

fn with_sibling(market: &Market) -> usize {
    market.students().filter(|&student| market.family_size(student) > 1).count()
}

fn guarantee(market: &Market, terms: Terms<'_>, rule: &Guarantee) -> String {
    let who = match &rule.at {
        Guaranteed::School(name) => format!(
            "A student has a guarantee at the school in her column {name}. If she did not list it, it ends her list."
        ),
        Guaranteed::Applications(term) => format!(
            "At each school on her list, a student who {} has a guarantee.",
            terms.condition(term)
        ),
        _ => "Some students have a guarantee.".into(),
    };
    let seats = if rule.adds_seat { " Each guarantee adds a seat to its school." } else { "" };
    format!(
        "{who} She comes first there in each block that she may take. If those are full, she stays all the same.{seats} Here that is {}.",
        counted(guarantee_count(market), "guarantee")
    )
}

fn families(market: &Market, terms: Terms<'_>, rule: &Families) -> Vec<String> {
    let source = match &rule.siblings {
        Siblings::Column(name) => {
            format!("Students with one value in the column {name} are siblings.")
        }
        _ => "Two students are siblings if a row of the links has both.".into(),
    };
    let site = rule.site.as_ref().map_or("Each school is a site of its own.".into(), |name| {
        format!("Schools with one value in the column {name} are one site.")
    });
    let mut texts = vec![format!(
        "{source} Here that gives {} a sibling. {site}",
        counted(with_sibling(market), "student")
    )];
    texts.extend(rule.stages.as_ref().map(|criterion| {
        let mut values: Vec<_> = market.stages().take(MAX_STAGES).map(|value| value.to_string()).collect();
        values.extend((market.stages().len() > MAX_STAGES).then(|| format!("{} more", number(market.stages().len() - MAX_STAGES))));
        format!(
            "The schools are filled in {}, by {}: {}. A sibling counts as offered a seat at a site once an earlier stage has placed her there.",
            counted(market.stages().len(), "stage"), criterion_text(criterion), listed(&values)
        )
    }));
    texts.extend(rule.together.as_ref().map(|term| {
        let who = match term {
            Term::Answer(true) => "For every student".into(),
            Term::Fact(name)
                if market
                    .facts()
                    .is_some_and(|facts| facts.values(FactOwner::Link, name).is_some()) =>
            {
                format!("Where the link has yes for {name}")
            }
            _ => format!("For a student who {}", terms.condition(term)),
        };
        format!("{who}, the schools at such a site move to the front of her list.")
    }));
    texts.extend(rule.twins.then(|| "Siblings of one stage are twins. One who prefers her twin's school joins her there, even over its capacity.".into()));
    texts
}

pub(super) fn warnings(market: &Market) -> Vec<String> {
    let Some(policy) = market.policy() else { return Vec::new() };
    let idle = [
        (policy.guarantee.is_some() && guarantee_count(market) == 0, "no student has a guarantee"),
        (policy.families.is_some() && with_sibling(market) == 0, "no student has a sibling"),
        (
            market.stages().len() == 1,
            "all schools are in one stage, so no sibling is offered a seat before another",
        ),
    ];
    idle.into_iter().filter(|own| own.0).map(|own| own.1.into()).collect()
}

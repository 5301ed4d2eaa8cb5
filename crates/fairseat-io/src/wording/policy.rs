//! A policy said back in plain sentences, which a board can hold against its by-law; and what it comes to
//! in a market. `validate`, the report and Python all print these.
//!
//! They are no part of the library's interface, and may change.

use std::ptr;

use fairseat::{BlockReview, BlockSize, Criterion, Market, PolicyBlock, Rounding, Term, Unfilled};

pub use super::rows::Paragraph;
use super::{
    policy_process,
    terms::Terms,
    words::{counted, listed, number},
};
use crate::{diagnostic::quoted, text::printable, write::policy::criterion_text};

/// A market's policy in words.
#[derive(Clone, Debug, Default)]
pub struct PolicyWords {
    /// Its own title.
    pub title: Option<String>,
    /// What it says.
    pub paragraphs: Vec<Paragraph>,
    /// What in it has no effect in this market.
    pub warnings: Vec<String>,
}

impl PolicyWords {
    /// The words for the market's policy, if it has one. It reviews every block.
    pub fn of(market: &Market) -> Option<Self> {
        let mut words =
            Self { title: market.policy()?.title.as_deref().map(printable), ..Self::default() };
        let Some(terms) = Terms::of(market) else {
            words.say(
                "The policy has no criterion and no block, so it changes nothing.".into(),
                Vec::new(),
            );
            return Some(words);
        };
        let (policy, reviews) = (terms.policy(), market.review_policy());
        if policy.blocks.is_empty() {
            words.say(
                "Each school orders its applicants as follows.".into(),
                steps(terms, &policy.order),
            );
        } else {
            words.say(how_blocks_choose(terms).into(), Vec::new());
        }
        for (at, (block, review)) in policy.blocks.iter().zip(&reviews).enumerate() {
            let order = policy.order_of(Some(block));
            let text = format!("{} {}", block_words(terms, block), figures(review));
            match policy.blocks[..at].iter().find(|other| policy.order_of(Some(other)) == order) {
                Some(first) => words.say(
                    format!("{text} It has the order of {}.", quoted(&first.name)),
                    Vec::new(),
                ),
                None => {
                    words.say(format!("{text} It orders them as follows."), steps(terms, order))
                }
            }
            words.warnings.extend(doubt(block, review));
        }
        for (at, route) in policy.routes.iter().enumerate() {
            let who = match (&route.students, at) {
                (Some(term), 0) => format!("A student who {}", terms.condition(term)),
                (Some(term), _) => format!("Otherwise, a student who {}", terms.condition(term)),
                (None, 0) => "Every student".into(),
                (None, _) => "Every other student".into(),
            };
            let first: String =
                route.blocks.iter().map(|name| format!("{}, then ", quoted(name))).collect();
            words.say(format!("{who} tries {first}any other block in turn."), Vec::new());
        }
        words.paragraphs.extend(policy_process::paragraphs(market, terms));
        words.warnings.extend(policy_process::warnings(market));
        words.say_facts(terms);
        words.warn_of_criteria(terms, &reviews);
        words.paragraphs.iter_mut().for_each(|own| own.text = printable(&own.text));
        words.warnings.iter_mut().for_each(|own| *own = printable(own));
        Some(words)
    }

    /// For a terminal, with each paragraph on a line of its own.
    pub fn text(&self) -> String {
        let mut text =
            self.title.as_ref().map_or("The policy".into(), |title| format!("The policy: {title}"));
        for Paragraph { text: own, steps } in &self.paragraphs {
            text += &format!("\n  {own}");
            steps.iter().zip(1..).for_each(|(step, at)| text += &format!("\n    {at}. {step}"));
        }
        text
    }

    fn say(&mut self, text: String, steps: Vec<String>) {
        self.paragraphs.push(Paragraph { text, steps });
    }

    fn say_facts(&mut self, terms: Terms<'_>) {
        for fact in &terms.policy().facts {
            let term = fact
                .name
                .strip_prefix("school.")
                .map_or_else(|| Term::fact(&fact.name), Term::of_school);
            let meaning = terms.definition(&term);
            match &fact.label {
                Some(label) => self.say(format!("\"{label}\" means {meaning}."), Vec::new()),
                None if fact.term.is_some() => {
                    self.say(format!("{} means {meaning}.", fact.name), Vec::new())
                }
                None => {}
            }
        }
        let needs = terms.policy().needs().unwrap_or_default();
        for name in needs.iter().filter(|need| !need.is_of_school).map(|need| &need.name) {
            if terms.never_holds(&Term::fact(name)) {
                self.warnings.push(format!(
                    "{} holds of nobody, since no column has that name{}",
                    quoted(name),
                    match name.as_str() {
                        "guaranteed" => " and the policy has no [guarantee]",
                        "sibling_offered" => " and the policy has no stages",
                        _ => "",
                    }
                ));
            }
        }
    }

    fn warn_of_criteria(&mut self, terms: Terms<'_>, reviews: &[BlockReview]) {
        let policy = terms.policy();
        let users = || {
            policy
                .blocks
                .iter()
                .map(Some)
                .chain(policy.blocks.is_empty().then_some(None))
                .zip(reviews)
        };
        let own_orders = policy.blocks.iter().filter_map(|block| {
            Some((block.order.as_deref()?, format!(" of block {}", quoted(&block.name))))
        });
        for (order, whose) in [(&policy.order[..], String::new())].into_iter().chain(own_orders) {
            let reviews: Vec<_> = users()
                .filter(|own| ptr::eq(policy.order_of(own.0), order))
                .map(|own| own.1)
                .collect();
            let why =
                match (reviews.is_empty(), reviews.iter().any(|review| review.applications > 0)) {
                    (true, _) => "every block has an order of its own",
                    (false, true) => {
                        "it parts no two applicants whom the criteria before it leave tied"
                    }
                    // The block has a warning of its own.
                    (false, false) => continue,
                };
            for (at, criterion) in order.iter().enumerate() {
                if !reviews.iter().any(|review| review.decides[at])
                    && !terms.never_holds(&criterion.term)
                {
                    self.warnings.push(format!(
                        "the criterion {}{whose} never decides: {why}",
                        quoted(&criterion_text(criterion))
                    ));
                }
            }
        }
    }
}

fn how_blocks_choose(terms: Terms<'_>) -> &'static str {
    match terms.policy().routes.is_empty() {
        true => {
            "A school's seats fall into blocks, which choose in this order. Each takes its best applicants from those who are left."
        }
        false => {
            "A school's seats fall into blocks. A student tries them in this order, unless a route below is for her. Each keeps its best applicants, and the others try their next block."
        }
    }
}

fn steps(terms: Terms<'_>, order: &[Criterion]) -> Vec<String> {
    let last = "by any priority or score in the tables, and then by lottery".to_owned();
    let steps = order.iter().map(|criterion| terms.criterion(criterion)).chain([last]);
    let sentence = |(at, step): (usize, String)| match (at, step.strip_prefix("a ")) {
        (0, Some(rest)) => format!("A {rest}."),
        (0, None) => format!("It goes {step}."),
        _ => format!("Among equals, {step}."),
    };
    steps.enumerate().map(sentence).collect()
}

fn block_words(terms: Terms<'_>, block: &PolicyBlock) -> String {
    let label = block.label.as_ref().map(|label| format!(" ({label})")).unwrap_or_default();
    let size = match &block.size {
        BlockSize::Seats(seats) => counted(seats, "seat"),
        BlockSize::Percent(share, Rounding::Nearest) => {
            format!("{share}% of the seats, rounded to the nearest")
        }
        BlockSize::Percent(share, rounding) => {
            format!("{share}% of the seats, rounded {}", rounding.as_str())
        }
        BlockSize::OfSchool(name) => format!("as many seats as its column {name} says"),
        _ => "the rest of the seats".into(),
    };
    let schools = block.schools.as_ref().map_or("every school".into(), |term| {
        format!("each school that {}", terms.about_school().condition(term))
    });
    let who = block
        .eligible
        .as_ref()
        .map_or("everyone".into(), |term| format!("a student who {}", terms.condition(term)));
    let givers =
        terms.policy().blocks.iter().filter(
            |other| matches!(&other.unfilled, Some(Unfilled::To(heir)) if *heir == block.name),
        );
    let handed = match listed(&Vec::from_iter(givers.map(|other| quoted(&other.name)))) {
        givers if givers.is_empty() => givers,
        givers => format!(" It also gets the unfilled seats of {givers}."),
    };
    let unfilled = match &block.unfilled {
        Some(Unfilled::To(heir)) => format!(" Those that it does not fill go to {}.", quoted(heir)),
        Some(_) => " Those that it does not fill stay empty.".into(),
        None => String::new(),
    };
    format!(
        "At {schools}, block {}{label} has {size}.{handed} They are for {who}.{unfilled}",
        quoted(&block.name)
    )
}

fn figures(review: &BlockReview) -> String {
    format!(
        "Here that is {} at {}, with {} from {}.",
        counted(review.seats, "seat"),
        counted(review.schools, "school"),
        counted(review.applications, "eligible application"),
        counted(review.students, "student"),
    )
}

fn doubt(block: &PolicyBlock, review: &BlockReview) -> Option<String> {
    let why = match () {
        () if review.schools == 0 => "no school has it".into(),
        () if review.seats == 0 && !review.may_get_seats => "it has no seat at any school".into(),
        () if review.applications == 0 => "no applicant is eligible".into(),
        () if review.schools_without_applicant > 0
            && block.eligible.is_some()
            && block.unfilled == Some(Unfilled::Empty) =>
        {
            format!(
                "no applicant is eligible at {} of its schools, so those seats stay empty",
                number(review.schools_without_applicant)
            )
        }
        () => return None,
    };
    Some(format!("nobody can take block {}: {why}", quoted(&block.name)))
}

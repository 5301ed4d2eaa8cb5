//! A letter's sentences on one school under a policy: which seats the student may take, and by which of the
//! policy's criteria the last of them went to someone else.

use fairseat::{BlockId, Decider, Explanation, Ledger, Market, SchoolId, Standing, WaitingPlace};

use super::{
    terms::{Terms, seats_of},
    words::{counted, grounds, listed, number},
};
use crate::text::printable;

pub(super) struct BlockWords<'a> {
    pub(super) ledger: &'a Ledger<'a>,
    pub(super) terms: Terms<'a>,
    pub(super) about: &'a Explanation,
    /// The student's.
    pub(super) name: &'a str,
}

impl BlockWords<'_> {
    fn market(&self) -> &Market {
        self.ledger.market()
    }

    /// Such as `12 seats for musicians`.
    pub(super) fn seats(&self, block: BlockId) -> String {
        let cutoff = self.ledger.cutoff(block);
        match (self.market().policy_block(block), cutoff.group) {
            (Some(own), _) => seats_of(own, cutoff.seats),
            (None, Some(group)) => format!(
                "{} reserved for the group {}",
                counted(cutoff.seats, "seat"),
                printable(self.market().group_name(group))
            ),
            (None, None) => counted(cutoff.seats, "open seat"),
        }
    }

    /// The blocks that she may not take, and then each that she may.
    pub(super) fn at_school(&self, school: SchoolId) -> Vec<String> {
        let (market, name) = (self.market(), self.name);
        let hers = || self.about.waiting.iter().filter(move |at| at.cutoff.school == school);
        let others =
            market.blocks(school).filter(|&block| hers().all(|at| at.cutoff.block != block));
        let closed =
            others.filter(|&block| self.ledger.cutoff(block).seats > 0).filter_map(|block| {
                let who = self.terms.condition(market.policy_block(block)?.eligible.as_ref()?);
                let verb = if self.ledger.cutoff(block).seats == 1 { "is" } else { "are" };
                Some(format!(
                    "{name} is not eligible for its {}, which {verb} for a student who {who}.",
                    self.seats(block)
                ))
            });
        let is_whole = is_one_block(market, school);
        closed
            .chain(hers().filter(|at| at.cutoff.seats > 0).map(|at| self.waiting(at, is_whole)))
            .collect()
    }

    fn waiting(&self, at: &WaitingPlace, is_whole: bool) -> String {
        let (name, seats) = (self.name, self.seats(at.cutoff.block));
        let (last, list, one) = match (is_whole, at.cutoff.seats) {
            (true, _) => ("The last seat".into(), "its waiting list", "one"),
            (false, 1) => (format!("Its {seats}"), "the waiting list for that seat", "it"),
            (false, _) => {
                (format!("The last of its {seats}"), "the waiting list for those", "one of them")
            }
        };
        let verdict = match self.why(at) {
            Some(why) => format!("{last} went to a student {why}. "),
            None if is_whole => String::new(),
            None => format!("It has {seats}. "),
        };
        let mut text = format!("{verdict}{name} is number {} on {list}.", number(at.place));
        if at.holders_ahead > 0 {
            text += &format!(
                " If {one} falls free, it first goes to a student who has another seat there, and that seat is freed in its place. That holds for {}.",
                counted(at.holders_ahead, "student")
            );
        }
        text
    }

    /// What puts the last student admitted before her, if anything does.
    fn why(&self, at: &WaitingPlace) -> Option<String> {
        let (market, name, block) = (self.market(), self.name, at.cutoff.block);
        let order = self.terms.policy().order_of(market.policy_block(block));
        let what = match at.decided_by? {
            Decider::Criterion(step) => {
                let values = [
                    self.ledger.last_admitted_criteria(block)?[step],
                    self.ledger.criteria(self.about.student, block)[step],
                ];
                return Some(self.terms.advantage(&order[step].term, values, name));
            }
            Decider::Guarantee => return Some("who had a guarantee there".into()),
            Decider::Priority => "the school's own priorities",
            _ => "the lottery",
        };
        let [last, own] =
            [at.cutoff.last_admitted?, at.standing].map(|own: Standing| {
                match listed(&grounds(&own)) {
                    grounds if grounds.is_empty() => "none".into(),
                    grounds => grounds,
                }
            });
        let equal = if order.is_empty() {
            String::new()
        } else {
            format!("is equal to {name} by every criterion, and ")
        };
        Some(format!("who {equal}comes first by {what}: {last}, against {own} for {name}"))
    }
}

/// Whether all of the school's seats are alike. Those over its capacity do not count.
pub(super) fn is_one_block(market: &Market, school: SchoolId) -> bool {
    market.blocks(school).filter(|&block| !market.is_guarantee_block(block)).count() == 1
}

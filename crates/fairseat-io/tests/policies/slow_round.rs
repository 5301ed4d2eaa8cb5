//! Later rounds as docs/rounds.md states them, on top of the [slow reading](crate::slow_process) of one round.
//! Nothing here calls the libraries.

use crate::{
    district::{District, Seats},
    slow::{Queue, Rules},
};

/// What the rounds so far and her latest response have settled for a student.
#[derive(Clone, Default)]
pub(crate) struct Standing {
    /// The school of the offer that she keeps, and the block whose own seat that is.
    pub(crate) kept: Option<usize>,
    pub(crate) block: Option<usize>,
    pub(crate) is_by_fallback: bool,
    pub(crate) has_accepted: bool,
    pub(crate) has_withdrawn: bool,
    pub(crate) declined: Vec<usize>,
    pub(crate) stays_with_twin: bool,
    /// The rounds that had been run when she applied.
    pub(crate) rounds_late: usize,
    pub(crate) queues_last: bool,
    /// The id that links gave to her family when she applied.
    pub(crate) family_name: Option<String>,
}

impl Standing {
    pub(crate) fn respond(&mut self, response: &str) {
        match response {
            "accept" => self.has_accepted = true,
            "decline" if !self.has_accepted => self.declined.extend(self.kept.take()),
            "decline" | "withdraw" => (self.has_withdrawn, self.kept) = (true, None),
            _ => {}
        }
    }

    pub(crate) fn takes_fallback(&self) -> bool {
        !self.has_withdrawn && self.declined.is_empty()
    }
}

impl District {
    /// The name that a linked family's lottery number is drawn from.
    pub(crate) fn family_name(&self, a: usize) -> String {
        let (family, earlier) =
            (self.family(a), |&a: &usize| self.students[a].standing.family_name.clone());
        let of_family = || family.iter().filter_map(earlier).min();
        earlier(&a).or_else(of_family).or(family.iter().map(|own| format!("a{own}")).min()).unwrap()
    }

    pub(crate) fn stays_with_twin(&self, a: usize) -> bool {
        let stays = |a: usize| {
            self.students[a].standing.stays_with_twin && self.students[a].standing.kept.is_some()
        };
        stays(a) && self.siblings(a).iter().any(|other| stays(other.0))
    }

    /// A seat from the fallback gives a sibling nothing, also when it is kept.
    pub(crate) fn without_kept_fallback(&self, seats: &Seats) -> Seats {
        let own = self.students.iter().map(|student| &student.standing).zip(seats);
        own.map(|(own, &seat)| seat.filter(|_| !(own.is_by_fallback && own.kept == seat))).collect()
    }

    /// What her responses leave of her list.
    pub(crate) fn as_responded(
        &self,
        a: usize,
        mut list: Vec<usize>,
        elders: &Seats,
    ) -> Vec<usize> {
        let own = &self.students[a].standing;
        list.extend(own.kept.filter(|kept| !list.contains(kept)));
        match own.kept {
            _ if own.has_withdrawn => list.clear(),
            Some(kept) if own.has_accepted => list = vec![kept],
            Some(kept) => list.retain(|b| *b == kept || !own.declined.contains(b)),
            None => list = list.into_iter().take_while(|b| !own.declined.contains(b)).collect(),
        }
        let is_sure = |&b: &usize| Some(b) == own.kept || self.supplied(a, b, elders).guaranteed;
        list.truncate(list.iter().position(is_sure).map_or(list.len(), |at| at + 1));
        list
    }

    /// Whether one of several blocks has more holders than seats.
    pub(crate) fn has_overfull_block(&self) -> bool {
        let holders = |b, at| {
            self.students
                .iter()
                .filter(|own| (own.standing.kept, own.standing.block) == (Some(b), Some(at)))
                .count()
        };
        let is_overfull = |(b, blocks): (usize, &Vec<Queue>)| {
            (0..blocks.len()).any(|at| holders(b, at) > blocks[at].seats)
        };
        self.blocks.len() > 1 && self.rules().schools.iter().enumerate().any(is_overfull)
    }

    /// Each block takes its own holders first, and next those of the school who have no seat of their own. For those
    /// there is a last block too.
    pub(crate) fn keeping_offers(&self, rules: &Rules, elders: &Seats) -> Rules {
        if !self.is_later_round {
            return rules.clone();
        }
        let mut round = rules.with_low_claims();
        for (b, blocks) in round.schools.iter_mut().enumerate() {
            let holds = |&a: &usize| {
                self.students[a].standing.kept == Some(b) && rules.lists[a].contains(&b)
            };
            let holders: Vec<_> = self.all().filter(holds).collect();
            let within = self.schools[b].own_seats(&self.blocks, 0).len().max(1);
            let block = |a: usize| {
                self.students[a]
                    .standing
                    .block
                    .filter(|&at| at < within || self.supplied(a, b, elders).guaranteed)
            };
            let of = |at: usize| holders.iter().copied().filter(move |&a| block(a) == Some(at));
            let is_loose = |&a: &usize| block(a).is_none_or(|at| of(at).count() > blocks[at].seats);
            let loose: Vec<_> = holders.iter().copied().filter(is_loose).collect();
            for &a in &holders {
                let route = &mut round.routes[b][a];
                route.retain(|&at| blocks[at].students.contains(&a));
                route.extend(
                    block(a)
                        .into_iter()
                        .chain((0..within).chain([blocks.len()]).filter(|_| loose.contains(&a))),
                );
            }
            for (at, queue) in blocks.iter_mut().enumerate() {
                let (own, others) = (Vec::from_iter(of(at)), queue.students.clone());
                let first =
                    holders.iter().filter(|a| own.contains(a) || at < within && loose.contains(a));
                queue.students.extend(first.filter(|a| !others.contains(a)));
                queue
                    .students
                    .sort_by_key(|a| (!own.contains(a), !(at < within && loose.contains(a))));
            }
            blocks.push(Queue { seats: loose.len(), heir: None, students: loose });
        }
        round
    }
}

impl Rules {
    /// The same, where these students have only the last school of their lists.
    pub(crate) fn without_waiting(&self, stays: &[bool]) -> Self {
        let mut rules = self.clone();
        for (list, _) in rules.lists.iter_mut().zip(stays).filter(|own| *own.1) {
            list.drain(..list.len().saturating_sub(1));
        }
        rules
    }
}

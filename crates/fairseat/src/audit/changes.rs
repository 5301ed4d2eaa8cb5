//! Who has another school than in the round before, and which freed seat started each chain of moves. It takes time linear in
//! the students.
//!
//! The seats of one school are alike, so the chains are an account, and not the only one: each seat that falls free is put down to
//! the first of the school's newcomers whom none explains as yet.

use crate::{
    mechanism::outcome::Outcome,
    model::{
        ids::{IdVec, SchoolId, StudentId},
        placement::Placement,
        round::Response,
    },
};

/// One student who has another school than in the round before, from [`Outcome::changes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The student.
    pub student: StudentId,
    /// What holds for her in this round.
    pub response: Response,
    /// The name of her earlier school, which may no longer be in the market.
    pub from: Option<&'a str>,
    /// Her school now.
    pub to: Option<SchoolId>,
    /// Where that seat came from, if she has one.
    pub chain: Option<Chain<'a>>,
}

/// A chain of moves, in which each student takes the seat that the one before her left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chain<'a> {
    /// Its number in the round, from 1.
    pub number: u32,
    /// The student's place in it, from 1.
    pub step: u32,
    /// What started it.
    pub cause: Cause,
    /// The school of its first seat.
    pub school: SchoolId,
    /// The name of the student who gave up that seat, if one did.
    pub freed_by: Option<&'a str>,
}

/// What started a [`Chain`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A student declined the seat.
    Decline,
    /// She withdrew.
    Withdrawal,
    /// She is no longer in the market.
    MissingStudent,
    /// The school has more seats than before, or is new.
    NewSeat,
    /// The seat was empty already.
    EmptySeat,
    /// A guarantee or a twin gave a seat beside the school's capacity.
    OverCapacity,
    /// No seat fell free: the students trade theirs in a cycle.
    Exchange,
}

impl Cause {
    /// Its name in files, such as `new_seat`.
    pub fn as_str(self) -> &'static str {
        [
            "decline",
            "withdrawal",
            "missing_student",
            "new_seat",
            "empty_seat",
            "over_capacity",
            "exchange",
        ][self as usize]
    }
}

/// What happened at one school.
#[derive(Clone, Default)]
struct Traffic<'a> {
    /// The places among the changes of the newcomers whom no chain explains as yet, the first one last.
    newcomers: Vec<usize>,
    freed: Vec<(Cause, Option<&'a str>)>,
    /// Those who kept an offer there and moved up.
    leavers: usize,
    /// Its students in the round before.
    before: usize,
}

impl Outcome {
    /// The students who have another school than in the round before, in the market's order. It is empty in the first round.
    pub fn changes(&self) -> Vec<Change<'_>> {
        let market = self.base_market();
        let Some(members) = market.members() else { return Vec::new() };
        let (mut changes, mut beside, mut schools) =
            (Vec::new(), Vec::new(), IdVec::filled(Traffic::default(), market.schools().len()));
        let cause = |response| match response {
            Response::Decline => Cause::Decline,
            Response::Withdraw => Cause::Withdrawal,
            Response::Wait | Response::Accept => Cause::MissingStudent,
        };
        for (student, to) in self.assignment().iter() {
            let own = members.all[student];
            own.before.get().inspect(|&school| schools[school].before += 1);
            let from = members.offer(student).and_then(|offer| offer.school);
            if to == own.kept.get() && (to.is_some() || from.is_none()) {
                continue;
            }
            match (own.before.get(), own.kept.get()) {
                (Some(school), Some(_)) => schools[school].leavers += 1,
                (Some(school), None) => schools[school]
                    .freed
                    .push((cause(own.response), Some(market.student_name(student)))),
                (None, _) => {}
            }
            let is_beside = self
                .block_of(student)
                .map_or(self.placement(student) == Some(Placement::Twin), |block| {
                    market.is_guarantee_block(block)
                });
            to.inspect(|&school| {
                if is_beside { &mut beside } else { &mut schools[school].newcomers }
                    .push(changes.len())
            });
            changes.push(Change { student, response: own.response, from, to, chain: None });
        }
        for (offer, response) in market.absent_students() {
            if let Some(school) = offer.school.and_then(|name| market.find_school(name)) {
                schools[school].before += 1;
                schools[school].freed.push((cause(response), Some(offer.student)));
            }
        }

        let (capacities, mut starts) = (members.capacities(schools.len()), Vec::new());
        for (school, traffic) in market.schools().zip(schools.iter_mut()) {
            traffic.newcomers.reverse();
            // Seats that were left before a school is back within its capacity go to nobody.
            let excess =
                traffic.before.saturating_sub(market.capacity_with_guarantees(school) as usize);
            let freed = traffic.freed.len().saturating_sub(excess).max(
                traffic.newcomers.len().saturating_sub(traffic.leavers).min(traffic.freed.len()),
            );
            let grown = traffic.newcomers.len().saturating_sub(traffic.leavers + freed);
            let added =
                market.capacity(school).saturating_sub(capacities[school].unwrap_or(0)) as usize;
            let seats = (0..grown)
                .map(|at| (if at < added { Cause::NewSeat } else { Cause::EmptySeat }, None));
            starts.extend(
                traffic.freed[..freed]
                    .iter()
                    .copied()
                    .chain(seats)
                    .map(|start| (school, start, None)),
            );
        }
        starts.extend(
            beside
                .into_iter()
                .filter_map(|at| Some((changes[at].to?, (Cause::OverCapacity, None), Some(at)))),
        );
        let mut number = 0;
        let mut follow = |school: SchoolId, (cause, freed_by), first: Option<usize>| {
            let Some(mut at) = first.or_else(|| schools[school].newcomers.pop()) else {
                return false;
            };
            number += 1;
            for step in 1.. {
                changes[at].chain = Some(Chain { number, step, cause, school, freed_by });
                let Some(next) = members.all[changes[at].student]
                    .kept
                    .get()
                    .and_then(|left| schools[left].newcomers.pop())
                else {
                    break;
                };
                at = next;
            }
            true
        };
        starts.into_iter().for_each(|(school, start, first)| _ = follow(school, start, first));
        market.schools().for_each(|school| while follow(school, (Cause::Exchange, None), None) {});
        changes
    }
}

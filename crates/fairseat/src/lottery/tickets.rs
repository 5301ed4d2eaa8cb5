//! What a lottery drew for each student, as numbers to publish.

use rayon::prelude::*;

use super::seed::{Lottery, TieBreak};
use crate::model::{
    ids::{self, IdVec, QueuePosition, SchoolId, StudentId},
    lists::{Choice, Lists},
    market::Market,
};

/// One number of a [`Lottery`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ticket {
    /// Whose it is.
    pub student: StudentId,
    /// Which tie it breaks.
    pub tie: Tie,
    /// Its place, from 1, among the tickets that it is drawn against. Lower wins.
    ///
    /// In a later round each ticket keeps the number that it had. A new one shares that of the next after it, and the
    /// digests order those.
    pub draw: u32,
    /// The SHA-256 digest that gave it that place.
    pub digest: [u8; 32],
    /// Which of her [tickets](crate::Market::ticket_count) has that digest, from 1.
    pub number: u32,
}

/// What a [`Ticket`] decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tie {
    /// Her ties at every school. It is drawn against all students of the market.
    AtEverySchool,
    /// Her tie at this school. It is drawn against all of the school's applicants.
    AtSchool(SchoolId),
    /// This school's place in her own list. It is drawn against the schools that she ranked equal.
    InOwnList(SchoolId),
}

/// The draws that break ties at schools.
pub(crate) enum Draws {
    NotNeeded,
    Single(IdVec<StudentId, u32>),
    Multiple(IdVec<QueuePosition, u32>),
}

impl Draws {
    /// Takes the market's lists after the lottery, as [`Self::tickets`] does.
    pub(crate) fn of(market: &Market, lists: &Lists, lottery: Option<&Lottery>) -> Self {
        let lottery = lottery.filter(|_| market.draws_at_schools());
        let Some(lottery) = lottery else { return Self::NotNeeded };
        let earlier = market.members().map(|members| members.earlier_draws());
        let earlier = |student, school| {
            earlier.as_ref()?(student, school, &lottery.best(market, student, school).0)
        };
        if lottery.tie_break() == TieBreak::Single {
            let mut draws = IdVec::filled(0, lists.students().len());
            let (order, earlier) = rayon::join(
                || lottery.order(market),
                || IdVec::from_iter(market.students().map(|student| earlier(student, None))),
            );
            numbers(order.iter().map(|&student| earlier[student]))
                .zip(order)
                .for_each(|(draw, student)| draws[student] = draw);
            return Self::Single(draws);
        }
        let mut draws = IdVec::filled(0, lists.applicants.len());
        let schools: Vec<_> = lists.schools().collect();
        let parts = draws.slices_mut(schools.iter().map(|&school| lists.queue(school)));
        parts.into_par_iter().zip(schools).for_each(|(draws, school)| {
            let applicants = lists.applicants.slice(lists.queue(school));
            let mut order: Vec<_> = (0..applicants.len()).collect();
            lottery.sort(market, Some(school), &mut order, |&at| applicants[at].student);
            numbers(order.iter().map(|&at| earlier(applicants[at].student, Some(school))))
                .zip(order)
                .for_each(|(draw, at)| draws[at] = draw);
        });
        Self::Multiple(draws)
    }

    pub(crate) fn get(&self, student: StudentId, position: QueuePosition) -> Option<u32> {
        match self {
            Self::NotNeeded => None,
            Self::Single(draws) => Some(draws[student]),
            Self::Multiple(draws) => Some(draws[position]),
        }
    }

    /// The student's tickets: those for schools' ties, and then those for her own.
    pub(crate) fn tickets(
        &self,
        market: &Market,
        lists: &Lists,
        lottery: &Lottery,
        student: StudentId,
    ) -> Vec<Ticket> {
        let ticket = |tie, draw, (digest, number)| Ticket { student, tie, draw, digest, number };
        let mut tickets = match self {
            Self::NotNeeded => Vec::new(),
            Self::Single(draws) => {
                vec![ticket(
                    Tie::AtEverySchool,
                    draws[student],
                    lottery.best(market, student, None),
                )]
            }
            Self::Multiple(draws) => (lists.choices.slice(lists.edges(student)).iter())
                .map(|&Choice { school, position }| {
                    ticket(
                        Tie::AtSchool(school),
                        draws[position],
                        lottery.best(market, student, Some(school)),
                    )
                })
                .collect(),
        };
        let ties = &market.ties().of_students;
        let own = ties[ties.partition_point(|tie| tie.0 < student)..].iter();
        for (_, edges) in own.take_while(|tie| tie.0 == student) {
            tickets.extend((1..).zip(ids::each(edges.clone())).map(|(draw, edge)| {
                let school = lists.choices[edge].school;
                ticket(
                    Tie::InOwnList(school),
                    draw,
                    (lottery.in_own_list(market, student, school), 1),
                )
            }));
        }
        tickets
    }
}

/// The numbers of some tickets in their order, given those that they had in the round before.
fn numbers(earlier: impl Iterator<Item = Option<u32>>) -> std::vec::IntoIter<u32> {
    let mut all = Vec::from_iter(earlier);
    let mut next = all.iter().flatten().max().map(|last| last.saturating_add(1));
    for own in all.iter_mut().rev() {
        next = own.or(next);
        *own = next;
    }
    (1..).zip(all).map(|(place, own)| own.unwrap_or(place)).collect::<Vec<_>>().into_iter()
}

//! Schools that hold students, and ask a user's function again whenever one more applies.

use super::{
    chooser::{Chooser, joined},
    function::ChoiceFault,
    holders::Answer,
};
use crate::model::{
    ids::{IdVec, QueuePosition, SchoolId},
    lists::Choice,
    seats::Seats,
};

/// The students that each school holds, in ascending order.
pub(crate) struct Held<'a> {
    chooser: &'a Chooser<'a>,
    positions: IdVec<SchoolId, Vec<QueuePosition>>,
}

impl<'a> Held<'a> {
    pub(crate) fn new(chooser: &'a Chooser<'a>, seats: &Seats) -> Self {
        let lists = chooser.market.lists();
        let mut positions = IdVec::filled(Vec::new(), lists.schools().len());
        for (_, seat) in seats.taken() {
            positions[seat.school].push(lists.choices[seat.edge].position);
        }
        positions.iter_mut().for_each(|positions| positions.sort_unstable());
        Self { chooser, positions }
    }

    /// The first school that would not keep all of its students.
    pub(crate) fn first_to_reject(&self) -> Option<SchoolId> {
        let rejected = |school| self.chooser.split(school, &self.positions[school]).1;
        self.chooser.market.lists().schools().find(|&school| !rejected(school).is_empty())
    }

    /// What the school would do, if the student applied.
    pub(crate) fn answer(&self, choice: Choice) -> Answer {
        self.consider(choice).0
    }

    /// The student applies.
    pub(crate) fn admit(&mut self, choice: Choice) -> Answer {
        let answer;
        (answer, self.positions[choice.school]) = self.consider(choice);
        answer
    }

    /// The school's answer to one more student, and whom it then holds.
    fn consider(&self, Choice { school, position }: Choice) -> (Answer, Vec<QueuePosition>) {
        let (chosen, rejected) =
            self.chooser.split(school, &joined(&self.positions[school], position));
        let answer = match rejected[..] {
            [] => Answer::Takes,
            [own] if own == position => Answer::Refuses,
            [position] => Answer::Displaces(Choice { school, position }.into()),
            _ => {
                self.chooser.report(school, ChoiceFault::Irregular);
                Answer::Refuses
            }
        };
        (answer, chosen)
    }
}

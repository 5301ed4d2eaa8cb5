//! The headline figures of an assignment, measured against deferred acceptance.

use super::{
    blocking::Blocking,
    families::{FamilyCounts, family_counts, over_capacity},
    groups::{BlockSeats, GroupSeats, seats_by_block, seats_by_group},
};
use crate::{
    mechanism::outcome::Outcome,
    model::{ids::SchoolId, offers::RoundCounts, placement::Placement},
};

/// What an assignment gives students, from [`Outcome::summary`].
///
/// Choices and moves follow the lists that students gave, so a move between two schools that a
/// student ranked equal is no gain. Priorities are those after the lottery, unless that is
/// [waived](crate::AssignOptions::waive_lottery).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Students in the market.
    pub students: usize,
    /// Students with a seat.
    pub assigned: usize,
    /// Students who ranked no school above their own.
    pub first_choices: usize,
    /// The same under deferred acceptance.
    pub first_choices_under_deferred_acceptance: usize,
    /// The students at their first choice, at their second, and so on to the lowest that anyone has.
    /// A rank is counted as in [`Moves`].
    pub by_rank: Vec<usize>,
    /// The same under deferred acceptance.
    pub by_rank_under_deferred_acceptance: Vec<usize>,
    /// Students with a better school than under deferred acceptance.
    pub gains: Moves,
    /// Students with a worse school than under deferred acceptance. EADAM has none within a stage. But an
    /// elder's gain can change a younger child's priorities, and a twin's where the other may join her.
    pub losses: Moves,
    /// Students with another school than under deferred acceptance, where they ranked the two equal or listed
    /// neither.
    pub equal_moves: usize,
    /// Students who consent. Only EADAM asks, so it is 0 for other mechanisms.
    pub consenting: usize,
    /// Consenting students who are in a blocking pair: they waived a priority.
    pub waived: usize,
    /// Other students who are in a blocking pair. Under EADAM there are none.
    pub overridden: usize,
    /// The blocking pairs of both kinds of student.
    pub blocking_pairs: usize,
    /// Where the lottery is waived: the students in no blocking pair who are passed by a worse lottery number of their class.
    pub lottery_waived: usize,
    /// Each group of the market in turn, and then the students without one. Empty if the market has
    /// no groups.
    pub groups: Vec<GroupSeats>,
    /// Each of the policy's blocks in turn.
    pub blocks: Vec<BlockSeats>,
    /// The students with a seat, by how they came by it, in the order of [`Placement::all`].
    pub placements: Vec<(Placement, usize)>,
    /// Those of them who did not list their school. They are in no rank.
    pub off_list: usize,
    /// The same under deferred acceptance.
    pub off_list_under_deferred_acceptance: usize,
    /// Each school that has more students than [seats](crate::Market::capacity_with_guarantees), with that excess.
    pub over_capacity: Vec<(SchoolId, u32)>,
    /// Given if the policy has families.
    pub families: Option<FamilyCounts>,
    /// In a later round, the figures of each so far, with this one last. It is empty in the first.
    pub rounds: Vec<RoundCounts>,
}

/// Moves in one direction along students' lists.
///
/// A school's rank here is the one that the student gave it, with any gaps in her ranks closed. One that she did
/// not list comes after those.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moves {
    /// Students who move.
    pub students: usize,
    /// Ranks moved, over all of them.
    pub ranks: usize,
    /// The most ranks that one student moves.
    pub largest: usize,
    /// The students who move one rank, two, and so on up to that.
    pub by_size: Vec<usize>,
}

impl Moves {
    fn add(&mut self, ranks: usize) {
        self.students += usize::from(ranks > 0);
        self.ranks += ranks;
        self.largest = self.largest.max(ranks);
        count(&mut self.by_size, ranks.checked_sub(1));
    }
}

impl Outcome {
    /// The headline figures, against deferred acceptance on the same lottery. Takes O(|E|) time.
    pub fn summary(&self) -> Summary {
        let (seats, stable, consenting) = (self.seats(), self.stable_seats(), self.consenting());
        let (market, held) = (self.base_market(), self.judged());
        let [blocking, by_lottery] = [held.rights(), held.seating()]
            .map(|seating| Blocking::new(held.market(), held.seats(), seating));
        let waives_lottery = self.waives_lottery();
        let mut summary = Summary {
            students: market.students().len(),
            consenting: consenting.count(),
            groups: seats_by_group(self),
            blocks: seats_by_block(self),
            placements: Placement::all().map(|placement| (placement, 0)).collect(),
            over_capacity: over_capacity(self),
            families: family_counts(self),
            rounds: if market.round() > 1 { self.rounds() } else { Vec::new() },
            ..Summary::default()
        };
        for student in market.students() {
            let (seat, stable_seat) = (seats[student], stable[student]);
            let [now, before] = [seat, stable_seat].map(|seat| market.choice(student, seat));
            count(&mut summary.by_rank, now);
            count(&mut summary.by_rank_under_deferred_acceptance, before);
            summary.off_list += usize::from(now.is_none() && seat.school.get().is_some());
            summary.off_list_under_deferred_acceptance +=
                usize::from(before.is_none() && stable_seat.school.get().is_some());
            self.placement(student)
                .into_iter()
                .for_each(|own| summary.placements[own as usize].1 += 1);
            if seat.school != stable_seat.school {
                let [gain, loss] = market.gain_and_loss(student, [stable_seat, seat]);
                summary.gains.add(gain);
                summary.losses.add(loss);
                summary.equal_moves += usize::from(gain == loss);
            }

            let pairs = blocking.of(student).count();
            summary.blocking_pairs += pairs;
            summary.lottery_waived += usize::from(
                waives_lottery && pairs == 0 && by_lottery.of(student).next().is_some(),
            );
            match consenting.contains(student) {
                true => summary.waived += usize::from(pairs > 0),
                false => summary.overridden += usize::from(pairs > 0),
            }
        }
        summary.assigned = summary.by_rank.iter().sum::<usize>() + summary.off_list;
        summary.first_choices = summary.by_rank.first().copied().unwrap_or(0);
        summary.first_choices_under_deferred_acceptance =
            summary.by_rank_under_deferred_acceptance.first().copied().unwrap_or(0);
        summary
    }
}

fn count(histogram: &mut Vec<usize>, value: Option<usize>) {
    if let Some(value) = value {
        histogram.resize(histogram.len().max(value + 1), 0);
        histogram[value] += 1;
    }
}

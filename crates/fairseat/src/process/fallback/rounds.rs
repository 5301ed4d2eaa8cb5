//! Deferred acceptance on lists that are lengthened as they run out.
//!
//! A rejection is final, since a school's choice is substitutable. So each round keeps only what is left of each
//! list, and the last one's result is that of the whole lists. A student whose list has run out gets twice as
//! many schools as before, but a round adds only a few for each student on average. Memory thus grows with the
//! students and the schools, and never with their product.

use rayon::prelude::*;

use super::{bounds::Bounds, leftovers::Leftovers, search::Search, tree::Tree};
use crate::{
    mechanism::{
        deferred_acceptance::student_proposing::student_proposing, error::AssignError,
        options::AssignOptions,
    },
    model::ids::{self, BlockId, IdVec, SchoolId, StudentId},
    process::{course::Course, later_round::seats_used, stage::Planned},
    rule::holders::Holders,
};

/// The schools that a student first gets, and the most that a round adds for each on average.
const STEP: usize = 4;

/// A placement by the fallback, with the block that admitted her, and that whose own seat she uses.
pub(in crate::process) type Leftover = (StudentId, SchoolId, [BlockId; 2]);

/// It gives nothing without a fallback. Of the options only the stop counts.
pub(in crate::process) fn place(
    planned: Planned<'_>,
    course: &Course<'_>,
    options: &AssignOptions,
) -> Result<Vec<Leftover>, AssignError> {
    let (mut placed, mut all) = (course.placed.clone(), Vec::new());
    for stage in planned.plan.stages.iter().filter(|_| planned.policy().fallback.is_some()) {
        let Some(left) =
            Leftovers::new(planned, stage, course, &placed).filter(|left| !left.schools.is_empty())
        else {
            continue;
        };
        for (student, blocks) in solve(&left, options)? {
            let (student, school) =
                (left.students[student], left.schools[left.table[blocks[0]].school]);
            placed[student] = school;
            all.push((student, school, blocks.map(|block| left.blocks[block])));
        }
    }
    Ok(all)
}

fn solve(
    left: &Leftovers<'_>,
    options: &AssignOptions,
) -> Result<Vec<(StudentId, [BlockId; 2])>, AssignError> {
    let (count, tree) = (left.students.len(), Tree::new(left));
    let mut searches: IdVec<StudentId, _> = ids::all(count).map(Search::new).collect();
    let (mut waiting, mut held) = (Vec::from_iter(ids::all::<StudentId>(count)), IdVec::default());
    let mut market = left.market(searches.iter().map(|search| search.list.iter().copied()));
    let mut bounds = Bounds::new(left, &tree, &Holders::empty(market.claims()), &waiting);
    while !waiting.is_empty() {
        options.unless_stopped()?;
        let most = STEP * count / waiting.len();
        let idle = searches.par_iter_mut().filter(|search| search.is_waiting());
        idle.for_each(|search| search.lengthen(left, (&tree, &bounds), [STEP, most]));
        market = left.market(searches.iter().map(|search| search.list.iter().copied()));
        let (places, holders) = student_proposing(market.claims());
        for (search, place) in searches.iter_mut().zip(places.iter()) {
            let school = place.block.get().map(|block| left.table[block].school);
            search
                .list
                .drain(..search.list.iter().take_while(|&&other| Some(other) != school).count());
        }
        waiting = ids::all(count).filter(|&student| searches[student].is_waiting()).collect();
        (bounds, held) = (Bounds::new(left, &tree, &holders, &waiting), places);
    }
    let blocks = held.iter().map(|place| place.block).collect();
    let seats = market.claims().seats(held);
    let used = seats_used(&market, &seats, &blocks);
    Ok(seats.taken().map(|(student, _)| (student, [blocks[student], used[student]])).collect())
}

/// Fails unless the seats that are left can take the students whom an assignment has `given` a school that
/// no stage did.
pub(in crate::process) fn check_seats(
    planned: Planned<'_>,
    course: &Course<'_>,
    given: impl Fn(StudentId) -> Option<SchoolId>,
) -> Result<(), AssignError> {
    let mut placed = course.placed.clone();
    for stage in planned.plan.stages.iter().filter(|_| planned.policy().fallback.is_some()) {
        let Some(left) = Leftovers::new(planned, stage, course, &placed) else { continue };
        let own = |&student| {
            given(student)
                .and_then(|school| left.schools.binary_search(&school).ok())
                .map(ids::Id::new)
                .into_iter()
        };
        let market = left.market(left.students.iter().map(own));
        for (&student, place) in
            left.students.iter().zip(student_proposing(market.claims()).0.iter())
        {
            placed[student] = place
                .block
                .get()
                .map_or(SchoolId::NONE, |block| left.schools[left.table[block].school]);
        }
    }
    let mut students = planned.strict.market().students();
    students
        .find(|&student| given(student).is_some_and(|school| school != placed[student]))
        .map_or(Ok(()), |student| Err(AssignError::NotAdmitted(student)))
}

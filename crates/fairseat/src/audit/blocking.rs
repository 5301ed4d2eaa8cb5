//! Blocking pairs by their definition (Section 2.1), in O(|E|).

use crate::{
    Assignment, SchoolId, StrictMarket, StudentId,
    market::{EdgeId, IdVec, Lists, Slot},
};

/// Each student's edge in the assignment, or the end of her list if she is unassigned.
pub(super) fn seat_edges(lists: &Lists, assignment: &Assignment) -> IdVec<StudentId, EdgeId> {
    let edge = |(student, school): (StudentId, Option<SchoolId>)| {
        school.and_then(|school| lists.edge(student, school)).unwrap_or(lists.edges(student).end)
    };
    assignment.iter().map(edge).collect()
}

/// The students who prefer a school that has a free seat, or that holds someone it ranks lower.
pub(super) fn blocking_students(
    market: &StrictMarket,
    seats: &IdVec<StudentId, EdgeId>,
) -> impl Iterator<Item = StudentId> {
    let lists = market.lists();
    let mut free_seats = market.capacity().clone();
    let mut worst: IdVec<SchoolId, Slot> = lists.schools().map(|s| lists.slots(s).start).collect();
    for student in lists.students().filter(|&student| seats[student] < lists.edges(student).end) {
        let choice = lists.choices[seats[student]];
        free_seats[choice.school] -= 1;
        worst[choice.school] = worst[choice.school].max(choice.slot);
    }
    lists.students().filter(move |&student| {
        let better = lists.choices.slice(lists.edges(student).start..seats[student]);
        better
            .iter()
            .any(|choice| free_seats[choice.school] > 0 || choice.slot < worst[choice.school])
    })
}

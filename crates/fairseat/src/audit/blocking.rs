//! Blocking pairs by their definition (Section 2.1), in O(|E|).

use crate::{
    SchoolId, StrictMarket, StudentId,
    market::{IdVec, Slot},
    mechanism::Seats,
};

/// The students who prefer a school that has a free seat, or that holds someone it ranks lower.
pub(super) fn blocking_students(
    market: &StrictMarket,
    seats: &Seats,
) -> impl Iterator<Item = StudentId> {
    let lists = market.lists();
    let mut free_seats = market.capacity().clone();
    let mut worst: IdVec<SchoolId, Slot> = lists.schools().map(|s| lists.slots(s).start).collect();
    for (_, seat) in seats.taken() {
        let choice = lists.choices[seat.edge];
        free_seats[choice.school] -= 1;
        worst[choice.school] = worst[choice.school].max(choice.slot);
    }
    lists.students().filter(move |&student| {
        let better = lists.choices.slice(lists.edges(student).start..seats[student].edge);
        better
            .iter()
            .any(|choice| free_seats[choice.school] > 0 || choice.slot < worst[choice.school])
    })
}

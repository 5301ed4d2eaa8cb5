//! Which of a school's applicants only lottery numbers tell apart.

use super::{apply::shared_order, evaluate::Batch};
use crate::model::{
    ids::{QueuePosition, SchoolId},
    market::Market,
};

impl Market {
    /// Whether a lottery number, given or drawn, can decide anything at a school.
    #[doc(hidden)]
    pub fn has_lottery_at_schools(&self) -> bool {
        self.has_lottery_numbers() || !self.ruled().ties().of_schools.is_empty()
    }

    /// Whether two positions of the school's list tie before any lottery number, given or drawn. The positions may be
    /// those after a draw, which moves nobody out of her tie.
    pub(crate) fn are_tied(&self, school: SchoolId, positions: [QueuePosition; 2]) -> bool {
        let [first, second] = positions.map(|position| self.ties().first_equal(position));
        if first == second || !self.has_lottery_numbers() {
            return first == second;
        }
        // Given numbers have been sorted in, so what comes before them is asked again.
        let rows = positions.map(|position| self.lists().applicants[position]);
        let [first, second] = rows.map(|row| self.numbers_at(row.student, school, row.edge).0);
        first == second
            && self.ruling().is_none_or(|ruling| {
                shared_order(ruling, self.block_table().of(school)).is_none_or(|order| {
                    let keys = &ruling.bound.program.orders[order];
                    let classes = Batch::of(ruling, school, &rows).classes_in_block(keys).of;
                    classes[0] == classes[1]
                })
            })
    }
}

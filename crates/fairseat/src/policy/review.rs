//! What a policy comes to in a market, before any seat is given: each block's seats and applicants, which
//! criteria tell applicants apart, and what they come to for one of them.

use rayon::prelude::*;

use super::{classes::Classes, evaluate::Batch};
use crate::model::{
    bitset::BitSet,
    facts::FactValue,
    ids::{BlockId, SchoolId, StudentId},
    lists::Applicant,
    market::Market,
};

/// One of a policy's blocks over all schools, from [`Market::review_policy`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockReview {
    /// The schools that have it.
    pub schools: usize,
    /// Its own seats at all of them.
    pub seats: u64,
    /// Whether other blocks may hand it any.
    pub may_get_seats: bool,
    /// The applications that may take it.
    pub applications: usize,
    /// The students who make one of those.
    pub students: usize,
    /// The schools at which it has seats, and no applicant who may take them.
    pub schools_without_applicant: usize,
    /// For each criterion of its order, whether it parts two applicants of a school whom the earlier ones
    /// leave tied.
    pub decides: Vec<bool>,
}

impl Market {
    /// A review of each of the policy's blocks in turn; or, if it has none, one of the whole schools.
    /// Without a policy it is empty. It takes about as long as [`Self::with_policy`].
    #[doc(hidden)]
    pub fn review_policy(&self) -> Vec<BlockReview> {
        if let Some(plan) = self.plan() {
            return plan.prospects.review_policy();
        }
        let Some(ruling) = self.ruling() else { return Vec::new() };
        let (program, table) = (&ruling.bound.program, self.block_table());
        let mut blocks = vec![Vec::new(); ruling.bound.policy.blocks.len().max(1)];
        for block in self
            .schools()
            .flat_map(|school| table.of(school))
            .filter(|&own| table[own].group.get().is_none())
        {
            blocks
                .get_mut(ruling.rules[block] as usize)
                .into_iter()
                .for_each(|own| own.push(block));
        }
        let review = |(rule, blocks): (usize, Vec<BlockId>)| {
            let (rule, mut students) =
                (&program.blocks[rule], BitSet::<StudentId>::new(self.students().len()));
            let keys = &program.orders[rule.order];
            let mut review = BlockReview {
                schools: blocks.len(),
                decides: vec![false; keys.len()],
                ..BlockReview::default()
            };
            for block in blocks {
                let (school, lists) = (table[block].school, self.lists());
                let mut rows = lists.applicants.slice(lists.queue(school)).to_vec();
                if let Some(node) = &rule.eligible {
                    let mut holds = self
                        .batch(school, &rows)
                        .map(|batch| batch.holds(node))
                        .into_iter()
                        .flatten();
                    rows.retain(|_| holds.next() == Some(true));
                }
                let seats = if ruling.bound.policy.blocks.is_empty() {
                    table[block].seats
                } else {
                    table[block].own_seats
                };
                review.seats += u64::from(seats);
                review.may_get_seats |= table[block].seats > seats;
                // Both copies of one application may be eligible.
                let mut claimants: Vec<_> = rows.iter().map(|row| row.student).collect();
                if ruling.bound.policy.has_stages() {
                    claimants.sort_unstable();
                    claimants.dedup();
                }
                review.applications += claimants.len();
                review.schools_without_applicant += usize::from(seats > 0 && rows.is_empty());
                rows.iter().for_each(|row| students.insert(row.student));
                let open =
                    review.decides.iter().rposition(|decides| !decides).map_or(0, |last| last + 1);
                let (mut classes, mut distinct) = (Classes::equal(rows.len()), 0);
                for (key, decides) in keys[..open].iter().zip(&mut review.decides) {
                    classes =
                        classes.then(Batch::of(ruling, school, &rows).classes_by(key)).dense();
                    let highest = classes.of.iter().copied().max().unwrap_or(0);
                    *decides |= highest > std::mem::replace(&mut distinct, highest);
                }
            }
            BlockReview { students: students.count(), ..review }
        };
        blocks.into_par_iter().enumerate().map(review).collect()
    }

    /// What each criterion of the block's [order](crate::Policy::order_of) comes to for the student. It is
    /// empty without a policy, or if she did not apply to that school. Here no sibling has been offered a seat;
    /// [a ledger](crate::Ledger::criteria) has what held in a run.
    #[doc(hidden)]
    pub fn criteria(&self, student: StudentId, block: BlockId) -> Vec<FactValue<'static>> {
        self.criteria_of_each(&[student], block).into_iter().flatten().collect()
    }

    /// The same for many applicants of that school: for each criterion, the value of each of them.
    #[doc(hidden)]
    pub fn criteria_of_each(
        &self,
        students: &[StudentId],
        block: BlockId,
    ) -> Vec<Vec<FactValue<'static>>> {
        if let Some(plan) = self.plan() {
            return plan.prospects.criteria_of_each(students, block);
        }
        let school = self.block_table()[block].school;
        let rows = self.rows(school, students);
        let values = |batch: Batch<'_>| {
            batch.ruling.keys(block).iter().map(|key| batch.values(&key.node)).collect()
        };
        self.batch(school, &rows).map(values).unwrap_or_default()
    }

    /// The first criterion of the block's order by which two of its applicants differ.
    pub(crate) fn first_difference(
        &self,
        students: [StudentId; 2],
        block: BlockId,
    ) -> Option<usize> {
        let school = self.block_table()[block].school;
        let rows = self.rows(school, &students);
        let batch = self.batch(school, &rows)?;
        batch
            .ruling
            .keys(block)
            .iter()
            .position(|key| matches!(batch.classes_by(key).of[..], [a, b] if a != b))
    }

    fn rows(&self, school: SchoolId, students: &[StudentId]) -> Vec<Applicant> {
        let row = |&student| Some(Applicant { student, edge: self.lists().edge(student, school)? });
        students.iter().filter_map(row).collect()
    }

    fn batch<'a>(&'a self, school: SchoolId, rows: &'a [Applicant]) -> Option<Batch<'a>> {
        Some(Batch::of(self.ruling()?, school, rows))
    }
}

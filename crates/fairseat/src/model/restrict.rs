//! A market with only some of its applications: the paper's G\[F\], in O(|E|).

use std::sync::Arc;

use super::{
    bitset::BitSet,
    ids::{self, EdgeId, Id, IdVec, QueuePosition, Spans},
    lists::{Applicant, Choice, Lists},
    market::{Market, Parts, Ties},
    numbers::Numbers,
    roster::Roster,
    ruling::Ruling,
};

impl Market {
    /// The market of the `kept` edges of `whole`, which are its lists after a lottery. It has the same
    /// ids. Its ranks and priorities are the positions in those lists, so it needs no lottery.
    pub(crate) fn restrict(&self, whole: &Lists, kept: &BitSet<EdgeId>) -> Self {
        let (mut students, mut ranks) = (Vec::new(), IdVec::default());
        let (mut choices, mut numbers) = (IdVec::<EdgeId, Choice>::default(), Numbers::default());
        let mut kept_positions = BitSet::new(whole.applicants.len());
        for student in whole.students() {
            for edge in kept.within(whole.edges(student)) {
                let (choice, [rank, place]) = (whole.choices[edge], whole.positions(student, edge));
                numbers.class.put(choices.len(), place.into());
                if self.has_weights()
                    && let Some(weight) = self.weight_at(student, choice.school, edge)
                {
                    numbers.weight.put(choices.len(), weight);
                }
                kept_positions.insert(choice.position);
                students.push(student);
                ranks.push(rank);
                choices.push(choice);
            }
        }

        // The schools' lists keep their order, so a new position is the number of kept ones before it.
        let new_position = kept_positions.renumbering();
        let nobody = Applicant { student: Id::new(0), edge: EdgeId::new(0) };
        let mut applicants = IdVec::<QueuePosition, _>::filled(nobody, choices.len());
        for (edge, student) in ids::all::<EdgeId>(choices.len()).zip(students.iter().copied()) {
            choices[edge].position = new_position(choices[edge].position);
            applicants[choices[edge].position] = Applicant { student, edge };
        }
        let lists = Arc::new(Lists {
            by_student: Spans::count(whole.students().len(), students.into_iter()),
            by_school: Spans::count(whole.schools().len(), choices.iter().map(|c| c.school)),
            choices,
            applicants,
        });

        let own_edges = || {
            whole.students().flat_map(|student| {
                let edges = kept.within(whole.edges(student));
                edges.map(move |edge| self.own_edge(student, whole.choices[edge].school, edge))
            })
        };
        let blocks = self.block_table().restrict(own_edges());
        let ruling = self.ruling().map(|whole| Ruling {
            facts: whole.facts.restrict(own_edges().map(EdgeId::index)),
            ..whole.clone()
        });
        let roster = Roster { numbers: Numbers::default(), blocks, ..self.roster().clone() };
        let ties = Ties { of_students: Vec::new(), of_schools: Vec::new() };
        Parts { roster, lists, ties, ranks: Some(ranks), numbers, ruling }.into()
    }
}

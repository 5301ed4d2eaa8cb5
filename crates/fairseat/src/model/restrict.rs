//! A market with only some of its applications: the paper's G\[F\], in O(|E|).

use std::sync::Arc;

use super::{
    bitset::BitSet,
    ids::{EdgeId, IdVec},
    lists::Lists,
    market::{Market, Parts, Ties},
    numbers::Numbers,
    part::Selection,
    roster::Roster,
};

impl Market {
    /// The market of the `kept` edges of `whole`, which are its lists after a lottery. It has the same
    /// ids. Its ranks and priorities are the positions in those lists, so it needs no lottery.
    pub(crate) fn restrict(&self, whole: &Lists, kept: &BitSet<EdgeId>) -> Self {
        let (mut selection, mut own_edges) = (Selection::default(), Vec::new());
        let (mut ranks, mut numbers) = (IdVec::default(), Numbers::default());
        for student in whole.students() {
            selection.push(|edges| edges.extend(kept.within(whole.edges(student))));
            for &edge in &selection.edges[ranks.len()..] {
                let (school, [rank, place]) =
                    (whole.choices[edge].school, whole.positions(student, edge));
                numbers.class.put(ranks.len(), place.into());
                if self.has_weights()
                    && let Some(weight) = self.weight_at(student, school, edge)
                {
                    numbers.weight.put(ranks.len(), weight);
                }
                if self.has_stated_blocks() || self.ruling().is_some() {
                    own_edges.push(self.own_edge(student, school, edge));
                }
                ranks.push(rank);
            }
        }
        let (lists, _) =
            whole.select(&selection, &Vec::from_iter(whole.schools()), |school| school);
        let blocks = self.block_table().restrict(own_edges.iter().copied());
        let ruling = self.ruling().map(|whole| whole.restrict(&own_edges));
        let roster = Roster { numbers: Numbers::default(), blocks, ..self.roster().clone() };
        Parts {
            roster,
            lists: Arc::new(lists),
            ties: Ties::default(),
            ranks: Some(ranks),
            numbers,
            ruling,
            plan: None,
        }
        .into()
    }
}

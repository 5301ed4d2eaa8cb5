//! Whether students could trade seats, or take free ones, so that some gain and none loses, in O(|E|).
//!
//! One school leads to another if a student of the first likes the second at least as much. The
//! unassigned are one more node. A school with a free seat leads to a last node, and that to all
//! others, which closes every chain into a cycle. An improvement is a cycle on which someone gains.
//!
//! Where a policy says who may take which seats, its blocks are the nodes. A student then also leads to the
//! other blocks that she may take at her own school. A block with a seat to spare leads to its heir, which
//! must do without that seat; and the heir leads back, if the block has a seat that could fall free. Nobody
//! leads to the block of a guarantee, since that would only add to a school's excess. Twins who were joined stay
//! where they are.

use std::iter;

use petgraph::{
    adj::UnweightedList,
    algo::astar,
    graph::{DiGraph, EdgeIndex, NodeIndex},
    visit::{Dfs, DfsPostOrder},
};

use crate::{
    model::{
        blocks::Blocks,
        ids::{self, BlockId, Id, IdVec, SchoolId, StudentId},
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

/// Moves that together leave some students better off and none worse.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// Each student goes to the school that the next one leaves.
    pub moves: Vec<Transfer>,
    /// Whether the last goes to the first one's school. Otherwise she takes a free seat.
    pub is_cycle: bool,
}

/// One student's part in an [`Improvement`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transfer {
    /// Who moves.
    pub student: StudentId,
    /// Her school, if she has one.
    pub from: Option<SchoolId>,
    /// The school that she goes to.
    pub to: SchoolId,
    /// Whether she prefers it. Otherwise she ranked the two equal.
    pub gains: bool,
}

/// From one node to another. That of a student has her, and whether she gains.
type Arc = (NodeIndex, NodeIndex, Option<(StudentId, bool)>);

/// `blocks` has each student's block.
pub(super) fn improvement(
    market: &StrictMarket,
    seats: &Seats,
    blocks: &IdVec<StudentId, BlockId>,
) -> Option<Improvement> {
    let (lists, table) = (market.lists(), market.market().block_table());
    // Reserves are open to all if need be, so such a school counts as its last block.
    let claims = table.stated().map(|_| market.claims());
    let nodes = ids::all::<BlockId>(if claims.is_some() {
        table.all().len()
    } else {
        lists.schools().len()
    });
    let own = |student| match claims {
        Some(_) => blocks[student].get(),
        None => seats[student].school.get().map(Blocks::last),
    };
    let mut taken = IdVec::filled(0, nodes.len());
    for block in lists.students().filter_map(own) {
        iter::successors(Some(block), |&block| table[block].heir.get())
            .for_each(|block| taken[block] += 1);
    }
    let has_room = |block: BlockId| taken[block] < table[block].seats;

    // Each with the block that she would take.
    let transfers = |student| {
        let (seat, equals) = (seats[student], market.equals(student, seats[student].edge));
        let wanted = ids::each(lists.edges(student).start..equals.end)
            .filter(move |&edge| edge != seat.edge && !market.market().stays(student));
        let stays = (claims.is_some() && own(student).is_some()).then_some(seat.edge);
        wanted.chain(stays).flat_map(move |edge| {
            let to = lists.choices[edge].school;
            let step =
                Transfer { student, from: seat.school.get(), to, gains: edge < equals.start };
            let stated = claims
                .into_iter()
                .flat_map(move |claims| claims.of(student, edge).map(|claim| claim.block))
                .filter(move |&block| !table[block].is_extra);
            stated.chain(claims.is_none().then(|| Blocks::last(to))).map(move |block| (step, block))
        })
    };
    let [unassigned, free] = [0, 1].map(|more| NodeIndex::new(nodes.len() + more));
    let node =
        |block: Option<BlockId>| block.map_or(unassigned, |block| NodeIndex::new(block.index()));
    let is_free = |block: BlockId| has_room(block) && table[block].heir.get().is_none();
    let mut arcs: Vec<Arc> = Vec::new();
    for student in lists.students() {
        let from = node(own(student));
        let only = transfers(student).find(|&(step, block)| {
            arcs.push((from, node(Some(block)), Some((student, step.gains))));
            step.gains && is_free(block)
        });
        if let Some((only, _)) = only {
            return Some(Improvement { moves: vec![only], is_cycle: false });
        }
    }
    for block in nodes.clone() {
        let (own, heir) = (node(Some(block)), table[block].heir.get().map(|heir| node(Some(heir))));
        arcs.extend(has_room(block).then(|| (own, heir.unwrap_or(free), None)));
        arcs.extend(heir.filter(|_| taken[block] > 0).map(|heir| (heir, own, None)));
    }
    arcs.extend(nodes.clone().map(Some).chain([None]).map(|to| (free, node(to), None)));

    let component = components(nodes.len() + 2, &arcs);
    let first = arcs.iter().position(|(from, to, step)| {
        step.is_some_and(|(_, gains)| gains) && component[from.index()] == component[to.index()]
    })?;
    let (source, target, _) = arcs[first];
    let mut graph = DiGraph::<_, Option<(StudentId, bool)>>::new();
    let schools = nodes.map(|block| Some(table[block].school));
    schools.chain([None; 2]).for_each(|school| _ = graph.add_node(school));
    graph.extend_with_edges(arcs);
    let (_, back) = astar(&graph, target, |node| node == source, |_| 1, |_| 0)?;
    let rest = back.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
    let mut cycle: Vec<_> = [EdgeIndex::new(first)].into_iter().chain(rest).collect();
    let chain_start =
        cycle.iter().position(|&arc| graph.edge_endpoints(arc).is_some_and(|ends| ends.0 == free));
    cycle.rotate_left(chain_start.unwrap_or(0));
    let moves = cycle.into_iter().filter_map(|arc| {
        let ((student, gains), (from, to)) = (graph[arc]?, graph.edge_endpoints(arc)?);
        Some(Transfer { student, from: graph[from], to: graph[to]?, gains })
    });
    let moves = moves.filter(|step| step.from != Some(step.to));
    Some(Improvement { moves: moves.collect(), is_cycle: chain_start.is_none() })
}

/// For each node, one that stands for its strongly connected component, by Kosaraju's two searches. They go through
/// arrays of neighbours, since the linked arcs of a `DiGraph` would each wait for memory.
fn components(nodes: usize, arcs: &[Arc]) -> Vec<u32> {
    let [forward, backward] = [false, true].map(|is_reversed| {
        let mut graph = UnweightedList::<u32>::with_capacity(nodes);
        (0..nodes).for_each(|_| _ = graph.add_node());
        for &(from, to, _) in arcs {
            let (from, to) = if is_reversed { (to, from) } else { (from, to) };
            graph.add_edge(from.index() as u32, to.index() as u32, ());
        }
        graph
    });
    let (mut search, mut finished) = (DfsPostOrder::empty(&backward), Vec::new());
    for root in 0..nodes as u32 {
        if !search.discovered.contains(root as usize) {
            search.move_to(root);
            finished.extend(iter::from_fn(|| search.next(&backward)));
        }
    }
    let (mut search, mut component) = (Dfs::empty(&forward), vec![0; nodes]);
    for root in finished.into_iter().rev() {
        search.move_to(root);
        iter::from_fn(|| search.next(&forward)).for_each(|node| component[node as usize] = root);
    }
    component
}

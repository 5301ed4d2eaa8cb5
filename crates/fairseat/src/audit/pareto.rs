//! Whether students could trade seats, or take free ones, so that some gain and none loses, in O(|E|).
//!
//! One school leads to another if a student of the first likes the second at least as much. The
//! unassigned are one more node. A school with a free seat leads to a last node, and that to all
//! others, which closes every chain into a cycle. An improvement is a cycle on which someone gains.

use petgraph::{
    algo::{astar, kosaraju_scc},
    graph::{DiGraph, NodeIndex},
    visit::EdgeRef,
};

use crate::{
    model::{
        ids::{self, SchoolId, StudentId},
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

pub(super) fn improvement(market: &StrictMarket, seats: &Seats) -> Option<Improvement> {
    let (lists, mut free_seats) = (market.lists(), market.capacity().clone());
    for (_, seat) in seats.taken() {
        free_seats[seat.school] = free_seats[seat.school].saturating_sub(1);
    }
    let transfers = |student| {
        let (seat, equals) = (seats[student], market.equals(student, seats[student].edge));
        let wanted = ids::each(lists.edges(student).start..equals.end);
        wanted.filter(move |&edge| edge != seat.edge).map(move |edge| Transfer {
            student,
            from: seat.school.get(),
            to: lists.choices[edge].school,
            gains: edge < equals.start,
        })
    };
    let all = || lists.students().flat_map(transfers);
    if let Some(only) = all().find(|step| step.gains && free_seats[step.to] > 0) {
        return Some(Improvement { moves: vec![only], is_cycle: false });
    }

    // An arc has its student, and whether she gains.
    let mut graph = DiGraph::<Option<SchoolId>, Option<(StudentId, bool)>>::new();
    lists.schools().for_each(|school| _ = graph.add_node(Some(school)));
    let [unassigned, free] = [(); 2].map(|()| graph.add_node(None));
    let node = |school: Option<SchoolId>| school.map_or(unassigned, |b| NodeIndex::new(b.index()));
    graph.extend_with_edges(
        all().map(|t| (node(t.from), node(Some(t.to)), Some((t.student, t.gains)))),
    );
    let with_room = lists.schools().filter(|&school| free_seats[school] > 0);
    graph.extend_with_edges(with_room.map(|school| (node(Some(school)), free)));
    graph.extend_with_edges(lists.schools().map(Some).chain([None]).map(|to| (free, node(to))));

    let mut component = vec![0; graph.node_count()];
    for (number, nodes) in kosaraju_scc(&graph).iter().enumerate() {
        nodes.iter().for_each(|node| component[node.index()] = number);
    }
    let first = graph.edge_references().find(|arc| {
        arc.weight().is_some_and(|(_, gains)| gains)
            && component[arc.source().index()] == component[arc.target().index()]
    })?;
    let (_, back) = astar(&graph, first.target(), |node| node == first.source(), |_| 1, |_| 0)?;
    let rest = back.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1]));
    let mut cycle: Vec<_> = [first.id()].into_iter().chain(rest).collect();
    let chain_start = cycle.iter().rposition(|&arc| graph[arc].is_none());
    cycle.rotate_left(chain_start.unwrap_or(0));
    let moves = cycle.into_iter().filter_map(|arc| {
        let ((student, gains), (from, to)) = (graph[arc]?, graph.edge_endpoints(arc)?);
        Some(Transfer { student, from: graph[from], to: graph[to]?, gains })
    });
    Some(Improvement { moves: moves.collect(), is_cycle: chain_start.is_none() })
}

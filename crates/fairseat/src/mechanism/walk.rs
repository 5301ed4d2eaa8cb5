//! The loop of rotate-remove (Algorithm 1), for either side, in the fast form of Theorem 5.5.
//!
//! The rotation digraph is never built. The walk keeps one path in it, and extends the path until
//! it ends in a sink, which is dropped for good, or closes a cycle, which is a rotation and is
//! eliminated. The rest of the path stays valid in both cases, so each step is paid for by a
//! removed edge, a new sink or a pair of a rotation: O(|E|) in all.
//!
//! With plain capacities the nodes are schools on both sides. In the students' digraph only a
//! school's worst student can lie on a cycle, so the school stands for her. Under other choice
//! functions they are students, or cohorts of students who all point the same way.

use super::Seats;
use crate::{
    SchoolId, StudentId,
    market::{EdgeId, Id, IdVec, ids},
};

/// One student's part in a rotation. A student-rotation takes her from `upper` down to `lower`, and
/// the school-rotation that undoes it takes her back up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) student: StudentId,
    pub(crate) upper: EdgeId,
    pub(crate) lower: EdgeId,
    /// The school of `upper`.
    pub(crate) school: SchoolId,
}

pub(crate) trait RotationDigraph {
    type Node: Id;

    fn node_count(&self) -> usize;

    /// The node that `node` points to, or `None` if it is a sink.
    ///
    /// The answer is never a sink. An edge that leads to one is illegal (Lemma 5.1): it is removed
    /// on the way, or else it makes `node` a sink too. A sink must stay one.
    fn successor(
        &mut self,
        node: Self::Node,
        is_sink: impl Fn(Self::Node) -> bool,
    ) -> Option<Self::Node>;

    /// The student through whom `node` points to its successor, which it must have.
    fn step(&self, node: Self::Node) -> Step;

    /// Eliminates the rotation in which each node points to the next, and the last to the first.
    ///
    /// Only arcs out of these nodes and into them may change.
    fn eliminate(&mut self, rotation: &[Self::Node]);

    /// The assignment that the rotations so far have led to.
    fn into_seats(self) -> Seats;
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    OnPath,
    Sink,
}

/// Removes edges and eliminates rotations until every node is a sink.
pub(crate) fn rotate_remove(digraph: impl RotationDigraph) -> Seats {
    watch_rotate_remove(digraph, |_, _| {})
}

/// The same, where `watch` sees each rotation just before it is eliminated.
pub(crate) fn watch_rotate_remove<Digraph: RotationDigraph>(
    mut digraph: Digraph,
    mut watch: impl FnMut(&Digraph, &[Digraph::Node]),
) -> Seats {
    let mut mark = IdVec::filled(Mark::Open, digraph.node_count());
    let mut path: Vec<Digraph::Node> = Vec::new();
    for root in ids::all(mark.len()) {
        while mark[root] != Mark::Sink {
            let tail = path.last().copied().unwrap_or_else(|| {
                mark[root] = Mark::OnPath;
                path.push(root);
                root
            });
            match digraph.successor(tail, |node| mark[node] == Mark::Sink) {
                None => {
                    mark[tail] = Mark::Sink;
                    path.pop();
                }
                Some(next) if mark[next] == Mark::Open => {
                    mark[next] = Mark::OnPath;
                    path.push(next);
                }
                Some(next) => {
                    let start = path.iter().rposition(|&node| node == next);
                    let start =
                        start.expect("a node that is neither open nor a sink is on the path");
                    watch(&digraph, &path[start..]);
                    digraph.eliminate(&path[start..]);
                    path.drain(start..).for_each(|node| mark[node] = Mark::Open);
                }
            }
        }
    }
    digraph.into_seats()
}

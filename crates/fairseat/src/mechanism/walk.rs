//! The loop of rotate-remove (Algorithm 1), for either side, in the fast form of Theorem 5.5.
//!
//! The rotation digraph is never built. The walk keeps one path in it, and extends the path until
//! it ends in a sink, which is dropped for good, or closes a cycle, which is a rotation and is
//! eliminated. The rest of the path stays valid in both cases, so each step is paid for by a
//! removed edge, a new sink or a pair of a rotation: O(|E|) in all.
//!
//! The nodes are blocks on both sides. In the students' digraph only a block's worst student can lie
//! on a cycle, so the block stands for her. Under a user's choice function they are students.

use crate::model::ids::{self, Id, IdVec};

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

    /// Eliminates the rotation in which each node points to the next, and the last to the first.
    ///
    /// Only arcs out of these nodes and into them may change.
    fn eliminate(&mut self, rotation: &[Self::Node]);
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    OnPath,
    Sink,
}

pub(crate) struct Walk<Digraph: RotationDigraph> {
    pub(crate) digraph: Digraph,
    marks: IdVec<Digraph::Node, Mark>,
    path: Vec<Digraph::Node>,
}

/// Removes edges and eliminates rotations until every node is a sink.
pub(crate) fn rotate_remove<Digraph: RotationDigraph>(digraph: Digraph) -> Digraph {
    Walk::new(digraph).finish(|_, _, _| {})
}

impl<Digraph: RotationDigraph> Walk<Digraph> {
    pub(crate) fn new(digraph: Digraph) -> Self {
        Self { marks: IdVec::filled(Mark::Open, digraph.node_count()), digraph, path: Vec::new() }
    }

    pub(crate) fn is_sink(&self, node: Digraph::Node) -> bool {
        self.marks[node] == Mark::Sink
    }

    /// Walks from each node in turn until all are sinks, with `watch` as in [`Self::follow`].
    pub(crate) fn finish(
        mut self,
        mut watch: impl FnMut(&Digraph, &[Digraph::Node], &[Digraph::Node]),
    ) -> Digraph {
        for root in ids::all(self.marks.len()) {
            while !self.is_sink(root) {
                self.follow(root, &mut watch);
            }
        }
        self.digraph
    }

    /// Walks from `root`, which is no sink, until it is one or has been on a rotation. Just before each
    /// rotation is eliminated, `watch` sees the path that led to it, and the rotation.
    #[inline]
    pub(crate) fn follow(
        &mut self,
        root: Digraph::Node,
        mut watch: impl FnMut(&Digraph, &[Digraph::Node], &[Digraph::Node]),
    ) {
        let Self { digraph, marks, path } = self;
        marks[root] = Mark::OnPath;
        path.push(root);
        while let Some(&tail) = path.last() {
            match digraph.successor(tail, |node| marks[node] == Mark::Sink) {
                None => {
                    marks[tail] = Mark::Sink;
                    path.pop();
                }
                Some(next) if marks[next] == Mark::Open => {
                    marks[next] = Mark::OnPath;
                    path.push(next);
                }
                Some(next) => {
                    let start = path.iter().rposition(|&node| node == next);
                    let start =
                        start.expect("a node that is neither open nor a sink is on the path");
                    watch(digraph, &path[..start], &path[start..]);
                    digraph.eliminate(&path[start..]);
                    path.drain(start..).for_each(|node| marks[node] = Mark::Open);
                }
            }
        }
    }
}

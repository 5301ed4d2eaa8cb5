//! The loop of rotate-remove (Algorithm 1), for either side, in the fast form of Theorem 5.5.
//!
//! The rotation digraph is never built. The walk keeps one path in it, and extends the path until
//! it ends in a sink, which is dropped for good, or closes a cycle, which is a rotation and is
//! eliminated. The rest of the path stays valid in both cases, so each step is paid for by a
//! removed edge, a new sink or a pair of a rotation: O(|E|) in all.
//!
//! The nodes are schools on both sides. In the students' digraph only a school's worst student
//! can lie on a cycle, so the school stands for her.

use crate::{
    SchoolId, StudentId,
    market::{EdgeId, IdVec, ids},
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
    /// The school that `school` points to, or `None` if it is a sink.
    ///
    /// The answer is never a sink. An edge that leads to one is illegal (Lemma 5.1): it is removed
    /// on the way, or else it makes `school` a sink too. A sink must stay one.
    fn successor(
        &mut self,
        school: SchoolId,
        is_sink: impl Fn(SchoolId) -> bool,
    ) -> Option<SchoolId>;

    /// The student through whom `school` points to its successor, which it must have.
    fn step(&self, school: SchoolId) -> Step;

    /// Eliminates the rotation in which each school points to the next, and the last to the first.
    ///
    /// Only arcs out of these schools and into them may change.
    fn eliminate(&mut self, rotation: &[SchoolId]);
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Open,
    OnPath,
    Sink,
}

/// Removes edges and eliminates rotations until every school is a sink. `watch` sees each rotation
/// just before it is eliminated.
pub(crate) fn rotate_remove<Digraph: RotationDigraph>(
    digraph: &mut Digraph,
    school_count: usize,
    mut watch: impl FnMut(&Digraph, &[SchoolId]),
) {
    let mut mark = IdVec::filled(Mark::Open, school_count);
    let mut path: Vec<SchoolId> = Vec::new();
    for root in ids::all(school_count) {
        while mark[root] != Mark::Sink {
            let tail = path.last().copied().unwrap_or_else(|| {
                mark[root] = Mark::OnPath;
                path.push(root);
                root
            });
            match digraph.successor(tail, |school| mark[school] == Mark::Sink) {
                None => {
                    mark[tail] = Mark::Sink;
                    path.pop();
                }
                Some(next) if mark[next] == Mark::Open => {
                    mark[next] = Mark::OnPath;
                    path.push(next);
                }
                Some(next) => {
                    let start = path.iter().rposition(|&school| school == next);
                    let start =
                        start.expect("a school that is neither open nor a sink is on the path");
                    watch(digraph, &path[start..]);
                    digraph.eliminate(&path[start..]);
                    path.drain(start..).for_each(|school| mark[school] = Mark::Open);
                }
            }
        }
    }
}

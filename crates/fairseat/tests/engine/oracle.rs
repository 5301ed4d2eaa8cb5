//! The paper's definitions, applied by exhaustive search. Nothing here calls the engine.

use crate::instance::{Instance, Rule, Seats};

impl Instance {
    /// The school's position in the student's list. Having no school is worst.
    pub(crate) fn position(&self, student: usize, school: Option<usize>) -> usize {
        let list = &self.students[student];
        school.map_or(list.len(), |school| list.iter().position(|&other| other == school).unwrap())
    }

    /// The applicants whom the school chooses from those in the pool.
    pub(crate) fn choose(&self, school: usize, in_pool: impl Fn(usize) -> bool) -> Vec<usize> {
        if self.rule == Rule::Blocks {
            return self.seated(school, in_pool).concat();
        }
        let pool = || self.schools[school].iter().copied().filter(|&a| in_pool(a));
        let of_group = |group| move |a: &usize| self.groups.get(a) == Some(&group);
        let numbers = self.reserves.range((school, 0)..(school + 1, 0));
        let mut chosen = Vec::new();
        if self.rule == Rule::Reserves {
            for (&(_, group), &seats) in numbers.clone() {
                chosen.extend(pool().filter(of_group(group)).take(seats));
            }
        }
        let mut linked = [0, 1, 2, 3, 4];
        for a in pool() {
            let fits = match self.rule {
                Rule::Reserves | Rule::Blocks => !chosen.contains(&a),
                Rule::Ceilings => numbers.clone().all(|(&(_, group), &most)| {
                    chosen.iter().copied().chain([a]).filter(of_group(group)).count() <= most
                }),
                Rule::Interpreters => {
                    let [first, second] = [a % 3, (a % 3 + 1 + a / 3 % 2) % 5].map(|x| linked[x]);
                    linked = linked.map(|part| if part == second { first } else { part });
                    first != second
                }
            };
            if fits && chosen.len() < self.capacity[school] {
                chosen.push(a);
            }
        }
        chosen
    }

    /// Whether the school chooses the student from its own students and her.
    pub(crate) fn would_take(&self, seats: &Seats, school: usize, student: usize) -> bool {
        self.choose(school, |a| a == student || seats[a] == Some(school)).contains(&student)
    }

    pub(crate) fn blocking_pairs(&self, seats: &Seats) -> Vec<(usize, usize)> {
        let better =
            |a: usize| self.students[a][..self.position(a, seats[a])].iter().map(move |&b| (a, b));
        (0..seats.len()).flat_map(better).filter(|&(a, b)| self.would_take(seats, b, a)).collect()
    }

    pub(crate) fn respects_consent(&self, seats: &Seats) -> bool {
        self.blocking_pairs(seats).iter().all(|&(student, _)| self.consent[student])
    }

    /// Whether every student likes `first` at least as much as `second`.
    pub(crate) fn dominates(&self, first: &Seats, second: &Seats) -> bool {
        (0..first.len()).all(|a| self.position(a, first[a]) <= self.position(a, second[a]))
    }

    /// It respects consent, and no assignment that does is better for some and worse for none.
    #[track_caller]
    pub(crate) fn assert_constrained_efficient(&self, seats: &Seats) {
        let all = self.assignments();
        assert!(all.contains(seats) && self.respects_consent(seats), "{self:?}");
        let mut better = all.iter().filter(|&m| m != seats && self.dominates(m, seats));
        assert_eq!(better.find(|m| self.respects_consent(m)), None, "{self:?}");
    }

    /// The member of the set that dominates all others, and the one that all others dominate.
    pub(crate) fn extremes(&self, set: &[Seats]) -> (Seats, Seats) {
        let best = set.iter().find(|m| set.iter().all(|other| self.dominates(m, other)));
        let worst = set.iter().find(|m| set.iter().all(|other| self.dominates(other, m)));
        (best.unwrap().clone(), worst.unwrap().clone())
    }

    pub(crate) fn assignments(&self) -> Vec<Seats> {
        let mut partial = vec![Seats::new()];
        for list in &self.students {
            let mut longer = Vec::new();
            for seats in partial {
                let has_room = |&b: &usize| {
                    let pool = |a: usize| a == seats.len() || seats.get(a) == Some(&Some(b));
                    self.choose(b, pool).len() == (0..=seats.len()).filter(|&a| pool(a)).count()
                };
                let options = list.iter().copied().filter(has_room).map(Some).chain([None]);
                longer.extend(options.map(|school| [&seats[..], &[school]].concat()));
            }
            partial = longer;
        }
        partial
    }
}

/// Every assignment of a market of up to 8 students and 8 schools. A set of assignments is a list
/// of flags, and a set of pairs is the bits of a word.
pub(crate) struct Oracle {
    pub(crate) all: Vec<Seats>,
    pairs: Vec<u64>,
    blocking: Vec<u64>,
}

impl Oracle {
    pub(crate) fn new(instance: &Instance) -> Self {
        assert!(instance.students.len() <= 8 && instance.schools.len() <= 8);
        let bit = |(student, school): (usize, usize)| 1_u64 << (student * 8 + school);
        let all = instance.assignments();
        let matched =
            |m: &Seats| m.iter().enumerate().filter_map(|(a, &b)| Some(bit((a, b?)))).sum();
        let pairs = all.iter().map(matched).collect();
        let blocking =
            all.iter().map(|m| instance.blocking_pairs(m).into_iter().map(bit).sum()).collect();
        Self { all, pairs, blocking }
    }

    /// The assignments that no member of `set` blocks: the complement of the paper's I(set).
    fn unblocked_by(&self, set: &[bool]) -> Vec<bool> {
        let used =
            self.pairs.iter().zip(set).filter(|(_, member)| **member).fold(0, |u, (p, _)| u | p);
        self.blocking.iter().map(|blocking| blocking & used == 0).collect()
    }

    fn members(&self, set: &[bool]) -> Vec<Seats> {
        self.all.iter().zip(set).filter(|(_, member)| **member).map(|(m, _)| m.clone()).collect()
    }

    /// The sets L⁰ (the stable ones), L¹ and so on of Appendix A, up to the operator's fixed point.
    pub(crate) fn iterates(&self) -> Vec<Vec<Seats>> {
        let mut set: Vec<bool> = self.blocking.iter().map(|&pairs| pairs == 0).collect();
        let mut iterates = Vec::new();
        loop {
            iterates.push(self.members(&set));
            let next = self.unblocked_by(&self.unblocked_by(&set));
            if next == set {
                assert_eq!(self.unblocked_by(&set), set, "the fixed point has the legal property");
                return iterates;
            }
            set = next;
        }
    }

    pub(crate) fn stable(&self) -> Vec<Seats> {
        self.iterates().swap_remove(0)
    }

    pub(crate) fn legal(&self) -> Vec<Seats> {
        self.iterates().pop().unwrap()
    }
}

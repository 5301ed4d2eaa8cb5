//! Guarantees, stages, twins, the fallback and the lottery as docs/families.md states them, on top of the
//! [slow reading](crate::slow) of one solve. Nothing here calls the libraries.

use crate::{
    district::{District, Seats},
    process::Guarantee,
    slow::{Queue, Rules, Supplied},
};

/// A run's result.
pub(crate) struct Placed {
    pub(crate) seats: Seats,
    pub(crate) before_fallback: Seats,
    /// Each student's list as it held in her stage.
    pub(crate) lists: Vec<Vec<usize>>,
    pub(crate) has_joined: Vec<bool>,
    /// The twins who joined or were joined, and wait for no other school.
    pub(crate) stays: Vec<bool>,
    /// The block whose own seat each student uses, unless the fallback gave it.
    pub(crate) held: Seats,
    /// Whether a seat that a twin left went to someone else.
    pub(crate) was_refilled: bool,
}

impl District {
    pub(crate) fn all(&self) -> std::ops::Range<usize> {
        0..self.students.len()
    }

    /// Each with whether the student asks to be with that one.
    pub(crate) fn siblings(&self, a: usize) -> Vec<(usize, bool)> {
        let (process, asks) = (&self.process, self.students[a].flags[0] == Some(true));
        let of_column = process.families.iter().flat_map(|families| {
            self.all()
                .filter(move |&other| {
                    other != a && families[a].is_some() && families[other] == families[a]
                })
                .map(move |other| (other, asks))
        });
        let links = process
            .links
            .iter()
            .flatten()
            .flat_map(|&(x, y, together)| [(x, y, together), (y, x, together)]);
        of_column.chain(links.filter(|link| link.0 == a).map(|link| (link.1, link.2))).collect()
    }

    /// The student, her siblings, theirs, and so on.
    pub(crate) fn family(&self, a: usize) -> Vec<usize> {
        let mut family = vec![a];
        while let Some(new) = family
            .iter()
            .flat_map(|&own| self.siblings(own))
            .find(|other| !family.contains(&other.0))
        {
            family.push(new.0);
        }
        family
    }

    /// Lower wins.
    pub(crate) fn draw(&self, a: usize, b: usize) -> [Vec<u8>; 2] {
        let (process, school) = (
            &self.process,
            if self.draws_at_each_school { format!(":b{b}") } else { String::new() },
        );
        let name = match process.families.as_ref().and_then(|families| families[a]) {
            _ if !process.is_per_family => format!("a{a}"),
            Some(family) => format!("f{family}"),
            None => self.family_name(a),
        };
        let count = process.tickets.as_ref().and_then(|tickets| tickets[a]).unwrap_or(1);
        let names =
            [name.clone()].into_iter().chain((2..=count).map(|number| format!("{name}#{number}")));
        [
            names.map(|name| self.digest(&(name + &school))).min().unwrap(),
            self.digest(&format!("a{a}{school}")),
        ]
    }

    pub(crate) fn is_guaranteed(&self, a: usize, b: usize, sibling_offered: bool) -> bool {
        match &self.process.guarantee {
            Some(Guarantee::At(schools)) => schools[a] == Some(b),
            Some(Guarantee::For(condition)) => {
                self.students[a].list.iter().any(|own| own.school == b)
                    && self
                        .pair(a, b, Supplied { sibling_offered, guaranteed: false })
                        .holds(condition)
            }
            None => false,
        }
    }

    pub(crate) fn capacity(&self, b: usize) -> usize {
        self.schools[b].capacity
            + self
                .all()
                .filter(|&a| self.process.adds_seat && self.is_guaranteed(a, b, false))
                .count()
    }

    pub(crate) fn grade(&self, b: usize) -> usize {
        self.process.grades.as_ref().map_or(0, |grades| grades[b])
    }

    pub(crate) fn site(&self, b: usize) -> Result<usize, usize> {
        self.process.sites.as_ref().and_then(|sites| sites[b]).ok_or(b)
    }

    fn list_with_guarantee(&self, a: usize) -> Vec<usize> {
        let mut list = self.list(a);
        list.extend(
            (0..self.schools.len())
                .find(|&b| !list.contains(&b) && self.is_guaranteed(a, b, false)),
        );
        list
    }

    /// Her grade, unless there are stages and she has no school to tell by.
    pub(crate) fn stage(&self, a: usize) -> Option<usize> {
        let first = self.students[a]
            .list
            .first()
            .map(|own| own.school)
            .or_else(|| self.list_with_guarantee(a).first().copied());
        first.map(|b| self.grade(b)).or(self.process.grades.is_none().then_some(0))
    }

    /// Whether an elder was placed at the school's site; and whether one was with whom she is to be together.
    fn offer(&self, a: usize, b: usize, seats: &Seats) -> [bool; 2] {
        let is_there = |other: usize| {
            seats[other].is_some_and(|own| {
                self.grade(own) > self.grade(b) && self.site(own) == self.site(b)
            })
        };
        let elders: Vec<_> =
            self.siblings(a).into_iter().filter(|other| is_there(other.0)).collect();
        [!elders.is_empty(), self.process.is_together && elders.iter().any(|elder| elder.1)]
    }

    pub(crate) fn supplied(&self, a: usize, b: usize, seats: &Seats) -> Supplied {
        let [sibling_offered, _] = self.offer(a, b, seats);
        Supplied { sibling_offered, guaranteed: self.is_guaranteed(a, b, sibling_offered) }
    }

    pub(crate) fn twins(&self, a: usize) -> Vec<usize> {
        let siblings = self.siblings(a).into_iter().map(|other| other.0);
        siblings
            .filter(|&other| self.process.has_twins && self.stage(other) == self.stage(a))
            .collect()
    }

    pub(crate) fn run(&self, consents: &[bool]) -> Placed {
        let count = self.students.len();
        let mut all = Placed {
            seats: vec![None; count],
            before_fallback: Vec::new(),
            lists: vec![Vec::new(); count],
            has_joined: vec![false; count],
            stays: self.all().map(|a| self.stays_with_twin(a)).collect(),
            held: vec![None; count],
            was_refilled: false,
        };
        let mut left = vec![Vec::new(); self.schools.len()];
        for grade in (0..3).rev() {
            let elders = self.without_kept_fallback(&all.seats);
            let list = |a: usize| {
                let list =
                    self.list_with_guarantee(a).into_iter().filter(|&b| self.grade(b) == grade);
                let (front, back): (Vec<_>, Vec<_>) =
                    list.partition(|&b| self.offer(a, b, &elders)[1]);
                if self.stage(a) == Some(grade) {
                    self.as_responded(a, [front, back].concat(), &elders)
                } else {
                    Vec::new()
                }
            };
            let rules =
                self.rules_of(self.all().map(list).collect(), |a, b| self.supplied(a, b, &elders));
            let keeping = self.keeping_offers(&rules, &elders);
            let mut seats = keeping.without_waiting(&all.stays).kesten(consents);
            let held = self.join_twins(&keeping, &mut seats, consents, &mut all);
            for a in self.all().filter(|&a| self.stage(a) == Some(grade)) {
                (all.seats[a], all.lists[a]) = (seats[a], rules.lists[a].clone());
                all.held[a] =
                    held[a].filter(|&at| seats[a].is_some_and(|b| at < rules.schools[b].len()));
            }
            for b in (0..self.schools.len()).filter(|&b| self.grade(b) == grade) {
                let taken = |at| {
                    self.all()
                        .filter(|&a| {
                            seats[a] == Some(b) && (self.blocks.is_empty() || held[a] == Some(at))
                        })
                        .count()
                };
                left[b] = rules.schools[b]
                    .iter()
                    .enumerate()
                    .map(|(at, block)| block.seats.saturating_sub(taken(at)))
                    .collect();
            }
        }
        all.before_fallback = all.seats.clone();
        for (order, grade) in self
            .process
            .fallback
            .iter()
            .flat_map(|order| (0..3).rev().map(move |grade| (order, grade)))
        {
            let supplied = |a, b| self.supplied(a, b, &all.seats);
            let list = |a: usize| {
                let is_new = |&b: &usize| self.grade(b) == grade && !all.lists[a].contains(&b);
                let is_waiting = all.seats[a].is_none()
                    && self.stage(a) == Some(grade)
                    && self.students[a].standing.takes_fallback();
                let mut list: Vec<_> =
                    (0..self.schools.len()).filter(|b| is_waiting && is_new(b)).collect();
                list.sort_by_cached_key(|&b| {
                    (
                        self.pair(a, b, supplied(a, b)).keys(order),
                        self.digest(&format!("a{a}:b{b}:choice")),
                    )
                });
                list
            };
            let mut rules = self.rules_of(self.all().map(list).collect(), supplied);
            rules.schools.iter_mut().zip(&left).for_each(|(blocks, left)| {
                blocks.iter_mut().zip(left).for_each(|(block, &left)| block.seats = left)
            });
            let late = rules.kesten(&vec![false; count]);
            all.seats.iter_mut().zip(late).for_each(|(seat, late)| *seat = seat.or(late));
        }
        all
    }

    /// Gives the block whose seat each student uses.
    fn join_twins(
        &self,
        rules: &Rules,
        seats: &mut Seats,
        consents: &[bool],
        all: &mut Placed,
    ) -> Seats {
        let plain = rules.with_low_claims();
        let mut held = plain.holdings(seats);
        loop {
            let mut has_moved = false;
            loop {
                let place = |a: usize, seat: Option<usize>| {
                    rules.lists[a].iter().position(|&b| Some(b) == seat).unwrap_or(usize::MAX)
                };
                let pulling = self.without_kept_fallback(seats);
                let wish = |a: usize| {
                    let better = self
                        .twins(a)
                        .into_iter()
                        .filter(|&twin| place(a, pulling[twin]) < place(a, seats[a]));
                    better.min_by_key(|&twin| (place(a, seats[twin]), twin))
                };
                let wishes = self.all().filter_map(|a| Some((a, wish(a)?)));
                let Some((a, twin)) =
                    wishes.max_by_key(|&(a, twin)| (wish(twin).is_none(), format!("a{a}")))
                else {
                    break;
                };
                (seats[a], held[a], all.has_joined[a]) = (seats[twin], None, true);
                (all.stays[a], all.stays[twin], has_moved) = (true, true, true);
            }
            if !has_moved {
                return held;
            }
            let mut round = plain.keeping(seats, &held);
            for a in self.all().filter(|&a| all.stays[a]) {
                round.lists[a].retain(|&b| Some(b) == seats[a] && held[a].is_some());
            }
            let next = round.kesten(consents);
            held = round.holdings(&next);
            for a in self
                .all()
                .filter(|&a| next[a].is_some_and(|own| Some(own) != seats[a]))
                .collect::<Vec<_>>()
            {
                (seats[a], all.was_refilled) = (next[a], true);
            }
        }
    }
}

impl Rules {
    /// The same rules without heirs. A student gets a low claim on each block that hands its seats to one of hers.
    pub(crate) fn with_low_claims(&self) -> Self {
        let mut plain = self.clone();
        for (b, blocks) in
            self.schools.iter().enumerate().filter(|(b, _)| self.routes[*b].is_empty())
        {
            let heirs = |at: usize| std::iter::successors(Some(at), |&own| blocks[own].heir);
            let route = |a| {
                let own = (0..blocks.len()).filter(|&at| blocks[at].students.contains(&a));
                own.flat_map(|at| {
                    [at].into_iter()
                        .chain((0..at).filter(move |&giver| heirs(giver).any(|heir| heir == at)))
                })
                .collect()
            };
            plain.routes[b] = (0..self.lists.len()).map(route).collect();
            for (at, block) in blocks.iter().enumerate() {
                let mut students = Vec::new();
                for a in heirs(at).flat_map(|heir| &blocks[heir].students) {
                    students.extend(Some(*a).filter(|a| !students.contains(a)));
                }
                plain.schools[b][at] = Queue { seats: block.seats, heir: None, students };
            }
        }
        plain
    }

    /// Each student's block, when her school chooses from its students and from those whom it refuses.
    pub(crate) fn holdings(&self, seats: &Seats) -> Seats {
        let mut held = vec![None; seats.len()];
        for b in 0..self.schools.len() {
            let own: Vec<_> = (0..seats.len()).filter(|&a| seats[a] == Some(b)).collect();
            let prefers = |a: usize| {
                self.lists[a]
                    .iter()
                    .take_while(|&&other| Some(other) != seats[a])
                    .any(|&other| other == b)
            };
            let refused = (0..seats.len()).filter(|&a| {
                prefers(a) && !self.choose(b, &[&own[..], &[a]].concat()).contains(&a)
            });
            for (at, students) in self
                .seated(b, &Vec::from_iter(own.iter().copied().chain(refused)))
                .into_iter()
                .enumerate()
            {
                students.into_iter().filter(|a| own.contains(a)).for_each(|a| held[a] = Some(at));
            }
        }
        held
    }

    /// A later round: each student comes first in the block that she holds, and drops her lower choices.
    pub(crate) fn keeping(&self, seats: &Seats, held: &Seats) -> Self {
        let mut round = self.clone();
        for (list, seat) in round.lists.iter_mut().zip(seats) {
            list.truncate(
                list.iter().position(|&b| Some(b) == *seat).map_or(list.len(), |at| at + 1),
            );
        }
        for (b, blocks) in round.schools.iter_mut().enumerate() {
            for (at, block) in blocks.iter_mut().enumerate() {
                block.students.sort_by_key(|&a| (seats[a], held[a]) != (Some(b), Some(at)));
            }
        }
        round
    }
}

//! The rules as docs/policy.md states them, one student and one step at a time. Nothing here calls the
//! libraries.

use sha2::{Digest, Sha256};

use crate::district::{
    Block, Choice, Condition, District, Key, Number, School, Seats, Size, Student,
};

/// Each student's list after the lottery, and each school's blocks.
#[derive(Clone)]
pub(crate) struct Rules {
    pub(crate) lists: Vec<Vec<usize>>,
    pub(crate) schools: Vec<Vec<Queue>>,
    /// For each school and student, the school's blocks in the order in which she tries them. It is empty
    /// without routes.
    pub(crate) routes: Vec<Vec<Vec<usize>>>,
}

#[derive(Clone)]
pub(crate) struct Queue {
    pub(crate) seats: usize,
    pub(crate) heir: Option<usize>,
    /// The eligible applicants, best first.
    pub(crate) students: Vec<usize>,
}

/// What the engine supplies about a student at a school.
#[derive(Clone, Copy, Default)]
pub(crate) struct Supplied {
    pub(crate) sibling_offered: bool,
    pub(crate) guaranteed: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Pair<'a>(&'a Student, &'a Choice, &'a School, Supplied);

/// An application that was never made.
const BLANK: Choice =
    Choice { school: 0, rank: 0, priority: None, has_sibling: false, audition: None };

impl Pair<'_> {
    fn number(self, number: &Number) -> Option<i64> {
        let Self(student, choice, school, _) = self;
        match number {
            Number::Mark(at) => student.marks[*at],
            Number::Audition => choice.audition,
            Number::Born => student.born,
            Number::Points([a, b, c]) => Some(
                a * student.marks[0]? - b * student.marks[1]?
                    + 1_000 * c * i64::from(student.flags[0] == Some(true)),
            ),
            // The haversine formula.
            Number::Distance => {
                let [home, there] = [student.place?, school.place]
                    .map(|place| place.map(|part| (part as f64 / 1e3).to_radians()));
                let half = |at: usize| ((home[at] - there[at]) / 2.0).sin().powi(2);
                let share = half(0) + home[0].cos() * there[0].cos() * half(1);
                Some((2.0 * 6_371_008.8 * share.sqrt().atan2((1.0 - share).sqrt())).round() as i64)
            }
        }
    }

    pub(crate) fn holds(self, condition: &Condition) -> bool {
        let Self(student, choice, school, supplied) = self;
        match condition {
            Condition::SiblingOffered => supplied.sibling_offered,
            Condition::Guaranteed => supplied.guaranteed,
            Condition::Flag(at) => student.flags[*at] == Some(true),
            Condition::HasSibling => choice.has_sibling,
            Condition::Late => student.standing.rounds_late > 0,
            Condition::InZone => student.zone == Some(school.zone),
            Condition::ZoneIsNot(zone) => student.zone.is_some_and(|own| own != *zone),
            Condition::Compare(number, sign, other) => {
                self.number(number).is_some_and(|own| match *sign {
                    "=" => own == *other,
                    "!=" => own != *other,
                    "<" => own < *other,
                    "<=" => own <= *other,
                    ">" => own > *other,
                    _ => own >= *other,
                })
            }
            Condition::Not(own) => !self.holds(own),
            Condition::And(both) => both.iter().all(|own| self.holds(own)),
            Condition::Or(both) => both.iter().any(|own| self.holds(own)),
        }
    }

    /// Lower comes first.
    pub(crate) fn keys(self, order: &[Key]) -> Vec<i64> {
        let key = |key: &Key| match key {
            Key::Holds(condition) => Some(i64::from(!self.holds(condition))),
            Key::Lower(number) => self.number(number),
            Key::Higher(number) => self.number(number).map(|own| -own),
        };
        order.iter().map(key).chain([self.1.priority]).map(|key| key.unwrap_or(i64::MAX)).collect()
    }
}

impl School {
    /// Its blocks by their numbers, each with its seats. That of the rest has none as yet.
    pub(crate) fn own_seats(&self, blocks: &[Block], capacity: usize) -> Vec<(usize, usize)> {
        let seats = |block: &Block| match block.size {
            Size::Rest => 0,
            Size::Seats(seats) => seats,
            Size::Column => self.kept.unwrap_or(0),
            Size::Percent(share, "down") => share * capacity / 100,
            Size::Percent(share, "up") => (share * capacity).div_ceil(100),
            Size::Percent(share, _) => (share * capacity + 50) / 100,
        };
        let own = blocks
            .iter()
            .enumerate()
            .filter(|(_, block)| block.is_arts.is_none_or(|is| is == self.is_arts));
        own.map(|(at, block)| (at, seats(block))).collect()
    }
}

impl District {
    pub(crate) fn digest(&self, rest: &str) -> Vec<u8> {
        Sha256::digest(format!("{}:{rest}", self.seed)).to_vec()
    }

    pub(crate) fn pair(&self, a: usize, b: usize, supplied: Supplied) -> Pair<'_> {
        let choice = self.students[a].list.iter().find(|own| own.school == b);
        Pair(&self.students[a], choice.unwrap_or(&BLANK), &self.schools[b], supplied)
    }

    /// Lower comes first.
    pub(crate) fn place_in(
        &self,
        order: &[Key],
        (a, b): (usize, usize),
        supplied: Supplied,
    ) -> impl Ord + use<> {
        let own = &self.students[a].standing;
        (
            !supplied.guaranteed,
            own.rounds_late * usize::from(own.queues_last),
            self.pair(a, b, supplied).keys(order),
            self.draw(a, b),
        )
    }

    /// Her list after the lottery.
    pub(crate) fn list(&self, a: usize) -> Vec<usize> {
        let mut list: Vec<_> = self.students[a].list.iter().collect();
        list.sort_by_cached_key(|own| {
            (own.rank, self.digest(&format!("a{a}:b{}:choice", own.school)))
        });
        list.into_iter().map(|own| own.school).collect()
    }

    pub(crate) fn rules(&self) -> Rules {
        self.rules_of((0..self.students.len()).map(|a| self.list(a)).collect(), |_, _| {
            Supplied::default()
        })
    }

    pub(crate) fn rules_of(
        &self,
        lists: Vec<Vec<usize>>,
        supplied: impl Fn(usize, usize) -> Supplied,
    ) -> Rules {
        let (mut schools, mut routes) = (Vec::new(), Vec::new());
        for (b, school) in self.schools.iter().enumerate() {
            let pair = |a: usize| lists[a].contains(&b).then(|| self.pair(a, b, supplied(a, b)));
            let queue = |eligible: Option<&Condition>, order: &[Key]| {
                let may = |&a: &usize| {
                    pair(a).is_some_and(|pair| eligible.is_none_or(|own| pair.holds(own)))
                };
                let mut students: Vec<_> = (0..self.students.len()).filter(may).collect();
                students.sort_by_cached_key(|&a| self.place_in(order, (a, b), supplied(a, b)));
                students
            };
            let capacity = self.capacity(b);
            let own = school.own_seats(&self.blocks, capacity);
            let step = |block: usize| own.iter().position(|own| own.0 == block);
            let rest = capacity - own.iter().map(|own| own.1).sum::<usize>();
            let queues = own.iter().map(|&(at, seats)| {
                let block = &self.blocks[at];
                Queue {
                    seats: if block.size == Size::Rest { rest } else { seats },
                    heir: block.heir.map(|heir| step(heir).unwrap()),
                    students: queue(
                        block.eligible.as_ref(),
                        block.order.as_ref().unwrap_or(&self.order),
                    ),
                }
            });
            let whole = self.blocks.is_empty().then(|| Queue {
                seats: rest,
                heir: None,
                students: queue(None, &self.order),
            });
            let extra = Some(queue(Some(&Condition::Guaranteed), &self.order))
                .filter(|students| !students.is_empty());
            let extra = extra.map(|students| Queue { seats: students.len(), heir: None, students });
            let all: Vec<_> = queues.chain(whole).chain(extra).collect();
            let count = all.len();
            schools.push(all);
            let route = |a| {
                let fits = self
                    .routes
                    .iter()
                    .find(|route| pair(a).is_some_and(|pair| pair.holds(&route.0)));
                let first: Vec<_> = fits
                    .into_iter()
                    .flat_map(|route| &route.1)
                    .filter_map(|&block| step(block))
                    .collect();
                first
                    .iter()
                    .copied()
                    .chain((0..count).filter(|step| !first.contains(step)))
                    .collect()
            };
            routes.push(
                (0..self.students.len()).filter(|_| !self.routes.is_empty()).map(route).collect(),
            );
        }
        Rules { lists, schools, routes }
    }
}

impl Rules {
    /// Whom each of the school's blocks seats from the pool.
    pub(crate) fn seated(&self, school: usize, pool: &[usize]) -> Vec<Vec<usize>> {
        let blocks = &self.schools[school];
        let mut queues: Vec<Vec<_>> = blocks
            .iter()
            .map(|block| block.students.iter().copied().filter(|a| pool.contains(a)).collect())
            .collect();
        if self.routes[school].is_empty() {
            // Each block in turn takes its best from those who are left.
            let mut seats: Vec<_> = blocks.iter().map(|block| block.seats).collect();
            for at in 0..blocks.len() {
                let taken = queues[..at].concat();
                queues[at].retain(|a| !taken.contains(a));
                queues[at].truncate(seats[at]);
                blocks[at].heir.inspect(|&heir| seats[heir] += seats[at] - queues[at].len());
            }
            return queues;
        }
        // Everyone tries the first block of her route that has not rejected her.
        loop {
            let tries = |a: usize| {
                self.routes[school][a].iter().copied().find(|&at| queues[at].contains(&a))
            };
            let held: Vec<Vec<_>> = (0..blocks.len())
                .map(|at| queues[at].iter().copied().filter(|&a| tries(a) == Some(at)).collect())
                .collect();
            let Some(at) = (0..blocks.len()).find(|&at| held[at].len() > blocks[at].seats) else {
                return held;
            };
            queues[at].retain(|a| !held[at][blocks[at].seats..].contains(a));
        }
    }

    pub(crate) fn choose(&self, school: usize, pool: &[usize]) -> Vec<usize> {
        self.seated(school, pool).concat()
    }

    /// Deferred acceptance in simultaneous steps. Also gives each interrupter, with her school and the step
    /// at which it rejected her: it had held her while it rejected another.
    fn deferred_acceptance(&self, lists: &[Vec<usize>]) -> (Seats, Vec<(usize, usize, usize)>) {
        let (mut next, mut has_interrupted, mut interrupters) =
            (vec![0; lists.len()], vec![false; lists.len()], Vec::new());
        for step in 0.. {
            let seats: Seats =
                lists.iter().zip(&next).map(|(list, &at)| list.get(at).copied()).collect();
            let mut is_over = true;
            for b in 0..self.schools.len() {
                let pool: Vec<_> = (0..lists.len()).filter(|&a| seats[a] == Some(b)).collect();
                let kept = self.choose(b, &pool);
                for &a in pool.iter().filter(|_| kept.len() < pool.len()) {
                    if !kept.contains(&a) {
                        interrupters.extend(has_interrupted[a].then_some((a, b, step)));
                        (next[a], is_over) = (next[a] + 1, false);
                    }
                    has_interrupted[a] = kept.contains(&a);
                }
            }
            if is_over {
                return (seats, interrupters);
            }
        }
        unreachable!()
    }

    /// The consenting interrupters of the last step that has any give up that school, until there are none.
    pub(crate) fn kesten(&self, consents: &[bool]) -> Seats {
        let mut lists = self.lists.clone();
        loop {
            let (seats, mut interrupters) = self.deferred_acceptance(&lists);
            interrupters.retain(|own| consents[own.0]);
            let Some(last) = interrupters.iter().map(|own| own.2).max() else { return seats };
            interrupters
                .iter()
                .filter(|own| own.2 == last)
                .for_each(|&(a, b, _)| lists[a].retain(|&other| other != b));
        }
    }

    /// On every subset of six applicants at each school, beside a part of its others: one more student never
    /// helps another, and never leaves fewer seated.
    pub(crate) fn assert_both_properties(&self, seed: u64) {
        for b in 0..self.schools.len() {
            let applicants: Vec<_> =
                (0..self.lists.len()).filter(|&a| self.lists[a].contains(&b)).collect();
            let (varied, others) = applicants.split_at(applicants.len().min(6));
            let pool = |set: usize| {
                let own = (0..varied.len()).filter(|at| set >> at & 1 == 1).map(|at| varied[at]);
                own.chain(others.iter().copied().take(seed as usize % 4)).collect::<Vec<_>>()
            };
            let chosen: Vec<_> =
                (0..1 << varied.len()).map(|set| self.choose(b, &pool(set))).collect();
            for (set, at) in
                (0..chosen.len()).flat_map(|set| (0..varied.len()).map(move |at| (set, at)))
            {
                let (before, after) = (&chosen[set], &chosen[set | 1 << at]);
                assert!(
                    after.iter().all(|a| *a == varied[at] || before.contains(a)),
                    "seed {seed}"
                );
                assert!(before.len() <= after.len(), "seed {seed}");
            }
        }
    }

    pub(crate) fn leaves_a_wanted_seat(&self, seats: &Seats) -> bool {
        let has_room = |&b: &usize| {
            seats.iter().filter(|&&own| own == Some(b)).count()
                < self.schools[b].iter().map(|block| block.seats).sum()
        };
        self.lists
            .iter()
            .zip(seats)
            .any(|(list, &seat)| list.iter().take_while(|&&b| Some(b) != seat).any(has_room))
    }
}

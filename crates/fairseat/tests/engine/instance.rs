//! A strict market as plain lists, and its way into the engine.

use std::collections::BTreeMap;

use fairseat::{
    Application, AssignOptions, Assignment, Decimal, Market, MarketBuilder, Priority, SchoolId,
    StatedBlock, StrictMarket, Student, StudentId,
};

/// Each student's school.
pub(crate) type Seats = Vec<Option<usize>>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Instance {
    pub(crate) students: Vec<Vec<usize>>,
    pub(crate) schools: Vec<Vec<usize>>,
    pub(crate) capacity: Vec<usize>,
    pub(crate) consent: Vec<bool>,
    pub(crate) groups: BTreeMap<usize, usize>,
    /// The seats that a school reserves for a group. None is 0.
    pub(crate) reserves: BTreeMap<(usize, usize), usize>,
    pub(crate) rule: Rule,
    /// Only for [`Rule::Blocks`].
    pub(crate) stated: Stated,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stated {
    /// Each school's blocks: their own seats, and the block that gets those that are unused.
    pub(crate) blocks: Vec<Vec<(usize, Option<usize>)>>,
    /// The blocks that a student tries at a school, each with her class there.
    pub(crate) claims: BTreeMap<(usize, usize), Vec<(usize, u32)>>,
}

/// How the schools choose. The engine has only the first two built in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Rule {
    #[default]
    Reserves,
    Blocks,
    /// The best, where `reserves` holds the most that a school takes of a group.
    Ceilings,
    /// Each student speaks two of five languages. The best, where no circle of languages forms.
    Interpreters,
}

impl Instance {
    /// Takes lists as the paper writes them: one digit for each agent, counted from 1.
    pub(crate) fn parse(students: &str, schools: &str, capacity: usize) -> Self {
        let lists = |text: &str| -> Vec<Vec<usize>> {
            text.split(' ').map(|list| seats(list).into_iter().flatten().collect()).collect()
        };
        let (students, schools) = (lists(students), lists(schools));
        Self {
            capacity: vec![capacity; schools.len()],
            consent: vec![true; students.len()],
            students,
            schools,
            ..Self::default()
        }
    }

    /// The same, but the student with this number, from 1, does not consent.
    pub(crate) fn without_consent_of(mut self, number: usize) -> Self {
        self.consent[number - 1] = false;
        self
    }

    pub(crate) fn of(market: &StrictMarket) -> Self {
        let roster = market.market();
        let list = |a| market.student_list(a).map(|b| b.index()).collect();
        let applicants = |b| market.school_list(b).map(|a| a.index()).collect();
        let number = |group| roster.group_name(group)[1..].parse::<usize>().unwrap() - 1;
        let group = |a: StudentId| Some((a.index(), number(roster.group_of(a)?)));
        let reserves = |b: SchoolId| {
            roster
                .reserves(b)
                .map(move |(group, seats)| ((b.index(), number(group)), seats as usize))
        };
        Self {
            groups: roster.students().filter_map(group).collect(),
            reserves: roster.schools().flat_map(reserves).collect(),
            rule: Rule::Reserves,
            stated: Stated::default(),
            students: roster.students().map(list).collect(),
            schools: roster.schools().map(applicants).collect(),
            capacity: roster.schools().map(|b| roster.capacity(b) as usize).collect(),
            consent: roster.students().map(|a| roster.student(a).consent).collect(),
        }
    }

    pub(crate) fn market(&self) -> StrictMarket {
        self.weighted_market(|_, _| None)
    }

    pub(crate) fn weighted_market(
        &self,
        weight: impl Fn(usize, usize) -> Option<Decimal>,
    ) -> StrictMarket {
        self.build([1, 1], weight).to_strict().unwrap()
    }

    /// The market in which runs of this many entries are tied, in the students' lists and the schools'.
    pub(crate) fn tied_market(&self, runs: [usize; 2]) -> Market {
        self.build(runs, |_, _| None)
    }

    fn build(&self, runs: [usize; 2], weight: impl Fn(usize, usize) -> Option<Decimal>) -> Market {
        let mut builder = MarketBuilder::new();
        let schools: Vec<_> = (1..)
            .zip(&self.capacity)
            .map(|(b, &seats)| builder.add_school(&format!("b{b}"), seats as u32).unwrap())
            .collect();
        let group_name = |group: usize| format!("g{}", group + 1);
        for (&(b, group), &seats) in self.reserves.iter().filter(|_| self.rule == Rule::Reserves) {
            builder.add_reserve(schools[b], &group_name(group), seats as u32).unwrap();
        }
        for (a, list) in self.students.iter().enumerate() {
            let name = format!("a{}", a + 1);
            let group = self.groups.get(&a).copied().map(group_name);
            let student = Student::new(&name).with_consent(self.consent[a]);
            let student = builder.add_student(student.with_group(group.as_deref())).unwrap();
            for (at, &b) in list.iter().enumerate() {
                let rank = (at / runs[0]) as u32 + 1;
                let place = self.schools[b].iter().position(|&other| other == a).unwrap();
                let application =
                    Application::new(student, schools[b], rank).with_weight(weight(a, b));
                let priority = Priority::Class(((place / runs[1]) as u32 + 1).into());
                builder.add_application(application.with_priority(priority)).unwrap();
            }
        }
        let market = builder.build().unwrap();
        if self.rule != Rule::Blocks {
            return market;
        }
        let block = |(at, &(seats, unfilled)): (usize, &(usize, _))| StatedBlock {
            name: format!("k{at}"),
            seats: seats as u32,
            unfilled,
        };
        let blocks =
            |b: SchoolId| self.stated.blocks[b.index()].iter().enumerate().map(block).collect();
        market
            .with_blocks(blocks, |a, b| self.stated.claims[&(a.index(), b.index())].clone())
            .unwrap()
    }

    pub(crate) fn solve(&self, options: &AssignOptions) -> Seats {
        seats_of(fairseat::assign(&self.market(), options).unwrap().assignment())
    }
}

/// One digit for each student: her school, from 1, or a dash for none.
pub(crate) fn seats(digits: &str) -> Seats {
    digits.chars().map(|digit| Some(digit.to_digit(10)? as usize - 1)).collect()
}

pub(crate) fn seats_of(assignment: &Assignment) -> Seats {
    assignment.iter().map(|(_, school)| Some(school?.index())).collect()
}

pub(crate) fn assignment_of(market: &StrictMarket, seats: &Seats) -> Assignment {
    let schools: Vec<_> = market.market().schools().collect();
    let pairs = market.market().students().zip(seats).filter_map(|(a, &b)| Some((a, schools[b?])));
    Assignment::from_pairs(market.market(), pairs).unwrap()
}

pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

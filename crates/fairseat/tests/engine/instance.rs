//! A strict market as plain lists, and its way into the engine.

use fairseat::{
    Application, AssignOptions, Assignment, Decimal, MarketBuilder, Priority, StrictMarket, Student,
};

/// Each student's school.
pub(crate) type Seats = Vec<Option<usize>>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instance {
    pub(crate) students: Vec<Vec<usize>>,
    pub(crate) schools: Vec<Vec<usize>>,
    pub(crate) capacity: Vec<usize>,
    pub(crate) consent: Vec<bool>,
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
        Self {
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
        let mut builder = MarketBuilder::new();
        let schools: Vec<_> = (1..)
            .zip(&self.capacity)
            .map(|(b, &seats)| builder.add_school(&format!("b{b}"), seats as u32).unwrap())
            .collect();
        for (a, list) in self.students.iter().enumerate() {
            let name = format!("a{}", a + 1);
            let student =
                builder.add_student(Student::new(&name).with_consent(self.consent[a])).unwrap();
            for (rank, &b) in (1..).zip(list) {
                let place = self.schools[b].iter().position(|&other| other == a).unwrap();
                let application =
                    Application::new(student, schools[b], rank).with_weight(weight(a, b));
                let priority = Priority::Class((place as u32 + 1).into());
                builder.add_application(application.with_priority(priority)).unwrap();
            }
        }
        builder.build().unwrap().to_strict().unwrap()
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

//! A market as bytes, for a pickle: the format's number, and then these fields in postcard's encoding.
//! Every later release must read them, so any change needs a new number and a reader for this one.
//! Format 1 is a market without a policy. Format 2 is the same, followed by a policy with its columns.
//! In format 3, the pairs of siblings follow that.
//!
//! The market comes back with the same ids and the same order within each student's ties.

use std::error::Error;

use fairseat::{
    Application, Decimal, Facts, Market, MarketBuilder, Priority, SchoolId, Student, StudentId,
};
use fairseat_io::LoadedMarket;
use serde::{Deserialize, Serialize};

use crate::stored_policy::StoredPolicy;

const WITHOUT_POLICY: u8 = 1;
const WITH_POLICY: u8 = 2;
const WITH_LINKS: u8 = 3;

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    #[serde(borrow)]
    groups: Vec<&'a str>,
    schools: Vec<StoredSchool<'a>>,
    students: Vec<StoredStudent<'a>>,
    refused: Vec<(usize, usize)>,
}

#[derive(Serialize, Deserialize)]
struct StoredSchool<'a> {
    name: &'a str,
    label: &'a str,
    capacity: u32,
    /// Each group's number, and its seats.
    reserves: Vec<(usize, u32)>,
}

#[derive(Serialize, Deserialize)]
struct StoredStudent<'a> {
    name: &'a str,
    consent: bool,
    group: Option<usize>,
    numbers: Numbers,
    /// Each school's number, its rank, and the application's numbers.
    list: Vec<(usize, u32, Numbers)>,
}

/// A priority class, a score, a lottery number and a weight.
#[derive(Serialize, Deserialize)]
struct Numbers([Number; 4]);

#[derive(Serialize, Deserialize)]
enum Number {
    Blank,
    Small(u32),
    Text(Box<str>),
}

impl Numbers {
    fn new(priority: Option<Priority>, lottery: Option<Decimal>, weight: Option<Decimal>) -> Self {
        let (class, score) = match priority {
            Some(Priority::Class(class)) => (Some(class), None),
            Some(Priority::Score(score)) => (None, Some(score)),
            None => (None, None),
        };
        let stored = |number: Decimal| {
            number.to_u32().map_or_else(|| Number::Text(number.to_string().into()), Number::Small)
        };
        Self([class, score, lottery, weight].map(|number| number.map_or(Number::Blank, stored)))
    }

    fn read(&self) -> Fallible<(Option<Priority>, Option<Decimal>, Option<Decimal>)> {
        let [class, score, lottery, weight] = self.0.each_ref().map(|number| match number {
            Number::Blank => Ok(None),
            Number::Small(small) => Ok(Some((*small).into())),
            Number::Text(text) => text.parse().map(Some),
        });
        Ok((class?.map(Priority::Class).or(score?.map(Priority::Score)), lottery?, weight?))
    }
}

type Fallible<T> = Result<T, Box<dyn Error + Send + Sync>>;

pub(crate) fn to_bytes(LoadedMarket { market, refused, .. }: &LoadedMarket) -> Fallible<Vec<u8>> {
    let schools = market.schools().map(|school| StoredSchool {
        name: market.school_name(school),
        label: market.school_label(school),
        capacity: market.capacity(school),
        reserves: market.reserves(school).map(|(group, seats)| (group.index(), seats)).collect(),
    });
    let students = market.students().map(|id| {
        let Student { name, consent, priority, lottery, .. } = market.student(id);
        let entry = |row: Application| {
            (row.school.index(), row.rank, Numbers::new(row.priority, row.lottery, row.weight))
        };
        let (group, numbers) =
            (market.group_of(id).map(|group| group.index()), Numbers::new(priority, lottery, None));
        StoredStudent {
            name,
            consent,
            group,
            numbers,
            list: market.applications(id).map(entry).collect(),
        }
    });
    let stored = Stored {
        groups: market.groups().map(|group| market.group_name(group)).collect(),
        schools: schools.collect(),
        students: students.collect(),
        refused: refused
            .iter()
            .map(|(student, school)| (student.index(), school.index()))
            .collect(),
    };
    let links = market
        .facts()
        .and_then(Facts::links)
        .map(|links| Vec::from_iter(links.iter().map(|pair| pair.map(StudentId::index))));
    Ok(match (StoredPolicy::of(market)?, links) {
        (None, _) => postcard::to_extend(&stored, vec![WITHOUT_POLICY])?,
        (Some(policy), None) => postcard::to_extend(&(stored, policy), vec![WITH_POLICY])?,
        (Some(policy), Some(links)) => {
            postcard::to_extend(&(stored, policy, links), vec![WITH_LINKS])?
        }
    })
}

pub(crate) fn from_bytes(bytes: &[u8]) -> Fallible<LoadedMarket> {
    let (stored, policy, links): (Stored<'_>, Option<StoredPolicy<'_>>, Option<Vec<[usize; 2]>>) =
        match bytes.split_first() {
            Some((&WITHOUT_POLICY, rest)) => (postcard::from_bytes(rest)?, None, None),
            Some((&WITH_POLICY, rest)) => {
                postcard::from_bytes(rest).map(|(stored, policy)| (stored, Some(policy), None))?
            }
            Some((&WITH_LINKS, rest)) => postcard::from_bytes(rest)
                .map(|(stored, policy, links)| (stored, Some(policy), Some(links)))?,
            _ => return Err("it is damaged, or needs a later release".into()),
        };
    fn at<T: Copy>(items: &[T], number: usize) -> Fallible<T> {
        items.get(number).copied().ok_or("it is damaged".into())
    }
    let (mut builder, mut schools, mut students) = (MarketBuilder::new(), Vec::new(), Vec::new());
    for StoredSchool { name, label, capacity, reserves } in &stored.schools {
        let school = builder.add_school(name, *capacity)?;
        builder.set_school_label(school, if label == name { "" } else { label });
        // The first school mentions every group, which keeps their order.
        let seats = |group| reserves.iter().find(|own| own.0 == group).map_or(0, |own| own.1);
        let all: Vec<_> = (0..stored.groups.len())
            .filter(|_| schools.is_empty())
            .map(|group| (group, seats(group)))
            .collect();
        for &(group, seats) in if schools.is_empty() { &all } else { reserves } {
            builder.add_reserve(school, at(&stored.groups, group)?, seats)?;
        }
        schools.push(school);
    }
    for StoredStudent { name, consent, group, numbers, list } in &stored.students {
        let ((priority, lottery, _), group) =
            (numbers.read()?, group.map(|group| at(&stored.groups, group)).transpose()?);
        let student = Student::new(name).with_consent(*consent).with_group(group);
        let student = builder.add_student(student.with_priority(priority).with_lottery(lottery))?;
        for (school, rank, numbers) in list {
            let (priority, lottery, weight) = numbers.read()?;
            let row =
                Application::new(student, at(&schools, *school)?, *rank).with_priority(priority);
            builder.add_application(row.with_lottery(lottery).with_weight(weight))?;
        }
        students.push(student);
    }
    let refused = stored.refused.iter().map(|&(a, b)| Ok((at(&students, a)?, at(&schools, b)?)));
    let pair = |[a, b]: [usize; 2]| Ok([at(&students, a)?, at(&students, b)?]);
    let links =
        links.map(|links| links.into_iter().map(pair).collect::<Fallible<Vec<_>>>()).transpose()?;
    let market = match policy {
        Some(policy) => policy
            .apply(builder.build()?, links.into_iter().fold(Facts::new(), Facts::with_links))?,
        None => builder.build()?,
    };
    Ok(with_refused(market, refused.collect::<Fallible<_>>()?))
}

/// A market that was not read, with the applications that a school's own list refused.
pub(crate) fn with_refused(market: Market, refused: Vec<(StudentId, SchoolId)>) -> LoadedMarket {
    let mut loaded = LoadedMarket::from(market);
    loaded.refused = refused;
    loaded
}

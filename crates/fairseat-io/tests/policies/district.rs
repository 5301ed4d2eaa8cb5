//! A district with its rules as plain values, and as the text of its files.

use crate::{process::Process, slow_round::Standing};

/// Each student's school.
pub(crate) type Seats = Vec<Option<usize>>;

#[derive(Clone)]
pub(crate) struct District {
    pub(crate) seed: u64,
    pub(crate) draws_at_each_school: bool,
    pub(crate) schools: Vec<School>,
    pub(crate) students: Vec<Student>,
    pub(crate) order: Vec<Key>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) routes: Vec<(Condition, Vec<usize>)>,
    pub(crate) process: Process,
    pub(crate) is_later_round: bool,
}

#[derive(Clone)]
pub(crate) struct School {
    pub(crate) capacity: usize,
    pub(crate) zone: char,
    pub(crate) is_arts: bool,
    pub(crate) kept: Option<usize>,
    /// Latitude and longitude, in thousandths of a degree.
    pub(crate) place: [i64; 2],
}

#[derive(Clone)]
pub(crate) struct Student {
    pub(crate) consents: bool,
    pub(crate) flags: [Option<bool>; 2],
    pub(crate) zone: Option<char>,
    /// In hundredths.
    pub(crate) marks: [Option<i64>; 2],
    /// A day of March 2020.
    pub(crate) born: Option<i64>,
    pub(crate) place: Option<[i64; 2]>,
    pub(crate) list: Vec<Choice>,
    pub(crate) standing: Standing,
}

#[derive(Clone, Default)]
pub(crate) struct Choice {
    pub(crate) school: usize,
    pub(crate) rank: usize,
    pub(crate) priority: Option<i64>,
    pub(crate) has_sibling: bool,
    pub(crate) audition: Option<i64>,
}

#[derive(Clone)]
pub(crate) enum Number {
    Mark(usize),
    Audition,
    Distance,
    Born,
    /// Tenths times each mark, and points for the first flag.
    Points([i64; 3]),
}

#[derive(Clone)]
pub(crate) enum Condition {
    Flag(usize),
    HasSibling,
    SiblingOffered,
    Guaranteed,
    Late,
    InZone,
    ZoneIsNot(char),
    Compare(Number, &'static str, i64),
    Not(Box<Condition>),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
}

#[derive(Clone)]
pub(crate) enum Key {
    Holds(Condition),
    Lower(Number),
    Higher(Number),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Size {
    Rest,
    Seats(usize),
    Percent(usize, &'static str),
    Column,
}

#[derive(Clone)]
pub(crate) struct Block {
    /// Whether only arts schools have it, or only the others.
    pub(crate) is_arts: Option<bool>,
    pub(crate) size: Size,
    pub(crate) eligible: Option<Condition>,
    pub(crate) order: Option<Vec<Key>>,
    pub(crate) heir: Option<usize>,
}

fn fraction(units: i64, places: u32) -> String {
    let (sign, whole) = (if units < 0 { "-" } else { "" }, 10_i64.pow(places));
    format!("{sign}{}.{:02$}", units.abs() / whole, units.abs() % whole, places as usize)
}

impl Number {
    fn text(&self) -> String {
        match self {
            Self::Mark(at) => ["maths", "reading"][*at].into(),
            Self::Audition => "audition".into(),
            Self::Distance => "distance".into(),
            Self::Born => "born".into(),
            Self::Points([a, b, c]) => format!(
                "{} * maths - reading * {} + {c} * low_income",
                fraction(*a, 1),
                fraction(*b, 1)
            ),
        }
    }

    /// A value in the units of the slow reading, as a policy writes it.
    fn constant(&self, value: i64) -> String {
        match self {
            Self::Mark(_) => fraction(value, 2),
            Self::Points(_) => fraction(value, 3),
            Self::Born => format!("'2020-03-{value:02}'"),
            Self::Audition | Self::Distance => value.to_string(),
        }
    }
}

impl Condition {
    pub(crate) fn text(&self) -> String {
        let within_and = |own: &Self| {
            if matches!(own, Self::Or(_)) { format!("({})", own.text()) } else { own.text() }
        };
        match self {
            Self::Flag(at) => ["low_income", "disability"][*at].into(),
            Self::HasSibling => "has_sibling".into(),
            Self::SiblingOffered => "sibling_offered".into(),
            Self::Guaranteed => "guaranteed".into(),
            Self::Late => "late".into(),
            Self::InZone => "in_zone".into(),
            Self::ZoneIsNot(zone) => format!("zone != '{zone}'"),
            Self::Compare(number, sign, value) => {
                format!("{} {sign} {}", number.text(), number.constant(*value))
            }
            Self::Not(own) if matches!(**own, Self::And(_) | Self::Or(_)) => {
                format!("not ({})", own.text())
            }
            Self::Not(own) => format!("not {}", own.text()),
            Self::And(both) => format!("{} and {}", within_and(&both[0]), within_and(&both[1])),
            Self::Or(both) => format!("{} or {}", both[0].text(), both[1].text()),
        }
    }
}

pub(crate) fn order(keys: &[Key]) -> String {
    let key = |key: &Key| match key {
        Key::Holds(condition) => condition.text(),
        Key::Lower(number) => number.text(),
        Key::Higher(number) => number.text() + " desc",
    };
    format!("order = {:?}\n", keys.iter().map(key).collect::<Vec<_>>())
}

impl District {
    pub(crate) fn policy(&self) -> String {
        let mut text = order(&self.order) + "[facts]\nin_zone = { is = \"zone = school.zone\" }\n";
        for (at, block) in self.blocks.iter().enumerate() {
            text += &format!("[[block]]\nname = \"k{at}\"\n");
            text.extend(block.is_arts.map(|is| {
                format!("where = \"school.kind {} 'arts'\"\n", if is { "=" } else { "!=" })
            }));
            text += &match block.size {
                Size::Rest => String::new(),
                Size::Seats(seats) => format!("seats = {seats}\n"),
                Size::Percent(share, "down") => format!("seats = \"{share}%\"\n"),
                Size::Percent(share, round) => {
                    format!("seats = \"{share}%\"\nround = \"{round}\"\n")
                }
                Size::Column => "seats = \"school.kept\"\n".into(),
            };
            text.extend(block.eligible.as_ref().map(|own| format!("for = \"{}\"\n", own.text())));
            text.extend(block.order.as_deref().map(order));
            text += &format!(
                "unfilled = \"{}\"\n",
                block.heir.map_or("empty".into(), |heir| format!("k{heir}"))
            );
        }
        for (condition, blocks) in &self.routes {
            let names: Vec<_> = blocks.iter().map(|at| format!("k{at}")).collect();
            text += &format!("[[route]]\nfor = \"{}\"\nblocks = {names:?}\n", condition.text());
        }
        text + &self.process.policy()
    }

    /// The schools, the students and the applications, each with its header. The last are in no order.
    pub(crate) fn tables(&self) -> [Vec<Vec<String>>; 3] {
        fn cell(value: Option<impl ToString>) -> String {
            value.map(|value| value.to_string()).unwrap_or_default()
        }
        let answer = |holds: bool| if holds { "yes" } else { "no" };
        let place = |place: Option<[i64; 2]>| {
            [0, 1].map(|at| cell(place.map(|place| fraction(place[at], 3)))).join(",")
        };
        let schools = self.schools.iter().enumerate().map(|(b, own)| {
            let kind = if own.is_arts { "arts" } else { "plain" };
            format!(
                "b{b},{},{},{kind},{},{}",
                own.capacity,
                own.zone,
                cell(own.kept),
                place(Some(own.place))
            )
        });
        let students = self.students.iter().enumerate().map(|(a, own)| {
            let flags = own.flags.map(|flag| cell(flag.map(answer))).join(",");
            let marks = own.marks.map(|mark| cell(mark.map(|mark| fraction(mark, 2)))).join(",");
            let born = cell(own.born.map(|day| format!("2020-03-{day:02}")));
            format!(
                "a{a},{},{flags},{},{marks},{born},{}",
                answer(own.consents),
                cell(own.zone),
                place(own.place)
            )
        });
        let rows = self
            .students
            .iter()
            .enumerate()
            .flat_map(|(a, own)| own.list.iter().map(move |choice| (a, choice)));
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|(a, choice)| (a * 7 + choice.school * 3) as u64 * (self.seed % 3) % 11);
        let applications = rows.into_iter().map(|(a, own)| {
            format!(
                "a{a},b{},{},{},{},{}",
                own.school,
                own.rank,
                cell(own.priority),
                answer(own.has_sibling),
                cell(own.audition)
            )
        });
        let table = |header: &str, rows: &mut dyn Iterator<Item = String>| {
            [header.to_owned()]
                .into_iter()
                .chain(rows)
                .map(|row| row.split(',').map(String::from).collect())
                .collect()
        };
        [
            table("school,capacity,Zone,kind,kept,latitude,longitude", &mut { schools }),
            table(
                "student,consent,Low income,disability,zone,maths,reading,born,latitude,longitude",
                &mut { students },
            ),
            table("student,school,rank,priority,Has sibling,audition", &mut { applications }),
        ]
    }
}

//! A market as both sides' lists, for other tools: JSON, and hospitals/residents text.
//!
//! Priorities, scores and lottery numbers become the order that they give.

use std::{
    collections::BTreeSet,
    io::{self, Write},
};

use fairseat::{Market, Priority, SchoolId, StudentId};

use super::{
    grid::{Grid, Sheet},
    lattice::buffered,
};
use crate::text::json_text;

/// How a format spells each agent, and a list with its ties.
struct Spelling {
    students: Vec<String>,
    schools: Vec<String>,
    between: &'static str,
    brackets: [char; 2],
}

impl Spelling {
    /// `spell` gets a name, and its number from 1.
    fn new(
        market: &Market,
        spell: impl Fn(&str, usize) -> String,
        between: &'static str,
        brackets: [char; 2],
    ) -> Self {
        let students = market.students().map(|id| spell(market.student_name(id), id.index() + 1));
        let schools = market.schools().map(|id| spell(market.school_name(id), id.index() + 1));
        Self { students: students.collect(), schools: schools.collect(), between, brackets }
    }

    fn student_list(&self, market: &Market, student: StudentId) -> String {
        let list = market.applications(student).map(|choice| (choice.rank, choice.school.index()));
        self.list(list.collect(), &self.schools)
    }

    fn school_list(&self, market: &Market, school: SchoolId) -> String {
        let list = market.applicants(school).map(|(student, place)| (place, student.index()));
        self.list(list.collect(), &self.students)
    }

    fn list(&self, mut places: Vec<(u32, usize)>, names: &[String]) -> String {
        places.sort_unstable();
        let ties = places.chunk_by(|a, b| a.0 == b.0).map(|tie| {
            let joined =
                tie.iter().map(|&(_, at)| &*names[at]).collect::<Vec<_>>().join(self.between);
            let [open, close] = self.brackets;
            if tie.len() == 1 { joined } else { format!("{open}{joined}{close}") }
        });
        ties.collect::<Vec<_>>().join(self.between)
    }
}

pub(super) fn write_json(market: &Market, sink: impl Write) -> io::Result<()> {
    let (spelling, mut sink) =
        (Spelling::new(market, |name, _| json_text(&name), ", ", ['[', ']']), buffered(sink));
    let Spelling { students, schools, .. } = &spelling;
    let mut opening = "{";
    let mut part = |key: &str, members: &mut dyn Iterator<Item = (&String, String)>| {
        write!(sink, "{}\n  \"{key}\": {{", std::mem::replace(&mut opening, ","))?;
        for (at, (name, value)) in members.enumerate() {
            write!(sink, "{}\n    {name}: {value}", if at == 0 { "" } else { "," })?;
        }
        write!(sink, "\n  }}")
    };
    let lists =
        market.students().map(|student| format!("[{}]", spelling.student_list(market, student)));
    part("resident_prefs", &mut students.iter().zip(lists))?;
    let lists =
        market.schools().map(|school| format!("[{}]", spelling.school_list(market, school)));
    part("hospital_prefs", &mut schools.iter().zip(lists))?;
    part(
        "capacities",
        &mut schools.iter().zip(market.schools().map(|school| market.capacity(school).to_string())),
    )?;
    let mut consenting =
        market.students().filter(|&student| market.student(student).consent).peekable();
    if consenting.peek().is_some() {
        part(
            "consent",
            &mut consenting.map(|student| (&students[student.index()], "true".into())),
        )?;
    }
    writeln!(sink, "\n}}")?;
    sink.flush()
}

/// Whether there is a number that reading the lists would not give back. That gives each applicant her
/// tie's position in the school's list as her priority.
pub(super) fn loses_numbers(market: &Market) -> bool {
    if market.has_lottery_numbers()
        || market.students().any(|student| market.student(student).priority.is_some())
    {
        return true;
    }
    let mut classes = vec![BTreeSet::new(); market.schools().len()];
    for row in market.students().flat_map(|student| market.applications(student)) {
        match row.priority {
            Some(Priority::Class(class)) => _ = classes[row.school.index()].insert(class),
            Some(Priority::Score(_)) => return true,
            None => {}
        }
    }
    classes.iter().any(|classes| classes.iter().zip(1u32..).any(|(&class, at)| class != at.into()))
}

/// Whether some student's ranks are not the positions of her list's ties.
pub(super) fn loses_ranks(market: &Market) -> bool {
    market.students().any(|student| {
        let mut last = 0;
        market
            .applications(student)
            .any(|row| row.rank == 0 || row.rank - std::mem::replace(&mut last, row.rank) > 1)
    })
}

/// Whether the text format can keep the names. Its tools take only digits.
pub(super) fn has_numbers_for_names(market: &Market) -> bool {
    let students = market.students().map(|student| market.student_name(student));
    let mut names = students.chain(market.schools().map(|school| market.school_name(school)));
    names.all(|name| name.bytes().all(|byte| byte.is_ascii_digit()))
}

pub(super) fn write_residents(
    market: &Market,
    keeps_names: bool,
    sink: impl Write,
) -> io::Result<()> {
    let spell =
        |name: &str, number: usize| if keeps_names { name.into() } else { number.to_string() };
    let (spelling, mut sink) = (Spelling::new(market, spell, " ", ['(', ')']), buffered(sink));
    writeln!(sink, "{} {}", spelling.students.len(), spelling.schools.len())?;
    let students = market.students().zip(&spelling.students);
    let students = students
        .map(|(student, name)| format!("{name} {}", spelling.student_list(market, student)));
    let schools = market.schools().zip(&spelling.schools).map(|(school, name)| {
        format!("{name} {} {}", market.capacity(school), spelling.school_list(market, school))
    });
    students.chain(schools).try_for_each(|line| writeln!(sink, "{}", line.trim_end()))?;
    sink.flush()
}

/// Which name each number of [`write_residents`] stands for.
pub(super) fn write_numbering(market: &Market, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    sheet.header(["side", "number", "name"])?;
    let students = market.students().map(|id| ("student", id.index(), market.student_name(id)));
    let schools = market.schools().map(|id| ("school", id.index(), market.school_name(id)));
    for (side, index, name) in students.chain(schools) {
        sheet.cell(side)?;
        sheet.count(index as u32 + 1)?;
        sheet.name(name)?;
        sheet.end_row()?;
    }
    sheet.finish()
}

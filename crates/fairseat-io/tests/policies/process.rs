//! A district's guarantee, fallback, families and lottery: as plain values, as text, and drawn at random.

use fairseat_io::TableName;
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng as Rng;

use crate::{
    district::{Choice, Condition, District, Key, Number, Size, order},
    random::{self, condition, pick},
};

#[derive(Clone, Default)]
pub(crate) struct Process {
    pub(crate) guarantee: Option<Guarantee>,
    pub(crate) adds_seat: bool,
    pub(crate) fallback: Option<Vec<Key>>,
    /// Each student's family, unless there are links.
    pub(crate) families: Option<Vec<Option<usize>>>,
    /// Each with whether it asks for the two to be together.
    pub(crate) links: Option<Vec<(usize, usize, bool)>>,
    /// Each school's.
    pub(crate) sites: Option<Vec<Option<usize>>>,
    pub(crate) grades: Option<Vec<usize>>,
    /// Whether the links say so, or else the student's first flag.
    pub(crate) is_together: bool,
    pub(crate) has_twins: bool,
    pub(crate) is_per_family: bool,
    pub(crate) tickets: Option<Vec<Option<usize>>>,
}

#[derive(Clone)]
pub(crate) enum Guarantee {
    At(Vec<Option<usize>>),
    For(Condition),
}

type Table = (TableName, Vec<Vec<String>>);

impl Process {
    pub(crate) fn policy(&self) -> String {
        let mut text = match &self.guarantee {
            Some(Guarantee::At(_)) => "[guarantee]\nschool = \"current_school\"\n".into(),
            Some(Guarantee::For(own)) => format!("[guarantee]\nfor = \"{}\"\n", own.text()),
            None => String::new(),
        };
        let together = format!(
            "together = \"{}\"",
            if self.links.is_some() { "together" } else { "low_income" }
        );
        let lines = [
            (self.adds_seat, "adds_seat = true"),
            (self.families.is_some(), "[families]\ncolumn = \"family\""),
            (self.links.is_some(), "[families]\nlinks = \"siblings.csv\""),
            (self.sites.is_some(), "site = \"school.site\""),
            (self.grades.is_some(), "stages = \"school.grade desc\""),
            (self.is_together, &together),
            (self.has_twins, "twins = true"),
            (self.is_per_family || self.tickets.is_some(), "[lottery]"),
            (self.is_per_family, "per = \"family\""),
            (self.tickets.is_some(), "tickets = \"tickets\""),
        ];
        text.extend(lines.into_iter().filter(|line| line.0).map(|line| format!("{}\n", line.1)));
        text.extend(self.fallback.as_deref().map(|keys| format!("[fallback]\n{}", order(keys))));
        text
    }

    /// Takes the schools, the students and the applications.
    pub(crate) fn add_to(&self, mut tables: Vec<Table>) -> Vec<Table> {
        let mut add =
            |table: usize, header: &str, prefix: &str, cells: Option<&Vec<Option<usize>>>| {
                let Some(cells) = cells else { return };
                let cells = cells
                    .iter()
                    .map(|cell| cell.map(|cell| format!("{prefix}{cell}")).unwrap_or_default());
                tables[table]
                    .1
                    .iter_mut()
                    .zip([header.into()].into_iter().chain(cells))
                    .for_each(|(row, cell)| row.push(cell));
            };
        add(0, "site", "s", self.sites.as_ref());
        add(
            0,
            "grade",
            "",
            self.grades.as_ref().map(|all| all.iter().copied().map(Some).collect()).as_ref(),
        );
        add(1, "Family", "f", self.families.as_ref());
        add(1, "tickets", "", self.tickets.as_ref());
        if let Some(Guarantee::At(schools)) = &self.guarantee {
            add(1, "Current school", "b", Some(schools));
        }
        tables.extend(self.links.as_ref().map(|links| {
            let rows = links.iter().map(|&(a, b, together)| {
                vec![format!("a{a}"), format!("a{b}"), if together { "yes" } else { "no" }.into()]
            });
            (
                TableName::Siblings,
                [["student", "sibling", "together"].map(String::from).to_vec()]
                    .into_iter()
                    .chain(rows)
                    .collect(),
            )
        }));
        tables
    }
}

fn is_of_application(condition: &Condition) -> bool {
    ["has_sibling", "audition"].iter().any(|name| condition.text().contains(name))
}

/// Puts a supplied name into some of the orders, blocks and routes.
pub(crate) fn mention(district: &mut District, name: &Condition, rng: &mut Rng) {
    let own = district.blocks.iter_mut().filter_map(|block| block.order.as_mut());
    for order in own.chain([&mut district.order]) {
        if rng.random_bool(0.8) {
            order.insert(rng.random_range(0..=order.len().min(1)), Key::Holds(name.clone()));
        }
    }
    let eligible = district.blocks.iter_mut().filter_map(|block| block.eligible.as_mut());
    for own in eligible.chain(district.routes.iter_mut().map(|route| &mut route.0)) {
        if rng.random_bool(0.25) {
            *own = Condition::Or(Box::new([own.clone(), name.clone()]));
        }
    }
}

/// A [random district](random::district) with a process. `copies` makes it that many times as large.
pub(crate) fn district(seed: u64, copies: u64) -> District {
    let (mut district, rng) = (random::district(seed), &mut Rng::seed_from_u64(!seed));
    let stages = pick(rng, &[1, 1, 2, 3]);
    for copy in 1..stages as u64 * copies {
        let more = random::district(seed ^ copy << 32);
        let fits = |school: &crate::district::School| {
            school
                .own_seats(&district.blocks, school.capacity)
                .iter()
                .map(|own| own.1)
                .sum::<usize>()
                <= school.capacity
        };
        district.schools.extend(more.schools.into_iter().filter(fits).collect::<Vec<_>>());
        district.students.extend(more.students);
    }
    let (schools, students) = (district.schools.len(), district.students.len());
    let mut process = Process { has_twins: rng.random_bool(0.3), ..Process::default() };
    let grades: Vec<_> = (0..schools).map(|b| b % stages).collect();
    let has_fallback = copies > 1 || rng.random_bool(0.5);
    let mut current = Vec::new();
    for student in &mut district.students {
        let grade = grades[rng.random_range(0..schools)];
        let mut own: Vec<_> = (0..schools).filter(|&b| grades[b] == grade).collect();
        own.shuffle(rng);
        current.push(rng.random_bool(0.3).then(|| pick(rng, &own)));
        // Short lists of the same few schools leave students and seats to the fallback.
        if has_fallback && (copies > 1 || rng.random()) {
            own.sort_unstable();
            own.truncate(rng.random_range(1..=2));
        }
        student.list = student
            .list
            .iter()
            .zip(own)
            .map(|(choice, school)| Choice { school, ..choice.clone() })
            .collect();
    }

    process.guarantee = match rng.random_range(0..4) {
        0 | 1 => None,
        2 => Some(Guarantee::At(current)),
        _ => Some(Guarantee::For(Condition::And(Box::new([
            Condition::HasSibling,
            condition(rng, 1),
        ])))),
    };
    if process.guarantee.is_some() {
        process.adds_seat = rng.random_bool(0.3)
            && !district.blocks.iter().any(|block| matches!(block.size, Size::Percent(..)));
        if rng.random_bool(0.3) {
            mention(&mut district, &Condition::Guaranteed, rng);
        }
    }
    if stages > 1 || process.has_twins || rng.random() {
        let count = students * 2 / 3 + 1;
        let families: Vec<_> = (0..students)
            .map(|_| rng.random_bool(0.7).then(|| rng.random_range(0..count)))
            .collect();
        if rng.random() {
            process.families = Some(families);
        } else {
            let pairs = (0..students).flat_map(|a| (0..students).map(move |b| (a, b)));
            let pairs: Vec<_> = pairs
                .filter(|&(a, b)| a != b && families[a].is_some() && families[a] == families[b])
                .collect();
            let links =
                pairs.into_iter().map(|(a, b)| (rng.random_bool(0.6), (a, b, rng.random())));
            process.links = Some(links.filter(|link| link.0).map(|link| link.1).collect());
        }
        process.is_per_family = rng.random_bool(0.3);
    }
    if stages > 1 {
        process.sites =
            Some((0..schools).map(|b| rng.random_bool(0.9).then_some(b / stages / 2)).collect());
        (process.grades, process.is_together) = (Some(grades), rng.random());
        mention(&mut district, &Condition::SiblingOffered, rng);
        if let Some(Guarantee::For(own)) = &mut process.guarantee
            && !process.adds_seat
            && rng.random()
        {
            *own = Condition::Or(Box::new([own.clone(), Condition::SiblingOffered]));
        }
    }
    process.tickets = rng.random_bool(0.2).then(|| {
        (0..students).map(|_| rng.random_bool(0.8).then(|| rng.random_range(1..5))).collect()
    });
    let key = |rng: &mut Rng| match (rng.random_range(0..6), condition(rng, 0)) {
        (0, own) if !is_of_application(&own) => Key::Holds(own),
        (1, _) if stages > 1 => Key::Holds(Condition::SiblingOffered),
        (2, _) => Key::Higher(Number::Distance),
        _ => Key::Lower(Number::Distance),
    };
    process.fallback =
        has_fallback.then(|| (0..rng.random_range(0..=2)).map(|_| key(rng)).collect());
    District { process, ..district }
}

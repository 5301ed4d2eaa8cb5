//! How a later round's market differs from that of the round before, as far as that round's tables tell. They have each student's
//! offer, and the choices above it with her standing there. Those are the ones that can still matter.

use fairseat::{BlockId, Commitment, Decimal, Market, SchoolId, StudentId};
use foldhash::HashSet;

use super::{
    earlier::Earlier,
    stored_table::{each_row, filled, parsed},
};
use crate::{
    read::{MarketChange, MarketChangeKind as Kind},
    write::{
        ledger::{criteria_of, criteria_text},
        tables::numbers,
    },
};

/// The criterion that puts late students last. It is no change of anyone's data.
const QUEUE: &str = "round_applied";

struct Finder<'a> {
    market: &'a Market,
    changes: Vec<MarketChange>,
    /// The applications that the tables have with the same rank.
    known: Vec<(StudentId, SchoolId)>,
}

/// `market` is as it was read. The kinds come in their order.
pub(super) fn find(earlier: &Earlier, market: &Market, is_same_policy: bool) -> Vec<MarketChange> {
    let mut finder = Finder { market, changes: Vec::new(), known: Vec::new() };
    finder.members(earlier);
    // Both tables were written by a release, so no row fails.
    let mut next = market.students().peekable();
    let _ = each_row(&earlier.assignment, ["student", "school", "rank"], |cells| {
        finder.rank(next.next_if(|&own| market.student_name(own) == cells[0]), cells);
        Some(())
    });
    finder.waitlists(&earlier.waitlists, is_same_policy);
    finder.added_choices(earlier);
    if !is_same_policy {
        finder.add(Kind::Policy, ["", ""], ["", ""]);
    }
    // A student waits for several blocks of one school.
    let (mut changes, mut seen) = (finder.changes, HashSet::default());
    changes.retain(|own| {
        !matches!(own.kind, Kind::List | Kind::Priority)
            || seen.insert((own.kind as u8, own.student.clone(), own.school.clone()))
    });
    changes.sort_by_key(|change| change.kind);
    changes
}

fn text(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

impl Finder<'_> {
    fn add(&mut self, kind: Kind, names: [&str; 2], values: [&str; 2]) {
        let ([student, school], [before, after]) =
            (names.map(String::from), values.map(String::from));
        self.changes.push(MarketChange { kind, student, school, before, after });
    }

    fn members(&mut self, Earlier { offers, .. }: &Earlier) {
        let (market, mut is_known) = (self.market, vec![false; self.market.students().len()]);
        let mut next = market.students().peekable();
        for offer in
            (0..offers.student_count()).map(|at| offers.at(at)).filter(|offer| !offer.is_absent)
        {
            match next
                .next_if(|&own| market.student_name(own) == offer.student)
                .or_else(|| market.find_student(offer.student))
            {
                Some(student) => is_known[student.index()] = true,
                None => self.add(
                    Kind::MissingStudent,
                    [offer.student, offer.school.unwrap_or_default()],
                    ["", ""],
                ),
            }
        }
        for student in market.students().filter(|student| !is_known[student.index()]) {
            self.add(Kind::NewStudent, [market.student_name(student), ""], ["", ""]);
        }
        let mut is_known = vec![false; market.schools().len()];
        for (name, before) in offers.capacities() {
            let now = market
                .find_school(name)
                .inspect(|school| is_known[school.index()] = true)
                .map(|school| market.capacity(school));
            if now != Some(before) {
                self.add(
                    if now.is_some() { Kind::Capacity } else { Kind::ClosedSchool },
                    ["", name],
                    [&before.to_string(), &text(now)],
                );
            }
        }
        for school in market.schools().filter(|school| !is_known[school.index()]) {
            self.add(
                Kind::NewSchool,
                ["", market.school_name(school)],
                ["", &market.capacity(school).to_string()],
            );
        }
    }

    /// Compares the rank of one earlier application, and gives its ids if she still makes it. `id` may be hers.
    fn rank(
        &mut self,
        id: Option<StudentId>,
        [student, school, rank]: [&str; 3],
    ) -> Option<(StudentId, SchoolId)> {
        let pair =
            (id.or_else(|| self.market.find_student(student))?, self.market.find_school(school)?);
        let now = self.market.rank(pair.0, pair.1);
        if now != parsed(rank) {
            self.add(Kind::List, [student, school], [rank, &text(now)]);
        } else {
            self.known.push(pair);
        }
        now.and(Some(pair))
    }

    /// A policy's criteria are compared only where they rest on the data alone.
    fn waitlists(&mut self, table: &[u8], is_same_policy: bool) {
        let market = self.market;
        let has_criteria = is_same_policy
            && market
                .policy()
                .is_some_and(|policy| !policy.has_stages() && !policy.orders_by_late());
        let mut waiting: (Option<BlockId>, Vec<StudentId>, Vec<String>) = Default::default();
        let headers =
            ["student", "school", "rank", "priority", "score", "lottery", "block", "criteria"];
        let _ = each_row(
            table,
            headers,
            |[name, school_name, rank, priority, score, lottery, block, criteria]| {
                let Some((student, school)) = self.rank(None, [name, school_name, rank]) else {
                    return Some(());
                };
                let (own, row) = (
                    market.student(student),
                    market.applications(student).find(|row| row.school == school)?,
                );
                let now = numbers(row.priority.or(own.priority), row.lottery.or(own.lottery), None);
                for ((header, before), now) in
                    headers[3..].iter().zip([priority, score, lottery]).zip(now)
                {
                    if filled(before).and_then(parsed::<Decimal>) != now {
                        self.add(
                            Kind::Priority,
                            [name, school_name],
                            [&format!("{header}: {before}"), &format!("{header}: {}", text(now))],
                        );
                    }
                }
                let block = has_criteria
                    .then(|| market.blocks(school).find(|&own| market.block_name(own) == block))
                    .flatten();
                if block != waiting.0 {
                    self.criteria(std::mem::replace(&mut waiting, (block, Vec::new(), Vec::new())));
                }
                if block.is_some() {
                    waiting.1.push(student);
                    waiting.2.push(
                        if criteria.starts_with(QUEUE) {
                            criteria.split_once("; ").unwrap_or_default().1
                        } else {
                            criteria
                        }
                        .into(),
                    );
                }
                Some(())
            },
        );
        self.criteria(waiting);
    }

    /// Takes some who waited for a block, and the text of each one's criteria.
    fn criteria(
        &mut self,
        (block, students, texts): (Option<BlockId>, Vec<StudentId>, Vec<String>),
    ) {
        let (Some(block), market) = (block, self.market) else { return };
        let (names, values) =
            (criteria_of(market, block), market.criteria_of_each(&students, block));
        for (at, (&student, before)) in students.iter().zip(texts).enumerate() {
            let now = criteria_text(&names, values.iter().map(|values| values[at]));
            if now != before {
                self.add(
                    Kind::Priority,
                    [
                        market.student_name(student),
                        market.school_name(market.school_of_block(block)),
                    ],
                    [&before, &now],
                );
            }
        }
    }

    /// The choices above a student's offer for which she did not wait. Only without blocks and families do the waitlists have all the others.
    fn added_choices(&mut self, Earlier { offers, .. }: &Earlier) {
        let market = self.market;
        if market.has_stated_blocks() || market.policy().is_some_and(|policy| policy.has_process())
        {
            return;
        }
        let (decliners, mut counts) = (
            HashSet::from_iter(offers.declines().map(|own| own.0)),
            vec![0; market.students().len()],
        );
        self.known.iter().for_each(|pair| counts[pair.0.index()] += 1);
        let mut doubtful = Vec::new();
        for student in market.students() {
            let (name, likely) = (
                market.student_name(student),
                Some(student.index()).filter(|&at| at < offers.student_count()),
            );
            let offer = likely
                .filter(|&at| offers.at(at).student == name)
                .or_else(|| offers.position(name))
                .map(|at| offers.at(at));
            let Some(offer) = offer.filter(|own| {
                own.commitment == Commitment::Waits
                    && !own.is_absent
                    && !decliners.contains(own.student)
            }) else {
                continue;
            };
            let rank =
                offer.school.and_then(|name| market.rank(student, market.find_school(name)?));
            let above = || {
                market
                    .applications(student)
                    .take_while(move |row| rank.is_none_or(|rank| row.rank < rank))
            };
            if above().count() + usize::from(offer.school.is_some()) > counts[student.index()] {
                doubtful.extend(above());
            }
        }
        let known: HashSet<_> =
            self.known.iter().filter(|_| !doubtful.is_empty()).copied().collect();
        for row in doubtful.into_iter().filter(|row| !known.contains(&(row.student, row.school))) {
            self.add(
                Kind::List,
                [market.student_name(row.student), market.school_name(row.school)],
                ["", &row.rank.to_string()],
            );
        }
    }
}

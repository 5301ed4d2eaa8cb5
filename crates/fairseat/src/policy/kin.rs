//! Finds the families, from a column of ids or from links; the schools' sites; and each student's tickets.

use std::borrow::Cow;

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

use super::{
    cells::Cells,
    error::{MAX_FAMILY, PolicyError, PolicyFault},
};
use crate::model::{
    facts::{FactCells, FactColumn, FactOwner, FactValue, Facts},
    ids::{IdVec, SchoolId, Spans, StudentId},
    kin::{Kin, Sibling},
    market::Market,
    policy::Policy,
    process_rules::Siblings,
    ruling::Bound,
    term::Term,
};

const NO_FAMILY: u32 = u32::MAX;

/// Each student's family, each family's id and size, and the siblings from both sides.
type Found = (IdVec<StudentId, u32>, Vec<(Box<str>, u32)>, Vec<(StudentId, Sibling)>);

/// The column of the links that says who is to be kept together, if it is one of theirs.
pub(super) fn together_column<'a>(
    policy: &'a Policy,
    facts: &'a Facts,
) -> Option<(&'a str, &'a FactColumn)> {
    let families =
        policy.families.as_ref().filter(|own| matches!(own.siblings, Siblings::Links(_)))?;
    let Term::Fact(name) = families.together.as_ref()? else { return None };
    let is_defined = policy.fact(name).is_some_and(|fact| fact.term.is_some());
    Some((name, &facts.columns[facts.find(FactOwner::Link, name).filter(|_| !is_defined)?].2))
}

pub(super) fn kin(
    market: &Market,
    bound: &Bound,
    facts: &Facts,
) -> Result<Option<Kin>, PolicyError> {
    if bound.policy.families.is_none() {
        return Ok(None);
    }
    let (family, families, mut links) =
        match Cells::new(bound.program.family.as_ref(), (bound, facts), "families.column")? {
            Some(cells) => of_column(market, cells)?,
            None => of_links(market, &bound.policy, facts)?,
        };
    // Where a pair is given twice, either row may ask for the two to be together.
    links.sort_unstable_by_key(|(student, sibling)| {
        (*student, sibling.student, !sibling.is_together)
    });
    links.dedup_by_key(|(student, sibling)| (*student, sibling.student));
    let by_student = Spans::count(market.students().len(), links.iter().map(|link| link.0));
    let (sites, mut known) = (
        Cells::new(bound.program.site.as_ref(), (bound, facts), "families.site")?,
        HashMap::default(),
    );
    let site = |school: SchoolId| match sites.and_then(|cells| cells.text(school.index())) {
        Some(name) => *known.entry(name).or_insert(school.index() as u32),
        None => school.index() as u32,
    };
    let (siblings, site) =
        (links.into_iter().map(|link| link.1).collect(), market.schools().map(site).collect());
    Ok(Some(Kin { by_student, siblings, family, families, site }))
}

fn of_column(market: &Market, cells: Cells<'_>) -> Result<Found, PolicyError> {
    let (mut family, mut families, mut links) = Found::default();
    // Each family's number and latest student, and for each student the one before her.
    let (mut known, mut before) =
        (HashMap::<Cow<'_, str>, _>::default(), IdVec::<StudentId, _>::default());
    for student in market.students() {
        let row = cells.row(market, student)?;
        let (number, latest) = cells.text(row).map_or((NO_FAMILY, None), |name| {
            let (number, latest) = known.entry(name).or_insert_with_key(|name| {
                families.push((name.as_ref().into(), 0));
                (families.len() as u32 - 1, None)
            });
            families[*number as usize].1 += 1;
            (*number, latest.replace(student))
        });
        if families.get(number as usize).is_some_and(|own| own.1 > MAX_FAMILY) {
            return Err(
                cells.refuse(row, "the id of one family, since more than 50 students have it")
            );
        }
        family.push(number);
        before.push(latest);
        for other in std::iter::successors(latest, |&other| before[other]) {
            links.extend(both_ways([student, other], false));
        }
    }
    Ok((family, families, links))
}

fn both_ways([first, second]: [StudentId; 2], is_together: bool) -> [(StudentId, Sibling); 2] {
    [(first, second), (second, first)].map(|(own, student)| (own, Sibling { student, is_together }))
}

fn of_links(market: &Market, policy: &Policy, facts: &Facts) -> Result<Found, PolicyError> {
    let (place, count) = ("families.links", market.students().len());
    let pairs = facts.links().ok_or_else(|| PolicyFault::NoLinks.at(place))?;
    let together = together_column(policy, facts);
    if let Some((name, _)) =
        together.filter(|own| !matches!(own.1.cells, FactCells::Answers(_) | FactCells::Blank))
    {
        let (name, found, needed) =
            (Some(name.into()), "not yes or no".into(), "a condition".into());
        return Err(PolicyFault::WrongKind { name, found, needed }.at("families.together"));
    }
    let (mut joined, mut sizes, mut links) =
        (UnionFind::<usize>::new(count), vec![1; count], Vec::new());
    for (row, &pair) in pairs.iter().enumerate() {
        let refuse = |reason| Err(PolicyFault::BadLink { row, reason }.at(place));
        if pair.iter().any(|student| student.index() >= count) {
            return refuse("has a student of another market");
        } else if pair[0] == pair[1] {
            return refuse("joins a student to herself");
        }
        let [first, second] = pair.map(|student| joined.find_mut(student.index()));
        if joined.union(first, second) {
            sizes[joined.find_mut(first)] = sizes[first] + sizes[second];
        }
        if sizes[joined.find_mut(first)] > MAX_FAMILY {
            return refuse("makes a family of more than 50 students");
        }
        links.extend(both_ways(pair, together.is_some_and(|own| own.1.get(row) == true.into())));
    }
    let (mut numbers, mut families) = (vec![NO_FAMILY; count], Vec::<(&str, u32)>::new());
    let family = |student: StudentId| {
        let (root, name) = (joined.find_mut(student.index()), market.student_name(student));
        if sizes[root] > 1 && numbers[root] == NO_FAMILY {
            numbers[root] = families.len() as u32;
            families.push((name, sizes[root]));
        }
        families
            .get_mut(numbers[root] as usize)
            .into_iter()
            .for_each(|own| own.0 = own.0.min(name));
        numbers[root]
    };
    let family = market.students().map(family).collect();
    Ok((family, families.into_iter().map(|(name, size)| (name.into(), size)).collect(), links))
}

pub(super) fn tickets(
    market: &Market,
    bound: &Bound,
    facts: &Facts,
) -> Result<IdVec<StudentId, u32>, PolicyError> {
    let Some(cells) =
        Cells::new(bound.program.tickets.as_ref(), (bound, facts), "lottery.tickets")?
    else {
        return Ok(IdVec::default());
    };
    let count = |student| {
        let row = cells.row(market, student)?;
        let FactValue::Number(count) = cells.get(row) else { return Ok(1) };
        let count = count.to_u32().filter(|count| (1..=1_000).contains(count));
        count.ok_or_else(|| cells.refuse(row, "a whole number of tickets, from 1 to 1,000"))
    };
    market.students().map(count).collect()
}

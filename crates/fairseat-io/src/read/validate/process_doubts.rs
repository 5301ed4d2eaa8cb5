//! Warnings about guarantees and families that the policy can take, but that more often are faults of the data.

use fairseat::{FactOwner, Market, Siblings, StudentId};
use foldhash::HashMap;

use crate::{
    diagnostic::{Diagnostic, and_more, quoted},
    read::{intake::state::Intake, kept::Kept, options::TableName, policy::file::PolicyFile},
    text::counted,
};

/// A family with more applicants than this gets a warning.
const LARGE_FAMILY: usize = 12;

/// A policy, its kept columns, and each one's row for each student or school.
pub(super) struct Placed<'a> {
    pub(super) file: &'a PolicyFile,
    pub(super) kept: &'a [Kept],
    pub(super) firsts: &'a [Vec<u32>],
}

pub(super) fn about(market: &Market, placed: &Placed<'_>, intake: &Intake<'_>) -> Vec<Diagnostic> {
    let mut doubts = Vec::from_iter(shadows(market, placed, intake));
    if placed.file.policy.has_process() {
        doubts.extend(too_many_guarantees(market, intake));
        doubts.extend(large_family(market, placed, intake));
        doubts.extend(without_stage(market, intake));
    }
    doubts
}

/// Columns that take the place of something else with their name.
fn shadows<'a>(
    market: &'a Market,
    Placed { file, kept, .. }: &'a Placed<'_>,
    intake: &'a Intake<'_>,
) -> impl Iterator<Item = Diagnostic> + 'a {
    let is_of_links = |own: &Kept| {
        let is_only_use = file
            .needs
            .iter()
            .any(|need| need.name == own.wanted.name && need.place == "families.together");
        is_only_use
            && market
                .facts()
                .is_some_and(|facts| facts.values(FactOwner::Link, &own.wanted.name).is_some())
    };
    kept.iter().filter(|own| !own.wanted.is_of_school).filter_map(move |own| {
        let source = match own.wanted.name.as_str() {
            _ if is_of_links(own) => {
                let message = format!(
                    "is not used, since {} has such a column too",
                    intake.origin(TableName::Siblings).name()
                );
                return Some(intake.about_kept(
                    own,
                    None,
                    message,
                    "Rename or remove one of the two.",
                ));
            }
            "guaranteed"
                if file.policy.guarantee.as_ref().is_some_and(|rule| !is_by(rule, own)) =>
            {
                "[guarantee]"
            }
            "sibling_offered" if file.policy.has_stages() => "the stages",
            _ => return None,
        };
        let message =
            format!("is used in place of the {} that comes from {source}", own.wanted.name);
        Some(intake.about_kept(
            own,
            None,
            message,
            "If that is not meant, rename the column, or give --ignore HEADER.",
        ))
    })
}

/// Whether the guarantee itself goes by just this column.
fn is_by(rule: &fairseat::Guarantee, kept: &Kept) -> bool {
    use fairseat::{Guaranteed, Term};
    matches!(&rule.at, Guaranteed::School(name) | Guaranteed::Applications(Term::Fact(name)) if *name == kept.wanted.name)
}

fn too_many_guarantees(market: &Market, intake: &Intake<'_>) -> Option<Diagnostic> {
    let mut over = market
        .schools()
        .filter(|&school| market.guarantee_count(school) > market.capacity_with_guarantees(school));
    let first = over.next()?;
    let (guarantees, seats) = (
        counted(market.guarantee_count(first), "guarantee"),
        counted(market.capacity(first), "seat"),
    );
    let message = format!(
        "school {}{} has more guarantees than seats: {guarantees} for {seats}",
        quoted(market.school_name(first)),
        and_more(over.count())
    );
    let remedy = "All who stay keep their seats, over capacity. If a capacity counts only vacancies, write adds_seat = true under [guarantee].";
    Some(intake.on_row((TableName::Schools, first.index()), message, remedy))
}

fn large_family(market: &Market, placed: &Placed<'_>, intake: &Intake<'_>) -> Option<Diagnostic> {
    let families = placed.file.policy.families.as_ref()?;
    let mut large = HashMap::<_, StudentId>::default();
    for student in market.students().filter(|&student| market.family_size(student) > LARGE_FAMILY) {
        large.entry(market.family(student)).or_insert(student);
    }
    let first = *large.values().min()?;
    let (name, size) = (quoted(market.family(first)?), market.family_size(first));
    let message = format!("the family {name}{} has {size} students", and_more(large.len() - 1));
    let remedy = "Check that they are one family, and that no id stands for a blank.";
    Some(match &families.siblings {
        Siblings::Column(name) => {
            let at = placed
                .kept
                .iter()
                .position(|own| own.wanted.name == *name && !own.wanted.is_of_school)?;
            let row = (placed.kept[at].owner == FactOwner::Student)
                .then(|| placed.firsts[at][first.index()] as usize);
            intake.about_kept(&placed.kept[at], row, message, remedy)
        }
        _ => {
            let row = market.facts()?.links()?.iter().position(|pair| pair.contains(&first))?;
            intake.on_row((TableName::Siblings, row), message, remedy)
        }
    })
}

fn without_stage(market: &Market, intake: &Intake<'_>) -> Option<Diagnostic> {
    let is_owed = market.stages().len() > 0 && market.policy()?.fallback.is_some();
    let mut students =
        market.students().filter(|&student| is_owed && market.stage_of(student).is_none());
    let first = students.next()?;
    let message = format!(
        "student {}{} lists no school, so she is in no stage and the fallback cannot place her",
        quoted(market.student_name(first)),
        and_more(students.count())
    );
    Some(intake.on_row(
        (TableName::Students, first.index()),
        message,
        "Give her one school of her grade.",
    ))
}

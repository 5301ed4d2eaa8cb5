//! Makes a market's [plan](crate::model::plan): its stages, and the market of its prospects before their
//! schools have ordered them.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    cells::Cells,
    error::{PolicyError, PolicyFault},
    evaluate::{Batch, Pair},
};
use crate::model::{
    facts::FactValue,
    ids::{self, EdgeId, Id, IdVec, MAX_COUNT, SchoolId, StudentId},
    lists::{Applicant, Lists},
    market::Market,
    plan::{NO_STAGE, Plan, Stage},
    ruling::{Node, Ruling, Source, Status},
};

/// Each student's guaranteed school by the policy's column, or [`SchoolId::NONE`]. It may be empty.
type Schools = IdVec<StudentId, SchoolId>;

/// A plan, of which the prospects are yet to be ruled.
pub(super) struct Draft {
    pub(super) plan: Plan<()>,
    pub(super) prospects: Market,
    pub(super) ruling: Ruling,
}

pub(super) fn draft(market: &Market, ruling: &Ruling) -> Result<Draft, PolicyError> {
    let (bound, facts) = (&*ruling.bound, &ruling.facts);
    let cells =
        Cells::new(bound.program.guaranteed_school.as_ref(), (bound, facts), "guarantee.school")?;
    let guaranteed =
        cells.map(|cells| guaranteed_schools(market, cells)).transpose()?.unwrap_or_default();
    let mut plan = stages(market, ruling)?;
    place_students(market, &mut plan, ruling, cells.map(|cells| (cells, &guaranteed)))?;
    if let Some(node) = &bound.program.together {
        holding(market.lists(), ruling, node)
            .for_each(|applicant| plan.wants_together[applicant.student] = true);
    }

    let (lengths, rows, mut statuses) = prospects(market, &plan, ruling, &guaranteed);
    if rows.len() > MAX_COUNT {
        return Err(PolicyFault::TooLarge.at("families"));
    }
    // In a later round the policy has been applied before, and any criteria have sorted the schools' lists.
    let is_as_given =
        rows.len() == market.application_count() && bound.program.orders.iter().all(Vec::is_empty);
    let (mut parts, facts) = rayon::join(
        || match is_as_given {
            true => market.as_prospects(),
            false => market.with_applications(lengths, &rows),
        },
        || facts.restrict(rows.iter().map(|row| row.1.map(EdgeId::index))),
    );
    let mut ruling = Ruling { facts, ..ruling.clone() };
    if let Some(node) = &bound.program.guarantee {
        ruling.statuses = Arc::new(statuses.clone());
        holding(&parts.lists, &ruling, node)
            .filter(|applicant| rows[applicant.edge.index()].1.is_some())
            .for_each(|applicant| statuses[applicant.edge].0 |= Status::GUARANTEED);
    }
    let mut counts = IdVec::filled(0, market.schools().len());
    for (edge, status) in statuses.iter().enumerate().filter(|own| own.1.is(Status::GUARANTEED)) {
        let is_counted = status.is(Status::SIBLING_OFFERED)
            && statuses[EdgeId::new(edge - 1)].is(Status::GUARANTEED);
        counts[rows[edge].0] += u32::from(!is_counted);
    }
    if bound.policy.guarantee.as_ref().is_some_and(|guarantee| guarantee.adds_seat) {
        let each = parts.roster.capacity.iter_mut().zip(counts.iter());
        each.for_each(|(capacity, &added)| *capacity = capacity.saturating_add(added));
    }
    ruling.statuses = Arc::new(statuses);
    plan.guarantees = counts;
    Ok(Draft { plan, prospects: parts.into(), ruling })
}

/// The applications of which a condition holds.
fn holding(lists: &Lists, ruling: &Ruling, node: &Node) -> impl Iterator<Item = Applicant> + use<> {
    let of_school = |school| {
        let rows = lists.applicants.slice(lists.queue(school));
        rows.iter()
            .zip(Batch::of(ruling, school, rows).holds(node))
            .filter(|own| own.1)
            .map(|own| *own.0)
    };
    Vec::from_iter(lists.schools())
        .into_par_iter()
        .flat_map_iter(of_school)
        .collect::<Vec<_>>()
        .into_iter()
}

fn guaranteed_schools(market: &Market, cells: Cells<'_>) -> Result<Schools, PolicyError> {
    let school = |student| {
        let row = cells.row(market, student)?;
        let Some(name) = cells.text(row) else { return Ok(SchoolId::NONE) };
        market.find_school(&name).ok_or_else(|| cells.refuse(row, "among the schools"))
    };
    market.students().map(school).collect()
}

/// The stages with their schools, and as yet without students.
fn stages(market: &Market, ruling: &Ruling) -> Result<Plan<()>, PolicyError> {
    let pair = |school| Pair { student: StudentId::FIRST, school, is_sibling_offered: false };
    let pairs: Vec<_> = market.schools().map(pair).collect();
    let (numbers, values) = match &ruling.bound.program.stage {
        Some(key) => {
            let batch = Batch::unlisted(ruling, &pairs);
            let values = batch.values(&key.node);
            if let Some(row) = values.iter().position(|value| *value == FactValue::Blank) {
                return Err(PolicyFault::NoStage {
                    school: market.school_name(SchoolId::new(row)).into(),
                    row,
                }
                .at("families.stages"));
            }
            (batch.classes_by(key).dense().of, values)
        }
        None => (vec![0; pairs.len()], vec![FactValue::Blank; pairs.len()]),
    };
    let (mut stages, mut schools) = (Vec::new(), IdVec::default());
    let empty = || Stage { value: FactValue::Blank, students: Vec::new(), schools: Vec::new() };
    stages.resize_with(numbers.iter().max().map_or(1, |&last| last as usize + 1), empty);
    for ((school, number), value) in market.schools().zip(numbers).zip(values) {
        let stage = &mut stages[number as usize];
        schools.push((number as u32, SchoolId::new(stage.schools.len())));
        stage.schools.push(school);
        stage.value = value;
    }
    let wants_together = IdVec::filled(false, market.students().len());
    Ok(Plan {
        prospects: (),
        stages,
        students: IdVec::default(),
        schools,
        wants_together,
        guarantees: IdVec::default(),
    })
}

fn place_students(
    market: &Market,
    plan: &mut Plan<()>,
    ruling: &Ruling,
    guaranteed: Option<(Cells<'_>, &Schools)>,
) -> Result<(), PolicyError> {
    let lists = market.lists();
    for student in market.students() {
        let (edges, stage_at) =
            (lists.edges(student), |edge| plan.schools[lists.choices[edge].school].0);
        let mut stage = ids::each(edges.clone()).next().map(stage_at);
        if let Some(edge) = ids::each(edges.clone()).find(|&edge| Some(stage_at(edge)) != stage) {
            let schools = [edges.start, edge]
                .map(|edge| market.school_name(lists.choices[edge].school).into());
            let (student, row) =
                (market.student_name(student).into(), ruling.facts.row(edge.index()));
            return Err(PolicyFault::AcrossStages { student, schools: Box::new(schools), row }
                .at("families.stages"));
        }
        if let Some((cells, school)) =
            guaranteed.and_then(|(cells, all)| Some((cells, all[student].get()?)))
            && *stage.get_or_insert(plan.schools[school].0) != plan.schools[school].0
        {
            return Err(cells
                .refuse(cells.row(market, student)?, "in the stage of the schools on her list"));
        }
        let kept =
            ruling.bound.members.as_ref().and_then(|members| members.all[student].kept.get());
        plan.students.push(
            match stage
                .or(kept.map(|school| plan.schools[school].0))
                .or((plan.stages.len() == 1).then_some(0))
            {
                Some(stage) => {
                    let students = &mut plan.stages[stage as usize].students;
                    students.push(student);
                    (stage, StudentId::new(students.len() - 1))
                }
                None => (NO_STAGE, StudentId::FIRST),
            },
        );
    }
    Ok(())
}

/// Each student's number of prospects; each one's school and application; and what is known of it.
type Prospects = (Vec<u32>, Vec<(SchoolId, Option<EdgeId>)>, IdVec<EdgeId, Status>);

fn prospects(market: &Market, plan: &Plan<()>, ruling: &Ruling, guaranteed: &Schools) -> Prospects {
    let (lists, bound) = (market.lists(), &ruling.bound);
    let kept = |student: StudentId| bound.members.as_ref()?.all[student].kept.get();
    let own = |student: StudentId| {
        let listed =
            ids::each(lists.edges(student)).map(|edge| (lists.choices[edge].school, Some(edge)));
        let school = guaranteed.get(student.index()).and_then(|school| school.get());
        let others = school.into_iter().chain(kept(student).filter(|&kept| Some(kept) != school));
        listed.chain(
            others
                .filter(move |&school| lists.edge(student, school).is_none())
                .map(|school| (school, None)),
        )
    };
    let kin = bound
        .kin
        .as_ref()
        .filter(|_| bound.sources.iter().any(|source| matches!(source, Source::SiblingOffered)));
    let room = lists.choices.len() + lists.choices.len() / 4;
    let (mut lengths, mut rows, mut statuses) =
        (Vec::new(), Vec::with_capacity(room), Vec::with_capacity(room));
    // For each site, the latest student who has an elder that may be placed there.
    let mut latest = vec![None; market.schools().len()];
    for student in market.students() {
        let (start, sure) = (rows.len(), guaranteed.get(student.index()).copied());
        let (mut has_elder, kept) = (None, kept(student));
        for (kin, elder) in
            kin.iter().flat_map(|kin| plan.elders(kin, student).map(move |elder| (kin, elder)))
        {
            own(elder.student)
                .for_each(|(school, _)| latest[kin.site[school] as usize] = Some(student));
            has_elder = Some(kin);
        }
        own(student).for_each(|row| {
            let bit = |school, bit| if Some(row.0) == school { bit } else { 0 };
            let status = bit(sure, Status::GUARANTEED) | bit(kept, Status::KEPT);
            rows.push(row);
            if has_elder.is_some_and(|kin| latest[kin.site[row.0] as usize] == Some(student)) {
                rows.push(row);
                statuses.extend(
                    [Status::HAS_COPY, Status::SIBLING_OFFERED].map(|bit| Status(status | bit)),
                );
            } else {
                statuses.push(Status(status));
            }
        });
        lengths.push((rows.len() - start) as u32);
    }
    (lengths, rows, statuses.into())
}

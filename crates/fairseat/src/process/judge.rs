//! Reads any assignment as the result of a plan's stages, so that each can be judged by the lists and
//! priorities that held in it. It goes by the seats alone, and runs no mechanism on a stage.

use super::{
    beside::seat,
    course::{Course, Held},
    fallback,
    kept::Kept,
    stage::Planned,
    twins::{Joined, Twins},
};
use crate::{
    mechanism::{error::AssignError, options::AssignOptions},
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{self, BlockId, Id, IdVec, SchoolId, StudentId},
        ruling::Status,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// A seat that a policy's twins or fallback owe a student, and that she does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lapse {
    /// She prefers this school, which is her twin's.
    TwinApart(StudentId, SchoolId),
    /// The fallback gives her this school, or none, and she has something else.
    Fallback(StudentId, Option<SchoolId>),
}

pub(crate) struct Judged {
    /// All stages as one market, and its seats.
    pub(crate) held: StrictMarket,
    pub(crate) seats: Seats,
    pub(crate) blocks: IdVec<StudentId, BlockId>,
    pub(crate) lapse: Option<Lapse>,
}

/// `None` without a plan. Twins who share a school count as staying there.
pub(crate) fn judge(
    market: &StrictMarket,
    assignment: &Assignment,
) -> Option<Result<Judged, AssignError>> {
    let planned = Planned::of(market)?;
    Some(course(planned, assignment).and_then(|course| {
        let (whole, late) =
            (market.market(), fallback::place(planned, &course, &AssignOptions::default())?);
        let given = |student: StudentId| {
            assignment.school_of(student).filter(|_| course.placed[student].get().is_none())
        };
        fallback::check_seats(planned, &course, given)?;
        let mut owed = vec![None; whole.students().len()];
        late.into_iter().for_each(|(student, school, _)| owed[student.index()] = Some(school));
        let unpaid = whole.students().find(|&student| given(student) != owed[student.index()]);
        let apart = course.apart.map(|(student, school)| Lapse::TwinApart(student, school));
        let lapse = apart.or(unpaid.map(|student| Lapse::Fallback(student, owed[student.index()])));
        let Held { market, seats, blocks } = course.judged();
        Ok(Judged { held: market, seats, blocks, lapse })
    }))
}

/// [`Judged::held`], also for an assignment that is not feasible.
pub(crate) fn as_held(market: &StrictMarket, assignment: &Assignment) -> Option<StrictMarket> {
    let planned = Planned::of(market)?;
    let as_given = |_| {
        let listed = |(student, school): (_, Option<_>)| {
            school.filter(|&school| planned.lists.edge(student, school).is_some())
        };
        let placed = assignment.iter().map(|pair| listed(pair).unwrap_or(SchoolId::NONE)).collect();
        let held = planned.held(&placed, BitSet::new(planned.plan.students.len()), |_, _, _| {});
        Kept::of(planned).map_or(held.clone(), |kept| kept.whole(&held))
    };
    Some(course(planned, assignment).map_or_else(as_given, |course| course.judged().market))
}

fn course<'a>(planned: Planned<'a>, assignment: &Assignment) -> Result<Course<'a>, AssignError> {
    let (whole, mut course) = (planned.strict.market(), Course::new(planned));
    let does_lottery_matter = whole.has_stated_blocks()
        || whole.round() > 1
        || planned.policy().fallback.is_some()
        || whole.has_ties_in_students_lists();
    if planned.strict.has_ties() && does_lottery_matter {
        return Err(AssignError::ProcessNeedsLottery);
    }
    for stage in &planned.plan.stages {
        let (market, stays) = course.market_of(stage);
        let lists = market.strict.lists();
        let own = |(own, &student): (StudentId, &StudentId)| {
            let (edges, school) = (
                lists.edges(own),
                assignment.school_of(student).map(|school| planned.plan.schools[school]),
            );
            let school = school
                .filter(|school| school.0 == planned.plan.students[student].0)
                .map(|school| school.1);
            let last = ids::each(edges.clone()).last().map(|edge| market.prospects[edge.index()]);
            match (
                school.and_then(|school| Some(Seat { edge: lists.edge(own, school)?, school })),
                last,
            ) {
                (Some(seat), _) => Ok(seat),
                (None, Some(last)) if planned.ruling.status(last).is(Status::GUARANTEED) => {
                    Err(AssignError::BelowGuarantee(student, planned.lists.choices[last].school))
                }
                (None, Some(last)) if planned.ruling.status(last).is(Status::KEPT) => {
                    Err(AssignError::BelowOffer(student, planned.lists.choices[last].school))
                }
                (None, _) => Ok(Seat { edge: edges.end, school: SchoolId::NONE }),
            }
        };
        let mut joined = Joined::at(
            &market.strict,
            lists.students().zip(&stage.students).map(own).collect::<Result<_, _>>()?,
        );
        let twins = Twins::of(planned, &market);
        let blocks = seat(&market.strict, twins.as_ref(), &joined.seats)
            .map_err(|own| AssignError::NotAdmitted(stage.students[own.index()]))?;
        if let Some(twins) = &twins {
            [joined.stays, _] = twins.staying(&joined.seats);
        }
        lists
            .students()
            .filter(|&own| stays.contains(own))
            .for_each(|own| joined.stays.insert(own));
        course.add(&market, twins.as_ref(), (&joined, &blocks));
    }
    Ok(course)
}

//! A later round by the ids of its market: who keeps which offer, and who is new.

use foldhash::HashMap;

use super::{
    ids::{self, GroupId, Id, IdVec, SchoolId, StudentId},
    kin::Kin,
    offers::{Commitment, Draw, Offer, Offers},
    placement::Placement,
    roster::Roster,
    round::{Late, Response, Round, RoundError},
};

#[derive(Debug)]
pub(crate) struct Members {
    pub(crate) round: Round,
    pub(crate) all: IdVec<StudentId, Member>,
    /// The schools that students have declined, in any round, in ascending order.
    declined: Vec<(StudentId, SchoolId)>,
    /// The places among the offers of the students whom the market does not have.
    pub(crate) absent: Vec<usize>,
    /// Each earlier school's id now, or [`SchoolId::NONE`].
    schools: IdVec<SchoolId, SchoolId>,
    /// For a lottery by linked families: the name that each student's number was drawn from.
    drawn_for: IdVec<StudentId, GroupId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    /// Her place among the offers, unless no round has had her.
    pub(crate) position: Option<u32>,
    /// Her offer in the round before, if that school is still there; and the same if she keeps it.
    pub(crate) before: SchoolId,
    pub(crate) kept: SchoolId,
    pub(crate) placement: Placement,
    /// What holds for her, by this round's response and the earlier ones.
    pub(crate) response: Response,
    pub(crate) has_declined: bool,
    pub(crate) stays_with_twin: bool,
    pub(crate) first_round: u32,
    pub(crate) queues_last: bool,
}

impl Member {
    /// Whether the fallback may give her a school. Those lie below any offer that she gave up.
    pub(crate) fn takes_fallback(self) -> bool {
        self.response == Response::Wait && !self.has_declined
    }
}

impl Members {
    pub(crate) fn new(roster: &Roster, round: &Round) -> Result<Self, RoundError> {
        let (book, number) = (&*round.earlier.0, round.earlier.rounds().len() as u32 + 1);
        if let Some(name) = round.of_others.keys().find(|name| roster.students.find(name).is_none())
        {
            return Err(RoundError::UnknownStudent(name.clone()));
        }
        let schools: IdVec<SchoolId, _> = ids::all(book.schools.len())
            .map(|school| roster.schools.find(book.schools.get(school)).unwrap_or(SchoolId::NONE))
            .collect();
        let (mut ids_now, mut all, mut declined) =
            (IdVec::filled(None, book.entries.len()), IdVec::default(), Vec::new());
        let mut likely = 0;
        for student in ids::all::<StudentId>(roster.students.len()) {
            let name = roster.students.get(student);
            let earlier = book.students.find_near(name, likely);
            let mut member = Member {
                position: earlier.map(|own| own.index() as u32),
                before: SchoolId::NONE,
                kept: SchoolId::NONE,
                placement: Placement::List,
                response: match earlier {
                    Some(own) => round.response_at(own.index()),
                    None => round
                        .of_others
                        .get(name)
                        .copied()
                        .unwrap_or_default()
                        .in_effect(Commitment::Waits, false),
                },
                has_declined: false,
                stays_with_twin: false,
                first_round: number,
                queues_last: round.late == Some(Late::Last),
            };
            earlier.inspect(|&own| (ids_now[own], likely) = (Some(student), own.index() + 1));
            if let Some(entry) =
                earlier.map(|own| book.entries[own]).filter(|entry| !entry.is_absent)
            {
                member.before = entry.school.get().map_or(SchoolId::NONE, |school| schools[school]);
                (member.first_round, member.queues_last, member.placement) =
                    (entry.first_round, entry.queues_last, entry.placement);
                match (member.response, entry.school.get()) {
                    (Response::Decline, _) => {
                        member.has_declined = true;
                        declined.extend(member.before.get().map(|school| (student, school)));
                    }
                    (Response::Withdraw, _) | (_, None) => {}
                    (Response::Wait | Response::Accept, Some(school)) => {
                        let closed = || RoundError::ClosedSchool {
                            student: name.into(),
                            school: book.schools.get(school).into(),
                        };
                        (member.kept, member.stays_with_twin) =
                            (member.before.get().ok_or_else(closed)?, entry.stays_with_twin);
                    }
                }
            }
            all.push(member);
        }
        for (student, school) in book
            .declines
            .iter()
            .filter_map(|&(student, school, _)| Some((ids_now[student]?, schools[school])))
        {
            all[student].has_declined = true;
            declined.extend(school.get().map(|school| (student, school)));
        }
        declined.sort_unstable();
        let absent =
            ids_now.iter().enumerate().filter(|own| own.1.is_none()).map(|own| own.0).collect();
        Ok(Self {
            round: round.clone(),
            all,
            declined,
            absent,
            schools,
            drawn_for: IdVec::default(),
        })
    }

    /// A twin stays only while another who stays keeps an offer too. `kin` is given if the policy has twins.
    pub(crate) fn release_twins(&mut self, kin: Option<&Kin>) {
        let is_alone = |&student: &StudentId| {
            self.all[student].stays_with_twin
                && kin.is_none_or(|kin| {
                    kin.siblings(student).iter().all(|twin| !self.all[twin.student].stays_with_twin)
                })
        };
        let alone = Vec::from_iter(ids::all(self.all.len()).filter(is_alone));
        alone.into_iter().for_each(|student| self.all[student].stays_with_twin = false);
    }

    /// A linked family's id is the least name in it, and so would change as siblings come and go. So each student keeps the
    /// name that she had, and a new one takes the least of her family's.
    pub(crate) fn keep_lottery_names(&mut self, kin: &Kin) {
        let book = &*self.round.earlier.0;
        let own = |member: &Member| {
            member
                .position
                .map_or(GroupId::NONE, |at| book.entries.as_slice()[at as usize].drawn_for)
        };
        let (mut names, mut least) =
            (self.all.iter().map(own).collect::<IdVec<StudentId, _>>(), HashMap::default());
        for (&family, word) in kin.family.iter().zip(names.iter()).filter(|own| *own.0 != u32::MAX)
        {
            if let Some(word) = word.get() {
                let own = least.entry(family).or_insert(word);
                *own = std::cmp::min_by_key(*own, word, |&word| book.words.get(word));
            }
        }
        for (family, word) in kin.family.iter().zip(names.iter_mut()) {
            *word = word.get().or(least.get(family).copied()).unwrap_or(GroupId::NONE);
        }
        self.drawn_for = names;
    }

    pub(crate) fn earlier(&self) -> &Offers {
        &self.round.earlier
    }

    /// From 2.
    pub(crate) fn number(&self) -> u32 {
        self.earlier().rounds().len() as u32 + 1
    }

    /// Her entry after the round before.
    pub(crate) fn offer(&self, student: StudentId) -> Option<Offer<'_>> {
        Some(self.earlier().at(self.all[student].position? as usize))
    }

    pub(crate) fn lottery_name(&self, student: StudentId) -> Option<&str> {
        Some(self.earlier().0.words.get(self.drawn_for.get(student.index())?.get()?))
    }

    pub(crate) fn declined(&self, student: StudentId) -> impl Iterator<Item = SchoolId> + Clone {
        let start = if self.all[student].has_declined {
            self.declined.partition_point(|own| own.0 < student)
        } else {
            self.declined.len()
        };
        self.declined[start..].iter().take_while(move |own| own.0 == student).map(|own| own.1)
    }

    /// Each school's capacity in the round before, if it was there.
    pub(crate) fn capacities(&self, count: usize) -> IdVec<SchoolId, Option<u32>> {
        let mut capacities = IdVec::filled(None, count);
        for (school, &seats) in self.schools.iter().zip(self.earlier().0.capacities.iter()) {
            school.get().inspect(|&school| capacities[school] = seats);
        }
        capacities
    }

    /// Finds a student's earlier number in the lottery, at a school or at all, if it came from this digest.
    pub(crate) fn earlier_draws(
        &self,
    ) -> impl Fn(StudentId, Option<SchoolId>, &[u8]) -> Option<u32> + Sync {
        let draws = &self.earlier().0.draws;
        let mut starts = vec![draws.len(); self.earlier().student_count()];
        draws.iter().enumerate().rev().for_each(|(at, draw)| starts[draw.student.index()] = at);
        move |student, school, digest| {
            let position = self.all[student].position? as usize;
            let mut own = draws[starts[position]..]
                .iter()
                .take_while(|draw| draw.student == StudentId::new(position));
            let is_it = |draw: &&Draw| {
                draw.school.get().map(|own| self.schools[own]) == school
                    && digest.starts_with(&draw.digest)
            };
            Some(own.find(is_it)?.number)
        }
    }
}

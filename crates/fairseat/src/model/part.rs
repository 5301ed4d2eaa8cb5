//! Markets that are cut from another, in time linear in what they keep and in their schools' lists.

use std::sync::Arc;

use super::{
    bitset::BitSet,
    blocks::Blocks,
    ids::{self, BlockId, EdgeId, Id, IdVec, QueuePosition, SchoolId, Spans, StudentId},
    lists::{Applicant, Choice, Lists},
    market::{Market, Parts, Ties},
    numbers::Numbers,
    roster::Roster,
    school_side,
};

/// For some students in turn, some of her applications in any order.
#[derive(Default)]
pub(crate) struct Selection {
    pub(crate) lengths: Vec<u32>,
    pub(crate) edges: Vec<EdgeId>,
}

impl Selection {
    /// Gives the next student the edges that `add` adds.
    #[inline]
    pub(crate) fn push(&mut self, add: impl FnOnce(&mut Vec<EdgeId>)) {
        let start = self.edges.len();
        add(&mut self.edges);
        self.lengths.push((self.edges.len() - start) as u32);
    }
}

impl Lists {
    /// The selected applications, in which each school's applicants keep their order. Students and `schools`
    /// are numbered as they come, and `local` gives a school that number.
    ///
    /// With all schools, the function that it also gives takes a position to its new one.
    pub(crate) fn select<Local: Fn(SchoolId) -> SchoolId>(
        &self,
        selection: &Selection,
        schools: &[SchoolId],
        local: Local,
    ) -> (Self, impl Fn(QueuePosition) -> QueuePosition + use<Local>) {
        let lengths = schools.iter().map(|&school| ids::indices(self.queue(school)).len() as u32);
        let wide = Spans::<SchoolId, QueuePosition>::of_lengths(schools.len(), lengths.collect());
        let mut kept = BitSet::new(wide.start(SchoolId::new(schools.len())).index());
        let choice = |&edge: &EdgeId| {
            let Choice { school, position } = self.choices[edge];
            let above = position.index() - self.by_school.start(school).index();
            let position = QueuePosition::new(wide.start(local(school)).index() + above);
            kept.insert(position);
            Choice { school: local(school), position }
        };
        let mut choices: IdVec<EdgeId, _> = selection.edges.iter().map(choice).collect();

        let (renumbering, students) = (kept.into_renumbering(), selection.lengths.len());
        let renumbered = move |position| renumbering.of(position);
        let by_student = Spans::of_lengths(students, selection.lengths.clone());
        let mut applicants = IdVec::filled(Applicant::NOBODY, choices.len());
        for student in ids::all::<StudentId>(students) {
            for edge in ids::each::<EdgeId>(by_student.of(student)) {
                choices[edge].position = renumbered(choices[edge].position);
                applicants[choices[edge].position] = Applicant { student, edge };
            }
        }
        let length = |school| {
            ids::indices(renumbered(wide.of(school).start)..renumbered(wide.of(school).end)).len()
                as u32
        };
        let by_school =
            Spans::of_lengths(schools.len(), ids::all(schools.len()).map(length).collect());
        (Self { by_student, by_school, choices, applicants }, renumbered)
    }

    /// The students' lists as given. Each school's applicants are in the order of the students.
    pub(crate) fn of_choices(lengths: Vec<u32>, chosen: &[SchoolId], school_count: usize) -> Self {
        let by_school = Spans::count(school_count, chosen.iter().copied());
        let (by_student, mut deal) =
            (Spans::of_lengths(lengths.len(), lengths), by_school.dealer());
        let choices =
            chosen.iter().map(|&school| Choice { school, position: deal(school) }).collect();
        let applicants = IdVec::filled(Applicant::NOBODY, chosen.len());
        let mut lists = Self { by_student, by_school, choices, applicants };
        for student in lists.students() {
            for edge in ids::each(lists.edges(student)) {
                lists.applicants[lists.choices[edge].position] = Applicant { student, edge };
            }
        }
        lists
    }
}

impl Market {
    /// A market without ties or names, which only a mechanism may take. Its students have the groups that
    /// `students` have in this one.
    pub(crate) fn nameless(&self, students: &[StudentId], lists: Lists, blocks: Blocks) -> Self {
        let seats = |school| {
            blocks.of(school).fold(0_u32, |sum, block| sum.saturating_add(blocks[block].own_seats))
        };
        let (capacity, groups) =
            (lists.schools().map(seats).collect(), self.roster().groups.part(students));
        let roster = Roster { capacity, groups, blocks, ..Roster::default() };
        let (ties, numbers) = (Ties::default(), Numbers::default());
        Parts {
            roster,
            lists: Arc::new(lists),
            ties,
            ranks: None,
            numbers,
            ruling: None,
            plan: None,
        }
        .into()
    }

    /// The same market with other blocks. `ids` has each one's id here, or [`BlockId::NONE`] for one beside the capacity.
    pub(crate) fn with_block_table(&self, blocks: Blocks, ids: &IdVec<BlockId, BlockId>) -> Self {
        let mut parts = self.clone().into_parts();
        if let Some(ruling) = &mut parts.ruling {
            let beside = ruling.bound.program.blocks.len() as u32 - 1;
            ruling.rules = ids
                .iter()
                .map(|block| block.get().map_or(beside, |block| ruling.rules[block]))
                .collect();
        }
        parts.roster.blocks = blocks;
        parts.into()
    }

    /// This market with only the selected `prospects`, whose lists after any lottery are `whole`. It has the
    /// same ids, and they keep their ranks, numbers, claims and ties.
    pub(crate) fn holding(
        &self,
        prospects: &Self,
        whole: &Lists,
        selection: &Selection,
        stays: BitSet<StudentId>,
    ) -> Self {
        let (edges, schools) = (&selection.edges, Vec::from_iter(self.schools()));
        let beside = || {
            let mut numbers = prospects.0.numbers.clone();
            if numbers.columns().iter().any(|column| !column.is_blank()) {
                numbers.reorder(&Vec::from_iter(edges.iter().map(|edge| edge.index() as u32)));
            }
            let ranks: Option<IdVec<EdgeId, _>> = prospects
                .0
                .ranks
                .as_ref()
                .map(|ranks| edges.iter().map(|&edge| ranks[edge]).collect());
            let blocks = prospects.block_table().restrict(edges.iter().copied());
            let roster = Roster {
                blocks,
                capacity: prospects.roster().capacity.clone(),
                ..self.roster().clone()
            };
            let mut ruling = prospects.ruling().map(|whole| whole.restrict(edges));
            ruling.iter_mut().for_each(|ruling| ruling.stays = Some(Arc::new(stays.clone())));
            (numbers, ranks, roster, ruling)
        };
        let ((lists, renumbered), (numbers, ranks, roster, ruling)) =
            rayon::join(|| whole.select(selection, &schools, |school| school), beside);

        let tied = prospects
            .ties()
            .of_schools
            .iter()
            .map(|(school, tie)| (*school, renumbered(tie.start)..renumbered(tie.end)));
        let mut ties = Ties {
            of_schools: tied.filter(|tie| ids::indices(tie.1.clone()).len() > 1).collect(),
            ..Ties::default()
        };
        if let Some(ranks) = ranks.as_ref().filter(|_| self.has_ties_in_students_lists()) {
            for (student, own) in lists.students().map(|student| (student, lists.edges(student))) {
                ties.of_students.extend(
                    ids::runs(own.start, ranks.slice(own), u32::eq).map(|tie| (student, tie)),
                );
            }
        }
        Parts { roster, lists: Arc::new(lists), ties, ranks, numbers, ruling, plan: None }.into()
    }

    /// What [`Self::with_applications`] gives for its own applications.
    pub(crate) fn as_prospects(&self) -> Parts {
        let mut parts = Parts::clone(&self.0);
        parts.ties.of_students.clear();
        parts
    }

    /// The market of other applications by the same students, before any policy. Each has its school, and
    /// the application whose rank and numbers it takes, if there is one.
    pub(crate) fn with_applications(
        &self,
        lengths: Vec<u32>,
        rows: &[(SchoolId, Option<EdgeId>)],
    ) -> Parts {
        let by_student = Spans::<StudentId, EdgeId>::of_lengths(lengths.len(), lengths);
        let (mut numbers, mut ranks) =
            (self.0.numbers.clone(), IdVec::from(Vec::with_capacity(rows.len())));
        if numbers.columns().iter().any(|column| !column.is_blank()) {
            numbers.reorder(&Vec::from_iter(
                rows.iter().map(|row| row.1.map_or(u32::MAX, |edge| edge.index() as u32)),
            ));
        }
        for student in self.students() {
            let own = rows[ids::indices(by_student.of(student))].iter();
            ranks.extend(
                own.map(|row| row.1.map_or(Self::UNLISTED, |edge| self.rank_at(student, edge))),
            );
        }
        let choices =
            rows.iter().map(|row| Choice { school: row.0, position: Id::new(0) }).collect();
        let standings =
            school_side::Standings { of_edges: &numbers, of_students: &self.roster().numbers };
        let (lists, of_schools) =
            school_side::link(by_student, choices, self.schools().len(), standings);
        let (roster, ties) = (self.roster().clone(), Ties { of_schools, ..Ties::default() });
        Parts {
            roster,
            lists: Arc::new(lists),
            ties,
            ranks: Some(ranks),
            numbers,
            ruling: None,
            plan: None,
        }
    }
}

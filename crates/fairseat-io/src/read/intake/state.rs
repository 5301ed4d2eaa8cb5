//! What has been read so far.

use std::{collections::BTreeMap, time::SystemTime};

use fairseat::{BuildError, MarketBuilder, SchoolId, StudentId};
use foldhash::HashMap;

use super::lines::Lines;
use crate::{
    diagnostic::{Diagnostic, Origin},
    read::{
        findings::Findings,
        kept::{Kept, Wanted},
        loaded::TableRead,
        options::{ReadOptions, TableName},
        policy::file::PolicyFile,
        values::cells::Cell,
        words::names::{Alike, NearNames},
    },
};

/// Where a table came from, and the line of each row that the builder took from it.
#[derive(Default)]
pub(crate) struct Entries {
    pub(crate) origin: Origin,
    pub(crate) lines: Lines,
}

/// The names of one side that had no exact match.
pub(super) struct Misses<Id> {
    pub(super) near: NearNames<Id>,
    /// What each came to, so that it is reported once.
    pub(super) resolved: HashMap<String, Option<Id>>,
}

impl<Id> Default for Misses<Id> {
    fn default() -> Self {
        Self { near: NearNames::default(), resolved: HashMap::default() }
    }
}

/// The reserves' columns and the students' groups.
#[derive(Default)]
pub(crate) struct Groups {
    /// Each column of reserves: its group, and where its header stands.
    pub(crate) columns: Vec<(String, Diagnostic)>,
    /// The columns by their groups' names: exactly, folded, and as headers match.
    pub(super) exact: HashMap<String, usize>,
    pub(super) alike: [HashMap<String, Vec<usize>>; 2],
    /// Each school's cells in those columns.
    pub(super) rows: Vec<Vec<u32>>,
    /// The name that each spelling in a group column came to, so that it is reported once.
    pub(super) spellings: HashMap<String, Option<String>>,
    /// Where each group that has no column first stands.
    pub(crate) unreserved: Vec<(String, Diagnostic)>,
}

/// The rows of the siblings table.
#[derive(Default)]
pub(crate) struct Links {
    pub(crate) pairs: Vec<[StudentId; 2]>,
    /// The policy's name for the column that keeps a pair together, and its answers.
    pub(crate) together: Option<(String, Vec<bool>)>,
}

/// What a student's rows have said of her consent and her group.
#[derive(Clone, Copy, Default)]
pub(crate) struct Said {
    /// Her first answer with its table, and its line.
    pub(crate) answer: Option<(bool, TableName)>,
    pub(super) line: u64,
    pub(crate) has_group_from_list: bool,
    /// Whether one of her applications has a blank there.
    pub(crate) lacks_answer: bool,
    pub(crate) lacks_group: bool,
}

pub(crate) struct Intake<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) started: SystemTime,
    pub(crate) findings: Findings,
    pub(crate) tables: Vec<TableRead>,
    pub(crate) builder: MarketBuilder,
    pub(crate) entries: [Entries; 5],
    /// The line on which each student who is in no students table first applies.
    pub(crate) newcomers: Lines,
    /// The seats of each school that the lists bring, where there is no schools table.
    pub(crate) open_capacity: Option<u32>,
    /// Whether any school has its seats from `--capacity`.
    pub(crate) has_used_capacity: bool,
    /// Whether any column has dates.
    pub(crate) has_dates: bool,
    pub(super) school_misses: Misses<SchoolId>,
    pub(super) student_misses: Misses<StudentId>,
    /// For each student of the students table, whether an applicant's name may stand for her if it differs
    /// by a trailing `.0`. It is empty unless the first applications have such names.
    pub(super) takes_other_ending: Vec<bool>,
    /// The schools by their names for people, folded.
    pub(super) labels: HashMap<String, Alike<SchoolId>>,
    pub(super) has_used_labels: bool,
    /// Students who are in no students table and were spelt in two ways, with the second.
    pub(crate) merged: BTreeMap<StudentId, Diagnostic>,
    /// Names in a school's list that no student has: how many, and the first of them.
    pub(crate) stranger_count: usize,
    pub(crate) strangers: Vec<(SchoolId, Diagnostic)>,
    pub(crate) groups: Groups,
    pub(crate) said: Vec<Said>,
    /// A warning about the students' matrix, which holds if the schools' turns out to have marks.
    pub(crate) if_beside_marks: Option<Diagnostic>,
    pub(crate) policy: Option<PolicyFile>,
    pub(crate) wanted: Vec<Wanted>,
    pub(crate) kept: Vec<Kept>,
    /// For each table with kept columns and a row for each student or school: whose each row is, and its line.
    pub(crate) kept_rows: [(Vec<u32>, Lines); 4],
    pub(crate) links: Option<Links>,
}

impl AsMut<Findings> for Intake<'_> {
    fn as_mut(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

impl<'a> Intake<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            started: SystemTime::now(),
            findings: Findings::default(),
            tables: Vec::new(),
            builder: MarketBuilder::new(),
            entries: Default::default(),
            newcomers: Lines::default(),
            open_capacity: None,
            has_used_capacity: false,
            has_dates: false,
            school_misses: Misses::default(),
            student_misses: Misses::default(),
            takes_other_ending: Vec::new(),
            labels: HashMap::default(),
            has_used_labels: false,
            merged: BTreeMap::new(),
            stranger_count: 0,
            strangers: Vec::new(),
            groups: Groups::default(),
            said: Vec::new(),
            if_beside_marks: None,
            policy: None,
            wanted: Vec::new(),
            kept: Vec::new(),
            kept_rows: Default::default(),
            links: None,
        }
    }

    /// It must come before any table.
    pub(crate) fn use_policy(&mut self, policy: Option<PolicyFile>) {
        (self.wanted, self.policy) = (
            Wanted::all(
                policy.as_ref().map(|file| (&file.policy, &file.needs[..])),
                self.options.by.as_deref(),
            ),
            policy,
        );
    }

    pub(crate) fn begin(&mut self, table: TableName, origin: &Origin) {
        self.entries[table as usize].origin = origin.clone();
        if table == TableName::Priorities {
            self.builder.use_school_lists(self.options.unlisted.unwrap_or_default());
        }
    }

    pub(crate) fn origin(&self, table: TableName) -> &Origin {
        &self.entries[table as usize].origin
    }

    /// The number of students who are in the students table. They come first.
    pub(crate) fn listed_count(&self) -> usize {
        self.entries[TableName::Students as usize].lines.len()
    }
}

#[cold]
pub(super) fn too_large(at: Cell<'_>, error: &BuildError) -> Diagnostic {
    at.says(format!("cannot be added: {error}"), "Split the market into smaller ones.")
}

//! What a market tells of its groups, its reserves and the blocks that those make.

use std::borrow::Cow;

use super::{
    blocks::Blocks,
    ids::{self, BlockId, GroupId, IdVec, SchoolId, StudentId},
    market::Market,
};

impl Market {
    /// The groups that a student or a reserve was given, in the order of their first mention.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = GroupId> + Clone + use<> {
        ids::all(self.roster().groups.names.len())
    }

    /// The group with exactly this name.
    pub fn find_group(&self, name: &str) -> Option<GroupId> {
        self.roster().groups.names.find(name)
    }

    /// The group's name.
    pub fn group_name(&self, group: GroupId) -> &str {
        self.roster().groups.names.get(group)
    }

    /// The student's group, if she has one.
    pub fn group_of(&self, student: StudentId) -> Option<GroupId> {
        self.roster().groups.of(student).get()
    }

    /// The groups for which the school reserves seats, in the market's order, each with that number.
    pub fn reserves(&self, school: SchoolId) -> impl ExactSizeIterator<Item = (GroupId, u32)> {
        let blocks = self.block_table();
        blocks.reserves(school).iter().map(|block| (block.group, block.seats))
    }

    /// The groups for which some school reserves seats, but which no student is in.
    #[doc(hidden)]
    pub fn groups_without_students(&self) -> Vec<GroupId> {
        let mut is_unclaimed = IdVec::filled(false, self.groups().len());
        let reserves = self.schools().flat_map(|school| self.reserves(school));
        reserves.for_each(|(group, _)| is_unclaimed[group] = true);
        let groups = self.students().filter_map(|student| self.group_of(student));
        groups.for_each(|group| is_unclaimed[group] = false);
        self.groups().filter(|&group| is_unclaimed[group]).collect()
    }

    /// Whether any school reserves a seat.
    pub fn has_reserves(&self) -> bool {
        self.block_table().stated().is_none() && self.block_table().are_split()
    }

    /// The school's blocks of seats, in the order in which they choose: one for each of its
    /// [reserves](Self::reserves), and then the open one. A school without reserves has only that.
    pub fn blocks(&self, school: SchoolId) -> impl Iterator<Item = BlockId> + Clone + use<> {
        self.block_table().of(school)
    }

    /// The block's name: `open`, or `reserve:GROUP` as in a table of schools.
    pub fn block_name(&self, block: BlockId) -> Cow<'_, str> {
        match (self.block_table().stated(), self.block_table()[block].group.get()) {
            (Some(stated), _) => stated.names[block].as_str().into(),
            (None, Some(group)) => format!("reserve:{}", self.group_name(group)).into(),
            (None, None) => "open".into(),
        }
    }

    pub(crate) fn block_table(&self) -> &Blocks {
        &self.roster().blocks
    }
}

//! What a market tells of its groups, its reserves, its policy and the blocks that those make.

use std::borrow::Cow;

use super::{
    blocks::Blocks,
    facts::Facts,
    ids::{self, BlockId, GroupId, IdVec, SchoolId, StudentId},
    market::Market,
    policy::{Policy, PolicyBlock},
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

    /// The rules that [`Self::with_policy`] gave it.
    pub fn policy(&self) -> Option<&Policy> {
        let bound = &self.ruling()?.bound;
        // A later round gives a market without a policy the empty one.
        Some(&bound.policy)
            .filter(|&policy| bound.members.is_none() || *policy != Policy::default())
    }

    /// The columns that came with its policy.
    pub fn facts(&self) -> Option<&Facts> {
        self.policy().and(Some(&self.ruling()?.facts))
    }

    /// What the policy says of the block, if it is one of the policy's own.
    pub fn policy_block(&self, block: BlockId) -> Option<&PolicyBlock> {
        self.ruled().ruling()?.policy_block(block)
    }

    /// The school's blocks of seats, in the order in which they choose. They are those of the policy; or else
    /// one for each of its [reserves](Self::reserves), and then the open one. Where students have a
    /// [guarantee](crate::Guarantee), its block follows.
    pub fn blocks(&self, school: SchoolId) -> impl Iterator<Item = BlockId> + Clone + use<> {
        self.ruled().block_table().of(school)
    }

    /// The block's name: that in the policy, or else `open`, or `reserve:GROUP` as in a table of schools.
    pub fn block_name(&self, block: BlockId) -> Cow<'_, str> {
        let table = self.ruled().block_table();
        match (table.stated(), table[block].group.get()) {
            (Some(stated), _) => stated.names[block].as_str().into(),
            (None, Some(group)) => format!("reserve:{}", self.group_name(group)).into(),
            (None, None) => self.policy_block(block).map_or("open", |own| &own.name).into(),
        }
    }

    /// Whether the block is that of the [guarantee](crate::Guarantee), which stands beside the capacity.
    pub fn is_guarantee_block(&self, block: BlockId) -> bool {
        self.ruled().block_table()[block].is_extra
    }

    /// The school's capacity, with the seats that guarantees [add](crate::Guarantee::adds_seat) to it.
    pub fn capacity_with_guarantees(&self, school: SchoolId) -> u32 {
        self.ruled().capacity(school)
    }

    /// The school that has the block.
    #[doc(hidden)]
    pub fn school_of_block(&self, block: BlockId) -> SchoolId {
        self.ruled().block_table()[block].school
    }

    pub(crate) fn block_table(&self) -> &Blocks {
        &self.roster().blocks
    }
}

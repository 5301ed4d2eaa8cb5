//! Which column of a table has which role. Two that fit equally well are an error, never a guess.

use std::collections::BTreeMap;

use crate::{
    diagnostic::{Checked, Diagnostic, quoted},
    read::{
        batch::Record,
        loaded::{Layout, TableRead},
        options::{ReadOptions, Role, TableName},
        values::{
            cells::{Cell, Context},
            rows::Column,
        },
        words::{
            headers::{self, Fit, choice_number, key, school_in},
            hints::{hints_at_rating, rivals_bare_id},
        },
    },
};

#[derive(Clone, Copy, PartialEq)]
enum State {
    Free,
    /// The user has said that it plays no part.
    Ignored,
    Used,
    /// It is used, and holds students' or schools' names.
    Ids,
}

#[derive(Clone)]
pub(crate) struct Columns {
    pub(crate) table: TableName,
    pub(crate) context: Context,
    pub(crate) line: u64,
    pub(crate) layout: Layout,
    /// Whether a second reading will see to the cells that have no header.
    pub(crate) is_read_again: bool,
    /// The unused headers that it lost when its rows and columns were swapped.
    pub(super) left_out: Vec<String>,
    keys: Vec<String>,
    /// The role that the user gave each header.
    told: Vec<Option<Role>>,
    states: Vec<State>,
    roles: Vec<(Role, Column)>,
    /// The headers that were taken as reserves.
    reserves: Vec<String>,
    /// Those that the policy goes by.
    pub(crate) facts: Vec<String>,
}

/// Whether an option names this header.
pub(crate) fn is_same(given: &str, header: &str) -> bool {
    given == header || (key(given) == key(header) && !key(given).is_empty())
}

fn told_role(options: &ReadOptions, header: &str) -> Option<Role> {
    options.columns.iter().find(|(_, given)| is_same(given, header)).map(|&(role, _)| role)
}

/// The role of the joined column of which this header is a part.
fn role_as_part(options: &ReadOptions, header: &str) -> Option<Role> {
    let has_it = |given: &str| given.split('+').any(|part| is_same(part, header));
    options.columns.iter().find(|(_, given)| has_it(given)).map(|&(role, _)| role)
}

fn is_ignored(options: &ReadOptions, header: &str) -> bool {
    options.ignored.iter().any(|given| is_same(given, header))
}

pub(super) fn is_mentioned(options: &ReadOptions, header: &str) -> bool {
    told_role(options, header).or(role_as_part(options, header)).is_some()
        || is_ignored(options, header)
}

/// How much a row looks like the table's header. Numbers and schools' names also fill the rows below, so
/// all of them together count for less than one word that names a role.
pub(super) fn meanings(
    table: TableName,
    row: Record<'_>,
    options: &ReadOptions,
    mut is_school: impl FnMut(&str) -> bool,
) -> usize {
    let has_lists = matches!(table, TableName::Applications | TableName::Priorities);
    let (mut roles, mut heads_list, is_turned) =
        (Vec::new(), false, options.transposed.contains(&table));
    for (at, cell) in row.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).take(100) {
        let (key, told) = (key(cell), told_role(options, cell).or(role_as_part(options, cell)));
        let role = told.or(Role::all().find(|&role| headers::fit(role, table, &key).is_some()));
        // A table that will be turned has its headers down the side, and only its corner in the top row.
        let is_header = |role: &Role| !is_turned || matches!(role, Role::Student | Role::School);
        roles.extend(role.filter(|role| is_header(role) && !roles.contains(role)));
        let is_first_choice =
            || !is_turned && choice_number(cell).is_some_and(|(number, _)| number == 1);
        heads_list |= has_lists && at > 0 && (is_first_choice() || is_school(school_in(cell)));
    }
    2 * roles.len() + usize::from(heads_list)
}

impl Columns {
    pub(super) fn new(
        table: TableName,
        context: Context,
        line: u64,
        options: &ReadOptions,
    ) -> Self {
        let headers = &context.headers;
        let keys: Vec<_> = headers.iter().map(|header| key(header)).collect();
        let state = |header| if is_ignored(options, header) { State::Ignored } else { State::Free };
        let mut states: Vec<_> = headers.iter().map(|header| state(header)).collect();
        // A header such as "school" may be idle among the applications, and yet be another table's key.
        let needed: &[_] = match table {
            TableName::Schools => &[Role::School],
            TableName::Students => &[Role::Student],
            TableName::Applications => &[],
            TableName::Priorities => &[Role::School, Role::Student],
            TableName::Siblings => &[Role::Student, Role::Sibling],
        };
        for &role in needed {
            let fitting = (0..keys.len())
                .filter(|&at| headers::fit(role, table, &keys[at]) >= Some(Fit::Likely));
            if fitting.clone().all(|at| states[at] == State::Ignored)
                && !headers.iter().any(|own| told_role(options, own) == Some(role))
            {
                fitting.for_each(|at| states[at] = State::Free);
            }
        }
        Self {
            table,
            line,
            layout: Layout::Standard,
            is_read_again: false,
            left_out: Vec::new(),
            keys,
            told: headers.iter().map(|header| told_role(options, header)).collect(),
            states,
            roles: Vec::new(),
            reserves: Vec::new(),
            facts: Vec::new(),
            context,
        }
    }

    /// The same columns as those of another table, which needs only the school of their roles.
    pub(super) fn copy_as(&self, table: TableName) -> Self {
        let mut copy = Self {
            table,
            is_read_again: false,
            reserves: Vec::new(),
            facts: Vec::new(),
            ..self.clone()
        };
        copy.roles.retain(|role| role.0 == Role::School);
        copy
    }

    /// Gives the header blank cells up to this width.
    pub(crate) fn widen(&mut self, width: usize) {
        let width = width.max(self.keys.len());
        self.context.headers.resize(width, String::new());
        self.keys.resize(width, String::new());
        self.told.resize(width, None);
        self.states.resize(width, State::Free);
    }

    /// A column beyond the last has none.
    pub(crate) fn header(&self, Column(at): Column) -> &str {
        self.context.headers.get(at).map_or("", String::as_str)
    }

    pub(crate) fn cell(&self, column: Column) -> Cell<'_> {
        self.context.cell(self.context.line_of(column.0, self.line), self.header(column))
    }

    pub(crate) fn problem(
        &self,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Box<Diagnostic> {
        self.context
            .origin
            .says(message, remedy)
            .on_line(self.line)
            .about(&self.context.headers.join(","))
            .into()
    }

    /// The columns that have neither been used nor been given a role by the user.
    pub(crate) fn free(&self) -> impl Iterator<Item = Column> + Clone {
        (0..self.context.headers.len()).map(Column).filter(|&column| self.is_free(column))
    }

    /// So is any beyond the header.
    pub(crate) fn is_free(&self, Column(at): Column) -> bool {
        self.states.get(at).is_none_or(|&state| state == State::Free && self.told[at].is_none())
    }

    pub(crate) fn is_ignored(&self, Column(at): Column) -> bool {
        self.states.get(at) == Some(&State::Ignored)
    }

    /// Whether it has a header and no use.
    pub(super) fn is_left_out(&self, column: Column) -> bool {
        !self.is_used(column.0) && !self.header(column).is_empty()
    }

    pub(crate) fn take(&mut self, column: Column) {
        self.widen(column.0 + 1);
        self.states[column.0] = State::Used;
    }

    pub(crate) fn take_ids(&mut self, column: Column) {
        self.widen(column.0 + 1);
        self.states[column.0] = State::Ids;
    }

    /// A part of a joined column can still have a role of its own, if the user gives it one.
    pub(super) fn take_as_part(&mut self, column: Column) {
        if self.told[column.0].is_none() {
            self.take_ids(column);
        }
    }

    pub(super) fn has_ids(&self, column: usize) -> bool {
        self.states.get(column) == Some(&State::Ids)
    }

    /// The column that has been given this role.
    pub(crate) fn with_role(&self, role: Role) -> Option<Column> {
        self.roles.iter().find(|own| own.0 == role).map(|own| own.1)
    }

    pub(super) fn is_used(&self, column: usize) -> bool {
        matches!(self.states.get(column), Some(State::Used | State::Ids))
    }

    pub(crate) fn last_used(&self) -> Column {
        Column((0..self.states.len()).rfind(|&column| self.is_used(column)).unwrap_or(0))
    }

    /// The role that the column's header fits best.
    pub(crate) fn role_of(&self, Column(at): Column) -> Option<(Fit, Role)> {
        let fits = Role::all().filter_map(|role| Some((self.fit(role, at)?, role)));
        fits.max_by_key(|found| found.0)
    }

    /// Takes the columns with headers such as `reserve:GROUP`, each with its group.
    pub(crate) fn take_reserves(&mut self) -> Vec<(Column, String)> {
        let group = |column: Column| headers::reserved_group(self.cell(column).unguarded().text);
        let reserves: Vec<_> =
            self.free().filter_map(|column| Some((column, group(column)?.into()))).collect();
        for &(column, _) in &reserves {
            self.take(column);
            self.reserves.push(self.context.headers[column.0].clone());
        }
        reserves
    }

    fn fit(&self, role: Role, at: usize) -> Option<Fit> {
        match *self.told.get(at)? {
            _ if self.states[at] != State::Free => None,
            Some(told) => (told == role).then_some(Fit::Told),
            None => headers::fit(role, self.table, &self.keys[at]),
        }
    }

    pub(crate) fn best_fit(&self, role: Role) -> Option<Fit> {
        (0..self.context.headers.len()).filter_map(|at| self.fit(role, at)).max()
    }

    pub(crate) fn optional(&mut self, role: Role) -> Checked<Option<Column>> {
        let given = self.with_role(role);
        let Some(best) = self.best_fit(role).filter(|_| given.is_none()) else { return Ok(given) };
        let fitting: Vec<_> = (0..self.context.headers.len())
            .filter(|&at| self.fit(role, at) == Some(best))
            .collect();
        if let [first, second, ..] = fitting[..] {
            let remedy = match self.keys[first] == self.keys[second] {
                true => "Rename or remove one of them.".into(),
                false => format!("Choose one with --column {}=HEADER.", role.as_str()),
            };
            return Err(self.rivals(first, second, role.as_str(), remedy));
        }
        let is_rival = |other: &Column| {
            other.0 != fitting[0] && rivals_bare_id(&self.context.headers[other.0])
        };
        if best == Fit::Possible
            && role == Role::Student
            && let Some(other) = self.free().find(is_rival)
        {
            let message = format!(
                "may not be the student, since there is also {}",
                quoted(&self.context.headers[other.0])
            );
            let remedy = "Name the students' column with --column student=HEADER.";
            return Err(self.cell(Column(fitting[0])).says(message, remedy).into());
        }
        self.give(role, Column(fitting[0]));
        Ok(Some(Column(fitting[0])))
    }

    pub(crate) fn give(&mut self, role: Role, column: Column) {
        match role {
            Role::Student | Role::School | Role::Sibling => self.take_ids(column),
            _ => self.take(column),
        }
        self.roles.push((role, column));
    }

    pub(crate) fn rivals(
        &self,
        first: usize,
        second: usize,
        role: &str,
        remedy: String,
    ) -> Box<Diagnostic> {
        let other = quoted(self.header(Column(second)));
        let [here, there] = [first, second].map(|column| self.context.place_of(column));
        let message = format!("in {here} and {other} in {there} could each be the {role}");
        self.cell(Column(first)).says(message, remedy).into()
    }

    pub(crate) fn required(&mut self, role: Role) -> Checked<Column> {
        self.optional(role)?.ok_or_else(|| self.lacks(role))
    }

    pub(crate) fn lacks(&self, role: Role) -> Box<Diagnostic> {
        let name = role.as_str();
        let mut unused = self.free().map(|column| self.header(column));
        let remedy = match (role, unused.find(|header| hints_at_rating(header))) {
            (Role::Rank, Some(header)) => format!(
                "If a higher {} is better, give --column 'rating={header}'. If a lower one is, give --column 'rank={header}'.",
                quoted(header)
            ),
            (Role::Rank, None) => {
                "If one of these is the rank, where lower is better, say so with \
                --column rank=HEADER. Where higher is better, give --column rating=HEADER."
                    .into()
            }
            _ => {
                let other = match role {
                    Role::Student | Role::School => {
                        format!(" For an id in two columns, give --column {name}=FIRST+SECOND.")
                    }
                    Role::Capacity => " If every school has N seats, give --capacity N.".into(),
                    _ => String::new(),
                };
                format!(
                    "A row at the top must name the columns. If one of these is the {name}, say so with --column {name}=HEADER.{other}"
                )
            }
        };
        self.problem(format!("has no column \"{name}\""), remedy)
    }

    /// The columns with headers such as `Choice 1`, by their numbers.
    pub(crate) fn numbered(&self) -> BTreeMap<u32, Vec<(Fit, Column)>> {
        let mut numbered = BTreeMap::<_, Vec<_>>::new();
        for column in self.free() {
            if let Some((number, fit)) = choice_number(&self.context.headers[column.0]) {
                numbered.entry(number).or_default().push((fit, column));
            }
        }
        numbered
    }

    /// The unused columns without a header. The first is left out: it is often a row number.
    pub(crate) fn unnamed(&self) -> Vec<usize> {
        self.free()
            .map(|column| column.0)
            .filter(|&at| at > 0 && self.context.headers[at].is_empty())
            .collect()
    }

    /// The columns that have a header and no use, and whether the user asked for that.
    pub(crate) fn unused(&self) -> impl Iterator<Item = (Column, bool)> {
        let unused = (0..self.states.len()).map(Column).filter(|&column| self.is_left_out(column));
        unused.map(|column| (column, self.is_ignored(column)))
    }

    /// How the table is read.
    pub(crate) fn described(&self) -> TableRead {
        let unused = self.unused().map(|(column, _)| self.header(column).into());
        TableRead {
            is_transposed: !self.context.column_lines.is_empty(),
            columns: self.roles.iter().map(|&(role, at)| (role, self.header(at).into())).collect(),
            reserves: self.reserves.clone(),
            facts: self.facts.clone(),
            ignored: self.left_out.iter().cloned().chain(unused).collect(),
            ..TableRead::new(Some(self.table), self.context.origin.clone(), self.layout)
        }
    }
}

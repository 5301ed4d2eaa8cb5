//! Writes out a policy's definitions, and finds from each column's uses what kind of value it must hold.
//!
//! Columns that are compared with each other form a group, whose uses all count for each of them. It takes
//! time linear in the parts, of which there is a stated limit, times the number of columns.

use foldhash::HashMap;

use super::{
    error::{MAX_DEPTH, MAX_ITEMS, MAX_PARTS, PolicyError, PolicyFault},
    needs::{Kinds, Need},
    outline,
};
use crate::model::{
    date_time::DateTime,
    policy::{BlockSize, Definition, Policy},
    process_rules::{Guaranteed, Siblings},
    ruling::{BlockRule, Key, Node, Program},
    term::{Criterion, Direction, Relation, Term},
};

type Compiled<T> = Result<T, PolicyError>;

/// A node, and its kind unless it is a column.
type Typed = (Node, Kinds);

#[derive(Default)]
struct Compiler<'a> {
    definitions: HashMap<&'a str, &'a Term>,
    program: Program,
    needs: Vec<Need>,
    columns: HashMap<(bool, &'a str), usize>,
    texts: HashMap<&'a str, u32>,
    /// The place of the term in hand.
    place: String,
    /// The definitions that are being written out, the innermost last.
    open: Vec<&'a str>,
    used: Vec<&'a str>,
    /// Whether only the schools' columns may be named.
    is_about_schools: bool,
    parts: usize,
}

#[doc(hidden)]
impl Policy {
    /// The columns that it names; or else what is wrong with it, whatever the market.
    pub fn needs(&self) -> Result<Vec<Need>, PolicyError> {
        Ok(compile(self)?.1)
    }

    /// The definitions that no rule leads to.
    pub fn unused_facts(&self) -> Vec<&Definition> {
        let mut compiler = Compiler::new(self);
        let _ = compiler.rules(self);
        let columns = compiler.needs.iter().map(Need::full_name);
        let used: foldhash::HashSet<_> =
            columns.chain(compiler.used.into_iter().map(String::from)).collect();
        self.facts.iter().filter(|fact| !used.contains(&fact.name)).collect()
    }
}

pub(super) fn compile(policy: &Policy) -> Compiled<(Program, Vec<Need>)> {
    outline::check(policy)?;
    // A definition that nothing uses must be sound too, but its columns are not needed.
    let mut each = Compiler::new(policy);
    for fact in &policy.facts {
        each.place = format!("facts.{}", fact.name);
        each.named(&fact.name, 0)?;
    }
    let mut compiler = Compiler::new(policy);
    compiler.rules(policy)?;
    Ok((compiler.program, compiler.needs))
}

impl<'a> Compiler<'a> {
    fn new(policy: &'a Policy) -> Self {
        let terms =
            policy.facts.iter().filter_map(|fact| Some((fact.name.as_str(), fact.term.as_ref()?)));
        Self { definitions: terms.collect(), ..Self::default() }
    }

    fn rules(&mut self, policy: &'a Policy) -> Compiled<()> {
        let usual = self.order(&policy.order, "order")?;
        for (at, block) in policy.blocks.iter().enumerate() {
            self.is_about_schools = true;
            let schools = self.condition(block.schools.as_ref(), format!("block[{at}].where"))?;
            self.is_about_schools = false;
            self.place = format!("block[{at}].seats");
            let seats = match &block.size {
                BlockSize::OfSchool(name) => {
                    let column = self.column(name, true)?;
                    Some(self.narrow(column, Kinds::NUMBER)?)
                }
                BlockSize::Rest | BlockSize::Seats(_) | BlockSize::Percent(..) => None,
            };
            let eligible = self.condition(block.eligible.as_ref(), format!("block[{at}].for"))?;
            let own =
                block.order.as_ref().map(|order| self.order(order, &format!("block[{at}].order")));
            let order = own.transpose()?.unwrap_or(usual);
            self.program.blocks.push(BlockRule { schools, eligible, seats, order });
        }
        self.program.blocks.push(BlockRule { order: usual, ..BlockRule::default() });
        self.program.blocks.push(BlockRule {
            order: usual,
            eligible: Some(Node::Guaranteed),
            ..BlockRule::default()
        });
        for (at, route) in policy.routes.iter().enumerate() {
            let fits = self.condition(route.students.as_ref(), format!("route[{at}].for"))?;
            self.program.routes.push(fits.unwrap_or(Node::Answer(true)));
        }
        self.process(policy)
    }

    fn process(&mut self, policy: &'a Policy) -> Compiled<()> {
        let names = Kinds::TEXT | Kinds::NUMBER;
        match policy.guarantee.as_ref().map(|guarantee| &guarantee.at) {
            Some(Guaranteed::School(name)) => {
                self.program.guaranteed_school =
                    Some(self.whole_column((name, false), names, "guarantee.school")?);
                self.needs[self.columns[&(false, name.as_str())]].meets_school = true;
            }
            Some(Guaranteed::Applications(term)) => {
                self.program.guarantee = self.condition(Some(term), "guarantee.for".into())?
            }
            None => {}
        }
        if let Some(fallback) = &policy.fallback {
            self.program.fallback = self.keys(&fallback.order, "fallback.order")?;
        }
        if let Some(families) = &policy.families {
            if let Siblings::Column(name) = &families.siblings {
                self.program.family =
                    Some(self.whole_column((name, false), names, "families.column")?);
            }
            if let Some(name) = &families.site {
                self.program.site =
                    Some(self.whole_column((name, true), names, "families.site")?);
            }
            if let Some(Criterion { term, direction }) = &families.stages {
                (self.is_about_schools, self.place) = (true, "families.stages".into());
                let node = self.of_kind(term, Kinds::NUMBER | Kinds::DATE, 0)?;
                (self.is_about_schools, self.program.stage) =
                    (false, Some(Key { node, direction: *direction }));
            }
            self.program.together =
                self.condition(families.together.as_ref(), "families.together".into())?;
        }
        if let Some(name) = &policy.lottery.tickets {
            self.program.tickets =
                Some(self.whole_column((name, false), Kinds::NUMBER, "lottery.tickets")?);
        }
        Ok(())
    }

    /// A column that a key names by itself, and whether it is of the schools.
    fn whole_column(
        &mut self,
        (name, is_of_school): (&'a str, bool),
        kinds: Kinds,
        place: &str,
    ) -> Compiled<Node> {
        self.place = place.into();
        let column = self.column(name, is_of_school)?;
        self.narrow(column, kinds)
    }

    fn condition(&mut self, term: Option<&'a Term>, place: String) -> Compiled<Option<Node>> {
        self.place = place;
        term.map(|term| self.of_kind(term, Kinds::ANSWER, 0)).transpose()
    }

    fn keys(&mut self, criteria: &'a [Criterion], place: &str) -> Compiled<Vec<Key>> {
        if criteria.len() > MAX_ITEMS {
            return Err(PolicyFault::TooMany.at(place));
        }
        let mut keys = Vec::new();
        for (at, &Criterion { ref term, direction }) in criteria.iter().enumerate() {
            self.place = format!("{place}[{at}]");
            let kinds = match direction {
                Direction::Natural => Kinds::ANSWER | Kinds::NUMBER | Kinds::DATE,
                Direction::Ascending | Direction::Descending => Kinds::NUMBER | Kinds::DATE,
            };
            let node = self.of_kind(term, kinds, 0)?;
            if let Node::Source(column) = node {
                self.needs[column].is_bare_criterion |= direction == Direction::Natural;
            }
            keys.push(Key { node, direction });
        }
        Ok(keys)
    }

    fn order(&mut self, criteria: &'a [Criterion], place: &str) -> Compiled<usize> {
        let keys = self.keys(criteria, place)?;
        let orders = &mut self.program.orders;
        Ok(orders.iter().position(|known| *known == keys).unwrap_or_else(|| {
            orders.push(keys);
            orders.len() - 1
        }))
    }

    fn of_kind(&mut self, term: &'a Term, kinds: Kinds, depth: usize) -> Compiled<Node> {
        let typed = self.term(term, depth)?;
        self.narrow(typed, kinds).map_err(|mut error| {
            if let (PolicyFault::WrongKind { name, .. }, Term::Fact(own)) = (&mut error.fault, term)
            {
                *name = Some(own.clone());
            }
            error
        })
    }

    fn term(&mut self, term: &'a Term, depth: usize) -> Compiled<Typed> {
        self.parts += 1;
        if depth > MAX_DEPTH {
            return Err(PolicyFault::TooDeep.at(&self.place));
        } else if self.parts > MAX_PARTS {
            return Err(PolicyFault::TooManyParts.at(&self.place));
        }
        let mut conditions = |terms: &'a [Term]| {
            terms
                .iter()
                .map(|term| self.of_kind(term, Kinds::ANSWER, depth + 1))
                .collect::<Compiled<_>>()
        };
        Ok(match term {
            Term::All(terms) => (Node::All(conditions(terms)?), Kinds::ANSWER),
            Term::Any(terms) => (Node::Any(conditions(terms)?), Kinds::ANSWER),
            Term::Not(term) => {
                (Node::Not(self.of_kind(term, Kinds::ANSWER, depth + 1)?.into()), Kinds::ANSWER)
            }
            Term::Fact(name) => self.named(name, depth)?,
            Term::OfSchool(name) => self.column(name, true)?,
            Term::School => (Node::School, Kinds::TEXT),
            Term::Number(number) => (Node::Number(*number), Kinds::NUMBER),
            Term::Date(date) => (Node::Number(date.to_number()), Kinds::DATE),
            Term::Answer(answer) => (Node::Answer(*answer), Kinds::ANSWER),
            Term::Text(text) => {
                let number = self.texts.entry(text).or_insert_with(|| {
                    self.program.texts.push(text.clone());
                    self.program.texts.len() as u32 - 1
                });
                (Node::Text(*number), Kinds::TEXT)
            }
            Term::Sum(parts) => {
                let mut nodes = Vec::new();
                for (factor, part) in parts {
                    let node = self.of_kind(part, Kinds::NUMBER | Kinds::ANSWER, depth + 1)?;
                    if let Node::Source(column) = node {
                        self.needs[column].is_summed = true;
                    }
                    nodes.push((*factor, node));
                }
                (Node::Sum(nodes), Kinds::NUMBER)
            }
            Term::Compare(left, relation, right) => {
                let sides = [self.term(left, depth + 1)?, self.term(right, depth + 1)?];
                (self.comparison(sides, *relation)?, Kinds::ANSWER)
            }
        })
    }

    fn named(&mut self, name: &'a str, depth: usize) -> Compiled<Typed> {
        self.used.push(name);
        let Some(&term) = self.definitions.get(name) else { return self.column(name, false) };
        if self.open.contains(&name) {
            return Err(PolicyFault::Circular(name.into()).at(&self.place));
        }
        self.open.push(name);
        let outer = std::mem::replace(&mut self.place, format!("facts.{name}.is"));
        let typed = self.term(term, depth + 1)?;
        self.place = outer;
        self.open.pop();
        Ok(typed)
    }

    fn column(&mut self, name: &'a str, is_of_school: bool) -> Compiled<Typed> {
        if self.is_about_schools && !is_of_school {
            return Err(PolicyFault::NotOfSchool(name.into()).at(&self.place));
        }
        let column = *self.columns.entry((is_of_school, name)).or_insert(self.needs.len());
        if column == MAX_ITEMS {
            return Err(PolicyFault::TooMany.at(&self.place));
        } else if column == self.needs.len() {
            self.needs.push(Need {
                name: name.into(),
                is_of_school,
                place: self.place.clone(),
                kinds: Kinds::ANY,
                group: column,
                texts: Vec::new(),
                days: Vec::new(),
                meets_school: false,
                is_summed: false,
                is_bare_criterion: false,
            });
        }
        Ok((Node::Source(column), Kinds::ANY))
    }

    fn kinds(&self, (node, kinds): &Typed) -> Kinds {
        if let Node::Source(column) = node { self.needs[*column].kinds } else { *kinds }
    }

    /// Holds the node to these kinds, and with a column its whole group.
    fn narrow(&mut self, typed: Typed, needed: Kinds) -> Compiled<Node> {
        let found = self.kinds(&typed);
        let column =
            if let Node::Source(column) = typed.0 { Some(&self.needs[column]) } else { None };
        if !found.allow(needed) {
            let used = if column.is_some() { "used as " } else { "" };
            let (name, found) = (column.map(Need::full_name), format!("{used}{found}"));
            return Err(
                PolicyFault::WrongKind { name, found, needed: needed.to_string() }.at(&self.place)
            );
        }
        if let Some(group) = column.map(|need| need.group).filter(|_| found & needed != found) {
            self.needs
                .iter_mut()
                .filter(|need| need.group == group)
                .for_each(|need| need.kinds = found & needed);
        }
        Ok(typed.0)
    }

    fn comparison(&mut self, [left, right]: [Typed; 2], relation: Relation) -> Compiled<Node> {
        let allowed = match relation {
            Relation::Equal | Relation::Unequal => Kinds::ANY,
            Relation::Less | Relation::AtMost | Relation::Greater | Relation::AtLeast => {
                Kinds::NUMBER | Kinds::DATE
            }
        };
        let kinds = [&left, &right].map(|side| self.kinds(side) & allowed);
        let is_date = [left.1, right.1].contains(&Kinds::DATE);
        // The fault is that of the side which cannot be compared so at all.
        let left = self.narrow(left, if kinds[1].allow(allowed) { kinds[1] } else { allowed })?;
        let right = self.narrow(right, kinds[0])?;
        let sides = [left, right];
        if let [Node::Source(first), Node::Source(second)] = sides {
            let [from, to] = [second, first].map(|column| self.needs[column].group);
            self.needs
                .iter_mut()
                .filter(|need| need.group == from)
                .for_each(|need| need.group = to);
        }
        for (own, other, keeps_day_whole) in [
            (0, 1, [Relation::Less, Relation::AtLeast]),
            (1, 0, [Relation::Greater, Relation::AtMost]),
        ] {
            let Node::Source(column) = sides[own] else { continue };
            let need = &mut self.needs[column];
            match sides[other] {
                Node::Text(text) => need.texts.push(self.program.texts[text as usize].clone()),
                Node::School => need.meets_school = true,
                Node::Number(date) if is_date && !keeps_day_whole.contains(&relation) => {
                    need.days.extend(
                        Some(DateTime::from_number(date))
                            .filter(|day| day.at(0, 0, 0) == Some(*day)),
                    );
                }
                _ => {}
            }
        }
        Ok(Node::Compare(sides.into(), relation))
    }
}

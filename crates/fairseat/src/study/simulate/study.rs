//! A digest of all that decides a draw, apart from its number. It is a part of the [stored](super::stored)
//! formats, so nothing that goes into it may ever change.

use sha2::{Digest, Sha256};

use super::options::SimulateOptions;
use crate::{
    mechanism::consent::Consent,
    model::{
        facts::FactOwner,
        ids::{self, Id, StudentId},
        kin::Sibling,
        market::Market,
        plan::Plan,
        records::Priority,
        ruling::{Key, Node, Ruling, Source},
        term::Direction,
    },
};

/// The digest so far, and the bytes that it has yet to take. It takes many at once much faster.
#[derive(Default)]
struct Study(Sha256, Vec<u8>);

pub(super) fn study(market: &Market, options: &SimulateOptions) -> [u8; 32] {
    let mut study = Study::default();
    let SimulateOptions { lottery, assign, consent_rate, .. } = options;
    let rate = consent_rate.map(|rate| rate.to_string()).unwrap_or_default();
    let settings = [lottery.seed(), lottery.tie_break().as_str(), assign.mechanism.as_str(), &rate];
    let consenting = assign.consent.students(market).or(Consent::None.students(market));
    let consents =
        |student: &StudentId| consenting.as_ref().is_ok_and(|set| set.contains(*student));
    study.add(&settings, market.students().filter(consents).map(|student| student.index() as u32));
    study.add_market(market);
    if market
        .policy()
        .is_some_and(|policy| policy.lottery.per_family || policy.lottery.tickets.is_some())
    {
        market.students().for_each(|student| {
            study.add(&[market.lottery_name(student)], [market.ticket_count(student)])
        });
    }
    if let Some((plan, ruling)) = market.plan().zip(market.ruled().ruling()) {
        study.add_plan(plan, ruling);
    }
    if assign.waive_lottery {
        study.add_classes(market.ruled());
    }
    study.0.chain_update(study.1).finalize().into()
}

impl Study {
    fn add(&mut self, texts: &[&str], numbers: impl IntoIterator<Item = u32>) {
        let Self(digest, bytes) = self;
        for text in texts {
            bytes.extend_from_slice(&(text.len() as u64).to_le_bytes());
            bytes.extend_from_slice(text.as_bytes());
        }
        let start = bytes.len() + size_of::<u64>();
        bytes.resize(start, 0);
        numbers.into_iter().for_each(|number| bytes.extend_from_slice(&number.to_le_bytes()));
        let length = ((bytes.len() - start) as u64).to_le_bytes();
        bytes[start - length.len()..start].copy_from_slice(&length);
        if bytes.len() >= 1 << 16 {
            digest.update(&bytes);
            bytes.clear();
        }
    }

    fn add_market(&mut self, market: &Market) {
        for student in market.students() {
            let list =
                market.applications(student).map(|row| [row.school.index() as u32, row.rank]);
            let group = market.student(student).group.unwrap_or_default();
            self.add(&[market.student_name(student), group], list.flatten());
        }
        let mut places = vec![0; market.application_count()];
        for school in market.schools() {
            let lists = market.lists();
            let entries =
                lists.applicants.slice(lists.queue(school)).iter().zip(market.applicants(school));
            entries.for_each(|(entry, (_, place))| places[entry.edge.index()] = place);
            self.add(&[market.school_name(school)], [market.capacity(school)]);
            for (group, seats) in market.reserves(school) {
                self.add(&["", market.group_name(group)], [seats]);
            }
        }
        self.add(&[], places);
        if let Some(stated) = market.block_table().stated() {
            for (block, name) in market.block_table().all().iter().zip(stated.names.iter()) {
                let numbers = [block.school.index(), block.heir.index(), block.own_seats as usize];
                self.add(&[name], numbers.into_iter().map(|number| number as u32));
            }
            for edge in ids::all(market.application_count()) {
                let claims =
                    market.block_table().stated_claims(market.lists().choices[edge].school, edge);
                self.add(&[], claims.flat_map(|claim| [claim.block.index() as u32, claim.class]));
            }
        }
    }

    /// Without given lottery numbers, the market's ties are its classes.
    fn add_classes(&mut self, market: &Market) {
        self.add(&["waive lottery"], []);
        for school in market.schools().filter(|_| market.has_lottery_numbers()) {
            let positions = ids::each(market.lists().queue(school));
            let neighbours = positions.clone().zip(positions.skip(1));
            self.add(&[], neighbours.map(|pair| market.are_tied(school, pair.into()).into()));
        }
    }

    fn add_plan(&mut self, plan: &Plan<Market>, ruling: &Ruling) {
        let (market, bound) = (&plan.prospects, &ruling.bound);
        self.add_market(market);
        self.add(&[], ruling.statuses.iter().map(|status| status.0.into()));
        self.add(
            &[],
            plan.schools.iter().map(|own| own.0).chain([bound.policy.has_twins().into()]),
        );
        if let Some(kin) = &bound.kin {
            self.add(&[], kin.site.iter().copied());
            for student in market.students() {
                let link = |own: &Sibling| {
                    [
                        own.student.index() as u32,
                        (own.is_together || plan.wants_together[student]).into(),
                    ]
                };
                self.add(&[], kin.siblings(student).iter().flat_map(link));
            }
        }
        for (members, student) in bound
            .members
            .iter()
            .flat_map(|members| market.students().map(move |own| (members, own)))
        {
            let (own, block) =
                (members.all[student], members.offer(student).and_then(|offer| offer.block));
            let flags = [
                own.before.index() as u32,
                own.response as u32,
                own.placement as u32,
                own.has_declined.into(),
                own.stays_with_twin.into(),
            ];
            self.add(
                &[block.unwrap_or_default()],
                flags
                    .into_iter()
                    .chain(members.declined(student).map(|school| school.index() as u32)),
            );
        }
        if bound.policy.fallback.is_some() {
            self.add_fallback(market, ruling);
        }
    }

    /// The fallback works the policy's terms out anew, so they count with all that they read.
    fn add_fallback(&mut self, market: &Market, ruling: &Ruling) {
        let (bound, program) = (&ruling.bound, &ruling.bound.program);
        self.add_keys(ruling, &program.fallback);
        for rule in &program.blocks {
            self.add_keys(ruling, &program.orders[rule.order]);
            self.add_node(ruling, rule.eligible.as_ref().unwrap_or(&Node::Answer(true)));
        }
        self.add(&[], ruling.rules.iter().copied());
        for (node, route) in program.routes.iter().zip(&bound.policy.routes) {
            self.add_node(ruling, node);
            self.add(&Vec::from_iter(route.blocks.iter().map(String::as_str)), []);
        }
        for student in market.students().map(|student| market.student(student)) {
            let priority = student.priority.map(|own| match own {
                Priority::Class(class) => format!("class {class}"),
                Priority::Score(score) => format!("score {score}"),
            });
            self.add(
                &[
                    &priority.unwrap_or_default(),
                    &student.lottery.map(|own| own.to_string()).unwrap_or_default(),
                ],
                [],
            );
        }
        for source in &bound.sources {
            match source {
                Source::Column(at, _) if ruling.facts.columns[*at].0 != FactOwner::Application => {
                    let column = &ruling.facts.columns[*at].2;
                    (0..column.len).for_each(|row| self.add(&[&column.get(row).to_string()], []));
                }
                Source::Distance(places) => {
                    let homes = market.students().map(|student| places.home(student, usize::MAX));
                    let parts = homes.chain(places.schools.iter().copied()).flatten();
                    let bits =
                        parts.map(|part| if part.is_nan() { u64::MAX } else { part.to_bits() });
                    self.add(&[], bits.flat_map(|bits| [bits as u32, (bits >> 32) as u32]));
                }
                Source::Column(..)
                | Source::Capacity
                | Source::Guaranteed
                | Source::SiblingOffered
                | Source::No => {}
            }
        }
    }

    fn add_keys(&mut self, ruling: &Ruling, keys: &[Key]) {
        self.add(&[], keys.iter().map(|key| (key.direction == Direction::Descending).into()));
        keys.iter().for_each(|key| self.add_node(ruling, &key.node));
    }

    fn add_node(&mut self, ruling: &Ruling, node: &Node) {
        let text = match node {
            Node::Source(at) => match &ruling.bound.sources[*at] {
                Source::Column(column, _) => {
                    format!("column {at} {}", ruling.facts.columns[*column].1)
                }
                Source::Distance(_) => "distance".into(),
                Source::Capacity => "capacity".into(),
                Source::SiblingOffered => "sibling_offered".into(),
                Source::Guaranteed | Source::No => "false".into(),
            },
            Node::School => "school".into(),
            Node::Number(number) => number.to_string(),
            Node::Text(at) => format!("text {}", ruling.bound.program.texts[*at as usize]),
            Node::Answer(answer) => answer.to_string(),
            Node::Guaranteed => "false".into(),
            Node::Sum(parts) => {
                parts.iter().fold("sum".into(), |text, part| format!("{text} {}", part.0))
            }
            Node::Compare(_, relation) => relation.as_str().into(),
            Node::Not(_) => "not".into(),
            Node::All(_) => "all".into(),
            Node::Any(_) => "any".into(),
        };
        self.add(&[&text], [node.parts().len() as u32]);
        node.parts().into_iter().for_each(|part| self.add_node(ruling, part));
    }
}

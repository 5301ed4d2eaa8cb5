//! Gives each name of a policy its column, and checks that the columns hold what their uses need.

use foldhash::HashMap;

use super::{
    compile::compile,
    error::{PolicyError, PolicyFault},
    kin,
    needs::{CAPACITY, GUARANTEED, Kinds, LATE, Need, SIBLING_OFFERED},
};
use crate::model::{
    facts::{FactCells, FactOwner, Facts},
    ids::IdVec,
    market::Market,
    policy::Policy,
    ruling::{Bound, Node, Places, Source},
};

pub(super) fn bind(market: &Market, policy: Policy, facts: &Facts) -> Result<Bound, PolicyError> {
    let (mut program, mut needs) = compile(&policy)?;
    check_lengths(market, facts)?;
    if kin::together_column(&policy, facts).is_some() {
        let mut rest = policy.clone();
        rest.families.iter_mut().for_each(|families| families.together = None);
        (program, needs) = compile(&rest)?;
    }
    let mut words: HashMap<_, _> = program.texts.iter().map(String::as_str).zip(0..).collect();
    let mut number = |word| {
        let next = words.len() as u32;
        *words.entry(word).or_insert(next)
    };
    let school_words = market.schools().map(|school| number(market.school_name(school))).collect();

    // What each group's uses and its columns so far allow.
    let mut allowed: Vec<_> = needs.iter().map(|need| need.kinds).collect();
    let mut sources = Vec::new();
    for need in &needs {
        let column = need.owners().iter().find_map(|&owner| facts.find(owner, &need.name));
        let (source, found) = match column.map(|at| (at, &facts.columns[at].2.cells)) {
            Some((_, FactCells::Blank)) if need.kinds == Kinds::ANSWER => {
                (Source::No, Kinds::ANSWER)
            }
            Some((at, FactCells::Texts(texts))) => (
                Source::Column(at, texts.words.iter().map(|word| number(word)).collect()),
                Kinds::TEXT,
            ),
            Some((at, cells)) => (Source::Column(at, Vec::new()), Kinds::of(cells)),
            None => {
                supplied(need, (market, &policy), facts).map_err(|fault| fault.at(&need.place))?
            }
        };
        let needed = &mut allowed[need.group];
        if !found.allow(*needed) {
            let (name, found, needed) =
                (Some(need.full_name()), found.to_string(), needed.to_string());
            return Err(PolicyFault::WrongKind { name, found, needed }.at(&need.place));
        }
        *needed = *needed & found;
        sources.push(source);
    }
    let (capacity, tickets) = (market.roster().capacity.clone(), IdVec::default());
    let mut bound = Bound {
        policy,
        program,
        sources,
        school_words,
        capacity,
        kin: None,
        tickets,
        members: None,
    };
    check_sources(&bound, facts, &needs)?;
    (bound.kin, bound.tickets) =
        (kin::kin(market, &bound, facts)?, kin::tickets(market, &bound, facts)?);
    Ok(bound)
}

/// What the engine has under a name that no column has.
fn supplied(
    need: &Need,
    (market, policy): (&Market, &Policy),
    facts: &Facts,
) -> Result<(Source, Kinds), PolicyFault> {
    match (need.is_of_school, need.name.as_str()) {
        _ if need.is_distance() => {
            Ok((Source::Distance(Places::new(market, facts)?), Kinds::NUMBER))
        }
        (true, CAPACITY) => Ok((Source::Capacity, Kinds::NUMBER)),
        (false, GUARANTEED) if policy.guarantee.is_some() => {
            Ok((Source::Guaranteed, Kinds::ANSWER))
        }
        (false, SIBLING_OFFERED) if policy.has_stages() => {
            Ok((Source::SiblingOffered, Kinds::ANSWER))
        }
        (false, GUARANTEED | SIBLING_OFFERED | LATE) => Ok((Source::No, Kinds::ANSWER)),
        _ => Err(PolicyFault::UnknownName(need.full_name())),
    }
}

/// Refuses a name whose value is not known yet, or not at all, where the policy needs it.
fn check_sources(
    Bound { policy, program, sources, .. }: &Bound,
    facts: &Facts,
    needs: &[Need],
) -> Result<(), PolicyError> {
    let first = |node: Option<&Node>, is_unknown: &dyn Fn(&Source) -> bool| {
        Some(needs[node?.find_source(&|at| is_unknown(&sources[at]))?].full_name())
    };
    let adds_seat = policy.guarantee.as_ref().is_some_and(|guarantee| guarantee.adds_seat);
    let is_later = |source: &Source| matches!(source, Source::Guaranteed | Source::SiblingOffered);
    if let Some(name) =
        first(program.guarantee.as_ref(), &|source| matches!(source, Source::Guaranteed))
    {
        return Err(PolicyFault::Circular(name).at("guarantee.for"));
    } else if let Some(name) = first(program.guarantee.as_ref().filter(|_| adds_seat), &is_later) {
        return Err(PolicyFault::NotKnownYet(name).at("guarantee.for"));
    } else if let Some(name) = first(program.together.as_ref(), &is_later) {
        return Err(PolicyFault::NotKnownYet(name).at("families.together"));
    }
    let is_of_application = |source: &Source| matches!(source, Source::Column(at, _) if facts.columns[*at].0 == FactOwner::Application);
    program.fallback.iter().enumerate().try_for_each(|(at, key)| {
        let name = first(Some(&key.node), &is_of_application);
        name.map_or(Ok(()), |name| {
            Err(PolicyFault::OnlyWhereListed(name).at(format!("fallback.order[{at}]")))
        })
    })
}

fn check_lengths(market: &Market, facts: &Facts) -> Result<(), PolicyError> {
    for (owner, name, column) in &facts.columns {
        let (found, needed) = match owner {
            FactOwner::Student => (column.len, market.students().len()),
            FactOwner::School => (column.len, market.schools().len()),
            FactOwner::Application => (
                facts.application_rows.as_ref().map_or(column.len, |rows| rows.len()),
                market.application_count(),
            ),
            FactOwner::Link => (column.len, facts.links().map_or(0, <[_]>::len)),
        };
        if found != needed {
            return Err(PolicyFault::WrongLength(name.clone()).at("facts"));
        }
    }
    Ok(())
}

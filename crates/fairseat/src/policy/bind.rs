//! Gives each name of a policy its column, and checks that the columns hold what their uses need.

use foldhash::HashMap;

use super::{
    compile::compile,
    error::{PolicyError, PolicyFault},
    needs::{CAPACITY, Kinds, NEVER, Need},
};
use crate::model::{
    facts::{FactCells, FactOwner, Facts},
    market::Market,
    policy::Policy,
    ruling::{Bound, Places, Source},
};

pub(super) fn bind(market: &Market, policy: Policy, facts: &Facts) -> Result<Bound, PolicyError> {
    let (program, needs) = compile(&policy)?;
    check_lengths(market, facts)?;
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
            None => supplied(need, facts).map_err(|fault| fault.at(&need.place))?,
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
    Ok(Bound { policy, program, sources, school_words })
}

/// What the engine has under a name that no column has.
fn supplied(need: &Need, facts: &Facts) -> Result<(Source, Kinds), PolicyFault> {
    match (need.is_of_school, need.name.as_str()) {
        _ if need.is_distance() => Ok((Source::Distance(Places::new(facts)?), Kinds::NUMBER)),
        (true, CAPACITY) => Ok((Source::Capacity, Kinds::NUMBER)),
        (false, name) if NEVER.contains(&name) => Ok((Source::No, Kinds::ANSWER)),
        _ => Err(PolicyFault::UnknownName(need.full_name())),
    }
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
        };
        if found != needed {
            return Err(PolicyFault::WrongLength(name.clone()).at("facts"));
        }
    }
    Ok(())
}

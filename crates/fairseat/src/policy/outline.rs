//! Checks all that a policy says apart from its terms: its names, its sizes, and how its blocks and routes
//! refer to each other.

use foldhash::HashSet;

use super::error::{MAX_ITEMS, PolicyError, PolicyFault};
use crate::model::{
    policy::{BlockSize, Policy, Unfilled},
    process_rules::Guarantee,
};

pub(super) fn check(policy: &Policy) -> Result<(), PolicyError> {
    let Policy { facts, blocks, routes, .. } = policy;
    for (place, count) in [("facts", facts.len()), ("block", blocks.len()), ("route", routes.len())]
    {
        if count > MAX_ITEMS {
            return Err(PolicyFault::TooMany.at(place));
        }
    }
    let mut names = HashSet::default();
    if let Some(fact) = facts.iter().find(|fact| fact.name.is_empty() || !names.insert(&fact.name))
    {
        return Err(PolicyFault::NameNotFree(fact.name.clone()).at(format!("facts.{}", fact.name)));
    }
    if policy.lottery.per_family && policy.families.is_none() {
        return Err(PolicyFault::Needs("families").at("lottery.per"));
    } else if policy
        .families
        .as_ref()
        .is_some_and(|own| own.together.is_some() && own.stages.is_none())
    {
        return Err(PolicyFault::Needs("families.stages").at("families.together"));
    }
    (0..blocks.len()).try_for_each(|at| check_block(policy, at))?;
    (0..routes.len()).try_for_each(|at| check_route(policy, at))
}

fn check_block(policy: &Policy, at: usize) -> Result<(), PolicyError> {
    let (earlier, [block, later @ ..]) = policy.blocks.split_at(at) else { return Ok(()) };
    let fails = |fault: PolicyFault, key: &str| Err(fault.at(format!("block[{at}].{key}")));
    let is_everywhere_twice = earlier.iter().any(|other| {
        other.name == block.name && other.schools.is_none() && block.schools.is_none()
    });
    let is_taken =
        block.name == "empty" || block.name == Guarantee::BLOCK && policy.guarantee.is_some();
    if block.name.trim().is_empty() || is_taken || is_everywhere_twice {
        return fails(PolicyFault::NameNotFree(block.name.clone()), "name");
    }
    if matches!(block.size, BlockSize::Percent(share, _) if share < 0.into() || share > 100.into())
    {
        return fails(PolicyFault::ShareOutOfRange, "seats");
    }
    match &block.unfilled {
        None if block.eligible.is_some() => fails(PolicyFault::NoUnfilled, "for"),
        Some(Unfilled::To(name)) if later.iter().all(|other| other.name != *name) => {
            let is_earlier = policy.blocks.iter().any(|other| other.name == *name);
            fails(PolicyFault::UnknownBlock { name: name.clone(), is_earlier }, "unfilled")
        }
        Some(Unfilled::To(_)) if !policy.routes.is_empty() => {
            fails(PolicyFault::RoutesWithHeirs, "unfilled")
        }
        Some(Unfilled::To(_) | Unfilled::Empty) | None => Ok(()),
    }
}

fn check_route(policy: &Policy, at: usize) -> Result<(), PolicyError> {
    let names = &policy.routes[at].blocks;
    if at > 0 && policy.routes[at - 1].students.is_none() {
        return Err(PolicyFault::RouteNotReached.at(format!("route[{at}]")));
    }
    let known: HashSet<_> = policy.blocks.iter().map(|block| &block.name).collect();
    let mut seen = HashSet::default();
    for (step, name) in names.iter().enumerate() {
        let fault = match (known.contains(name), seen.insert(name)) {
            (true, true) => continue,
            (true, false) => PolicyFault::NameNotFree(name.clone()),
            (false, _) => PolicyFault::UnknownBlock { name: name.clone(), is_earlier: false },
        };
        return Err(fault.at(format!("route[{at}].blocks[{step}]")));
    }
    Ok(())
}

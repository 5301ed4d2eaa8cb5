//! Which of a policy's blocks one school has, and how many seats each gets there.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{
    error::{PolicyError, PolicyFault},
    evaluate::Batch,
};
use crate::model::{
    decimal::Decimal,
    facts::{FactOwner, FactValue},
    ids::{GroupId, SchoolId},
    market::Market,
    policy::{BlockSize, Rounding, Unfilled},
    process_rules::Guarantee,
    ruling::Ruling,
    stated_blocks::StatedBlock,
};

/// One of a school's blocks, with its place among the program's and the group that it is reserved for.
pub(super) type Laid = (usize, GroupId, StatedBlock);

/// The school's blocks in turn, where this many students have a guarantee there. Under a guarantee its
/// reserves are stated among them.
pub(super) fn blocks_of(
    market: &Market,
    ruling: &Ruling,
    school: SchoolId,
    guarantees: u32,
) -> Result<Vec<Laid>, PolicyError> {
    let (policy, mut laid) = (&ruling.bound.policy, Vec::new());
    let mut own = of_policy(market, ruling, school)?;
    let reserves = market.block_table().reserves(school);
    for (block, id) in
        reserves.iter().zip(market.blocks(school)).filter(|_| policy.guarantee.is_some())
    {
        let (name, unfilled) = (market.block_name(id).into(), Some(reserves.len()));
        laid.push((own[0].0, block.group, StatedBlock { name, seats: block.own_seats, unfilled }));
        own[0].1.seats -= block.own_seats;
    }
    laid.extend(own.into_iter().map(|(rule, block)| (rule, GroupId::NONE, block)));
    let extra = StatedBlock { name: Guarantee::BLOCK.into(), seats: guarantees, unfilled: None };
    laid.extend((guarantees > 0).then_some((policy.blocks.len() + 1, GroupId::NONE, extra)));
    Ok(laid)
}

fn of_policy(
    market: &Market,
    ruling: &Ruling,
    school: SchoolId,
) -> Result<Vec<(usize, StatedBlock)>, PolicyError> {
    let (blocks, rules) = (&ruling.bound.policy.blocks, &ruling.bound.program.blocks);
    let (capacity, name) = (market.capacity(school), || market.school_name(school).to_owned());
    let (batch, added) =
        (Batch::of_school(ruling, school), capacity - ruling.bound.capacity[school]);
    let has = |&at: &usize| rules[at].schools.as_ref().is_none_or(|node| batch.holds(node)[0]);
    let own: Vec<_> = (0..blocks.len()).filter(has).collect();
    if blocks.is_empty() || own.is_empty() && capacity == added {
        return Ok(vec![(
            blocks.len(),
            StatedBlock { name: "open".into(), seats: capacity, unfilled: None },
        )]);
    }

    let (mut stated, mut rest, mut taken) = (Vec::<(usize, StatedBlock)>::new(), None, 0_u64);
    for (step, &at) in own.iter().enumerate() {
        let (block, place) = (&blocks[at], |key| format!("block[{at}].{key}"));
        if stated.iter().any(|earlier| earlier.1.name == block.name) {
            return Err(PolicyFault::TwoOfOneName(name()).at(place("name")));
        }
        let seats = match &block.size {
            BlockSize::Rest if rest.replace(step).is_some() => {
                return Err(PolicyFault::TwoRests(name()).at(place("name")));
            }
            BlockSize::Rest => 0,
            BlockSize::Seats(seats) => *seats,
            BlockSize::Percent(percent, rounding) => share(capacity, *percent, *rounding),
            BlockSize::OfSchool(column) => {
                let seats = match rules[at].seats.as_ref().map(|node| batch.values(node)[0]) {
                    Some(FactValue::Number(seats)) => seats.to_u32(),
                    _ => Some(0),
                };
                let (name, needed) = (column.clone(), "a whole number of seats, 0 or more");
                let fault = PolicyFault::BadValue {
                    name,
                    owner: FactOwner::School,
                    row: school.index(),
                    needed,
                };
                seats.ok_or_else(|| fault.at(place("seats")))?
            }
        };
        let unfilled = match &block.unfilled {
            Some(Unfilled::To(heir)) => {
                let heir = (step + 1..own.len()).find(|&later| blocks[own[later]].name == *heir);
                Some(heir.ok_or_else(|| PolicyFault::NoHeir(name()).at(place("unfilled")))?)
            }
            Some(Unfilled::Empty) | None => None,
        };
        taken += u64::from(seats);
        stated.push((at, StatedBlock { name: block.name.clone(), seats, unfilled }));
    }
    match (u64::from(capacity).checked_sub(taken), rest) {
        (Some(0), _) => {}
        (Some(left), Some(rest)) => stated[rest].1.seats = left as u32,
        (Some(left), None) if left <= added.into() => stated[own.len() - 1].1.seats += left as u32,
        _ => {
            let last = own.iter().rfind(|&&at| blocks[at].size != BlockSize::Rest);
            let place = last.map_or("block".into(), |at| format!("block[{at}].seats"));
            return Err(
                PolicyFault::SeatsDoNotAddUp { school: name(), seats: taken, capacity }.at(place)
            );
        }
    }
    Ok(stated)
}

/// Takes a percentage from 0 to 100.
fn share(capacity: u32, percent: Decimal, rounding: Rounding) -> u32 {
    let (digits, exponent) = percent.parts();
    let (part, whole) =
        (BigInt::from(digits) * capacity, BigInt::from(10).pow((2 - exponent) as u32));
    let seats: BigInt = match rounding {
        Rounding::Down => part / whole,
        Rounding::Up => (part + &whole - 1) / whole,
        Rounding::Nearest => (2 * part + &whole) / (2 * whole),
    };
    seats.to_u32().expect("a share is at most the capacity")
}

//! Proven bounds on the number of closed sets of a part, in about linear time.

use num_bigint::BigUint;
use num_traits::One;

use super::part::Part;

/// The count is exact where the two are equal.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub(crate) low: BigUint,
    pub(crate) high: BigUint,
}

impl Bounds {
    pub(super) fn exactly(count: BigUint) -> Self {
        Self { low: count.clone(), high: count }
    }

    pub(super) fn of(part: &Part) -> Self {
        Self { low: by_levels(part), high: by_chains(part) }
    }
}

/// A set of rotations of one depth has no two in order, so each such set closes to its own.
fn by_levels(part: &Part) -> BigUint {
    let mut widths = vec![0_usize; part.len() + 1];
    part.depths().into_iter().for_each(|depth| widths[depth as usize] += 1);
    let subsets = |width| (BigUint::one() << width) - 1_u32;
    widths.into_iter().filter(|&width| width > 0).map(subsets).sum::<BigUint>() + 1_u32
}

/// Where chains cover the part, a closed set is known by how far it goes along each.
fn by_chains(part: &Part) -> BigUint {
    let (mut length, mut is_end) = (vec![1_u64; part.len()], vec![true; part.len()]);
    for (earlier, later) in part.arcs() {
        if is_end[earlier] && length[later] == 1 {
            (is_end[earlier], length[later]) = (false, length[earlier] + 1);
        }
    }
    (0..part.len()).filter(|&at| is_end[at]).map(|at| BigUint::from(length[at] + 1)).product()
}

//! Counts closed sets by splitting: a product over components, and a sum over whether a pivot is
//! eliminated. The same parts come up again and again, so their counts are remembered.
//!
//! The recursion is kept in a list of tasks, since it can be as deep as there are rotations.
//!
//! Invariant: a finished task leaves one value, which bounds the count that it stands for.

use std::{cmp::Reverse, collections::HashMap};

use foldhash::fast::RandomState;
use num_bigint::BigUint;
use num_traits::One;

use super::{bounds::Bounds, part::Part};
use crate::{lattice::poset::Poset, model::ids::RotationId};

/// Past this many bytes the remembered counts are dropped, which costs steps but not exactness.
const MAX_MEMO_BYTES: usize = 1 << 30;
/// A rough size of one remembered count, apart from its outline and its digits.
const ENTRY_BYTES: usize = 192;
/// While the waiting parts have this many rotations and arcs beyond the whole order's, no other is
/// split.
const MAX_WAITING: u64 = 1 << 27;

type Outline = Box<[RotationId]>;

enum Task {
    /// Counts a connected part.
    Count(Part),
    /// Multiplies the last values, and doubles that for each rotation that stands alone.
    Multiply { factors: usize, alone: usize },
    /// Adds the last two values, which makes the count of this part.
    Add(Outline),
}

#[derive(Default)]
struct Counter {
    tasks: Vec<Task>,
    values: Vec<Bounds>,
    memo: HashMap<Outline, Bounds, RandomState>,
    memo_bytes: usize,
    /// The size of the parts in `tasks`.
    waiting: u64,
}

/// Gives `None` if `is_stopped` says so.
pub(crate) fn count(
    poset: &Poset,
    mut budget: u64,
    is_stopped: impl Fn() -> bool,
) -> Option<Bounds> {
    let (mut counter, whole) = (Counter::default(), Part::whole(poset));
    counter.plan(&whole, &vec![true; whole.len()]);
    while let Some(task) = counter.tasks.pop() {
        match task {
            _ if is_stopped() => return None,
            Task::Count(part) => {
                counter.waiting -= part.size();
                let outline = part.outline();
                if let Some(known) = counter.memo.get(&outline) {
                    counter.values.push(known.clone());
                } else if part.size() > budget || counter.waiting > whole.size() + MAX_WAITING {
                    counter.values.push(Bounds::of(&part));
                } else {
                    budget -= part.size();
                    counter.tasks.push(Task::Add(outline));
                    part.branches().iter().for_each(|open| counter.plan(&part, open));
                }
            }
            Task::Multiply { factors, alone } => counter.multiply(factors, alone),
            Task::Add(outline) => counter.add(outline),
        }
    }
    Some(counter.take_value())
}

impl Counter {
    /// Plans the count of the part's `open` rotations.
    fn plan(&mut self, part: &Part, open: &[bool]) {
        let (mut parts, alone) = part.components(open);
        // The smallest goes first, so that one hopeless component cannot starve the others.
        parts.sort_by_key(|part| Reverse(part.size()));
        self.waiting += parts.iter().map(Part::size).sum::<u64>();
        self.tasks.push(Task::Multiply { factors: parts.len(), alone });
        self.tasks.extend(parts.into_iter().map(Task::Count));
    }

    fn take_value(&mut self) -> Bounds {
        self.values.pop().expect("each finished task leaves a value")
    }

    fn multiply(&mut self, factors: usize, alone: usize) {
        let mut product = Bounds::exactly(BigUint::one() << alone);
        for factor in self.values.drain(self.values.len() - factors..) {
            product.low *= factor.low;
            product.high *= factor.high;
        }
        self.values.push(product);
    }

    fn add(&mut self, outline: Outline) {
        let (first, second) = (self.take_value(), self.take_value());
        let sum = Bounds { low: first.low + second.low, high: first.high + second.high };
        if self.memo_bytes > MAX_MEMO_BYTES {
            self.memo.clear();
            self.memo_bytes = 0;
        }
        self.memo_bytes += ENTRY_BYTES + size_of_val(&*outline) + sum.high.bits() as usize / 4;
        self.memo.insert(outline, sum.clone());
        self.values.push(sum);
    }
}

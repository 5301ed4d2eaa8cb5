//! Schools with any blocks, and how they choose by the definition. Nothing here calls the engine.

use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::instance::{Instance, Rule, Stated};

impl Instance {
    /// The school's applicants who may claim the block, in the block's order.
    pub(crate) fn queue(&self, school: usize, block: usize) -> Vec<usize> {
        let class = |a| self.stated.claims[&(a, school)].iter().find(|claim| claim.0 == block);
        let mut queue: Vec<_> =
            self.schools[school].iter().copied().filter(|&a| class(a).is_some()).collect();
        queue.sort_by_key(|&a| class(a).map(|claim| claim.1));
        queue
    }

    pub(crate) fn has_routes(&self, school: usize) -> bool {
        self.schools[school].iter().any(|&a| !self.stated.claims[&(a, school)].is_sorted())
    }

    /// Those whom each of the school's blocks seats from the pool, in its order.
    pub(crate) fn seated(&self, school: usize, in_pool: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
        let blocks = &self.stated.blocks[school];
        let mut queues: Vec<_> = (0..blocks.len()).map(|block| self.queue(school, block)).collect();
        queues.iter_mut().for_each(|queue| queue.retain(|&a| in_pool(a)));
        if self.has_routes(school) {
            return self.seated_by_route(school, queues);
        }
        // Each block in turn takes its best from those who are left.
        let (mut seats, mut seated) =
            (Vec::from_iter(blocks.iter().map(|block| block.0)), Vec::new());
        for (block, mut queue) in queues.into_iter().enumerate() {
            queue.retain(|a| !seated.iter().any(|earlier: &Vec<_>| earlier.contains(a)));
            queue.truncate(seats[block]);
            blocks[block].1.inspect(|&heir| seats[heir] += seats[block] - queue.len());
            seated.push(queue);
        }
        seated
    }

    /// Whether each student can have a block that she may claim, whatever its order.
    pub(crate) fn can_seat(&self, seats: &[Option<usize>]) -> bool {
        (0..self.capacity.len()).all(|school| {
            let students: Vec<_> = (0..seats.len()).filter(|&a| seats[a] == Some(school)).collect();
            self.fits(school, &students, vec![0; self.stated.blocks[school].len()])
        })
    }

    /// `taken` counts those whom each block has already.
    fn fits(&self, school: usize, students: &[usize], taken: Vec<usize>) -> bool {
        let Some((&first, others)) = students.split_first() else {
            let blocks = &self.stated.blocks[school];
            let mut seats: Vec<_> = blocks.iter().map(|block| block.0).collect();
            return (0..blocks.len()).all(|at| {
                let left = seats[at].checked_sub(taken[at]);
                blocks[at].1.zip(left).inspect(|&(heir, left)| seats[heir] += left);
                left.is_some()
            });
        };
        self.stated.claims[&(first, school)].iter().any(|&(block, _)| {
            let mut taken = taken.clone();
            taken[block] += 1;
            self.fits(school, others, taken)
        })
    }

    /// Everyone tries the first block of her route that has not rejected her, until none rejects anyone.
    fn seated_by_route(&self, school: usize, mut queues: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        loop {
            let tried = |a: usize| {
                let route = self.stated.claims[&(a, school)].iter().map(|claim| claim.0);
                route.into_iter().find(|&block| queues[block].contains(&a))
            };
            let trying = |block: usize| {
                queues[block].iter().copied().filter(move |&a| tried(a) == Some(block))
            };
            let pools: Vec<Vec<_>> =
                (0..queues.len()).map(|block| trying(block).collect()).collect();
            let seats = |block: usize| self.stated.blocks[school][block].0;
            let Some(block) = (0..pools.len()).find(|&block| pools[block].len() > seats(block))
            else {
                return pools;
            };
            queues[block].retain(|a| !pools[block][seats(block)..].contains(a));
        }
    }
}

/// Splits the schools into up to four blocks, with overlapping conditions and their own orders. At
/// some, each student has her own route, and blocks favour those who try them last. At the others,
/// unused seats are handed on or stay empty.
pub(crate) fn with_blocks(instance: Instance, seed: u64) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(!seed);
    let (mut stated, routed) = (Stated::default(), *[0.0, 0.5, 1.0].choose(rng).unwrap());
    // The engine reads such claims in place.
    let keeps_order = seed % 7 == 3;
    for (b, &capacity) in instance.capacity.iter().enumerate() {
        let (count, has_routes) =
            (rng.random_range(1..=4.min(capacity + 1)), rng.random_bool(routed) && !keeps_order);
        let mut blocks = vec![(0, None); count];
        let start = rng.random_range(0..count);
        for seat in 0..capacity {
            blocks
                [if seat < count { (start + seat) % count } else { rng.random_range(0..count) }]
            .0 += 1;
        }
        for (at, block) in blocks[..count - 1].iter_mut().enumerate().filter(|_| !has_routes) {
            block.1 = rng.random_bool(0.75).then(|| rng.random_range(at + 1..count));
        }
        // The share who may claim each block, and its number of classes.
        let mut kind = |at| {
            let share =
                if has_routes || at + 1 == count { [0.8, 1.0, 1.0] } else { [0.3, 0.5, 0.9] };
            (*share.choose(rng).unwrap(), *[1, 1, 2, 20].choose(rng).unwrap())
        };
        let kinds: Vec<_> = (0..count).map(&mut kind).collect();
        let is_opposed = has_routes && rng.random_bool(0.6);
        for &a in &instance.schools[b] {
            let mut route: Vec<_> = (0..count).filter(|&at| rng.random_bool(kinds[at].0)).collect();
            if has_routes {
                route.shuffle(rng);
            }
            let class = |(step, at): (u32, usize)| match is_opposed {
                true => (at, 4 - step),
                false if keeps_order => (at, 0),
                false => (at, rng.random_range(0..kinds[at].1)),
            };
            stated.claims.insert((a, b), (0..).zip(route).map(class).collect());
        }
        stated.blocks.push(blocks);
    }
    Instance { rule: Rule::Blocks, stated, ..instance }
}

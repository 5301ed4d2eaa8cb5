//! Plain, slow algorithms for markets that are too large to search. Nothing here calls the engine.

use crate::instance::{Instance, Seats};

impl Instance {
    /// Schools offer their seats to their best students who have not declined them, until nobody
    /// declines.
    pub(crate) fn school_optimal_stable(&self) -> Seats {
        let mut lists = self.schools.clone();
        loop {
            let offers = |b: usize| lists[b].iter().take(self.capacity[b]);
            let best_offer =
                |a: usize| self.students[a].iter().copied().find(|&b| offers(b).any(|&s| s == a));
            let seats: Seats = (0..self.students.len()).map(best_offer).collect();
            let declined = |b| {
                offers(b)
                    .filter(|&&a| seats[a] != Some(b))
                    .map(move |&a| (a, b))
                    .collect::<Vec<_>>()
            };
            let declined: Vec<_> = (0..lists.len()).flat_map(declined).collect();
            if declined.is_empty() {
                return seats;
            }
            declined.into_iter().for_each(|(a, b)| lists[b].retain(|&other| other != a));
        }
    }

    /// Deletes the edges that Lemma 5.1 shows to be illegal and solves again, until there are none.
    /// It never looks for a rotation.
    pub(crate) fn school_optimal_legal(&self) -> Seats {
        let mut rest = self.clone();
        loop {
            let seats = rest.school_optimal_stable();
            let wanting = |a: usize| {
                let worse = rest.students[a].iter().skip(rest.position(a, seats[a]) + 1);
                worse.copied().find(|&b| rest.would_take(&seats, b, a))
            };
            let leads_to_sink = |b: usize| {
                let held: Vec<_> =
                    rest.schools[b].iter().filter(|&&a| seats[a] == Some(b)).collect();
                held.len() < rest.capacity[b] || wanting(**held.last().unwrap()).is_none()
            };
            let arcs = (0..seats.len()).filter_map(|a| Some((a, wanting(a)?)));
            let illegal: Vec<_> = arcs.filter(|&(_, b)| leads_to_sink(b)).collect();
            if illegal.is_empty() {
                return seats;
            }
            for (a, b) in illegal {
                rest.students[a].retain(|&other| other != b);
                rest.schools[b].retain(|&other| other != a);
            }
        }
    }
}

//! Erdil and Ergin's search for one stable improvement cycle after another, in a market without blocks. It asks the engine only
//! for the market's lists. The benchmarks use it too.

use fairseat::{Assignment, Market};

pub(crate) struct StableCycles {
    /// Each student's schools, best first, each with her class there.
    lists: Vec<Vec<(usize, u32)>>,
    /// The place of her school in that list, or its length.
    places: Vec<usize>,
    capacities: Vec<usize>,
}

impl StableCycles {
    pub(crate) fn new(market: &Market, assignment: &Assignment) -> Self {
        let class = |row: fairseat::Application| match row.priority {
            Some(fairseat::Priority::Class(class)) => {
                (row.school.index(), class.to_u32().unwrap_or(0))
            }
            _ => (row.school.index(), 0),
        };
        let lists =
            market.students().map(|a| market.applications(a).map(class).collect()).collect();
        let place = |(a, school)| {
            market.applications(a).take_while(|row| Some(row.school) != school).count()
        };
        let capacities = market.schools().map(|b| market.capacity(b) as usize).collect();
        Self { lists, places: assignment.iter().map(place).collect(), capacities }
    }

    fn school(&self, student: usize) -> Option<(usize, u32)> {
        self.lists[student].get(self.places[student]).copied()
    }

    /// For each school, the best class of those who prefer it.
    fn best_waiting(&self) -> Vec<u32> {
        let mut best = vec![u32::MAX; self.capacities.len()];
        for &(b, class) in self.lists.iter().zip(&self.places).flat_map(|(list, &at)| &list[..at]) {
            best[b] = best[b].min(class);
        }
        best
    }

    /// Whether nobody prefers a school that has a free seat, or a student of a lower class.
    pub(crate) fn is_stable(&self) -> bool {
        let (best, mut free) = (self.best_waiting(), self.capacities.clone());
        let mut held = (0..self.lists.len()).filter_map(|a| self.school(a));
        held.clone().for_each(|(b, _)| free[b] -= 1);
        held.all(|(b, class)| class <= best[b])
            && free.iter().zip(&best).all(|(&free, &best)| free == 0 || best == u32::MAX)
    }

    /// Carries out one cycle, if there is any. In it each student goes to a school for which no better class waits.
    pub(crate) fn improve(&mut self) -> bool {
        let (best, mut arcs) = (self.best_waiting(), vec![Vec::new(); self.capacities.len()]);
        for (a, from) in (0..self.lists.len()).filter_map(|a| Some((a, self.school(a)?.0))) {
            let better = self.lists[a][..self.places[a]].iter().enumerate();
            arcs[from].extend(
                better.filter(|(_, own)| own.1 == best[own.0]).map(|(at, own)| (own.0, a, at)),
            );
        }
        // A search in depth, which drops each arc that leads to no cycle.
        let mut is_on_path = vec![false; arcs.len()];
        for root in 0..arcs.len() {
            let mut path = vec![root];
            while let Some(&from) = path.last() {
                is_on_path[from] = true;
                match arcs[from].last() {
                    Some(&(to, ..)) if is_on_path[to] => {
                        for &(_, a, at) in
                            path.iter().skip_while(|&&b| b != to).filter_map(|&b| arcs[b].last())
                        {
                            self.places[a] = at;
                        }
                        return true;
                    }
                    Some(&(to, ..)) => path.push(to),
                    None => {
                        is_on_path[from] = false;
                        path.pop();
                        path.last().and_then(|&before| arcs[before].pop());
                    }
                }
            }
        }
        false
    }
}

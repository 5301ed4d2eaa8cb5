//! The members of a lattice, its pairs and G_L, against exhaustive search.

use fairseat::{
    Application, Assignment, AssignmentSet, CountOptions, Decimal, Generator, InfeasibleError,
    Lattice, Lottery, MarketBuilder, Priority, Student, legalize,
};

use crate::{
    instance::{Instance, Seats, assignment_of, seats, seats_of, sorted},
    oracle::Oracle,
    paper_instances::example_1_1,
    random::{self, Reach},
    search::{cases, pairs_of},
};

fn listed(lattice: &Lattice) -> Vec<Seats> {
    sorted(lattice.assignments().map(|assignment| seats_of(&assignment)))
}

#[test]
fn list_count_and_pairs_equal_exhaustive_search() {
    let mut reach = Reach::default();
    for case in cases() {
        reach.within(case.family);
        let (lattice, name, members) = (case.lattice(), &case.name, &case.members);
        assert_eq!(&listed(&lattice), members, "{name}");
        let count = lattice.count(&CountOptions::default());
        assert_eq!(count, Ok((members.len() as u128).into()), "{name}");

        let pairs: Vec<_> = lattice.pairs().map(|(a, b)| (a.index(), b.index())).collect();
        let mut expected = Vec::from_iter(pairs_of(members));
        expected.sort_by_key(|&(a, b)| (a, case.instance.position(a, Some(b))));
        assert_eq!(pairs, expected, "{name}");

        let (best, worst) = case.instance.extremes(members);
        assert_eq!(seats_of(&lattice.student_optimal()), best, "{name}");
        assert_eq!(seats_of(&lattice.school_optimal()), worst, "{name}");
        assert_eq!(lattice.assignments().next(), Some(lattice.student_optimal()), "{name}");

        let (instance, stable) = (&case.instance, case.set == AssignmentSet::Stable);
        let is_wide = members.len() > lattice.rotations().len() + 1;
        let shared = instance.capacity.iter().any(|&seats| seats > 1);
        let short = instance.students.iter().any(|list| list.len() < instance.schools.len());
        let is_hard = is_wide && shared && short && best.contains(&None);
        reach.note("stable: wide, with capacities, short lists and unassigned", stable && is_hard);
        reach.note("legal: wide, with capacities, short lists and unassigned", !stable && is_hard);
        reach.note("twenty or more members", members.len() >= 20);
        let has_free_seat = best.iter().flatten().count() < instance.capacity.iter().sum();
        reach.note("several members and a free seat", members.len() > 1 && has_free_seat);
        let no_seats = instance.capacity.contains(&0);
        reach.note("several members and capacity 0", members.len() > 1 && no_seats);
        reach.note(
            "a pair that is never used orders two rotations",
            stable && instance.with_only(&pairs_of(members)).stable_set() != *members,
        );
    }
    reach.assert_each_at_least(30);
}

#[test]
fn the_stable_set_of_the_legal_subinstance_is_the_legal_set() {
    for case in cases().filter(|case| case.set == AssignmentSet::Legal) {
        let (legalized, name) = (legalize(&case.instance.market()), &case.name);
        // Stated blocks cannot be read back. The lattice below shows that they are kept.
        let (rule, stated) = (case.instance.rule, &case.instance.stated);
        let lists = |market| Instance { rule, stated: stated.clone(), ..Instance::of(&market) };
        assert_eq!(lists(legalized.clone()), case.graph(), "{name}");
        assert_eq!(lists(legalized.clone()).stable_set(), case.members, "{name}");
        assert_eq!(
            listed(&Lattice::new(&legalized, AssignmentSet::Stable)),
            case.members,
            "{name}"
        );
        assert_eq!(lists(legalize(&legalized)), case.graph(), "{name}");

        let market = legalized.market();
        for application in market.students().flat_map(|student| market.applications(student)) {
            let (a, b) = (application.student.index(), application.school.index());
            let place = Decimal::from(case.instance.place(b, a) as u32 + 1);
            assert_eq!(application.rank as usize, case.instance.position(a, Some(b)) + 1, "{name}");
            assert_eq!(application.priority, Some(Priority::Class(place)), "{name}");
        }
    }
}

/// Building the order on the edges that rotate-remove leaves would give only three.
#[test]
fn illegal_edges_that_survive_rotate_remove_order_nothing() {
    let instance = Instance::parse("3412 1342 2314 1432", "1324 4123 4231 3241", 1);
    let legal = sorted(Oracle::new(&instance).legal());
    assert_eq!(legal.len(), 4);
    assert_eq!(listed(&Lattice::new(&instance.market(), AssignmentSet::Legal)), legal);
}

#[test]
fn exactly_the_members_are_contained() {
    for seed in random::seeds(150) {
        let instance = random::instance(seed, 5, 4);
        let (market, oracle) = (instance.market(), Oracle::new(&instance));
        for (set, members) in
            [(AssignmentSet::Stable, oracle.stable()), (AssignmentSet::Legal, oracle.legal())]
        {
            let lattice = Lattice::new(&market, set);
            for seats in &oracle.all {
                let (assignment, top) = (assignment_of(&market, seats), lattice.student_optimal());
                let verdicts = [
                    lattice.contains(&assignment),
                    lattice.join(&assignment, &top).is_some(),
                    lattice.meet(&top, &assignment).is_some(),
                ];
                assert_eq!(verdicts, [members.contains(seats); 3], "seed {seed}: {seats:?}");
                let dominates = instance.dominates(seats, &seats_of(&top));
                assert_eq!(market.dominates(&assignment, &top), dominates, "seed {seed}");
            }
        }
    }
}

#[test]
fn join_and_meet_give_each_student_her_better_and_her_worse_school() {
    let mut reach = Reach::default();
    for case in cases() {
        reach.within(case.family);
        let (lattice, instance, name) = (case.lattice(), &case.instance, &case.name);
        let sample = || case.members.iter().step_by(case.members.len().div_ceil(8));
        for (first, second) in sample().flat_map(|first| sample().map(move |m| (first, m))) {
            let both =
                |a: usize| sorted([first[a], second[a]].map(|b| (instance.position(a, b), b)));
            let [better, worse] =
                [0, 1].map(|which| (0..first.len()).map(|a| both(a)[which].1).collect::<Seats>());
            let [x, y] = [first, second].map(|seats| assignment_of(lattice.market(), seats));
            assert_eq!(seats_of(&lattice.join(&x, &y).unwrap()), better, "{name}");
            assert_eq!(seats_of(&lattice.meet(&x, &y).unwrap()), worse, "{name}");
            assert_eq!(lattice.market().dominates(&x, &y), better == *first, "{name}");
            reach.note("neither dominates", better != *first && better != *second);
        }
    }
    reach.assert_each_at_least(200);
}

#[test]
fn on_a_larger_market_the_count_is_the_length_of_the_list() {
    let market = Generator::city().with_students(3_000).with_schools(150).generate("1").unwrap();
    let lattice = Lattice::new(&market.to_strict().unwrap(), AssignmentSet::Legal);
    let members: Vec<_> = lattice.assignments().map(|member| seats_of(&member)).collect();
    assert!(members.len() > 2 * lattice.rotations().len() && members.len() > 300);
    assert_eq!(lattice.count(&CountOptions::default()), Ok((members.len() as u128).into()));

    let graph = Instance::of(lattice.market()).with_only(&pairs_of(&members));
    assert!(members.iter().step_by(50).all(|seats| graph.blocking_pairs(seats).is_empty()));
}

#[test]
fn the_list_stays_finished_and_an_empty_market_has_one_member() {
    let lattice = Lattice::new(&example_1_1().market(), AssignmentSet::Legal);
    let mut members = lattice.assignments();
    assert_eq!([(); 4].map(|()| members.next().is_some()), [true, true, false, false]);

    let empty = MarketBuilder::new().build().unwrap().to_strict().unwrap();
    assert_eq!(listed(&Lattice::new(&empty, AssignmentSet::Legal)), [Seats::new()]);
    assert_eq!(legalize(&empty).market().application_count(), 0);
}

#[test]
fn the_legal_subinstance_keeps_the_lottery_and_each_pairs_own_weight() {
    let mut builder = MarketBuilder::new();
    let schools = ["A", "B", "C", "D"].map(|name| builder.add_school(name, 1).unwrap());
    for a in 0..4 {
        let student = Student::new(["w", "x", "y", "z"][a]).with_lottery(Decimal::from(7));
        let student = builder.add_student(student).unwrap();
        for school in schools {
            let weight = Decimal::from((10 * a + school.index()) as u32);
            builder
                .add_application(Application::new(student, school, 1).with_weight(weight))
                .unwrap();
        }
    }
    let market = builder.build().unwrap();
    for seed in 0..20 {
        let lottery = Lottery::new(seed.to_string()).with_tie_break(fairseat::TieBreak::Multiple);
        let strict = market.break_ties(&lottery);
        let (drawn, legalized) = (Instance::of(&strict), legalize(&strict));
        assert_eq!(
            Instance::of(&legalized),
            drawn.with_only(&pairs_of(&Oracle::new(&drawn).legal()))
        );
        let kept = legalized.market();
        assert!(!kept.has_ties() && !kept.has_lottery_numbers());
        for pair in kept.students().flat_map(|student| kept.applications(student)) {
            let weight = (10 * pair.student.index() + pair.school.index()) as u32;
            assert_eq!(pair.weight, Some(weight.into()));
        }
    }
}

#[test]
fn pairs_that_the_market_does_not_allow_are_no_assignment() {
    let strict = example_1_1().market();
    let market = strict.market();
    let (a, b): (Vec<_>, Vec<_>) = (market.students().collect(), market.schools().collect());
    let from = |pairs: &[(usize, usize)]| {
        Assignment::from_pairs(market, pairs.iter().map(|&(x, y)| (a[x], b[y])))
    };
    assert_eq!(seats_of(&from(&[(2, 0), (0, 1)]).unwrap()), seats("2-1"));
    assert_eq!(from(&[(1, 2)]), Err(InfeasibleError::NotListed(a[1], b[2])));
    assert_eq!(from(&[(0, 0), (0, 1)]), Err(InfeasibleError::AssignedTwice(a[0])));
    assert_eq!(from(&[(0, 0), (1, 0)]), Err(InfeasibleError::OverCapacity(b[0])));

    let smaller = Instance::parse("1", "1", 1).market();
    let foreign = Assignment::from_pairs(smaller.market(), [(a[2], b[0])]);
    assert_eq!(foreign, Err(InfeasibleError::NotListed(a[2], b[0])));
}

//! Many draws, against one `assign` for each.

use std::{
    collections::BTreeMap,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use fairseat::{
    AssignError, AssignOptions, Consent, Generator, Lottery, Market, Measure, Mechanism,
    SimulateError, SimulateOptions, Simulation, Stop, TieBreak, assign, simulate,
    simulate_with_progress,
};
use sha2::{Digest, Sha256};

use crate::random;

fn market() -> Market {
    Generator::city()
        .with_students(200)
        .with_schools(9)
        .with_priority_classes(2)
        .generate("1")
        .unwrap()
}

fn options(lotteries: u32) -> SimulateOptions {
    SimulateOptions::new(Lottery::new("S"), lotteries)
}

#[test]
fn draw_k_is_the_assignment_of_the_seed_with_k_appended() {
    for seed in random::seeds(210) {
        let market =
            random::either(seed, 25, 6).tied_market([[1, 4], [2, 3], [3, 1]][seed as usize % 3]);
        let tie_break = if seed % 5 < 3 { TieBreak::Single } else { TieBreak::Multiple };
        let mechanism = Mechanism::all().cycle().nth(seed as usize).unwrap();
        let rate = (mechanism == Mechanism::Eadam && seed % 4 < 2).then_some(0.7);
        let options =
            SimulateOptions::new(Lottery::new("S").with_tie_break(tie_break), 0).with_draws(3..=12);
        let found = simulate(
            &market,
            &options.with_assign(AssignOptions::new(mechanism)).with_consent_rate(rate),
        );
        if mechanism == Mechanism::TopTradingCycles && market.has_reserves() {
            assert_eq!(found.err(), Some(AssignError::CannotHonourRule(mechanism).into()));
            continue;
        }

        let (mut counts, mut values) = (BTreeMap::new(), Vec::new());
        for draw in 3..=12 {
            let consents = |student: &_| {
                let digest =
                    Sha256::digest(format!("S/{draw}:{}::consent", market.student_name(*student)));
                digest[..4] < 0xb333_3334_u32.to_be_bytes()[..]
            };
            let consent = rate.map_or(Consent::Listed, |_| {
                Consent::Only(market.students().filter(consents).collect())
            });
            let strict =
                market.break_ties(&Lottery::new(format!("S/{draw}")).with_tie_break(tie_break));
            let outcome =
                assign(&strict, &AssignOptions::new(mechanism).with_consent(consent)).unwrap();
            outcome.assignment().iter().for_each(|pair| *counts.entry(pair).or_insert(0) += 1);
            let s = outcome.summary();
            values.push([
                s.assigned,
                s.first_choices,
                s.gains.students,
                s.losses.students,
                s.gains.ranks,
                s.consenting,
            ]);
        }
        let found = found.unwrap();
        let each =
            market.students().flat_map(|a| found.counts(a).map(move |(b, count)| ((a, b), count)));
        assert_eq!(BTreeMap::from_iter(each), counts, "seed {seed}");
        for student in market.students() {
            let ranks = found
                .odds(student)
                .map(|(b, _)| b.and_then(|b| market.rank(student, b)).unwrap_or(u32::MAX));
            assert!(
                ranks.is_sorted()
                    && (found.odds(student).map(|(_, p)| p).sum::<f64>() - 1.0).abs() < 1e-12
            );
        }
        for (at, measure) in Measure::all().enumerate() {
            let mean = values.iter().map(|row| row[at] as f64).sum::<f64>() / 10.0;
            let deviation = (values.iter().map(|row| (row[at] as f64 - mean).powi(2)).sum::<f64>()
                / 9.0)
                .sqrt();
            // Tables give Student's t with 9 degrees of freedom as 2.262157.
            let (estimate, margin) =
                (found.estimate(measure), 2.262_157 * deviation / 10_f64.sqrt());
            let errors = [
                estimate.mean - mean,
                estimate.deviation.unwrap() - deviation,
                estimate.margin.unwrap() - margin,
            ];
            assert!(errors.iter().all(|error| error.abs() < 1e-5), "{measure:?}, seed {seed}");
        }
    }
}

#[test]
fn ranges_merge_exactly_in_any_order_and_on_any_number_of_threads() {
    let (market, options) = (market(), options(30).with_consent_rate(0.9));
    let part = |draws, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let bytes = pool
            .install(|| simulate(&market, &options.clone().with_draws(draws)))
            .unwrap()
            .to_bytes();
        Simulation::from_bytes(&market, &options, &bytes).unwrap()
    };
    let mut merged = part(21..=30, 1);
    merged.merge(&part(1..=1, 3)).unwrap();
    assert_eq!((merged.draws(), merged.lotteries()), (&[1..=1, 21..=30][..], 11));
    assert_eq!(merged.merge(&part(15..=21, 2)), Err(SimulateError::Overlap(21)));
    merged.merge(&part(2..=20, 5)).unwrap();
    assert!(merged.to_bytes() == part(1..=30, 2).to_bytes());
    assert_eq!(part(7..=7, 1).estimate(Measure::Assigned).margin, None);
    assert_eq!(part(u32::MAX..=u32::MAX, 2).lotteries(), 1);
}

#[test]
fn draws_of_another_study_and_damaged_bytes_are_refused() {
    let (market, options) = (market(), options(2));
    let mut first = simulate(&market, &options).unwrap();
    let (bytes, later) = (first.to_bytes(), options.clone().with_draws(3..=4));
    let generator = Generator::city().with_students(200).with_schools(9).with_priority_classes(2);
    let markets = [
        market.with_consent(|student| student.index() > 0),
        generator.clone().with_priority_classes(3).generate("1").unwrap(),
        generator.clone().with_seats_per_student(0.9).generate("1").unwrap(),
        generator.with_groups(1).with_reserved_share(0.2).generate("1").unwrap(),
    ];
    let settings = [
        SimulateOptions::new(Lottery::new("T"), 0).with_draws(3..=4),
        SimulateOptions::new(Lottery::new("S").with_tie_break(TieBreak::Multiple), 0)
            .with_draws(3..=4),
        later.clone().with_consent_rate(0.5),
        later.clone().with_assign(AssignOptions::new(Mechanism::Legal)),
        later.clone().with_assign(AssignOptions::default().with_consent(Consent::None)),
    ];
    for (market, options) in markets
        .iter()
        .map(|other| (other, &later))
        .chain(settings.iter().map(|other| (&market, other)))
    {
        assert_eq!(
            first.merge(&simulate(market, options).unwrap()),
            Err(SimulateError::OtherStudy)
        );
        assert_eq!(
            Simulation::from_bytes(market, options, &bytes).err(),
            Some(SimulateError::OtherStudy)
        );
    }

    for at in (0..300).chain([bytes.len() - 40, bytes.len() - 1]) {
        let mut changed = bytes.clone();
        changed[at] ^= 0x81;
        for damaged in [&changed[..], &bytes[..at]] {
            assert_eq!(
                Simulation::from_bytes(&market, &options, damaged).err(),
                Some(SimulateError::Damaged)
            );
        }
        // Under a digest that fits, it may be read, but must then be safe to use.
        let body = changed.len() - 32;
        let digest = Sha256::digest(&changed[..body]);
        changed[body..].copy_from_slice(&digest);
        if let Ok(read) = Simulation::from_bytes(&market, &options, &changed) {
            assert!(
                Measure::all().all(|measure| read.estimate(measure).margin.unwrap().is_finite())
            );
            assert!(
                market
                    .students()
                    .all(|a| read.counts(a).map(|(_, n)| n).sum::<u32>() == read.lotteries())
            );
        }
    }
}

#[test]
fn bad_options_are_refused_and_a_caller_can_stop_it() {
    let market = market();
    let with_consent = AssignOptions::default().with_consent(Consent::All);
    for (options, error) in [
        (options(0), SimulateError::NoDraws),
        (options(1).with_draws(0..=4), SimulateError::NoDraws),
        (options(1).with_consent_rate(1.01), SimulateError::RateOutOfRange),
        (options(1).with_consent_rate(f64::NAN), SimulateError::RateOutOfRange),
        (options(1).with_consent_rate(0.5).with_assign(with_consent), SimulateError::TwoConsents),
        (
            options(1).with_consent_rate(0.5).with_assign(AssignOptions::new(Mechanism::Boston)),
            AssignError::ConsentNeedsEadam.into(),
        ),
    ] {
        assert_eq!(simulate(&market, &options).err(), Some(error));
    }
    let (done, stop) = (AtomicU32::new(0), Stop::new());
    let endless = options(u32::MAX).with_assign(AssignOptions::default().with_stop(stop.clone()));
    let stop_at_five = || {
        if done.fetch_add(1, Relaxed) == 4 {
            stop.request();
        }
    };
    assert_eq!(
        simulate_with_progress(&market, &endless, stop_at_five).err(),
        Some(AssignError::Stopped.into())
    );
}

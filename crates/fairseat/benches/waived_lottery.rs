//! Times EADAM with the lottery waived, and prints Markdown tables: against EADAM, at growing sizes, and against a plain search
//! for one stable improvement cycle after another. The runs that a ratio compares take turns, and each figure is a median.

#[path = "../tests/engine/cycles.rs"]
mod cycles;

use std::{error::Error, hint::black_box, time::Instant};

use cycles::StableCycles;
use fairseat::{AssignOptions, Consent, Generator, Lottery, StrictMarket, TieBreak, assign};

type Fallible<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 21;

fn main() -> Fallible<()> {
    println!(
        "| `classes` | consent | gain by eadam | with the lottery waived | solve, ms | ratio |\n|---|---|--:|--:|--:|--:|"
    );
    let classes = Generator::city().with_priority_classes(4).with_consent_rate(0.8);
    for tie_break in [TieBreak::Single, TieBreak::Multiple] {
        let market = drawn(&classes, tie_break)?;
        for (name, consent) in [("80%", Consent::Listed), ("none", Consent::None)] {
            let both = [false, true].map(|own| {
                AssignOptions::default().with_consent(consent.clone()).with_waive_lottery(own)
            });
            let [plain, waived] = both
                .each_ref()
                .map(|own| assign(&market, own).map(|own| own.summary().gains.students));
            let pairs = Vec::from_iter(
                (0..ROUNDS).map(|_| both.each_ref().map(|own| seconds(&market, own))),
            );
            let [ms, ratio] =
                [|pair: &[f64; 2]| 1e3 * pair[1], |pair: &[f64; 2]| pair[1] / pair[0]]
                    .map(|own| median(pairs.iter().map(own)));
            println!(
                "| {} | {name} | {} | {} | {ms:.1} | {ratio:.2} |",
                tie_break.as_str(),
                plain?,
                waived?
            );
        }
    }

    println!(
        "\n| everyone ties: applications, millions | gain | ns an application | against deferred acceptance |\n|--:|--:|--:|--:|"
    );
    let both = [false, true]
        .map(|own| AssignOptions::default().with_consent(Consent::None).with_waive_lottery(own));
    let tied = |students| {
        drawn(
            &Generator::city().with_students(students).with_priority_classes(1),
            TieBreak::Multiple,
        )
    };
    for millions in [1, 2, 4, 8, 16] {
        let market = tied(millions * 1_000_000 / 12)?;
        let stable = AssignOptions::new(fairseat::Mechanism::DeferredAcceptance);
        let pairs =
            Vec::from_iter((0..7).map(|_| [&stable, &both[1]].map(|own| seconds(&market, own))));
        let each = 1e9 * median(pairs.iter().map(|pair| pair[1]))
            / market.market().application_count() as f64;
        let gain = assign(&market, &both[1])?.summary().gains.students;
        println!(
            "| {millions} | {gain} | {each:.1} | {:.2} |",
            median(pairs.iter().map(|pair| pair[1] / pair[0]))
        );
    }

    println!(
        "\n| everyone ties: students | cycles | plain search, ms | ratio |\n|--:|--:|--:|--:|"
    );
    for students in [9_000, 90_000] {
        let market = tied(students)?;
        let walk = median((0..ROUNDS).map(|_| seconds(&market, &both[1])));
        let mut search =
            StableCycles::new(market.market(), assign(&market, &both[0])?.assignment());
        let started = Instant::now();
        let cycles = (0..).take_while(|_| search.improve()).count();
        let plain = started.elapsed().as_secs_f64();
        let mut ours = StableCycles::new(market.market(), assign(&market, &both[1])?.assignment());
        if !ours.is_stable() || ours.improve() {
            return Err("the walk's result is not the best stable one".into());
        }
        println!("| {students} | {cycles} | {:.0} | {:.0} |", 1e3 * plain, plain / walk);
    }
    Ok(())
}

fn drawn(generator: &Generator, tie_break: TieBreak) -> Fallible<StrictMarket> {
    Ok(generator.generate("1")?.break_ties(&Lottery::new("1").with_tie_break(tie_break)))
}

fn seconds(market: &StrictMarket, options: &AssignOptions) -> f64 {
    let started = Instant::now();
    _ = black_box(assign(market, options));
    started.elapsed().as_secs_f64()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

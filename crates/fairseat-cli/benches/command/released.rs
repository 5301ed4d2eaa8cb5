//! Times today's command beside a build of an earlier release.

use std::{fs, path::Path};

use crate::{
    bench::{Bench, Fallible, SHAPES, Timing, medians, name_of, print_header},
    mechanisms::GROUPED,
};

/// What is timed on `city`, beside `assign`.
const JOBS: [&str; 6] = [
    "assign --mechanism da",
    "assign --mechanism da-school",
    "assign --mechanism legal-school",
    "assign --mechanism boston",
    "assign --force --out result",
    "lattice optimize --objective egalitarian",
];

pub(crate) fn compare(bench: &Bench, released: &Path) -> Fallible<()> {
    let reserved = bench
        .generate(("city, 40% reserved", &format!("{} --reserved-share 0.4", GROUPED[0].1)))?;
    let mut jobs = Vec::new();
    for shape in SHAPES {
        jobs.push((bench.generate(shape)?, "assign"));
    }
    jobs.extend(JOBS.map(|job| (bench.file("city"), job)));
    jobs.extend(["assign"].iter().chain(&JOBS).map(|&job| (reserved.clone(), job)));

    // The release's timing, and today's. They take turns at going first.
    let pair = |round: u16, job: &str, market: &Path| -> Fallible<Vec<Timing>> {
        let mut builds = vec![bench.program(released), bench.fairseat()];
        builds.rotate_left(usize::from(round % 2));
        let run =
            |build| Ok((bench.solve_with(build, job, market)?, fs::read(bench.file("ours.csv"))?));
        let (mut timings, outputs): (Vec<_>, Vec<_>) =
            builds.into_iter().map(run).collect::<Fallible<_>>()?;
        timings.rotate_left(usize::from(round % 2));
        if outputs[0] == outputs[1] {
            Ok(timings)
        } else {
            Err(format!("the outputs of {job} differ").into())
        }
    };
    print_header("market | job | solve, against the release | process | peak memory");
    for (market, job) in jobs {
        let ratios = |round| {
            let (timings, figures) = (pair(round, job, &market)?, |at: &Timing| {
                [at.solve_ms, at.process_ms, at.peak_bytes]
            });
            Ok(figures(&timings[1])
                .into_iter()
                .zip(figures(&timings[0]))
                .map(|(today, then)| today / then)
                .collect())
        };
        let rounds = (0..bench.options.rounds).map(ratios).collect::<Fallible<Vec<_>>>()?;
        println!("| {} | `{job}` | {} |", name_of(&market), medians(&rounds));
    }
    Ok(())
}

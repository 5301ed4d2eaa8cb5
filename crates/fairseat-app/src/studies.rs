//! What else a result's market could have given: by other mechanisms, under other rules, or with more consent.

use std::{
    io,
    path::PathBuf,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use fairseat::{
    AssignOptions, ConsentCurve, Lottery, PolicyComparisonOptions, SimulateOptions, compare,
    compare_policies, consent_curve_with_progress,
};
use fairseat_io::{
    Existing, Readers, RunOptions, Style, write_comparison, write_consent_curve,
    write_curve_report, write_file, write_policy_changes, write_policy_report,
};
use serde_json::{Value, json};

use crate::{
    inputs,
    jobs::Job,
    problems::Refusal,
    results,
    settings::{PROPOSAL, existing},
    work,
};

pub(crate) fn mechanisms(result: u32, job: &Job) -> Result<Value, Refusal> {
    let (run, mut found) = (results::repeat(result)?, Vec::new());
    job.tell("Running each method", None);
    let consent = run
        .options
        .consent_in(&run.loaded.market)
        .map_err(|error| Refusal::of_run(error, &run.options.read))?;
    write_comparison(&compare(run.outcome.market(), &consent)?, Style::Json, &mut found)?;
    Ok(serde_json::from_slice(&found).map_err(io::Error::other)?)
}

/// A result without ties has no seed, and a study of it may still need one.
fn lottery(options: &RunOptions) -> Lottery {
    options.lottery().unwrap_or_else(|_| Lottery::new("1"))
}

pub(crate) fn policies(result: u32, lotteries: u32, job: &Job) -> Result<Value, Refusal> {
    let run = results::recorded(result)?.options;
    let proposal = existing(PROPOSAL)?
        .ok_or_else(|| Refusal::new("There are no proposed rules yet.", "Write them first."))?;
    let mut proposed = run.read.clone().with_policy(proposal);
    proposed.policy_text = None;
    let [before, after] = [inputs::load(&run.read)?.market, inputs::load(&proposed)?.market];
    job.tell("Running both sets of rules", None);
    let assign = run
        .assign_options(&before)
        .map_err(|error| Refusal::of_run(error, &run.read))?
        .with_stop(job.stop.clone());
    let options = PolicyComparisonOptions::new(lottery(&run))
        .with_lotteries((lotteries != 1).then_some(lotteries))
        .with_assign(assign);
    let found = compare_policies(&before, &after, &options)?;
    job.begin_writing()?;
    let (stem, readers) = (format!("result-{result}-new-rules"), Readers::of(&before));
    let page = export((&stem, ".html"), &readers, |sink| {
        write_policy_report([&before, &after], &options, &found, None, sink)
    })?;
    Ok(
        json!({"files": [page, export((&stem, ".csv"), &readers, |sink| write_policy_changes(&before, &found, sink))?]}),
    )
}

pub(crate) fn curve(result: u32, lotteries: u32, job: &Job) -> Result<Value, Refusal> {
    let run = results::recorded(result)?.options;
    let (market, done) = (inputs::load(&run.read)?.market, AtomicU32::new(0));
    let options = SimulateOptions::new(lottery(&run), lotteries)
        .with_assign(AssignOptions::default().with_stop(job.stop.clone()));
    let all = f64::from(lotteries) * f64::from(ConsentCurve::RUNS);
    let curve = consent_curve_with_progress(&market, &options, || {
        job.tell("Drawing lotteries", Some(f64::from(done.fetch_add(1, Relaxed)) / all))
    })?;
    job.begin_writing()?;
    let (stem, readers) = (format!("result-{result}-consent"), Readers::of(&market));
    let page = export((&stem, ".html"), &readers, |sink| {
        write_curve_report(&market, &options.lottery, &curve, sink)
    })?;
    Ok(
        json!({"files": [page, export((&stem, ".csv"), &readers, |sink| write_consent_curve(&curve, sink))?]}),
    )
}

fn export(
    (stem, ending): (&str, &str),
    readers: &Readers,
    write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<PathBuf, Refusal> {
    let (path, mut bytes) = (work::unused(work::EXPORTS, stem, ending)?, Vec::new());
    write(&mut bytes)?;
    write_file(&path, &bytes, Existing::Refuse, readers)?;
    Ok(path)
}

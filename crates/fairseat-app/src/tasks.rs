//! What takes long: a round, and what is made from a result.

use std::{path::PathBuf, sync::Arc};

use fairseat_io::{
    Existing, Letters, LoadedMarket, RunOptions, write_result_with_inputs, write_result_workbook,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    jobs::Job,
    problems::{Refusal, described},
    results,
    settings::Settings,
    studies, work,
};

#[derive(Deserialize)]
#[serde(tag = "task", rename_all = "lowercase")]
pub(crate) enum Task {
    Assign,
    /// Of the options, only those count that are for one later round.
    Round {
        result: u32,
        options: Box<RunOptions>,
    },
    Letters {
        result: u32,
    },
    Workbook {
        result: u32,
    },
    Verify {
        result: u32,
    },
    Mechanisms {
        result: u32,
    },
    Policies {
        result: u32,
        lotteries: u32,
    },
    Curve {
        result: u32,
        lotteries: u32,
    },
}

pub(crate) fn carry_out(task: &Task, job: &Job) -> Result<Value, Refusal> {
    job.tell("Reading the files", None);
    match *task {
        Task::Assign => assign(&Settings::run()?, job),
        Task::Round { result, ref options } => assign(&round(result, options)?, job),
        Task::Letters { result } => letters(result, job),
        Task::Workbook { result } => {
            let (run, path) = (
                results::repeat(result)?,
                work::unused(work::EXPORTS, &format!("result-{result}"), ".xlsx")?,
            );
            job.begin_writing()?;
            write_result_workbook(&run.loaded, &run.outcome, &path, Existing::Refuse)?;
            Ok(json!({"files": [path]}))
        }
        Task::Verify { result } => {
            job.tell("Repeating the run", None);
            let found = results::recorded(result)
                .and_then(|_| Ok(RunOptions::default().verify(&results::folder(result)?)?))?;
            Ok(json!({"intact": found.is_intact(), "text": found.to_string()}))
        }
        Task::Mechanisms { result } => studies::mechanisms(result, job),
        Task::Policies { result, lotteries } => studies::policies(result, lotteries, job),
        Task::Curve { result, lotteries } => studies::curve(result, lotteries, job),
    }
}

/// The round after a result, on the files as they are now.
fn round(result: u32, own: &RunOptions) -> Result<RunOptions, Refusal> {
    own.responses.iter().try_for_each(|path: &PathBuf| work::table_in(work::RESPONSES, path))?;
    results::recorded(result)?;
    let read = Settings::run()?.read;
    let mut options = RunOptions::after(results::folder(result)?, read.clone())?;
    // The app shows how the files are read now, so nothing of that is taken over.
    options.read = read;
    (options.responses, options.response_columns) =
        (own.responses.clone(), own.response_columns.clone());
    (options.no_response, options.late, options.seed) =
        (own.no_response, own.late, options.seed.or(own.seed.clone()));
    Ok(options)
}

fn assign(options: &RunOptions, job: &Job) -> Result<Value, Refusal> {
    let tell =
        |done, all: u64| job.tell("Reading the files", Some(done as f64 / all.max(1) as f64));
    let loaded: Arc<LoadedMarket> = options
        .read
        .read_with_progress(tell)
        .map_err(|error| Refusal::of_reading(&error, &options.read))?
        .into();
    job.tell("Drawing the lottery", None);
    let run = options
        .run_on(loaded, Some(job.stop.clone()), &mut || job.tell("Assigning the seats", None));
    let run = run.map_err(|error| Refusal::of_run(error, &options.read))?;
    job.begin_writing()?;
    let number = results::next_number();
    write_result_with_inputs(
        &run.loaded,
        &run.outcome,
        results::folder(number)?,
        Existing::Refuse,
    )?;
    Ok(json!({"result": number, "warnings": described(&run.loaded.warnings, &options.read)}))
}

fn letters(result: u32, job: &Job) -> Result<Value, Refusal> {
    let run = results::repeat(result)?;
    let letters = Letters::new(&run.loaded, &run.outcome, &Settings::letters()?)
        .map_err(|error| Refusal::of_reading(&error, &run.options.read))?;
    job.begin_writing()?;
    let files =
        letters.write(work::unused(work::EXPORTS, &format!("result-{result}-letters"), "")?)?;
    Ok(json!({"files": files, "warnings": described(letters.warnings(), &run.options.read)}))
}

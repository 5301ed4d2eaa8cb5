//! Which request means what. `GET` fetches a page or a file, `PUT` stores a file, and `POST` asks or changes anything else in JSON.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{
    assets, inputs,
    jobs::Jobs,
    lookup::Lookup,
    problems::Refusal,
    results, rules,
    settings::Settings,
    tasks::{self, Task},
    work,
};

#[derive(Default)]
pub(crate) struct State {
    jobs: Jobs,
    lookup: Lookup,
}

/// The last two have their media type.
pub(crate) enum Reply {
    Json(Value),
    Asset(&'static str, &'static str),
    File(&'static str, Vec<u8>),
}

pub(crate) fn answer(
    state: &State,
    method: &str,
    path: &[&str],
    body: &[u8],
) -> Result<Reply, Refusal> {
    match (method, path) {
        ("GET", ["work", rest @ ..]) => {
            work::download(rest).map(|(kind, bytes)| Reply::File(kind, bytes))
        }
        ("GET", [name]) => assets::find(name)
            .map(|(kind, text)| Reply::Asset(kind, text))
            .ok_or_else(Refusal::missing),
        ("PUT", ["work", folder, name]) => {
            inputs::upload(folder, name, body).map(|()| Reply::Json(Value::Null))
        }
        ("POST", ["api", name]) => ask(state, name, body).map(Reply::Json),
        _ => Err(Refusal::missing()),
    }
}

fn ask(state: &State, name: &str, body: &[u8]) -> Result<Value, Refusal> {
    match name {
        "state" => Ok(json!({
            "folder": work::root()?.to_string_lossy(),
            "settings": Settings::load()?,
            "files": inputs::list(),
            "wording": work::names(work::WORDING),
            "results": results::list(),
        })),
        "settings" => parse::<Settings>(body)?.save().map(|()| Value::Null),
        "example" => inputs::open_example().map(|()| Value::Null),
        "preview" => inputs::preview(&parse(body)?),
        "read" => inputs::read(),
        "digest" => inputs::digest(),
        "seed" => Ok(fairseat_io::random_seed()?.into()),
        "rules" => rules::load(parse(body)?),
        "try-rules" => rules::try_out(&parse(body)?),
        "save-rules" => rules::save(&parse(body)?).map(|()| Value::Null),
        "search" => state.lookup.search(&parse(body)?),
        "student" => state.lookup.student(&parse(body)?),
        "school" => state.lookup.school(&parse(body)?),
        "start" => {
            let task: Task = parse(body)?;
            state.jobs.start(move |job| tasks::carry_out(&task, job))
        }
        "job" => Ok(state.jobs.status()),
        "cancel" => Ok(state.jobs.cancel()),
        _ => Err(Refusal::missing()),
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    serde_json::from_slice(body).map_err(|error| {
        Refusal::new(format!("That cannot be understood: {error}"), "Check what you entered.")
    })
}

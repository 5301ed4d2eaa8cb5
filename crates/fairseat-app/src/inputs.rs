//! The files that are dropped in, and how they are read.

use std::path::PathBuf;

use fairseat_io::{
    LoadedMarket, ReadOptions, TableName, named::Named, sheet_names, summary::market_size,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    assets::EXAMPLE,
    problems::{Refusal, described},
    settings::{POLICY, Settings, existing},
    work,
};

#[derive(Deserialize)]
pub(crate) struct Table {
    /// Without one it holds responses.
    table: Option<String>,
    path: PathBuf,
}

pub(crate) fn upload(folder: &str, name: &str, bytes: &[u8]) -> Result<(), Refusal> {
    let folder = [work::FILES, work::RESPONSES, work::WORDING]
        .into_iter()
        .find(|own| *own == folder)
        .ok_or_else(Refusal::missing)?;
    work::write(&work::path(&[folder, name])?, bytes)
}

/// Each file of tables and of responses, with its sheets if it is a workbook that opens.
pub(crate) fn list() -> Value {
    let file = |folder: &str, name: String| {
        let path = work::path(&[folder, &name]).ok().filter(|path| path.is_file())?;
        Some(
            json!({"folder": folder, "name": name, "sheets": sheet_names(&path).unwrap_or_default()}),
        )
    };
    [work::FILES, work::RESPONSES]
        .into_iter()
        .flat_map(|folder| {
            work::names(folder).into_iter().filter_map(move |name| file(folder, name))
        })
        .collect()
}

pub(crate) fn open_example() -> Result<(), Refusal> {
    if !work::names(work::FILES).is_empty() || existing(POLICY)?.is_some() {
        return Err(Refusal::new(
            "This folder has files already.",
            "Start the app with another folder to try the example.",
        ));
    }
    let mut settings = Settings::load()?;
    for (table, text) in EXAMPLE {
        let Some(table) = table else {
            work::write(&work::path(&[POLICY])?, text.as_bytes())?;
            continue;
        };
        let name = format!("{}.csv", table.as_str());
        upload(work::FILES, &name, text.as_bytes())?;
        settings.run.read = settings.run.read.with_file(table, format!("{}/{name}", work::FILES));
    }
    settings.save()
}

pub(crate) fn preview(Table { table, path }: &Table) -> Result<Value, Refusal> {
    work::table_in(if table.is_some() { work::FILES } else { work::RESPONSES }, path)?;
    let name = table
        .as_deref()
        .map_or(Ok(TableName::Students), TableName::from_name)
        .map_err(|error| Refusal::new(error, ""))?;
    let options = Settings::load()?.run.read;
    let preview = options
        .preview((name, path), &[])
        .map_err(|error| Refusal::of_reading(&error, &options))?;
    Ok(json!({"headers": preview.headers, "rows": preview.rows}))
}

pub(crate) fn load(options: &ReadOptions) -> Result<LoadedMarket, Refusal> {
    options.read().map_err(|error| Refusal::of_reading(&error, options))
}

/// What became of each table's columns, and the warnings.
pub(crate) fn read() -> Result<Value, Refusal> {
    let options = Settings::run()?.read;
    let loaded = load(&options)?;
    let tables = loaded.tables.iter().filter_map(|read| {
        let roles = Vec::from_iter(read.columns.iter().map(|(role, header)| (role.as_str(), header)));
        Some(json!({"table": read.table?.as_str(), "roles": roles, "facts": read.facts, "reserves": read.reserves, "ignored": read.ignored}))
    });
    Ok(
        json!({"size": market_size(&loaded.market), "tables": Value::from_iter(tables), "warnings": described(&loaded.warnings, &options)}),
    )
}

/// What to publish before the draw.
pub(crate) fn digest() -> Result<Value, Refusal> {
    let options = Settings::run()?;
    let loaded = load(&options.read)?;
    let market = &loaded.market;
    let digest =
        options.inputs_digest(&loaded).map_err(|error| Refusal::of_run(error, &options.read))?;
    let consenting = market.students().filter(|&student| market.student(student).consent).count();
    Ok(
        json!({"digest": digest, "size": market_size(market), "has_ties": market.has_ties(), "consenting": consenting}),
    )
}

//! The description of a run: as JSON, carried out, and read back from a result.

use fairseat::{Algorithm, AssignError, Mechanism, TieBreak, Unlisted};
use fairseat_io::{
    Cells, Consenting, DecimalMark, Existing, ReadOptions, Role, RunError, RunOptions, TableName,
    read_result, write_result,
};
use serde_json::json;

const VILLAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/village");

#[test]
fn every_option_has_the_name_of_its_flag_and_survives_json() {
    let read =
        ReadOptions::default().with_market("district").with_file(TableName::Students, "b.xlsx#2");
    let read = read
        .with_column(Role::Student, "RUT")
        .with_cells(Cells::Rank)
        .with_unlisted(Unlisted::Last);
    let options =
        RunOptions::new(read.with_encoding("latin1").with_decimal_mark(DecimalMark::Comma))
            .with_mechanism(Mechanism::SchoolLegal)
            .with_algorithm(Algorithm::Kesten)
            .with_consent(Consenting::Only(vec!["all".into()]))
            .with_seed("7")
            .with_tie_break(TieBreak::Multiple);
    let expected = json!({
        "market": "district", "files": [["students", "b.xlsx#2"]], "columns": [["student", "RUT"]],
        "cells": "rank", "unlisted": "last", "encoding": "latin1", "decimal": "comma",
        "mechanism": "legal-school", "algorithm": "kesten", "consent": ["all"], "seed": "7",
        "tie_break": "multiple",
    });
    assert_eq!(serde_json::to_value(&options).unwrap(), expected);
    assert_eq!(serde_json::from_value::<RunOptions>(expected).unwrap(), options);
    assert_eq!(serde_json::from_value::<RunOptions>(json!({})).unwrap(), RunOptions::default());
}

#[test]
fn an_unknown_option_or_value_is_refused_by_name() {
    for (given, words) in [
        (json!({"mechanisms": "da"}), "the option \"mechanisms\" is unknown"),
        (json!({"mechanism": "best"}), "\"best\" is unknown: mechanism must be one of eadam, da,"),
        (json!({"consent": "yes"}), "must be one of listed, all, none"),
        (json!({"consent": true}), "the name of a rule, or a list of students"),
        (json!({"columns": [["pupil", "RUT"]]}), "\"pupil\" is unknown: a role"),
    ] {
        let error = serde_json::from_value::<RunOptions>(given).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_run_that_cannot_be_carried_out_says_why() {
    let run = |market: &str, change: fn(RunOptions) -> RunOptions| {
        change(RunOptions::new(ReadOptions::default().with_market(market))).run().unwrap_err()
    };
    assert!(matches!(run(&format!("{VILLAGE}/nowhere"), |options| options), RunError::Read(_)));
    assert!(matches!(run(&format!("{VILLAGE}/../riverbend"), |options| options), RunError::NoSeed));
    let stranger =
        run(VILLAGE, |options| options.with_consent(Consenting::Only(vec!["Zoe".into()])));
    assert!(matches!(stranger, RunError::UnknownStudent(name) if name == "Zoe"));
    let unasked = run(VILLAGE, |options| {
        options.with_mechanism(Mechanism::Boston).with_consent(Consenting::All)
    });
    assert!(matches!(unasked, RunError::Assign(AssignError::ConsentNeedsEadam)));
}

/// docs/legal-assignments.md: with Cho's consent alone, Ben and Eva swap Mill and Park.
#[test]
fn a_stored_run_comes_back_with_its_options_and_its_outcome() {
    let options = RunOptions::new(ReadOptions::default().with_market(VILLAGE))
        .with_algorithm(Algorithm::Kesten)
        .with_consent(Consenting::Only(vec!["Cho".into()]));
    let (run, folder) = (options.run().unwrap(), tempfile::tempdir().unwrap());
    assert_eq!(run.outcome.summary().gains.students, 2);
    write_result(&run.loaded, &run.outcome, folder.path(), Existing::Refuse).unwrap();

    let stored = read_result(folder.path(), &options.read).unwrap();
    assert_eq!(
        (&stored.options, stored.outcome.assignment()),
        (&options, run.outcome.assignment())
    );
}

#[test]
fn the_digest_before_a_later_round_is_that_of_its_record_though_a_consenting_student_has_left() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let market = |name, rows: &str| {
        std::fs::create_dir(path(name)).unwrap();
        std::fs::write(path(name).join("schools.csv"), crate::SCHOOLS).unwrap();
        std::fs::write(path(name).join("applications.csv"), format!("student,school,rank\n{rows}"))
            .unwrap();
        ReadOptions::default().with_market(path(name))
    };
    let store = |options: &RunOptions, name| {
        let run = options.run().unwrap();
        write_result(&run.loaded, &run.outcome, path(name), Existing::Refuse).unwrap();
        run.loaded.market.facts().is_some()
    };
    let consent = Consenting::Only(vec!["Ana".into(), "Ben".into()]);
    store(
        &RunOptions::new(market("both", "Ana,Hill,1\nBen,Lake,1\n")).with_consent(consent),
        "first",
    );

    let options = RunOptions::after(path("first"), market("one", "Ana,Hill,1\n")).unwrap();
    let published = options.inputs_digest(&options.read.read().unwrap()).unwrap();
    assert!(!store(&options, "second"), "a round without a policy has no facts");
    let found = fairseat_io::verify(path("second"), &ReadOptions::default()).unwrap();
    assert!(found.expecting_inputs(published).is_verified());
}

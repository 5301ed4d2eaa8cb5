//! Any text as a policy. After a first byte `?`, each line is one criterion of an order, so that most
//! inputs reach the grammar of conditions.

#![no_main]

use std::io::sink;

use fairseat::{AssignOptions, Ledger, Lottery};
use fairseat_io::{PolicyWords, ReadOptions, Style, parse_policy, write_explanation, write_policy};

const SCHOOLS: &[u8] =
    b"school,capacity,kind,zone,n,lat,lon\nHill,2,arts,N,1,51.5,-0.1\nLake,3,,S,,51.6,-0.2\n";
const STUDENTS: &[u8] = b"student,consent,zone,a,b,x,y,born,lat,lon\n\
    Ana,yes,N,yes,no,1.5,1e30,2020-01-01,51.4,-0.1\nBen,no,S,no,yes,-2,1e-30,2020-06-30 12:00,51.7,0\n\
    Cho,yes,,,yes,,7,,,\nDev,yes,N,yes,,1.5,0,2019-12-31,51.4,-0.1\n";
const APPLICATIONS: &[u8] = b"student,school,rank,c\nAna,Hill,1,3\nAna,Lake,2,\nBen,Lake,2,2\nBen,Hill,1,3\nCho,Hill,1,9\nDev,Hill,1,0\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut text = String::from_utf8_lossy(data).into_owned();
    if let Some(lines) = text.strip_prefix('?') {
        text = format!(
            "order = [{}]",
            lines.lines().map(|line| format!("\"{line}\",")).collect::<String>()
        );
    }
    let policy = match parse_policy(&text) {
        Ok(policy) => policy,
        Err(error) => return fairseat_fuzz::assert_safe(error.problems()),
    };
    // A condition near its limit may not fit once it is written with spaces.
    let mut written = Vec::new();
    match write_policy(&policy, &mut written) {
        Ok(()) => assert_eq!(parse_policy(str::from_utf8(&written).unwrap()).unwrap(), policy),
        Err(error) => return assert!(error.to_string().contains("at most"), "{error}"),
    }
    let files = [
        ("schools.csv", SCHOOLS),
        ("students.csv", STUDENTS),
        ("applications.csv", APPLICATIONS),
        ("policy.toml", text.as_bytes()),
    ];
    let Some(market) =
        fairseat_fuzz::check(&files, |folder| ReadOptions::default().with_market(folder))
    else {
        return;
    };
    let words = PolicyWords::of(&market).unwrap();
    assert!(
        !(words.text() + &words.warnings.concat()).contains(|c: char| c.is_control() && c != '\n')
    );
    let outcome =
        fairseat::assign(&market.break_ties(&Lottery::new("1")), &AssignOptions::default())
            .unwrap();
    let ledger = Ledger::new(&outcome);
    for (student, style) in
        market.students().zip([Style::Text, Style::Text, Style::Json, Style::Text])
    {
        write_explanation(&ledger, student, &[], style, sink()).unwrap();
    }
});

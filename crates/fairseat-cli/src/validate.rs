//! `fairseat validate`: how a market's files were read, and what is in them.

use std::{cmp::Reverse, io::Write};

use fairseat::{Market, SchoolId, StudentId};
use fairseat_io::{
    Consenting, Layout, PolicyWords, Readers, TableRead, printable,
    summary::{Row, group_rows, titled},
    words::{counted, number},
};

use crate::{
    console::{Failure, stop_if_strict, warn},
    market::MarketArgs,
    output::to_private_stdout,
};

const MOST_WANTED: usize = 5;

/// Read a market without assigning it, and report its sizes, ties, demand and warnings, and its policy in words
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat validate district")]
pub(crate) struct Args {
    #[command(flatten)]
    market: MarketArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    if args.market.names_a_lottery() {
        warn("--seed and --tie-break have no effect here: no lottery is drawn");
    }
    let loaded = args.market.read()?;
    let market = &loaded.market;
    let consenting = match args.market.options().consent {
        Consenting::All => market.students().len(),
        Consenting::None => 0,
        _ => market.students().filter(|&student| market.student(student).consent).count(),
    };
    let mut rows = vec![lists(market), ("Consent", counted(consenting, "student")), ties(market)];
    rows.extend(groups(market));
    rows.extend(demand(market));
    rows.extend(loaded.tables.iter().flat_map(how_read));
    let policy = PolicyWords::of(market);
    let doubts = policy.as_ref().map_or(&[][..], |words| &words.warnings);
    doubts.iter().for_each(warn);
    stop_if_strict()?;
    rows.push(("Warnings", number(loaded.warnings.len() + doubts.len())));
    let policy = policy.map(|words| format!("\n\n{}", words.text())).unwrap_or_default();
    let report = titled("A valid market", market, &rows) + &policy;
    to_private_stdout("the report", &Readers::of(market), |mut sink| writeln!(sink, "{report}"))
        .map(drop)
}

fn lists(market: &Market) -> Row {
    let lengths = || market.students().map(|student| market.applications(student).len());
    let mean = market.application_count() as f64 / market.students().len().max(1) as f64;
    let (longest, empty) = (lengths().max().unwrap_or(0), lengths().filter(|&n| n == 0).count());
    (
        "Lists",
        format!("mean length {mean:.1}, longest {}; {} empty", number(longest), number(empty)),
    )
}

fn ties(market: &Market) -> Row {
    let is_tied = |&student: &StudentId| {
        !market.applications(student).map(|choice| choice.rank).is_sorted_by(|a, b| a < b)
    };
    let students = counted(market.students().filter(is_tied).count(), "student");
    let mut schools: Vec<_> = market.school_ties().map(|tie| tie.0).collect();
    schools.dedup();
    let text = match market.has_ties() {
        true if market.policy().is_some_and(|policy| policy.has_process()) => {
            "the policy leaves some for the lottery to break".into()
        }
        true => format!(
            "in the lists of {students} and {}, for the lottery to break",
            counted(schools.len(), "school")
        ),
        false => "none, so no lottery is needed".into(),
    };
    ("Ties", text)
}

fn groups(market: &Market) -> Vec<Row> {
    // Each group's students, reserved seats, and schools that reserve any.
    let mut counts = vec![[0_u64; 3]; market.groups().len()];
    for group in market.students().filter_map(|student| market.group_of(student)) {
        counts[group.index()][0] += 1;
    }
    for (group, seats) in market.schools().flat_map(|school| market.reserves(school)) {
        counts[group.index()][1] += u64::from(seats);
        counts[group.index()][2] += 1;
    }
    let lines = market.groups().zip(counts).map(|(group, [students, seats, schools])| {
        let reserves = match seats {
            0 => "no reserved seat".into(),
            _ => format!("{} at {}", counted(seats, "reserved seat"), counted(schools, "school")),
        };
        let name = printable(market.group_name(group));
        format!("{name}: {}; {reserves}", counted(students, "student"))
    });
    group_rows("Groups", lines)
}

fn demand(market: &Market) -> Vec<Row> {
    let first_choices = market.first_choices();
    let excess = |school: &SchoolId| {
        first_choices[school.index()].saturating_sub(market.capacity(*school) as usize)
    };
    let mut wanted: Vec<_> = market.schools().filter(|school| excess(school) > 0).collect();
    wanted.sort_by_key(|school| Reverse(excess(school)));
    let unlisted = market.schools().filter(|&school| market.applicants(school).len() == 0).count();
    let closed = market.schools().filter(|&school| market.capacity(school) == 0).count();

    let (over, unlisted, closed) =
        (counted(wanted.len(), "school"), number(unlisted), number(closed));
    let summary = format!(
        "{over} with more first choices than seats; {unlisted} with no applicant, {closed} with no seat"
    );
    let school = |&school: &SchoolId| {
        let (firsts, seats) = (
            counted(first_choices[school.index()], "first choice"),
            counted(market.capacity(school), "seat"),
        );
        ("", format!("{}: {firsts} for {seats}", printable(market.school_name(school))))
    };
    [("Demand", summary)].into_iter().chain(wanted.iter().take(MOST_WANTED).map(school)).collect()
}

fn how_read(read: &TableRead) -> Vec<Row> {
    let layout = match read.layout {
        Layout::Wide => " as a wide list",
        Layout::Matrix => " as a matrix",
        Layout::Json => " as JSON",
        Layout::HospitalsResidents => " as hospitals/residents text",
        _ => "",
    };
    let layout =
        format!("{layout}{}", if read.is_transposed { ", with its rows as columns" } else { "" });
    let sheet = read.sheet.as_ref().map(|sheet| format!(", sheet {sheet}")).unwrap_or_default();
    let table = read
        .table
        .map_or(if read.layout == Layout::Policy { "the policy" } else { "the market" }, |table| {
            table.as_str()
        });
    let columns = read.columns.iter().map(|(role, header)| match role.as_str() {
        role if role == header => role.into(),
        role => format!("{role}={header}"),
    });
    let columns = columns.chain(read.reserves.iter().cloned());
    let mut rows = vec![("Read", format!("{table} from {}{sheet}{layout}", read.path.display()))];
    for (verb, names) in [
        ("using", columns.collect()),
        ("for the policy:", read.facts.clone()),
        ("ignoring", read.ignored.clone()),
    ] {
        let names: Vec<String> = names;
        rows.extend((!names.is_empty()).then(|| ("", format!("{verb} {}", names.join(", ")))));
    }
    rows.into_iter().map(|(label, text)| (label, printable(&text))).collect()
}

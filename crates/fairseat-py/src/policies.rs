//! A policy from a dictionary, and the comparison of two.

use fairseat::{Lottery, PolicyComparisonOptions};
use pyo3::prelude::*;

use crate::{
    errors::{bad_input, bad_option, unreadable},
    market::Market,
    options::run_options,
    work::{ALL_CORES, both_styles, run, text},
};

/// The text of a policy's file, from the same keys and values as JSON.
#[pyfunction]
pub(crate) fn policy_text(json: &str) -> PyResult<String> {
    let unfit = |error: &dyn std::fmt::Display| {
        bad_input(format!("the policy has a value that no policy file can: {error}"))
    };
    let table: toml::Table = serde_json::from_str(json).map_err(|error| unfit(&error))?;
    toml::to_string(&table).map_err(|error| unfit(&error))
}

/// The findings in words and as JSON; the page; each student's lotteries with a gain and with a loss; and
/// on one lottery, her seats.
type Compared = ((String, String), String, Vec<(u32, u32)>, Option<[Vec<Seat>; 2]>);
/// A school, and the rank that she gave it.
type Seat = (Option<usize>, Option<u32>);

/// `by` is a column's name, and its value for each student unless the files are to give that.
#[pyfunction]
pub(crate) fn compare_policies(
    python: Python<'_>,
    markets: (PyRef<'_, Market>, PyRef<'_, Market>),
    options: &str,
    lotteries: Option<u32>,
    by: (Option<String>, Option<Vec<String>>),
) -> PyResult<Compared> {
    let (markets, given) = ([markets.0.clone(), markets.1.clone()], run_options(options)?);
    run(python, ALL_CORES, move |stop| {
        let [before, after] = markets.each_ref().map(|own| &own.market);
        let lottery = given.lottery().unwrap_or_else(|_| Lottery::new(""));
        let mut options = PolicyComparisonOptions::new(lottery).with_lotteries(lotteries);
        options.assign = given.assign_options(before).map_err(bad_option)?.with_stop(stop);
        options.by = match &by {
            (Some(header), None) => column(&markets[0], header)?,
            (_, values) => values.clone(),
        };
        let found = fairseat::compare_policies(before, after, &options).map_err(bad_option)?;
        let seats = |assignment: &fairseat::Assignment| {
            let seat = |(student, school): (_, Option<fairseat::SchoolId>)| {
                (school.map(|own| own.index()), school.and_then(|own| before.rank(student, own)))
            };
            assignment.iter().map(seat).collect()
        };
        Ok((
            both_styles(|style, sink| fairseat_io::write_policy_comparison(&found, style, sink))?,
            text(|sink| {
                fairseat_io::write_policy_report(
                    [before, after],
                    &options,
                    &found,
                    by.0.as_deref(),
                    sink,
                )
            })?,
            found.students.iter().map(|own| (own.better_off, own.worse_off)).collect(),
            found.assignments.as_ref().map(|both| both.each_ref().map(seats)),
        ))
    })
}

fn column(market: &Market, header: &str) -> PyResult<Option<Vec<String>>> {
    let missing = || {
        bad_option(
            "by can name a column only of a market that was read from files; give each student's value",
        )
    };
    let again = market.loaded.read_by(header).ok_or_else(missing)?.map_err(unreadable)?;
    let names = |own: &fairseat::Market| {
        Vec::from_iter(own.students().map(|id| own.student_name(id).to_owned()))
    };
    match names(&again.market) == names(&market.market) {
        true => Ok(again.by),
        false => Err(bad_input("the market's files have changed since it was read")),
    }
}

//! Dates and times as priorities.

use fairseat::Priority;
use fairseat_io::{DateOrder, LoadedMarket, ReadError, ReadOptions, Role};

use crate::{assert_problems, assert_read, read, read_with};

fn sent(dates: &[&str], order: Option<DateOrder>) -> Result<LoadedMarket, ReadError> {
    let rows: String =
        dates.iter().enumerate().map(|(at, date)| format!("{at},Hill,\"{date}\"\n")).collect();
    let mut options = ReadOptions::default().with_column(Role::Priority, "Sent");
    options.date_order = order;
    read_with(&[("applications.csv", format!("student,1st choice,Sent\n{rows}"))], options)
}

fn numbers(read: Result<LoadedMarket, ReadError>) -> Vec<String> {
    let market = read.unwrap().market;
    let priorities =
        market.students().flat_map(|own| market.applications(own)).map(|own| own.priority);
    priorities
        .map(
            |own| {
                if let Some(Priority::Class(class)) = own {
                    class.to_string()
                } else {
                    String::new()
                }
            },
        )
        .collect()
}

#[test]
fn each_spelling_gives_the_same_moment() {
    for date in [
        "2027-03-19 14:05",
        "2027-03-19T14:05:00.000",
        "2027/3/19 2:05:00 PM",
        "2027/03/19 3:05:00 p.m. GMT+1",
        "2027-03-19T14:05:00Z",
        "2027-03-20 01:35:00+11:30",
        "2027-03-19 09:05 -0500",
        "19.03.2027 14:05",
        "3/19/2027 14:05:00 EST",
        "Fri, 19 Mar 2027 14:05",
        "March 19th, 2027 at 2:05pm",
        "19-Mar-27 14:05",
        "2027年3月19日 14:05",
    ] {
        assert_eq!(numbers(sent(&[date], None)), ["20270319140500"], "{date}");
    }
    let others = ["2027-01-01", "", "2027-01-01 12:30 AM", "2027-01-01 12:30:07.25 PM", "NaT"];
    assert_eq!(
        numbers(sent(&others, None)),
        ["20270101000000", "", "20270101003000", "20270101123007.25", ""]
    );
}

#[test]
fn the_day_and_the_month_are_told_apart_by_the_whole_column_or_by_the_user() {
    let open = ["03/04/2027", "04/03/2027"];
    assert_problems(sent(&open, None), &["could have the day or the month first"]);
    let (april, march) = ("20270403000000", "20270304000000");
    assert_eq!(numbers(sent(&open, Some(DateOrder::DayFirst))), [april, march]);
    assert_eq!(numbers(sent(&open, Some(DateOrder::MonthFirst))), [march, april]);
    let mut many = vec![open[0]; 20_000];
    many.push("13/04/2027");
    assert_eq!(numbers(sent(&many, None))[0], april);
    assert_problems(
        sent(&["13/04/2027", "04/13/2027"], None),
        &["has the day first, but \"04/13/2027\" on line 3"],
    );
    assert_problems(sent(&["27/03/19"], None), &["a year of two digits"]);
    assert_eq!(numbers(sent(&["3/4/27"], Some(DateOrder::MonthFirst))), [march]);
}

#[test]
fn what_cannot_be_compared_is_an_error() {
    for (odd, words) in [
        ("2027-02-30", "does not exist"),
        ("2027-02-01 25:00", "does not exist"),
        ("7", "is not a date"),
        ("2027-02-01 10:00+01:00", "for its time zone"),
    ] {
        assert_problems(sent(&["2027-01-01", "2027-01-02", odd], None), &[words]);
    }
    assert_problems(
        sent(&["2027-03-01 10:00 EST", "2027-04-01 10:00 EDT"], None),
        &["for its time zone"],
    );
}

#[test]
fn dates_under_a_header_that_the_user_did_not_name_may_be_damaged_numbers() {
    let with = |header| {
        read(&[(
            "applications.csv",
            format!("student,school,rank,{header}\nAna,Hill,1,2027-02-01\nBen,Hill,1,2027-01-05\n"),
        )])
    };
    assert_read(
        with("priority"),
        "Ana: Hill; Ben: Hill; Hill/1: Ben Ana; Lake/1:",
        &["the earliest comes first"],
    );
    assert_problems(with("score"), &["is not a number", "is not a number"]);
    let idle = read_with::<&str>(&[], ReadOptions::default().with_date_order(DateOrder::DayFirst));
    assert_read(
        idle,
        "Ana: Hill; Ben: Hill; Hill/1: (Ana Ben); Lake/1:",
        &["--dates: has no effect"],
    );
}

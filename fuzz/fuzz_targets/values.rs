//! Any two texts as the cells of a column: of dates, of numbers, or of whole lists.

#![no_main]

use fairseat_io::{DateOrder, ReadOptions, Role};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, Ok(text))) =
        data.split_first().map(|(choice, rest)| (choice, str::from_utf8(rest)))
    else {
        return;
    };
    let text = text.replace('"', "\"\"");
    let (first, second) = text.split_once('~').unwrap_or((&text, ""));
    let has_lists = choice & 1 == 1;
    let applications = match has_lists {
        true => format!("student,list\nAna,\"{first}\"\nBen,\"{second}\"\nCy,Hill;Lake\n"),
        false => format!("student,1st choice,sent\nAna,Hill,\"{first}\"\nBen,Hill,\"{second}\"\n"),
    };
    let files: [(_, &[u8]); 2] = [
        ("schools.csv", b"school,capacity\nHill,1\nLake,2\n\"Hill, Lake\",1\nOld Mill,1\n1,1\n"),
        ("applications.csv", applications.as_bytes()),
    ];
    fairseat_fuzz::check(&files, |folder| {
        let mut options = ReadOptions::default().with_market(folder);
        options.date_order = DateOrder::all().nth(usize::from(choice >> 1 & 3));
        options.columns.extend((!has_lists).then(|| (Role::Priority, "sent".into())));
        options
    });
});

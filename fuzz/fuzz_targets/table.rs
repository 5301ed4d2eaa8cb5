//! Any text as any table. The first byte picks the table and the options. A second one below 8 picks
//! more.

#![no_main]

use fairseat::Unlisted;
use fairseat_io::{Cells, DecimalMark, ReadOptions, Role, TableName};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let more = text.first().copied().filter(|&byte| byte < 8);
    let text = &text[more.iter().len()..];
    let bits = |shift: u8| usize::from(choice >> shift & 3);
    let table = ["applications.csv", "priorities.csv", "students.csv", "schools.csv"][bits(0)];
    let files: [(_, &[u8]); 3] = [
        ("schools.csv", b"school,capacity\nHill,1\nLake,2\n1,1\n2,0\n"),
        ("applications.csv", b"student,school,rank\nAna,Hill,1\nAna,Lake,2\nBen,Hill,1\n007,1,1\n"),
        (table, text),
    ];
    fairseat_fuzz::check(&files, |folder| {
        let mut options = ReadOptions::default().with_market(folder);
        options.cells = [None, Some(Cells::Score), Some(Cells::Rank), Some(Cells::School)][bits(2)];
        options.decimal_mark =
            [None, Some(DecimalMark::Comma), Some(DecimalMark::Point), None][bits(4)];
        options.unlisted = (bits(6) == 2).then_some(Unlisted::Last);
        options.encoding = (bits(6) == 3).then(|| "shift_jis".into());
        let has = |bit: u8| more.is_some_and(|more| more & bit > 0);
        if has(1) {
            options = options.with_column(Role::Student, "a+b").with_column(Role::Rating, "c");
        }
        options
            .transposed
            .extend(TableName::all().filter(|own| has(2) && table.starts_with(own.as_str())));
        if has(4) {
            options.market = Some(folder.join("applications.csv"));
            options.capacity = Some(1);
        }
        options
    });
});

//! The CSV splitter against the `csv` crate, on one thread and from memory.

#![allow(dead_code, unused_imports, reason = "the private modules are compiled in whole")]

#[path = "../src/read"]
mod read {
    pub(crate) mod batch;
    pub(crate) mod csv {
        pub(crate) mod decode;
        pub(crate) mod masks;
        pub(crate) mod split;
    }
}

use std::time::Instant;

use read::{
    batch::Batch,
    csv::{decode::Decoder, split::split},
};

const ROWS: usize = 1_000_000;
const RUNS: usize = 11;

fn ours(text: &str) -> usize {
    let mut decoder = Decoder::new(text.as_bytes(), None);
    let (mut batch, mut cells, mut bytes) = (Batch::default(), Vec::new(), 0);
    while decoder.next_block(&mut batch.bytes).expect("well-formed") {
        split(&mut batch, b',', decoder.encoding());
        for column in 0..batch.record(0).len() {
            batch.column(column, &mut cells);
            bytes += cells.iter().map(|cell| cell.len()).sum::<usize>();
        }
    }
    bytes
}

fn theirs(text: &str) -> usize {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    let (mut record, mut bytes) = (csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).expect("well-formed") {
        bytes += record.iter().map(str::len).sum::<usize>();
    }
    bytes
}

fn compare(name: &str, row: impl Fn(usize, usize) -> String) {
    let text: String = (0..ROWS).map(|at| row(at, at * 7_919 % 700)).collect();
    let ratio = |_| {
        let [ours, theirs] = [ours, theirs].map(|split| {
            let started = Instant::now();
            (split(&text), started.elapsed())
        });
        assert_eq!(ours.0, theirs.0);
        ours.1.div_duration_f64(theirs.1)
    };
    let mut ratios: Vec<_> = (0..RUNS).map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    println!("{name}: {:.2}x the time of the csv crate", ratios[RUNS / 2]);
}

fn main() {
    compare("short numbers", |at, school| {
        format!("{},{school},{},{}\n", at / 12, at % 12 + 1, at % 1_543)
    });
    compare("quoted names", |at, school| {
        format!(
            "\"Student {:09}\",\"School {school}, North Campus\",{},2\r\n",
            at / 12,
            at % 12 + 1
        )
    });
}

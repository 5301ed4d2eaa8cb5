//! Any text as hospitals/residents text. If it ends with a space, it has no capacities.

#![no_main]

use fairseat_io::ReadOptions;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    fairseat_fuzz::check(&[("market.txt", data)], |folder| {
        let mut options = ReadOptions::default().with_market(folder.join("market.txt"));
        options.capacity = data.ends_with(b" ").then_some(1);
        options
    });
});

//! Any text as hospitals/residents text.

#![no_main]

use fairseat_io::ReadOptions;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    fairseat_fuzz::check(&[("market.txt", data)], |folder| {
        ReadOptions::default().with_market(folder.join("market.txt"))
    });
});

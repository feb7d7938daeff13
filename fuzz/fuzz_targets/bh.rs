#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| permea_fuzz::bh(bytes));

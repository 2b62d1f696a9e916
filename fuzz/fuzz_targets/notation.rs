#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| faithful_fuzz::readers::notation(text));

#![no_main]

faithful_fuzz::program_target!(faithful_fuzz::definition);

#![no_main]

faithful_fuzz::program_target!(|bytes| faithful_fuzz::translation("c", bytes));

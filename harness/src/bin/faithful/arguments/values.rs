//! The values that options take.

use clap::ValueEnum;
use std::time::Duration;

#[derive(Clone, Copy, ValueEnum)]
pub enum Word {
    Exact = 0,
    #[value(name = "16")]
    Short = 16,
    #[value(name = "32")]
    Medium = 32,
    #[value(name = "64")]
    Long = 64,
}

impl Word {
    pub fn bits(self) -> Option<u32> {
        Some(self as u32).filter(|&bits| bits > 0)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Faults {
    Same,
    Ignore,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Records {
    Quadruples,
    Triples,
    IndirectTriples,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Drawing {
    Text,
    Dot,
    Svg,
}

/// Such as `30s` or `1m 30s`. A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string()),
        Err(_) => humantime::parse_duration(text).map_err(|error| error.to_string()),
    }
}

pub fn shard(text: &str) -> Result<(u64, u64), String> {
    let parsed =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    parsed
        .filter(|(index, count)| index < count)
        .ok_or_else(|| "expected I/N, where I counts from 0 and is below N".into())
}

pub fn alias(text: &str) -> Result<(String, String), String> {
    let (from, to) =
        text.split_once('=').filter(|(from, _)| !from.is_empty()).ok_or("expected FROM=TO")?;
    if !faithful::compiler::machine::is_mnemonic(to) {
        return Err(format!("the machine has no mnemonic `{to}`"));
    }
    Ok((from.to_owned(), to.to_owned()))
}

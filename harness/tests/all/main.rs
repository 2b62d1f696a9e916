//! The library and the binary, as their users meet them.

mod awkward;
mod c;
mod campaigns;
mod commands;
mod definitions;
mod exhaustive;
mod files;
mod floors;
mod generation;
mod grading;
mod jack;
mod koopa;
mod lox;
mod manual;
mod mutants;
mod mutants_of_sysy;
mod outside;
mod planted;
mod proofs;
mod properties;
mod released;
mod run_rules;
mod setup;
mod shrinking;
mod suites;
mod sysy;
mod triage;
mod trust;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// An empty folder with `faithful` on its path and `corpus` in it.
struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

impl Sandbox {
    fn new() -> Self {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(root().join("corpus"), sandbox.path("corpus")).unwrap();
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn sh(&self, script: &str) -> Ran {
        let binaries = Path::new(env!("CARGO_BIN_EXE_faithful")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        let output = shell
            .args(["-c", script])
            .current_dir(self.0.path())
            .env("PATH", path)
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// Checks a script's status, and that it says something on either stream.
    #[track_caller]
    fn check(&self, script: &str, status: i32, says: &str) -> Ran {
        let ran = self.sh(script);
        assert!(
            ran.status == status && (ran.out.contains(says) || ran.err.contains(says)),
            "{script}\nstatus {}\n{}{}",
            ran.status,
            ran.out,
            ran.err
        );
        ran
    }

    #[track_caller]
    fn json(&self, command: &str) -> Value {
        let ran = self.sh(&format!("{command} --json"));
        serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"))
    }
}

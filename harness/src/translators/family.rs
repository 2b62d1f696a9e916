//! The processes that a command has started, those that have left its group included.
//!
//! They are found through `/proc`. Where there is none, only the group is known, and has no size.

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::{Pid, SysconfVar, sysconf};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

pub struct Family<'a> {
    pub group: Pid,
    /// What its members have as `TMPDIR`.
    pub folder: &'a Path,
}

impl Family<'_> {
    /// Each member, with its resident pages.
    fn members(&self) -> impl Iterator<Item = (Pid, u64)> {
        let mark = [b"TMPDIR=", self.folder.as_os_str().as_bytes()].concat();
        std::fs::read_dir("/proc").into_iter().flatten().filter_map(move |entry| {
            let path = entry.ok()?.path();
            let pid = Pid::from_raw(path.file_name()?.to_str()?.parse().ok()?);
            let status = std::fs::read_to_string(path.join("stat")).ok()?;
            let fields: Vec<&str> = status.rsplit_once(") ")?.1.split(' ').collect();
            let (group, pages) = (fields.get(2)?.parse(), fields.get(21)?.parse().ok()?);
            let is_marked = || {
                std::fs::read(path.join("environ"))
                    .is_ok_and(|all| all.split(|&byte| byte == 0).any(|one| one == mark))
            };
            (group == Ok(self.group.as_raw()) || is_marked()).then_some((pid, pages))
        })
    }

    pub fn resident_bytes(&self) -> u64 {
        let page = sysconf(SysconfVar::PAGE_SIZE).ok().flatten().unwrap_or(4096);
        self.members().map(|(_, pages)| pages * page as u64).sum()
    }

    pub fn kill_group(&self) {
        // It fails only when the group is already gone.
        _ = killpg(self.group, Signal::SIGKILL);
    }

    pub fn kill_strays(&self) {
        self.members().for_each(|(pid, _)| _ = kill(pid, Signal::SIGKILL));
    }
}

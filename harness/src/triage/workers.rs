//! A pool of threads, each with its own session of the translator.

use crate::model::Error;
use crate::translators::{Session, Translator};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::{Mutex, PoisonError};

const MAX_THREADS: usize = 1024;

pub struct Workers<'a> {
    /// Absent with one thread, when the caller does the work.
    pool: Option<ThreadPool>,
    sessions: Vec<Mutex<Box<dyn Session + 'a>>>,
}

/// With 0 threads, one for each core.
pub fn thread_pool(threads: usize) -> Result<ThreadPool, Error> {
    let pool = ThreadPoolBuilder::new().num_threads(threads.min(MAX_THREADS)).build();
    pool.map_err(|error| Error::Usage(format!("cannot start {threads} threads: {error}")))
}

impl<'a> Workers<'a> {
    pub fn new(translator: &'a dyn Translator, threads: usize) -> Result<Self, Error> {
        let pool = (threads != 1).then(|| thread_pool(threads)).transpose()?;
        let count = pool.as_ref().map_or(1, ThreadPool::current_num_threads);
        let sessions = (0..count).map(|_| Mutex::new(translator.session())).collect();
        Ok(Workers { pool, sessions })
    }

    pub fn count(&self) -> usize {
        self.sessions.len()
    }

    pub fn with_session<T>(&self, thread: usize, work: impl FnOnce(&mut dyn Session) -> T) -> T {
        work(&mut **self.sessions[thread].lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Runs `work` once on every thread.
    pub fn on_each<T: Send>(&self, work: impl Fn(&mut dyn Session) -> Vec<T> + Sync) -> Vec<T> {
        let Some(pool) = &self.pool else { return self.with_session(0, work) };
        pool.broadcast(|thread| self.with_session(thread.index(), &work))
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn map<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&mut dyn Session, &I) -> T + Sync,
    ) -> Vec<T> {
        let one = |thread: usize, item| self.with_session(thread, |session| work(session, item));
        match &self.pool {
            Some(pool) if items.len() > 1 => pool.install(|| {
                items
                    .par_iter()
                    .map(|item| one(pool.current_thread_index().unwrap_or(0), item))
                    .collect()
            }),
            _ => items.iter().map(|item| one(0, item)).collect(),
        }
    }
}

//! For each signal so far, the best program that has it.

use super::pool::{Group, Pool, Specimen};
use crate::derived::edit::Aim;
use crate::derived::edit::printing::Printer;
use crate::derived::policy;
use crate::derived::signals::{Family, Signal};
use crate::derived::templates::{Template, Templates};
use crate::derived::values::Constructors;
use crate::dice::Dice;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// So many ways to print are kept.
const PRINTERS: usize = 4;

pub struct Entry {
    pub specimen: Specimen,
    pub tokens: usize,
    pub aim: Aim,
    /// How often it has been edited.
    walks: u32,
}

#[derive(Clone, Copy)]
pub struct Record {
    entry: usize,
    pub tokens: usize,
    /// Whether the entry's output depends on it.
    pub is_tested: bool,
    /// How often a program had it, and a perturbation changed nothing.
    pub misses: u32,
}

/// A program that a job has found.
pub struct Find {
    pub entry: Entry,
    /// Its signals, each with whether it is known to be tested.
    pub signals: Vec<(Signal, bool)>,
    /// A way to print that it shows, and how many tokens that takes.
    pub printer: Option<(Printer, usize)>,
    /// The productions that read a number in it.
    pub readers: Vec<usize>,
    pub templates: Vec<Template>,
    pub productions: Vec<usize>,
    /// Productions, each with the constructor of a value that it takes or gives.
    pub handled: Vec<(usize, u32)>,
}

#[derive(Default)]
pub struct Archive {
    pub entries: Vec<Entry>,
    pub records: FxHashMap<u64, Record>,
    /// The signals of each group, with its family and site, in the order in which they were found.
    groups: Vec<((Family, u32), Vec<u64>)>,
    group_indices: FxHashMap<(Family, u32, u32), usize>,
    pub printers: Vec<Printer>,
    printer_length: usize,
    /// By production, how many signals it has.
    pub signal_counts: FxHashMap<u32, u32>,
    pub templates: Templates,
    /// By site, how often a program that goes wrong there has been repaired.
    pub rescues: FxHashMap<u32, u32>,
    pub seeds: Vec<usize>,
    readers: BTreeSet<usize>,
    productions: BTreeSet<usize>,
    handled: Vec<Constructors>,
}

impl Entry {
    pub fn new(specimen: Specimen, tokens: usize, aim: Aim) -> Self {
        Entry { specimen, tokens, aim, walks: 0 }
    }
}

impl Archive {
    pub fn add_seed(&mut self, find: Find) {
        self.seeds.push(self.entries.len());
        self.add(find);
    }

    /// Keeps a find if it is the first, a seed, or the best for some signal.
    pub fn add(&mut self, find: Find) {
        let Find { entry, signals, printer, readers, templates, productions, handled } = find;
        for (production, constructor) in handled {
            self.handled.resize(self.handled.len().max(production + 1), Constructors::default());
            self.handled[production].insert(constructor);
        }
        self.productions.extend(productions);
        self.readers.extend(readers);
        let (index, mut is_kept) = (
            self.entries.len(),
            self.entries.is_empty() || self.seeds.last() == Some(&self.entries.len()),
        );
        for (Signal { key, family, site, variant, .. }, is_tested) in signals {
            let old = self.records.get(&key).copied();
            let rank = |is_tested: bool, tokens: usize| (!is_tested, tokens);
            let old_rank = old.map(|old| rank(old.is_tested, old.tokens));
            if old_rank.is_some_and(|old| old <= rank(is_tested, entry.tokens)) {
                continue;
            } else if old.is_none() {
                let group =
                    *self.group_indices.entry((family, site, variant)).or_insert(self.groups.len());
                self.groups
                    .extend((group == self.groups.len()).then(|| ((family, site), Vec::new())));
                self.groups[group].1.push(key);
                *self.signal_counts.entry(site).or_default() += u32::from(family != Family::Branch);
            }
            let misses = old.map_or(0, |old| old.misses);
            self.records
                .insert(key, Record { entry: index, tokens: entry.tokens, is_tested, misses });
            is_kept = true;
        }
        templates.into_iter().filter(|_| is_kept).for_each(|own| self.templates.add(own));
        self.entries.extend(is_kept.then_some(entry));
        if let Some((printer, length)) = printer {
            self.add_printer(printer, length);
        }
    }

    /// Only the shortest are kept, since the others mostly print something else than their operand.
    fn add_printer(&mut self, printer: Printer, length: usize) {
        if self.printers.is_empty() || length < self.printer_length {
            (self.printers, self.printer_length) = (Vec::new(), length);
        }
        let is_new = self
            .printers
            .iter()
            .all(|own| (&own.before, &own.after) != (&printer.before, &printer.after));
        if length == self.printer_length && is_new && self.printers.len() < PRINTERS {
            self.printers.push(printer);
        }
    }

    pub fn has_site(&self, signal: &Signal) -> bool {
        self.group_indices.contains_key(&(signal.family, signal.site, signal.variant))
    }

    /// An entry that halts. Each group is as likely as any other, however many signals it has.
    pub fn draw(&self, dice: &mut Dice) -> usize {
        let entry =
            dice.any(&self.groups).and_then(|(_, keys)| Some(self.records[dice.any(keys)?].entry));
        entry.filter(|&own| self.entries[own].aim == Aim::Halting).unwrap_or(0)
    }

    /// The next entry to edit.
    pub fn next(&mut self, dice: &mut Dice) -> usize {
        let rivals = (0..policy::TOURNAMENT).map(|_| self.draw(dice));
        let entry = rivals.min_by_key(|&own| self.entries[own].walks).unwrap_or(0);
        self.entries[entry].walks += 1;
        entry
    }

    pub fn into_pool(self) -> Pool {
        let mut pool = Pool {
            printers: self.printers.clone(),
            readers: Vec::from_iter(self.readers.clone()),
            ..Pool::default()
        };
        let mut indices: FxHashMap<usize, usize> = FxHashMap::default();
        let mut keep = |entry: usize| {
            *indices.entry(entry).or_insert_with(|| {
                pool.specimens.push(self.entries[entry].specimen.clone());
                pool.specimens.len() - 1
            })
        };
        let halting = (0..self.entries.len()).filter(|&own| self.entries[own].aim == Aim::Halting);
        keep(halting.min_by_key(|&own| self.entries[own].tokens).unwrap_or(0));
        pool.seeds = self.seeds.iter().map(|&seed| keep(seed)).collect();
        for (place, keys) in &self.groups {
            let rivals = self
                .groups
                .iter()
                .filter(|own| own.0 == *place && place.0 == Family::Fault)
                .count()
                .max(1);
            let records = || keys.iter().map(|key| self.records[key]);
            let has_tested = records().any(|own| own.is_tested);
            let mut entries: Vec<usize> =
                records().filter(|own| own.is_tested || !has_tested).map(|own| own.entry).collect();
            entries.sort_by_key(|&own| (self.entries[own].tokens, own));
            entries.dedup();
            let aim = self.entries[entries[0]].aim;
            pool.groups.push(Group {
                aim,
                rivals,
                members: entries.into_iter().map(&mut keep).collect(),
            });
        }
        let is_shown = |own: &Record| own.is_tested && self.entries[own.entry].aim == Aim::Halting;
        let (shows_something, productions) =
            (self.records.values().any(is_shown), Vec::from_iter(self.productions));
        Pool {
            templates: self.templates,
            handled: self.handled,
            productions,
            shows_something,
            ..pool
        }
    }
}

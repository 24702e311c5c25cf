//! The bookkeeping behind a profile: from entries and exits to counts and times.

use std::cmp::Reverse;
use std::mem;
use std::time::Instant;

use super::Profile;
use super::call_tree::{CallTree, PathId};
use crate::ir::Program;

#[derive(Default)]
pub struct Ledger {
    /// By routine, and a last one for the run.
    accounts: Vec<Account>,
    /// Outermost first.
    calls: Vec<OpenCall>,
    /// The accounts whose total time is running, each once, with its start.
    timers: Vec<(usize, Instant)>,
    /// Up to when self time has been booked. `None` if time is not taken.
    booked: Option<Instant>,
    tree: CallTree,
}

#[derive(Default)]
struct Account {
    profile: Profile,
    /// False for a routine that the compiler made up, which is part of its caller.
    is_listed: bool,
    open: usize,
    has_timer: bool,
}

/// A call, or the latest of a chain of tail calls.
#[derive(Clone, Copy)]
struct OpenCall {
    /// The first slot of its frame.
    base: usize,
    /// That of the chain's latest listed routine, or else the caller's.
    account: usize,
    /// The path to that routine. Like total time, it goes on through tail calls.
    path: Option<PathId>,
    /// Whether the chain has had a listed routine.
    is_counted: bool,
    /// The timers from here on stop when the chain ends.
    first_timer: usize,
}

impl Ledger {
    pub fn new(program: &Program, is_timed: bool) -> Self {
        let listed = program.routines.iter().map(|routine| routine.is_user_defined).chain([false]);
        let accounts = listed.map(|is_listed| Account { is_listed, ..Account::default() }).collect();
        let booked = is_timed.then(Instant::now);
        let timers = booked.map(|now| (program.routines.len(), now)).into_iter().collect();
        Self { accounts, timers, booked, ..Self::default() }
    }

    /// A routine whose frame starts where that of the innermost call does has replaced it. True for any other.
    pub fn enter(&mut self, routine: usize, base: usize, stack_bytes: usize) -> bool {
        self.book_time();
        let replaced = if self.calls.last().is_some_and(|call| call.base == base) { self.pop() } else { None };
        let fresh = OpenCall {
            base,
            account: self.running(),
            path: self.path(),
            is_counted: false,
            first_timer: self.timers.len(),
        };
        let mut call = replaced.unwrap_or(fresh);
        let (run, account) = (self.run(), &mut self.accounts[routine]);
        if account.is_listed {
            if let Some(now) = self.booked.filter(|_| !mem::replace(&mut account.has_timer, true)) {
                self.timers.push((routine, now));
            }
            for place in [routine, run] {
                let Account { profile, open, .. } = &mut self.accounts[place];
                profile.calls += 1;
                profile.tail_calls += u64::from(call.is_counted);
                profile.depth = profile.depth.max(*open + 1);
                profile.stack_bytes = profile.stack_bytes.max(stack_bytes);
            }
            (call.account, call.path, call.is_counted) = (routine, Some(self.tree.call(call.path, routine)), true);
        }
        if call.is_counted {
            [call.account, run].into_iter().for_each(|place| self.accounts[place].open += 1);
        }
        self.calls.push(call);
        replaced.is_none()
    }

    pub fn leave(&mut self) {
        self.book_time();
        self.pop().into_iter().for_each(|call| self.stop_timers(call.first_timer));
    }

    pub fn iterate(&mut self) {
        let (running, run) = (self.running(), self.run());
        self.accounts[run].profile.iterations += 1;
        self.accounts[running].profile.iterations += u64::from(running != run);
    }

    /// Takes the bytes from `weigh`, whose own time is nobody's.
    pub fn weigh(&mut self, weigh: impl FnOnce() -> usize) {
        self.book_time();
        self.note_memory(weigh());
        if let Some(booked) = &mut self.booked {
            let pause = booked.elapsed();
            *booked += pause;
            self.timers.iter_mut().for_each(|(_, start)| *start += pause);
        }
    }

    pub fn note_memory(&mut self, bytes: usize) {
        for place in [self.running(), self.run()] {
            let peak = &mut self.accounts[place].profile.memory_bytes;
            *peak = bytes.max(*peak);
        }
    }

    pub fn close(mut self, program: &Program) -> Profile {
        self.book_time();
        self.stop_timers(0);
        let run = self.accounts.pop().unwrap_or_default().profile;
        let profiles = self.accounts.into_iter().map(|account| account.profile);
        let called = profiles.zip(&program.routines).enumerate().filter(|(_, (profile, _))| profile.calls > 0);
        let mut routines = Vec::from_iter(called.map(|(number, (profile, routine))| Profile {
            number,
            name: routine.label.clone(),
            location: program.sources.location(routine.span),
            ..profile
        }));
        routines.sort_by_key(|profile| Reverse((profile.self_time, profile.calls)));
        Profile { name: "whole run".to_owned(), routines, tree: self.tree, ..run }
    }

    fn run(&self) -> usize {
        self.accounts.len() - 1
    }

    fn running(&self) -> usize {
        self.calls.last().map_or(self.run(), |call| call.account)
    }

    fn path(&self) -> Option<PathId> {
        self.calls.last()?.path
    }

    fn pop(&mut self) -> Option<OpenCall> {
        let call = self.calls.pop()?;
        if call.is_counted {
            [call.account, self.run()].into_iter().for_each(|place| self.accounts[place].open -= 1);
        }
        Some(call)
    }

    fn book_time(&mut self) {
        let Some(since) = self.booked else { return };
        let (now, running) = (Instant::now(), self.running());
        *self.accounts[running].profile.self_time.get_or_insert_default() += now - since;
        self.path().into_iter().for_each(|path| self.tree.paths[path].self_time += now - since);
        self.booked = Some(now);
    }

    fn stop_timers(&mut self, first: usize) {
        let Some(now) = self.booked else { return };
        for (place, start) in self.timers.drain(first..) {
            let account = &mut self.accounts[place];
            *account.profile.total_time.get_or_insert_default() += now - start;
            account.has_timer = false;
        }
    }
}

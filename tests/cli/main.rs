//! `hufz` and `hufzcat`, run as a user runs them: real processes, files, pipes and terminals.

#![cfg(target_os = "linux")]

mod damage;
mod faults;
mod files;
mod flags;
mod folders;
mod partners;
mod parts;
mod pipes;
mod reports;
mod safety;
mod sandbox;
mod terminal;

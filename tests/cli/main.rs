//! `hufz` and `hufzcat`, run as a user runs them: real processes, files, pipes and terminals.

#![cfg(target_os = "linux")]

#[path = "../common/mod.rs"]
mod common;
mod sandbox;

/// What is inside archives.
mod archives {
    mod damage;
    mod formats;
    mod gzip;
    mod long;
    mod migrating;
    mod parts;
    mod patches;
    mod recompress;
    mod shape;
}

/// Files and folders, and what can go wrong with them.
mod disk {
    mod faults;
    mod files;
    mod folders;
    mod neighbours;
    mod permissions;
    mod safety;
}

/// The command line and the reports.
mod options {
    mod flags;
    mod habits;
    mod memory;
    mod reports;
}

/// Pipes, terminals, and the programs at their other ends.
mod streams {
    mod descriptors;
    mod live;
    mod partners;
    mod pipes;
    mod terminal;
}

//! Signals, and removing temporary files when one ends the process.
//!
//! A thread blocks signals while it has the list of those files, so the handler, which needs the
//! list, runs only on threads that can wait for it. No handler is installed until the first
//! temporary file gets a name.

#![allow(unsafe_code)]

use std::ffi::{CString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{io, mem, ptr, thread};

use libc::{
    SIG_BLOCK, SIG_DFL, SIG_IGN, SIG_SETMASK, SIG_UNBLOCK, SIGABRT, SIGALRM, SIGBUS, SIGFPE,
    SIGHUP, SIGILL, SIGINT, SIGPIPE, SIGPROF, SIGQUIT, SIGSEGV, SIGSYS, SIGTERM, SIGTRAP, SIGUSR1,
    SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ, sigset_t,
};
use rustix::fs::{AtFlags, unlinkat};

use super::extras;
use super::folder::Folder;

/// The signals that can be caught and would end the process, on any Unix.
const FATAL: [c_int; 18] = [
    SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGPIPE, SIGPROF, SIGQUIT, SIGSEGV,
    SIGSYS, SIGTERM, SIGTRAP, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU,
];

/// How many milliseconds the handler waits for the list, whose holder may be stuck on a dead server
/// or may itself have aborted.
const LOCK_WAIT_MS: u32 = 5000;

static TEMPORARIES: Mutex<Temporaries> = Mutex::new(Temporaries(Vec::new()));

/// The files that must not outlive the process.
pub struct Temporaries(Vec<(Arc<Folder>, CString)>);

impl Temporaries {
    pub fn add(&mut self, folder: &Arc<Folder>, name: &Path) -> io::Result<()> {
        self.0.push((Arc::clone(folder), CString::new(name.as_os_str().as_bytes())?));
        Ok(())
    }

    pub fn forget(&mut self, name: &Path) {
        self.0.retain(|(_, known)| known.as_bytes() != name.as_os_str().as_bytes());
    }
}

/// Lets a closed pipe end the process, which Rust's runtime prevents; and makes a write past the
/// file size limit an error that can be reported, instead of a core dump.
pub fn prepare_process() {
    // SAFETY: neither call installs a handler.
    unsafe {
        libc::signal(SIGPIPE, SIG_DFL);
        libc::signal(SIGXFSZ, SIG_IGN);
    }
}

/// Ends the process as a closed pipe would have, had the parent not blocked that signal.
pub fn die_of_closed_pipe() -> ! {
    handle(SIGPIPE);
    std::process::exit(128 + SIGPIPE)
}

/// Runs `change` on the list of temporary files. A fatal signal waits until it is over.
pub fn with_temporaries<T>(change: impl FnOnce(&mut Temporaries) -> T) -> T {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(install_handlers);
    let before = set_mask(SIG_BLOCK, &all_signals());
    let result = change(&mut lock());
    set_mask(SIG_SETMASK, &before);
    result
}

fn lock() -> MutexGuard<'static, Temporaries> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install_handlers() {
    // Some systems allocate a mutex on its first use, which must not be in a handler.
    drop(lock());
    for signal in FATAL.into_iter().chain(extras::fatal_signals()) {
        // SAFETY: all zeros is a valid `sigaction`. `handle` uses only a lock attempt that never
        // waits and calls that are safe in a handler; it neither allocates nor panics.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            // What the parent ignores, as `nohup` does, stays ignored.
            if libc::sigaction(signal, ptr::null(), &mut action) == 0
                && action.sa_sigaction != SIG_IGN
            {
                action.sa_sigaction = handle as extern "C" fn(c_int) as usize;
                action.sa_mask = all_signals();
                action.sa_flags = libc::SA_ONSTACK;
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    }
}

/// Removes the temporary files and ends the process. It does not allocate.
pub fn clean_up_and_exit(status: i32) -> ! {
    set_mask(SIG_BLOCK, &all_signals());
    let _held = remove_temporaries();
    std::process::exit(status)
}

/// Returns the list still locked, so that no file is added to it.
fn remove_temporaries() -> Option<MutexGuard<'static, Temporaries>> {
    let temporaries = (0..LOCK_WAIT_MS).find_map(|_| {
        TEMPORARIES.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(1))).ok()
    });
    for (folder, name) in temporaries.iter().flat_map(|list| &list.0) {
        let _ = unlinkat(folder.descriptor(), name.as_c_str(), AtFlags::empty());
    }
    temporaries
}

/// Removes the temporary files and dies of `signal`.
extern "C" fn handle(signal: c_int) {
    let _held = remove_temporaries();
    // SAFETY: the default action installs no handler, and `only` is set up before it is used.
    unsafe {
        let mut only = mem::zeroed();
        libc::sigemptyset(&mut only);
        libc::sigaddset(&mut only, signal);
        libc::signal(signal, SIG_DFL);
        set_mask(SIG_UNBLOCK, &only);
        libc::raise(signal);
        // The first process of a container survives that.
        libc::_exit(128 + signal);
    }
}

fn all_signals() -> sigset_t {
    // SAFETY: a set is plain data, which the call fills.
    unsafe {
        let mut all = mem::zeroed();
        libc::sigfillset(&mut all);
        all
    }
}

/// Changes which signals this thread blocks, and returns those that it did before.
fn set_mask(how: c_int, signals: &sigset_t) -> sigset_t {
    let mut before = *signals;
    // SAFETY: both sets are valid. The call fails only for an unknown `how`.
    unsafe { libc::pthread_sigmask(how, signals, &mut before) };
    before
}

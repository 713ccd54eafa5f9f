//! Removing temporary files when Ctrl-C, Ctrl-Break or a closed console or pipe ends the process.
//!
//! The handler runs on a thread of its own, so it can wait for the list of those files. It is not
//! installed until there is one.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{io, process, thread};

use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, CTRL_CLOSE_EVENT};
use windows_sys::core::BOOL;

use super::folder::Folder;
use super::{calls, terminal};

/// What a Unix shell reports of a process that a closed pipe has ended.
const CLOSED_PIPE: i32 = 141;

static TEMPORARIES: Mutex<Temporaries> = Mutex::new(Temporaries(Vec::new()));

/// The files that must not outlive the process.
pub struct Temporaries(Vec<(Arc<Folder>, PathBuf)>);

impl Temporaries {
    pub fn add(&mut self, folder: &Arc<Folder>, name: &Path) -> io::Result<()> {
        self.0.push((Arc::clone(folder), name.to_owned()));
        Ok(())
    }

    pub fn forget(&mut self, name: &Path) {
        self.0.retain(|(_, known)| known != name);
    }
}

pub fn prepare_process() {
    terminal::enable_escapes();
}

/// Ends the process without a word.
pub fn die_of_closed_pipe() -> ! {
    clean_up_and_exit(CLOSED_PIPE)
}

/// Runs `change` on the list of temporary files. Ctrl-C waits until it is over.
pub fn with_temporaries<T>(change: impl FnOnce(&mut Temporaries) -> T) -> T {
    static HANDLER: Once = Once::new();
    // Without the handler, the work is still worth doing.
    HANDLER.call_once(|| drop(calls::on_console_event(handle)));
    change(&mut lock())
}

fn lock() -> MutexGuard<'static, Temporaries> {
    TEMPORARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "system" fn handle(event: u32) -> BOOL {
    match event {
        CTRL_C_EVENT | CTRL_BREAK_EVENT | CTRL_CLOSE_EVENT => {
            clean_up_and_exit(STATUS_CONTROL_C_EXIT)
        }
        // The others go to services, which may outlive them.
        _ => FALSE,
    }
}

/// Removes the temporary files and ends the process, holding their list so that none is added or gets
/// an output's name. A file that is still open goes when the process does.
pub fn clean_up_and_exit(status: i32) -> ! {
    /// This thread may hold the list itself, if it has run out of memory there.
    const LOCK_WAIT_MS: u32 = 5000;
    let temporaries = (0..LOCK_WAIT_MS).find_map(|_| {
        TEMPORARIES.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(1))).ok()
    });
    for (folder, name) in temporaries.iter().flat_map(|list| &list.0) {
        let _ = folder.remove(name);
    }
    process::exit(status)
}

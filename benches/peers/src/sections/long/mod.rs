//! What backups need: far repeats, archives that rsync can reuse, and holes.

mod holes;
mod repeats;
mod rsyncable;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::options::Options;
use crate::shell::Shell;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    repeats::run(options, corpus, shell)?;
    rsyncable::run(options, corpus, shell)?;
    holes::run(options, shell)
}

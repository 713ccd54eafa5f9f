//! What backups need: far repeats, patches, archives that rsync can reuse, and holes.

mod holes;
mod patches;
mod repeats;
mod rsyncable;

use anyhow::Result;

use crate::corpus::Corpus;
use crate::options::Options;
use crate::shell::Shell;

pub fn run(options: &Options, corpus: &Corpus, shell: &Shell) -> Result<()> {
    repeats::run(options, corpus, shell)?;
    patches::run(options, shell)?;
    rsyncable::run(options, corpus, shell)?;
    holes::run(options, shell)
}

//! `hufz`: compress, decompress, test and list, with gzip's flags.

mod program;

fn main() -> std::process::ExitCode {
    program::run(program::command(), std::env::args_os())
}

//! `hufzcat`: write files to standard output, decoding those that are archives.

#[global_allocator]
static ALLOCATOR: hufz::cli::ExitingAllocator = hufz::cli::ExitingAllocator { status: 1 };

fn main() -> std::process::ExitCode {
    hufz::cli::hufzcat()
}

//! `hufz`: compress, decompress, test and list, with gzip's flags.

#[global_allocator]
static ALLOCATOR: hufz::cli::ExitingAllocator = hufz::cli::ExitingAllocator { status: 1 };

fn main() -> std::process::ExitCode {
    hufz::cli::hufz()
}

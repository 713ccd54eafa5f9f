//! `hufzgrep`: grep for archives and plain files.

#[global_allocator]
static ALLOCATOR: hufz::cli::ExitingAllocator = hufz::cli::HUFZGREP_ALLOCATOR;

fn main() -> std::process::ExitCode {
    hufz::cli::hufzgrep()
}

//! `hufzexplain`: show how a Huffman code is built, and what it costs.

#[global_allocator]
static ALLOCATOR: hufz::cli::ExitingAllocator = hufz::cli::HUFZEXPLAIN_ALLOCATOR;

fn main() -> std::process::ExitCode {
    hufz::cli::hufzexplain()
}

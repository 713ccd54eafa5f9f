//! The encoder allocates no more than it says, whatever the text.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::{Effort, RecordsEncoder};
use crate::entropy::Tuning;
use crate::kernels::Kernel;
use crate::matching::{HashParams, Strategy};
use crate::testing::Random;

thread_local! {
    /// The bytes that this thread has allocated less those that it has freed, and the most so far.
    #[allow(clippy::missing_const_for_thread_local, reason = "wrongly raised for Windows")]
    static COUNT: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

/// The system's allocator, counted. Growing a vector counts as holding the old and the new memory.
struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let (held, most) = COUNT.get();
    COUNT.set((held + change, most.max(held + change)));
}

// SAFETY: every call is passed on to the system's allocator unchanged, and counting allocates
// nothing.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: `pointer` came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Lines that each strain another of the encoder's buffers.
const LINES: [fn(usize, &mut Random) -> String; 10] = [
    // Keys in any order make nearly every template new.
    |_, it| {
        format!(
            "{{{}}}\n",
            [(); 8].map(|()| format!("\"k{}\":{}", it.below(300), it.below(99))).join(",")
        )
    },
    |row, it| format!("{row},{}\n", it.below(10)),
    |_, it| {
        format!("{}.{},{}\n", it.below(999), it.below(9999), ["NA", "1.5", "2", "7"][it.below(4)])
    },
    |_, it| format!("{},{:x}{:x}\n", it.below(9), it.below(1 << 30), it.below(1 << 30)),
    |row, it| {
        format!("{row}\t{}\n", (0..20).map(|_| format!("{}x", it.below(10))).collect::<String>())
    },
    |row, it| {
        format!("2024-01-{:02}T{:02}:00:00.{row:09}Z,{}\n", it.below(28), it.below(24), it.below(9))
    },
    // Ragged rows of a wide table have many skeletons.
    |_, it| {
        format!("{}\n", "a,".repeat(if it.below(3) == 0 { 1000 + it.below(1000) } else { 2000 }))
    },
    |_, it| format!("{},", it.below(1 << 20)),
    |row, it| format!("<k{0} a=\"{row}\">{1}</k{0}>", it.below(2000), it.below(99)),
    // Text of few letters has many short matches.
    |row, it| {
        format!(
            "{row},{}\n",
            (0..90).map(|_| ['a', 'b', 'c', ' '][it.below(4)]).collect::<String>()
        )
    },
];

/// Drafts a text of `len` bytes of each of `LINES` with one encoder, since what it keeps adds up.
fn assert_within_bound(effort: Effort, len: usize) {
    let mut random = Random::new(len as u64);
    let texts = LINES.map(|line| {
        Vec::from_iter((0..).flat_map(|row| line(row, &mut random).into_bytes()).take(len))
    });
    let lz = Strategy::DoubleFast([HashParams::dense(5, 16), HashParams::dense(8, 17)]);
    let mut encoder = RecordsEncoder::new(effort, [lz; 2], Tuning::FAST, Kernel::default());
    COUNT.set((0, 0));
    let mut drafted = 0;
    for (index, text) in texts.iter().enumerate() {
        for dialect in encoder.dialects(text, 1) {
            drafted += usize::from(encoder.draft(text, dialect).is_some());
        }
        let (most, bound) = (COUNT.get().1 as usize, encoder.memory(len));
        assert!(most <= bound, "text {index} of {len} bytes took {most} of {bound}");
    }
    assert!(drafted >= LINES.len() - 3, "only {drafted} texts of {len} bytes were drafted");
}

#[test]
fn the_fast_effort_stays_within_its_bound() {
    [5000, 100_000, 1 << 20].into_iter().for_each(|len| assert_within_bound(Effort::FAST, len));
}

#[test]
fn the_exhaustive_effort_stays_within_its_bound() {
    [5000, 100_000].into_iter().for_each(|len| assert_within_bound(Effort::EXHAUSTIVE, len));
}

//! Rows and elements to and from byte planes: safe loops, vectorised for each instruction set.

#![deny(unsafe_code)]

use crate::kernels::{Kernel, specialize};

/// The bytes in an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub const ALL: [Self; 3] = [Self::Two, Self::Four, Self::Eight];

    /// The width of this many bytes, if there is one.
    pub fn of(bytes: usize) -> Option<Self> {
        Self::ALL.into_iter().find(|width| width.bytes() == bytes)
    }

    pub fn bytes(self) -> usize {
        self as usize
    }
}

/// What is done to each little-endian element before it is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Filter {
    None = 0,
    /// One bit to the left, which moves a float's sign out of its exponent's byte.
    Rotate = 1,
    /// The difference from the previous element, with its sign in the lowest bit.
    Delta = 2,
    /// The difference in each byte by itself, for big-endian numbers and interleaved channels.
    ByteDelta = 3,
}

impl Filter {
    pub const ALL: [Self; 4] = [Self::None, Self::Rotate, Self::Delta, Self::ByteDelta];
}

/// Generates the loops for one element type.
macro_rules! element {
    ($module:ident, $unsigned:ty) => {
        mod $module {
            use super::Filter;

            const WIDTH: usize = size_of::<$unsigned>();
            /// Elements in one step: a fixed number lets the compiler drop every check.
            const GROUP: usize = 64;
            type Bytes = [u8; WIDTH];

            /// Writes the planes of the elements of `input`, each rotated `bits` to the left.
            #[inline(always)]
            pub fn split(bits: u32, input: &[u8], planes: &mut [u8]) {
                let rotated =
                    |element: &Bytes| <$unsigned>::from_le_bytes(*element).rotate_left(bits);
                let elements = input.as_chunks::<WIDTH>().0;
                let (count, (groups, rest)) = (elements.len(), elements.as_chunks::<GROUP>());
                for (start, group) in (0..).step_by(GROUP).zip(groups) {
                    for plane in 0..WIDTH {
                        let out = &mut planes[plane * count + start..][..GROUP];
                        for at in 0..GROUP {
                            out[at] = (rotated(&group[at]) >> (8 * plane)) as u8;
                        }
                    }
                }
                for (at, element) in (count - rest.len()..).zip(rest) {
                    for (plane, byte) in rotated(element).to_le_bytes().into_iter().enumerate() {
                        planes[plane * count + at] = byte;
                    }
                }
            }

            #[inline(always)]
            pub fn join(filter: Filter, planes: &[u8], out: &mut [u8]) {
                let out = out.as_chunks_mut::<WIDTH>().0;
                match filter {
                    Filter::None => gather(planes, out, |element| element),
                    Filter::Rotate => gather(planes, out, |element| element.rotate_right(1)),
                    Filter::Delta => {
                        gather(planes, out, |element| element >> 1 ^ (element & 1).wrapping_neg());
                        let mut sum: $unsigned = 0;
                        for element in out {
                            sum = sum.wrapping_add(<$unsigned>::from_le_bytes(*element));
                            *element = sum.to_le_bytes();
                        }
                    }
                    Filter::ByteDelta => {
                        gather(planes, out, |element| element);
                        let mut sum: Bytes = [0; _];
                        for element in out {
                            sum = std::array::from_fn(|at| sum[at].wrapping_add(element[at]));
                            *element = sum;
                        }
                    }
                }
            }

            #[inline(always)]
            fn gather(planes: &[u8], out: &mut [Bytes], unfilter: impl Fn($unsigned) -> $unsigned) {
                let count = out.len();
                let planes: [&[u8]; WIDTH] =
                    std::array::from_fn(|plane| &planes[plane * count..][..count]);
                for at in 0..count {
                    let mut element = 0;
                    for plane in 0..WIDTH {
                        element |= <$unsigned>::from(planes[plane][at]) << (8 * plane);
                    }
                    out[at] = unfilter(element).to_le_bytes();
                }
            }
        }
    };
}

element!(two, u16);
element!(four, u32);
element!(eight, u64);

#[inline(always)]
fn split_triples(rows: &[[u8; 3]], planes: &mut [u8]) {
    let (first, rest) = planes.split_at_mut(rows.len());
    let (second, third) = rest.split_at_mut(rows.len());
    for (((row, first), second), third) in rows.iter().zip(first).zip(second).zip(third) {
        [*first, *second, *third] = *row;
    }
}

#[inline(always)]
fn join_triples(planes: &[u8], rows: &mut [[u8; 3]]) {
    let (first, rest) = planes.split_at(rows.len());
    let (second, third) = rest.split_at(rows.len());
    for (((row, first), second), third) in rows.iter_mut().zip(first).zip(second).zip(third) {
        *row = [*first, *second, *third];
    }
}

impl Kernel {
    /// Writes the columns of whole `rows` of `stride` bytes one after another.
    pub(crate) fn split_rows(self, stride: usize, rows: &[u8], planes: &mut [u8]) {
        specialize!(
            self,
            match stride {
                1 => planes.copy_from_slice(rows),
                2 => two::split(0, rows, planes),
                3 => split_triples(rows.as_chunks().0, planes),
                4 => four::split(0, rows, planes),
                8 => eight::split(0, rows, planes),
                _ => split_squares(stride, rows, planes),
            },
        );
    }

    /// Undoes [`split_rows`](Self::split_rows).
    pub(crate) fn join_rows(self, stride: usize, planes: &[u8], rows: &mut [u8]) {
        match (stride, Width::of(stride)) {
            (_, Some(width)) => self.join_elements(width, Filter::None, planes, rows),
            (1, _) => rows.copy_from_slice(planes),
            (3, _) => specialize!(self, join_triples(planes, rows.as_chunks_mut().0)),
            _ => join_squares(stride, planes, rows),
        }
    }

    /// Writes the planes of the whole elements of `input`, after [`Filter::Rotate`].
    pub(crate) fn split_rotated(self, width: Width, input: &[u8], planes: &mut [u8]) {
        specialize!(
            self,
            match width {
                Width::Two => two::split(1, input, planes),
                Width::Four => four::split(1, input, planes),
                Width::Eight => eight::split(1, input, planes),
            },
        );
    }

    /// Joins the planes of filtered elements, and undoes the filter.
    pub(crate) fn join_elements(self, width: Width, filter: Filter, planes: &[u8], out: &mut [u8]) {
        specialize!(
            self,
            match width {
                Width::Two => two::join(filter, planes, out),
                Width::Four => four::join(filter, planes, out),
                Width::Eight => eight::join(filter, planes, out),
            },
        );
    }
}

/// Rows of other widths are transposed in squares of this many bytes a side, one word to a row.
const SIDE: usize = 8;

/// Swaps a square's rows and columns: first its off-diagonal quarters, then theirs, then theirs.
#[inline(always)]
fn transposed(mut square: [u64; SIDE]) -> [u64; SIDE] {
    for (span, low) in [(4, 0xFFFF_FFFF), (2, 0xFFFF_0000_FFFF), (1, 0xFF_00FF_00FF_00FF)] {
        for pair in 0..SIDE / 2 {
            let row = pair / span * 2 * span + pair % span;
            let change = (square[row] >> (8 * span) ^ square[row + span]) & low;
            square[row] ^= change << (8 * span);
            square[row + span] ^= change;
        }
    }
    square
}

/// Moves a square from the words of `from` to those of `to`, each given as a start and a step.
/// Only the first `reads` and `writes` of them are touched.
#[inline(always)]
fn move_square(from: (&[u8], usize), reads: usize, to: (&mut [u8], usize), writes: usize) {
    let mut square = [0; SIDE];
    for (index, word) in square.iter_mut().enumerate() {
        let bytes = from.0[index.min(reads - 1) * from.1..].first_chunk().expect("a word");
        *word = u64::from_le_bytes(*bytes);
    }
    for (index, word) in transposed(square).into_iter().enumerate() {
        if index < writes {
            to.0[index * to.1..][..SIDE].copy_from_slice(&word.to_le_bytes());
        }
    }
}

/// Visits the first row and column of each square, and then each byte that they leave.
/// A square may overlap the one before it. If rows are narrow it spills into the next row.
#[inline(always)]
fn cover(stride: usize, count: usize, mut visit: impl FnMut(Patch, usize, usize)) {
    /// Rows that are moved together, so that each plane gets a whole cache line.
    const TILE: usize = 64;
    let tiled = count.saturating_sub(1) / TILE * TILE;
    for start in (0..tiled).step_by(TILE) {
        for column in (0..stride).step_by(SIDE) {
            for row in (start..start + TILE).step_by(SIDE) {
                visit(Patch::Square, row, column.min(stride.saturating_sub(SIDE)));
            }
        }
    }
    for row in tiled..count {
        (0..stride).for_each(|column| visit(Patch::Byte, row, column));
    }
}

#[derive(Clone, Copy)]
enum Patch {
    Square,
    Byte,
}

/// `stride` is at least half of [`SIDE`], here and in [`join_squares`].
fn split_squares(stride: usize, rows: &[u8], planes: &mut [u8]) {
    let count = rows.len() / stride;
    cover(
        stride,
        count,
        #[inline(always)]
        |patch, row, column| {
            let (from, to) = (&rows[row * stride + column..], &mut planes[column * count + row..]);
            match patch {
                Patch::Square => move_square((from, stride), SIDE, (to, count), stride),
                Patch::Byte => to[0] = from[0],
            }
        },
    );
}

fn join_squares(stride: usize, planes: &[u8], rows: &mut [u8]) {
    let count = rows.len() / stride;
    cover(
        stride,
        count,
        #[inline(always)]
        |patch, row, column| {
            let (from, to) = (&planes[column * count + row..], &mut rows[row * stride + column..]);
            match patch {
                Patch::Square => move_square((from, count), stride, (to, stride), SIDE),
                Patch::Byte => to[0] = from[0],
            }
        },
    );
}

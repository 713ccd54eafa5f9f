//! Predicting the bytes of a plane: safe loops, vectorised for each instruction set.

#![deny(unsafe_code)]

use std::array::from_fn;

use crate::kernels::{Kernel, LANE, Lane, specialize};

/// The bytes at the start of a plane that are not predicted.
pub(crate) const HISTORY: usize = 2;

/// How many times the differences between successive bytes are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Value = 0,
    Delta = 1,
    DeltaOfDelta = 2,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Value, Self::Delta, Self::DeltaOfDelta];
}

/// What the differences of a neighbouring plane say about those of a plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    /// It holds the next lower byte of a number: where it wraps round, this one gets a carry.
    Carry,
    /// It holds another channel, such as a colour of the same pixel, whose differences are similar.
    Channel,
}

impl Kernel {
    /// Writes the difference of this `order` at each byte of `plane` past its history.
    pub(crate) fn differences(self, order: Order, plane: &[u8], out: &mut [u8]) {
        if order == Order::Value {
            return out.copy_from_slice(&plane[HISTORY..]);
        }
        specialize!(self, update(order, plane, out, |_, difference| difference as u8));
    }

    /// Subtracts from `residuals` what the `neighbour`'s differences predict.
    pub(crate) fn take_hint(
        self,
        hint: Hint,
        order: Order,
        neighbour: &[u8],
        residuals: &mut [u8],
    ) {
        self.add_hint::<1>(hint, order, neighbour, residuals);
    }

    /// Undoes [`take_hint`](Self::take_hint).
    pub(crate) fn undo_hint(
        self,
        hint: Hint,
        order: Order,
        neighbour: &[u8],
        residuals: &mut [u8],
    ) {
        self.add_hint::<-1>(hint, order, neighbour, residuals);
    }

    fn add_hint<const SIGN: i16>(
        self,
        hint: Hint,
        order: Order,
        neighbour: &[u8],
        residuals: &mut [u8],
    ) {
        let add = |byte: u8, term: i16| byte.wrapping_add((SIGN * term) as u8);
        specialize!(
            self,
            match hint {
                Hint::Carry =>
                    update(order, neighbour, residuals, |to, by| add(to, (by + 128) >> 8)),
                Hint::Channel => update(order, neighbour, residuals, |to, by| add(to, -by)),
            }
        );
    }

    /// Turns the differences that follow the history of `plane` into its bytes.
    pub(crate) fn integrate(self, order: Order, plane: &mut [u8]) {
        let (&mut [first, second], rest) = plane.split_first_chunk_mut().expect("a history");
        for start in &[second.wrapping_sub(first), second][HISTORY - order as usize..] {
            specialize!(self, running_sum(*start, rest));
        }
    }
}

/// Replaces each byte of `out` by a function of it and of the exact difference there in `plane`.
#[inline(always)]
fn update(order: Order, plane: &[u8], out: &mut [u8], function: impl Fn(u8, i16) -> u8) {
    let recent = plane.iter().zip(&plane[1..]).zip(&plane[HISTORY..]);
    let bytes = out.iter_mut().zip(recent);
    match order {
        Order::Value => update_with([0, 0], bytes, function),
        Order::Delta => update_with([0, -1], bytes, function),
        Order::DeltaOfDelta => update_with([1, -2], bytes, function),
    }
}

/// `weights` are constants, so that no product is left in the loop.
#[inline(always)]
fn update_with<'a>(
    weights: [i16; 2],
    bytes: impl Iterator<Item = (&'a mut u8, ((&'a u8, &'a u8), &'a u8))>,
    function: impl Fn(u8, i16) -> u8,
) {
    for (byte, ((&oldest, &older), &own)) in bytes {
        let past = weights[0] * i16::from(oldest) + weights[1] * i16::from(older);
        *byte = function(*byte, past + i16::from(own));
    }
}

/// Adds to each byte all those before it, and `sum`.
#[inline(always)]
fn running_sum(mut sum: u8, bytes: &mut [u8]) {
    let (lanes, tail) = bytes.as_chunks_mut::<LANE>();
    // Within each word first, since no word waits for another there.
    for lane in &mut *lanes {
        for shift in [8, 16, 32] {
            let words = lane.as_chunks().0;
            let shifted: [[u8; 8]; LANE / 8] =
                from_fn(|word| (u64::from_le_bytes(words[word]) << shift).to_le_bytes());
            add(lane, shifted.as_flattened());
        }
    }
    for lane in lanes {
        let mut earlier = [[0; 8]; LANE / 8];
        for (earlier, word) in earlier.iter_mut().zip(lane.as_chunks::<8>().0) {
            *earlier = [sum; 8];
            sum = sum.wrapping_add(word[7]);
        }
        add(lane, earlier.as_flattened());
    }
    for byte in tail {
        sum = sum.wrapping_add(*byte);
        *byte = sum;
    }
}

#[inline(always)]
fn add(lane: &mut Lane, terms: &[u8]) {
    lane.iter_mut().zip(terms).for_each(|(byte, term)| *byte = byte.wrapping_add(*term));
}

//! Residuals to and from streams.
//!
//! Loud passages and busy areas have larger residuals than quiet ones. So each group has a *class*
//! by the size of its residuals, and each class a stream with its own code. In the highest classes
//! the low bits are noise: they go into a bit field, and the high bits share the last stream.

use super::{GROUP, STRIPS, Vector};
use crate::entropy::{Full, Sink, Source, StreamDecoder, StreamEncoder};
use crate::error::Fault;
use crate::kernels::{BitWriter, LaneBuffer};

const STREAMS: usize = 7;

/// With this class, a residual has 24 bits.
const MAX_CLASS: u8 = STREAMS as u8 - 1 + 16;

/// The bytes that the low bits of a group may take, and a word to spare.
const GROUP_BITS_ROOM: usize = 16 * GROUP / 8 + 8;

/// The stream of a class, and how many low bits go into the bit field.
#[inline(always)]
fn parts_of(class: u8) -> (usize, u32) {
    let stream = usize::from(class).min(STREAMS - 1);
    (stream, u32::from(class) - stream as u32)
}

/// Puts the sign into the lowest bit.
#[inline(always)]
pub(super) fn zigzag(residual: i32) -> u32 {
    (residual << 1 ^ residual >> 31) as u32
}

/// Collects the residuals of a part.
#[derive(Default)]
pub(super) struct ResidualWriter {
    classes: Vec<u8>,
    streams: [Vec<u8>; STREAMS],
    low_bits: Vec<u8>,
}

impl ResidualWriter {
    pub fn clear(&mut self) {
        self.streams.iter_mut().chain([&mut self.classes, &mut self.low_bits]).for_each(Vec::clear);
    }

    #[inline(always)]
    pub fn push(&mut self, tile: &[Vector]) {
        let channels = tile.len() / GROUP;
        for channel in 0..channels {
            let (mut codes, mut sums, mut unions) =
                ([[0; STRIPS]; GROUP], [0; STRIPS], [0; STRIPS]);
            for (index, codes) in codes.iter_mut().enumerate() {
                let residuals = tile[index * channels + channel];
                for strip in 0..STRIPS {
                    codes[strip] = zigzag(residuals[strip]);
                    sums[strip] += codes[strip];
                    unions[strip] |= codes[strip];
                }
            }
            for strip in 0..STRIPS {
                self.push_group(class_of(sums[strip], unions[strip]), |index| codes[index][strip]);
            }
        }
    }

    #[inline(always)]
    fn push_group(&mut self, class: u8, code: impl Fn(usize) -> u32) {
        let (stream, shift) = parts_of(class);
        self.classes.push(class);
        let mut high = [0; GROUP];
        for (index, high) in high.iter_mut().enumerate() {
            *high = (code(index) >> shift) as u8;
        }
        self.streams[stream].extend_from_slice(&high);
        if shift > 0 {
            let mut room = [0; GROUP_BITS_ROOM];
            let mut bits = BitWriter::new(&mut room);
            let low = |index: usize| u64::from(code(index) & ((1 << shift) - 1));
            for index in (0..GROUP).step_by(2) {
                bits.put(low(index) | low(index + 1) << shift, 2 * shift);
            }
            let len = bits.finish();
            self.low_bits.extend_from_slice(&room[..len]);
        }
    }

    /// Writes all that was pushed, in tiles of `channels`.
    pub fn write(
        &mut self,
        channels: usize,
        streams: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let (classes, per_tile) = (&mut self.classes, channels * STRIPS);
        for index in (per_tile..classes.len()).rev() {
            classes[index] = classes[index].wrapping_sub(classes[index - per_tile]);
        }
        streams.encode_extended(classes, sink)?;
        self.streams.iter().try_for_each(|stream| streams.encode_extended(stream, sink))?;
        sink.put(&self.low_bits)
    }
}

/// The class of a group whose codes have this `sum`, and these bits among them. Class 0 has a mean
/// under a half, and each next class twice that, unless a code would overflow its byte.
#[inline(always)]
fn class_of(sum: u32, union: u32) -> u8 {
    let bit_len = |value: u32| (u32::BITS - value.leading_zeros()) as u8;
    let (by_mean, last) = (bit_len(2 * sum / GROUP as u32), STREAMS as u8 - 1);
    match bit_len(union >> 8) {
        // Low bits would only cost time.
        0 => by_mean.min(last),
        shift => by_mean.max(last + shift).min(MAX_CLASS),
    }
}

/// Hands out the residuals of a part.
pub(super) struct ResidualReader<'a> {
    classes: &'a [u8],
    streams: [&'a [u8]; STREAMS],
    low_bits: &'a [u8],
}

impl<'a> ResidualReader<'a> {
    /// Decodes the streams of so many `tiles` into `scratch`.
    pub fn read<'payload: 'a>(
        (tiles, channels): (usize, usize),
        source: &mut Source<'payload>,
        decoder: &mut StreamDecoder,
        scratch: &'a mut LaneBuffer,
    ) -> Result<Self, Fault> {
        let (per_tile, groups) = (channels * STRIPS, tiles * channels * STRIPS);
        let (classes, mut room) = scratch.padded(groups * (1 + GROUP)).split_at_mut(groups);
        decoder.decode_extended(source, classes)?;
        for index in per_tile..groups {
            classes[index] = classes[index].wrapping_add(classes[index - per_tile]);
        }
        let (mut lens, mut bit_count) = ([0; STREAMS], 0);
        for &class in &*classes {
            if class > MAX_CLASS {
                return Err(Fault::BadMode);
            }
            let (stream, shift) = parts_of(class);
            lens[stream] += GROUP;
            bit_count += GROUP * shift as usize;
        }
        let mut streams = [&[][..]; STREAMS];
        for (stream, len) in streams.iter_mut().zip(lens) {
            let bytes = room.split_off_mut(..len).expect("a byte for each residual");
            decoder.decode_extended(source, bytes)?;
            *stream = bytes;
        }
        Ok(Self { classes, streams, low_bits: source.bits(bit_count)? })
    }

    /// Fills the next `tile`.
    #[inline(always)]
    pub fn pop(&mut self, tile: &mut [Vector]) {
        let channels = tile.len() / GROUP;
        for channel in 0..channels {
            let mut groups = [[0; GROUP]; STRIPS];
            for codes in &mut groups {
                self.pop_group(codes);
            }
            for index in 0..GROUP {
                for (residual, codes) in tile[index * channels + channel].iter_mut().zip(&groups) {
                    *residual = (codes[index] >> 1 ^ (codes[index] & 1).wrapping_neg()) as i32;
                }
            }
        }
    }

    #[inline(always)]
    fn pop_group(&mut self, codes: &mut [u32; GROUP]) {
        const COUNTED: &str = "the lengths follow from the classes";
        let (stream, shift) = parts_of(*self.classes.split_off_first().expect(COUNTED));
        let high = self.streams[stream].split_off(..GROUP).expect(COUNTED);
        for (code, &high) in codes.iter_mut().zip(high) {
            *code = u32::from(high) << shift;
        }
        if shift > 0 {
            let (mut room, len) = ([0; GROUP_BITS_ROOM], GROUP * shift as usize / 8);
            let bits = self.low_bits.first_chunk().unwrap_or_else(|| {
                room[..len].copy_from_slice(&self.low_bits[..len]);
                &room
            });
            for (index, pair) in codes.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let at = 2 * index * shift.min(16) as usize;
                let word = u64::from_le_bytes(*bits[at / 8..].first_chunk().expect("a spare word"));
                pair[0] |= (word >> (at % 8)) as u32 & ((1 << shift) - 1);
                pair[1] |= (word >> (at % 8) >> shift) as u32 & ((1 << shift) - 1);
            }
            self.low_bits = &self.low_bits[len..];
        }
    }
}

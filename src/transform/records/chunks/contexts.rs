//! An order-1 model by way of streams: each byte goes to the stream of the byte before it, and each
//! stream has a Huffman code of its own.

use crate::entropy::{BIT, Full, Histogram, Sink, Source, StreamDecoder, StreamEncoder};
use crate::error::Fault;

/// The most bytes that the encoder gives a stream of their own. Rarer ones share the last.
const MOST_LISTED: usize = 47;

/// The memory for the encoder's counts.
pub(super) const MEMORY: usize = (MOST_LISTED + 1) * size_of::<Histogram>();

/// The bytes that have a stream of their own.
pub(super) struct Contexts {
    listed: Vec<u8>,
}

impl Contexts {
    /// Contexts for `bytes`, if a sample says that they would take at most `limit` bytes.
    pub fn of(bytes: &[u8], limit: usize) -> Option<Self> {
        /// A stream's length and table cost about what a context saves on so many bytes.
        const FEWEST: usize = 200;
        const SAMPLE_LEN: usize = 6 << 10;
        const WINDOW: usize = 64;
        let windows = bytes.chunks(WINDOW).step_by(bytes.len().div_ceil(SAMPLE_LEN));
        let mut all = Histogram::EMPTY;
        windows.clone().flatten().for_each(|&byte| all.0[usize::from(byte)] += 1);
        let (count, sampled) =
            (|byte: &u8| all.0[usize::from(*byte)] as usize, all.total() as usize);
        let mut listed: Vec<u8> =
            (0..=255).filter(|byte| count(byte) * bytes.len() >= FEWEST * sampled).collect();
        listed.sort_by_key(|byte| std::cmp::Reverse(count(byte)));
        listed.truncate(MOST_LISTED);

        let (streams, mut counts) = (streams_of(&listed), vec![Histogram::EMPTY; listed.len() + 1]);
        for pair in windows.flat_map(|window| window.windows(2)) {
            counts[usize::from(streams[usize::from(pair[0])])].0[usize::from(pair[1])] += 1;
        }
        let cost: u64 = counts.iter().map(Histogram::extended_cost).sum();
        let size = cost * bytes.len() as u64 / (sampled as u64 * 8 * BIT);
        (size <= limit as u64).then_some(Self { listed })
    }

    pub fn write(
        &self,
        bytes: &[u8],
        encoder: &mut StreamEncoder,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let (streams, mut lens) = (streams_of(&self.listed), [0; 256]);
        let keys =
            std::iter::once(&0).chain(bytes).map(|&byte| usize::from(streams[usize::from(byte)]));
        keys.clone().take(bytes.len()).for_each(|key| lens[key] += 1);
        let (mut cursors, mut sorted) = (starts(lens), vec![0; bytes.len()]);
        for (&byte, key) in bytes.iter().zip(keys) {
            sorted[cursors[key]] = byte;
            cursors[key] += 1;
        }
        sink.put(&[self.listed.len() as u8])?;
        sink.put(&self.listed)?;
        for (len, end) in lens.into_iter().zip(cursors).take(self.listed.len() + 1) {
            sink.put_varint(len)?;
            encoder.encode_extended(&sorted[end - len..end], sink)?;
        }
        Ok(())
    }
}

/// The number of the stream that follows each byte value.
fn streams_of(listed: &[u8]) -> [u8; 256] {
    let mut streams = [listed.len() as u8; 256];
    listed.iter().zip(0..=255).for_each(|(&byte, stream)| streams[usize::from(byte)] = stream);
    streams
}

fn starts(lens: [usize; 256]) -> [usize; 256] {
    let mut end = 0;
    lens.map(|len| {
        end += len;
        end - len
    })
}

pub(super) fn decode(
    source: &mut Source<'_>,
    decoder: &mut StreamDecoder,
    out: &mut [u8],
) -> Result<(), Fault> {
    let count = usize::from(source.byte()?);
    let streams = streams_of(source.take(count)?);
    let (mut sorted, mut lens) = (vec![0; out.len()], [0; 256]);
    let mut rest = &mut sorted[..];
    for len in &mut lens[..=count] {
        *len = source.varint()?;
        decoder.decode_extended(source, rest.split_off_mut(..*len).ok_or(Fault::BadLength)?)?;
    }
    // With the next stream's number beside each byte, no table stands between one step and the
    // next.
    let pairs = Vec::from_iter(sorted.iter().map(|&byte| [byte, streams[usize::from(byte)]]));
    let (starts, mut stream) = (starts(lens), streams[0]);
    let mut cursors = starts;
    for out in out {
        let cursor = &mut cursors[usize::from(stream)];
        [*out, stream] = *pairs.get(*cursor).ok_or(Fault::BadLength)?;
        *cursor += 1;
    }
    let are_used_up = (0..256).all(|stream| cursors[stream] == starts[stream] + lens[stream]);
    are_used_up.then_some(()).ok_or(Fault::BadLength)
}

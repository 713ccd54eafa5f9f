//! Tokens that no parser is sure to produce, read back by zlib-rs.

use zlib_rs::{Inflate, InflateFlush, Status};

use super::{Contents, Place, write_blocks};
use crate::gzip::deflate::counts::Counts;
use crate::gzip::deflate::token::{MAX_LEN, MIN_LEN, Token, WINDOW, tag_distances};
use crate::kernels::Kernel;
use crate::testing::Random;

/// Checks one block: a window of literals, and then matches of these lengths and distances.
fn round_trip(matches: impl IntoIterator<Item = (usize, usize)>) {
    let mut bytes = Random::new(1).bytes(WINDOW);
    let mut tokens = Vec::from_iter(bytes.iter().copied().map(Token::literal));
    for (len, distance) in matches {
        tokens.push(Token::of_match(len, distance));
        (0..len).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
    }
    tag_distances(&mut tokens);
    for kernel in Kernel::available() {
        let (mut stream, mut restored) = (vec![0; 8 * tokens.len()], vec![0; bytes.len()]);
        let stretches = &mut vec![Counts::of_tokens(&tokens)];
        let len =
            write_blocks(kernel, Contents::Tokens(&tokens), stretches, Place::Final, &mut stream);
        let status =
            Inflate::new(false, 15).decompress(&stream[..len], &mut restored, InflateFlush::Finish);
        assert!(matches!(status, Ok(Status::StreamEnd)) && restored == bytes, "{kernel:?}");
    }
}

#[test]
fn every_length_and_distance_is_coded() {
    round_trip((MIN_LEN..=MAX_LEN).map(|len| (len, 1000)));
    round_trip((1..=WINDOW).map(|distance| (MIN_LEN, distance)));
}

#[test]
fn the_longest_tokens_may_follow_one_another() {
    // Each symbol is twice as common as the last, so that the rarest get words of 15 bits.
    let lengths = [4, 5, 6, 7, 8, 9, 10, 11, 13, 15, 17, 19, 23, 27, 31, 35];
    let distances = [1, 2, 3, 4, 5, 7, 9, 13, 17, 25, 33, 49, 65, 97, 129, 193];
    let pairs = lengths.into_iter().zip(distances).rev().enumerate();
    let common = pairs.flat_map(|(rank, pair)| vec![pair; 2 << rank]);
    round_trip(common.chain([(257, WINDOW), (226, WINDOW / 2)]));
}

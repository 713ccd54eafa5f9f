//! Every kernel, the portable one too, against a one-line model of what it must do. Each buffer is
//! as short as the kernel's contract allows, and ends at a guard page.

mod guarded;
mod planes;
mod vectors;

use self::guarded::Guarded;
use super::masks::matching_tags;
use super::*;
use crate::testing::Random;

/// Runs `check` for each kernel, on lengths around the lane edges, several times over.
fn for_each_case(mut check: impl FnMut(Kernel, usize, &mut Random)) {
    for kernel in Kernel::available() {
        let mut random = Random::new(1);
        for len in [0, 1, 7, 8, 31, 32, 33, 63, 64, 65, 127, 128, 129, 1000] {
            (0..28).for_each(|_| check(kernel, len, &mut random));
        }
    }
}

fn bit(bytes: &[u8], at: usize) -> bool {
    bytes[at / 8] >> (at % 8) & 1 == 1
}

fn field(bytes: &[u8], start: usize, width: u8) -> u32 {
    (0..width).map(|at| u32::from(bit(bytes, start + usize::from(at))) << at).sum()
}

#[test]
fn find_outside_finds_the_first_stranger() {
    for_each_case(|kernel, len, random| {
        let bytes = Guarded::new(&random.bytes(len));
        let mut counts = [1; 256];
        (0..random.below(3)).for_each(|_| counts[random.below(256)] = 0);
        let expected = bytes.iter().position(|&byte| counts[usize::from(byte)] == 0);
        assert_eq!(kernel.find_outside(&ByteSet::counted(&counts), &bytes), expected, "{kernel:?}");
    });
}

#[test]
fn translate_looks_up_each_byte() {
    for_each_case(|kernel, len, random| {
        let table: [u8; 256] = random.bytes(256).try_into().unwrap();
        let highest = [63, 64, 127, 128, 255][random.below(5)];
        let input: Vec<u8> = random
            .bytes(len.next_multiple_of(LANE))
            .iter()
            .map(|&byte| byte.min(highest))
            .collect();
        let mut out = Guarded::zeroed(input.len());
        kernel.translate(&table, highest, Guarded::new(&input).chunks(), out.chunks());
        assert!(
            input.iter().map(|&byte| table[usize::from(byte)]).eq(out.iter().copied()),
            "{kernel:?}"
        );
    });
}

#[test]
fn split_partitions_in_order() {
    for_each_case(|kernel, len, random| {
        let input = random.bytes(len.next_multiple_of(LANE));
        let threshold = [0, 255, random.below(256) as u8, random.below(256) as u8][random.below(4)];
        let (right, left): (Vec<u8>, Vec<u8>) =
            input[..len].iter().partition(|&&rank| rank >= threshold);
        for keep_left in [true, false] {
            let (mut ranks, mut turns) = (Guarded::new(&input), Guarded::zeroed(input.len() / 8));
            let mut out = Guarded::zeroed(input.len());
            let right_len = kernel.split(
                ranks.chunks(),
                len,
                threshold,
                turns.chunks(),
                keep_left.then(|| out.chunks()),
            );
            assert_eq!(ranks[..right_len], right, "{kernel:?}");
            assert!(!keep_left || out.starts_with(&left), "{kernel:?}");
            assert!(
                (0..input.len()).all(|at| bit(&turns, at) == (at < len && input[at] >= threshold)),
                "{kernel:?}"
            );
        }
    });
}

#[test]
fn merge_takes_a_symbol_for_each_turn() {
    for_each_case(|kernel, len, random| {
        let len = len.next_multiple_of(LANE);
        let (and, or) = [(0, 0), (255, 255), (255, 0), (255, 0)][random.below(4)];
        let turns: Vec<u8> = random.bytes(len / 8).iter().map(|turns| turns & and | or).collect();
        let (left, right) = (Guarded::new(&random.bytes(len)), Guarded::new(&random.bytes(len)));
        for (child, symbols) in
            [(Left::Symbols(&left), &left[..]), (Left::Symbol(200), &vec![200; len])]
        {
            let mut out = Guarded::zeroed(len);
            kernel.merge(Guarded::new(&turns).chunks(), child, &right, out.chunks());
            let mut sides = [symbols.iter(), right.iter()];
            let expected = (0..len).map(|at| sides[usize::from(bit(&turns, at))].next().unwrap());
            assert!(expected.eq(out.iter()), "{kernel:?}");
        }
    });
}

#[test]
fn pack_and_unpack_keep_each_index() {
    for_each_case(|kernel, len, random| {
        let (lanes, width, first) =
            (len.div_ceil(LANE), 1 + random.below(7) as u8, random.below(256) as u8);
        let ranks = random.bytes(lanes * LANE);
        let indexes: Vec<u8> =
            ranks.iter().map(|rank| rank.wrapping_sub(first) % (1 << width)).collect();
        let mut packed = Guarded::zeroed(packed_room(lanes, width));
        kernel.pack(Guarded::new(&ranks).chunks(), first, width, &mut packed);
        let fields =
            (0..ranks.len()).map(|at| field(&packed, at * usize::from(width), width) as u8);
        assert_eq!(fields.collect::<Vec<_>>(), indexes, "{kernel:?}, width {width}");

        let symbols: LeafSymbols = random.bytes(128).try_into().unwrap();
        let mut out = Guarded::zeroed(ranks.len());
        kernel.unpack(&packed, width, &symbols, out.chunks());
        let expected = indexes.iter().map(|&index| &symbols[usize::from(index)]);
        assert!(expected.eq(out.iter()), "{kernel:?}, width {width}");
    });
}

#[test]
fn count_ones_counts_each_bit() {
    for_each_case(|kernel, len, random| {
        let bytes = Guarded::new(&random.bytes(len));
        assert_eq!(
            kernel.count_ones(&bytes),
            (0..8 * len).filter(|&at| bit(&bytes, at)).count(),
            "{kernel:?}"
        );
    });
}

#[test]
fn read_offsets_joins_codes_and_bits() {
    for_each_case(|kernel, len, random| {
        let lowest = [0, MAX_OFFSET_CODE][random.below(2)];
        let codes = random.bytes(len.next_multiple_of(OFFSET_GROUP));
        let codes: Vec<u8> =
            codes.iter().map(|code| lowest.max(code % (MAX_OFFSET_CODE + 1))).collect();
        let bit_count: usize = codes.iter().map(|&code| usize::from(offset_extra_bits(code))).sum();
        let mut start = random.below(20);
        let extra = Guarded::new(&random.bytes((start + bit_count) / 8 + LANE));
        let mut values = vec![[0; OFFSET_GROUP]; codes.len() / OFFSET_GROUP];
        let end = kernel.read_offsets(Guarded::new(&codes).chunks(), &extra, start, &mut values);
        assert_eq!(end, start + bit_count);
        for (&code, &value) in codes.iter().zip(values.as_flattened()) {
            let count = offset_extra_bits(code);
            let long = ((1 << count) + field(&extra, start, count)) * 8 + u32::from(code % 8);
            assert_eq!(value, if code < 16 { code.into() } else { long }, "{kernel:?}");
            start += usize::from(count);
        }
    });
}

#[test]
fn mark_sets_the_turns_of_the_bytes_that_fit() {
    for_each_case(|kernel, len, random| {
        let mut bytes = Guarded::new(&random.bytes(len.next_multiple_of(LANE)));
        let (mask, value) = [(7, 0), (0xF8, 0xF8), (0x81, 1)][random.below(3)];
        let mut turns = vec![[0xFF; 8]; len.div_ceil(LANE)];
        let count = kernel.mark(bytes.chunks(), len, mask, value, &mut turns);
        let fits = |at: usize| at < len && bytes[at] & mask == value;
        assert_eq!(count, (0..len).filter(|&at| fits(at)).count());
        assert!((0..bytes.len()).all(|at| (field(turns.as_flattened(), at, 1) == 1) == fits(at)));
    });
}

#[test]
fn a_haystack_measures_matches_up_to_its_end() {
    let mut random = Random::new(4);
    assert!(Haystack::new(&[0; LOOKAHEAD - 1]).is_none());
    for len in LOOKAHEAD + 1..200 {
        let bytes =
            Guarded::new(&Vec::from_iter((0..len).map(|_| u8::from(random.below(70) == 0))));
        let haystack = Haystack::new(&bytes).unwrap();
        for at in 1..=haystack.last() {
            let offset = 1 + random.below(at);
            let expected = (at..len).take_while(|&at| bytes[at] == bytes[at - offset]).count();
            assert_eq!(haystack.match_len(at, offset), expected);
        }
    }
}

#[test]
#[should_panic = "at <= self.last"]
fn a_haystack_refuses_an_offset_before_its_start() {
    Haystack::new(&[0; 100]).unwrap().agreement(5, 6);
}

#[test]
fn equal_bytes_marks_the_places_that_agree() {
    let mut random = Random::new(3);
    for _ in 0..1000 {
        let [a, b]: [[u8; 32]; 2] =
            [(); 2].map(|()| std::array::from_fn(|_| [0, 1, 128, 255][random.below(4)]));
        let expected = (0..32).map(|at| u32::from(a[at] == b[at]) << at).sum::<u32>();
        assert_eq!([equal_bytes(&a, &b), portable::equal_bytes(&a, &b)], [expected; 2]);
    }
}

#[test]
fn matching_tags_marks_the_equal_ones() {
    let mut random = Random::new(2);
    for _ in 0..1000 {
        let tags: [u8; 16] = std::array::from_fn(|_| [0, 1, 128, 255][random.below(4)]);
        let expected = (0..16).map(|at| u16::from(tags[at] == tags[5]) << at).sum::<u16>();
        assert_eq!(
            [matching_tags(&tags, tags[5]), portable::matching_tags(&tags, tags[5])],
            [expected; 2]
        );
    }
}

#[test]
fn copying_matches_the_byte_by_byte_model_and_stops_in_time() {
    let mut copied = 0;
    for_each_case(|kernel, count, random| {
        let mut lengths = |most| {
            (0..count)
                .map(|_| {
                    let most = [8, 40, most][random.below(3)];
                    random.below(most) as u8
                })
                .collect::<Vec<_>>()
        };
        let (literal_lens, match_lens) = (lengths(256), lengths(256));
        let offsets: Vec<u32> = (0..count)
            .map(|_| {
                let most = [9, 70, 300][random.below(3)];
                (random.below(most) + usize::from(random.below(20) > 0)) as u32
            })
            .collect();
        let (literal_count, room) = (random.below(3000), 200 + random.below(6000));
        let (literals, mut out) =
            (Guarded::new(&random.bytes(literal_count)), Guarded::new(&random.bytes(room)));
        let mut expected = out[..200].to_vec();

        let sequences = Sequences {
            literals: &literals,
            literal_lens: &literal_lens,
            match_lens: &match_lens,
            offsets: &offsets,
        };
        let mut model = Progress { sequence: 0, literal: 0, written: 200 };
        let width = [CopyWidth::Short, CopyWidth::Medium, CopyWidth::Long][random.below(3)];
        let reached = kernel.copy_ordinary(width, sequences, &mut out, model);
        for at in 0..reached.sequence {
            expected.extend(&literals[model.literal..][..literal_lens[at].into()]);
            model.literal += usize::from(literal_lens[at]);
            let offset = offsets[at] as usize;
            (0..usize::from(match_lens[at]) + MIN_MATCH)
                .for_each(|_| expected.push(expected[expected.len() - offset]));
            assert!(literal_lens[at] != SATURATED && match_lens[at] != SATURATED);
        }
        assert_eq!(
            reached,
            Progress { sequence: reached.sequence, written: expected.len(), ..model }
        );
        assert!(out.starts_with(&expected), "{kernel:?}");
        copied += reached.sequence;
    });
    assert!(copied > 1000, "the loop must not just give up");
}

#[test]
fn common_ends_stop_at_a_difference_or_with_the_shorter_side() {
    let bytes = Random::new(2).bytes(100);
    for len in 0..=bytes.len() {
        assert_eq!(common_prefix(&bytes, &bytes[..len]), len);
        assert_eq!(common_suffix(&bytes[bytes.len() - len..], &bytes), len);
        for at in 0..len {
            let mut other = bytes[..len].to_vec();
            other[at] ^= 1;
            assert_eq!(common_prefix(&bytes, &other), at);
            assert_eq!(common_suffix(&bytes[..len], &other), len - 1 - at);
        }
    }
}

//! Each instruction set's `Vectors` against the plainest way to the result.

use crate::kernels::{GROUP, Kernel, Portable, Rising, STEP, Vectors, specialize};
use crate::testing::Random;

#[test]
fn equal_ends_stop_at_the_first_difference() {
    let a: [u8; STEP] = Random::new(1).bytes(STEP).try_into().unwrap();
    for kernel in Kernel::available() {
        let ends = |b: &[u8; STEP]| {
            specialize!(kernel, |vectors| (
                vectors.equal_prefix(&a, b),
                vectors.equal_suffix(&a, b)
            ))
        };
        assert_eq!(ends(&a), (STEP, STEP));
        for first in 0..STEP {
            for last in first..STEP {
                let mut b = a;
                b[first] ^= 0x80;
                b[last] ^= 1;
                assert_eq!(ends(&b), (first, STEP - 1 - last), "{kernel:?}");
            }
        }
    }
}

#[test]
fn narrowing_and_comparing_agree_with_the_portable_kernel() {
    let mut random = Random::new(3);
    for _ in 0..500 {
        let values = [(); STEP].map(|()| (random.below(usize::MAX) as u32) >> random.below(32));
        let (mask, limit) = (u32::MAX >> (1 + random.below(20)), values[random.below(STEP)]);
        for kernel in Kernel::available() {
            let got = specialize!(kernel, |vectors| (
                vectors.narrow(&values, mask),
                vectors.at_most(&values, limit)
            ));
            assert_eq!(got, (Portable.narrow(&values, mask), Portable.at_most(&values, limit)));
        }
    }
}

#[test]
fn exactly_the_rising_values_are_kept() {
    const FLOOR: u32 = 20;
    let mut random = Random::new(2);
    for round in 0..200 {
        let len = GROUP * random.below(40);
        let input = Vec::from_iter((0..len).map(|at| (at + random.below(1 + round % 50)) as u32));
        let rises = |&at: &usize| input[..at].iter().chain([&FLOOR]).all(|&less| less < input[at]);
        let expected = Vec::from_iter((0..len).filter(rises));
        for kernel in Kernel::available() {
            let (mut given, mut values) = (input.clone(), vec![0; len]);
            let (mut places, mut ranks) = (vec![0; len], vec![0; len]);
            let kept =
                Rising { values: &mut values, places: &mut places, ranks: ranks.as_chunks_mut().0 };
            let count = specialize!(kernel, |vectors| vectors.keep_rising(
                given.as_chunks_mut().0,
                FLOOR,
                kept
            ));
            assert!(given.iter().all(|&value| value == 0));
            assert!(
                places[..count]
                    .iter()
                    .map(|&place| usize::from(place))
                    .eq(expected.iter().copied())
            );
            assert!(values[..count].iter().eq(expected.iter().map(|&at| &input[at])));
            let rank = |at| expected.partition_point(|&place| place <= at) as u16;
            assert_eq!(ranks, Vec::from_iter((0..len).map(rank)), "{kernel:?}");
        }
    }
}

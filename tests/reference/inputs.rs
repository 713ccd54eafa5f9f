//! More seeded inputs, beside those that all tests share.

use crate::common::Dice;

impl Dice {
    pub fn bytes(&mut self, size: usize) -> Vec<u8> {
        (0..size).map(|_| self.below(256) as u8).collect()
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// Literals and matches of all lengths, near and far.
pub fn matches(size: usize, seed: u64) -> Vec<u8> {
    let mut dice = Dice::new(seed);
    let (mut data, mut offset) = (vec![0], 1);
    let longest = [4, 8, 8, 20, 20, 40, 40, 400];
    while data.len() < size {
        let [literals, matched] = [(); 2].map(|()| dice.pick(&longest));
        data.extend((0..dice.below(literals)).map(|_| dice.below(40) as u8));
        if dice.below(4) > 0 {
            let farthest = dice.pick(&[16, 1000, size]).min(data.len());
            offset = 1 + dice.below(farthest);
        }
        for _ in 0..3 + dice.below(matched) {
            data.push(data[data.len() - offset]);
        }
    }
    data.truncate(size);
    data
}

/// `phase` bytes, and then a slow walk of little-endian numbers of `width` bytes.
pub fn numbers(size: usize, width: usize, phase: usize, seed: u64) -> Vec<u8> {
    let mut dice = Dice::new(seed);
    let (mut data, mut number) = (dice.bytes(phase), 0x0123_4567_89AB_8000_u64);
    while data.len() < size {
        number = number + dice.below(41) as u64 - 20;
        data.extend(&number.to_le_bytes()[..width]);
    }
    data.truncate(size);
    data
}

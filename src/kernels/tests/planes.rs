//! The loops of byte planes against their definitions.

use super::for_each_case;
use super::guarded::Guarded;
use crate::kernels::{Filter, HISTORY, Hint, Order, Width};

#[test]
fn planes_hold_the_filtered_bytes_and_join_again() {
    for_each_case(|kernel, count, random| {
        let (width, filter) = (Width::ALL[random.below(3)], Filter::ALL[random.below(4)]);
        let (size, bits) = (width.bytes(), 8 * width.bytes() as u32);
        let input = Guarded::new(&random.bytes(count * size));
        let mut planes = Guarded::zeroed(input.len());

        let number = |bytes: &[u8]| {
            bytes.iter().rev().fold(0, |number, &byte| number << 8 | i128::from(byte))
        };
        let mut last = &[0; 8][..size];
        for (at, this) in input.chunks_exact(size).enumerate() {
            let delta = (number(this) - number(last)) << (128 - bits) >> (128 - bits);
            let filtered = match filter {
                Filter::None => number(this),
                Filter::Rotate => number(this) << 1 | number(this) >> (bits - 1),
                Filter::Delta if delta < 0 => -2 * delta - 1,
                Filter::Delta => 2 * delta,
                Filter::ByteDelta => number(
                    &this.iter().zip(last).map(|(a, b)| a.wrapping_sub(*b)).collect::<Vec<_>>(),
                ),
            };
            (0..size)
                .for_each(|plane| planes[plane * count + at] = (filtered >> (8 * plane)) as u8);
            last = this;
        }

        let mut out = Guarded::zeroed(input.len());
        kernel.join_elements(width, filter, &planes, &mut out);
        assert_eq!(out[..], input[..], "{kernel:?} {filter:?}");
        if filter == Filter::Rotate {
            kernel.split_rotated(width, &input, &mut out);
            assert_eq!(out[..], planes[..], "{kernel:?}");
        }
    });
}

#[test]
fn planes_hold_the_columns_of_rows_and_join_again() {
    for_each_case(|kernel, count, random| {
        let stride = 1 + random.below(20);
        let rows = Guarded::new(&random.bytes(count * stride));
        let (mut planes, mut joined) = (Guarded::zeroed(rows.len()), Guarded::zeroed(rows.len()));
        kernel.split_rows(stride, &rows, &mut planes);
        let in_place = |at: usize| planes[at % stride * count + at / stride] == rows[at];
        assert!((0..rows.len()).all(in_place), "{kernel:?}, stride {stride}");
        kernel.join_rows(stride, &planes, &mut joined);
        assert_eq!(joined[..], rows[..], "{kernel:?}, stride {stride}");
    });
}

#[test]
fn residuals_are_differences_less_the_hint_and_sum_up_again() {
    for_each_case(|kernel, count, random| {
        let order = Order::ALL[random.below(3)];
        let hint = [Hint::Carry, Hint::Channel][random.below(2)];
        let [plane, neighbour] = [(); 2].map(|()| Guarded::new(&random.bytes(HISTORY + count)));
        let differences = |plane: &[u8]| {
            let mut numbers = Vec::from_iter(plane.iter().map(|&byte| i32::from(byte)));
            for _ in 0..order as usize {
                numbers = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
            }
            numbers.split_off(numbers.len() - count)
        };
        let pairs = differences(&plane).into_iter().zip(differences(&neighbour));
        let expected = Vec::from_iter(pairs.map(|(own, other)| match hint {
            Hint::Carry => (own + (other + 128).div_euclid(256)) as u8,
            Hint::Channel => (own - other) as u8,
        }));

        let mut coded = Guarded::new(&plane);
        kernel.differences(order, &plane, &mut coded[HISTORY..]);
        kernel.take_hint(hint, order, &neighbour, &mut coded[HISTORY..]);
        assert_eq!(coded[HISTORY..], expected, "{kernel:?} {order:?} {hint:?}");
        kernel.undo_hint(hint, order, &neighbour, &mut coded[HISTORY..]);
        kernel.integrate(order, &mut coded);
        assert_eq!(coded[..], plane[..], "{kernel:?} {order:?} {hint:?}");
    });
}

//! How a part is read as rows, and how each column of them is predicted.

use crate::entropy::{Full, Sink, Source};
use crate::error::Fault;
use crate::kernels::{Hint, Order};

/// Where a column's neighbour lies in the row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Before = 0,
    After = 1,
}

/// What a column learns from the one beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    pub hint: Hint,
    pub side: Side,
}

impl Link {
    pub const ALL: [Self; 4] = [
        Self { hint: Hint::Carry, side: Side::Before },
        Self { hint: Hint::Carry, side: Side::After },
        Self { hint: Hint::Channel, side: Side::Before },
        Self { hint: Hint::Channel, side: Side::After },
    ];

    /// The column that `column` is linked to. It is not the first if the link points back.
    pub fn neighbour(self, column: usize) -> usize {
        column + 2 * self.side as usize - 1
    }

    /// The column at whose start lies the border that the link crosses.
    pub fn border(self, column: usize) -> usize {
        column + self.side as usize
    }
}

/// How the bytes of one column become residuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Predictor {
    pub order: Order,
    pub link: Option<Link>,
}

impl Predictor {
    /// The bytes as they are.
    pub const NONE: Self = Self { order: Order::Value, link: None };

    fn to_byte(self) -> u8 {
        let link = Link::ALL.iter().position(|&link| Some(link) == self.link);
        self.order as u8 | link.map_or(0, |index| index as u8 + 1) << 2
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let link = match usize::from(byte >> 2) {
            0 => None,
            number => Some(*Link::ALL.get(number - 1)?),
        };
        Some(Self { order: *Order::ALL.get(usize::from(byte & 3))?, link })
    }
}

/// How a part is read as rows. No link leaves the row, and no two cross the same border.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Bytes before the first row, fewer than its stride.
    pub(super) phase: usize,
    /// One for each column: from 1 to 255.
    pub(super) predictors: Vec<Predictor>,
}

impl Layout {
    /// One column of bytes as they are, which may still be coded in sparse segments.
    pub(super) fn single_column() -> Self {
        Self { phase: 0, predictors: vec![Predictor::NONE] }
    }

    /// The bytes in a row.
    pub(super) fn stride(&self) -> usize {
        self.predictors.len()
    }

    /// The columns, each after the one that it is linked to.
    pub(super) fn neighbours_first(&self) -> impl Iterator<Item = (usize, Predictor)> {
        let looks_ahead = |(_, predictor): &(usize, Predictor)| {
            predictor.link.is_some_and(|link| link.side == Side::After)
        };
        let columns = self.predictors.iter().copied().enumerate();
        let ascending = columns.clone().filter(move |column| !looks_ahead(column));
        ascending.chain(columns.rev().filter(looks_ahead))
    }

    pub(super) fn write(&self, sink: &mut Sink<'_>) -> Result<(), Full> {
        sink.put(&[self.stride() as u8, self.phase as u8])?;
        self.predictors.iter().try_for_each(|predictor| sink.put(&[predictor.to_byte()]))
    }

    pub(super) fn read(source: &mut Source<'_>) -> Result<Self, Fault> {
        let (stride, phase) = (usize::from(source.byte()?), usize::from(source.byte()?));
        let predictors = source.take(stride)?.iter().map(|&byte| Predictor::from_byte(byte));
        let predictors: Vec<_> = predictors.collect::<Option<_>>().ok_or(Fault::BadMode)?;
        let crossed = (predictors.iter().enumerate())
            .filter_map(|(column, predictor)| Some(predictor.link?.border(column)));
        let borders = [0].into_iter().chain(crossed).chain([stride]);
        let is_valid = phase < stride && borders.is_sorted_by(|one, next| one < next);
        is_valid.then_some(Self { phase, predictors }).ok_or(Fault::BadMode)
    }
}

//! Short runs of rows from all over a part, on which predictors are tried.

use super::elements::Elements;
use super::layout::{Layout, Link, Predictor};
use crate::entropy::{BIT, Histogram, Sample};
use crate::kernels::{HISTORY, Kernel, Order, Width};

/// The rows of a run that are counted.
const COUNTED: usize = 16;
const RUN: usize = HISTORY + COUNTED;

/// The counted bytes, unless rows are so wide that a column would get too few.
const SAMPLE_LEN: usize = 4096;
const FEWEST_RUNS: usize = 16;

/// The columns of a wide row that are tried first. If none is cheap, the stride is given up.
const FIRST_COLUMNS: usize = 10;

/// About what a plane's head and code table take.
const PLANE_OVERHEAD: u64 = 32 * 8 * BIT;

/// The best layout for `rows` whose `stride` is known, and the cost of a byte with it in [`BIT`]s.
pub(crate) fn best_layout(rows: &[u8], stride: usize, kernel: Kernel) -> (u64, Layout) {
    let best = RowSample::of(rows, stride, 0, kernel).and_then(|it| it.best_layout(16 * BIT));
    best.unwrap_or_else(|| {
        (8 * BIT, Layout { phase: 0, predictors: vec![Predictor::NONE; stride] })
    })
}

/// A part's sample, as planes. All costs are in [`BIT`]s.
pub(super) struct RowSample {
    kernel: Kernel,
    stride: usize,
    /// Where column 0 lies in the part's first `stride` bytes.
    phase: usize,
    /// The part's length.
    len: usize,
    runs: usize,
    /// A plane for each column, and before and after those for the columns next to the row.
    planes: Vec<u8>,
}

impl RowSample {
    /// A part with few rows has no sample: it could not pay for a table for each column.
    pub fn of(part: &[u8], stride: usize, phase: usize, kernel: Kernel) -> Option<Self> {
        // A run needs a row to spare on each side.
        let room = (RUN + 2) * stride;
        let places = part.len().saturating_sub(phase) / room;
        let runs = (SAMPLE_LEN / COUNTED / stride).max(FEWEST_RUNS).min(places / 2);
        if runs < FEWEST_RUNS / 2 {
            return None;
        }
        let mut planes = vec![0; (stride + 2) * runs * RUN];
        for (run, place) in Sample::scattered_places(runs, places / runs).enumerate() {
            let bytes = &part[phase + place * room + stride - 1..][..RUN * stride + 2];
            for (column, plane) in planes.chunks_exact_mut(runs * RUN).enumerate() {
                let slots = plane[run * RUN..][..RUN].iter_mut().enumerate();
                slots.for_each(|(row, slot)| *slot = bytes[row * stride + column]);
            }
        }
        Some(Self { kernel, stride, phase, len: part.len(), runs, planes })
    }

    /// The cost of a byte with these predictors for the sample's columns.
    pub fn byte_cost(&self, predictors: &[Predictor]) -> u64 {
        let columns = predictors.iter().enumerate();
        self.per_byte(columns.map(|(column, &predictor)| self.cost(column, predictor)).sum())
    }

    /// The best layout and its cost for a byte, unless that is far from getting under `limit`.
    pub fn best_layout(&self, limit: u64) -> Option<(u64, Layout)> {
        if self.stride > 2 * FIRST_COLUMNS && !self.has_cheap_column(limit) {
            return None;
        }
        let mut columns = Vec::from_iter((0..self.stride).map(|column| self.best_order(column)));
        let byte_cost = |columns: &[(u64, _)]| self.per_byte(columns.iter().map(|c| c.0).sum());
        // Links may save a fifth of a narrow number or a pixel, but little of a whole struct.
        if byte_cost(&columns) > limit + if self.stride <= 8 { limit / 4 } else { 0 } {
            return None;
        }
        let first = self.add_links(&mut columns);
        columns.rotate_left(first);
        let predictors = columns.iter().map(|&(_, predictor)| predictor).collect();
        Some((
            byte_cost(&columns),
            Layout { phase: (self.phase + first) % self.stride, predictors },
        ))
    }

    /// Whether some column, of a few from all over the row, costs far less than `limit` for a byte.
    fn has_cheap_column(&self, limit: u64) -> bool {
        let cheap = (limit - limit / 4) * (self.runs * COUNTED) as u64;
        let mut columns = Sample::scattered_places(FIRST_COLUMNS, self.stride / FIRST_COLUMNS);
        columns.any(|column| self.best_order(column).0 < cheap)
    }

    /// The part as floats and its cost for a byte, if rows are as wide as one.
    pub fn best_rotation(&self) -> Option<(u64, Elements)> {
        let width = Width::of(self.stride)?;
        let costs = Vec::from_iter((0..self.stride).map(|at| self.cost(at, Predictor::NONE)));
        // The noisy low byte of a number follows the quiet top byte of the one before.
        let rise =
            |&at: &usize| costs[at].saturating_sub(costs[(at + self.stride - 1) % self.stride]);
        let first = (0..self.stride).max_by_key(rise)?;
        let elements = Elements { width, phase: (self.phase + first) % self.stride };
        Some((self.rotated_byte_cost(), elements))
    }

    /// The cost of a byte when each takes a bit from the one before. The lowest byte really takes
    /// the sign of its own number, and not that of the last one, but is noise either way.
    pub fn rotated_byte_cost(&self) -> u64 {
        let cost = |column: usize| {
            let pairs = self.plane(column + 1).iter().zip(self.plane(column)).skip(HISTORY);
            self.cost_of(&Vec::from_iter(pairs.map(|(byte, lower)| byte << 1 | lower >> 7)))
        };
        self.per_byte((0..self.stride).map(cost).sum())
    }

    fn best_order(&self, column: usize) -> (u64, Predictor) {
        let predictors = Order::ALL.map(|order| Predictor { order, link: None });
        let costs = predictors.into_iter().map(|it| (self.cost(column, it), it));
        costs
            .reduce(|best, next| if gain(best.0, next.0) > 0 { next } else { best })
            .expect("three")
    }

    /// Adds the links that gain the most, and returns a column at which the row may start.
    fn add_links(&self, columns: &mut [(u64, Predictor)]) -> usize {
        let mut offers = Vec::new();
        for (column, &(alone, predictor)) in columns.iter().enumerate() {
            for link in Link::ALL.into_iter().filter(|_| alone > 0 && self.stride > 1) {
                let cost = self.cost(column, Predictor { link: Some(link), ..predictor });
                offers.push((gain(alone, cost), cost, column, link));
            }
        }
        offers.retain(|offer| offer.0 > 0);
        offers.sort_by_key(|offer| std::cmp::Reverse(offer.0));

        let mut free_borders = Vec::from_iter(0..self.stride);
        for (_, cost, column, link) in offers {
            let border = free_borders.binary_search(&(link.border(column) % self.stride));
            let (own_cost, predictor) = &mut columns[column];
            if let (Ok(index), None, 2..) = (border, predictor.link, free_borders.len()) {
                free_borders.remove(index);
                (*own_cost, predictor.link) = (cost, Some(link));
            }
        }
        free_borders[0]
    }

    fn plane(&self, index: usize) -> &[u8] {
        &self.planes[index * self.runs * RUN..][..self.runs * RUN]
    }

    /// The cost of the sample's share of `column`.
    fn cost(&self, column: usize, predictor: Predictor) -> u64 {
        let residuals = &mut vec![0; self.runs * RUN - HISTORY];
        self.kernel.differences(predictor.order, self.plane(column + 1), residuals);
        if let Some(link) = predictor.link {
            let neighbour = self.plane(link.neighbour(column + 1));
            self.kernel.take_hint(link.hint, predictor.order, neighbour, residuals);
        }
        self.cost_of(residuals)
    }

    /// The cost of those `residuals` whose history lies in their own run.
    fn cost_of(&self, residuals: &[u8]) -> u64 {
        let mut counts = Histogram::EMPTY;
        for run in residuals.chunks(RUN) {
            run[..COUNTED].iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
        }
        // So few bytes cannot tell noise from a slight skew.
        let (cost, stored) = (counts.extended_cost(), (self.runs * COUNTED) as u64 * 8 * BIT);
        if cost >= stored - stored / 32 { stored } else { cost }
    }

    fn per_byte(&self, cost: u64) -> u64 {
        cost / (self.runs * COUNTED * self.stride) as u64
            + PLANE_OVERHEAD * (self.stride as u64 - 1) / self.len as u64
    }
}

/// What a more elaborate predictor gains beyond the noise of the sample.
fn gain(simpler: u64, elaborate: u64) -> u64 {
    simpler.saturating_sub(elaborate + simpler / 64)
}

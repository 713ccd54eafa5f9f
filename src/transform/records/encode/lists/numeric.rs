//! Lists of numbers: as such, or as a dictionary in the order of appearance or of size.

use super::{Context, Writer};
use crate::entropy::BIT;
use crate::transform::records::encode::Rejection;
use crate::transform::records::encode::arrays::{Choice, Site, bits};
use crate::transform::records::encode::distinct::Distinct;
use crate::transform::records::encode::spelling::{EXCEPTION, Numbers, Spelling};
use crate::transform::records::format::{ListKind, POWERS_OF_TEN, Span};
use crate::transform::records::split::Text;

/// The most entries in a sorted dictionary, which bounds the time for sorting.
const MOST_SORTED: usize = 4096;

/// About what the heads of one more list and array cost.
const LIST_COST: u64 = 10 * 8 * BIT;

/// A list's numbers, in which each exception repeats a neighbour.
struct Patched {
    numbers: Numbers,
    exceptions: Vec<u32>,
}

impl Patched {
    /// The most memory that [`new`](Self::new) takes for `len` rows.
    fn memory(entries: &Numbers, len: usize) -> usize {
        let words =
            1 + usize::from(!entries.places.is_empty()) + 2 * usize::from(entries.has_exceptions);
        size_of::<i64>() * words * len
    }

    /// The memory that it holds.
    fn held(&self) -> usize {
        self.numbers.memory() + size_of::<u32>() * self.exceptions.capacity()
    }

    /// The numbers of `entries` at `indexes`.
    fn new(entries: &Numbers, indexes: impl Iterator<Item = usize> + Clone) -> Self {
        let mut exceptions = Vec::new();
        if !entries.has_exceptions {
            return Self { numbers: entries.picked(indexes), exceptions };
        }
        let fits = |index: &usize| entries.values[*index] != EXCEPTION;
        let mut model = indexes.clone().find(fits).unwrap_or(0);
        let mut fill = |(row, index)| {
            if fits(&index) {
                model = index;
            } else {
                exceptions.push(row as u32);
            }
            model
        };
        let models: Vec<_> = indexes.enumerate().map(&mut fill).collect();
        Self { numbers: entries.picked(models.iter().copied()), exceptions }
    }
}

enum Form {
    Numbers(Choice),
    /// The numbers alone, with the exceptions put in between.
    Sparse,
    Dictionary(Choice),
    Sorted {
        order: Vec<usize>,
        ranks: Vec<i64>,
        choice: Choice,
    },
}

impl Writer<'_, '_> {
    /// Writes a list whose `distinct` strings are `entries` as numbers.
    pub(super) fn numeric_list(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        distinct: Distinct,
        entries: Numbers,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let (len, entry_count) = (list.len() as u64, distinct.strings.len() as u64);
        let outer = context;
        let context = context.holding(distinct.memory() + entries.memory())?;
        context.holding(Patched::memory(&entries, list.len()))?;
        let rows = Patched::new(&entries, distinct.ids.iter().map(|&id| id as usize));
        let exception_count = rows.exceptions.len() as u64;
        // Beside the rows' numbers, there may be ranks for them and a few words for each entry.
        let has_ranks = self.arrays.effort.tries() || entries.has_exceptions;
        let ranks = if has_ranks { size_of::<i64>() * list.len() } else { 0 };
        let context = context.holding(rows.held() + ranks + 16 * distinct.strings.len())?;
        self.check_array(list.len(), context)?;

        let mut cost = self.arrays.planner.rough_cost(&rows.numbers.places);
        let mut form = if exception_count > len / 8 {
            let fitting = rows.numbers.values.chunk_by(|a, b| a == b).map(|run| run[0]);
            cost += self.arrays.planner.rough_cost(&fitting.collect::<Vec<_>>()) + len * BIT;
            Form::Sparse
        } else {
            let choice = self.arrays.plan_numbers(&rows.numbers.values, context.site);
            cost += choice.cost;
            Form::Numbers(choice)
        };
        if exception_count > 0 {
            cost += 2 * LIST_COST + exception_count * bits(len / exception_count);
        }

        if 8 * entry_count <= 7 * len && self.arrays.effort.looks_further(cost) {
            let fitting: Vec<_> =
                entries.values.iter().copied().filter(|&value| value != EXCEPTION).collect();
            let entries_cost = LIST_COST + self.arrays.planner.rough_cost(&entries.places);
            let choice = self.arrays.plan_ids(&distinct, context.site);
            let dictionary_cost =
                choice.cost + entries_cost + self.arrays.planner.rough_cost(&fitting);
            if dictionary_cost < cost {
                (cost, form) = (dictionary_cost, Form::Dictionary(choice));
            }
            let (lowest, highest) = (fitting.iter().min(), fitting.iter().max());
            let spacing = highest.zip(lowest).map_or(0, |(a, b)| a.abs_diff(*b)) / entry_count;
            let has_holes =
                spacing >= 2 && self.arrays.effort.tries() || matches!(form, Form::Sparse);
            if has_holes && 4 * entry_count <= len && distinct.strings.len() <= MOST_SORTED {
                let order = order_of_size(&entries.values, &entries.places);
                let mut ranks = vec![0; order.len()];
                (0..).zip(&order).for_each(|(rank, &entry)| ranks[entry] = rank);
                let ranks: Vec<_> = distinct.ids.iter().map(|&id| ranks[id as usize]).collect();
                let choice = self.arrays.plan_numbers(&ranks, context.site);
                if choice.cost + entries_cost + entry_count * (bits(spacing) + BIT) < cost {
                    form = Form::Sorted { order, ranks, choice };
                }
            }
        }

        match form {
            Form::Numbers(choice) => {
                let repeats = 2 * distinct.strings.len() <= list.len();
                let previous = if repeats { distinct.previous } else { Vec::new() };
                self.numbers(text, list, rows, choice, previous, context)
            }
            Form::Sparse => {
                self.begin(ListKind::Inserted, list.len())?;
                self.sink.put_varint(rows.exceptions.len())?;
                let fits = |(_, id): &(&Span, &i64)| entries.values[**id as usize] != EXCEPTION;
                let fitting: Vec<_> =
                    list.iter().zip(&distinct.ids).filter(fits).map(|(&span, _)| span).collect();
                self.list(
                    text,
                    &fitting,
                    context.detached().holding(size_of::<Span>() * fitting.capacity())?,
                )?;
                self.patches(text, list, &rows.exceptions, context)
            }
            Form::Dictionary(choice) => {
                drop(rows);
                self.dictionary(text, distinct, choice, Some(entries), outer)
            }
            Form::Sorted { order, ranks, choice } => {
                let strings = order.iter().map(|&entry| distinct.strings[entry]).collect();
                let sorted = Distinct { strings, ids: ranks, ..distinct };
                self.dictionary(
                    text,
                    sorted,
                    choice,
                    Some(entries.picked(order.into_iter())),
                    context,
                )
            }
        }
    }

    /// Writes a list as `numbers`, without a look at other forms.
    pub(super) fn plain_numbers(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        numbers: Numbers,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let rows = if numbers.has_exceptions {
            context.holding(numbers.memory() + Patched::memory(&numbers, list.len()))?;
            Patched::new(&{ numbers }, 0..list.len())
        } else {
            Patched { numbers, exceptions: Vec::new() }
        };
        let context = context.holding(rows.held())?;
        self.check_array(list.len(), context)?;
        let choice = self.arrays.plan_numbers(&rows.numbers.values, context.site);
        self.numbers(text, list, rows, choice, Vec::new(), context)
    }

    fn numbers(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        Patched { numbers, exceptions }: Patched,
        choice: Choice,
        previous: Vec<u32>,
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        if !exceptions.is_empty() {
            self.begin(ListKind::Replaced, list.len())?;
            self.sink.put_varint(exceptions.len())?;
        }
        match &numbers.spelling {
            Spelling::Decimal(decimal) => {
                self.begin(ListKind::Decimals, list.len())?;
                self.arrays.needs.budget.take_text(list.len(), decimal.longest())?;
                decimal.write(self.sink)?;
                self.arrays.needs.revision = self.arrays.needs.revision.max(decimal.revision());
            }
            Spelling::Picture(picture) => {
                self.begin(ListKind::Pictures, list.len())?;
                self.arrays.needs.budget.take_text(list.len(), picture.len)?;
                picture.write(self.sink)?;
            }
            Spelling::Time(pattern) => {
                self.begin(ListKind::Times, list.len())?;
                self.arrays.needs.budget.take_text(list.len(), pattern.longest())?;
                pattern.write(self.sink)?;
            }
        }
        let values =
            self.arrays.write(numbers.values, choice, &exceptions, context.site, self.sink)?;
        self.arrays.history.remember_numbers(values, previous, context.site);
        if !numbers.places.is_empty() {
            self.integers(numbers.places, context.site)?;
        }
        if exceptions.is_empty() { Ok(()) } else { self.patches(text, list, &exceptions, context) }
    }

    /// Writes the places and the strings of the patches at `rows`.
    pub(super) fn patches(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        rows: &[u32],
        context: Context<'_>,
    ) -> Result<(), Rejection> {
        let context = context.detached().holding(size_of::<i64>() * rows.len())?;
        self.check_array(rows.len(), context)?;
        let mut gaps = Vec::with_capacity(rows.len());
        let all = rows
            .iter()
            .scan(0, |next, &row| Some(i64::from(row - std::mem::replace(next, row + 1))));
        gaps.extend(all);
        self.integers(gaps, context.site)?;
        let patches: Vec<_> = rows.iter().map(|&row| list[row as usize]).collect();
        self.list(text, &patches, context)
    }

    /// Writes an array that no later one will refer to.
    fn integers(&mut self, values: Vec<i64>, site: Site<'_>) -> Result<(), Rejection> {
        let choice = self.arrays.plan_numbers(&values, site);
        self.arrays.write(values, choice, &[], site, self.sink).map(drop)
    }
}

/// The entries from the smallest to the largest, after the exceptions.
fn order_of_size(values: &[i64], places: &[i64]) -> Vec<usize> {
    let size = |entry: usize| match places.get(entry) {
        Some(&places) if values[entry] != EXCEPTION => {
            let unit = POWERS_OF_TEN[places.min(19) as usize];
            ((i128::from(values[entry]) << 24) / i128::from(unit))
                .clamp(i64::MIN.into(), i64::MAX.into()) as i64
        }
        _ => values[entry],
    };
    let mut order: Vec<_> = (0..values.len()).map(|entry| (size(entry), entry)).collect();
    order.sort_unstable();
    order.into_iter().map(|(_, entry)| entry).collect()
}

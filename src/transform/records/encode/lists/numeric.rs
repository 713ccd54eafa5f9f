//! Lists of numbers: as such, or as a dictionary in the order of appearance or of size.

use super::{Context, Rejection, Writer};
use crate::entropy::BIT;
use crate::transform::records::encode::arrays::Choice;
use crate::transform::records::encode::arrays::bits;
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
        context: Context,
    ) -> Result<(), Rejection> {
        let (len, entry_count) = (list.len() as u64, distinct.strings.len() as u64);
        let rows = Patched::new(&entries, distinct.ids.iter().map(|&id| id as usize));
        let exception_count = rows.exceptions.len() as u64;

        let mut cost = self.arrays.planner.rough_cost(&rows.numbers.places);
        let mut form = if exception_count > len / 8 {
            let fitting = rows.numbers.values.chunk_by(|a, b| a == b).map(|run| run[0]);
            cost += self.arrays.planner.rough_cost(&fitting.collect::<Vec<_>>()) + len * BIT;
            Form::Sparse
        } else {
            let choice = self.arrays.plan_numbers(&rows.numbers.values);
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
            let choice = self.arrays.plan_ids(&distinct);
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
                let choice = self.arrays.plan_numbers(&ranks);
                if choice.cost + entries_cost + entry_count * (bits(spacing) + BIT) < cost {
                    form = Form::Sorted { order, ranks, choice };
                }
            }
        }

        match form {
            Form::Numbers(choice) => {
                self.numbers(text, list, rows, choice, Some(distinct), context)
            }
            Form::Sparse => {
                self.begin(ListKind::Inserted, list.len())?;
                self.sink.put_varint(rows.exceptions.len())?;
                let fits = |(_, id): &(&Span, &i64)| entries.values[**id as usize] != EXCEPTION;
                let fitting: Vec<_> =
                    list.iter().zip(&distinct.ids).filter(fits).map(|(&span, _)| span).collect();
                self.list(text, &fitting, context.inner())?;
                self.patches(text, list, &rows.exceptions, context)
            }
            Form::Dictionary(choice) => {
                self.dictionary(text, distinct, choice, Some(entries), context)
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
        context: Context,
    ) -> Result<(), Rejection> {
        let rows = match numbers.has_exceptions {
            true => Patched::new(&numbers, 0..list.len()),
            false => Patched { numbers, exceptions: Vec::new() },
        };
        let choice = self.arrays.plan_numbers(&rows.numbers.values);
        self.numbers(text, list, rows, choice, None, context)
    }

    fn numbers(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        Patched { numbers, exceptions }: Patched,
        choice: Choice,
        distinct: Option<Distinct>,
        context: Context,
    ) -> Result<(), Rejection> {
        if !exceptions.is_empty() {
            self.begin(ListKind::Replaced, list.len())?;
            self.sink.put_varint(exceptions.len())?;
        }
        match &numbers.spelling {
            Spelling::Decimal(decimal) => {
                self.begin(ListKind::Decimals, list.len())?;
                self.budget.take_text(list.len(), decimal.longest())?;
                decimal.write(self.sink)?;
            }
            Spelling::Picture(picture) => {
                self.begin(ListKind::Pictures, list.len())?;
                self.budget.take_text(list.len(), picture.len)?;
                picture.write(self.sink)?;
            }
        }
        self.budget.take_array(list.len())?;
        let values = self.arrays.write(numbers.values, choice, &exceptions, self.sink)?;
        self.arrays.history.remember_numbers(values, distinct);
        if !numbers.places.is_empty() {
            self.integers(numbers.places)?;
        }
        if exceptions.is_empty() { Ok(()) } else { self.patches(text, list, &exceptions, context) }
    }

    /// Writes the places and the strings of the patches at `rows`.
    fn patches(
        &mut self,
        text: Text<'_>,
        list: &[Span],
        rows: &[u32],
        context: Context,
    ) -> Result<(), Rejection> {
        let gaps = rows
            .iter()
            .scan(0, |next, &row| Some(i64::from(row - std::mem::replace(next, row + 1))));
        self.integers(gaps.collect())?;
        let patches: Vec<_> = rows.iter().map(|&row| list[row as usize]).collect();
        self.list(text, &patches, context.inner())
    }

    /// Writes an array that no later one will refer to.
    fn integers(&mut self, values: Vec<i64>) -> Result<(), Rejection> {
        self.budget.take_array(values.len())?;
        let choice = self.arrays.plan_numbers(&values);
        self.arrays.write(values, choice, &[], self.sink)?;
        Ok(())
    }

    /// Writes the ids of `distinct` as an array, and returns its strings.
    pub(super) fn ids(
        &mut self,
        distinct: Distinct,
        choice: Choice,
    ) -> Result<Vec<Span>, Rejection> {
        let Distinct { strings, ids, previous } = distinct;
        self.budget.take_array(ids.len())?;
        let ids = self.arrays.write(ids, choice, &[], self.sink)?;
        self.arrays.history.remember_ids(ids, previous, strings.len());
        Ok(strings)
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

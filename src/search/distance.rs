//! Levenshtein distance by dynamic programming.

/// One step in turning a source into a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit<T> {
    /// The symbol is in both, and costs nothing.
    Keep(T),
    /// A symbol of the source gives way to one of the target.
    Substitute {
        /// The source's symbol.
        from: T,
        /// The target's symbol.
        to: T,
    },
    /// A symbol of the source is dropped.
    Delete(T),
    /// A symbol of the target is added.
    Insert(T),
}

/// The edit distance between every prefix of a source and every prefix of a target.
///
/// It takes time and memory in proportion to the product of the two lengths.
///
/// ```
/// use hufz::search::{DistanceTable, Edit};
///
/// let table = DistanceTable::new(b"kitten", b"sitting");
/// assert_eq!(table.distance(), 3);
/// assert_eq!(table.edits().last(), Some(&Edit::Insert(&b'g')));
/// ```
#[derive(Clone, Debug)]
pub struct DistanceTable<'a, T> {
    source: &'a [T],
    target: &'a [T],
    /// Row by row: a row for each prefix of the source, a column for each prefix of the target.
    cells: Vec<usize>,
}

impl<'a, T: Eq> DistanceTable<'a, T> {
    /// Fills in the table.
    pub fn new(source: &'a [T], target: &'a [T]) -> Self {
        let mut table = Self { source, target, cells: (0..=target.len()).collect() };
        for (row, from) in source.iter().enumerate() {
            table.cells.push(row + 1);
            for (column, to) in target.iter().enumerate() {
                let substitute = table.cell(row, column) + usize::from(from != to);
                let delete = table.cell(row, column + 1) + 1;
                let insert = table.cell(row + 1, column) + 1;
                table.cells.push(substitute.min(delete).min(insert));
            }
        }
        table
    }

    /// The fewest insertions, deletions and substitutions that turn the source into the target.
    pub fn distance(&self) -> usize {
        self.cell(self.source.len(), self.target.len())
    }

    /// The table: column `j` of row `i` is the distance from `source[..i]` to `target[..j]`.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.cells.chunks_exact(self.target.len() + 1)
    }

    /// One cheapest way from the source to the target, from left to right. All but
    /// [`distance`](Self::distance) of its steps are [`Edit::Keep`].
    pub fn edits(&self) -> Vec<Edit<&'a T>> {
        let mut edits = Vec::new();
        let (mut row, mut column) = (self.source.len(), self.target.len());
        while let Some(edit) = self.last_edit(row, column) {
            row -= usize::from(!matches!(edit, Edit::Insert(_)));
            column -= usize::from(!matches!(edit, Edit::Delete(_)));
            edits.push(edit);
        }
        edits.reverse();
        edits
    }

    /// The last step of a cheapest way to a cell. The top left corner has none.
    fn last_edit(&self, row: usize, column: usize) -> Option<Edit<&'a T>> {
        let cost = self.cell(row, column);
        match (self.source[..row].last(), self.target[..column].last()) {
            (Some(from), Some(to)) if from == to => Some(Edit::Keep(from)),
            (Some(from), Some(to)) if self.cell(row - 1, column - 1) < cost => {
                Some(Edit::Substitute { from, to })
            }
            (Some(from), _) if self.cell(row - 1, column) < cost => Some(Edit::Delete(from)),
            (_, to) => to.map(Edit::Insert),
        }
    }

    fn cell(&self, row: usize, column: usize) -> usize {
        self.cells[row * (self.target.len() + 1) + column]
    }
}

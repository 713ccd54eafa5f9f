//! The priority queue behind Huffman's algorithm.

/// A binary min-heap in an array.
///
/// The children of item `i` are items `2i + 1` and `2i + 2`, and neither is less than it.
/// So the least item is the first.
///
/// ```
/// use hufz::huffman::MinHeap;
///
/// let mut heap = MinHeap::from(vec![15, 20, 9]);
/// heap.push(5);
/// assert_eq!(heap.as_slice(), [5, 9, 15, 20]);
/// assert_eq!(heap.pop(), Some(5));
/// ```
#[derive(Clone, Debug)]
pub struct MinHeap<T> {
    items: Vec<T>,
}

impl<T: Copy + Ord> MinHeap<T> {
    /// An empty heap.
    pub const fn new() -> Self {
        Self { items: Vec::new() }
    }

    /// The array: the tree's levels from the top, each from the left.
    pub fn as_slice(&self) -> &[T] {
        &self.items
    }

    /// The least item.
    pub fn peek(&self) -> Option<T> {
        self.items.first().copied()
    }

    /// Adds an item, in O(log n).
    pub fn push(&mut self, item: T) {
        let hole = self.items.len();
        self.items.push(item);
        sift_up(&mut self.items, hole, item);
    }

    /// Removes the least item, in O(log n). The last item sinks from its place.
    pub fn pop(&mut self) -> Option<T> {
        let last = self.items.pop()?;
        match self.items.is_empty() {
            true => Some(last),
            false => self.replace_top(last),
        }
    }

    /// Removes the least item and adds `item`, for the price of one of the two.
    pub fn replace_top(&mut self, item: T) -> Option<T> {
        let top = self.peek();
        match top {
            Some(_) => sift_down(&mut self.items, 0, item),
            None => self.items.push(item),
        }
        top
    }
}

impl<T: Copy + Ord> Default for MinHeap<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy + Ord> From<Vec<T>> for MinHeap<T> {
    /// Sinks every parent, from the last to the first. That takes O(n), since half of the items
    /// have no level below them, a quarter have one, an eighth have two, and so on.
    fn from(mut items: Vec<T>) -> Self {
        for parent in (0..items.len() / 2).rev() {
            let item = items[parent];
            sift_down(&mut items, parent, item);
        }
        Self { items }
    }
}

/// Moves greater parents down into the `hole` until `item` fits there.
fn sift_up<T: Copy + Ord>(items: &mut [T], mut hole: usize, item: T) {
    while hole > 0 {
        let parent = (hole - 1) / 2;
        if items[parent] <= item {
            break;
        }
        items[hole] = items[parent];
        hole = parent;
    }
    items[hole] = item;
}

/// Moves lesser children up into the `hole` until `item` fits there.
#[inline]
fn sift_down<T: Copy + Ord>(items: &mut [T], mut hole: usize, item: T) {
    loop {
        let left = 2 * hole + 1;
        let (child, least) = match items.get(left..) {
            // Arithmetic, not a branch: no predictor can guess which child is less.
            Some(&[a, b, ..]) => (left + usize::from(b < a), a.min(b)),
            Some(&[only]) => (left, only),
            _ => break,
        };
        if item <= least {
            break;
        }
        items[hole] = least;
        hole = child;
    }
    items[hole] = item;
}

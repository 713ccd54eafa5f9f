//! Optimal code lengths under a limit.

use super::{Error, Ties, Tree, Weight};

/// The lengths of the cheapest prefix code with no word longer than `max_length` bits, in the
/// order of `weights`. With two or more weights the code is complete; a lone weight gets length 1.
///
/// These are the depths of the Huffman [`Tree`] with [`Ties::Oldest`], unless that is too deep.
/// Then they come from package-merge, in O(n · `max_length`) after a sort.
///
/// ```
/// use hufz::huffman::code_lengths;
///
/// let weights = [1_u32, 1, 2, 4, 8];
/// assert_eq!(code_lengths(&weights, 8), Ok(vec![4, 4, 3, 2, 1]));
/// assert_eq!(code_lengths(&weights, 3), Ok(vec![3, 3, 3, 3, 1]));
/// ```
///
/// # Errors
/// Those of [`Tree::new`], and [`Error::LimitTooLow`].
pub fn code_lengths<W: Weight>(weights: &[W], max_length: u8) -> Result<Vec<u8>, Error> {
    let tree = Tree::new(weights, Ties::Oldest)?;
    let mut lengths = tree.code_lengths();
    if lengths.iter().all(|&length| length <= max_length) {
        return Ok(lengths);
    }
    let symbols = weights.len();
    if u32::from(max_length) < symbols.next_power_of_two().ilog2().max(1) {
        return Err(Error::LimitTooLow { symbols, max_length });
    }

    // The leaves left the queue lightest first, so the tree has already sorted them.
    let mut order = Vec::with_capacity(symbols);
    order.extend(tree.merges().as_flattened().iter().copied().filter(|&node| node < symbols));
    let sorted = order.iter().map(|&leaf| weights[leaf]);
    for (leaf, length) in order.iter().zip(package_merge(sorted, max_length)) {
        lengths[*leaf] = length;
    }
    Ok(lengths)
}

/// Larmore and Hirschberg's algorithm, for 2 to 2^`max_length` weights in ascending order.
///
/// Each depth has a sorted list: all the leaves, merged with *packages*, which are the items of
/// the next deeper list taken in pairs. Choose the 2n − 2 lightest items at depth 1, and with
/// each package its two parts. A leaf's code length is the number of lists it is chosen from.
fn package_merge<W: Weight>(sorted: impl Iterator<Item = W>, max_length: u8) -> Vec<u8> {
    // `W::MAX` ends both inputs of a merge: every leaf is lighter, because the total fits in `W`.
    // For the same reason a package whose weight saturates still sorts correctly.
    let leaves = Vec::from_iter(sorted.chain([W::MAX]));
    let symbols = leaves.len() - 1;
    let most_chosen = 2 * symbols - 2;

    let mut packages = vec![W::MAX; symbols];
    let mut package_count = 0;
    let mut list = vec![W::ZERO; most_chosen];
    let mut is_leaf = vec![false; most_chosen * usize::from(max_length)];
    for is_leaf in is_leaf.chunks_exact_mut(most_chosen).rev() {
        let list = &mut list[..most_chosen.min(symbols + package_count)];
        let (mut leaf, mut package) = (0, 0);
        for (item, is_leaf) in list.iter_mut().zip(is_leaf) {
            *is_leaf = leaves[leaf] < packages[package];
            *item = leaves[leaf].min(packages[package]);
            leaf += usize::from(*is_leaf);
            package += usize::from(!*is_leaf);
        }
        package_count = list.len() / 2;
        for (package, pair) in packages.iter_mut().zip(list.chunks_exact(2)) {
            *package = pair[0].saturating_add(pair[1]);
        }
    }

    let mut lengths = vec![0; symbols];
    let mut chosen = most_chosen;
    for is_leaf in is_leaf.chunks_exact(most_chosen) {
        let chosen_leaves = is_leaf[..chosen].iter().filter(|&&is_leaf| is_leaf).count();
        lengths[..chosen_leaves].iter_mut().for_each(|length| *length += 1);
        chosen = 2 * (chosen - chosen_leaves);
    }
    lengths
}

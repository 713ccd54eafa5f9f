//! The fast searches against the plain ones, and those against the textbook.

use hufz::search::{
    ApproximatePattern, DistanceTable, Edit, StreamSearch, kmp_search, naive_search,
    prefix_function,
};

use crate::support::Random;

fn chars(text: &str) -> Vec<char> {
    text.chars().collect()
}

fn utf8(characters: &[char]) -> Vec<u8> {
    String::from_iter(characters).into_bytes()
}

#[test]
fn textbook_answers() {
    for (a, b, distance) in [("kitten", "sitting", 3), ("żółw", "zolw", 3), ("", "abc", 3)] {
        assert_eq!(DistanceTable::new(&chars(a), &chars(b)).distance(), distance);
    }
    let table = DistanceTable::new(b"ab", b"b");
    assert_eq!(table.rows().collect::<Vec<_>>(), [[0, 1], [1, 1], [2, 1]]);
    assert_eq!(prefix_function(b"ababaca"), [0, 0, 1, 2, 3, 0, 1]);
    assert_eq!(naive_search(b"ababaca", b"bacbababacabababaca").offsets, [4, 12]);
    assert_eq!(naive_search(b"aab", b"aaaaa").comparisons, 9);
    assert_eq!(kmp_search(b"aab", b"aaaaa").comparisons, 8);
}

#[test]
fn edits_lead_from_source_to_target_at_the_least_cost() {
    let mut random = Random(1);
    for _ in 0..2000 {
        let (source, target) = (random.several(9, b"abc"), random.several(9, b"abc"));
        let table = DistanceTable::new(&source, &target);
        let (mut read, mut written, mut cost) = (Vec::<u8>::new(), Vec::<u8>::new(), 0);
        for edit in table.edits() {
            let (from, to) = match edit {
                Edit::Keep(symbol) => (Some(symbol), Some(symbol)),
                Edit::Substitute { from, to } => (Some(from), Some(to)),
                Edit::Delete(symbol) => (Some(symbol), None),
                Edit::Insert(symbol) => (None, Some(symbol)),
            };
            read.extend(from);
            written.extend(to);
            cost += usize::from(!matches!(edit, Edit::Keep(_)));
        }
        assert_eq!((&read, &written, cost), (&source, &target, table.distance()));
    }
}

#[test]
fn both_forms_of_kmp_agree_with_naive_search() {
    let mut random = Random(2);
    for _ in 0..3000 {
        let (pattern, text) = (random.several(7, b"aab"), random.several(200, b"aaabbc"));
        let expected = naive_search(&pattern, &text).offsets;
        let kmp = kmp_search(&pattern, &text);
        assert_eq!(kmp.offsets, expected);
        assert!(kmp.comparisons <= 2 * text.len() as u64);

        let Some(mut search) = StreamSearch::new(&pattern) else {
            assert!(pattern.is_empty());
            continue;
        };
        let mut offsets = Vec::new();
        for mut chunk in text.chunks(1 + random.below(20)) {
            while let Some(offset) = search.find_next(&mut chunk) {
                offsets.push(offset as usize);
            }
        }
        assert_eq!(offsets, expected);
    }
}

/// The least distance from `pattern` to any part of `text`: the plain table with a free top row.
fn fewest_errors(pattern: &[char], text: &[char]) -> usize {
    let mut row = vec![0; text.len() + 1];
    for wanted in pattern {
        let mut next = vec![row[0] + 1];
        for (column, character) in text.iter().enumerate() {
            let substitute = row[column] + usize::from(wanted != character);
            next.push(substitute.min(row[column + 1] + 1).min(next[column] + 1));
        }
        row = next;
    }
    row.into_iter().min().unwrap()
}

#[test]
fn myers_agrees_with_the_table_on_both_sides_of_every_word_boundary() {
    let alphabet = chars("abcż東🙂");
    let mut random = Random(3);
    for length in [0, 1, 2, 5, 31, 63, 64, 65, 127, 128, 129, 200] {
        for _ in 0..60 {
            let pattern: Vec<_> = (0..length).map(|_| random.pick(&alphabet)).collect();
            let mut text = random.several(30, &alphabet);
            let rarity = 1 + random.below(30);
            for &character in &pattern {
                match random.below(rarity) {
                    0 => text.extend(random.several(3, &alphabet)),
                    _ => text.push(character),
                }
            }
            text.extend(random.several(30, &alphabet));

            let errors = fewest_errors(&pattern, &text);
            let within = |errors| ApproximatePattern::new(&utf8(&pattern), errors);
            let text = utf8(&text);
            assert!(within(errors).is_match(&text));
            assert!(errors == 0 || !within(errors - 1).is_match(&text));

            let found: Vec<_> = within(errors).find_iter(&text).collect();
            assert_eq!(found.is_empty(), errors == length);
            for range in found {
                let part = chars(str::from_utf8(&text[range]).unwrap());
                assert_eq!(DistanceTable::new(&pattern, &part).distance(), errors);
            }
        }
    }
}

#[test]
fn whole_words_agree_with_the_table_of_every_part() {
    let mut random = Random(4);
    for _ in 0..2000 {
        let (pattern, text) = (random.several(6, b"aab "), random.several(14, b"aab "));
        let starts = (0..=text.len()).filter(|&at| at == 0 || text[at - 1] == b' ');
        let ends = (0..=text.len()).filter(|&at| at == text.len() || text[at] == b' ');
        let parts = starts.flat_map(|start| ends.clone().map(move |end| start..end));
        let errors = parts
            .filter_map(|part| Some(DistanceTable::new(&pattern, text.get(part)?).distance()))
            .min()
            .unwrap();
        let within = |errors| ApproximatePattern::new(&pattern, errors).whole_words(true);
        assert!(within(errors).is_match(&text));
        assert!(errors == 0 || !within(errors - 1).is_match(&text));
    }
}

#[test]
fn a_stray_byte_is_one_character() {
    let within = |errors| ApproximatePattern::new(b"caf\xe9s", errors);
    assert!(within(0).is_match(b"\xe2\x82caf\xe9s"));
    assert!(!within(0).is_match(b"caf\xe8s") && within(1).is_match("cafés".as_bytes()));
    assert!(!within(1).is_match(b"ca\xe2\x82f\xe9s") && within(2).is_match(b"ca\xe2\x82f\xe9s"));
    assert_eq!(within(1).find_iter(b"\xf0\x9fca\x82\xe9s\xff").next(), Some(2..7));
}

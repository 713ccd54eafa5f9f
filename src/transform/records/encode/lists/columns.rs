//! Deciding which gaps of which templates share a column.
//!
//! A gap is the place of a field in a template. Its *name* is a hash of its position or of the text
//! before it, and gaps of one name share a column. Each column has a head and a code table, so gaps
//! with a rare name are renamed by their last four bytes, and those still rare share one column.

use crate::transform::records::encode::distinct::{Distinct, Interner, mix};
use crate::transform::records::format::{MAX_COLUMNS, word_at};
use crate::transform::records::split::{Dialect, Label, Punctuation, Subfields, Text};

/// The fewest strings that are worth a column.
const FEWEST_STRINGS: u32 = 12;

/// What names a gap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// Its position, and the number of gaps in its template.
    Position,
    /// The key before it, or else as for `Context`.
    Key,
    /// The bytes before it, and how often those have occurred in the template.
    Context,
    /// The bytes before it, and the start of its tag.
    Element,
    /// Its position until a key with this mark has stood in the template, and then the latest key.
    Pairs(u8),
    /// Nothing, unless its template is the start of a line and has so many leading cells.
    Cells { lead: usize },
}

impl From<Dialect> for Naming {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Delimited { .. } | Dialect::Lines(Label::Place { .. }) => Self::Position,
            Dialect::Json { .. } | Dialect::Lines(Label::Key) => Self::Key,
            Dialect::Log { .. } | Dialect::Lines(Label::Word) => Self::Context,
            Dialect::Markup { .. } => Self::Element,
            Dialect::Punctuated(syntax) => Subfields::Punctuated(syntax).into(),
            Dialect::Cells { syntax, .. } => Self::Cells { lead: syntax.lead },
        }
    }
}

impl From<Subfields> for Naming {
    fn from(subfields: Subfields) -> Self {
        match subfields {
            Subfields::Digits | Subfields::Words => Self::Context,
            Subfields::Punctuated(syntax) => syntax.key.map_or(Self::Position, Self::Pairs),
        }
    }
}

impl Naming {
    /// The ways in which the fields of a table with this naming may be split further.
    pub(super) fn splits(self) -> &'static [Subfields] {
        const PAIRS: Subfields = Subfields::Punctuated(Punctuation::PAIRS);
        const ITEMS: Subfields = Subfields::Punctuated(Punctuation::ITEMS);
        match self {
            Self::Context => &[Subfields::Digits],
            Self::Pairs(_) => &[Subfields::Digits, Subfields::Words],
            _ => &[PAIRS, Subfields::Digits, Subfields::Words, ITEMS],
        }
    }
}

/// A place in a template that a column fills.
pub(super) struct Gap {
    /// Its place among the skeletons.
    pub at: u32,
    pub template: u32,
    pub column: u32,
}

/// The gaps of all templates, and the columns behind them.
pub(super) struct Columns {
    pub gaps: Vec<Gap>,
    /// The first gap of each template, and then the number of gaps.
    pub starts: Vec<u32>,
    /// The number of strings in each column.
    pub lens: Vec<u32>,
}

impl Columns {
    pub fn of(
        skeletons: Text<'_>,
        templates: &Distinct,
        gap_count: usize,
        naming: Naming,
        interner: &mut Interner,
    ) -> Self {
        let (mut gaps, mut starts, mut names) =
            (Vec::with_capacity(gap_count), vec![0], Vec::with_capacity(gap_count));
        // With few templates, a key that repeats in one has a fixed role each time, and gets a
        // column for each. With many, it is in a list of like objects, and they share one.
        let is_rigid = templates.strings.len() <= templates.ids.len() / 4;
        let mut uses = vec![0; templates.strings.len()];
        templates
            .ids
            .chunk_by(|a, b| a == b)
            .for_each(|run| uses[run[0] as usize] += run.len() as u32);
        let mut occurrences = vec![(u32::MAX, 0); 1 << 11];
        for (template, span) in (0..).zip(&templates.strings) {
            let (skeleton, first) = (span.of(skeletons.padded), gaps.len());
            let places = memchr::memchr_iter(skeletons.unused, skeleton);
            gaps.extend(places.map(|at| Gap { at: span.start + at as u32, template, column: 0 }));
            let (own, mut literal_start) = (&gaps[first..], 0);
            // The name of the gap after the latest key or start of a tag.
            let mut owner = None;
            let has_keys = matches!(naming, Naming::Pairs(mark) if skeleton.contains(&mark));
            for (position, gap) in own.iter().enumerate() {
                let at = (gap.at - span.start) as usize;
                let literal = &skeleton[std::mem::replace(&mut literal_start, at + 1)..at];
                let before = |reach| hash_before(skeletons.padded, gap.at as usize, reach);
                let whole_literal = || before(literal.len().min(64));
                let mut counted = |name: u64| {
                    let (owner, count) = &mut occurrences[name as usize % (1 << 11)];
                    let repeats = *owner == template && (is_rigid || naming == Naming::Context);
                    (*owner, *count) = (template, if repeats { *count + 1 } else { 0 });
                    mix(name, *count)
                };
                names.push(match naming {
                    Naming::Key if literal.contains(&b':') => counted(whole_literal()),
                    Naming::Key | Naming::Context => counted(before(at.min(24))),
                    Naming::Element => match memchr::memrchr(b'<', literal) {
                        Some(tag) => *owner.insert(before((literal.len() - tag).min(64))),
                        None => mix(owner.unwrap_or(0), whole_literal()),
                    },
                    // The first byte is the separator before the key, unless the key comes first.
                    Naming::Pairs(mark) if literal.last() == Some(&mark) => {
                        *owner.insert(before((literal.len() - usize::from(position > 0)).min(64)))
                    }
                    Naming::Pairs(_) if has_keys => {
                        owner.map_or(mix(0, position as u64), |key| mix(key, 0))
                    }
                    Naming::Cells { lead } if own.len() != lead || skeleton.ends_with(b"\n") => 1,
                    _ => mix(own.len() as u64, position as u64),
                });
            }
            starts.push(gaps.len() as u32);
        }

        let vague = |gap: &Gap| {
            let reach = (gap.at - templates.strings[gap.template as usize].start).min(4);
            hash_before(skeletons.padded, gap.at as usize, reach as usize)
        };
        let mut named = Named::new(&names, &gaps, &uses, interner);
        for rename in [&vague as &dyn Fn(&Gap) -> u64, &|_| 0] {
            let mut renamed = false;
            for ((name, gap), &id) in names.iter_mut().zip(&gaps).zip(&named.ids) {
                if named.lens[id as usize] < FEWEST_STRINGS || id as usize >= MAX_COLUMNS {
                    (*name, renamed) = (rename(gap), true);
                }
            }
            if renamed {
                named = Named::new(&names, &gaps, &uses, interner);
            }
        }
        let mut lens = vec![0; named.lens.len().min(MAX_COLUMNS)];
        for (gap, &id) in gaps.iter_mut().zip(&named.ids) {
            gap.column = id.min(MAX_COLUMNS as i64 - 1) as u32;
            lens[gap.column as usize] += uses[gap.template as usize];
        }
        Self { gaps, starts, lens }
    }

    pub fn gaps_of(&self, template: usize) -> &[Gap] {
        &self.gaps[self.starts[template] as usize..self.starts[template + 1] as usize]
    }
}

/// A number for each gap's name, and how many strings go by each number.
struct Named {
    ids: Vec<i64>,
    lens: Vec<u32>,
}

impl Named {
    fn new(names: &[u64], gaps: &[Gap], uses: &[u32], interner: &mut Interner) -> Self {
        let (ids, count) = interner.number(names);
        let mut counts = vec![0; count];
        for (gap, &id) in gaps.iter().zip(&ids) {
            counts[id as usize] += uses[gap.template as usize];
        }
        Self { ids, lens: counts }
    }
}

fn hash_before(text: &[u8], end: usize, len: usize) -> u64 {
    (end - len..end).step_by(8).fold(len as u64, |hash, at| {
        mix(hash, word_at(text, at) << (8 * (at + 8).saturating_sub(end)))
    })
}

//! Deciding which gaps of which templates share a column.
//!
//! A gap is the place of a field in a template. Its *name* is a hash of its position or of the text
//! before it, and gaps of one name share a column. Each column has a head and a code table, so gaps
//! with a rare name are renamed by their last four bytes, and those still rare share one column.

use crate::transform::records::encode::distinct::{Distinct, Interner, mix};
use crate::transform::records::format::{MAX_COLUMNS, word_at};
use crate::transform::records::split::{Dialect, Text};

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
}

impl From<Dialect> for Naming {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Delimited { .. } => Self::Position,
            Dialect::Json { .. } => Self::Key,
            Dialect::Log => Self::Context,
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
        naming: Naming,
        interner: &mut Interner,
    ) -> Self {
        let (mut gaps, mut starts, mut names) = (Vec::new(), vec![0], Vec::new());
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
            for (position, gap) in own.iter().enumerate() {
                let at = (gap.at - span.start) as usize;
                let literal = &skeleton[std::mem::replace(&mut literal_start, at + 1)..at];
                let reach = match naming {
                    Naming::Position => {
                        names.push(mix(own.len() as u64, position as u64));
                        continue;
                    }
                    Naming::Key if literal.contains(&b':') => literal.len().min(64),
                    _ => at.min(24),
                };
                let name = hash_before(skeletons.padded, gap.at as usize, reach);
                let (owner, count) = &mut occurrences[name as usize % (1 << 11)];
                let repeats = *owner == template && (is_rigid || naming == Naming::Context);
                (*owner, *count) = (template, if repeats { *count + 1 } else { 0 });
                names.push(mix(name, *count));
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

//! Choosing the transform for one part.
//!
//! A sample settles planes against no transform. Matches cannot be sampled, since their sources
//! may lie anywhere, so the matcher runs, and gives up quickly where it finds little. Only when
//! its result comes near the sample's estimate are both written out and compared.

use std::ops::Range;

use super::kind::Transform;
use super::payload::Payload;
use crate::entropy::{BIT, Full, Sample, Sink, StreamEncoder, Tolerance};
use crate::kernels::LaneBuffer;
use crate::transform::lz::{Attention, Matcher, Packer};
use crate::transform::planes::{Planes, Survey};
use crate::{Kernel, Level};

/// Codes parts at one level.
pub(super) struct PartEncoder {
    level: Level,
    kernel: Kernel,
    streams: StreamEncoder,
    planes: Planes,
    matcher: Option<Matcher>,
    /// The survey of the last part of this block.
    last_survey: Option<Survey>,
    /// Whether that part's matches failed to beat its planes clearly.
    planes_sufficed: bool,
    packer: Packer,
    /// The bodies of the candidates, until one is chosen.
    drafts: [LaneBuffer; 2],
}

impl PartEncoder {
    pub fn new(level: Level, kernel: Kernel) -> Self {
        let tolerance = Tolerance(if level < Level::DEFAULT { 5 } else { 2 });
        Self {
            level,
            kernel,
            streams: StreamEncoder::new(kernel, tolerance),
            planes: Planes::new(kernel),
            matcher: Matcher::new(level, kernel),
            last_survey: None,
            planes_sufficed: false,
            packer: Packer::new(kernel),
            drafts: Default::default(),
        }
    }

    pub fn start_block(&mut self, len: usize) {
        self.last_survey = None;
        if let Some(matcher) = &mut self.matcher {
            matcher.start_block(len);
        }
    }

    /// Adds the next part of the block to `payload`.
    pub fn encode(&mut self, part: Range<usize>, payload: &mut Payload<'_>) -> Result<(), Full> {
        if self.level == Level::FAST {
            return self.encode_plain(part, payload);
        }
        let (block, len) = (payload.block(), part.len());
        let survey = Survey::of(&block[part.clone()], self.last_survey.as_ref(), self.kernel);
        let goes_on = self.last_survey.replace(survey).is_some_and(|last| last.has_planes_like(&survey));
        let attention = match std::mem::take(&mut self.planes_sufficed) && goes_on {
            true => Attention::Passing,
            false => Attention::Close,
        };
        if let Some((transform, body)) = self.draft_with_matches(block, part.clone(), &survey, attention) {
            return payload.begin(transform, len)?.put(body);
        }
        let Some(elements) = survey.planes else { return self.encode_plain(part, payload) };
        self.planes.encode(
            elements,
            &block[part],
            &mut self.streams,
            payload.begin(Transform::Planes, len)?,
        )
    }

    fn encode_plain(&mut self, part: Range<usize>, payload: &mut Payload<'_>) -> Result<(), Full> {
        let sample = Sample::of(&payload.block()[part.clone()]);
        if sample.is_incompressible() {
            payload.store(part);
            return Ok(());
        }
        self.streams.compress(&sample, payload.begin(Transform::None, part.len())?)
    }

    /// The best body for the part, unless it has too few matches for LZ77 to be a candidate.
    fn draft_with_matches(
        &mut self,
        block: &[u8],
        part: Range<usize>,
        survey: &Survey,
        attention: Attention,
    ) -> Option<(Transform, &[u8])> {
        let bytes = &block[part.clone()];
        let size_at = |byte_cost| (byte_cost * bytes.len() as u64 / (8 * BIT)) as usize;
        let sequences = self.matcher.as_mut()?.parse(block, part, survey.plain_byte_cost, attention);
        let matched: usize = sequences.iter().map(|sequence| sequence.match_len as usize).sum();
        // Matches must save a thousandth of the part, and half of what planes would.
        let plane_gain = size_at(survey.plain_byte_cost - survey.byte_cost);
        if matched <= bytes.len() / 1024 + plane_gain / 2 {
            self.planes_sufficed = true;
            return None;
        }

        let [first, second] =
            self.drafts.each_mut().map(|draft| draft.padded(bytes.len() + Sink::slack(bytes.len())));
        let mut lz = Sink::new(first, bytes.len());
        self.packer.encode(bytes, sequences, &mut self.streams, &mut lz).ok()?;

        let estimate = size_at(survey.byte_cost);
        if lz.len() > estimate - estimate / 8 {
            let mut rival = Sink::new(second, bytes.len().min(lz.len() + lz.len() / 16));
            let transform = match survey.planes {
                Some(elements) => self
                    .planes
                    .encode(elements, bytes, &mut self.streams, &mut rival)
                    .map(|()| Transform::Planes),
                None => self.streams.encode(bytes, &mut rival).map(|()| Transform::None),
            };
            self.planes_sufficed = transform.is_ok();
            if let Ok(transform) = transform
                && rival.len() <= lz.len()
            {
                return Some((transform, rival.into_written()));
            }
        }
        Some((Transform::Lz, lz.into_written()))
    }
}

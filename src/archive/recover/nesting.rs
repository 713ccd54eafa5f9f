//! Telling the frames of the damaged archive from those of archives stored inside it.
//!
//! The tag cannot do this alone: it is unknown once the first block is gone, and an inner archive
//! may share it. But every frame tells by its position where its archive starts, and an outer
//! archive starts before any inner one. An inner frame shows only through a damaged outer block,
//! so the next outer frame is at most one block away. Doubtful frames wait that long in a queue,
//! and a frame that encloses them throws them out.

use std::collections::VecDeque;

use super::scan::Found;
use crate::archive::format::field::checksums_agree;
use crate::archive::format::frame::{Fields, Head, MIN_BLOCK_LEN, Place};
use crate::archive::format::header::MAX_BLOCK_SIZE;
use crate::block::BlockKind;

/// The longest block, with room for heads and an index frame.
pub(super) const LOOKAHEAD: u64 = MAX_BLOCK_SIZE as u64 + (64 << 10);
/// Bounds the work for each frame.
const MAX_TIPS: usize = 32;

/// Names an archive by the offset of the first thing found of it.
pub(super) type ArchiveId = u64;

/// A header or a frame, and the archive that it seems to belong to.
pub(super) struct Member {
    pub archive: ArchiveId,
    pub found: Found,
}

/// A header or a frame from which an archive may go on.
#[derive(Clone, Copy)]
struct Tip {
    archive: ArchiveId,
    at: u64,
    origin: i128,
    /// `None` for a header.
    head: Option<Head>,
    /// Its archive has gone on, but after an insertion or a deletion, which may prove an illusion.
    superseded: bool,
}

/// The latest member, with what is needed to judge its successor.
#[derive(Clone, Copy)]
struct Last {
    archive: ArchiveId,
    end: u64,
    tag: Option<u32>,
}

impl Member {
    fn as_last(&self) -> Last {
        let tag = self.found.head().map(|head| head.place.tag);
        Last { archive: self.archive, end: self.found.end(), tag }
    }
}

#[derive(Default)]
pub(super) struct NestingFilter {
    /// In the order of the input, as are the tips.
    queue: VecDeque<Member>,
    tips: Vec<Tip>,
    settled: Option<Last>,
    dropped_any: bool,
}

impl NestingFilter {
    pub fn dropped_any(&self) -> bool {
        self.dropped_any
    }

    /// The memory that the queue takes as it next grows, beside the frames' bodies.
    pub fn growth(&self) -> u64 {
        let is_full = self.queue.len() == self.queue.capacity();
        if is_full { (2 * self.queue.len() * size_of::<Member>()) as u64 } else { 0 }
    }

    pub fn push(&mut self, found: Found) {
        let Some(archive) = self.assign(&found) else {
            self.dropped_any = true;
            return;
        };
        let head = found.head();
        if !head.is_some_and(|head| matches!(head.fields, Fields::End { .. })) {
            if self.tips.len() == MAX_TIPS {
                // The oldest tip is the likeliest to be the outer archive's.
                self.tips.remove(MAX_TIPS / 2);
            }
            let (at, origin) = (found.at, found.origin());
            self.tips.push(Tip { archive, at, origin, head, superseded: false });
        }
        self.queue.push_back(Member { archive, found });
    }

    /// Picks the archive for `found`, and drops what that archive encloses.
    fn assign(&mut self, found: &Found) -> Option<ArchiveId> {
        let Some(Head { place, .. }) = found.head() else { return Some(found.at) };
        if !can_reach(Place::default(), place) {
            return None;
        }
        let origin = found.origin();
        if let Some(tip) = self.best_tip(place, origin) {
            self.drop_last_while(|member| member.found.at > tip.at);
            self.tips.retain(|other| other.at <= tip.at);
            if tip.origin == origin {
                self.tips.pop();
            } else {
                self.tips.last_mut()?.superseded = true;
            }
            return Some(tip.archive);
        }

        let settled = self.settled.map(|last| last.archive);
        self.drop_last_while(|member| {
            Some(member.archive) != settled && member.found.origin() > origin
        });
        // A frame of the archive that is being read, repeated or out of order, begins no other.
        let last = self.queue.back().map(Member::as_last).or(self.settled);
        let is_stray =
            last.is_some_and(|last| last.tag == Some(place.tag) && origin < last.end.into());
        (!is_stray).then_some(found.at)
    }

    /// The tip that a frame continues with the fewest bytes inserted or deleted.
    fn best_tip(&self, place: Place, origin: i128) -> Option<Tip> {
        let shift = |tip: &Tip| tip.origin.abs_diff(origin);
        let mut best: Option<Tip> = None;
        for tip in self.tips.iter().rev() {
            let fits = tip.head.is_none_or(|head| can_follow(head, place))
                && (!tip.superseded || shift(tip) == 0);
            // Within one archive the latest tip wins, as an insertion and a deletion may cancel.
            if fits
                && best.is_none_or(|best| best.archive != tip.archive && shift(tip) < shift(&best))
            {
                best = Some(*tip);
            }
        }
        best
    }

    fn drop_last_while(&mut self, is_enclosed: impl Fn(&Member) -> bool) {
        while let Some(member) = self.queue.back().filter(|member| is_enclosed(member)) {
            let at = member.found.at;
            self.tips.retain(|tip| tip.at < at);
            self.queue.pop_back();
            self.dropped_any = true;
        }
    }

    /// The next member, if nothing that is yet to be found can displace it.
    pub fn pop_settled(&mut self) -> Option<Member> {
        let (Member { archive, found }, latest) = (self.queue.front()?, self.queue.back()?);
        let goes_on =
            found.head().is_none() || self.settled.is_some_and(|last| last.archive == *archive);
        let is_adjacent = found.at == self.settled.map_or(0, |last| last.end);
        let is_certain = found.is_intact() && goes_on && is_adjacent;
        if is_certain || latest.found.at - found.at > LOOKAHEAD { self.pop(None) } else { None }
    }

    /// The next member, once all `input_len` bytes have been searched.
    pub fn pop_at_end(&mut self, input_len: u64) -> Option<Member> {
        self.pop(Some(input_len))
    }

    fn pop(&mut self, input_len: Option<u64>) -> Option<Member> {
        let member = self.queue.pop_front()?;
        self.tips.retain(|tip| tip.at >= member.found.at);
        self.settled = Some(member.as_last());
        if !member.found.is_intact() {
            self.drop_contents_of(&member, input_len);
        }
        Some(member)
    }

    /// Drops other archives that lie within the stated length of a damaged frame, although no
    /// frame encloses them. They are its data, unless they show that it was cut short and they
    /// were joined to the stump.
    fn drop_contents_of(&mut self, damaged: &Member, input_len: Option<u64>) {
        let end = damaged.found.end();
        let inside = self.queue.partition_point(|member| member.found.at < end);
        if inside == 0 || self.queue[0].archive == damaged.archive {
            return;
        }
        let last = &self.queue[inside - 1];
        let runs_on = self.queue.get(inside).is_some_and(|next| next.archive == last.archive);
        // A far or patch block may have its fresh bytes stored.
        let storing = [BlockKind::Stored as u8, BlockKind::Far as u8, BlockKind::Patch as u8];
        let is_stored = damaged.found.head().is_some_and(
            |head| matches!(head.fields, Fields::Block(block) if storing.contains(&block.kind)),
        );
        let ends_input = last.found.is_intact() && Some(last.found.end()) == input_len;
        if !runs_on && (is_stored || !ends_input) {
            self.queue.drain(..inside);
            self.tips.retain(|tip| tip.at == damaged.found.at || tip.at >= end);
            self.dropped_any = true;
        }
    }
}

/// Whether a frame at `place` can come after `head` in one archive, at once or after lost ones.
fn can_follow(head: Head, place: Place) -> bool {
    let next = head.next_place();
    checksums_agree(next.tag, place.tag)
        && can_reach(next, place)
        && (next.offset < place.offset || checksums_agree(next.history, place.history))
}

/// Whether the frames between two places have room for the data between them.
fn can_reach(from: Place, to: Place) -> bool {
    let gaps = to.position.checked_sub(from.position).zip(to.offset.checked_sub(from.offset));
    gaps.is_some_and(|(frames, data)| {
        data.div_ceil(MAX_BLOCK_SIZE as u64) <= frames / MIN_BLOCK_LEN as u64
    })
}

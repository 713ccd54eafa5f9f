//! Decides which lines are selected, and which are printed as their context.

use std::collections::VecDeque;
use std::mem;

use memchr::{memchr, memchr_iter, memrchr_iter};

use super::Findings;
use super::InputError;
use super::MAX_HELD_BYTES;
use super::Stop;
use crate::cli::grep::args::{Args, Context, LineEnd, Report};
use crate::cli::grep::output::{Line, Output, Position, Printed, Role};
use crate::cli::grep::pattern::Pattern;

/// What becomes of a selected line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Handling {
    Counted,
    Printed,
    /// It would be printed, were the file not binary. One such line ends the search.
    Withheld,
}

/// Follows one file from line to line. Every `lines` here is a run of lines with their ends.
pub struct Selector<'a> {
    pattern: &'a Pattern,
    output: &'a mut Output,
    line_end: LineEnd,
    invert: bool,
    numbers_lines: bool,
    enough: u64,
    context: Context,
    handling: Handling,
    findings: Findings,
    /// Where the next line starts. Its number is right only if `numbers_lines`.
    next: Position,
    /// The offset just after the last line that was printed.
    printed_to: Option<u64>,
    /// How many more lines belong to the context after the last selected one.
    after_left: usize,
    /// The unprinted lines just before `next`: the context of a line that is selected there.
    held: BeforeContext,
}

impl<'a> Selector<'a> {
    pub fn new(pattern: &'a Pattern, args: &Args, output: &'a mut Output) -> Self {
        let prints = args.report() == Report::Each;
        Self {
            pattern,
            output,
            line_end: args.matching.line_end(),
            invert: args.invert_match,
            numbers_lines: prints && args.display.line_number,
            enough: args.enough(),
            context: args.context().filter(|_| prints).unwrap_or_default(),
            handling: if prints { Handling::Printed } else { Handling::Counted },
            findings: Findings::default(),
            next: Position { number: 1, offset: 0 },
            printed_to: None,
            after_left: 0,
            held: BeforeContext::default(),
        }
    }

    pub fn findings(&self) -> Findings {
        self.findings
    }

    /// Where the next line starts.
    pub fn offset(&self) -> u64 {
        self.next.offset
    }

    /// Prints no more of this file.
    pub fn enter_binary_data(&mut self) {
        if self.handling == Handling::Printed {
            self.handling = Handling::Withheld;
            self.context = Context::default();
            self.after_left = 0;
        }
    }

    /// Ends the search as if nothing had been selected.
    pub fn abandon(&mut self) -> Stop {
        self.findings = Findings::default();
        Stop::Satisfied
    }

    /// Shows what has been found, since the next chunk may be long in coming.
    pub fn flush(&mut self) -> Result<(), Stop> {
        self.output.flush().map_err(Stop::Output)
    }

    /// Searches the next lines of the file.
    pub fn search(&mut self, mut lines: &[u8]) -> Result<(), Stop> {
        while !lines.is_empty() {
            let found = self.pattern.find_line(lines).unwrap_or(lines.len()..lines.len());
            let (unmatched, matched) = (&lines[..found.start], &lines[found.clone()]);
            if self.invert {
                self.select(unmatched)?;
                self.pass_over(matched)?;
            } else {
                self.pass_over(unmatched)?;
                self.select(matched)?;
            }
            lines = &lines[found.end..];
        }
        Ok(())
    }

    fn select(&mut self, mut lines: &[u8]) -> Result<(), Stop> {
        if self.handling == Handling::Printed
            && !lines.is_empty()
            && self.findings.count < self.enough
        {
            self.print_context_before()?;
        }
        while self.findings.count < self.enough
            && let Some(line) = take_line(&mut lines, self.line_end)
        {
            self.findings.count += 1;
            match self.handling {
                Handling::Counted => self.next.offset += line.len() as u64,
                Handling::Printed => {
                    self.after_left = self.context.after;
                    self.print(line, Role::Selected)?;
                }
                Handling::Withheld => {
                    self.findings.withheld = true;
                    return Err(Stop::Satisfied);
                }
            }
        }
        // Once there are enough, a line can only be context.
        self.pass_over(lines)
    }

    fn pass_over(&mut self, mut lines: &[u8]) -> Result<(), Stop> {
        while self.after_left > 0
            && let Some(line) = take_line(&mut lines, self.line_end)
        {
            self.after_left -= 1;
            self.print(line, Role::Context)?;
        }
        if self.after_left == 0 && self.findings.count == self.enough {
            return Err(Stop::Satisfied);
        }
        self.held.keep_last(self.context.before, lines, self.line_end)?;
        self.next.offset += lines.len() as u64;
        if self.numbers_lines {
            self.next.number += memchr_iter(self.line_end as u8, lines).count() as u64;
        }
        Ok(())
    }

    fn print_context_before(&mut self) -> Result<(), Stop> {
        let mut held = mem::take(&mut self.held);
        self.next.offset -= held.bytes.len() as u64;
        if self.numbers_lines {
            self.next.number -= held.count as u64;
        }
        if self.printed_to != Some(self.next.offset) {
            self.output.start_group().map_err(Stop::Output)?;
        }
        let mut before = &*held.bytes.make_contiguous();
        while let Some(line) = take_line(&mut before, self.line_end) {
            self.print(line, Role::Context)?;
        }
        Ok(())
    }

    fn print(&mut self, line: &[u8], role: Role) -> Result<(), Stop> {
        let text = &line[..line.len() - 1];
        let matches = (role == Role::Selected) != self.invert;
        let shown =
            Line { text, role, position: self.next, pattern: matches.then_some(self.pattern) };
        self.next.offset += line.len() as u64;
        self.next.number += 1;
        match self.output.line(&shown).map_err(Stop::Output)? {
            Printed::All => {
                self.printed_to = Some(self.next.offset);
                self.held = BeforeContext::default();
            }
            // As in GNU grep, the line ends the context after and is a candidate for that before.
            Printed::AllButBinary => {
                self.findings.withheld = true;
                self.after_left = 0;
                self.held.keep_last(self.context.before, line, self.line_end)?;
            }
        }
        Ok(())
    }
}

/// Removes the first of `lines`, and gives it with its end.
fn take_line<'a>(lines: &mut &'a [u8], end: LineEnd) -> Option<&'a [u8]> {
    lines.split_off(..=memchr(end as u8, lines)?)
}

/// The latest whole lines, which are printed as context if the next one is selected.
#[derive(Default)]
struct BeforeContext {
    bytes: VecDeque<u8>,
    count: usize,
}

impl BeforeContext {
    /// Adds `lines`, and forgets all but the last `wanted` lines.
    fn keep_last(&mut self, wanted: usize, lines: &[u8], end: LineEnd) -> Result<(), InputError> {
        if wanted == 0 {
            return Ok(());
        }
        let start = memrchr_iter(end as u8, lines).nth(wanted).map_or(0, |at| at + 1);
        let added = &lines[start..];
        self.count += memchr_iter(end as u8, added).count();
        while self.count > wanted {
            let first = self.bytes.iter().position(|&byte| byte == end as u8);
            self.bytes.drain(..first.map_or(0, |at| at + 1));
            self.count -= 1;
        }
        if self.bytes.len() + added.len() > MAX_HELD_BYTES {
            return Err(InputError::LongContext);
        }
        self.bytes.extend(added);
        Ok(())
    }
}

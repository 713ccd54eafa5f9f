//! Standard output, in GNU grep's format and colours.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use crate::cli::common::escape::escaped;
use crate::cli::common::streams::Stdout;
use crate::cli::grep::args::{Args, BinaryFiles, Display, LineEnd, When};
use crate::cli::grep::encoding::Locale;
use crate::cli::grep::pattern::Pattern;
use crate::cli::sys;

const BUFFER_SIZE: usize = 64 << 10;

/// Where a line starts in the original.
#[derive(Clone, Copy)]
pub struct Position {
    pub number: u64,
    pub offset: u64,
}

/// Why a line is printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// A line to print.
pub struct Line<'a> {
    /// Without its end.
    pub text: &'a [u8],
    pub role: Role,
    pub position: Position,
    /// The pattern, if its matches in this line are to be shown.
    pub pattern: Option<&'a Pattern>,
}

/// How much of a line was printed.
pub enum Printed {
    All,
    /// Something was left out for its encoding errors.
    AllButBinary,
}

/// The elements of the output that have a colour.
#[derive(Clone, Copy)]
enum Element {
    Match,
    Name,
    Number,
    Separator,
}

/// Standard output and its colours.
struct ColorWriter {
    stdout: BufWriter<Stdout>,
    is_colored: bool,
}

impl ColorWriter {
    fn colored(&mut self, element: Element, text: &[u8]) -> io::Result<()> {
        if !self.is_colored {
            return self.stdout.write_all(text);
        }
        let color = match element {
            Element::Match => "01;31",
            Element::Name => "35",
            Element::Number => "32",
            Element::Separator => "36",
        };
        write!(self.stdout, "\x1b[{color}m\x1b[K")?;
        self.stdout.write_all(text)?;
        self.stdout.write_all(b"\x1b[m\x1b[K")
    }

    fn field(&mut self, element: Element, text: &[u8], role: Role) -> io::Result<()> {
        self.colored(element, text)?;
        self.colored(Element::Separator, if role == Role::Selected { b":" } else { b"-" })
    }

    fn plain(&mut self, text: &[u8]) -> io::Result<()> {
        self.stdout.write_all(text)
    }
}

/// Prints the findings of one file after another.
pub struct Output {
    writer: ColorWriter,
    display: Display,
    /// The encoding that printed text must have. With `-a` there is none.
    encoding: Option<Locale>,
    is_terminal: bool,
    line_end: LineEnd,
    group_separator: Option<Vec<u8>>,
    has_group: bool,
    name: Vec<u8>,
    shows_name: bool,
    /// Numbers in front of a line are padded to this many digits.
    number_width: usize,
}

impl Output {
    pub fn new(args: &Args, locale: Locale) -> Self {
        let stdout = Stdout::default();
        let is_terminal = io::stdout().is_terminal();
        let is_colored = match args.display.color {
            When::Never => false,
            When::Always => true,
            When::Auto => is_terminal && environment_allows_color(),
        };
        Self {
            writer: ColorWriter {
                stdout: BufWriter::with_capacity(BUFFER_SIZE, stdout),
                is_colored,
            },
            display: args.display,
            encoding: (args.binary_files() != BinaryFiles::Text).then_some(locale),
            is_terminal,
            line_end: args.matching.line_end(),
            group_separator: args.group_separator().map(Vec::from),
            has_group: false,
            name: Vec::new(),
            shows_name: false,
            number_width: 0,
        }
    }

    /// Moves on to another file. A program gets its name as it is, and a terminal gets it as text.
    pub fn start_file(&mut self, name: &Path, shows_name: bool) {
        self.name = if self.is_terminal {
            escaped(name).to_string().into_bytes()
        } else {
            name.as_os_str().as_encoded_bytes().to_vec()
        };
        self.shows_name = shows_name;
    }

    /// With `-T`, makes room for the largest number that an original of this size can need.
    pub fn expect_size(&mut self, size: Option<u64>) {
        if self.display.initial_tab {
            let numbered = |size| size + u64::from(self.display.line_number);
            self.number_width = size.map_or(i64::MAX as u64, numbered).to_string().len();
        }
    }

    /// Marks a gap between the lines printed so far and the next.
    pub fn start_group(&mut self) -> io::Result<()> {
        if let Some(separator) = self.group_separator.as_ref().filter(|_| self.has_group) {
            self.writer.colored(Element::Separator, separator)?;
            self.end_line(LineEnd::Newline)?;
        }
        self.has_group = true;
        Ok(())
    }

    /// Prints a line, or with `-o` its matches.
    pub fn line(&mut self, line: &Line) -> io::Result<Printed> {
        if self.display.only_matching { self.matches_alone(line) } else { self.whole_line(line) }
    }

    /// Prints a count or an offset on a line of its own.
    pub fn number(&mut self, number: u64) -> io::Result<()> {
        self.name_field(Role::Selected)?;
        write!(self.writer.stdout, "{number}")?;
        self.end_line(LineEnd::Newline)
    }

    /// Prints the file's name on a line of its own.
    pub fn name(&mut self) -> io::Result<()> {
        self.writer.colored(Element::Name, &self.name)?;
        self.end_line(if self.display.null { LineEnd::Nul } else { LineEnd::Newline })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.stdout.flush()
    }

    pub fn close(self) -> io::Result<()> {
        self.writer.stdout.into_inner()?.close()
    }

    fn whole_line(&mut self, line: &Line) -> io::Result<Printed> {
        if self.is_binary(line.text) {
            return Ok(Printed::AllButBinary);
        }
        self.fields(line.position, line.role, line.text)?;
        let mut done = 0;
        if let Some(pattern) = line.pattern.filter(|_| self.writer.is_colored) {
            for found in pattern.matches(line.text) {
                self.writer.plain(&line.text[done..found.start])?;
                done = found.end;
                self.writer.colored(Element::Match, &line.text[found])?;
            }
        }
        self.writer.plain(&line.text[done..])?;
        self.end_line(self.line_end)?;
        Ok(Printed::All)
    }

    fn matches_alone(&mut self, line: &Line) -> io::Result<Printed> {
        for found in line.pattern.into_iter().flat_map(|pattern| pattern.matches(line.text)) {
            let offset = line.position.offset + found.start as u64;
            let text = &line.text[found];
            if self.is_binary(text) {
                return Ok(Printed::AllButBinary);
            }
            self.fields(Position { offset, ..line.position }, line.role, text)?;
            self.writer.colored(Element::Match, text)?;
            self.end_line(self.line_end)?;
        }
        Ok(Printed::All)
    }

    fn end_line(&mut self, end: LineEnd) -> io::Result<()> {
        self.writer.plain(&[end as u8])?;
        if self.display.line_buffered { self.flush() } else { Ok(()) }
    }

    fn is_binary(&self, text: &[u8]) -> bool {
        self.encoding.is_some_and(|locale| !locale.is_text(text))
    }

    /// Prints what stands in front of `text`.
    fn fields(&mut self, position: Position, role: Role, text: &[u8]) -> io::Result<()> {
        let Display { line_number, byte_offset, initial_tab, .. } = self.display;
        self.name_field(role)?;
        for (is_shown, number) in [(line_number, position.number), (byte_offset, position.offset)] {
            if is_shown {
                let digits = format!("{number:0$}", self.number_width);
                self.writer.field(Element::Number, digits.as_bytes(), role)?;
            }
        }
        if initial_tab && (self.shows_name || line_number || byte_offset) && !text.is_empty() {
            self.writer.plain(b"\t")?;
        }
        Ok(())
    }

    fn name_field(&mut self, role: Role) -> io::Result<()> {
        if !self.shows_name {
            Ok(())
        } else if self.display.null {
            self.writer.colored(Element::Name, &self.name)?;
            self.writer.plain(b"\0")
        } else {
            self.writer.field(Element::Name, &self.name, role)
        }
    }
}

fn environment_allows_color() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && sys::terminal_obeys_escapes()
}

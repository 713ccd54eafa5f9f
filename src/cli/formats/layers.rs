//! Decoding a file that was compressed several times over, as `a.gz.hufz` was.
//!
//! The first bytes that a decoder writes tell whether another layer follows. Most often none does,
//! and the output passes straight through. Otherwise a thread decodes the rest from a pipe.

use std::io::{self, Read, Write};
use std::mem;
use std::thread::{self, Scope, ScopedJoinHandle};

use super::decoders::Decoders;
use super::failure::Failure;
use super::limits::Limits;
use super::pipe;
use super::table::{Format, HEAD_LEN};
use crate::Error;

/// More layers are refused: a file can decode to itself, and each layer takes memory.
const MAX_LAYERS: usize = 4;

/// Decoders for each layer of a file. The limits hold for each by itself.
pub struct Layers {
    decoders: Vec<Decoders>,
    limits: Limits,
}

/// Why one of a file's layers could not be decoded.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct LayerFailure {
    message: String,
    /// Whether all the data that the file holds was written nonetheless, and checked: other bytes
    /// follow it, or an archive in it was left unfinished before the next began.
    pub wrote_all: bool,
}

impl LayerFailure {
    fn new(format: Format, failure: &Failure, limits: &Limits) -> Self {
        let is_unfinished = matches!(failure, Failure::Library(Error::Unfinished { .. }));
        let wrote_all = failure.left_output_whole() || is_unfinished;
        Self { message: format.explain(failure, limits), wrote_all }
    }

    fn inside(self, outer: Format) -> Self {
        Self { message: format!("inside {outer}: {}", self.message), ..self }
    }
}

/// The format of the output, if it is still compressed.
type Outcome = Result<Option<Format>, LayerFailure>;

impl Layers {
    /// Decodes every layer that has a readable format.
    pub fn all(limits: Limits) -> Self {
        Self { decoders: (0..MAX_LAYERS).map(|_| Decoders::new(&limits)).collect(), limits }
    }

    /// Decodes the outermost layer only.
    pub fn one(limits: Limits) -> Self {
        Self { decoders: vec![Decoders::new(&limits)], limits }
    }

    /// Writes the innermost original of `input`, and tells its format if it has one still.
    ///
    /// If the limits allow one thread only, the layers take turns, so none is waiting for `input`
    /// when `output` fails.
    pub fn decode(
        &mut self,
        format: Format,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Outcome {
        if let [only] = &mut self.decoders[..] {
            let decoded = only.decode(format, input, output);
            return decoded
                .map(|_| None)
                .map_err(|it| LayerFailure::new(format, &it, &self.limits));
        }
        decode(&mut self.decoders, &self.limits, format, &mut input, &mut output)
    }
}

/// Decodes a layer with the first of `decoders`, and those inside it with the others.
fn decode(
    decoders: &mut [Decoders],
    limits: &Limits,
    format: Format,
    input: &mut (dyn Read + Send),
    output: &mut (dyn Write + Send),
) -> Outcome {
    let Some((own, inner)) = decoders.split_first_mut() else {
        let message = format!("is compressed more than {MAX_LAYERS} times over; unpack it first");
        return Err(LayerFailure { message, wrote_all: false });
    };
    thread::scope(|scope| {
        let route = Route::Undecided { head: Vec::new(), inner, output };
        let mut router = Router { scope, limits, route };
        let decoded = own.decode(format, input, &mut router);
        let is_whole = decoded.as_ref().err().is_none_or(Failure::left_output_whole);
        let failed = |failure: Failure| LayerFailure::new(format, &failure, limits);
        // An original too short to fill the head is still waiting.
        let decided = router.decide(&[]).map_err(|cause| Error::Write(cause).into());
        let decoded = decoded.and(decided).map_err(failed);
        match router.route {
            Route::Output(_, undecoded) => decoded.map(|()| undecoded),
            Route::Pipe(writer, thread) => {
                if is_whole {
                    writer.close()
                } else {
                    drop(writer)
                }
                match pipe::join(thread) {
                    // The inner layer failed only for want of the rest.
                    (_, true) if !is_whole => decoded
                        .map(|()| None)
                        .map_err(|failure| LayerFailure { wrote_all: false, ..failure }),
                    (Ok(undecoded), _) => decoded.map(|()| undecoded),
                    (Err(failure), _) => Err(failure.inside(format)),
                }
            }
            Route::Undecided { .. } | Route::Failed => decoded.map(|()| None),
        }
    })
}

/// Takes a decoder's output, and sends it on to the next layer's decoder or to the final output.
struct Router<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    limits: &'env Limits,
    route: Route<'scope>,
}

enum Route<'scope> {
    Undecided {
        head: Vec<u8>,
        inner: &'scope mut [Decoders],
        output: &'scope mut (dyn Write + Send),
    },
    /// With the format of what is written, if it has one that cannot be decoded.
    Output(&'scope mut (dyn Write + Send), Option<Format>),
    /// The thread also tells whether it read the pipe to its end.
    Pipe(pipe::Writer, ScopedJoinHandle<'scope, (Outcome, bool)>),
    /// There was no memory for the pipe or its thread.
    Failed,
}

impl Router<'_, '_> {
    /// Chooses the route, unless that is done, and sends the head along it. `next` will follow.
    fn decide(&mut self, next: &[u8]) -> io::Result<()> {
        let (head, inner, output) = match mem::replace(&mut self.route, Route::Failed) {
            Route::Undecided { head, inner, output } => (head, inner, output),
            decided => {
                self.route = decided;
                return Ok(());
            }
        };
        self.route = match Format::surely_of(&joined(&head, next)) {
            Some(format) if format.is_readable() => {
                let ((writer, mut reader), limits) = (pipe::new()?, self.limits);
                let thread = pipe::spawn(self.scope, move || {
                    (decode(inner, limits, format, &mut reader, output), reader.has_met_end)
                })?;
                Route::Pipe(writer, thread)
            }
            undecoded => Route::Output(output, undecoded),
        };
        self.write_all(&head)
    }
}

/// As much of `head` and `next` as it takes to tell a format.
fn joined(head: &[u8], next: &[u8]) -> Vec<u8> {
    head.iter().chain(next).take(HEAD_LEN).copied().collect()
}

impl Write for Router<'_, '_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        match &mut self.route {
            Route::Undecided { head, .. } => {
                if Format::is_told_by(&joined(head, data)) {
                    return self.decide(data).and_then(|()| self.write(data));
                }
                head.extend_from_slice(data);
                Ok(data.len())
            }
            Route::Output(output, _) => output.write(data),
            Route::Pipe(writer, _) => writer.write(data),
            Route::Failed => Err(io::ErrorKind::OutOfMemory.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.route {
            Route::Output(output, _) => output.flush(),
            Route::Pipe(writer, _) if self.limits.threads == 1 => writer.wait_for_reader(),
            _ => Ok(()),
        }
    }
}

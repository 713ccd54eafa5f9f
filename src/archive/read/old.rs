//! Reading a patch's old data by position, from a plain file or from an archive.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::seek::SeekableDecoder;
use crate::archive::format::header::{SIGNATURE_LEN, Signature, sniff};
use crate::archive::memory;
use crate::checksum::RunningChecksum;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::options::{DecompressOptions, OldData, OldSource};
use crate::pipeline::{Buffer, read_fully};

/// So much of a plain file is checksummed at a time, while it is in the cache.
const CHECKSUM_STEP: usize = 128 << 10;

/// An archive is decoded in pages of at least this length, and of a whole number of its blocks.
const LEAST_PAGE_LEN: usize = 4 << 20;
/// The decoded pages that are kept. Neighbouring blocks of a patch copy from the same ones.
const CACHE_LEN: usize = 64 << 20;
/// So many pages can be decoded side by side.
const DECODERS: usize = 4;

impl OldData {
    /// Takes all of `reader`, from its start. A hufz archive stands for its original, and is decoded
    /// within the limits of `options` on memory and on the window.
    ///
    /// # Errors
    /// [`Error::OldIsPatch`], or [`Error::Old`] if reading fails or an archive is not whole.
    pub fn new(
        reader: impl Read + Seek + Send + 'static,
        options: &DecompressOptions,
    ) -> Result<Self, Error> {
        let mut file = SharedReader::new(reader).map_err(|cause| Error::Read(cause).in_old())?;
        let mut prefix = [0; SIGNATURE_LEN];
        let len =
            read_fully(&mut file, &mut prefix).map_err(|cause| Error::Read(cause).in_old())?;
        if len < SIGNATURE_LEN || sniff(&prefix) == Signature::Foreign {
            return Ok(Self::of(Plain { file, kernel: options.kernel }));
        }
        let options =
            DecompressOptions { max_output: None, past_unfinished: false, old: None, ..*options };
        let decoder = SeekableDecoder::new(file.clone(), &options).map_err(Error::in_old)?;
        if decoder.headers().any(|header| header.is_patch) {
            return Err(Error::OldIsPatch);
        }
        Ok(Self::of(Archive::new(file, decoder, options)))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A reader whose clones have positions of their own.
struct SharedReader<R> {
    reader: Arc<Mutex<R>>,
    len: u64,
    position: u64,
}

impl<R: Seek> SharedReader<R> {
    fn new(mut reader: R) -> io::Result<Self> {
        let len = reader.seek(SeekFrom::End(0))?;
        Ok(Self { reader: Arc::new(Mutex::new(reader)), len, position: 0 })
    }
}

impl<R> Clone for SharedReader<R> {
    fn clone(&self) -> Self {
        Self { reader: Arc::clone(&self.reader), ..*self }
    }
}

impl<R: Read + Seek> Read for SharedReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut reader = lock(&self.reader);
        reader.seek(SeekFrom::Start(self.position))?;
        reader.read(buffer).inspect(|&len| self.position += len as u64)
    }
}

impl<R> Seek for SharedReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = super::seek::resolve(target, self.position, self.len)?;
        Ok(self.position)
    }
}

struct Plain<R> {
    file: SharedReader<R>,
    kernel: Kernel,
}

impl<R: Read + Seek + Send> OldSource for Plain<R> {
    fn len(&self) -> u64 {
        self.file.len
    }

    fn memory(&self) -> u64 {
        CHECKSUM_STEP as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        SharedReader { position: offset, ..self.file.clone() }
            .read_exact(buffer)
            .map_err(Error::Read)
    }

    fn checksum(&self) -> Result<u32, Error> {
        let (mut checksum, mut buffer) =
            (RunningChecksum::with(self.kernel), vec![0; CHECKSUM_STEP]);
        for offset in (0..self.len()).step_by(CHECKSUM_STEP) {
            let bytes = &mut buffer[..(self.len() - offset).min(CHECKSUM_STEP as u64) as usize];
            self.read_at(offset, bytes)?;
            checksum.update(bytes);
        }
        Ok(checksum.value())
    }
}

/// Empty until it has been decoded. Whoever needs it first does that, and the others wait.
type Page = Arc<Mutex<Option<Buffer>>>;

struct Archive<R> {
    file: SharedReader<R>,
    options: DecompressOptions,
    len: u64,
    page_len: usize,
    memory: u64,
    /// Pages take turns at these, each of which is opened when it is first needed.
    decoders: Vec<Mutex<Option<SeekableDecoder<SharedReader<R>>>>>,
    /// By number, the least recently used first.
    pages: Mutex<VecDeque<(u64, Page)>>,
}

impl<R: Read + Seek> Archive<R> {
    fn new(
        file: SharedReader<R>,
        first: SeekableDecoder<SharedReader<R>>,
        options: DecompressOptions,
    ) -> Self {
        let len = first.len();
        let page_len =
            first.headers().map(|header| header.block_size).fold(LEAST_PAGE_LEN, usize::max);
        // Each decoder of a long archive would hold a window.
        let is_long = first.headers().any(|header| header.window.is_some());
        let count =
            if is_long { 1 } else { len.div_ceil(page_len as u64).clamp(1, DECODERS as u64) };
        let each = first.headers().map(|header| memory::needs(header, &options).least()).max();
        let memory = len.min(CACHE_LEN as u64) + count * each.unwrap_or(0);
        let mut decoders = vec![Mutex::new(Some(first))];
        decoders.resize_with(count as usize, Mutex::default);
        Self { file, options, len, page_len, memory, decoders, pages: Mutex::default() }
    }

    /// Makes the page with this `number` the most recently used.
    fn page(&self, number: u64) -> Page {
        let mut pages = lock(&self.pages);
        let cached = pages.iter().position(|&(cached, _)| cached == number);
        let page =
            cached.and_then(|index| pages.remove(index)).map(|(_, page)| page).unwrap_or_default();
        if pages.len() == CACHE_LEN / self.page_len {
            pages.pop_front();
        }
        pages.push_back((number, Arc::clone(&page)));
        page
    }

    fn with_decoder<T>(
        &self,
        page: u64,
        work: impl FnOnce(&mut SeekableDecoder<SharedReader<R>>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        match &mut *lock(&self.decoders[(page % self.decoders.len() as u64) as usize]) {
            Some(decoder) => work(decoder),
            unopened => {
                work(unopened.insert(SeekableDecoder::new(self.file.clone(), &self.options)?))
            }
        }
    }

    fn decode(&self, number: u64) -> Result<Buffer, Error> {
        let (start, mut page) = (number * self.page_len as u64, Buffer::default());
        let bytes = page.reset((self.len - start).min(self.page_len as u64) as usize)?;
        self.with_decoder(number, |decoder| {
            decoder.seek(SeekFrom::Start(start))?;
            Ok(decoder.read_exact(bytes)?)
        })?;
        Ok(page)
    }
}

impl<R: Read + Seek + Send> OldSource for Archive<R> {
    fn len(&self) -> u64 {
        self.len
    }

    fn memory(&self) -> u64 {
        self.memory
    }

    fn read_at(&self, mut offset: u64, mut buffer: &mut [u8]) -> Result<(), Error> {
        while !buffer.is_empty() {
            let (number, start) = (offset / self.page_len as u64, offset % self.page_len as u64);
            let page = self.page(number);
            let mut page = lock(&page);
            let decoded = match &mut *page {
                Some(decoded) => decoded,
                empty => empty.insert(self.decode(number)?),
            };
            let len = (&decoded.bytes()[start as usize..]).read(buffer)?;
            (offset, buffer) = (offset + len as u64, &mut buffer[len..]);
        }
        Ok(())
    }

    fn checksum(&self) -> Result<u32, Error> {
        self.with_decoder(0, SeekableDecoder::checksum)
    }
}

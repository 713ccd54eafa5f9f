//! Bytes to and from samples, which are signed numbers of 8, 16 or 24 bits.

/// How a part is read as samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Format {
    /// From 1 to 3 bytes.
    pub width: usize,
    pub is_big_endian: bool,
    /// An unsigned number is made a sample by flipping its top bit.
    pub is_unsigned: bool,
    /// Bytes before the first sample, fewer than its width.
    pub phase: usize,
}

impl Format {
    pub fn to_byte(self) -> u8 {
        let flags = u8::from(self.is_big_endian) | u8::from(self.is_unsigned) << 1;
        self.width as u8 | flags << 2 | (self.phase as u8) << 4
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        let (width, phase) = (usize::from(byte & 3), usize::from(byte >> 4));
        let (is_big_endian, is_unsigned) = (byte & 4 != 0, byte & 8 != 0);
        (phase < width).then_some(Self { width, is_big_endian, is_unsigned, phase })
    }

    pub fn bits(self) -> u32 {
        8 * self.width as u32
    }

    /// Brings `value` into the range of a sample, modulo that range's size.
    #[inline(always)]
    pub fn wrap(self, value: i32) -> i32 {
        value << (32 - self.bits()) >> (32 - self.bits())
    }

    /// Fills `samples` from the start of `bytes`, as far as those go.
    #[inline(always)]
    pub fn load(self, bytes: &[u8], samples: &mut [i32]) {
        match self.width {
            1 => self.load_all::<1>(bytes, samples),
            2 => self.load_all::<2>(bytes, samples),
            _ => self.load_all::<3>(bytes, samples),
        }
    }

    /// Writes `samples` at the start of `bytes`, as far as those go.
    #[inline(always)]
    pub fn store(self, samples: &[i32], bytes: &mut [u8]) {
        match self.width {
            1 => self.store_all::<1>(samples, bytes),
            2 => self.store_all::<2>(samples, bytes),
            _ => self.store_all::<3>(samples, bytes),
        }
    }

    /// The sample in the first bytes of `word`.
    #[inline(always)]
    fn sample(self, word: [u8; 4]) -> i32 {
        let spare = 32 - self.bits();
        let at_top = match self.is_big_endian {
            true => i32::from_be_bytes(word),
            false => i32::from_le_bytes(word) << spare,
        };
        (at_top ^ i32::from(self.is_unsigned) << 31) >> spare
    }

    #[inline(always)]
    fn load_all<const WIDTH: usize>(self, bytes: &[u8], samples: &mut [i32]) {
        for (sample, bytes) in samples.iter_mut().zip(bytes.as_chunks::<WIDTH>().0) {
            let mut word = [0; 4];
            word[..WIDTH].copy_from_slice(bytes);
            *sample = Self { width: WIDTH, ..self }.sample(word);
        }
    }

    #[inline(always)]
    fn store_all<const WIDTH: usize>(self, samples: &[i32], bytes: &mut [u8]) {
        for (sample, bytes) in samples.iter().zip(bytes.as_chunks_mut::<WIDTH>().0) {
            let value = sample ^ i32::from(self.is_unsigned) << (8 * WIDTH - 1);
            let value =
                if self.is_big_endian { (value << (32 - 8 * WIDTH)).swap_bytes() } else { value };
            bytes.copy_from_slice(&value.to_le_bytes()[..WIDTH]);
        }
    }
}

/// The samples of a part, for the encoder.
#[derive(Clone, Copy)]
pub(super) struct Samples<'a> {
    pub format: Format,
    /// From the first sample to the part's end.
    bytes: &'a [u8],
}

impl<'a> Samples<'a> {
    pub fn new(format: Format, part: &'a [u8]) -> Self {
        Self { format, bytes: &part[format.phase..] }
    }

    pub fn count(self) -> usize {
        self.bytes.len() / self.format.width
    }

    /// The sample with this index, which is not one of the last three.
    #[inline(always)]
    pub fn get(self, index: usize) -> i32 {
        let word = self.bytes[index * self.format.width..].first_chunk().expect("a word");
        self.format.sample(*word)
    }

    /// Fills `out` from the sample `first` on, as far as there are any.
    #[inline(always)]
    pub fn load(self, first: usize, out: &mut [i32]) {
        self.format.load(self.bytes.get(first * self.format.width..).unwrap_or_default(), out);
    }
}

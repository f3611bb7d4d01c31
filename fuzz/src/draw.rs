//! Choices made by the fuzzer's bytes.

/// Turns an input into choices. Most take one byte, so that one mutation changes one choice. Once
/// the input has run out, every byte is 0, which makes the plainest choice.
#[derive(Debug)]
pub struct Draw<'a>(&'a [u8]);

impl<'a> Draw<'a> {
    /// Draws from `input`.
    pub fn new(input: &'a [u8]) -> Self {
        Self(input)
    }

    /// The bytes not yet drawn.
    pub fn rest(&self) -> &'a [u8] {
        self.0
    }

    /// Whether the input has run out.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The next byte.
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().map_or(0, |&byte| byte)
    }

    /// At most `most` bytes, as they are.
    pub fn bytes(&mut self, most: usize) -> &'a [u8] {
        let (count, bytes) = (self.below(most + 1), self.0);
        self.0 = bytes.get(count..).unwrap_or_default();
        bytes.get(..count).unwrap_or(bytes)
    }

    /// Any number of so many bytes.
    pub fn number(&mut self, bytes: usize) -> u64 {
        (0..bytes).fold(0, |number, at| number | u64::from(self.byte()) << (8 * at))
    }

    /// A number below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        let bytes = bound.saturating_sub(1).max(1).ilog(256) as usize + 1;
        self.number(bytes) as usize % bound.max(1)
    }

    /// True for one choice in `times`.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// At most `most` items.
    pub fn list<T>(&mut self, most: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.below(most + 1)).map(|_| item(self)).collect()
    }

    /// A weight or a cost, crowded where sums tie, and where they reach `limit` or outgrow a word.
    pub fn word(&mut self, limit: u64) -> u64 {
        let byte = self.byte();
        let slack = u64::from(byte % 8);
        match byte / 8 {
            0..12 => slack / 2,
            12..16 => self.number(1),
            16..20 => limit - slack,
            20..24 => limit / 2 + 3 - slack,
            24..26 => limit / 3 + 3 - slack,
            26..28 => (u64::MAX >> (64 - self.pick(&[8, 16, 32, 64]))) - slack,
            28..30 => (1u64 << self.below(64)).wrapping_add(slack).wrapping_sub(4),
            _ => self.number(slack as usize + 1),
        }
    }

    /// Mostly an index below `len`, and otherwise one just past it or at the end of its word.
    pub fn index(&mut self, len: usize) -> u32 {
        match self.byte() {
            0..248 => self.below(len) as u32,
            248..253 => len as u32,
            253 => len as u32 + 1,
            254 => u32::MAX,
            255 => self.number(4) as u32,
        }
    }

    /// The length of a buffer that `needed` entries fill: mostly that, or one beside it.
    pub fn room(&mut self, needed: usize) -> usize {
        match self.byte() {
            0..192 => needed,
            192..244 => needed + 1,
            244..252 => needed.saturating_sub(1),
            _ => self.below(needed),
        }
    }
}

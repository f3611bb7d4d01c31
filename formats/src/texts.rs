//! Many short texts in one allocation.

use minplus_host::memory::{Grow, OutOfMemory, push_str};

#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    /// `None` unless `ends` cut all of `text` into pieces.
    pub fn stored(text: String, ends: Vec<usize>) -> Option<Self> {
        let is_cut = ends.is_sorted() && ends.iter().all(|&end| text.is_char_boundary(end));
        (is_cut && ends.last().copied().unwrap_or(0) == text.len()).then_some(Self { text, ends })
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn push(&mut self, text: &str) -> Result<(), OutOfMemory> {
        push_str(&mut self.text, text)?;
        self.ends.try_push(self.text.len())
    }

    pub fn push_number(&mut self, number: impl itoa::Integer) -> Result<(), OutOfMemory> {
        self.push(itoa::Buffer::new().format(number))
    }

    pub fn get(&self, at: usize) -> &str {
        &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.ends.iter().scan(0, |start, &end| Some(&self.text[std::mem::replace(start, end)..end]))
    }
}

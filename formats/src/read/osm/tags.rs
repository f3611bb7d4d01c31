//! The tags of one node, way or relation, as far as they bear on routing.

use crate::error::{Result, fault};
use crate::texts::Texts;

/// No real element has a tenth as many that bear on routing.
const MOST_TAGS: usize = 1000;
/// OpenStreetMap allows 255 characters. What is longer means nothing here, and is cut.
const MOST_BYTES: usize = 1024;

#[derive(Default)]
pub(super) struct Tags {
    keys: Texts,
    values: Texts,
}

/// A key and its value.
pub(super) type Tag<'a> = (&'a str, &'a str);

impl Tags {
    /// Whether a profile may ask for this key, or for another with the same first part.
    pub fn is_wanted(key: &[u8]) -> bool {
        let first = key.split(|&byte| byte == b':').next().unwrap_or_default();
        matches!(
            first,
            b"access"
                | b"area"
                | b"barrier"
                | b"bicycle"
                | b"cycleway"
                | b"day_off"
                | b"day_on"
                | b"duration"
                | b"except"
                | b"foot"
                | b"highway"
                | b"hour_off"
                | b"hour_on"
                | b"junction"
                | b"locked"
                | b"maxspeed"
                | b"motor_vehicle"
                | b"motorcar"
                | b"motorroad"
                | b"oneway"
                | b"restriction"
                | b"route"
                | b"time"
                | b"type"
                | b"vehicle"
        )
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.values.clear();
    }

    /// Keeps the tag if it [is wanted](Self::is_wanted).
    pub fn add(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        let [key, value] = [key, value].map(|text| &text[..text.len().min(MOST_BYTES)]);
        if !Self::is_wanted(key) {
            return Ok(());
        } else if self.keys.len() == MOST_TAGS {
            return Err(fault!(Limit, "an element passes the limit of {MOST_TAGS} routing tags"));
        }
        self.keys.push(&String::from_utf8_lossy(key))?;
        Ok(self.values.push(String::from_utf8_lossy(value).trim())?)
    }

    pub fn iter(&self) -> impl Iterator<Item = Tag<'_>> {
        self.keys.iter().zip(self.values.iter())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.keys.iter().position(|known| known == key).map(|at| self.values.get(at))
    }

    /// The tag whose key is these parts, with colons between them.
    pub fn find(&self, parts: &[&str]) -> Option<Tag<'_>> {
        let length = parts.iter().map(|part| part.len() + 1).sum::<usize>() - 1;
        let is_it = |key: &str| key.len() == length && key.split(':').eq(parts.iter().copied());
        self.keys.iter().position(is_it).map(|at| (self.keys.get(at), self.values.get(at)))
    }
}

/// The items of a value such as `psv;bicycle`.
pub(super) fn items(value: &str) -> impl Iterator<Item = &str> + Clone {
    value.split(';').map(str::trim)
}

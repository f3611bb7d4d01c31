//! Counts what a map says that is not understood or cannot be obeyed, for its notices.

use minplus_host::memory::Grow;

use super::tags::Tag;
use crate::error::{Quoted, Result, counted};
use crate::{Notice, NoticeKind};

/// In the order of [`WORDS`].
#[derive(Clone, Copy)]
pub(super) enum Doubt {
    CutWay,
    Highway,
    Access,
    Oneway,
    Speed,
    BarrierAccess,
    Barrier,
    RestrictionKind,
    Condition,
    ConditionalRestriction,
    CutRestriction,
    BrokenRestriction,
    DeadEnd,
}

const KINDS: usize = Doubt::DeadEnd as usize + 1;

const CUT: &str = "what the extract cuts is kept as far as it goes";
const UNKNOWN: &str = "not understood";
const IGNORED: &str = "not obeyed";

/// For each doubt: the heading of its notice, what it counts, and which kind of element has it.
const WORDS: [(&str, &str, &str); KINDS] = [
    (CUT, "way", "way"),
    (UNKNOWN, "highway", "way"),
    (UNKNOWN, "access tag", "way"),
    (UNKNOWN, "oneway tag", "way"),
    (UNKNOWN, "speed", "way"),
    (UNKNOWN, "barrier access tag", "node"),
    (UNKNOWN, "barrier", "node"),
    (UNKNOWN, "turn restriction", "relation"),
    (IGNORED, "conditional tag", "way"),
    (IGNORED, "conditional turn restriction", "relation"),
    (IGNORED, "incomplete turn restriction", "relation"),
    (IGNORED, "ill-joined turn restriction", "relation"),
    (IGNORED, "dead-end turn restriction", "relation"),
];

/// The doubts about one element, each with the tag that raised it.
#[derive(Default)]
pub(super) struct Remarks<'a>([Option<Tag<'a>>; KINDS]);

impl<'a> Remarks<'a> {
    pub fn extend(&mut self, remark: Option<(Doubt, Tag<'a>)>) {
        if let Some((doubt, tag)) = remark {
            self.0[doubt as usize].get_or_insert(tag);
        }
    }

    /// Parses a tag's value, and remarks on it if that fails.
    pub fn parse<T>(
        &mut self,
        doubt: Doubt,
        tag: Tag<'a>,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let parsed = parse(tag.1);
        self.extend(parsed.is_none().then_some((doubt, tag)));
        parsed
    }

    /// The same, said of a node.
    pub fn of_barrier(mut self) -> Self {
        self.0.swap(Doubt::Access as usize, Doubt::BarrierAccess as usize);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }
}

/// Neither the order of the elements nor a repeated one changes what is told.
#[derive(Default)]
pub(super) struct Doubts([Tally; KINDS]);

#[derive(Default)]
struct Tally {
    ids: Vec<i64>,
    /// The lowest id, and its tag if one is at fault.
    example: Option<(i64, String)>,
}

impl Tally {
    fn add(&mut self, id: i64, tag: Option<Tag<'_>>) -> Result<()> {
        if self.example.as_ref().is_none_or(|(lowest, _)| id < *lowest) {
            let tag = tag.map(|(key, value)| format!(", {}", Quoted(&format!("{key}={value}"))));
            self.example = Some((id, tag.unwrap_or_default()));
        }
        Ok(self.ids.try_extend((self.ids.last() != Some(&id)).then_some(id))?)
    }
}

impl Doubts {
    pub fn add(&mut self, doubt: Doubt, id: i64) -> Result<()> {
        self.0[doubt as usize].add(id, None)
    }

    pub fn add_remarks(&mut self, remarks: &Remarks<'_>, id: i64) -> Result<()> {
        let mut remarks = self.0.iter_mut().zip(remarks.0).filter(|(_, tag)| tag.is_some());
        remarks.try_for_each(|(tally, tag)| tally.add(id, tag))
    }

    pub fn append(&mut self, other: Self) -> Result<()> {
        for (tally, other) in self.0.iter_mut().zip(other.0) {
            tally.ids.try_extend(other.ids)?;
            tally.example = tally.example.take().into_iter().chain(other.example).min();
        }
        Ok(())
    }

    pub fn notices(self) -> impl Iterator<Item = Notice> {
        let mut messages = Vec::<String>::new();
        for ((heading, noun, element), Tally { mut ids, example }) in WORDS.into_iter().zip(self.0)
        {
            let Some((id, tag)) = example else { continue };
            ids.sort_unstable();
            ids.dedup();
            let such_as = if ids.len() > 1 { "such as " } else { "" };
            let item =
                format!("{} ({such_as}{element} {id}{tag})", counted(ids.len() as u64, noun));
            match messages.last_mut().filter(|message| message.starts_with(heading)) {
                Some(message) => *message += &format!("; {item}"),
                None => messages.push(format!("{heading}: {item}")),
            }
        }
        messages.into_iter().map(|message| Notice::new(NoticeKind::Map, message))
    }
}

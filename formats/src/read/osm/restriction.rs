//! What the tags of a relation restrict for a profile.

use std::ops::Range;

use super::doubts::{Doubt, Remarks};
use super::profile::Rules;
use super::tags::{Tags, items};
use crate::Profile;

/// The keys that gave a restriction its hours before there was `restriction:conditional`.
const TIME_KEYS: &[&str] = &["day_on", "day_off", "hour_on", "hour_off", "time"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    Left,
    Right,
    Straight,
    Back,
    /// That of `no_entry` and `no_exit`.
    Any,
}

#[derive(Clone, Copy)]
pub(super) struct Sign {
    pub turn: Turn,
    /// Whether it bans every turn but that one.
    pub is_only: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    /// What holds at all times.
    pub sign: Option<Sign>,
    /// Whether something else holds at some times.
    pub is_conditional: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    From,
    ViaNode,
    ViaWay,
    To,
}

impl Role {
    /// `None` for a member that has no part in the turn, such as a `location_hint`.
    pub fn of(role: &[u8], is_way: bool) -> Option<Self> {
        match (role, is_way) {
            (b"from", true) => Some(Self::From),
            (b"via", false) => Some(Self::ViaNode),
            (b"via", true) => Some(Self::ViaWay),
            (b"to", true) => Some(Self::To),
            _ => None,
        }
    }
}

/// With the id of its node or way.
pub(super) type Member = (Role, i64);

pub(super) struct Restriction {
    pub id: i64,
    /// Its part of the survey's members, which is sorted.
    pub members: Range<usize>,
    pub meaning: Meaning,
}

impl Rules {
    /// `None` if the relation restricts nothing for the profile.
    pub fn meaning<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) -> Option<Meaning> {
        let is_class = |class: &str| self.classes().contains(&class);
        // A plain restriction is for vehicles. The older `type=restriction:hgv` says for which.
        let is_plain_meant = match tags.get("type")?.strip_prefix("restriction")? {
            "" => self.profile != Profile::Foot,
            rest => is_class(rest.strip_prefix(':')?),
        };
        if tags.get("except").is_some_and(|except| items(except).any(is_class)) {
            return None;
        }
        let most_specific = |suffix: &[&str]| {
            let find = |class: &[&str]| tags.find(&[&["restriction"], class, suffix].concat());
            let own = self.classes().iter().find_map(|class| find(&[class]));
            own.or_else(|| find(&[]).filter(|_| is_plain_meant))
        };
        let mut meaning =
            Meaning { sign: None, is_conditional: most_specific(&["conditional"]).is_some() };
        match most_specific(&[]) {
            None | Some((_, "none" | "stop" | "give_way")) => {}
            Some((_, value))
                if value.ends_with("_on_red")
                    || value.contains('@')
                    || TIME_KEYS.iter().any(|key| tags.get(key).is_some()) =>
            {
                meaning.is_conditional = true;
            }
            Some(tag) => meaning.sign = remarks.parse(Doubt::RestrictionKind, tag, sign),
        }
        (meaning.sign.is_some() || meaning.is_conditional).then_some(meaning)
    }
}

fn sign(value: &str) -> Option<Sign> {
    let (kind, turn) = value.split_once('_')?;
    let turn = match turn {
        "left_turn" => Turn::Left,
        "right_turn" => Turn::Right,
        "straight_on" => Turn::Straight,
        "u_turn" => Turn::Back,
        "entry" | "exit" if kind == "no" => Turn::Any,
        _ => return None,
    };
    ["no", "only"].contains(&kind).then_some(Sign { turn, is_only: kind == "only" })
}

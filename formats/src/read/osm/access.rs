//! What the tags of a way or a barrier allow a profile.

use super::doubts::{Doubt, Remarks};
use super::profile::{FERRY_SPEED, Rules, WALKING_SPEED};
use super::speeds::{self, Limit};
use super::tags::{Tags, items};
use crate::Profile;

const DIRECTIONS: [&str; 2] = ["forward", "backward"];

const ALLOWING: &[&str] = &[
    "yes",
    "designated",
    "official",
    "permissive",
    "destination",
    "customers",
    "discouraged",
    "public",
];
const FORBIDDING: &[&str] = &[
    "no",
    "private",
    "permit",
    "residents",
    "delivery",
    "agricultural",
    "forestry",
    "military",
    "emergency",
    "psv",
    "bus",
    "use_sidepath",
];

/// How a profile travels along a way.
#[derive(Clone, Copy)]
pub(super) struct Travel {
    /// In km/h, along the way and against it. `None` where that is not allowed.
    pub speeds: [Option<f32>; 2],
    /// The seconds that a ferry takes from end to end.
    pub duration: Option<f32>,
}

/// What the most specific of the access tags says.
#[derive(Clone, Copy)]
struct Access {
    is_allowed: bool,
    /// Whether its key is one of the profile's own.
    is_own: bool,
    /// Whether its key names the direction.
    is_directed: bool,
    must_dismount: bool,
}

impl Access {
    fn allows(access: Option<Self>, is_open: bool) -> bool {
        access.map_or(is_open, |access| access.is_allowed && (is_open || access.is_own))
    }
}

pub(super) fn is_ferry(tags: &Tags) -> bool {
    tags.get("route") == Some("ferry")
}

impl Rules {
    /// `None` if the profile cannot use the way.
    pub fn travel<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) -> Option<Travel> {
        let is_ferry = is_ferry(tags);
        let (speed, is_open) =
            if is_ferry { (FERRY_SPEED, self.may_board(tags)) } else { self.class(tags, remarks)? };
        self.note_conditions(tags, remarks);
        let flow = self.flow(tags, remarks);
        let speeds = [0, 1].map(|side| {
            let access = self.access(tags, Some(DIRECTIONS[side]), remarks);
            let has_leave = access.is_some_and(|access| access.is_own && access.is_directed);
            if !(Access::allows(access, is_open) && (flow[side] || has_leave)) {
                None
            } else if is_ferry {
                Some(speed)
            } else if access.is_some_and(|access| access.must_dismount) {
                Some(speed.min(WALKING_SPEED))
            } else {
                Some(self.speed(speed, tags, DIRECTIONS[side], remarks))
            }
        });
        speeds[0].or(speeds[1])?;
        let duration = tags.find(&["duration"]).filter(|_| is_ferry);
        let duration = duration.and_then(|tag| remarks.parse(Doubt::Speed, tag, speeds::duration));
        Some(Travel {
            speeds: speeds.map(|speed| speed.map(|speed| speed as f32)),
            duration: duration.map(|seconds| seconds as f32),
        })
    }

    /// Whether a node with these tags stops the profile.
    pub fn is_stopped<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) -> bool {
        // Access tags alone make no barrier: those of a crossing speak of the path across the road.
        let Some(tag @ (_, barrier)) = tags.find(&["barrier"]) else { return false };
        let access = self.access(tags, None, remarks);
        let passes = self.passes(barrier).unwrap_or_else(|| {
            remarks.extend(access.is_none().then_some((Doubt::Barrier, tag)));
            access.is_some()
        });
        !Access::allows(access, passes && tags.get("locked") != Some("yes"))
    }

    /// As [`highway`](Self::highway), for a way.
    fn class<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) -> Option<(f64, bool)> {
        let tag @ (_, highway) = tags.find(&["highway"])?;
        let Some((speed, is_open)) = self.highway(highway) else {
            remarks.extend((!Self::is_known_highway(highway)).then_some((Doubt::Highway, tag)));
            return None;
        };
        let is = |key| tags.get(key) == Some("yes");
        match self.profile {
            // The outline of a square is a way across it, but no road.
            Profile::Car => (!is("area")).then_some((speed, is_open)),
            Profile::Bike | Profile::Foot => Some((speed, is_open && !is("motorroad"))),
        }
    }

    /// A ferry that lists who may board, and leaves out cars, carries none.
    fn may_board(&self, tags: &Tags) -> bool {
        self.profile != Profile::Car || tags.get("foot").or(tags.get("bicycle")).is_none()
    }

    fn access<'a>(
        &self,
        tags: &'a Tags,
        direction: Option<&str>,
        remarks: &mut Remarks<'a>,
    ) -> Option<Access> {
        self.modes.iter().enumerate().find_map(|(rank, &mode)| {
            let directed = direction.and_then(|direction| tags.find(&[mode, direction]));
            let mut given = [directed, tags.find(&[mode])].into_iter().flatten();
            given.find_map(|tag @ (key, value)| {
                let has = |values: &[&str]| items(value).any(|item| values.contains(&item));
                let must_dismount = value == "dismount" && self.profile == Profile::Bike;
                let is_allowed = must_dismount || has(ALLOWING);
                if !is_allowed && !has(FORBIDDING) {
                    remarks.extend((value != "unknown").then_some((Doubt::Access, tag)));
                    return None;
                }
                let (is_own, is_directed) = (rank < self.own_modes, key != mode);
                Some(Access { is_allowed, is_own, is_directed, must_dismount })
            })
        })
    }

    /// Whether the rules for one-way streets let it go along the way, and against it.
    fn flow<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) -> [bool; 2] {
        let mut oneway = |key: &[&str]| {
            let tag @ (_, value) = tags.find(key)?;
            remarks.extend((value == "reversible").then_some((Doubt::Condition, tag)));
            remarks.parse(Doubt::Oneway, tag, |value| match value {
                "yes" | "true" | "1" => Some([true, false]),
                "-1" | "reverse" => Some([false, true]),
                "no" | "false" | "0" | "alternating" => Some([true, true]),
                // Each direction is closed for hours at a time.
                "reversible" => Some([false, false]),
                _ => None,
            })
        };
        if let Some(flow) = self.classes().iter().find_map(|class| oneway(&["oneway", class])) {
            return flow;
        } else if self.profile == Profile::Foot {
            return [true, true];
        }
        let flow = oneway(&["oneway"]).unwrap_or_else(|| {
            let is_implied = tags.get("highway") == Some("motorway")
                || matches!(tags.get("junction"), Some("roundabout" | "circular"));
            [true, !is_implied]
        });
        let has_contraflow = |(key, value): (&str, &str)| match key {
            "cycleway" | "cycleway:left" | "cycleway:right" | "cycleway:both" => {
                value.starts_with("opposite")
            }
            "cycleway:left:oneway" | "cycleway:right:oneway" => {
                value == "no" || value == if flow[0] { "-1" } else { "yes" }
            }
            _ => false,
        };
        if self.profile == Profile::Bike && tags.iter().any(has_contraflow) {
            return [true, true];
        }
        flow
    }

    /// A car drives at the limit, and a bicycle keeps to it.
    fn speed<'a>(
        &self,
        usual: f64,
        tags: &'a Tags,
        direction: &str,
        remarks: &mut Remarks<'a>,
    ) -> f64 {
        let mut limit = || {
            let given = [tags.find(&["maxspeed", direction]), tags.find(&["maxspeed"])];
            let mut given = given.into_iter().flatten();
            match given.find_map(|tag| remarks.parse(Doubt::Speed, tag, speeds::limit)) {
                Some(Limit::Fixed(speed)) => speed,
                Some(Limit::Unfixed) | None => usual,
            }
        };
        match self.profile {
            Profile::Car => limit(),
            Profile::Bike => limit().min(usual),
            Profile::Foot => usual,
        }
    }

    fn note_conditions<'a>(&self, tags: &'a Tags, remarks: &mut Remarks<'a>) {
        let applies = |key: &str| {
            key.split(':').all(|part| match part {
                "forward" | "backward" => true,
                "maxspeed" => self.profile == Profile::Car,
                "oneway" => self.profile != Profile::Foot,
                _ => self.modes.contains(&part),
            })
        };
        let condition =
            tags.iter().find(|tag| tag.0.strip_suffix(":conditional").is_some_and(applies));
        remarks.extend(condition.map(|tag| (Doubt::Condition, tag)));
    }
}

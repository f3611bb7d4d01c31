//! The profiles, as tables. `docs/profiles.md` shows them, and a test holds the two together.

use crate::Profile;

pub(super) const WALKING_SPEED: f64 = 5.0;
/// For a ferry with no `duration`.
pub(super) const FERRY_SPEED: f64 = 15.0;

/// Values of `highway`, with their speed in km/h.
type Highways = &'static [(&'static [&'static str], f64)];

pub(super) struct Rules {
    pub profile: Profile,
    /// The keys that give access, the most specific first.
    pub modes: &'static [&'static str],
    /// How many of those can open what is otherwise closed. `access=yes` opens no footway to cars.
    pub own_modes: usize,
    pub open: Highways,
    /// Closed, unless one of the profile's own keys opens them.
    pub closed: Highways,
    /// The barriers that let it through.
    pub passes: &'static [&'static [&'static str]],
}

const CAR: Rules = Rules {
    profile: Profile::Car,
    modes: &["motorcar", "motor_vehicle", "vehicle", "access"],
    own_modes: 3,
    open: &[
        (&["motorway"], 110.0),
        (&["trunk"], 90.0),
        (&["primary"], 70.0),
        (&["secondary", "motorway_link"], 60.0),
        (&["tertiary", "trunk_link"], 50.0),
        (&["unclassified", "primary_link", "secondary_link"], 40.0),
        (&["residential", "road", "tertiary_link"], 30.0),
        (&["service", "track"], 15.0),
        (&["living_street"], 10.0),
    ],
    closed: &[(&["busway", "pedestrian", "path", "cycleway", "footway", "bridleway"], 10.0)],
    passes: &[GATES],
};

const BIKE: Rules = Rules {
    profile: Profile::Bike,
    modes: &["bicycle", "vehicle", "access"],
    own_modes: 1,
    open: &[(STREETS, 15.0), (&["cycleway"], 15.0), (&["living_street", "track", "path"], 10.0)],
    closed: &[
        (&["motorway", "motorway_link", "busway"], 15.0),
        (&["pedestrian", "footway", "bridleway", "platform", "corridor"], 10.0),
        (&["steps", "elevator"], 2.0),
    ],
    passes: &[GATES, POSTS],
};

const FOOT: Rules = Rules {
    profile: Profile::Foot,
    modes: &["foot", "access"],
    own_modes: 1,
    open: &[
        (STREETS, WALKING_SPEED),
        (&["living_street", "track", "path"], WALKING_SPEED),
        (&["pedestrian", "footway", "platform", "corridor"], WALKING_SPEED),
        (&["steps", "elevator"], 2.0),
    ],
    closed: &[(&["motorway", "motorway_link", "busway", "cycleway", "bridleway"], WALKING_SPEED)],
    passes: &[GATES, POSTS, STILES],
};

const STREETS: &[&str] = &[
    "trunk",
    "trunk_link",
    "primary",
    "primary_link",
    "secondary",
    "secondary_link",
    "tertiary",
    "tertiary_link",
    "unclassified",
    "residential",
    "road",
    "service",
];

/// Values of `highway` that no profile uses, and that need no notice.
const NO_ROADS: &[&str] = &[
    "abandoned",
    "bus_guideway",
    "bus_stop",
    "construction",
    "disused",
    "emergency_bay",
    "escape",
    "no",
    "planned",
    "proposed",
    "raceway",
    "razed",
    "rest_area",
    "services",
    "via_ferrata",
];

const GATES: &[&str] = &[
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "bump_gate",
    "hampshire_gate",
    "toll_booth",
    "border_control",
    "cattle_grid",
    "height_restrictor",
    "sally_port",
    "entrance",
    "kerb",
    "no",
];

const POSTS: &[&str] = &[
    "bollard",
    "block",
    "planter",
    "chain",
    "jersey_barrier",
    "bus_trap",
    "sump_buster",
    "cycle_barrier",
    "motorcycle_barrier",
    "wicket_gate",
];

const STILES: &[&str] =
    &["stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile", "log"];

/// Barriers that stop every profile, and that need no notice.
const WALLS: &[&str] =
    &["wall", "city_wall", "retaining_wall", "fence", "hedge", "ditch", "guard_rail", "debris"];

impl Rules {
    pub fn of(profile: Profile) -> &'static Self {
        match profile {
            Profile::Car => &CAR,
            Profile::Bike => &BIKE,
            Profile::Foot => &FOOT,
        }
    }

    /// The speed on such a highway, and whether it is open unless its tags say otherwise.
    pub fn highway(&self, value: &str) -> Option<(f64, bool)> {
        let speed =
            |rows: Highways| rows.iter().find(|row| row.0.contains(&value)).map(|row| row.1);
        speed(self.open).map(|speed| (speed, true)).or_else(|| Some((speed(self.closed)?, false)))
    }

    pub fn is_known_highway(value: &str) -> bool {
        // Whatever anyone may use, one may be allowed to walk on.
        FOOT.highway(value).is_some() || NO_ROADS.contains(&value)
    }

    /// Whether such a barrier lets it through. `None` if it is of no known kind.
    pub fn passes(&self, barrier: &str) -> Option<bool> {
        let is_among = |kinds: &[&[&str]]| kinds.iter().any(|kind| kind.contains(&barrier));
        is_among(&[GATES, POSTS, STILES, WALLS]).then(|| is_among(self.passes))
    }

    /// The keys that name it or a class that it is in, as `except` and `restriction:*` may.
    pub fn classes(&self) -> &'static [&'static str] {
        &self.modes[..self.modes.len() - 1]
    }
}

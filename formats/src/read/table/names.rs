//! What the usual column names mean.

/// The words for an edge's two ends that go together.
const END_WORDS: &[(&[&str], &[&str])] = &[
    (&["source", "src"], &["target", "tgt", "trg", "dst", "dest", "destination", "sink"]),
    (&["from"], &["to"]),
    (&["origin", "orig"], &["destination", "dest"]),
    (&["start", "begin"], &["end"]),
    (&["init"], &["term"]),
    (&["tail"], &["head"]),
    (&["parent"], &["child"]),
    (&["u"], &["v"]),
    (&["i"], &["j"]),
    (&["a"], &["b"]),
    (&["o"], &["d"]),
    (&["f"], &["t"]),
    (&["1"], &["2"]),
];

/// Words that say only that a column holds vertices.
const VERTEX_WORDS: &[&str] =
    &["id", "node", "vertex", "station", "stop", "zone", "point", "junction", "osm"];

/// Words that make "start" or "from" mean something other than a vertex.
const NOT_VERTEX_WORDS: &[&str] =
    &["time", "date", "year", "x", "y", "lat", "lon", "lng", "latitude", "longitude", "type"];

const WEIGHT_WORDS: &[&str] = &[
    "weight",
    "weights",
    "w",
    "wt",
    "cost",
    "costs",
    "length",
    "len",
    "distance",
    "dist",
    "time",
    "traveltime",
    "freeflowtime",
    "duration",
    "impedance",
    "latency",
    "delay",
    "price",
    "value",
];

/// Words for how much travels between two vertices.
const AMOUNT_WORDS: &[&str] = &[
    "amount",
    "trips",
    "demand",
    "flow",
    "flows",
    "volume",
    "vol",
    "total",
    "count",
    "quantity",
    "passengers",
    "persons",
    "people",
    "vehicles",
    "tons",
    "tonnes",
];

const UNIT_WORDS: &[&str] = &[
    "km",
    "kilometers",
    "kilometres",
    "meters",
    "metres",
    "miles",
    "feet",
    "hours",
    "minutes",
    "mins",
    "seconds",
    "secs",
];
const SHORT_UNIT_WORDS: &[&str] = &["in", "m", "mi", "ft", "h", "hr", "min", "s", "sec", "ms"];

/// What marks the name of a weight for the way back, each with its mark for the way forward:
/// `reverse_cost` goes with `cost`, and `time_ba` with `time_ab`.
const BACK_MARKS: &[(&str, &str)] = &[
    ("reverse", "forward"),
    ("rev", "fwd"),
    ("backward", "forward"),
    ("back", "forward"),
    ("bwd", "fwd"),
    ("ba", "ab"),
    ("tf", "ft"),
];

/// The last words of names whose numbers label an edge and do not measure it.
const LABEL_WORDS: &[&str] = &[
    "id",
    "fid",
    "gid",
    "objectid",
    "osmid",
    "index",
    "key",
    "no",
    "number",
    "code",
    "line",
    "type",
    "label",
    "name",
    "year",
    "date",
    "timestamp",
    "directed",
    "oneway",
];

pub(super) const LONGITUDE_WORDS: &[&str] = &["lon", "lng", "long", "longitude"];
pub(super) const LATITUDE_WORDS: &[&str] = &["lat", "latitude"];

/// A column's name as lower-case words, without any unit in brackets.
pub(in crate::read) struct Name {
    words: Vec<String>,
    /// The words run together: `From Node`, `from_node` and `FROMNODE` agree.
    pub joined: String,
    /// That without the words for a vertex: `from` of `FromNodeId`.
    stem: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Source,
    Target,
}

impl Name {
    pub fn new(name: &str) -> Self {
        const LONGEST: usize = 100;
        let name = name.split(['(', '[']).next().unwrap_or(name);
        let mut words = Vec::<String>::new();
        let mut previous = ' ';
        for c in name.chars().take(LONGEST) {
            if c.is_alphanumeric() {
                let continues = previous.is_alphanumeric()
                    && previous.is_numeric() == c.is_numeric()
                    && !(previous.is_lowercase() && c.is_uppercase());
                match words.last_mut() {
                    Some(word) if continues => word.extend(c.to_lowercase()),
                    _ => words.push(c.to_lowercase().collect()),
                }
            }
            previous = c;
        }
        let joined = words.concat();
        let mut stem = joined.as_str();
        while let Some(shorter) =
            VERTEX_WORDS.iter().find_map(|word| stem.strip_suffix(word).or(stem.strip_prefix(word)))
        {
            stem = shorter;
        }
        Self { words, stem: stem.to_owned(), joined }
    }

    pub fn is_any(&self, names: &[&str]) -> bool {
        names.contains(&self.joined.as_str())
    }

    pub fn has_word(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// Whether one of `phrases` starts where a word does: `oneway` in `IsOneWay`, not in `zone_way`.
    pub fn has_phrase(&self, phrases: &[&str]) -> bool {
        (0..self.words.len()).map(|at| self.words[at..].concat()).any(|rest| {
            let rest = rest.strip_prefix("is").unwrap_or(&rest);
            phrases.iter().any(|phrase| rest.starts_with(phrase))
        })
    }

    /// This name without `mark`, if one of its words starts or ends with that.
    fn without(&self, mark: &str) -> Option<Self> {
        self.words.iter().enumerate().find_map(|(at, word)| {
            let mut words = self.words.clone();
            words[at] = word.strip_prefix(mark).or(word.strip_suffix(mark))?.to_owned();
            Some(Self::new(&words.join(" ")))
        })
    }

    /// Whether this names a weight for the way back.
    pub fn is_reverse_weight(&self) -> bool {
        let mut unmarked = BACK_MARKS.iter().filter_map(|(back, _)| self.without(back));
        unmarked.any(|name| name.is_weight()) || self.is_any(&["rcost"])
    }

    /// The column among `names` that has for the way forward what this one has for the way back.
    pub fn forward_twin(&self, names: &[Self]) -> Option<usize> {
        BACK_MARKS.iter().find_map(|(back, forward)| {
            let stem = self.without(back)?.joined;
            let is_marked = |name: &Self| name.without(forward).is_some_and(|n| n.joined == stem);
            let marked = names.iter().position(is_marked);
            marked.or_else(|| names.iter().position(|name| !stem.is_empty() && name.joined == stem))
        })
    }

    /// Whether this names a column of vertices and says no more, as `node_id` does.
    pub fn is_vertex(&self) -> bool {
        self.joined.len() > 1 && matches!(self.stem.as_str(), "" | "s" | "vertices")
    }

    /// Whether this names the id of something, as `depot_id` does.
    pub fn is_id(&self) -> bool {
        self.words.len() <= 4 && self.words.last().is_some_and(|word| word == "id")
    }

    /// Whether this is a usual name for `end` in the given row of [`END_WORDS`].
    fn is_end(&self, end: End, family: usize, loosely: bool) -> bool {
        let (sources, targets) = END_WORDS[family];
        let words = if end == End::Source { sources } else { targets };
        if !loosely {
            // A bare digit is a number, not `node1`.
            return words.contains(&self.stem.as_str()) && !self.is_any(&["1", "2"]);
        }
        let is_known = |word: &String| word.len() > 1 && words.contains(&word.as_str());
        let others = if end == End::Source { targets } else { sources };
        self.words.len() == 2
            && self.words.iter().any(is_known)
            && !self.words.iter().any(|word| others.contains(&word.as_str()))
            && !self.words.iter().any(|word| NOT_VERTEX_WORDS.contains(&word.as_str()))
            && !self.is_weight()
    }

    pub fn is_weight(&self) -> bool {
        let is_filler = |word: &str| {
            [UNIT_WORDS, SHORT_UNIT_WORDS, &["edge", "link", "arc", "total"]]
                .iter()
                .any(|words| words.contains(&word))
        };
        let core: String =
            self.words.iter().map(String::as_str).filter(|word| !is_filler(word)).collect();
        WEIGHT_WORDS.contains(&core.as_str()) || self.is_any(UNIT_WORDS)
    }

    /// Whether this names the amounts of a trip table, as `am_trips` does and `total_time` does not.
    pub fn is_amount(&self) -> bool {
        let is_measure =
            [WEIGHT_WORDS, UNIT_WORDS, &["fare", "toll"]].iter().any(|it| self.has_word(it));
        (self.has_word(AMOUNT_WORDS) && !is_measure && !self.is_label())
            || self.is_any(&["trip", "value", "weight", "n", "freq"])
    }

    /// 0 for a name like `o_zone_id` and 1 for one like `dtaz`, which only a trip's ends have.
    pub fn trip_end(&self) -> Option<usize> {
        let name = self.words.concat();
        let name = name.strip_suffix("id").unwrap_or(&name);
        let name =
            ["zone", "taz", "node"].iter().find_map(|it| name.strip_suffix(it)).unwrap_or(name);
        [["o", "orig", "origin"], ["d", "dest", "destination"]]
            .iter()
            .position(|it| it.contains(&name))
    }

    /// Whether the column's numbers would be labels. A data frame's index has no name.
    pub fn is_label(&self) -> bool {
        self.words.first().is_none_or(|word| word == "unnamed")
            || self.words.last().is_some_and(|word| LABEL_WORDS.contains(&word.as_str()))
    }

    /// Whether this is what spreadsheets, R and pandas call a row or a column of sums.
    pub fn is_total(&self) -> bool {
        self.is_any(&["total", "totals", "grandtotal", "rowtotal", "columntotal", "sum", "all"])
    }

    pub fn is_longitude(&self) -> bool {
        self.words.last().is_some_and(|word| LONGITUDE_WORDS.contains(&word.as_str()))
    }

    pub fn is_latitude(&self) -> bool {
        self.words.last().is_some_and(|word| LATITUDE_WORDS.contains(&word.as_str()))
    }

    pub fn is_x(&self) -> bool {
        self.is_any(&["x", "xcoord", "xcoordinate", "coordx", "pointx", "posx", "easting"])
    }

    pub fn is_y(&self) -> bool {
        self.is_any(&["y", "ycoord", "ycoordinate", "coordy", "pointy", "posy", "northing"])
    }

    /// What is left of this name without a word that is one of `marks`, or ends with one: `from` of
    /// `from_lon`, and `stop` of `stoplon`.
    pub fn beside(&self, marks: &[&str]) -> Option<Self> {
        self.words.iter().enumerate().find_map(|(at, word)| {
            let mut rests = marks.iter().filter_map(|mark| word.strip_suffix(mark));
            // Too many words end with x or y.
            let rest = rests.find(|rest| rest.is_empty() || rest.len() + 1 < word.len())?;
            let mut words = self.words.clone();
            words[at] = rest.into();
            Some(Self::new(&words.join(" ")))
        })
    }

    /// Whether this names the id or the name of `other`, as `home_id` and `home_name` do for `home`.
    pub fn is_id_of(&self, other: &Self) -> bool {
        let of = self.beside(&["name", "label", "code"]);
        !other.stem.is_empty() && of.as_ref().unwrap_or(self).stem == other.stem
    }
}

/// The columns whose names say that they hold sources, and those that say targets.
///
/// Names that come as a pair (`from`, `to`) outrank a lone one (`source`, for where the data came
/// from), and exact names outrank longer ones (`from_city`).
pub(in crate::read) fn end_columns(names: &[Name]) -> [Vec<usize>; 2] {
    let find = |end, family, loosely| {
        Vec::from_iter(
            (0..names.len()).filter(|&column| names[column].is_end(end, family, loosely)),
        )
    };
    let mut lone = [Vec::new(), Vec::new()];
    for loosely in [false, true] {
        let mut paired = [Vec::new(), Vec::new()];
        for (family, (words, _)) in END_WORDS.iter().enumerate() {
            let found = [End::Source, End::Target].map(|end| find(end, family, loosely));
            let is_short = words[0].len() == 1;
            if found.iter().all(|columns| !columns.is_empty()) {
                // `a` and `b` are often coefficients, so they yield to any longer pair.
                if !is_short || paired[0].is_empty() {
                    paired.iter_mut().zip(found).for_each(|(all, found)| all.extend(found));
                }
            } else if !loosely && !is_short {
                lone.iter_mut().zip(found).for_each(|(all, found)| all.extend(found));
            }
        }
        if !paired[0].is_empty() {
            return paired.map(distinct);
        }
        if lone.iter().all(|columns| !columns.is_empty()) {
            break;
        }
    }
    lone.map(distinct)
}

fn distinct(mut columns: Vec<usize>) -> Vec<usize> {
    columns.sort_unstable();
    columns.dedup();
    columns
}

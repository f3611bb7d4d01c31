//! The names of the graph formats, and of the profiles by which a map is read.

use std::fmt;
use std::str::FromStr;

use crate::error::{Quoted, ReadError, fault};

/// A kind of graph file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A table separated by commas, semicolons or bars.
    Csv,
    /// A table separated by tabs.
    Tsv,
    /// A table separated by runs of white space.
    Whitespace,
    /// DIMACS, and its PACE form.
    Dimacs,
    /// Matrix Market, in coordinate or array form.
    MatrixMarket,
    /// A TNTP network file.
    Tntp,
    /// The offset and edge arrays of Harish and Narayanan's programs.
    Harish,
    /// A table with a row and a column for each vertex, with or without labels.
    Matrix,
    /// An OpenStreetMap extract, as PBF or XML. Reading one needs the feature `osm`.
    Osm,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Tsv,
        Self::Whitespace,
        Self::Dimacs,
        Self::MatrixMarket,
        Self::Tntp,
        Self::Harish,
        Self::Matrix,
        Self::Osm,
    ];

    /// The name that [`FromStr`] takes and [`Display`](fmt::Display) gives.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Whitespace => "edgelist",
            Self::Dimacs => "dimacs",
            Self::MatrixMarket => "mtx",
            Self::Tntp => "tntp",
            Self::Harish => "harish",
            Self::Matrix => "matrix",
            Self::Osm => "osm",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        parse(name, "format", Self::ALL, Self::name)
    }
}

/// Who travels on an OpenStreetMap extract. It decides which ways are edges, in which directions
/// and at what speed, and which barriers and turn restrictions apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// A private car.
    Car,
    /// A bicycle.
    Bike,
    /// A pedestrian.
    Foot,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Car, Self::Bike, Self::Foot];

    /// The name that [`FromStr`] takes and [`Display`](fmt::Display) gives.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Car => "car",
            Self::Bike => "bike",
            Self::Foot => "foot",
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = ReadError;

    fn from_str(name: &str) -> Result<Self, ReadError> {
        parse(name, "profile", Self::ALL, Self::name)
    }
}

fn parse<T: Copy>(
    given: &str,
    noun: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, ReadError> {
    let all = all.iter().copied();
    all.clone().find(|&it| name(it).eq_ignore_ascii_case(given)).ok_or_else(|| {
        let names = Vec::from_iter(all.map(name)).join(", ");
        fault!(Unsupported, "unknown {noun} {}; the {noun}s are {names}", Quoted(given))
    })
}

//! Medians, and Markdown tables of them.

use std::fmt::Display;
use std::time::Instant;

use anyhow::Result;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Has `contestants` take turns, and gives the median of each one's figures.
pub fn alternate(
    runs: u8,
    contestants: usize,
    mut measure: impl FnMut(usize) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut figures = vec![Vec::new(); contestants];
    for _ in 0..runs {
        for (contestant, figures) in figures.iter_mut().enumerate() {
            figures.push(measure(contestant)?);
        }
    }
    Ok(figures.into_iter().map(median).collect())
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let result = work();
    (began.elapsed().as_secs_f64(), result)
}

pub fn heading(title: &str, columns: &[&str]) {
    println!("\n### {title}\n");
    row(columns);
    row(columns.iter().map(|_| "---"));
}

pub fn row(cells: impl IntoIterator<Item = impl Display>) {
    println!("|{}", cells.into_iter().map(|cell| format!(" {cell} |")).collect::<String>());
}

pub fn millis(seconds: f64) -> String {
    figure(seconds * 1e3)
}

/// To three figures or to the whole. What was not measured is infinite.
pub fn figure(value: f64) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn times(ratio: f64) -> String {
    if !ratio.is_finite() {
        return figure(ratio);
    }
    format!("{ratio:.*}×", if ratio < 3.0 { 2 } else { usize::from(ratio < 30.0) })
}

/// Our time for a job, and each peer's.
#[derive(Clone)]
pub struct Race {
    pub ours: f64,
    /// A peer with several settings is here once for each.
    peers: Vec<(String, f64)>,
}

impl Race {
    /// The first of `seconds` is ours.
    pub fn new<'a>(seconds: &[f64], names: impl Iterator<Item = &'a str>) -> Self {
        Self { ours: seconds[0], peers: names.map(Into::into).zip(seconds[1..].to_vec()).collect() }
    }

    /// Each peer that ran in any of `races`, once.
    pub fn names<'a>(races: impl Iterator<Item = &'a Self>) -> Vec<&'a str> {
        let mut names = Vec::new();
        for (name, _) in races.flat_map(|race| &race.peers) {
            if !names.contains(&name.as_str()) {
                names.push(name.as_str());
            }
        }
        names
    }

    /// The fastest peer's time over ours.
    pub fn ratio(&self) -> f64 {
        self.best(|_| true) / self.ours
    }

    /// The time of each of `names` at its best setting, with the fastest in bold.
    pub fn cells(&self, names: &[&str], spell: impl Fn(f64) -> String) -> Vec<String> {
        let cell = |name: &&str| match self.best(|peer| peer == *name) {
            time if time.is_finite() && time == self.best(|_| true) => {
                format!("**{}**", spell(time))
            }
            time => spell(time),
        };
        names.iter().map(cell).collect()
    }

    fn best(&self, among: impl Fn(&str) -> bool) -> f64 {
        let peers = self.peers.iter().filter(|(name, _)| among(name));
        peers.map(|&(_, seconds)| seconds).fold(f64::INFINITY, f64::min)
    }
}

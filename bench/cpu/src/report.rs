//! Medians, and Markdown tables of them.

use std::fmt::Display;
use std::time::Instant;

use anyhow::Result;

use crate::Settings;

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Settings {
    /// Has `contestants` take turns, and gives the median of each one's figures.
    pub fn alternate(
        &self,
        contestants: usize,
        mut measure: impl FnMut(usize) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let mut figures = vec![Vec::new(); contestants];
        for _ in 0..self.runs {
            for (contestant, figures) in figures.iter_mut().enumerate() {
                figures.push(measure(contestant)?);
            }
        }
        Ok(figures.into_iter().map(median).collect())
    }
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

/// Milliseconds, to three figures or to the whole.
pub fn millis(seconds: f64) -> String {
    if seconds.is_infinite() {
        return "–".into();
    }
    let millis = seconds * 1e3;
    format!("{millis:.*}", (2.0 - millis.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.*}×", if ratio < 3.0 { 2 } else { usize::from(ratio < 30.0) })
}

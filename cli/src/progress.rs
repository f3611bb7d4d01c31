//! The progress bar. It is drawn by a thread of its own, only on a terminal and only for long work.
//! Where no thread can be started, the calling thread shows only what it is doing.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner gets no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

pub enum Unit {
    /// Nothing is counted.
    None,
    Bytes,
    /// Things with this name, in the plural.
    Count(&'static str),
}

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);
    minplus_host::threads::lock(&SHOWN)
}

/// Does `work` under a bar. `position` tells how much is done and of how much, or 0 if that is
/// not known.
pub fn watch<T>(
    label: &'static str,
    unit: Unit,
    position: impl Fn() -> (u64, u64) + Send,
    work: impl FnOnce() -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    thread::scope(|scope| {
        let (_working, ended) = mpsc::channel();
        let drawing = move || draw(label, &unit, position, &ended);
        if minplus_host::threads::try_spawn(scope, drawing).is_some() {
            return work();
        }
        let bar = ProgressBar::no_length().with_prefix(label).with_style(parse("{prefix}..."));
        show(&bar, || {
            bar.tick();
            work()
        })
    })
}

/// Has `bar` on the terminal while `during` runs.
fn show<T>(bar: &ProgressBar, during: impl FnOnce() -> T) -> T {
    *shown() = Some(bar.clone());
    let value = during();
    bar.finish_and_clear();
    *shown() = None;
    value
}

/// Keeps the bar off the terminal while `print` runs.
pub fn hidden<T>(print: impl FnOnce() -> T) -> T {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

fn draw(label: &'static str, unit: &Unit, position: impl Fn() -> (u64, u64), ended: &Receiver<()>) {
    let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !goes_on(PATIENCE) {
        return;
    }
    let styles = [false, true].map(|has_total| style(unit, has_total));
    let bar = ProgressBar::no_length().with_prefix(label).with_position(position().0);
    bar.reset_eta();
    show(&bar, || {
        loop {
            let (done, total) = position();
            // Until something is done there is no rate, and so nothing to say of the time left.
            bar.set_style(styles[usize::from(total > 0 && done > 0)].clone());
            bar.update(|state| {
                state.set_len(total);
                state.set_pos(done);
            });
            if !goes_on(FRAME) {
                break;
            }
        }
    });
}

fn style(unit: &Unit, has_total: bool) -> ProgressStyle {
    let template = match (unit, has_total) {
        (Unit::None, _) => "{prefix} {spinner} {elapsed}".into(),
        (Unit::Bytes, false) => "{prefix} {spinner} {decimal_bytes}".into(),
        (Unit::Bytes, true) => {
            "{prefix} {wide_bar} {decimal_bytes} of {decimal_total_bytes}".into()
        }
        (Unit::Count(things), false) => format!("{{prefix}} {{spinner}} {{human_pos}} {things}"),
        (Unit::Count(things), true) => {
            format!("{{prefix}} {{wide_bar}} {{human_pos}} of {{human_len}} {things}, {{eta}} left")
        }
    };
    parse(&template)
}

fn parse(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are valid")
}

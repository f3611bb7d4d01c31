//! Which paths the members of a restriction stand for.

use super::junctions::{Junctions, Step};
use super::restriction::{Sign, Turn};
use crate::limits;

/// How many degrees a turn may be from the one on its sign.
const LEEWAY: f64 = 60.0;

/// What lies between a restriction's `from` and its `to`.
pub(super) struct Via {
    pub ends: [u32; 2],
    /// None if it is a node.
    pub steps: Vec<Step>,
}

fn reversed(steps: &[Step]) -> Vec<Step> {
    steps.iter().rev().map(|step| step.reversed()).collect()
}

impl Junctions<'_> {
    /// Whole roads end to end, in both directions. `None` unless they make one line that a rule can span.
    pub fn chain(&self, roads: &[u32]) -> Option<[Via; 2]> {
        let pieces = roads.iter().map(|&road| self.of_road(road));
        let mut lengths = pieces.clone().map(|steps| steps.len());
        if lengths.clone().sum::<usize>() + 2 > limits::TURN_EDGES || lengths.any(|it| it == 0) {
            return None;
        }
        let ends = |steps: &[Step]| [self.tail(steps[0]), self.head(steps[steps.len() - 1])];
        let mut pieces = Vec::from_iter(pieces.map(Vec::from_iter));
        let mut line = pieces.pop()?;
        // It grows at one end as far as it can, and then at the other.
        for _ in 0..2 {
            while let Some(at) = pieces.iter().position(|it| ends(it).contains(&ends(&line)[1])) {
                let piece = pieces.swap_remove(at);
                let is_forward = ends(&piece)[0] == ends(&line)[1];
                line.extend(if is_forward { piece } else { reversed(&piece) });
            }
            line = reversed(&line);
        }
        let both = [reversed(&line), line].map(|steps| Via { ends: ends(&steps), steps });
        pieces.is_empty().then_some(both)
    }

    /// Of the paths that join a restriction's members, those that its sign means. There are several
    /// where a way was not split at the junction. `None` if there are none, or it cannot be told.
    pub fn meant(&self, mut paths: Vec<Vec<Step>>, sign: Sign) -> Option<Vec<Vec<Step>>> {
        // To stay on one road at a node is either to go on or to turn back.
        let is_u_turn = |path: &[Step]| path.len() == 2 && path[1] == path[0].reversed();
        let is_on_one_road = paths.iter().any(|path| is_u_turn(path));
        if is_on_one_road && (paths.len() > 1 || sign.is_only) {
            paths.retain(|path| is_u_turn(path) == (sign.turn == Turn::Back));
        }
        let angle = match sign.turn {
            _ if paths.is_empty() => return None,
            Turn::Any => return Some(paths),
            Turn::Back if is_on_one_road => return Some(paths),
            _ if self.differ_by_rings(&paths, sign) => return Some(paths),
            Turn::Straight => 0.0,
            Turn::Left => 90.0,
            Turn::Back => 180.0,
            Turn::Right => -90.0,
        };
        let fits_sign = |path: &[Step]| {
            let arrival = self.bearing(path[0].reversed()) + 180.0;
            let error = self.bearing(path[path.len() - 1]) - arrival - angle;
            error.to_radians().cos() > LEEWAY.to_radians().cos()
        };
        prefer(&mut paths, fits_sign);
        prefer(&mut paths, |path| self.is_open(path));
        (paths.len() == 1 || !self.is_open(&paths[0])).then_some(paths)
    }

    /// Whether there are several paths only because a road both starts and ends at the junction. Its
    /// restriction then holds at both ends, but cannot order two ways on.
    fn differ_by_rings(&self, paths: &[Vec<Step>], sign: Sign) -> bool {
        paths.iter().all(|path| {
            let (back, last) = (path[0].reversed(), path[path.len() - 1]);
            let is_first_exit = paths[0].last() == Some(&last);
            self.leaves_an_end(back) && (is_first_exit || !sign.is_only && self.leaves_an_end(last))
        })
    }

    /// Whether the profile may take every step.
    pub fn is_open(&self, path: &[Step]) -> bool {
        path.iter().all(|&step| self.way(step).is_some())
    }
}

/// Keeps only the better paths, if there are any.
fn prefer(paths: &mut Vec<Vec<Step>>, is_better: impl Fn(&[Step]) -> bool) {
    if paths.iter().any(|path| is_better(path)) {
        paths.retain(|path| is_better(path));
    }
}

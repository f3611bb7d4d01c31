//! The moves between cells, and what they weigh.

/// Which neighbours a cell of a [`Grid`](crate::Grid) has, and what a move to one weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Moves {
    straight: u32,
    /// Twice `straight` if there is no such move, since that is what going round costs.
    diagonal: u32,
    /// The ways that it allows.
    pub(super) ways: Ways,
}

impl Moves {
    /// Four neighbours, at a weight of 1.
    pub const FOUR: Self = Self { straight: 1, diagonal: 2, ways: STRAIGHT };

    /// Eight neighbours, at weights of 5 and 7. That is within about 1% of 1 to √2, and lets a
    /// 16-bit cost hold a path of over 9,000 cells.
    pub const EIGHT: Self = Self { straight: 5, diagonal: 7, ways: Ways::MAX };

    /// Weights of your own, with no diagonal for four neighbours. `straight` must be positive, and
    /// a diagonal must weigh at least one straight move and less than two.
    ///
    /// ```
    /// const FINE: minplus_core::Moves = minplus_core::Moves::new(70, Some(99)).unwrap();
    /// ```
    pub const fn new(straight: u16, diagonal: Option<u16>) -> Option<Self> {
        let (straight, round) = (straight as u32, (straight as u32).wrapping_mul(2));
        match diagonal {
            None if straight > 0 => Some(Self { straight, diagonal: round, ways: STRAIGHT }),
            Some(diagonal) if straight <= diagonal as u32 && (diagonal as u32) < round => {
                Some(Self { straight, diagonal: diagonal as u32, ways: Ways::MAX })
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn has_diagonals(&self) -> bool {
        self.ways != STRAIGHT
    }

    /// The weight of so many straight moves.
    #[inline(always)]
    pub(super) fn straight(&self, count: u32) -> u32 {
        self.straight.wrapping_mul(count)
    }

    #[inline(always)]
    pub(super) fn weight(&self, way: Way) -> u32 {
        if way.is_diagonal() { self.diagonal } else { self.straight }
    }

    /// The moves from a cell whose `open` neighbours are these. None cuts a corner.
    #[inline(always)]
    pub(super) fn among(&self, open: Ways) -> Ways {
        self.ways & open & (STRAIGHT | (open.rotate_left(1) & open.rotate_right(1)))
    }

    /// The cost between two cells with nothing in the way, or the most that the word holds.
    #[inline(always)]
    pub(super) fn distance(&self, from: Cell, to: Cell) -> u32 {
        let (across, down) = (from.x.abs_diff(to.x), from.y.abs_diff(to.y));
        let (most, least) = (across.max(down), across.min(down));
        let turn = self.diagonal.wrapping_sub(self.straight);
        self.straight(most).saturating_add(turn.wrapping_mul(least))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell {
    pub(super) x: u32,
    pub(super) y: u32,
}

impl Cell {
    #[inline(always)]
    pub(super) fn moved(self, way: Way, count: u32) -> Self {
        let (across, down) = way.offsets();
        Self {
            x: self.x.wrapping_add(across.wrapping_mul(count)),
            y: self.y.wrapping_add(down.wrapping_mul(count)),
        }
    }
}

/// A direction, in eighths of a turn from that of `x` toward that of `y`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Way(pub(super) u32);

/// A set of ways, a bit each.
pub(super) type Ways = u8;

pub(super) const STRAIGHT: Ways = 0b0101_0101;

impl Way {
    pub(super) const EAST: Self = Self(0);
    pub(super) const SOUTH: Self = Self(2);
    pub(super) const WEST: Self = Self(4);
    pub(super) const NORTH: Self = Self(6);

    /// Takes the first out of a set that is not empty.
    #[inline(always)]
    pub(super) fn take_from(ways: &mut Ways) -> Self {
        let way = Self(ways.trailing_zeros());
        *ways &= ways.wrapping_sub(1);
        way
    }

    #[inline(always)]
    pub(super) fn is_diagonal(self) -> bool {
        self.0 % 2 == 1
    }

    #[inline(always)]
    pub(super) fn is_vertical(self) -> bool {
        self.0 % 4 == 2
    }

    #[inline(always)]
    pub(super) fn turned(self, eighths: i32) -> Self {
        Self(self.0.wrapping_add_signed(eighths) % 8)
    }

    /// What a move adds to `x` and to `y`, wrapping.
    #[inline(always)]
    pub(super) fn offsets(self) -> (u32, u32) {
        const OFFSETS: [[i8; 2]; 8] =
            [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
        let [across, down] = OFFSETS.get(self.0 as usize % 8).copied().unwrap_or_default();
        (across as u32, down as u32)
    }
}

use minplus_core::{Cost, Reach, Row, Summary, Weight};

/// The values on and beside 0 and the limit of each width, as far as `T` holds them.
fn edges_of<T: TryFrom<u64>>() -> Vec<T> {
    let limits = [0, 1 << 8, 1 << 15, 1 << 16, 1 << 31, 1 << 32, 1 << 63];
    let near = limits
        .into_iter()
        .flat_map(|limit: u64| (-3..=2).map(move |by| limit.wrapping_add_signed(by)));
    near.filter_map(|value| T::try_from(value).ok()).collect()
}

fn adds_as_wide_integers_do<C: Cost, W: Weight>(max: u64) {
    assert_eq!([C::ZERO, C::SATURATED, C::UNREACHABLE].map(Into::into), [0, max - 1, max]);
    for cost in edges_of::<C>() {
        for weight in edges_of::<W>() {
            let sum = u128::from(cost.into()) + u128::from(weight.into());
            let right = if cost.into() == max { max } else { sum.min(u128::from(max) - 1) as u64 };
            assert_eq!(cost.extend(weight).into(), right, "{cost} + {weight}");
        }
    }
}

fn adds_any_weight<C: Cost>(max: u64) {
    adds_as_wide_integers_do::<C, u8>(max);
    adds_as_wide_integers_do::<C, u16>(max);
    adds_as_wide_integers_do::<C, u32>(max);
    adds_as_wide_integers_do::<C, u64>(max);
}

#[test]
fn no_sum_wraps_or_lands_on_the_wrong_marker() {
    adds_any_weight::<u16>(u16::MAX.into());
    adds_any_weight::<u32>(u32::MAX.into());
    adds_any_weight::<u64>(u64::MAX);
}

const WORDS: [u16; 6] = [0, 7, 8, 65_533, 65_534, 65_535];

#[test]
fn a_row_keeps_the_kinds_of_cost_apart() {
    use Reach::{BeyondCutoff as Beyond, Exact, Saturated, Unreachable};
    let readings = [
        (None, [Exact(0), Exact(7), Exact(8), Exact(65_533), Saturated, Unreachable]),
        (Some(7), [Exact(0), Exact(7), Beyond, Beyond, Beyond, Beyond]),
        (Some(65_533), [Exact(0), Exact(7), Exact(8), Exact(65_533), Beyond, Beyond]),
        (Some(65_534), [Exact(0), Exact(7), Exact(8), Exact(65_533), Saturated, Beyond]),
        (Some(65_535), [Exact(0), Exact(7), Exact(8), Exact(65_533), Saturated, Beyond]),
    ];
    for (cutoff, right) in readings {
        let row = Row::new(&WORDS, cutoff);
        assert_eq!((row.words(), row.cutoff()), (&WORDS[..], cutoff));
        assert_eq!(row.iter().collect::<Vec<_>>(), right);
        assert_eq!((0..9).map_while(|column| row.get(column)).collect::<Vec<_>>(), right);
    }
    let exact = [Exact(7u16), Saturated, Unreachable, Beyond].map(Reach::exact);
    assert_eq!(exact, [Some(7), None, None, None]);
}

#[test]
fn a_summary_is_over_exact_costs_and_cannot_overflow() {
    let fields =
        |summary: Summary| (summary.reached, summary.total, summary.farthest, summary.saturated);
    assert_eq!(fields(Row::new(&WORDS, None).summary()), (4, 65_548, 65_533, 1));
    assert_eq!(fields(Row::new(&WORDS, Some(7)).summary()), (2, 7, 7, 0));
    assert_eq!(fields(Row::<u16>::new(&[], None).summary()), (0, 0, 0, 0));
    let most = u64::MAX - 2;
    assert_eq!(
        fields(Row::new(&[most, most, 1], None).summary()),
        (3, 2 * u128::from(most) + 1, most, 0)
    );
}

//! Edge lists from a program's own arrays.

use std::f64::consts::{E, PI};

use minplus_core::VertexId;
use minplus_formats::{EdgeList, Ids, NoticeKind, Number, ReadError, ReadErrorKind, Scale};

use crate::support::{Random, notice_kinds};

fn try_chain<W: Number>(weights: &[W]) -> Result<EdgeList, ReadError> {
    let count = weights.len() as u32;
    EdgeList::new(Ids::range(0, count + 1), (0..count).collect(), (1..=count).collect(), weights)
}

fn chain<W: Number>(weights: &[W]) -> EdgeList {
    try_chain(weights).unwrap()
}

fn units<W: Number>(weights: &[W]) -> Vec<u64> {
    chain(weights).weights().collect()
}

#[test]
fn integers_of_any_type_are_their_own_units() {
    assert_eq!(units(&[0, u8::MAX]), [0, 255]);
    assert_eq!(units(&[u16::MAX]), [65_535]);
    assert_eq!(units(&[u32::MAX]), [(1 << 32) - 1]);
    assert_eq!(units(&[(1_u64 << 63) + 1]), [(1 << 63) + 1]);
    assert_eq!(units(&[7_usize]), [7]);
    assert_eq!(units(&[7, 1 << 64, u128::MAX]), [7, u64::MAX, u64::MAX]);
    assert_eq!(units(&[7, i64::MAX]), [7, (1 << 63) - 1]);
    assert_eq!(chain(&[4, 3]).scale(), Scale::default());
}

#[test]
fn what_is_no_edge_is_refused_with_its_position() {
    let unknown = EdgeList::new(Ids::range(0, 2), vec![0, 0], vec![1, 2], &[1, 1]);
    for (edges, kind, cause) in [
        (try_chain(&[1.0, f64::NAN]), ReadErrorKind::Number, "NaN"),
        (try_chain(&[f32::INFINITY, f32::NAN]), ReadErrorKind::Number, "NaN"),
        (try_chain(&[1.0, f64::NEG_INFINITY]), ReadErrorKind::Number, "negative weight -inf"),
        (try_chain(&[1_i8, -4]), ReadErrorKind::Number, "negative weight -4"),
        (unknown, ReadErrorKind::UnknownId, "the vertex 2"),
    ] {
        let error = edges.unwrap_err();
        assert_eq!((error.edge(), error.kind()), (Some(1), kind));
        assert!(error.to_string().contains(cause), "{error}");
    }
    let short = EdgeList::new(Ids::range(0, 2), vec![0, 0], vec![1, 1], &[1]).unwrap_err();
    assert!(short.to_string().contains("differ in length: [2, 2, 1]"));
}

/// A store's digest covers these numbers.
#[test]
fn floats_keep_their_released_units() {
    let scaled = |edges: EdgeList| (edges.scale().to_f64(1), Vec::from_iter(edges.weights()));
    assert_eq!(scaled(chain(&[0.1, 2.0, -0.0, 0.25])), (0.01, vec![10, 200, 0, 25]));
    assert_eq!(scaled(chain(&[0.1_f32, 1.0])), (2f64.powi(-27), vec![13_421_773, 1 << 27]));
    let exact = vec![7_074_237_752_028_440, 6_121_026_514_868_073];
    assert_eq!(scaled(chain(&[PI, E])), (2f64.powi(-51), exact));
    assert_eq!(
        scaled(chain(&[1000.0, 1.0 / 3000.0])),
        (2f64.powi(-54), vec![1000 << 54, 6_004_799_503_160])
    );
    let wide = chain(&[PI, 1e15]);
    assert_eq!(notice_kinds(&wide), [NoticeKind::Rounded]);
    assert_eq!(scaled(wide), (2f64.powi(-14), vec![51_471, 10u64.pow(15) << 14]));
}

#[test]
fn floats_lose_less_than_the_stated_rounding() {
    let mut random = Random(3);
    for _ in 0..100 {
        let size = 10_f64.powi(random.below(40) as i32 - 20);
        let floats = Vec::from_iter((0..5000).map(|_| random.word() as f64 * size));
        let edges = chain(&floats);
        let rounding = edges.scale().rounding();
        assert!(rounding > 0.0 && rounding < floats.iter().sum::<f64>() * 1.1e-19);
        assert!(edges.weights().map(u128::from).sum::<u128>() < u128::from(u64::MAX - 1));
        for (units, float) in edges.weights().zip(floats) {
            assert!((0.0..rounding).contains(&(float - edges.scale().to_f64(units))));
        }
    }
}

#[test]
fn a_huge_weight_saturates_and_a_tiny_one_is_lost() {
    assert_eq!(units(&[3.0, 1e20, 4.0]), [3, u64::MAX, 4]);
    assert_eq!(units(&[1.0, 1e30, 1e20, f64::MAX]), [1, u64::MAX, u64::MAX, u64::MAX]);
    assert_eq!(units(&[0.1, 1e17 + 16.0, 0.2]), [1, 10u64.pow(18) + 160, 2]);
    assert_eq!(units(&[2f64.powi(-100), 1e20])[1], u64::MAX);
    let long = chain(&[PI, 1e30, E]);
    assert_eq!((long.scale().to_f64(long.weight(0)), long.weight(1)), (PI, u64::MAX));
    assert_eq!((long.scale().rounding(), long.notices()), (0.0, &[][..]));

    let noisy = chain(&[1.0, 1e-30, 2.0]);
    assert_eq!(Vec::from_iter(noisy.weights().map(|w| noisy.scale().to_f64(w))), [1.0, 0.0, 2.0]);
    assert_eq!(notice_kinds(&noisy), [NoticeKind::Rounded]);
}

#[test]
fn closed_edges_and_ways_back_keep_their_ids() {
    let ids = |edges: &EdgeList| Vec::from_iter((0..edges.len()).map(|at| edges.edge_id(at).0));
    let closed = chain(&[f64::INFINITY, 1.0, f64::INFINITY, f64::INFINITY, 2.0]);
    assert_eq!((ids(&closed), closed.tails(), closed.closed_count()), (vec![1, 4], &[1, 4][..], 3));

    let edges =
        EdgeList::new(Ids::range(0, 2), vec![0, 1, 0, 0], vec![1, 0, 1, 1], &[1; 4]).unwrap();
    for given in [[0, 1, 2, 3], [2, 2, 3, 9], [0, 5, 5, 6]] {
        assert_eq!(ids(&edges.clone().with_edge_ids(&given).unwrap()), given);
    }
    for wrong in [&[0, 1, 2][..], &[1, 0, 2, 3], &[0, 0, 0, 1], &[0, 1, 2, 2]] {
        assert!(edges.clone().with_edge_ids(wrong).is_err(), "{wrong:?}");
    }
}

#[test]
fn a_predecessor_is_the_cheapest_and_leaves_a_free_cycle() {
    let (tails, heads) = (vec![1, 0, 0, 2, 3, 4], vec![2, 1, 2, 3, 2, 3]);
    let edges = EdgeList::new(Ids::range(0, 5), tails, heads, &[2, 1, 3, 0, 0, 5]).unwrap();
    let mut tree = [0; 5];
    edges.predecessors(&[VertexId(0)], &[0, 1, 3, 3, u64::MAX], &mut tree).unwrap();
    assert_eq!(tree, [u32::MAX, 0, 0, 2, u32::MAX]);
    edges.undirected().predecessors(&[VertexId(4)], &[8, 7, 5, 5, 0], &mut tree).unwrap();
    assert_eq!(tree, [2, 2, 3, 4, u32::MAX]);
}

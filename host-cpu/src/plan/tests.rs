use super::*;

const ROADS: Profile = Profile {
    vertex_count: 40_000,
    size: 150_000,
    bucket_shift: 4,
    median_weight: 50,
    onward_degree: 3,
};
const RANDOM: Profile = Profile { vertex_count: 100_000, size: 600_000, onward_degree: 5, ..ROADS };

fn far(rows: usize) -> Demand {
    Demand { rows, most_threads: 2, is_local: Some(false), ..Demand::default() }
}

fn surveyed(is_small_world: bool) -> History {
    History { is_small_world: Some(is_small_world), ..History::default() }
}

fn contracted(status: Status) -> History {
    let layouts = ByForm { plain: None, hierarchy: Some(status) };
    History { contraction: Contraction::Complete, layouts, ..surveyed(false) }
}

const SEARCH: Action = Action::Search(Method::RhoStepping);

#[test]
fn it_asks_for_what_it_does_not_know_and_only_if_that_matters() {
    let unprobed = Demand { is_local: None, ..far(1000) };
    assert_eq!(plan(&ROADS, &History::default(), &Demand { rows: 2, ..unprobed }), SEARCH);
    assert_eq!(plan(&ROADS, &History::default(), &unprobed), Action::Prepare(Preparing::Survey));
    assert_eq!(plan(&ROADS, &surveyed(false), &unprobed), Action::Probe);
    assert_eq!(
        plan(&ROADS, &surveyed(false), &Demand { is_local: Some(true), ..unprobed }),
        SEARCH
    );
}

#[test]
fn contraction_gets_the_work_that_it_would_save_and_is_redone_only_for_far_more() {
    let contract = |searches| Action::Prepare(Preparing::Contract(searches * ROADS.size));
    assert_eq!(plan(&ROADS, &surveyed(false), &far(109)), SEARCH);
    assert_eq!(plan(&ROADS, &surveyed(false), &far(110)), contract(110));
    let busy = History { work: 100 * ROADS.size, ..surveyed(false) };
    assert_eq!(plan(&ROADS, &busy, &far(10)), contract(110));

    let contraction = Contraction::CutShort(200 * ROADS.size);
    let cut_short = History { contraction, ..contracted(Status::Untried) };
    assert_eq!(plan(&ROADS, &cut_short, &far(799)), Action::Sweep(Form::Hierarchy));
    assert_eq!(plan(&ROADS, &cut_short, &far(800)), contract(800));
}

#[test]
fn a_small_world_is_contracted_only_once_its_batches_prove_slow() {
    assert_eq!(plan(&RANDOM, &surveyed(true), &far(500)), Action::Prepare(Preparing::LayOut));
    let mut laid_out = surveyed(true);
    laid_out.layouts.plain = Some(Status::Untried);
    let mut demand = far(500);
    assert_eq!(plan(&RANDOM, &laid_out, &demand), Action::Sweep(Form::Plain));
    demand.verdicts.plain = Verdict::Slow;
    assert!(matches!(plan(&RANDOM, &laid_out, &demand), Action::Prepare(Preparing::Contract(_))));
}

#[test]
fn a_few_rows_use_a_hierarchy_only_if_its_trial_was_quicker_than_their_searches() {
    let try_it = Action::Prepare(Preparing::Try(Form::Hierarchy));
    assert_eq!(plan(&ROADS, &contracted(Status::Untried), &far(1)), try_it);
    assert_eq!(plan(&ROADS, &contracted(Status::InDoubt), &far(1000)), try_it);
    assert_eq!(
        plan(&ROADS, &contracted(Status::Tried(100)), &far(1)),
        Action::Sweep(Form::Hierarchy)
    );
    let large_core = contracted(Status::Tried(10 * ROADS.size));
    assert_eq!(plan(&ROADS, &large_core, &far(1)), SEARCH);
    assert_eq!(plan(&ROADS, &large_core, &far(10)), Action::Sweep(Form::Hierarchy));
    let given_up = contracted(Status::Tried(usize::MAX));
    assert_eq!(plan(&ROADS, &given_up, &far(10)), SEARCH);
    assert_eq!(plan(&ROADS, &given_up, &far(64)), Action::Sweep(Form::Hierarchy));
}

#[test]
fn nothing_is_prepared_after_the_user_has_prepared_or_when_memory_is_short() {
    for profile in [ROADS, RANDOM] {
        for history in
            [History::default(), surveyed(true), surveyed(false), contracted(Status::InDoubt)]
        {
            for rows in [1, 20, 5000] {
                let step = plan(&profile, &History { is_final: true, ..history }, &far(rows));
                assert!(!matches!(step, Action::Prepare(_)), "{step:?} after {history:?}");
                let step =
                    plan(&profile, &history, &Demand { is_short_of_memory: true, ..far(rows) });
                assert!(matches!(step, Action::Search(_)), "{step:?} after {history:?}");
            }
        }
    }
}

# The breaks that `scripts/release faults` plants, one at a time.
#
#   fault NAME CHECK FILE RIGHT WRONG WORDS
#
# RIGHT must stand in FILE exactly once, and WRONG takes its place. CHECK must then fail, and say
# WORDS. Those of the wheel come last, since each has it built again.
# shellcheck shell=bash

fault lost-feature names Cargo.toml \
    'default = ["cpu"]' 'default = []' \
    'feature default gives cpu'

fault renamed-flag names cli/src/commands/info.rs \
    'raw_ids: bool' '#[arg(long = "plain-ids")] raw_ids: bool' \
    'minplus info: --raw-ids'

fault exit-status tests cli/src/main.rs \
    'Ok(Answer::No) => ExitCode::from(1)' 'Ok(Answer::No) => ExitCode::from(3)' \
    '$ minplus path town.csv Depot Lighthouse'

fault renamed-column tests formats/src/write/spelling.rs \
    'total,farthest\n' 'total,largest\n' \
    '$ minplus costs town.csv --from Depot,Quay --summary'

# A private item hides one that a glob would export.
fault lost-type tests src/lib.rs \
    'pub use minplus_hal::*;' 'pub use minplus_hal::*; struct RoundLoop;' \
    'struct `RoundLoop` is private'

fault lost-type-of-the-readme docs src/lib.rs \
    'pub use minplus_core::*;' 'pub use minplus_core::*; struct QueueSlot;' \
    'struct `QueueSlot` is private'

fault type-needs-another-feature examples src/lib.rs \
    'pub use network::' '#[cfg(feature = "zarr")] pub use network::' \
    'no `Network` in the root'

fault module-needs-std firmware src/lib.rs \
    'pub use minplus_hal::*;' '#[cfg(feature = "cpu")] pub use minplus_hal::*;' \
    'could not compile `no-panic`'

fault renamed-method names bindings/python/minplus/_queries.py \
    'def summaries(' 'def summary(' \
    'minplus.Graph.summaries'

fault other-result python bindings/python/minplus/_results.py \
    'class Path:' 'class Path:
    __repr__ = object.__repr__' \
    'test_a_pages_blocks_run_in_order[python.md]'

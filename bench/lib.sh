# What the benchmark's parts share. Each part is a folder with a script `run` that sources this.
# shellcheck shell=bash
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/lib.sh"

# Generated graphs are kept from run to run, as a seed always gives the same file.
WORKLOADS=$TOOLS/workloads
mkdir -p "$WORKLOADS"

# minplus ARG...: the command, built as its users build it.
minplus() { cargo run --quiet --release --locked -p minplus-cli -- "$@"; }

# install_wheel [EXTRAS]: builds the wheel as its users do, and installs it in the Python environment.
install_wheel() {
    local wheels
    need_python maturin
    wheels=$(mktemp -d)
    maturin build --quiet --release --out "$wheels" >&2
    pip uninstall --quiet --yes minplus 2>/dev/null
    need_python "$(echo "$wheels"/*.whl)${1:+[$1]}"
    rm -rf "$wheels"
}

# paper_workload FILE: prints the path of paper100k or paper1m, as .gr or .csv.
paper_workload() {
    local file=$WORKLOADS/$1 size
    case $1 in
    paper100k.*) size=(--vertices 100000 --degree 5) ;;
    paper1m.*) size=(--vertices 1000000 --degree 10) ;;
    *) fail "no workload '$1'" ;;
    esac
    [[ -f $file ]] || minplus generate paper "${size[@]}" --seed 1 -o "$file" >&2
    echo "$file"
}

# build_on_release FOLDER PROGRAM [FEATURE]: builds one of today's crates on the last release's, with
# the release's own lock file, and prints the program's path. It fails if the clone lacks the release.
build_on_release() {
    local commit release
    read -r _ commit < <(tail -n 1 tests/release/releases)
    release=$PWD/target/bench-release/$commit
    git cat-file -e "$commit^{commit}" 2>/dev/null || return
    if [[ ! -d $release ]]; then
        mkdir -p "$release"
        git archive "$commit" | tar -x -C "$release"
        sed -i.old -e '/^members = /,/]/s|"bench/[^"]*",||g' -e 's|^members = \[|&"today/*",|' \
            "$release/Cargo.toml"
    fi
    mkdir -p "$release/today/$2"
    cp -Rp "$1/." "$release/today/$2"
    cargo build --quiet --release --manifest-path "$release/today/$2/Cargo.toml" \
        --target-dir "$release/target" --no-default-features --features "${3:-}" || exit
    echo "$release/target/release/$2"
}

# The crates that route on a hierarchy, as one program.
HIERARCHY_PEERS=$PWD/target/release/minplus-bench-peers

build_hierarchy_peers() {
    cargo build --quiet --release --locked --manifest-path bench/roads/peers/Cargo.toml \
        --target-dir target && return
    echo "Skipped the crates that have a hierarchy: they need a C++ compiler with OpenMP."
    return 1
}

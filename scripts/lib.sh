# What the scripts share. Sourcing it moves to the repository's root and stops at any failure.
# shellcheck shell=bash
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

TOOLS=${MINPLUS_TOOLS:-$HOME/.cache/minplus}
mkdir -p "$TOOLS"
export PATH="$TOOLS/bin:$PATH:$HOME/.cargo/bin"

have() { command -v "$1" >/dev/null; }

fail() {
    echo "error: $*" >&2
    exit 1
}

# step TITLE COMMAND...: runs the command under a heading, and says how long it took.
step() {
    local title=$1 start=$SECONDS
    shift
    printf '\n== %s\n' "$title"
    "$@"
    printf '== %s: %d s\n' "$title" $((SECONDS - start))
}

# need_cargo_tool CRATE: installs the crate's command, of the same name, unless it is there.
need_cargo_tool() {
    have "$1" || cargo install --locked --debug --root "$TOOLS" "$1"
}

# need_python PACKAGE...: activates the project's virtual environment, with these packages in it.
need_python() {
    [[ -x $TOOLS/venv/bin/pip ]] || python3 -m venv --clear "$TOOLS/venv"
    export VIRTUAL_ENV=$TOOLS/venv PATH="$TOOLS/venv/bin:$PATH"
    pip install --quiet --disable-pip-version-check "$@"
}

have cargo || fail "Rust is not installed; see https://rustup.rs"

# Installs the bare-metal tools that are missing. Source it after scripts/lib.sh.
# shellcheck shell=bash

# need_targets TARGET...: lets cargo build for each, with rustup's `core` or else one built here.
need_targets() {
    local target cores missing=() variable
    cores=$TOOLS/core-$(rustc --version | cut -d' ' -f2)
    for target in "$@"; do
        [[ ! -d $(rustc --print target-libdir --target "$target") ]] || continue
        if [[ ! -d $cores/$target ]]; then
            rustup target add "$target" && continue
            missing+=("$target")
        fi
        variable=$(tr 'a-z.-' 'A-Z__' <<<"CARGO_TARGET_${target}_RUSTFLAGS")
        export "$variable=-L $cores/$target"
    done
    ((${#missing[@]} == 0)) || build_core "$cores" "${missing[@]}"
}

# build_core FOLDER TARGET...: compiles `core` from source, once for all profiles and workspaces.
build_core() {
    local cores=$1 library version work target
    shift
    echo "rustup cannot add $*, so core is built from source"
    library=$(rustc --print sysroot)/lib/rustlib/src/rust/library
    if [[ ! -d $library ]]; then
        version=$(rustc --version | cut -d' ' -f2)
        library=$TOOLS/rust-src-$version/lib/rustlib/src/rust/library
        [[ -d $library ]] || have micromamba || fail "run 'rustup target add $*'"
        [[ -d $library ]] ||
            micromamba create -q -y -p "$TOOLS/rust-src-$version" -c conda-forge "rust-src=$version"
    fi
    work=$(mktemp -d "$TOOLS/core.XXXXXX")
    printf '[package]\nname = "empty"\nedition = "2024"\n[lib]\npath = "lib.rs"\n[workspace]\n' \
        >"$work/Cargo.toml"
    echo '#![no_std]' >"$work/lib.rs"
    RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$library RUSTFLAGS=-Cembed-bitcode=yes \
        cargo build --quiet --release -Zbuild-std=core "${@/#/--target=}" \
        --manifest-path "$work/Cargo.toml" --target-dir "$work"
    mkdir -p "$cores"
    for target in "$@"; do
        mkdir "$work/ready"
        cp "$work/$target"/release/deps/lib{core,compiler_builtins}-*.rlib "$work/ready"
        mv "$work/ready" "$cores/$target"
    done
    rm -rf "$work"
}

need_qemu() { need_debian_command qemu-system-arm qemu-system-arm; }

# The command that MINPLUS_COMMAND names, or else one built here.
minplus() {
    if [[ -n ${MINPLUS_COMMAND:-} ]]; then
        "$MINPLUS_COMMAND" "$@"
    else
        cargo run --quiet --locked -p minplus-cli -- "$@"
    fi
}

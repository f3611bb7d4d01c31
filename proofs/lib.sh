# Running ACL2, for scripts/prove and the benchmark. Source it after scripts/lib.sh.
# ACL2 may name the program to use. Otherwise it is Debian's, unpacked if need be.
# shellcheck shell=bash

build=$PWD/target/proofs
# The largest book takes half of this. Unlike a timeout, it is the same on every machine.
step_limit=2000000

# Debian's `acl2` command needs the community books, which ours do not, so run its image.
find_acl2() {
    [[ -z ${ACL2:-} ]] || return 0
    ACL2=$(compgen -G '/usr/lib/acl2-*/saved_acl2' | tail -n 1) && return
    local image="$TOOLS/acl2/usr/lib/acl2-*/saved_acl2"
    if ! compgen -G "$image" >/dev/null; then
        have apt-get || fail "install ACL2 8.5 or later, and set ACL2 to its path"
        unpack_debian "$TOOLS/acl2" acl2 >&2
    fi
    ACL2=$(compgen -G "$image")
    libraries=$(printf '%s:' "$TOOLS"/acl2/{,usr/}lib/*-linux-gnu*)
    libraries=${libraries%:}
}

# Evaluates forms, which exit with status 0 on success: ACL2 itself exits with 0 after an error.
acl2() {
    local log=$1 forms=$2
    LD_LIBRARY_PATH=${libraries:-${LD_LIBRARY_PATH:-}} ACL2_SYSTEM_BOOKS=$build/no-books \
        ACL2_CUSTOMIZATION=NONE GCL_MEM_MULTIPLE=0.25 \
        timeout 900 "$ACL2" >"$log" 2>&1 <<<"$forms (exit 1)"
}

try_to_certify() {
    acl2 "$1.log" "(mv-let (failed value state)
        (with-prover-step-limit $step_limit
          (certify-book \"$1\" 0 t :skip-proofs-okp nil :defaxioms-okp nil :ttags nil))
        (declare (ignore value))
        (prog2\$ (exit (if failed 1 0)) state))" && [[ -f $1.cert ]]
}

# Certifies a book, after those that it includes.
certify() {
    local book included
    book=$(realpath -m "$1")
    [[ ! -f $book.cert ]] || return 0
    for included in $(sed -n 's/^(include-book "\([^"]*\)")/\1/p' "$book.lisp"); do
        certify "$(dirname "$book")/$included"
    done
    try_to_certify "$book" || { tail -n 80 "$book.log" && fail "$book.lisp is not certified"; }
    echo "certified ${book#"$build/"}"
}

# replay TRANSCRIPT [BOOK STOBJ]: puts the Rust's requests to the model, which must answer the same.
replay() {
    acl2 "$1.log" "(include-book \"$build/${2:-replay}\") (replay \"$1\" ${3-data} state)" &&
        grep -oE '(the model:|The model and the (core|Rust) agree).*' "$1.log" ||
        { tail -n 40 "$1.log" >&2 && fail "the model disagrees with $1"; }
}

# Leaves the books in $build, with none certified.
copy_books() {
    rm -rf "$build"
    mkdir -p "$build/no-books"
    build=$(realpath "$build")
    (cd proofs && find . -name '*.lisp' | tar -cf - -T -) | tar -xf - -C "$build"
}

find_acl2

#!/bin/bash
# Shows that the soundness tests can fail. Each safeguard in safeguards.sh gets a switch in a copy of the tree, which is
# built once. The tests must pass with every switch off, and fail with any one on.
#
#   sabotage.sh [NAME...]   tries those switches, or all
#   sabotage.sh --check     only checks that every switch still fits the source, and compiles
set -euo pipefail
cd "$(dirname "$0")/.."

# A sabotaged test that runs this long has hung, which does not count as noticing.
MOST_SECONDS=600

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
# At the same path each time, the compiler can reuse its work.
copy=$CARGO_TARGET_DIR/sabotage
rm -rf "$copy" && mkdir -p "$copy"
cp -r Cargo.toml Cargo.lock build.rs cbindgen.toml src include tests benches check docs fuzz "$copy"
cd "$copy"

# The copy shares the real crate's compiled dependencies. Its own version keeps cargo from taking one for the other.
sed -i '/^name = "lowbound\(-check\)\?"$/{n;/^version/s/"$/-sabotaged"/}' Cargo.toml Cargo.lock check/.package/Cargo.toml
sed -i '/^crate-type/d' Cargo.toml

tee -a check/src/lib.rs >> src/lib.rs <<'RUST'
fn sabotaged(name: &str) -> bool {
    static CHOSEN: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
        // One failure is enough, so the other tests are not waited for.
        std::panic::set_hook(Box::new(|panic| {
            let report = format!("\ncaught by {} {panic}\n", std::thread::current().name().unwrap_or("a thread"));
            _ = std::io::Write::write_all(&mut std::io::stderr(), report.as_bytes());
            std::process::exit(1)
        }));
        std::env::var("SABOTAGE").unwrap()
    });
    *CHOSEN == name
}
RUST

names=() misfits=0
declare -A tests_of suite_of
in_crate() { folder=$1 suite=$2; }
caught_by() { tests=$1; }
switch() {
    local text
    text=$(cat "$folder/$2") || true
    if [[ $text != *"$3"* || $text == *"$3"*"$3"* ]]; then
        echo "$1: $folder/$2 must hold \`$3\` once; mend fuzz/safeguards.sh" >&2
        misfits=1
        return
    fi
    printf '%s\n' "${text%%"$3"*}(if crate::sabotaged(\"$1\") { $4 } else { $3 })${text#*"$3"}" > "$folder/$2"
    names+=("$1")
    tests_of[$1]=$tests suite_of[$1]=$suite
}
source fuzz/safeguards.sh
[ $misfits = 0 ] || exit 1

# The switches draw warnings, so the output is shown only on failure.
quietly() { "$@" > log 2>&1 || { cat log >&2; return 1; }; }

if [ "${1:-}" = --check ]; then
    quietly ${CARGO:-cargo} check --locked --features header --lib --profile test
    quietly ${CARGO:-cargo} check --locked --package lowbound-check --lib
    echo "All ${#names[@]} switches fit the source, and compile."
    exit
fi

[ $# = 0 ] || names=("$@")
chosen=$(for name in "${names[@]}"; do echo "${suite_of[$name]:?is no switch} ${tests_of[$name]}"; done | sort -u)
for suite in $(cut -d ' ' -f 1 <<< "$chosen" | uniq); do
    [ $suite = lib ] && target=(--package lowbound --lib) || target=(-p lowbound -p lowbound-check --test $suite)
    quietly ${CARGO:-cargo} test --locked --features header "${target[@]}" --no-run --color never
    cp "$(sed -n 's/^ *Executable.*(\(.*\))$/\1/p' log)" $suite
    SABOTAGE=none quietly ./$suite $(sed -n "s/^$suite //p" <<< "$chosen") ||
        { echo "The tests fail with no sabotage." >&2; exit 1; }
done
caught=0
for name in "${names[@]}"; do
    if ! SABOTAGE=$name timeout $MOST_SECONDS ./${suite_of[$name]} "${tests_of[$name]}" > log 2>&1 &&
        report=$(grep -m 1 '^caught by ' log); then
        echo "$name: ${report%:}"
        caught=$((caught + 1))
    else
        echo "$name: MISSED by ${tests_of[$name]}"
    fi
done
echo "$caught of ${#names[@]} sabotages were caught."
[ $caught = ${#names[@]} ]

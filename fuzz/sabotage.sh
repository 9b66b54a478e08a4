#!/bin/bash
# Shows that the soundness tests can fail. Each safeguard of the proofs gets a switch in a copy of the tree, which is
# built once. The tests must pass with every switch off, and fail with any one on.
set -euo pipefail
cd "$(dirname "$0")/.."

# A folder of its own, so that cargo never takes a sabotaged build for the real one.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}/sabotage"
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r Cargo.toml Cargo.lock build.rs cbindgen.toml src include tests benches fuzz "$copy"
cd "$copy"

cat >> src/lib.rs <<'RUST'
fn sabotaged(name: &str) -> bool {
    static CHOSEN: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| std::env::var("SABOTAGE").unwrap());
    *CHOSEN == name
}
RUST

names=()
# Takes a name, a file, an expression that occurs there once, and what replaces it.
switch() {
    local text
    text=$(<"src/$2")
    [[ $text == *"$3"* && $text != *"$3"*"$3"* ]] || { echo "src/$2 must hold \`$3\` once" >&2; exit 1; }
    printf '%s\n' "${text%%"$3"*}(if crate::sabotaged(\"$1\") { $4 } else { $3 })${text#*"$3"}" > "src/$2"
    names+=("$1")
}

switch shift-price certify/quadratic.rs '0.5 * square[0]' '0.499 * square[0]'
switch factor-margin certify/quadratic.rs \
    '(layout.size() as f64 + 4.0) * (layout.widest as f64 + 4.0) * f64::EPSILON' '0.0'
switch assembly-margin certify/quadratic.rs 'self.assembly_margin(view.node, dual)' '0.0'
switch polygon-weight certify/quadratic.rs 'polygon.1 > 0.0' 'true'
switch polygon-constant certify/quadratic.rs 'self.constant -= weight * c * (c - 1.0)' ''
switch polygon-repeat certify/quadratic.rs '(other.start..other.end).contains(&row)' 'false'
switch pivot-sign certify/cholesky.rs '!(LEAST_PIVOT..f64::INFINITY).contains(&pivot)' 'pivot = pivot.abs(); false'
switch value-distance certify/values.rs '(indicator - centre).abs()' '1.000001 * (indicator - centre).abs()'
switch lp-rounding certify/linear.rs \
    'rounded * if rounded > 0.0 { 1.0 - f64::EPSILON } else { 1.0 + f64::EPSILON }' 'rounded'
switch struck-value certify/linear.rs 'self.confirm_struck(model, node, (starts, struck), watch)' \
    'self.excess.iter_mut().zip(struck).filter(|pair| *pair.1).for_each(|pair| *pair.0 = f64::INFINITY); true'
switch stale-proof certify/ledger.rs 'proved.stamp == self.node_stamp' 'true'
switch stale-basis certify/checker.rs 'dual.basis.is_ready(ledger)' 'true'
switch other-costs certify/ledger.rs 'self.model.is_copy_of(model)' 'true'
switch other-domains certify/ledger.rs 'self.page.includes(domains)' 'true'
switch entrywise-margin certify/entrywise.rs '8.0 * terms as f64 * f64::EPSILON * magnitude' '0.0'
switch slack-entries certify/entrywise.rs 'least(entry, 0.0) * slack.most' '0.0'
switch value-pairs certify/entrywise.rs 'rest + 2.0 * entry' 'rest + 2.0 * entry.abs()'
switch slack-size certify/lifting.rs '(span.high - span.low) as f64' '0.5 * (span.high - span.low) as f64'
switch row-conflict certify/lifting.rs 'first.1 + second.1 > room' 'first.1 + second.1 >= room'
switch lifted-ceiling certify/lifting.rs 'self.ceiling + 1e-6' '0.5 * self.ceiling'
switch stale-lifting certify/checker.rs 'lifting.is_ready(ledger)' 'true'
switch open-cases certify/cover.rs 'self.closed.min(self.open.least())' 'self.closed'
switch closed-case certify/cover.rs 'self.closed.min(case.bound)' 'self.closed'
switch sum-rounding base/cost.rs 'if error < 0.0 { sum.next_down() } else { sum }' 'sum'
switch cost-rounding base/cost.rs 'if self.low < 0.0 { self.high.next_down() } else { self.high }' 'self.high'
switch grid-step model/grid.rs 'gcd(*step, whole)' 'whole.max(*step)'
switch none-label presolve/choices.rs 'row.span.contains(sign * all_cold)' 'false'
switch one-hot presolve/choices.rs 'least + second > room' 'true'
switch row-shift presolve/rows.rs 'i128::from(cold)' '0'
switch long-sums presolve/costs.rs 'sum.terms().enumerate()' 'Sum::from_iter([sum.cost()]).terms().enumerate()'
switch implied-row presolve/different.rs 'members.len() >= labels' 'true'
switch stale-recoding presolve/mod.rs 'terms.next().is_none()' 'true'
switch later-labels presolve/coding.rs 'join(both[1 - member.hot], after)' 'both[1 - member.hot]'
switch even-cycle certify/cuts.rs 'changes % 2 == 1' 'true'
switch clique-labels certify/cuts.rs 'Cut::least_pairs(members.len(), labels)' 'Cut::least_pairs(members.len(), 2)'
switch other-labels certify/cuts.rs 'one.1 == other.1' 'true'
switch cut-weight certify/cyclic.rs '(LEAST_WEIGHT..=MAX_MAGNITUDE).contains(&cut.1)' 'cut.1.is_finite()'
switch cut-rounding certify/cyclic.rs 'add_down(*charge, -f64::from(sign) * weight)' '*charge - f64::from(sign) * weight'
switch open-side certify/cover.rs 'turn.bound.max(case.bound)' 'closed'
switch open-turns certify/exact.rs '!turn.is_reversed' 'false'
switch unit-rounding exact/network.rs '(cost * scale) as Units' '(cost * scale).ceil() as Units'
switch second-partner exact/merge.rs 'partners.next().is_some()' 'false'
switch loan exact/consistency.rs 'FULL && !self.owed.is_empty()' 'false'
switch dominance presolve/reduce/dominance.rs 'own.sides.iter().map(least_saving).fold(unary, add)' \
    'own.sides.iter().map(least_saving).fold(unary + 1.0, add)'
switch roof-shift presolve/reduce/roof.rs 'joint.min(0)' '0'

suite() {
    SABOTAGE=$1 RUST_BACKTRACE=0 ${CARGO:-cargo} test --locked --no-default-features --lib -- certify presolve > log 2>&1
}

suite none || { cat log; echo "the tests fail with no sabotage" >&2; exit 1; }
missed=0
for name in "${names[@]}"; do
    if ! suite "$name" && caught=$(sed -n 's/^test \(.*\) \.\.\. FAILED$/    \1/p' log) && [[ $caught ]]; then
        printf '%s: caught by\n%s\n' "$name" "$caught"
    else
        echo "$name: MISSED"
        missed=1
    fi
done
exit $missed

# The safeguards that fuzz/sabotage.sh removes, one at a time. It defines the commands:
#
#   in_crate FOLDER SUITE       the source of the switches below it, and `lib` or the name of its integration test
#   caught_by FILTER            the tests that must notice the switches below it
#   switch NAME FILE OLD NEW    OLD is an expression that occurs once in that file, and NEW replaces it

in_crate src lib

# Semidefinite certificates
caught_by certify::tests::exact
switch shift-price certify/quadratic.rs '0.5 * square[0]' '0.499 * square[0]'
switch factor-margin certify/quadratic.rs \
    '(layout.size() as f64 + 4.0) * (layout.widest as f64 + 4.0) * f64::EPSILON' '0.0'
switch assembly-margin certify/quadratic.rs 'self.assembly_margin(view.node, dual)' '0.0'
switch pivot-sign certify/cholesky.rs '!(LEAST_PIVOT..f64::INFINITY).contains(&pivot)' 'pivot = pivot.abs(); false'
switch value-distance certify/values.rs '(indicator - centre).abs()' '1.000001 * (indicator - centre).abs()'

# Duals that an engine got wrong, and stale proofs
caught_by certify::tests::duals
switch hypermetric-weight certify/quadratic.rs 'inequality.1 > 0.0' 'true'
switch hypermetric-constant certify/quadratic.rs 'self.constant -= weight * c * (c - 1.0)' ''
switch hypermetric-repeat certify/quadratic.rs '(other.start..other.end).contains(&row)' 'false'
switch struck-value certify/linear.rs 'self.confirm_struck((model, node), dual.struck, watch).is_none()' \
    'self.excess.iter_mut().zip(dual.struck).filter(|pair| *pair.1).for_each(|pair| *pair.0 = f64::INFINITY); false'
switch stale-proof state/ledger.rs 'proved.stamp() == self.node_stamp()' 'true'
switch stale-basis certify/checker.rs 'dual.basis.is_ready(subject)' 'true'

# Proofs that were made for another ledger
caught_by state::tests::stamps
switch related-ledger certify/proved.rs 'self.0.fetch_add(1, Ordering::Relaxed)' '0'
switch unrelated-ledger certify/proved.rs 'Arc::as_ptr(&self.0).addr()' '1'
switch page-stamp state/ledger.rs 'proved.stamp() == self.page_seal.stamp()' 'true'

# The entrywise certificate
caught_by certify::tests::entrywise
switch entrywise-margin certify/entrywise.rs '8.0 * terms as f64 * f64::EPSILON * magnitude' '0.0'
switch slack-entries certify/entrywise.rs 'least(entry, 0.0) * slack.most' '0.0'
switch value-pairs certify/entrywise.rs 'rest + 2.0 * entry' 'rest + 2.0 * entry.abs()'
switch slack-size certify/lifting.rs '(span.high - span.low) as f64' '0.5 * (span.high - span.low) as f64'
switch row-conflict certify/lifting.rs 'first.1 + second.1 > room' 'first.1 + second.1 >= room'
switch lifted-products certify/lifting.rs 'row.1.products.is_empty()' 'true'
switch lifted-ceiling certify/lifting.rs 'self.ceiling + 1e-6' '0.5 * self.ceiling'
switch stale-lifting certify/checker.rs 'lifting.is_ready(subject)' 'true'

# Assignment bounds
caught_by certify::tests::leaders
switch price-sign certify/leaders.rs 'price.clamp(0, MOST_PRICE)' 'price.clamp(-MOST_PRICE, MOST_PRICE)'
switch bench-price certify/leaders.rs 'own.0 != BENCH' 'true'
switch leader-share certify/leaders.rs '0.5 / self.unit' '0.6 / self.unit'
switch leader-units certify/leaders.rs '(cost * scale) as i64' '(cost * scale).ceil() as i64'
switch foreign-flow certify/leaders/sorted.rs 'origins[end.other as usize] == origins[variable]' 'true'
switch stale-leaders certify/checker.rs 'leaders.is_ready(subject)' 'true'

# Rounding in the LP and in costs
caught_by certify::tests::linear
switch lp-rounding certify/linear.rs \
    'rounded * if rounded > 0.0 { 1.0 - f64::EPSILON } else { 1.0 + f64::EPSILON }' 'rounded'
switch sum-rounding base/cost.rs 'if error < 0.0 { sum.next_down() } else { sum }' 'sum'
switch cost-rounding base/cost.rs 'down_if(self.low < 0.0, self.high)' 'self.high'
switch grid-step model/grid.rs 'gcd(*step, whole)' 'whole.max(*step)'

# Cuts
caught_by certify::tests::cuts
switch even-cycle certify/cuts.rs 'changes % 2 == 1' 'true'
switch clique-labels certify/cuts.rs 'Cut::least_pairs(members.len(), labels)' 'Cut::least_pairs(members.len(), 2)'
switch other-labels certify/cuts.rs 'one.1 == other.1' 'true'
switch partition-length certify/cuts.rs 'path.len() as i64 - 2' 'path.len() as i64 - 3'
switch split-repeat certify/cuts.rs 'low < high' 'true'
switch potts-charge certify/charges.rs 'add_down(same, self.sames[link])' 'same'
switch potts-places node/messages.rs 'same <= different && self.table.shape() == (out.len(), out.len()) && weights.len() == out.len()' \
    'same <= different'
switch potts-entries certify/charges.rs 'self.can_charge()' 'true'
switch cut-weight certify/charges.rs '(LEAST_WEIGHT..=MAX_MAGNITUDE).contains(&weight)' 'weight.is_finite()'
switch cut-rounding certify/charges.rs 'add_down(*cost, -f64::from(sign) * weight)' '*cost - f64::from(sign) * weight'
switch conflict-repeat certify/cuts.rs 'one < next' 'true'
switch conflict-product certify/cuts.rs 'self.terms.push((Term::Both { link, values }, 1))' '()'
switch inner-pair certify/cuts.rs '(layers[end], labels[end])' '(layers[end], labels[1 - end])'

# Factors in the linear certificate
caught_by certify::tests::factors
switch factor-message node/messages.rs '-self.get(slot)' '0.0'
switch factor-rounding certify/linear.rs 'factor.pull_all((&mut self.weights, weigh), (&mut self.paths, add_down), watch)' \
    'factor.pull_all((&mut self.weights, weigh), (&mut self.paths, |a, b| a + b), watch)'
switch factor-rise certify/linear.rs 'add_down(sum, weight)' 'sum + weight.abs()'
switch factor-strike certify/linear.rs '**sum == f64::INFINITY' '**sum > 1.0'
switch factor-charge certify/charges.rs 'lower(&mut self.tuples[start + tuple])' 'self.tuples[start + tuple] += weight'
switch factor-least node/factors.rs 'leaves.fold(Cost::FORBIDDEN, Cost::min)' 'leaves.fold(Cost::LOWEST, Cost::max)'

# The cases of a search
caught_by state::tests::cover
switch other-costs state/ledger.rs 'self.model().is_copy_of(model)' 'true'
switch other-domains state/ledger.rs 'self.page.includes(domains)' 'true'
switch open-cases state/cover.rs 'self.closed.min(self.open.least())' 'self.closed'
switch closed-case state/cover.rs 'self.closed.min(case.bound)' 'self.closed'
caught_by state::tests::trail
switch shared-step state/trail.rs 'last.users == 1' 'true'
switch released-step state/trail.rs 'step.users > 0' 'false'

# Calls that are cut short, and a recoding that comes late
caught_by state::tests::postponed
switch rough-unary state/rough.rs 'model.unary[value] < least' 'true'
switch rough-functions state/rough.rs 'function.costs().reduce(Cost::min)' 'function.costs().reduce(Cost::max)'
switch rough-leaf state/rough.rs 'model.total(labels).min(others)' 'model.total(labels)'
switch recoded-domains state/page.rs 'copied(recoding.encode_domains(&self.domains))?' 'filled(recoded.values(), true)?'

# Elimination and depth-first branch and bound
caught_by state::tests::methods
switch open-side state/cover.rs 'turn.bound.max(case.bound())' 'closed'
switch open-turns state/exact.rs '!turn.is_reversed' 'false'
switch unit-rounding exact/network.rs 'scaled as Units' 'scaled.ceil() as Units'
switch second-partner exact/merge.rs 'partners.next().is_some()' 'false'
switch loan exact/consistency.rs 'FULL && !self.owed.is_empty()' 'false'
switch factor-support model/diagrams/reach.rs 'leads_on[branch.to as usize]' 'branch.label > 0'
switch branch-charge node/residual.rs 'add_down(onward, -self.sums[state])' 'onward.max(0.0)'
switch factor-shift exact/consistency/factors.rs 'self.cells.add(shift, change)' ''
switch factor-loan exact/consistency/factors.rs '(*weight - *least, has_risen || change > 0)' '(*weight, has_risen || change > 0)'
switch factor-merged exact/merge.rs 'node.factors.of(other).is_empty()' 'true'

switch row-merged exact/merge.rs '!rows.bind(other)' 'true'

# Rows in the exact methods
caught_by state::tests::rows
switch row-spent exact/consistency/sums.rs 'span.low <= low && high <= span.high' 'high <= span.high'
switch row-taken-product exact/consistency/sums.rs 'if is_live { product } else { 0 }' 'product'
switch row-open-products exact/consistency/sums.rs 'i128::from(load.weight + load.fall)' 'i128::from(load.weight)'
switch row-fixed-partner exact/consistency/sums.rs 'load.weight += partner.coefficient' ''
switch row-component exact/backtrack.rs '!sums.is_spent[row] && self.crossed.insert(row)' 'false'
switch price-half exact/consistency/sums.rs '2 * i128::from(load.weight) + i128::from(open)' '2 * i128::from(load.weight)'
switch price-of-value exact/consistency/prices.rs 'own[label as usize] - least' '2.0 * (own[label as usize] - least)'
switch price-of-branch exact/backtrack.rs '(decision.bound, false)' '(self.pricing.bound, false)'
switch diagram-products exact/rows/diagram.rs 'farthest < member.terms().end' 'true'
switch diagram-safe exact/rows/diagram.rs 'span.contains(low) && span.contains(high)' 'span.contains(low)'

# Buckets
caught_by state::tests::methods
switch bucket-least exact/buckets.rs 'cells[places[0]].min(sum)' 'sum'
switch bucket-top exact/buckets.rs 'sum < self.top' 'sum < self.top / 2'
switch bucket-outside exact/buckets.rs 'least - self.cells[self.results[variable]]' 'least'
switch bucket-own-result exact/buckets.rs 'sum - cells[place]' 'sum'
switch bucket-value exact/buckets.rs 'cells[answers + places[1]].min(sum)' 'sum'
switch bucket-table-once exact/buckets.rs 'Some(level) == last' 'true'
switch bucket-factor-once exact/buckets.rs 'order.turns[other] >= order.turns[variable]' 'order.turns[other] >= order.turns[variable].saturating_sub(1)'

# Cores and packings
caught_by exact::cores::sat
switch lesson-literal exact/cores/sat.rs 'self.is_implied(lesson[place])?' 'true'
switch core-cause exact/cores/sat.rs 'self.core.try_push(!literal)?' '()'
caught_by state::tests::attempts
switch core-weight exact/cores/mod.rs 'self.weights[payer.index()] -= least' 'self.weights[payer.index()] -= least / 2'
switch core-count exact/cores/mod.rs 'output.count + 1' 'output.count'
switch core-hardening exact/cores/mod.rs 'self.weights[payer.index()] >= room.max(1)' '2 * self.weights[payer.index()] >= room.max(1)'
switch core-trial exact/cores/mod.rs 'self.core.insert(untried, tried)' ''
switch core-clique exact/cores/cliques.rs 'marks[own.index()] == mark && !watch.stopped()' '*own != next'
switch counter-parts exact/cores/counters.rs '(right, held - from_left)' '(right, (held - from_left).min(1))'
switch ladder-rise exact/cores/encode.rs 'rung.0 - below.0' 'rung.0'
switch ladder-partners exact/cores/encode.rs 'partner.1 < cost' 'partner.1 == 0'
switch shared-state exact/cores/encode.rs '(!is_level).then(|| self.cores.values[value])' '(!is_level && label > 0).then(|| self.cores.values[value])'
switch attempt-excluded state/attempt.rs 'self.network.total(self.method.bound()).min(self.excluded)' \
    'self.network.total(self.method.bound())'
switch packing-entries exact/packing.rs 'entry == 0 || entry == FORBIDDEN' 'entry >= 0'
switch packing-cover exact/packing.rs 'covered >= lacking' 'covered > lacking + i128::from(least)'
switch packing-bound exact/packing.rs 'self.branches[level.first..end].last().map_or(0, |branch| branch.1)' \
    'self.branches[level.first..end].last().map_or(0, |branch| branch.1 / 2)'

# The reduced model
caught_by state::tests::reduced
switch dominance presolve/reduce/dominance.rs 'own.sides.iter().map(least_saving).fold(unary, add)' \
    'own.sides.iter().map(least_saving).fold(unary + 1.0, add)'
switch reduced-factor presolve/reduce/mod.rs '!self.variables[variable].is_kept' 'true'
switch roof-shift presolve/reduce/roof.rs 'joint.min(0)' '0'
switch reduced-rows presolve/reduce/dominance.rs 'self.loads.allow(rival_value, value)' 'true'
switch reduced-row-variable presolve/reduce/elimination.rs 'own.is_bound' 'false'
switch reduced-row-span node/restate.rs 'self.open_span().less(settled)' 'self.open_span()'
switch roof-rows presolve/reduce/roof.rs 'own.is_bound' 'false'
switch reduced-excluded state/reduced.rs 'bound.min(self.excluded)' 'bound'
switch reduced-costs state/reduced.rs 'inner.model().is_copy_of(&self.model)' 'true'
switch reduced-root state/reduced.rs '!inner.domains().contains(&false)' 'true'
switch reduced-rounding presolve/reduce/elimination.rs 'add_down(*entry, least)' '*entry + least'
switch reduced-way-back presolve/postsolve.rs 'start + assignment[variable as usize]' 'start'
switch reduced-neighbour presolve/postsolve.rs 'assignment[neighbour] * size' '0'

# Symmetry
caught_by certify::tests::symmetry
switch symmetry-tables model/symmetry.rs 'is_potts()' 'true'
switch symmetry-rows model/symmetry.rs 'forms[0] == forms[1]' 'true'
switch symmetry-functions model/symmetry.rs 'self.functions.is_empty()' 'true'
switch symmetry-factors model/symmetry.rs 'self.factors.is_empty()' 'true'
switch symmetry-domains model/symmetry.rs 'domains[value]' 'true'
switch symmetry-costs model/symmetry.rs 'terms(first).eq(terms(second))' 'terms(first).count() == terms(second).count()'

# Components
caught_by state::tests::parts
switch part-rows state/parts.rs 'sets.join_all(row.values().map(|value| node.variable_of(value)))' '_ = row'
switch part-broken-row state/parts.rs 'self.parts.restated_rows(index)?.allow(&labels)' 'true'
switch part-stamp state/parts.rs 'whole.page_seal != self.seal' 'false'
switch part-offset state/parts.rs 'piece.offset.clone()' 'Sum::default()'
switch part-old-bound state/parts.rs 'self.bound.subtract(term)' ''
switch part-lone-variables state/parts.rs 'self.model.choose_alone(variable, (&self.live, self.node.owners()), &mut page.best)' ''
switch part-factors state/parts.rs 'sets.join_all(factor.variables())' '_ = factor'
switch part-factor-once model/part.rs 'self.owners[factor] as usize == variable' 'true'
switch part-domains model/part.rs '(!live).then_some(Cost::FORBIDDEN)' 'None'
switch part-neighbours model/part.rs '!self.contains(next.variable)' 'false'
switch part-table-once model/part.rs 'next.variable as usize > variable' 'true'

# Recoding
caught_by presolve::tests
switch none-label presolve/choices.rs 'row.span.contains(sign * all_cold)' 'false'
switch one-hot presolve/choices.rs 'least + second > room' 'true'
switch row-shift presolve/rows.rs 'i128::from(coefficient)' '0'
switch product-choice presolve/choices.rs '!row.products.is_empty()' 'false'
switch product-label presolve/different.rs 'row.products.is_empty()' 'true'
switch product-sign presolve/rows.rs 'sign * other.0' 'sign'
switch product-pairs presolve/rows.rs 'product.labels == [label, other_label]' 'product.labels == [other_label, label]'
switch product-room model/row_draft.rs 'magnitude <= i64::MAX as u128' 'true'
switch product-table model/builder/finish.rs 'self.rows.products().is_empty()' 'true'
switch long-sums presolve/costs.rs 'sum.terms().enumerate()' 'Sum::from_iter([sum.cost()]).terms().enumerate()'
switch implied-row presolve/different.rs 'members.len() >= labels' 'true'
switch stale-recoding presolve/mod.rs 'terms.next().is_none()' 'true'
switch merged-way-back presolve/postsolve.rs 'assignment[carrier as usize] != place as usize' 'true'
switch later-labels presolve/coding.rs 'join(both[1 - member.hot], after)' 'both[1 - member.hot]'
switch equal-states presolve/functions.rs 'diagram.branches(other) == own' 'true'
switch two-hot presolve/functions.rs '[hot.next(), hot.next()]' '[hot.next(), None]'
switch tuple-order presolve/functions.rs 'count < 2 || columns.iter().enumerate().all(is_kept)' 'true'
switch idle-layer model/diagrams/weave.rs 'is_complete && states.clone().all(is_level)' 'states.clone().all(is_level)'

# Rows of real numbers
caught_by certify::tests::real_rows
switch row-savings model/real_rows/clipped.rs 'number.times_up(scale)?.ceil(exponent)' \
    'number.times_up(scale)?.floor(exponent)'
switch row-term-tolerance model/real_rows/inequality.rs 'tolerance.times_up(term.abs())?' 'Exact::ZERO'
switch row-least-tolerance model/real_rows/inequality.rs 'largest.min(Exact::ONE)' 'Exact::ZERO'
switch row-small-integers model/real_rows/small.rs 'spare + most - least < unit' 'true'
switch decimal-sum model/decimal.rs 'self.floor(exponent)? + other.floor(exponent)?' \
    'self.ceil(exponent)? + other.floor(exponent)?'
switch decimal-product model/decimal.rs '(-self).times_down(other).map(Neg::neg)' 'self.times_down(other)'

# Products in rows
caught_by round::tests::a_node_with_products
switch product-fold node/products.rs '(variables[1 - fixed], labels[1 - fixed])' '(variables[fixed], labels[fixed])'
switch product-reach node/products.rs 'products.iter().fold((0, 0), ends)' \
    'products.iter().fold((i64::MAX, i64::MIN), ends)'
switch product-needed node/propagate.rs '!allowed.contains(0)' 'true'

# Rows in the LP, and the convex certificate
caught_by certify::tests::rows
switch multiplier-side certify/rows.rs 'if multiplier > 0.0 { row.span.low } else { row.span.high }' \
    'if multiplier > 0.0 { row.span.high } else { row.span.low }'
switch multiplier-rounding certify/rows.rs '2.0 * f64::EPSILON * product.abs()' '-4.0 * f64::EPSILON * product.abs()'
switch multiplier-products certify/charges.rs 'self.subtract_products(node, dual.multipliers, watch)' 'true'
switch multiplier-ceiling certify/checker.rs 'bound >= at.0.ceiling()' 'bound >= Cost::ZERO'
caught_by certify::tests::convex
switch convex-margin certify/convex.rs '(2.0 * node.len() as f64 + 16.0) * f64::EPSILON' '0.0'
switch convex-no-table certify/convex.rs '-coupling.abs() * self.reaches[first] * self.reaches[second]' '0.0'
switch convex-magnitude certify/convex.rs '!(..=MOST_MAGNITUDE).contains(&magnitude)' 'false'
switch convex-distance certify/convex.rs 'distance * distance / square' '1.000001 * distance * distance / square'

# Contraction
caught_by state::tests::contraction
switch contraction-cap exact/contraction/leaves.rs '(network.top as u64).div_ceil(quantum)' \
    'network.top as u64 / quantum / 2'
switch contraction-quantum exact/contraction/leaves.rs 'sum as Units / self.quantum' '(sum as Units + 1) / self.quantum + 1'
switch contraction-symmetry exact/contraction/leaves.rs 'twice_mean(0) == twice_mean(1)' 'true'
switch contraction-width exact/contraction/cells.rs '2 * cap < 1 << (8 * bytes)' 'cap < 1 << (8 * bytes + 8)'
switch contraction-slices exact/contraction/slices.rs 'self.slice == self.count' 'self.slice == 1'
switch contraction-layers exact/contraction/pair.rs 'new.min(*cell)' 'new'
switch contraction-lanes exact/contraction/pair.rs 'low[lane].min(high[lane])' 'low[lane].max(high[lane])'

# Messages through truncated costs
caught_by node::truncated
switch band-far model/tables/bands.rs 'line.iter().all(|&entry| entry <= far)' 'true'
switch band-rows model/tables/bands.rs 'entry == line[row.abs_diff(column)]' 'row > 1 || entry == line[column.abs_diff(row)]'
switch band-weight model/tables/bands.rs 'weight > 0.0' 'true'
switch slope-entries model/tables/bands.rs 'rise >= linear * (1.0 - DRIFT)' 'true'
switch slope-margin model/tables/bands.rs '(1.0 - 4.0 * DRIFT)' '1.0'
switch slope-rounding node/truncated.rs 'add_down(level, f64::from(distance) * slope)' 'level + f64::from(distance) * slope'

# Minimum cuts
caught_by kernel::flow
switch firm-arc kernel/flow.rs 'room >= margin' 'room > 0'
switch firm-root kernel/flow.rs 'excess.abs() >= least' 'excess != 0'
caught_by state::tests::cut
switch cut-units state/cut.rs '(cost * per_unit) as i64' '(cost * per_unit).ceil() as i64'
switch cut-baseline state/cut.rs 'add_down(entry, -lowest)' 'entry - lowest'
switch cut-shortfall state/cut.rs 'both.min(first + second - neither)' 'both'

# Added rows, explanations, underestimates and lists
caught_by state::tests::hosting
switch added-row-best state/ledger.rs 'rows.get(index).holds(&page.best)' 'true'
switch explained-trial bounder/explain.rs 'this.is_pruned()' 'true'
switch shared-rise certify/linear.rs 'divide_down(rise, variables)' 'rise'
switch slope-level state/slopes.rs 'add_down(rise, -lack)' 'rise + 1.0'
switch value-shares state/slopes.rs 'divide_down(above(value), shares)' 'above(value)'
switch listed-choices certify/subject.rs 'self.node.keeps_choices = true' ''
switch listed-ties state/pool.rs 'cost < self.floor' 'cost <= self.floor'
switch listed-once state/pool.rs 'self.told.binary_search_by(|told| told.compare(cost, labels)).is_ok()' 'false'
switch listed-pass state/pool.rs 'self.worst().unwrap_or(self.enough)' 'self.worst().unwrap_or(Cost::FORBIDDEN)'

in_crate check/src proofs

# The checker's tree of cases
caught_by forgeries
switch check-goal cases.rs 'lack <= 0' 'lack <= 1'
switch check-needed cases.rs 'bounded(self.goal - self.step)?' 'bounded(self.goal - 2 * self.step)?'
switch check-rising-goal steps.rs 'Decimal { units, places }.at(self.model.places)?.min(self.goal)' \
    'Decimal { units, places }.at(self.model.places)?'
switch check-finished steps.rs '!self.is_finished' 'true'
switch check-open-root cases.rs 'self.root_bound.unwrap_or(self.bound)' 'self.bound'
switch check-open-end cases.rs '!self.is_finished' 'false'
switch check-inner-dual cases.rs 'self.dual == dual' 'true'
switch check-inner-cells cases.rs 'self.residual.undo(trails.1)' ''
switch check-inner-bound cases.rs '(bound, trails.2)' '(self.bound, trails.2)'
switch check-inner-values cases.rs 'self.domains.undo(trails.0)' ''
switch check-no-dual steps.rs 'self.dual.is_some() || !needs_dual' 'true'
switch check-late-term steps.rs 'self.takes_terms || !is_term' 'true'
switch check-late-table steps.rs 'residual.tables.find(variable, source).is_some()' 'true'
switch check-part-edge cases.rs '!(has(true) && has(false))' 'true'
switch check-part-loss cases.rs '(total - self.goal).max(0)' '0'
switch check-part-live cases.rs '(0..labels.len()).all(is_live)' 'true'
switch check-part-nested cases.rs 'self.open.last().is_none()' 'true'
switch check-assumed cases.rs 'self.assumed.is_empty()' 'true'

# Its residual, and the removal of values
switch check-removal steps.rs 'bound + residual.excess(value) < *needed' 'false'
switch check-removal-factor steps.rs 'around.contains(&factor)' 'true'
switch check-message residual.rs 'bounded(self.cells[cell] + cost)?' 'self.cells[cell]'
switch check-stale-least steps.rs 'residual.touch(function, variable)' 'residual.touch(Function::Unary(variable), variable)'
switch check-same-variable residual.rs 'a != b' 'false'

# Its terms
switch check-weight terms.rs 'mantissa >= 0' 'true'
switch check-square-product terms.rs 'i32::from(earlier < place)' '0'
switch check-coefficient terms.rs 'coefficient.abs() <= MOST_COEFFICIENT' 'true'
switch check-product-multiple terms.rs 'member.is_none() || row.is_linear()' 'true'
switch check-product-conflict terms.rs 'constraints.rows[number].is_linear()' 'true'
switch check-conflict terms.rs 'losses[one] + losses[other] > room' 'losses[one] + losses[other] >= room'

# Its rows and groups
switch check-row constraints.rs 'known >= needed' 'true'
switch check-true-row constraints.rs '(-sign, 1 - least)' '(-sign, 2 - least)'
switch check-row-divisor row.rs 'divide_up(least, divisor)' 'least.div_euclid(divisor)'
switch check-row-first-label row.rs 'least -= sign * coefficient' ''
switch check-row-room constraints.rs 'losses[label] <= room' 'losses[label] < room'
switch check-row-products row.rs 'room += most' ''
switch check-group constraints.rs 'tables.entries[tables.place(domains, table, a, b)] == FORBIDDEN' 'true'
switch check-spare-label constraints.rs 'used.len() <= members.len()' 'true'
switch check-unused-label constraints.rs 'used.contains(&row)' 'rows.contains(&row)'
switch check-few-labels constraints.rs 'used.len() < members.len()' 'used.len() <= members.len()'

# Its elimination, its rounding, its assignment and its limits
switch check-counted eliminate.rs '(cost - counted)' '*cost'
switch check-row-tuples eliminate.rs 'own.1 <= room' 'own.1 < room'
switch check-order eliminate.rs 'self.turns[own].is_some()' 'true'
switch check-kept steps.rs 'scope.binary_search(own).is_ok()' 'true'
switch check-kept-count steps.rs 'stream.count(scope.len())?' 'stream.count(variables)?'
switch check-product-bucket steps.rs 'rows[number].is_linear()' 'true'
switch check-rounded-term number.rs '-(negated >> exponent.unsigned_abs().min(127))' 'number >> exponent.unsigned_abs().min(127)'
switch check-rounded-cost number.rs 'shift_up(-cost, bits).map(|negated| -negated)' 'shift_up(cost, bits)'
switch check-rounded-decimal number.rs '(rest << bits) / divisor' 'divide_up(rest << bits, divisor)'
switch check-range number.rs '(-LIMIT..=LIMIT).contains(own)' 'true'
switch check-top model.rs 'total < self.top' 'total < FORBIDDEN'
switch check-assigned-rows model.rs 'row.holds(|own| value(domains.owner(own)) == own)' 'true'
switch check-version steps.rs 'version == VERSION' 'true'
switch check-shape steps.rs 'stated == count' 'true'
switch check-trailer steps.rs 'stream.has(TRAILER)? && stream.bytes.next().is_none()' 'true'
switch check-depth cases.rs 'self.open.len() < MOST_OPEN' 'true'

# Its readers
caught_by readers
switch check-line-end read/mod.rs "rest.starts_with('\\n')" 'true'
switch check-plain-name read/cfn.rs "word.strip_prefix('\"')?.strip_suffix('\"')?.char_indices()" '"".char_indices()'
switch check-row-count read/opb.rs 'rows == model.rows.len()' 'true'
switch check-label model.rs 'label < domains.size(own)' 'true'

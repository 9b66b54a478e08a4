// What each call keeps and drops, as the header and docs/c-interface.md promise.
#include "../examples-c/example_model.hpp"
#include "check.h"

using Domains = std::vector<uint8_t>;

// A bounder that has solved its root.
struct Solved {
    const lowbound::Model model = dense_model(6);
    lowbound::Bounder bounder{model};
    std::vector<int32_t> best;
    double optimum;

    Solved() {
        CHECK(bounder.solve() == lowbound::Outcome::Optimal);
        bounder.best_assignment(best);
        optimum = bounder.best_cost();
    }
    bool knows(double bound, double cost) const { return bounder.bound() == bound && bounder.best_cost() == cost; }
};

static void narrowing_keeps_the_bound_and_widening_drops_it() {
    Solved root;
    root.bounder.fix(0, root.best[0]);
    CHECK(root.knows(root.optimum, root.optimum));
    root.bounder.set_domains(Domains(root.model.values(), 1));
    CHECK(root.knows(-INFINITY, root.optimum));
    root.bounder.remove(0, root.best[0]);
    CHECK(root.knows(-INFINITY, INFINITY));
}

static void pop_forgets_what_was_found_since_the_push() {
    lowbound::Bounder bounder(dense_model(6));
    bounder.push();
    CHECK(bounder.solve() == lowbound::Outcome::Optimal);
    bounder.pop();
    CHECK(bounder.bound() == -INFINITY && bounder.best_cost() == INFINITY);
}

static void a_change_of_costs_reaches_pushed_nodes_but_not_the_model() {
    Solved root;
    lowbound::Snapshot before;
    root.bounder.save(before);
    root.bounder.push();
    root.bounder.set_constant(1);
    root.bounder.pop();
    CHECK(root.knows(-INFINITY, INFINITY));
    root.bounder.restore(before);
    root.bounder.solve();
    CHECK(root.knows(root.optimum + 1, root.optimum + 1) && root.model.evaluate(root.best) == root.optimum);
}

static void settings_and_snapshots_keep_the_results() {
    Solved root;
    lowbound::Snapshot snapshot;
    root.bounder.save(snapshot);
    root.bounder.restore(snapshot);
    root.bounder.set_cutoff(0);
    root.bounder.set_option("relaxation", "bcd");
    CHECK(root.knows(root.optimum, root.optimum));
}

static void a_row_keeps_the_bound_and_a_switch_drops_it() {
    Solved root;
    const std::vector<lowbound::Term> first{{0, root.best[0], 1}};
    root.bounder.add_row(first, lowbound::Relation::AtLeast, 1);
    CHECK(root.knows(root.optimum, root.optimum));
    root.bounder.push();
    root.bounder.add_row({{1, root.best[1], 1}}, lowbound::Relation::AtMost, 0);
    CHECK(root.knows(root.optimum, INFINITY) && root.bounder.rows() == 2);
    root.bounder.pop();
    CHECK(root.knows(root.optimum, root.optimum) && root.bounder.rows() == 1);
    root.bounder.switch_row(0, false);
    CHECK(root.knows(-INFINITY, INFINITY) && root.model.contents().rows == 0);
}

static void a_variable_without_values_makes_the_model_infeasible() {
    lowbound::Model model;
    model.add_variables({2, 0});
    CHECK(lowbound::Bounder(model).run() == lowbound::Outcome::Infeasible);
}

int main() {
    narrowing_keeps_the_bound_and_widening_drops_it();
    pop_forgets_what_was_found_since_the_push();
    a_change_of_costs_reaches_pushed_nodes_but_not_the_model();
    settings_and_snapshots_keep_the_results();
    a_row_keeps_the_bound_and_a_switch_drops_it();
    a_variable_without_values_makes_the_model_infeasible();
}

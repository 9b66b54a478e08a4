// Reasons, duals and lists on models that are solved by hand, in both senses. Brute force sees only minimisation.
#include "check.h"
#include "lowbound.hpp"

using lowbound::Outcome;
using lowbound::Relation;

// Taking value 1 costs 2, 3, 7 and 0, or gains minus that.
struct Bits {
    const double sign;
    lowbound::Bounder bounder{model()};

    lowbound::Model model() const {
        lowbound::Model bits;
        bits.add_variables({2, 2, 2, 2});
        bits.set_sense(sign > 0 ? lowbound::Sense::Minimize : lowbound::Sense::Maximize);
        bits.add_unaries(in_sense({0, 2, 0, 3, 0, 7, 0, 0}));
        return bits;
    }
    std::vector<double> in_sense(std::vector<double> costs) const {
        for (double &cost : costs) cost *= sign;
        return costs;
    }
    std::vector<double> list(const lowbound::Bounder::Selection &selection, Outcome outcome) {
        std::vector<double> costs;
        const auto keep = [&](double cost, auto &, bool proved) { return costs.push_back(cost), !proved; };
        CHECK(bounder.enumerate(selection, keep) == outcome);
        return costs;
    }
};

static void an_explanation_frees_what_plays_no_part(Bits bits) {
    std::vector<uint8_t> allowed;
    bits.bounder.set_cutoff(7 * bits.sign);
    bits.bounder.fix(2, 1);
    bits.bounder.fix(3, 1);
    CHECK(bits.bounder.run() == Outcome::Pruned);
    bits.bounder.explain(allowed);
    CHECK(allowed == std::vector<uint8_t>({1, 1, 1, 1, 0, 1, 1, 1}));
}

static void a_linear_cost_is_its_own_underestimate(Bits bits) {
    std::vector<double> terms;
    bits.bounder.fix(0, 1);
    CHECK(bits.bounder.underestimate(terms) == 2 * bits.sign);
    CHECK(terms == bits.in_sense({INFINITY, 0, 0, 3, 0, 7, 0, 0}));
}

// The relaxation takes all of variable 0 and half of variable 1, so a unit of the bound costs 3 / 2.
static void a_multiplier_is_the_price_of_its_row_as_given(Bits bits) {
    std::vector<double> multipliers;
    bits.bounder.add_row({{0, 1, 2}, {1, 1, 2}, {2, 1, 3}}, Relation::AtLeast, 3);
    bits.bounder.multipliers(multipliers);
    CHECK(fabs(multipliers.at(0) - 1.5 * bits.sign) < 0.01);
    bits.bounder.switch_row(0, false);
    bits.bounder.add_row_f64({{0, 1, -0.2}, {1, 1, -0.2}, {2, 1, -0.3}}, Relation::AtMost, -0.3);
    bits.bounder.multipliers(multipliers);
    CHECK(multipliers.at(0) == 0 && fabs(multipliers.at(1) + 15 * bits.sign) < 0.1);
}

static void lists_start_with_the_best(Bits bits) {
    CHECK(bits.list({3}, Outcome::Optimal) == bits.in_sense({0, 0, 2}));
    CHECK(bits.list({UINT64_MAX, 3}, Outcome::Optimal) == bits.in_sense({0, 0, 2, 2, 3, 3}));
    CHECK(bits.list({9, INFINITY, 4}, Outcome::Optimal) == bits.in_sense({0, 12}));
    CHECK(bits.list({9, INFINITY, INT32_MAX}, Outcome::Optimal) == bits.in_sense({0}));
    bits.bounder.set_cutoff(2 * bits.sign);
    CHECK(bits.list({}, Outcome::Optimal) == bits.in_sense({0, 0}));
    bits.bounder.set_cutoff(0);
    CHECK(bits.list({}, Outcome::Pruned).empty());
}

static void a_value_that_is_gone_has_the_worst_marginal(Bits bits) {
    std::vector<double> reals;
    std::vector<int64_t> integers;
    bits.bounder.fix(0, 1);
    CHECK(bits.bounder.min_marginals(reals) == Outcome::Optimal);
    CHECK(reals == bits.in_sense({INFINITY, 2, 2, 5, 2, 9, 2, 2}));
    CHECK(bits.bounder.min_marginals(integers) == Outcome::Optimal);
    CHECK(integers[0] == (bits.sign > 0 ? INT64_MAX : INT64_MIN) && integers[5] == 9 * bits.sign);
}

int main() {
    for (const double sign : {1, -1}) {
        an_explanation_frees_what_plays_no_part({sign});
        a_linear_cost_is_its_own_underestimate({sign});
        a_multiplier_is_the_price_of_its_row_as_given({sign});
        lists_start_with_the_best({sign});
        a_value_that_is_gone_has_the_worst_marginal({sign});
    }
}

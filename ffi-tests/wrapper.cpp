// What the C++ wrapper adds to the C interface: exceptions, moves, callbacks and the choice of cost type.
#include "../examples-c/example_model.hpp"
#include "check.h"

template <class Exception, class Body> static Exception thrown_by(Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    fputs("nothing was thrown\n", stderr);
    exit(1);
}

static void errors_carry_status_and_message() {
    lowbound::Model model = dense_model(2);
    auto error = thrown_by<lowbound::Error>([&] { model.add_unary(7, {1.0}); });
    CHECK(error.status() == LOWBOUND_ERROR_ARGUMENT && strstr(error.what(), "variable 7"));
    error = thrown_by<lowbound::Error>([&] { model.add_sparse(0, 1, 0.0, {0}, {0, 1}, {1.0}); });
    CHECK(error.status() == LOWBOUND_ERROR_ARGUMENT);
    CHECK(thrown_by<lowbound::Error>([] { lowbound::Model::read_buffer("?", "wcsp"); }).status() ==
          LOWBOUND_ERROR_PARSE);

    lowbound::Bounder bounder(model), moved = std::move(bounder);
    std::vector<uint8_t> twins;
    CHECK(strstr(thrown_by<lowbound::Error>([&] { moved.twins(-1, 0, twins); }).what(), "negative"));
    CHECK(thrown_by<lowbound::Error>([&] { bounder.run(); }).status() == LOWBOUND_ERROR_ARGUMENT);
}

static void graphs_have_parts_and_unary_costs_come_in_bulk() {
    auto triangle = lowbound::Model::read_buffer("3 3\n1 2 1\n2 3 1\n1 3 1\n", "maxcut").with_parts(3);
    CHECK(triangle.evaluate({0, 1, 2}) == 3);
    lowbound::Model model;
    model.add_variables({1, 2});
    model.add_unaries({0.5, 0.0, 2.0});
    model.add_unaries<long long>({4, 0, 8});
    CHECK(model.evaluate({0, 1}) == 14.5);
}

static void integers_stay_exact() {
    const long long odd = (1LL << 60) + 1;
    lowbound::Model model;
    model.add_constant(odd);
    lowbound::Bounder bounder(model);
    CHECK(bounder.solve() == lowbound::Outcome::Optimal);
    CHECK(bounder.bound<int64_t>() == odd && bounder.bound() == 0x1p60 && model.evaluate<int64_t>({}) == odd);
}

template <class Integer> static void takes_and_gives_integers_of_type() {
    const Integer odd = (Integer(1) << 60) + 1;
    lowbound::Model model;
    model.add_variables({1, 1});
    model.add_unary<Integer>(0, {odd});
    model.add_pairwise<Integer>(0, 1, {2});
    model.add_sparse<Integer>(0, 1, 0, {0}, {0}, {4});
    model.add_shared(0, 1, model.share_table<Integer>(1, 1, {8}));
    CHECK(model.evaluate<Integer>({0, 0}) == odd + 14);

    lowbound::Bounder bounder(model);
    bounder.set_unary<Integer>(1, {16});
    bounder.set_pairwise<Integer>(0, 1, {32});
    bounder.solve();
    std::vector<Integer> bounds;
    bounder.value_bounds(bounds);
    CHECK(bounder.bound<Integer>() == odd + 48 && bounder.best_cost<Integer>() == odd + 48);
    CHECK(bounds == std::vector<Integer>(2, odd + 48));
}

static void takes_constraints() {
    lowbound::Model model;
    model.add_variables({3, 3});
    model.add_row({{0, 1, 5}, {1, 2, 7}}, lowbound::Relation::AtMost, 11);
    model.add_all_different({0, 1});
    CHECK(model.evaluate({0, 2}) == 0 && model.evaluate({1, 2}) == INFINITY && model.evaluate({0, 0}) == INFINITY);
}

static void takes_rows_with_products() {
    lowbound::Model model;
    model.add_variables({2, 3, 4});
    model.add_quadratic_row({{2, 3, 0, 1, 5}, {1, 2, 1, 2, 7}}, lowbound::Relation::AtMost, 11);
    model.add_quadratic_row_f64({{0, 0, 1, 1, 0.1}, {1, 1, 2, 2, 0.2}}, lowbound::Relation::AtMost, 0.25);
    CHECK(model.evaluate({1, 2, 2}) == 0 && model.evaluate({1, 1, 3}) == 0 && model.evaluate({1, 2, 3}) == INFINITY);
    CHECK(model.evaluate({1, 1, 2}) == 0 && model.evaluate({0, 1, 2}) == INFINITY);
}

static void takes_larger_functions() {
    lowbound::Model model;
    model.add_variables({2, 2, 2});
    model.add_function({2, 1, 0}, {0, 1, 2, 3, 4, 5, 6, 7.5});
    model.add_tuples<int64_t>({0, 1, 2}, 10, {1, 1, 0}, {20});
    CHECK(model.evaluate({1, 1, 0}) == 23 && model.evaluate({1, 1, 1}) == 17.5);
    const auto error = thrown_by<lowbound::Error>([&] { model.add_tuples({0, 1, 2}, 0.0, {1, 1}, {1.0}); });
    CHECK(error.status() == LOWBOUND_ERROR_ARGUMENT);
}

static void tells_the_sense() {
    CHECK(lowbound::Model().sense() == lowbound::Sense::Minimize);
    CHECK(lowbound::Model::read_buffer("2 1\n1 2 1\n", "maxcut").sense() == lowbound::Sense::Maximize);
}

static void gives_names_and_warnings_and_takes_an_offer() {
    const auto model = lowbound::Model::read_buffer("# vartype=SPIN\n# offset 2\n# scale 1\na,b,3\n#c,d,1\n");
    CHECK(model.format() == "coo" && model.variable_name(1) == "b" && model.value_name(1, 1) == "-1");
    CHECK(model.warnings().size() == 2 && model.warnings()[1].rfind("line 2: the comments give an offset", 0) == 0);
    CHECK(model.count("components") == 1 && lowbound::Model().warnings().empty());
    lowbound::Bounder bounder(model);
    CHECK(bounder.offer({0, 1}) && !bounder.offer({0, 0}) && bounder.best_cost() == -3);
}

static void callbacks_survive_moves_and_may_throw() {
    lowbound::Bounder first(dense_model(10));
    first.set_stop_callback([](double) -> bool { throw 1; });
    lowbound::Bounder bounder = std::move(first);
    CHECK(thrown_by<int>([&] { bounder.run(); }) == 1);

    bounder.set_stop_callback(nullptr);
    bounder.set_improved_callback([](double, const std::vector<int32_t> &values) { throw int(values.size()); });
    CHECK(thrown_by<int>([&] { bounder.solve(); }) == 10);

    bounder.set_improved_callback(nullptr);
    CHECK(bounder.solve() == lowbound::Outcome::Optimal);
}

static void reports_progress_and_each_engines_share() {
    lowbound::Bounder bounder(dense_model(10));
    bounder.set_progress_callback([](const lowbound::Progress &) { throw 2; });
    CHECK(thrown_by<int>([&] { bounder.run(); }) == 2);

    lowbound::Progress last{};
    bounder.set_progress_callback([&](const lowbound::Progress &progress) { last = progress; });
    bounder.solve();
    CHECK(last.bound == bounder.bound() && last.cost == last.bound && last.gap == 0);
    CHECK(bounder.statistic("lp.calls") > 0 && bounder.statistic("lp.nanoseconds") > 0);
    CHECK(bounder.statistic("lp.prunes") <= bounder.statistic("lp.calls"));
}

static void lists_options_that_it_takes() {
    lowbound::Bounder bounder(dense_model(3));
    const auto options = lowbound::options();
    CHECK(options.size() >= 12 && std::string_view(options[0].name) == "relaxation");
    for (const auto &option : options) {
        bounder.set_option(option.name, option.default_value);
        CHECK(std::string_view(option.help).back() == '.');
    }
}

static void takes_terms_and_copies_a_model() {
    lowbound::Model model;
    model.add_variables({2, 2});
    model.set_sense(lowbound::Sense::Maximize);
    const int32_t both = model.share_table(2, 2, {0, 0, 0, 1});
    model.add_terms<int64_t>(both, {0, 0, 1}, {1, 0, 1}, {-3, 2, 1});
    CHECK(thrown_by<lowbound::Error>([&] { model.add_terms(both, {0}, {}, {1}); }).status() == LOWBOUND_ERROR_ARGUMENT);
    lowbound::Bounder bounder(lowbound::Model::decode(model.encode()));
    CHECK(bounder.solve() == lowbound::Outcome::Optimal && bounder.bound() == 2);
}

static void takes_rows_of_reals() {
    lowbound::Model model;
    model.add_variables({2, 2});
    model.set_row_tolerance(1e-3);
    model.add_row_f64({{0, 1, 1. / 3}, {1, 1, 2. / 3}}, lowbound::Relation::Equal, 0.9999);
    lowbound::Model copy = lowbound::Model::decode(model.encode());
    CHECK(copy.warnings().size() == 1 && copy.count("tolerant_rows") == 1);
    CHECK(copy.evaluate({1, 1}) == 0 && copy.evaluate({0, 1}) == INFINITY);
    const char *text = "+0.333333333333 x1 +0.666666666666 x2 = 1 ;";
    CHECK(lowbound::Model::read_buffer(text, "opb").evaluate({1, 1}) == 0);
    CHECK(lowbound::Model::read_buffer(text, "opb", {}, 0.0).evaluate({1, 1}) == INFINITY);
}

int main() {
    errors_carry_status_and_message();
    integers_stay_exact();
    graphs_have_parts_and_unary_costs_come_in_bulk();
    takes_and_gives_integers_of_type<int64_t>();
    takes_and_gives_integers_of_type<long long>();
    takes_constraints();
    takes_rows_with_products();
    takes_rows_of_reals();
    takes_larger_functions();
    tells_the_sense();
    takes_terms_and_copies_a_model();
    gives_names_and_warnings_and_takes_an_offer();
    callbacks_survive_moves_and_may_throw();
    reports_progress_and_each_engines_share();
    lists_options_that_it_takes();
}

// What the C++ wrapper adds to the C interface: exceptions, moves, callbacks and the choice of cost type.
#include <fstream>
#include <sstream>

#include "../examples-c/example_model.hpp"
#include "check.h"
#include "temporary.hpp"

// A host that opens the namespace keeps its own types of these common names.
namespace host {
struct Row {};
struct Function {};
struct Contents {};
struct Selection {};
} // namespace host

namespace both {
using namespace host;
using namespace lowbound;
static_assert(std::is_empty_v<Row> && std::is_empty_v<Function> && std::is_empty_v<Contents> &&
              std::is_empty_v<Selection>);
} // namespace both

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
    std::vector<Integer> totals;
    CHECK(bounder.min_marginals(totals) == lowbound::Outcome::Optimal && totals == bounds);
    CHECK(model.function<Integer>(1).costs == std::vector<Integer>{odd});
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

static void reads_a_model_back_and_extends_it() {
    const auto file = lowbound::Model::read_file("ffi-tests/triangle.wcsp");
    lowbound::Model model = file.open_copy();
    model.add_constant(0.5);
    model.add_quadratic_row({{0, 1, 2, 0, 5}}, lowbound::Relation::AtMost, 4);
    model.add_row({{1, 1, 1}, {2, 1, 1}}, lowbound::Relation::AtLeast, 1);
    const lowbound::Model::Contents contents = model.contents();
    CHECK(contents.functions == 7 && contents.rows == 2 && contents.top == 1000 && file.contents().rows == 0);
    const auto constant = model.function(0), unary = model.function(2);
    CHECK(constant.scope.empty() && constant.costs.empty() && constant.default_cost == 0.5);
    CHECK(unary.scope == std::vector{1} && unary.tuples == std::vector({0, 1}) && unary.costs == std::vector({0., 1.}));
    CHECK(thrown_by<lowbound::Error>([&] { model.function<int64_t>(0); }).status() == LOWBOUND_ERROR_LIMIT);

    const lowbound::Model::Row product = model.row(0), clause = model.row(1);
    const auto [variable, value, other_variable, other_value, coefficient] = product.terms.at(0);
    CHECK(variable == 0 && value == 1 && other_variable == 2 && other_value == 0 && coefficient == 5);
    CHECK(!product.low && product.high == 4 && clause.terms.size() == 2 && clause.low == 1 && !clause.high);
    CHECK(strstr(thrown_by<lowbound::Error>([&] { model.row(2); }).what(), "row 2"));

    const Temporary written;
    CHECK(file.write_file(written.path(), "wcsp") == 0);
    CHECK(lowbound::Model::read_file(written.path(), "wcsp").evaluate({0, 1, 0}) == 11);
}

static void adds_rows_and_gives_reasons() {
    lowbound::Model model;
    model.add_variables({2, 2});
    model.add_unaries({0, 3, 0, 2});
    lowbound::Bounder bounder(model);
    CHECK(bounder.add_row({{0, 1, 1}}, lowbound::Relation::AtLeast, 1) == 0);
    CHECK(bounder.add_row_f64({{1, 1, 0.1}}, lowbound::Relation::Equal, 0.1) == 1 && bounder.rows() == 2);
    bounder.switch_row(1, false);
    std::vector<double> reals;
    CHECK(bounder.underestimate(reals) == 3 && reals == std::vector<double>({INFINITY, 0, 0, 2}));
    bounder.multipliers(reals);
    CHECK(reals == std::vector<double>(2, 0));

    std::vector<uint8_t> allowed;
    CHECK(thrown_by<lowbound::Error>([&] { bounder.explain(allowed); }).status() == LOWBOUND_ERROR_STATE);
    bounder.set_cutoff(4);
    bounder.fix(1, 1);
    CHECK(bounder.run() == lowbound::Outcome::Pruned);
    bounder.explain(allowed);
    CHECK(allowed == std::vector<uint8_t>({1, 1, 0, 1}));
}

static void a_list_can_be_ended_by_a_result_or_an_exception() {
    lowbound::Bounder bounder(dense_model(4));
    int told = 0;
    const auto count_to = [&](int last) {
        told = 0;
        return [&told, last](double, const std::vector<int32_t> &, bool) { return ++told == last; };
    };
    CHECK(bounder.enumerate({}, count_to(0)) == lowbound::Outcome::Optimal && told == 81);
    CHECK(bounder.enumerate({}, count_to(5)) == lowbound::Outcome::Limit && told == 5);
    CHECK(thrown_by<int>([&] { bounder.enumerate({}, [&](auto...) -> bool { throw ++told; }); }) == 6 && told == 6);
    auto error = thrown_by<lowbound::Error>([&] { bounder.enumerate({}, [&](auto...) { return bounder.rows(); }); });
    CHECK(error.status() == LOWBOUND_ERROR_STATE && strstr(error.what(), "in use"));
    error = thrown_by<lowbound::Error>([&] { bounder.enumerate({}, nullptr); });
    CHECK(error.status() == LOWBOUND_ERROR_ARGUMENT);
    CHECK(bounder.enumerate({7}, count_to(0)) == lowbound::Outcome::Optimal && told == 7);
}

static void every_query_throws_what_a_callback_threw() {
    lowbound::Bounder bounder(dense_model(10));
    std::vector<double> reals;
    std::vector<uint8_t> allowed;
    bool told = false;
    bounder.set_stop_callback([](double) -> bool { throw 3; });
    CHECK(thrown_by<int>([&] { bounder.enumerate({}, [&](auto...) { return told = true; }); }) == 3 && !told);
    CHECK(thrown_by<int>([&] { bounder.min_marginals(reals); }) == 3);
    CHECK(thrown_by<int>([&] { bounder.underestimate(reals); }) == 3);
    CHECK(thrown_by<int>([&] { bounder.multipliers(reals); }) == 3);

    bounder.set_stop_callback(nullptr);
    bounder.fix(0, 0);
    CHECK(bounder.solve() == lowbound::Outcome::Optimal);
    bounder.set_cutoff(bounder.best_cost());
    bounder.set_stop_callback([](double) -> bool { throw 4; });
    CHECK(thrown_by<int>([&] { bounder.explain(allowed); }) == 4);
}

static void a_proof_goes_to_a_stream_or_a_file() {
    const auto solved = [] {
        lowbound::Bounder bounder(dense_model(10));
        CHECK(bounder.solve() == lowbound::Outcome::Optimal);
        return bounder;
    };
    const Temporary file;
    std::ostringstream streamed, stored;
    CHECK(solved().prove(streamed) == lowbound::Outcome::Optimal);
    CHECK(solved().prove_file(file.path()) == lowbound::Outcome::Optimal);
    stored << std::ifstream(file.path(), std::ios::binary).rdbuf();
    CHECK(streamed.str().rfind("lowproof", 0) == 0 && streamed.str() == stored.str());

    lowbound::Bounder bounder = solved();
    CHECK(thrown_by<lowbound::Error>([&] { bounder.prove_file("/no/such/folder"); }).status() == LOWBOUND_ERROR_IO);
    std::ofstream full("/dev/full", std::ios::binary);
    CHECK(full && thrown_by<lowbound::Error>([&] { bounder.prove(full); }).status() == LOWBOUND_ERROR_IO);

    struct Throwing : std::streambuf {
        int_type overflow(int_type) override { throw 5; }
    } buffer;
    std::ostream throwing(&buffer);
    throwing.exceptions(std::ios::badbit);
    CHECK(thrown_by<int>([&] { bounder.prove(throwing); }) == 5 && bounder.bound() == bounder.best_cost());

    bounder.set_stop_callback([](double) -> bool { throw 6; });
    CHECK(thrown_by<int>([&] { bounder.prove(streamed); }) == 6);
    CHECK(thrown_by<int>([&] { bounder.prove_file(file.path()); }) == 6);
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
    reads_a_model_back_and_extends_it();
    adds_rows_and_gives_reasons();
    a_list_can_be_ended_by_a_result_or_an_exception();
    every_query_throws_what_a_callback_threw();
    a_proof_goes_to_a_stream_or_a_file();
}

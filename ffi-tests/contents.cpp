// Reading a model back, copying it and writing it: when it freezes, its sense and top, and numbers that do not fit.
#include <fstream>

#include "lowbound.hpp"
#include "temporary.hpp"

using lowbound::Model;
using lowbound::Relation;
using Values = std::vector<int32_t>;

static Model two_bits() {
    Model model;
    model.add_variables({2, 2});
    return model;
}

static void each_call_freezes_the_model_but_not_its_copy() {
    const Temporary file;
    const std::function<void(const Model &)> calls[] = {
        [](auto &model) { model.contents(); },
        [](auto &model) { model.function(0); },
        [](auto &model) { model.row(0); },
        [](auto &model) { model.open_copy(); },
        [&](auto &model) { model.write_file(file.path(), "lp"); },
    };
    for (const auto &call : calls) {
        Model model = two_bits();
        model.add_row({{0, 1, 1}, {1, 1, 1}}, Relation::AtMost, 1);
        call(model);
        FAILS(STATE, lowbound_model_add_constant(model.get(), 1));
        Model copy = model.open_copy();
        copy.add_constant(1);
        CHECK(model.evaluate({0, 1}) == 0);
        model = Model();
        CHECK(copy.evaluate({0, 1}) == 1 && copy.evaluate({1, 1}) == INFINITY);
    }
}

static void a_model_that_maximises_keeps_its_signs() {
    Model model = two_bits();
    model.set_sense(lowbound::Sense::Maximize);
    model.add_unary(0, {3, INFINITY});
    CHECK(model.contents().top == -INFINITY);
    CHECK(model.function(1).costs == std::vector<double>({3, INFINITY}));
    CHECK(model.function<int64_t>(1).costs == std::vector<int64_t>({3, INT64_MAX}));
}

static void larger_functions_come_last_with_rising_tuples() {
    Model model;
    model.add_variables({3, 3, 3});
    model.add_tuples<int64_t>({0, 1, 2}, 7, {2, 0, 1, 0, 2, 2}, {5, 6});
    model.add_potts(0, 2, 1, 0);
    model.add_all_different({0, 1, 2});
    CHECK(model.contents().functions == 6 && model.contents().rows == 3);
    const auto larger = model.function(5);
    CHECK(model.function(4).scope == Values({0, 2}) && larger.scope == Values({0, 1, 2}) && larger.default_cost == 7);
    CHECK(larger.tuples == Values({0, 2, 2, 2, 0, 1}) && larger.costs == std::vector<double>({6, 5}));
}

static void a_copy_keeps_names_and_loses_the_top_with_the_sense() {
    CHECK(Model::read_buffer("# vartype=SPIN\na,b,3\n").open_copy().variable_name(1) == "b");
    const Model file = Model::read_file("ffi-tests/triangle.wcsp");
    Model same = file.open_copy(), other = file.open_copy();
    other.set_sense(lowbound::Sense::Maximize);
    same.add_constant(989);
    other.add_constant(989);
    CHECK(same.contents().top == 1000 && same.evaluate({0, 1, 0}) == INFINITY);
    CHECK(other.contents().top == -INFINITY && other.evaluate({0, 1, 0}) == 1000);
}

static void numbers_that_do_not_fit_leave_the_outputs() {
    Model model = two_bits();
    model.add_unary(0, {1, 0.5});
    model.add_row({{0, 1, INT64_MAX}, {1, 1, 1}}, Relation::AtMost, INT64_MAX);
    Values indices(8, -1);
    std::vector<int64_t> integers(4, -1);
    int32_t *const at = indices.data();
    FAILS(LIMIT, lowbound_model_function_i64(model.get(), 1, at, 1, &integers[0], at + 1, &integers[1], 2));
    CHECK(model_says(model.get(), "0.5"));
    FAILS(LIMIT, lowbound_model_row(model.get(), 0, at, at + 2, at + 4, at + 6, &integers[0], 2, &integers[2],
                                    &integers[3]));
    CHECK(model_says(model.get(), "row 0") && indices == Values(8, -1) && integers == std::vector<int64_t>(4, -1));
}

static void a_refused_format_leaves_the_file() {
    const Temporary file;
    std::ofstream(file.path()) << "precious";
    Model model = two_bits();
    model.add_unary(0, {1. / 3, -1});
    double rounding = -1;
    FAILS(UNSUPPORTED, lowbound_model_write_file(model.get(), file.path(), "wcsp", &rounding));
    std::string text;
    std::ifstream(file.path()) >> text;
    CHECK(model_says(model.get(), "wcsp") && text == "precious" && rounding == -1);

    OK(lowbound_model_write_file(model.get(), file.path(), "cfn", nullptr));
    const double total = Model::read_file(file.path(), "cfn").evaluate({0, 0});
    rounding = model.write_file(file.path(), "cfn");
    CHECK(fabs(total - 1. / 3) <= rounding && rounding < 1e-6);
}

static void the_suffix_chooses_the_format() {
    const Model model = Model::read_file("ffi-tests/triangle.wcsp");
    for (const std::string format : {"cfn", "wcsp", "lp"}) {
        const Temporary file("." + format);
        CHECK(model.write_file(file.path()) == 0);
        lowbound::Bounder bounder(Model::read_file(file.path(), format.c_str()));
        CHECK(bounder.solve() == lowbound::Outcome::Optimal && bounder.best_cost() == 11);
    }
}

int main() {
    each_call_freezes_the_model_but_not_its_copy();
    a_model_that_maximises_keeps_its_signs();
    larger_functions_come_last_with_rising_tuples();
    a_copy_keeps_names_and_loses_the_top_with_the_sense();
    numbers_that_do_not_fit_leave_the_outputs();
    a_refused_format_leaves_the_file();
    the_suffix_chooses_the_format();
}

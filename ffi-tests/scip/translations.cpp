// The plugin's model says all of a program that it can, and no more than SCIP does.
#include "programs.hpp"
#include "solver.hpp"

extern "C" {
#include "translation.h"
}

namespace {

struct Translated {
    Solver solver{false};
    Translation translation;

    explicit Translated(const std::function<void(SCIP *)> &load) {
        load(solver.scip);
        SCIP_OK(SCIPtransformProb(solver.scip));
        SCIP_OK(translation_make(solver.scip, &translation));
        CHECK(translation.status == LOWBOUND_OK);
    }
    explicit Translated(const std::string &text) : Translated([&](SCIP *scip) { read_text(scip, text, "lp"); }) {}
    ~Translated() { translation_free(solver.scip, &translation); }

    // The least total with these values of x1, x2 and so on. The model's other variables are binary.
    double total(const Program::Point &point) {
        std::vector<int32_t> assignment(translation.size);
        std::vector<int> others;
        for (int at = 0; at < translation.size; at++) {
            const char *name = SCIPvarGetName(translation.variables[at]);
            if (name[0] == 'x') assignment[at] = point[atoi(name + 1) - 1] - int(translation.lowest[at]);
            else others.push_back(at);
        }
        double least = INFINITY, total;
        for (unsigned ones = 0; ones < 1u << others.size(); ones++) {
            for (size_t at = 0; at < others.size(); at++) assignment[others[at]] = ones >> at & 1;
            CHECK(lowbound_model_evaluate(translation.model, assignment.data(), assignment.size(), &total) ==
                  LOWBOUND_OK);
            least = std::min(least, total);
        }
        return least;
    }
};

void every_point_has_its_total(unsigned seed) {
    const Program program(seed);
    Translated translated([&](SCIP *scip) { program.load(scip); });
    // Only a product of three keeps its variable.
    const int others = translated.translation.size - int(program.lowest.size());
    CHECK(translated.translation.is_complete && (others == 0 || program.feature == Feature::PseudoBoolean));
    if (others > 4) return;
    program.visit_points([&](const Program::Point &point) { CHECK(translated.total(point) == program.total(point)); });
}

const std::string PRODUCT = " y - x1 <= 0\n y - x2 <= 0\n y - x1 - x2 >= -1\n", BINARIES = "Binaries\n x1 x2";

// With y a millionth below 1, SCIP accepts the last row.
void a_continuous_product_brings_its_tolerance_to_a_row() {
    const std::string rows = "Maximize\n x1 + x2\nSubject To\n" + PRODUCT + " 1000 y - 1000 x1 + x2 + x3 <= 0.9995\n";
    CHECK(Translated(rows + BINARIES + " x3\nEnd\n").total({1, 1, 0}) == -2);
    CHECK(Translated(rows + BINARIES + " x3 y\nEnd\n").total({1, 1, 0}) == INFINITY);
}

// The cost of y wants it at 1, and nothing holds it back.
void rows_on_the_wrong_side_make_no_product() {
    Translated translated("Maximize\n y\nSubject To\n y - x1 - x2 >= -1\n" + BINARIES + " y\nEnd\n");
    CHECK(translated.translation.products == 0);
}

// The last row pushes y up against its cost, so y is not the product that its cost would make it.
void a_one_sided_product_is_not_put_into_a_row() {
    const std::string rows = "Minimize\n y\nSubject To\n y - x1 - x2 >= -1\n y + x1 + x2 + x3 >= 1\n";
    Translated translated(rows + "Bounds\n y <= 1\n" + BINARIES + " x3\nEnd\n");
    CHECK(translated.translation.products == 1 && translated.total({0, 0, 0}) == 0 && translated.total({1, 1, 0}) == 1);
}

void an_integer_past_the_limit_is_relaxed() {
    for (const int highest : {31, 32}) {
        const std::string bounds = "Bounds\n x3 <= " + std::to_string(highest) + "\nGenerals\n x3\n";
        Translated translated("Minimize\n [ 2 x1 * x2 - 2 x1 * x3 ] / 2\nSubject To\n" + bounds + BINARIES + "\nEnd\n");
        CHECK(translated.translation.is_complete == (highest == 31));
        CHECK(translated.total({1, 1, 5}) == (highest == 31 ? -4 : -31));
    }
}

} // namespace

int main() {
    for (unsigned seed = 0; seed < 8 * FEATURES; seed++) every_point_has_its_total(seed);
    a_continuous_product_brings_its_tolerance_to_a_row();
    rows_on_the_wrong_side_make_no_product();
    a_one_sided_product_is_not_put_into_a_row();
    an_integer_past_the_limit_is_relaxed();
}

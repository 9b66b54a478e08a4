// The plugin's rows allow every assignment that SCIP accepts, and few others.
#include "solver.hpp"

extern "C" {
#include "translation.h"
}

namespace {

enum class Weights { Whole, Thirds, SixDigits, Tenths, Random, Millions, Tiny };
constexpr unsigned KINDS_OF_WEIGHTS = 7;

// A row whose side is the sum of some of its weights, as they would be without rounding.
Row draw_row(int size, Weights kind, bool is_equality, std::mt19937 &random) {
    Row row{{}, -INFINITY, 0};
    for (int at = 0; at < size; at++) {
        const double units = 1 + random() % 4, real = double(random()) / random.max();
        const double exact[] = {units, units / 3, units / 3, units * 0.1, real, 1e6 * units + at % 2, 3e-7 * units};
        const double weight = exact[int(kind)];
        row.weights.push_back(kind == Weights::SixDigits ? std::floor(1e6 * weight) / 1e6 : weight);
        row.high += at % 3 == 0 ? weight : 0;
    }
    // A side such as 2 or 0.7 makes a row of short decimals.
    if (kind == Weights::SixDigits) row.high = std::round(row.high);
    if (kind == Weights::Thirds || kind == Weights::Tenths) row.high = std::round(30 * row.high) / 30;
    if (is_equality) row.low = row.high;
    else if (random() % 2) {
        for (double &weight : row.weights) weight = -weight;
        row.high = -row.high;
    }
    return row;
}

Specimen draw(unsigned turn) {
    std::mt19937 random(turn);
    // The OPB format has only whole numbers.
    Specimen specimen = small_specimen(turn % ROUTES == unsigned(Route::OpbFile) ? turn + 1 : turn, turn % 3 > 0);
    const bool is_equality = turn / KINDS_OF_WEIGHTS % 2;
    specimen.rows.push_back(draw_row(specimen.binaries, Weights(turn % KINDS_OF_WEIGHTS), is_equality, random));
    return specimen;
}

struct Translated {
    Solver solver{false};
    Translation translation;
    // Of each of the specimen's variables in the model.
    std::vector<int> places;

    Translated(Specimen specimen, double tolerance) {
        // By other routes, a product that costs nothing is one more variable.
        specimen.route = Route::Nonlinear;
        SCIP_OK(SCIPsetRealParam(solver.scip, "numerics/feastol", tolerance));
        load(solver.scip, specimen);
        SCIP_OK(SCIPtransformProb(solver.scip));
        SCIP_OK(translation_make(solver.scip, &translation));
        CHECK(translation.status == LOWBOUND_OK && translation.size == specimen.binaries);
        for (int at = 0; at < translation.size; at++) {
            SCIP_VAR *original = SCIPfindVar(solver.scip, ("x" + std::to_string(at + 1)).c_str());
            places.push_back(translation.places[SCIPvarGetProbindex(original)]);
        }
    }
    ~Translated() { translation_free(solver.scip, &translation); }

    bool allows(unsigned ones) {
        std::vector<int32_t> assignment(translation.size);
        for (int at = 0; at < translation.size; at++) assignment[places[at]] = ones >> at & 1;
        double total;
        CHECK(lowbound_model_evaluate(translation.model, assignment.data(), assignment.size(), &total) == LOWBOUND_OK);
        return std::isfinite(total);
    }
};

void every_assignment_is_judged_as_scip_does(unsigned turn, double tolerance) {
    const Specimen specimen = draw(turn);
    const Row &row = specimen.rows[0];
    Translated translated(specimen, tolerance);
    SCIP *scip = translated.solver.scip;
    for (unsigned ones = 0; ones < 1u << specimen.binaries; ones++) {
        double sum = 0;
        for (int at = 0; at < specimen.binaries; at++) sum += row.weights[at] * (ones >> at & 1);
        const bool is_accepted = !(std::isfinite(row.low) && SCIPisFeasLT(scip, sum, row.low)) &&
                                 !SCIPisFeasGT(scip, sum, row.high);
        const bool is_near = std::max(row.low - sum, sum - row.high) <= 3 * tolerance * std::max(1.0, std::fabs(sum));
        CHECK(translated.allows(ones) ? is_near : !is_accepted);
    }
}

// On a tiny row, SCIP's LP rules out assignments that its check accepts. So the plugin may find a better one.
void the_optimum_is_that_of_scip_alone(unsigned turn) {
    const Specimen specimen = draw(turn);
    Solver alone(false), with_us;
    SCIP_OK(SCIPsetSeparating(alone.scip, SCIP_PARAMSETTING_OFF, TRUE));
    for (SCIP *scip : {alone.scip, with_us.scip}) load(scip, specimen);
    const double sign = specimen.maximises ? -1 : 1, found = sign * with_us.optimum();
    const double expected = sign * alone.optimum();
    const double least = Weights(turn % KINDS_OF_WEIGHTS) == Weights::Tiny ? sign * *specimen.optimum(2e-6) : expected;
    CHECK(least - 1e-3 <= found && found <= expected + 1e-3);
}

// As two inequalities it would count twice.
void an_equality_is_one_row() {
    for (const double weight : {1.0, 7.0, 0.5, 0.1, 1.0 / 3}) {
        Specimen specimen = small_specimen(0, true);
        specimen.rows.push_back({std::vector<double>(specimen.binaries, weight), weight, weight});
        Translated translated(specimen, 1e-6);
        uint64_t rows;
        CHECK(lowbound_model_count(translated.translation.model, "rows", &rows) == LOWBOUND_OK && rows == 1);
        CHECK(!translated.allows(0) && translated.allows(4) && !translated.allows(5));
    }
}

void a_tolerance_that_is_raised_late_counts() {
    Specimen specimen = small_specimen(0, true);
    specimen.rows.push_back({std::vector<double>(specimen.binaries, 1), -INFINITY, 1.9999});
    Solver solver;
    load(solver.scip, specimen);
    SCIP_OK(SCIPtransformProb(solver.scip));
    SCIP_OK(SCIPsetRealParam(solver.scip, "numerics/feastol", 1e-3));
    CHECK(*specimen.optimum(1e-3) != *specimen.optimum() && solver.finds(*specimen.optimum(1e-3), 0.5));
}

} // namespace

int main() {
    for (unsigned turn = 0; turn < 6 * KINDS_OF_WEIGHTS; turn++) {
        every_assignment_is_judged_as_scip_does(turn, turn < 4 * KINDS_OF_WEIGHTS ? 1e-6 : 1e-4);
        if (turn < 4 * KINDS_OF_WEIGHTS) the_optimum_is_that_of_scip_alone(turn);
    }
    an_equality_is_one_row();
    a_tolerance_that_is_raised_late_counts();
}

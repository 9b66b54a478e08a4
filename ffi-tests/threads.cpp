// Eight threads share one model and one snapshot, and each gets what it gets alone.
#include <array>
#include <thread>

#include "../examples-c/example_model.hpp"
#include "check.h"

constexpr int THREADS = 8, VARIABLES = 12;

using Results = std::array<double, 3>;

static Results work(const lowbound::Model &model, const lowbound::Snapshot &snapshot, int32_t variable) {
    lowbound::Bounder bounder(model);
    bounder.restore(snapshot);
    bounder.set_unary(variable, {0.0, 250.0, 500.0});
    bounder.run();
    const double bound = bounder.bound();
    CHECK(bounder.solve() == lowbound::Outcome::Optimal);
    std::vector<int32_t> assignment;
    bounder.best_assignment(assignment);

    // All threads write and read the shared model's message.
    for (int repeat = 0; repeat < 200; repeat++) {
        FAILS(STATE, lowbound_model_add_constant(model.get(), 1));
        CHECK(model_says(model.get(), "frozen"));
    }
    return {bound, bounder.best_cost(), model.evaluate(assignment)};
}

int main() {
    const lowbound::Model alone = dense_model(VARIABLES), shared = dense_model(VARIABLES);
    lowbound::Snapshot snapshot;
    lowbound::Bounder root(alone);
    root.run();
    root.save(snapshot);

    // The shared model is not frozen yet: the threads race to freeze it.
    std::array<Results, THREADS> results;
    std::array<std::thread, THREADS> threads;
    for (int at = 0; at < THREADS; at++)
        threads[at] = std::thread([&, at] { results[at] = work(shared, snapshot, at); });
    for (std::thread &thread : threads) thread.join();
    for (int at = 0; at < THREADS; at++) CHECK(results[at] == work(alone, snapshot, at));
}

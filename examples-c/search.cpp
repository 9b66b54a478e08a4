// A depth-first branch-and-bound on lowbound's bounds, to copy into a solver.
//
//   search [--cold] [FILE.wcsp | VARIABLES]
//
// Without a file it solves a dense random model of 40 variables with 3 values each.
// --cold gives every node a new bounder, to show what warm starts save.
#include <chrono>
#include <iostream>

#include "example_model.hpp"

using Domains = std::vector<uint8_t>;

struct Search {
    const lowbound::Model &model;
    const bool cold;
    const std::vector<size_t> starts = value_starts(model);
    int64_t best = INT64_MAX;
    std::vector<int32_t> assignment{};
    uint64_t nodes = 0, sweeps = 0;

    void start(Domains domains) {
        lowbound::Bounder bounder(model);
        explore(bounder, std::move(domains));
        sweeps += bounder.statistic("sweeps");
    }

    void explore(lowbound::Bounder &bounder, Domains domains) {
        nodes++;
        bounder.set_domains(domains);
        bounder.set_cutoff(best);
        bounder.run();
        if (bounder.bound<int64_t>() >= best) return;

        bounder.round();
        if (bounder.best_cost<int64_t>() < best) {
            best = bounder.best_cost<int64_t>();
            bounder.best_assignment(assignment);
            bounder.set_cutoff(best);
        }
        const auto choice = bounder.branch();
        if (!choice || bounder.bound<int64_t>() >= best) return;

        // The left child takes the value. The right child loses it, and the values symmetric to it.
        Domains twins;
        bounder.twins(choice->variable, choice->value, twins);
        bounder.live_values(domains);
        Domains left = domains, right = std::move(domains);
        for (size_t value = 0, at = starts[choice->variable]; value < twins.size(); value++, at++) {
            left[at] &= value == size_t(choice->value);
            right[at] &= !twins[value];
        }
        descend(bounder, std::move(left));
        descend(bounder, std::move(right));
    }

    // Push and pop start both children from their parent's vectors.
    void descend(lowbound::Bounder &bounder, Domains child) {
        if (cold) return start(std::move(child));
        bounder.push();
        explore(bounder, std::move(child));
        bounder.pop();
    }
};

int main(int argc, char **argv) try {
    const bool cold = argc > 1 && std::string(argv[1]) == "--cold";
    if (argc > 2 + cold) throw std::runtime_error("usage: search [--cold] [FILE.wcsp | VARIABLES]");
    const lowbound::Model model = example_model(argc > 1 + cold ? argv[1 + cold] : "40");

    const auto begin = std::chrono::steady_clock::now();
    Search search{model, cold};
    search.start(Domains(model.values(), 1));
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - begin;

    std::cout << describe_optimum(search.best) << "\nnodes " << search.nodes << "\nseconds " << elapsed.count()
              << "\nsweeps per node " << double(search.sweeps) / double(search.nodes) << "\n";
} catch (const std::exception &error) {
    std::cerr << "search: " << error.what() << "\n";
    return 2;
}

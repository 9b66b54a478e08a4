// A depth-first search that learns a clause from each prune.
//
//   learning [--plain] [FILE.wcsp | VARIABLES]
//
// Without a file it solves a dense random model of 40 variables with 3 values each. --plain learns nothing.
#include <algorithm>
#include <iostream>

#include "example_model.hpp"

using Domains = std::vector<uint8_t>;

struct Search {
    const lowbound::Model &model;
    const bool learns;
    const std::vector<size_t> starts = value_starts(model);
    lowbound::Bounder bounder{model};
    int64_t best = INT64_MAX;
    uint64_t nodes = 0, clauses = 0;
    // The domains of the last explanation. The search leaves every node that lies within them.
    Domains refuted{};

    bool is_refuted(const Domains &domains) const {
        return !refuted.empty() && std::equal(domains.begin(), domains.end(), refuted.begin(), std::less_equal<>());
    }

    // Nothing is pushed, so the clause stays for good. It holds as long as the cutoff only improves.
    void learn(const Domains &domains) {
        bounder.explain(refuted);
        if (refuted == domains) return;
        std::vector<lowbound::Term> outside;
        for (int32_t variable = 0; size_t(variable) + 1 < starts.size(); variable++)
            for (size_t at = starts[variable]; at < starts[variable + 1]; at++)
                if (!refuted[at]) outside.push_back({variable, int32_t(at - starts[variable]), 1});
        bounder.add_row(outside, lowbound::Relation::AtLeast, 1);
        clauses++;
    }

    // The domains hold only the decisions, which makes for short clauses.
    void explore(const Domains &domains) {
        nodes++;
        bounder.set_domains(domains);
        bounder.set_cutoff(best);
        if (bounder.run() != lowbound::Outcome::Pruned) bounder.round();
        best = std::min(best, bounder.best_cost<int64_t>());
        bounder.set_cutoff(best);
        if (bounder.bound<int64_t>() >= best) return learns ? learn(domains) : void();
        const auto choice = bounder.branch();
        if (!choice) return;

        lowbound::Snapshot warm_start;
        bounder.save(warm_start);
        for (const bool takes : {true, false}) {
            Domains child = domains;
            for (size_t at = starts[choice->variable], value = 0; at < starts[choice->variable + 1]; at++, value++)
                child[at] &= (value == size_t(choice->value)) == takes;
            if (is_refuted(child)) continue;
            bounder.restore(warm_start);
            explore(child);
        }
    }
};

int main(int argc, char **argv) try {
    const bool plain = argc > 1 && std::string(argv[1]) == "--plain";
    if (argc > 2 + plain) throw std::runtime_error("usage: learning [--plain] [FILE.wcsp | VARIABLES]");
    const lowbound::Model model = example_model(argc > 1 + plain ? argv[1 + plain] : "40");
    Search search{model, !plain};
    search.explore(Domains(model.values(), 1));
    std::cout << describe_optimum(search.best) << "\nnodes " << search.nodes << "\nclauses " << search.clauses << "\n";
} catch (const std::exception &error) {
    std::cerr << "learning: " << error.what() << "\n";
    return 2;
}

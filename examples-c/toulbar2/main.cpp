// Solves a file with toulbar2, with or without lowbound's bounds. docs/toulbar2.md describes it.
#include <ctime>
#include <iostream>

#include "bounded_solver.hpp"
#include "formats.hpp"

namespace {

// It leaves room under a quarter, for building the model and for a visit that stops late.
constexpr double TIME_SHARE = 0.1;

struct Arguments {
    bool plain = false, depth_first = false, always = false;
    std::string format, path;
};

Arguments parse(int argc, char **argv) {
    const std::runtime_error usage("usage: toulbar2 [--plain | --always] [--dfs] [--format NAME] FILE");
    Arguments given;
    for (int at = 1; at < argc; at++) {
        const std::string word = argv[at];
        if (word == "--plain") given.plain = true;
        else if (word == "--always") given.always = true;
        else if (word == "--dfs") given.depth_first = true;
        else if (word == "--format" && at + 1 < argc) given.format = argv[++at];
        else if (word[0] != '-' && given.path.empty()) given.path = word;
        else throw usage;
    }
    if (given.path.empty() || (given.plain && given.always)) throw usage;
    return given;
}

bool read_and_solve(Solver &solver, const File &file) try {
    read(solver, file);
    return solver.solve();
} catch (const Contradiction &) { // toulbar2 propagates as it reads
    return false;
} catch (const std::runtime_error &error) {
    throw std::runtime_error(file.path + ": " + error.what());
}

// In the file's own unit and sign.
Double optimum(Solver &solver) {
    const WeightedCSP &wcsp = *solver.getWCSP();
    if (!ToulBar2::uai) return wcsp.getSolutionValue();
    return -(wcsp.Cost2LogProb(wcsp.getSolutionCost()) + ToulBar2::markov_log);
}

void solve_and_print(Solver &solver, const File &file) {
    if (read_and_solve(solver, file)) {
        // Adding 0 turns a negative zero positive.
        std::cout << std::setprecision(18) << "optimum " << optimum(solver) + 0 << "\nassignment";
        for (Value value : solver.getSolution()) std::cout << " " << value;
    } else {
        std::cout << "infeasible";
    }
    std::cout << std::setprecision(6) << "\nnodes " << solver.getNbNodes() << "\nseconds "
              << double(std::clock()) / CLOCKS_PER_SEC << "\n";
}

void run(const Arguments &given, const File &file) {
    if (given.plain) {
        Solver solver(MAX_COST);
        return solve_and_print(solver, file);
    }
    BoundedSolver solver(given.always ? INFINITY : TIME_SHARE);
    solve_and_print(solver, file);
    const auto &bounder = solver.bounder;
    std::cout << "replayed " << solver.replayed() << "\ncalls " << (bounder ? bounder->calls : 0) << "\nprunes "
              << (bounder ? bounder->prunes : 0) << "\n";
}

} // namespace

int main(int argc, char **argv) try {
    const Arguments given = parse(argc, argv);
    const File file = describe(given.path, given.format);
    tb2init();
    ToulBar2::verbose = -1;
    if (given.depth_first) ToulBar2::hbfs = ToulBar2::hbfsGlobalLimit = 0;
    mysrand(ToulBar2::seed);
    tb2checkOptions();
    run(given, file);
} catch (const std::exception &error) {
    std::cerr << "toulbar2: " << error.what() << "\n";
    return 2;
}

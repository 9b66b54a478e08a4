// Solves a wcsp file with toulbar2, with or without lowbound's bounds. docs/toulbar2.md describes it.
#include <ctime>
#include <filesystem>
#include <iostream>

#include "bounded_solver.hpp"

namespace {

struct Arguments {
    bool plain = false, depth_first = false, always = false;
    const char *path = nullptr;
};

Arguments parse(int argc, char **argv) {
    const std::runtime_error usage("usage: toulbar2 [--plain | --always] [--dfs] FILE.wcsp");
    Arguments given;
    for (int at = 1; at < argc; at++) {
        const std::string word = argv[at];
        if (word == "--plain") given.plain = true;
        else if (word == "--always") given.always = true;
        else if (word == "--dfs") given.depth_first = true;
        else if (word[0] != '-' && !given.path) given.path = argv[at];
        else throw usage;
    }
    if (!given.path || (given.plain && given.always)) throw usage;
    // toulbar2's reader would take a compressed file for an empty model.
    if (std::filesystem::path(given.path).extension() != ".wcsp") throw usage;
    return given;
}

bool read_and_solve(Solver &solver, const char *path) try {
    solver.read_wcsp(path);
    return solver.solve();
} catch (const Contradiction &) { // toulbar2 propagates as it reads
    return false;
}

void solve_and_print(Solver &solver, const char *path) {
    if (read_and_solve(solver, path)) {
        std::cout << "optimum " << solver.getSolutionCost() << "\nassignment";
        for (Value value : solver.getSolution()) std::cout << " " << value;
    } else {
        std::cout << "infeasible";
    }
    std::cout << "\nnodes " << solver.getNbNodes() << "\nseconds " << double(std::clock()) / CLOCKS_PER_SEC << "\n";
}

} // namespace

int main(int argc, char **argv) try {
    const Arguments given = parse(argc, argv);
    tb2init();
    ToulBar2::verbose = -1;
    if (given.depth_first) ToulBar2::hbfs = ToulBar2::hbfsGlobalLimit = 0;
    mysrand(ToulBar2::seed);
    tb2checkOptions();

    if (given.plain) {
        Solver solver(MAX_COST);
        solve_and_print(solver, given.path);
    } else {
        BoundedSolver solver(given.always);
        solve_and_print(solver, given.path);
        const auto &bounder = solver.bounder;
        std::cout << "replayed " << solver.replayed() << "\ncalls " << (bounder ? bounder->calls : 0) << "\nprunes "
                  << (bounder ? bounder->prunes : 0) << "\n";
    }
} catch (const std::exception &error) {
    std::cerr << "toulbar2: " << error.what() << "\n";
    return 2;
}

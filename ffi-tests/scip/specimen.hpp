// Seeded random programs with a quadratic objective, and their optima by brute force where they are all binary.
#pragma once

#include <cmath>
#include <optional>
#include <random>
#include <vector>

// How the program reaches SCIP.
enum class Route { LpFile, OpbFile, Nonlinear, Ands };

enum class Kind { Free, Equalities, Inequalities, Decimals, Infeasible, Symmetric, Tied, Continuous, Foreign };
constexpr int KINDS = 9, ROUTES = 4;
constexpr const char *KIND_NAMES[KINDS] = {"free",      "equalities", "inequalities", "decimals", "infeasible",
                                           "symmetric", "tied",       "continuous",   "foreign"};

struct Product {
    int first, second;
    double weight;
};

struct Row {
    std::vector<double> weights; // one for each variable
    double low, high;
};

struct Specimen {
    Kind kind;
    Route route;
    bool maximises;
    double offset = 0;
    // The binary variables come first. The others are continuous, from 0 to RANGE.
    int binaries, variables;
    std::vector<double> costs;
    std::vector<Product> products;
    std::vector<Row> rows;
    // Constraints that the plugin relaxes: an odd number of `parity` are 1, and not all of `triple` are.
    std::vector<int> parity, triple;

    static constexpr double RANGE = 5;

    explicit Specimen(unsigned seed) : kind(Kind(seed % KINDS)), route(Route(seed / KINDS % ROUTES)), random_(seed) {
        const bool is_whole = kind != Kind::Decimals && kind != Kind::Continuous;
        if ((route == Route::OpbFile && !is_whole) || (kind == Kind::Foreign && route < Route::Nonlinear))
            route = Route::Nonlinear;
        maximises = route != Route::OpbFile && between(0, 1);
        offset = route == Route::OpbFile ? 0 : between(-3, 3) * 100.25;
        binaries = between(10, 16);
        variables = binaries + (kind == Kind::Continuous ? between(1, 3) : 0);
        costs.assign(variables, 0);
        if (kind == Kind::Symmetric) draw_circulant_cut();
        else draw_objective(is_whole ? 1 : 0.173);
        draw_constraints();
    }

    // Infinite if it is infeasible. Empty if it has continuous variables. The tolerance is relative, as SCIP's is.
    std::optional<double> optimum(double tolerance = 1e-9) const {
        if (variables > binaries) return std::nullopt;
        const double sign = maximises ? -1 : 1;
        double least = INFINITY;
        for (unsigned ones = 0; ones < 1u << binaries; ones++)
            if (allows(ones, tolerance)) least = std::min(least, sign * total(ones));
        return sign * least;
    }

private:
    int between(int low, int high) { return low + int(random_() % unsigned(high - low + 1)); }

    void draw_objective(double unit) {
        const int percent = between(0, 1) ? between(85, 100) : between(25, 60), most = between(0, 1) ? 5 : 100;
        for (int first = 0; first < variables; first++) {
            costs[first] = unit * between(-most, most);
            for (int second = 0; second < first && first < binaries; second++)
                if (between(1, 100) <= percent) products.push_back({first, second, unit * between(-most, most)});
        }
        if (variables > binaries && route != Route::Ands && between(0, 1)) products.push_back({binaries, 0, unit});
    }

    // Turning the ring maps the graph to itself.
    void draw_circulant_cut() {
        for (int distance = 1; 2 * distance < binaries; distance++) {
            const double weight = (maximises ? 1 : -1) * between(distance == 1, 3);
            for (int first = 0; first < binaries && weight != 0; first++) {
                costs[first] += 2 * weight;
                products.push_back({first, (first + distance) % binaries, -2 * weight});
            }
        }
    }

    // A row on about half of the variables, whose sides are near its sum at the planted point.
    void add_row(unsigned planted, int most, double unit, double below, double above) {
        Row row{std::vector<double>(variables, 0), 0, 0};
        int sum = 0;
        for (int at = 0; at < variables; at++) {
            const int weight =
                at == 0 ? 1 : (kind == Kind::Infeasible || between(0, 1)) * between(most == 1 ? 1 : -most / 2, most);
            row.weights[at] = unit * weight;
            sum += at < binaries ? weight * int(planted >> at & 1) : 0;
        }
        row.low = unit * (sum - below);
        row.high = unit * (sum + above);
        rows.push_back(row);
    }

    void add_pair(int first, int second, double weight, double low, double high) {
        rows.push_back({std::vector<double>(variables, 0), low, high});
        rows.back().weights[first] = 1;
        rows.back().weights[second] = weight;
    }

    void draw_constraints() {
        const unsigned planted = random_();
        for (int count = between(1, 3); count > 0; count--) {
            if (kind == Kind::Equalities) add_row(planted, between(0, 1) ? 1 : 4, 1, 0, 0);
            if (kind == Kind::Inequalities) add_row(planted, 20, 1, between(0, 1) ? INFINITY : 15, between(0, 5));
            if (kind == Kind::Decimals)
                add_row(planted, 9, count == 1 ? 0.1 : std::sqrt(2), count == 3 ? 0 : INFINITY, 0);
            if (kind == Kind::Continuous) add_row(planted, 6, 0.5, count == 1 ? INFINITY : 0, 0);
            // Presolving aggregates these.
            if (kind == Kind::Tied) add_pair(2 * count, 2 * count + 1, count % 2 ? 1 : -1, count % 2, count % 2);
        }
        // Each of these equalities has a point of its own.
        for (int count = 0; count < 3 && kind == Kind::Infeasible; count++) add_row(random_(), 40, 1, 0, 0);
        if (kind == Kind::Tied) add_pair(0, 1, -1, -INFINITY, 0);
        if (kind == Kind::Symmetric && between(0, 1))
            rows.push_back({std::vector<double>(variables, 1), double(binaries / 3), double(binaries / 3)});
        if (kind == Kind::Foreign) {
            parity = {0, 2, 3, 5, 8};
            triple = {1, 4, between(5, 9)};
        }
    }

    bool allows(unsigned ones, double tolerance) const {
        const auto count = [&](const std::vector<int> &members) {
            size_t count = 0;
            for (int member : members) count += ones >> member & 1;
            return count;
        };
        for (const Row &row : rows) {
            double sum = 0;
            for (int at = 0; at < binaries; at++) sum += row.weights[at] * (ones >> at & 1);
            const double miss = std::max(row.low - sum, sum - row.high);
            if (miss > tolerance * std::max(1.0, std::fabs(sum))) return false;
        }
        return parity.empty() || (count(parity) % 2 == 1 && count(triple) < triple.size());
    }

    double total(unsigned ones) const {
        double total = offset;
        for (int at = 0; at < binaries; at++) total += costs[at] * (ones >> at & 1);
        for (const Product &term : products) total += term.weight * (ones >> term.first & ones >> term.second & 1);
        return total;
    }

    std::mt19937 random_;
};

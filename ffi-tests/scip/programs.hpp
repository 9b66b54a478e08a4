// Seeded random programs with products in rows, integers, or products that are linearised, and their optima.
#pragma once

#include <functional>

#include "routes.hpp"

// Products in rows come in an LP file, and those of up to three variables in an OPB file. An exact linearisation has
// all three rows of each product, and a one-sided one only those that its cost needs.
enum class Feature { QuadraticRows, PseudoBoolean, Integers, Exact, OneSided };
constexpr unsigned FEATURES = 5;
constexpr const char *FEATURE_NAMES[FEATURES] = {"quadratic rows", "pseudo-Boolean rows", "integers",
                                                 "exact linearisations", "one-sided linearisations"};

class Program {
public:
    // The value of each variable.
    using Point = std::vector<int>;

    Feature feature;
    bool maximises;
    Point lowest, highest;

    explicit Program(unsigned seed) : feature(Feature(seed % FEATURES)), random_(seed) {
        const bool has_integers = feature == Feature::Integers;
        maximises = feature != Feature::PseudoBoolean && between(0, 1);
        unit_ = feature != Feature::PseudoBoolean && between(0, 1) ? 1.0 / 3 : 1;
        Point planted;
        for (int left = has_integers ? 9 : between(10, 12); left > 0; left--) {
            lowest.push_back(has_integers ? between(-3, 1) : 0);
            highest.push_back(lowest.back() + (has_integers ? between(1, 3) : 1));
            planted.push_back(between(lowest.back(), highest.back()));
        }
        objective_ = draw_sum(feature == Feature::QuadraticRows && between(0, 2) == 0 ? 0 : 80, 50);
        for (int left = between(feature <= Feature::PseudoBoolean, 2); left > 0; left--) {
            const bool is_linear = feature == Feature::OneSided || (has_integers && between(0, 1));
            Constraint row{draw_sum(is_linear ? 0 : 25, 3), 0, between(0, 2) == 0};
            row.side = sum(row.terms, planted) + (row.is_equality ? 0 : between(0, 2));
            rows_.push_back(row);
        }
        // Presolving aggregates these, with a factor of 2 or -2 between them.
        if (has_integers && between(0, 1)) {
            rows_.push_back({{{1, {0}}, {between(0, 1) ? 2 : -2, {1}}}, 0, true});
            rows_.back().side = sum(rows_.back().terms, planted);
        }
        if (feature == Feature::PseudoBoolean) write_opb();
        else write_lp();
    }

    void load(SCIP *scip) const {
        // SCIP 10.1 can crash as it seeks the symmetries of a pseudo-Boolean constraint, with or without the plugin.
        if (feature == Feature::PseudoBoolean) SCIP_OK(SCIPsetIntParam(scip, "misc/usesymmetry", 0));
        read_text(scip, text_, feature == Feature::PseudoBoolean ? "opb" : "lp");
    }

    // In the sense of minimising, and infinite if the point is infeasible.
    double total(const Point &point) const {
        for (const Constraint &row : rows_) {
            const int excess = sum(row.terms, point) - row.side;
            if (excess > 0 || (row.is_equality && excess < 0)) return INFINITY;
        }
        return (maximises ? -1 : 1) * sum(objective_, point);
    }

    void visit_points(const std::function<void(const Point &)> &visit) const {
        for (Point point = lowest;;) {
            visit(point);
            size_t at = 0;
            for (; at < point.size() && point[at] == highest[at]; at++) point[at] = lowest[at];
            if (at == point.size()) return;
            point[at]++;
        }
    }

    double optimum() const {
        double least = INFINITY;
        visit_points([&](const Point &point) { least = std::min(least, total(point)); });
        return maximises ? -least : least;
    }

private:
    // A factor of -1 - v is the negation of the binary variable v.
    struct Monomial {
        int weight;
        std::vector<int> factors;
    };
    using Sum = std::vector<Monomial>;
    struct Constraint {
        Sum terms;
        int side;
        bool is_equality;
    };

    int between(int low, int high) { return low + int(random_() % unsigned(high - low + 1)); }

    Sum draw_sum(int percent, int most) {
        const auto weight = [&] { return between(1, most) * (between(0, 1) ? 1 : -1); };
        const bool negates = feature == Feature::PseudoBoolean || feature >= Feature::Exact;
        Sum terms;
        for (int first = 0; first < int(lowest.size()); first++) {
            terms.push_back({weight(), {first}});
            for (int second = 0; second < first + (feature == Feature::Integers); second++) {
                if (between(1, 100) > percent) continue;
                terms.push_back({weight(), {first, negates && between(0, 3) == 0 ? -1 - second : second}});
                if (feature == Feature::PseudoBoolean && second > 0 && between(0, 15) == 0)
                    terms.back().factors.push_back(second - 1);
            }
        }
        return terms;
    }

    static int sum(const Sum &terms, const Point &point) {
        int sum = 0;
        for (const Monomial &term : terms) {
            int product = term.weight;
            for (int factor : term.factors) product *= factor < 0 ? 1 - point[-1 - factor] : point[factor];
            sum += product;
        }
        return sum;
    }

    static std::string name(int factor) {
        return factor < 0 ? "~x" + std::to_string(-factor) : "x" + std::to_string(factor + 1);
    }

    static std::string number(double value) {
        char text[32];
        snprintf(text, sizeof text, " %+.17g ", value + 0);
        return text;
    }

    void write_opb() {
        const auto write = [&](const Sum &terms, int sign) {
            for (const Monomial &term : terms) {
                text_ += number(sign * term.weight);
                for (int factor : term.factors) text_ += name(factor) + " ";
            }
        };
        text_ = "min:";
        write(objective_, 1);
        for (const Constraint &row : rows_) {
            text_ += ";\n";
            write(row.terms, -1);
            text_ += (row.is_equality ? "=" : ">=") + number(-row.side);
        }
        text_ += ";\n";
    }

    // Makes a variable for a product, binary or continuous, with rows that are scaled at random.
    std::string linearise(const Monomial &term) {
        const std::string own = "y" + std::to_string(products_++), first = name(term.factors[0]);
        const int negated = term.factors[1] < 0, sign = negated ? -1 : 1;
        const std::string second = name(negated ? -1 - term.factors[1] : term.factors[1]);
        const bool is_binary = between(0, 1), wants_more = (term.weight > 0) == maximises;
        const auto add = [&](double mine, double one, double other, double side) {
            const double scale = between(0, 1) ? 1 : 2.5;
            helpers_ += number(scale * mine) + own + (one ? number(scale * one) + first : "") +
                        (other ? number(scale * other * sign) + second : "") + " <=" +
                        number(scale * (side - other * negated)) + "\n";
        };
        if (feature == Feature::Exact || !wants_more) add(-1, 1, 1, 1);
        if (feature == Feature::Exact || wants_more) {
            const bool is_aggregated = is_binary && between(0, 1);
            add(is_aggregated ? 2 : 1, -1, is_aggregated ? -1 : 0, 0);
            if (!is_aggregated) add(1, 0, -1, 0);
        }
        if (is_binary) binaries_ += " " + own;
        return own;
    }

    std::string lp_sum(const Sum &terms, double unit, bool is_objective) {
        std::string linear, quadratic;
        for (const Monomial &term : terms) {
            if (term.factors.size() == 1) linear += number(unit * term.weight) + name(term.factors[0]) + "\n";
            else if (feature >= Feature::Exact) linear += number(unit * term.weight) + linearise(term) + "\n";
            else
                quadratic += number((is_objective ? 2 : unit) * term.weight) + name(term.factors[0]) + " * " +
                             name(term.factors[1]) + "\n";
        }
        return quadratic.empty() ? linear : linear + " + [" + quadratic + (is_objective ? " ] / 2" : " ]");
    }

    void write_lp() {
        text_ = maximises ? "Maximize" : "Minimize";
        text_ += "\n value:" + lp_sum(objective_, 1, true) + "\nSubject To\n";
        for (const Constraint &row : rows_)
            text_ += lp_sum(row.terms, unit_, false) + (row.is_equality ? " =" : " <=") +
                     number(unit_ * row.side) + "\n";
        std::string integers;
        text_ += helpers_ + "Bounds\n";
        for (int at = 0; at < int(lowest.size()); at++) {
            text_ += number(lowest[at]) + "<= " + name(at) + " <=" + number(highest[at]) + "\n";
            integers += " " + name(at);
        }
        text_ += "Generals\n" + integers + "\nBinaries\n" + binaries_ + "\nEnd\n";
    }

    std::mt19937 random_;
    // Of the rows as they are written.
    double unit_;
    Sum objective_;
    std::vector<Constraint> rows_;
    std::string text_, helpers_, binaries_;
    int products_ = 0;
};

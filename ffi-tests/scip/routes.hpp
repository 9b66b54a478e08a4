// Gives a specimen to SCIP, as a file or through its interface.
#pragma once

#include <scip/scipdefplugins.h>

#include <sstream>

#include "../check.h"
#include "specimen.hpp"

#define SCIP_OK(call) CHECK((call) == SCIP_OKAY)

inline void write_sum(std::ostream &text, const std::vector<double> &weights, double sign = 1) {
    for (size_t at = 0; at < weights.size(); at++)
        text << " " << std::showpos << sign * weights[at] + 0 << std::noshowpos << " x" << at + 1;
}

inline void write_lp(std::ostream &text, const Specimen &specimen) {
    text << (specimen.maximises ? "Maximize" : "Minimize") << "\n value:";
    write_sum(text, specimen.costs);
    text << " + [";
    for (const Product &term : specimen.products)
        text << "\n " << std::showpos << 2 * term.weight << std::noshowpos << " x" << term.first + 1 << " * x"
             << term.second + 1;
    text << " ] / 2 " << std::showpos << specimen.offset << std::noshowpos << "\nSubject To\n";
    for (const Row &row : specimen.rows) {
        if (std::isfinite(row.low) && row.low != row.high) {
            write_sum(text, row.weights);
            text << " >= " << row.low << "\n";
        }
        write_sum(text, row.weights);
        text << (row.low == row.high ? " = " : " <= ") << row.high << "\n";
    }
    text << "Bounds\n";
    for (int at = specimen.binaries; at < specimen.variables; at++)
        text << " x" << at + 1 << " <= " << Specimen::RANGE << "\n";
    text << "Binaries\n";
    for (int at = 0; at < specimen.binaries; at++) text << " x" << at + 1;
    text << "\nEnd\n";
}

// Every second product is written with a negated variable: w x y = w x - w x ~y.
inline void write_opb(std::ostream &text, const Specimen &specimen) {
    std::vector<double> costs = specimen.costs;
    text << "min:";
    for (const Product &term : specimen.products) {
        const bool negates = term.second % 2;
        costs[term.first] += negates ? term.weight : 0;
        text << " " << std::showpos << (negates ? -term.weight : term.weight) + 0 << std::noshowpos << " x"
             << term.first + 1 << (negates ? " ~x" : " x") << term.second + 1;
    }
    write_sum(text, costs);
    text << ";\n";
    for (const Row &row : specimen.rows) {
        if (std::isfinite(row.low) && row.low != row.high) {
            write_sum(text, row.weights);
            text << " >= " << row.low << ";\n";
        }
        write_sum(text, row.weights, -1);
        text << (row.low == row.high ? " = " : " >= ") << -row.high + 0 << ";\n";
    }
}

inline void read_text(SCIP *scip, const std::string &text, const char *format) {
    FILE *file = std::tmpfile();
    CHECK(file && fputs(text.c_str(), file) >= 0 && fflush(file) == 0);
    SCIP_OK(SCIPreadProb(scip, ("/dev/fd/" + std::to_string(fileno(file))).c_str(), format));
    fclose(file);
}

class Builder {
public:
    Builder(SCIP *scip, const Specimen &specimen) : scip_(scip) {
        SCIP_OK(SCIPcreateProbBasic(scip, "specimen"));
        SCIP_OK(SCIPsetObjsense(scip, specimen.maximises ? SCIP_OBJSENSE_MAXIMIZE : SCIP_OBJSENSE_MINIMIZE));
        SCIP_OK(SCIPaddOrigObjoffset(scip, specimen.offset));
        for (int at = 0; at < specimen.variables; at++)
            x_.push_back(at < specimen.binaries
                             ? variable(0, 1, specimen.costs[at], SCIP_VARTYPE_BINARY)
                             : variable(0, Specimen::RANGE, specimen.costs[at], SCIP_VARTYPE_CONTINUOUS));
        if (specimen.route == Route::Ands) add_ands(specimen);
        else add_nonlinear(specimen);
        for (Row row : specimen.rows)
            add(SCIPcreateConsBasicLinear, int(x_.size()), x_.data(), row.weights.data(),
                std::max(row.low, -SCIPinfinity(scip)), row.high);
        if (specimen.parity.empty()) return;
        add(SCIPcreateConsBasicXor, TRUE, int(specimen.parity.size()), members(specimen.parity).data());
        add(SCIPcreateConsBasicAnd, variable(0, 0, 0, SCIP_VARTYPE_BINARY), 3, members(specimen.triple).data());
    }

private:
    SCIP_VAR *variable(double low, double high, double cost, SCIP_VARTYPE type) {
        SCIP_VAR *made;
        const std::string name = "x" + std::to_string(SCIPgetNVars(scip_) + 1);
        SCIP_OK(SCIPcreateVarBasic(scip_, &made, name.c_str(), low, high, cost, type));
        SCIP_OK(SCIPaddVar(scip_, made));
        SCIP_VAR *kept = made;
        SCIP_OK(SCIPreleaseVar(scip_, &made));
        return kept;
    }

    template <class Create, class... Arguments> void add(Create create, Arguments... arguments) {
        SCIP_CONS *made;
        SCIP_OK(create(scip_, &made, "", arguments...));
        SCIP_OK(SCIPaddCons(scip_, made));
        SCIP_OK(SCIPreleaseCons(scip_, &made));
    }

    std::vector<SCIP_VAR *> members(const std::vector<int> &places) const {
        std::vector<SCIP_VAR *> members;
        for (int place : places) members.push_back(x_[place]);
        return members;
    }

    void add_ands(const Specimen &specimen) {
        for (const Product &term : specimen.products)
            add(SCIPcreateConsBasicAnd, variable(0, 1, term.weight, SCIP_VARTYPE_BINARY), 2,
                members({term.first, term.second}).data());
    }

    // A free variable that costs -2 is held at minus half the products.
    void add_nonlinear(const Specimen &specimen) {
        std::vector<SCIP_VAR *> firsts, seconds;
        std::vector<double> weights;
        for (const Product &term : specimen.products) {
            firsts.push_back(x_[term.first]);
            seconds.push_back(x_[term.second]);
            weights.push_back(term.weight);
        }
        const double infinity = SCIPinfinity(scip_);
        SCIP_VAR *held = variable(-infinity, infinity, -2, SCIP_VARTYPE_CONTINUOUS);
        double coefficient = 2;
        add(SCIPcreateConsBasicQuadraticNonlinear, 1, &held, &coefficient, int(weights.size()), firsts.data(),
            seconds.data(), weights.data(), specimen.maximises ? 0 : -infinity, specimen.maximises ? infinity : 0);
    }

    SCIP *scip_;
    std::vector<SCIP_VAR *> x_;
};

inline void load(SCIP *scip, const Specimen &specimen) {
    if (specimen.route >= Route::Nonlinear) return void(Builder(scip, specimen));
    std::ostringstream text;
    text.precision(17);
    (specimen.route == Route::LpFile ? write_lp : write_opb)(text, specimen);
    read_text(scip, text.str(), specimen.route == Route::LpFile ? "lp" : "opb");
}

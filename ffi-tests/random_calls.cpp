// Random models under random sequences of calls: after each call, every claim is checked by brute force.
//
//   random_calls [SEEDS [FIRST_SEED]]
#include <numeric>
#include <random>

#include "oracle_contents.hpp"
#include "oracle_queries.hpp"

using lowbound::Outcome;
using lowbound::Relation;

template <class Cost> class Session {
public:
    // A plain session only branches, edits and bounds, so that its warm starts meet nothing else.
    Session(uint64_t seed, bool plain) : random(seed) {
        build_model();
        if (!plain) extend_model();
        bounder.emplace(model);
        for (int step = 0; step < 40; step++) {
            if (below(2)) change_node();
            if (!below(4)) change_costs();
            if (!below(4)) change_settings();
            if (!plain && !below(3)) change_rows();
            work();
            if (!plain && below(2)) query();
            check_claims();
        }
    }

private:
    struct Pushed {
        Flags domains;
        size_t rows;
    };

    static Cost given(int64_t units) { return from_units<Cost>(units); }
    static std::vector<Cost> given(const Costs &units) {
        std::vector<Cost> costs;
        for (int64_t cost : units) costs.push_back(given(cost));
        return costs;
    }

    int32_t below(size_t end) { return int32_t(random() % end); }
    int32_t any_variable() { return below(oracle.sizes.size()); }
    int32_t other_than(int32_t variable) {
        return (variable + 1 + below(oracle.sizes.size() - 1)) % oracle.sizes.size();
    }
    Costs draw(size_t count) {
        Costs costs(count);
        for (int64_t &cost : costs) cost = hard && !below(12) ? FORBIDDEN : int64_t(random() % spread) - spread / 3;
        return costs;
    }

    void build_model() {
        const int32_t common_size = potts ? 2 + below(2) : 0;
        for (int count = 2 + below(5); count > 0; count--) oracle.add_variable(potts ? common_size : 1 + below(4));
        model.add_variables(oracle.sizes);
        model.add_constant(given(oracle.constant = below(100)));
        for (int count = potts ? 0 : below(8); count > 0; count--) {
            const int32_t variable = any_variable();
            const Costs costs = draw(oracle.sizes[variable]);
            const auto totals = oracle.unary.begin() + oracle.starts[variable];
            std::transform(costs.begin(), costs.end(), totals, totals, plus);
            model.add_unary(variable, given(costs));
        }
        for (int count = below(20); count > 0; count--) {
            const int32_t first = any_variable(), second = other_than(first);
            oracle.tables.insert({{first, second}, add_table(first, second)});
        }
    }

    Costs add_table(int32_t first, int32_t second) {
        const int32_t rows = oracle.sizes[first], columns = oracle.sizes[second], kind = potts ? 0 : below(4);
        const Costs two = draw(2);
        Costs table = kind < 2 ? Costs(rows * columns, two[1]) : draw(rows * columns);
        if (kind == 0) {
            for (int32_t value = 0; value < std::min(rows, columns); value++)
                table[value * columns + value] = two[0];
            model.add_potts(first, second, given(two[0]), given(two[1]));
        } else if (kind == 1) {
            const Costs listed = draw(below(5));
            Values at_rows, at_columns;
            for (int64_t cost : listed)
                table[at_rows.emplace_back(below(rows)) * columns + at_columns.emplace_back(below(columns))] = cost;
            model.add_sparse(first, second, given(two[1]), at_rows, at_columns, given(listed));
        } else if (kind == 2) {
            model.add_shared(first, second, model.share_table(rows, columns, given(table)));
        } else {
            model.add_pairwise(first, second, given(table));
        }
        return table;
    }

    // Some assignment meets it. A value can come twice, and a coefficient can be 0.
    OracleRow draw_row() {
        const Relation relations[] = {Relation::AtMost, Relation::AtLeast, Relation::Equal};
        OracleRow row{{}, relations[below(5) / 2], 0};
        Values witness;
        for (int32_t size : oracle.sizes) witness.push_back(below(size));
        for (int count = below(7); count > 0; count--) {
            const int32_t variable = any_variable(), value = below(oracle.sizes[variable]), coefficient = below(9) - 3;
            row.terms.push_back({variable, value, coefficient});
            if (witness[variable] == value) row.bound += coefficient;
        }
        return row;
    }

    void extend_model() {
        if (below(2)) model = model.open_copy();
        for (own_rows = 0; !below(3); own_rows++) {
            const OracleRow &row = oracle.rows.emplace_back(draw_row());
            model.add_row(row.terms, row.relation, row.bound);
        }
        check_contents<Cost>(model, oracle);
        check_written_file<Cost>(model, oracle);
    }

    void add_row(const OracleRow &row) {
        std::vector<lowbound::RealTerm> tenths;
        for (const auto &term : row.terms) tenths.push_back({term.variable, term.value, term.coefficient / 10.0});
        const Cost old_bound = bound(), old_cost = best_cost();
        Values best;
        if (old_cost != given(FORBIDDEN)) bounder->best_assignment(best);
        const size_t number = below(2) ? bounder->add_row(row.terms, row.relation, row.bound)
                                       : bounder->add_row_f64(tenths, row.relation, row.bound / 10.0);
        CHECK(number == oracle.rows.size() && bound() >= old_bound);
        CHECK(best.empty() || !row.allows(best) || best_cost() == old_cost);
        oracle.rows.push_back(row);
    }

    // Most rows follow a push, or too few nodes would stay feasible.
    void change_rows() {
        const size_t added = oracle.rows.size() - own_rows, kind = below(4);
        if (kind == 0 && !stack.empty()) return pop();
        if (kind == 1 && added) {
            const size_t row = own_rows + below(added);
            return bounder->switch_row(row, oracle.rows[row].on = !below(3));
        }
        if (below(3)) push();
        add_row(draw_row());
    }

    void push() {
        stack.push_back({oracle.domains, oracle.rows.size()});
        bounder->push();
    }

    void pop() {
        oracle.domains = stack.back().domains;
        oracle.rows.resize(stack.back().rows);
        stack.pop_back();
        bounder->pop();
    }

    void change_node() {
        const int32_t variable = any_variable(), value = below(oracle.sizes[variable]), kind = below(6);
        uint8_t *flags = &oracle.domains[oracle.starts[variable]];
        if (kind == 0) {
            for (int32_t other = 0; other < oracle.sizes[variable]; other++) flags[other] &= other == value;
            bounder->fix(variable, value);
        } else if (kind == 1) {
            flags[value] = 0;
            bounder->remove(variable, value);
        } else if (kind == 2) {
            push();
        } else if (kind == 3 && !stack.empty()) {
            pop();
        } else {
            for (uint8_t &flag : oracle.domains) flag = kind == 4 || below(8);
            bounder->set_domains(oracle.domains);
        }
    }

    void change_costs() {
        const int32_t first = any_variable(), second = other_than(first), kind = below(potts ? 12 : 3);
        if (kind == 0) {
            const Costs costs = draw(oracle.sizes[first]);
            std::copy(costs.begin(), costs.end(), oracle.unary.begin() + oracle.starts[first]);
            bounder->set_unary(first, given(costs));
        } else if (kind == 1) {
            const Costs table = draw(oracle.sizes[first] * oracle.sizes[second]);
            oracle.tables.erase({first, second});
            oracle.tables.erase({second, first});
            oracle.tables.insert({{first, second}, table});
            bounder->set_pairwise(first, second, given(table));
        } else {
            bounder->set_constant(given(oracle.constant = below(100) - 50));
        }
    }

    void change_settings() {
        static const char *const settings[][2] = {{"relaxation", "auto"}, {"relaxation", "orthogonal"},
                                                  {"relaxation", "bcd"},  {"relaxation", "lasserre"},
                                                  {"relaxation", "lp"},   {"rank", "1"},
                                                  {"rank", "3"},          {"rank", "default"},
                                                  {"sweeps", "2"},        {"sweeps", "default"},
                                                  {"seed", "5"},          {"roundings", "1"},
                                                  {"relaxation", "dnn"},
                                                  {"relaxation", "cycles"}};
        const auto &setting = settings[below(std::size(settings))];
        bounder->set_option(setting[0], setting[1]);
        cutoff =
            below(3) ? plus(least(oracle.value_optima()), (below(5) - 2) * (below(2) ? 1 : spread / 4)) : FORBIDDEN;
        bounder->set_cutoff(given(cutoff));
    }

    void work() {
        switch (below(7)) {
        case 0: return check_outcome(bounder->sweep(below(4)));
        case 1: return check_solve(bounder->solve());
        case 2: return bounder->round();
        case 3: return bounder->save(snapshot);
        case 4:
            if (below(2)) snapshot.decode(snapshot.encode());
            return bounder->restore(snapshot);
        default: return check_outcome(bounder->run());
        }
    }

    // Some are stopped on the way, and what they claim must still hold.
    void query() {
        const bool may_stop = !below(4);
        if (may_stop) bounder->set_stop_callback([polls = below(6)](double) mutable { return polls-- <= 0; });
        Queries<Cost> queries{*bounder, oracle, cutoff, may_stop};
        switch (below(8)) {
        case 0: queries.underestimate(); break;
        case 1: queries.multipliers(); break;
        case 2: queries.min_marginals(); break;
        case 3:
        case 4: {
            const uint64_t count = below(4) ? 1 + below(12) : UINT64_MAX;
            const int64_t within = below(2) ? below(4) * (below(2) ? 1 : spread / 2) : FORBIDDEN;
            queries.enumerate(count, within, below(2) ? 1 : 2 + below(2));
            break;
        }
        case 5: queries.prove(); break;
        default:
            const auto clause = queries.explain(stack.empty() ? Flags(oracle.domains.size(), 1) : stack[0].domains);
            if (clause && !clause->terms.empty() && below(2)) add_row(*clause);
        }
        bounder->set_stop_callback(nullptr);
    }

    Cost best_cost() const { return bounder->template best_cost<Cost>(); }
    Cost bound() const { return bounder->template bound<Cost>(); }

    void check_outcome(Outcome outcome) {
        const int64_t optimum = least(oracle.value_optima());
        if (outcome == Outcome::Pruned) CHECK(cutoff != FORBIDDEN && optimum >= cutoff && bound() >= given(cutoff));
        if (outcome == Outcome::Branch) CHECK(cutoff != FORBIDDEN);
        if (outcome == Outcome::Infeasible) CHECK(cutoff == FORBIDDEN && bound() == given(FORBIDDEN));
        if (outcome == Outcome::Optimal) CHECK(optimum != FORBIDDEN && best_cost() == given(optimum));
    }

    void check_solve(Outcome outcome) {
        check_outcome(outcome);
        const Outcome otherwise = cutoff == FORBIDDEN ? Outcome::Infeasible : Outcome::Pruned;
        CHECK(outcome == Outcome::Optimal || (outcome == otherwise && least(oracle.value_optima()) >= cutoff));
    }

    void check_claims() {
        const Costs optima = oracle.value_optima();
        std::vector<Cost> bounds;
        Flags live;
        CHECK(bounder->rows() == oracle.rows.size());
        bounder->value_bounds(bounds);
        bounder->live_values(live);
        CHECK(bound() <= given(least(optima)));
        for (size_t at = 0; at < optima.size(); at++) {
            CHECK(bounds[at] <= given(optima[at]));
            CHECK(live[at] ? oracle.domains[at] : optima[at] >= cutoff);
            CHECK(oracle.domains[at] || bounds[at] == given(FORBIDDEN));
        }
        if (best_cost() != given(FORBIDDEN)) {
            Values assignment;
            bounder->best_assignment(assignment);
            CHECK(best_cost() == given(oracle.total(assignment)));
        }
        check_hints(optima, live);
    }

    void check_hints(const Costs &optima, const Flags &live) {
        const bool open = least(optima) < cutoff;
        std::vector<double> weights, scores;
        bounder->probabilities(weights);
        bounder->scores(scores);
        for (size_t variable = 0; open && variable < scores.size(); variable++) {
            const auto start = weights.begin() + oracle.starts[variable];
            CHECK(fabs(std::accumulate(start, start + oracle.sizes[variable], 0.0) - 1) < 1e-4 &&
                  scores[variable] >= 0);
        }

        const auto choice = bounder->branch();
        if (!choice) {
            bounder->round();
            return CHECK(!open || best_cost() == given(least(optima)));
        }
        const size_t start = oracle.starts[choice->variable], chosen = start + choice->value;
        Flags twins;
        bounder->twins(choice->variable, choice->value, twins);
        CHECK(twins[choice->value] && (live[chosen] || !open));
        for (size_t value = 0; value < twins.size(); value++)
            CHECK(!twins[value] || std::min(optima[start + value], cutoff) == std::min(optima[chosen], cutoff));
    }

    std::mt19937_64 random;
    const bool hard = below(2), potts = !below(4);
    const int64_t spread = int64_t(1) << (below(3) ? 1 + below(12) : std::is_integral_v<Cost> ? 57 : 30);
    Oracle oracle;
    size_t own_rows = 0;
    std::vector<Pushed> stack;
    int64_t cutoff = FORBIDDEN;
    lowbound::Model model;
    lowbound::Snapshot snapshot;
    std::optional<lowbound::Bounder> bounder;
};

static uint64_t seed, end;

int main(int argc, char **argv) {
    seed = argc > 2 ? std::stoull(argv[2]) : 0;
    end = seed + (argc > 1 ? std::stoull(argv[1]) : 300);
    atexit([] {
        if (seed < end) fprintf(stderr, "at seed %llu\n", (unsigned long long)seed);
    });
    try {
        for (; seed < end; seed++)
            for (const bool plain : {true, false})
                seed % 2 ? void(Session<double>(seed, plain)) : void(Session<int64_t>(seed, plain));
    } catch (const lowbound::Error &error) {
        fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}

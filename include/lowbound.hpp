// lowbound for C++17: handles that free themselves, and exceptions for errors. MIT licence.
// Each method has the contract of the function of the same name in lowbound.h.
// A method that takes a `Cost` calls the `_i64` function if that is an integer type, and so keeps it exact.
// Arrays of costs, and results, have the type double or any signed 64-bit integer type.
#ifndef LOWBOUND_HPP
#define LOWBOUND_HPP

#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "lowbound.h"

namespace lowbound {

class Error : public std::runtime_error {
public:
    Error(lowbound_status status, const char *message)
        : std::runtime_error(*message ? message : lowbound_status_text(status)), status_(status) {}
    lowbound_status status() const noexcept { return status_; }

private:
    lowbound_status status_;
};

enum class Outcome : lowbound_outcome {
    Pruned = LOWBOUND_OUTCOME_PRUNED,
    Branch = LOWBOUND_OUTCOME_BRANCH,
    Optimal = LOWBOUND_OUTCOME_OPTIMAL,
    Infeasible = LOWBOUND_OUTCOME_INFEASIBLE,
    Converged = LOWBOUND_OUTCOME_CONVERGED,
    Target = LOWBOUND_OUTCOME_TARGET,
    Limit = LOWBOUND_OUTCOME_LIMIT,
};

enum class Sense : lowbound_sense { Minimize = LOWBOUND_MINIMIZE, Maximize = LOWBOUND_MAXIMIZE };

enum class Relation : lowbound_relation {
    AtMost = LOWBOUND_AT_MOST,
    AtLeast = LOWBOUND_AT_LEAST,
    Equal = LOWBOUND_EQUAL,
};

// What a value adds to the sum of a row, if its variable takes it.
struct Term {
    int32_t variable, value;
    int64_t coefficient;
};

// The same in a row of real numbers.
struct RealTerm {
    int32_t variable, value;
    double coefficient;
};

// What two values add to the sum of a row, if both are taken. One value twice makes it linear.
struct QuadraticTerm {
    int32_t variable, value, other_variable, other_value;
    int64_t coefficient;
};

// The same in a row of real numbers.
struct RealQuadraticTerm {
    int32_t variable, value, other_variable, other_value;
    double coefficient;
};

struct Choice {
    int32_t variable, value;
};

// The arguments of a lowbound_progress_callback.
struct Progress {
    double seconds, bound, cost, gap;
    uint64_t nodes;
    const char *cause;
};

struct OptionInfo {
    const char *name, *default_value, *help;
};

// Every option of a bounder.
inline std::vector<OptionInfo> options() {
    std::vector<OptionInfo> all;
    for (size_t at = 0; lowbound_option_name(at); at++)
        all.push_back({lowbound_option_name(at), lowbound_option_default(at), lowbound_option_help(at)});
    return all;
}

namespace detail {

// The variant of a function for costs of type Cost.
template <class Cost, class Real, class Integer> constexpr auto variant(Real real, Integer integer) {
    if constexpr (std::is_integral_v<Cost>) return integer;
    else return real;
}
#define LOWBOUND_FOR_COST(function) detail::variant<Cost>(function, function##_i64)

// `long` and `long long` are two types even where both have 64 bits, and only one of them is int64_t.
template <class Item> auto c_pointer(Item *items) {
    if constexpr (std::is_integral_v<Item> && std::is_signed_v<Item> && sizeof(Item) == sizeof(int64_t))
        return reinterpret_cast<std::conditional_t<std::is_const_v<Item>, const int64_t, int64_t> *>(items);
    else return items;
}

template <class Raw, lowbound_status (*Free)(Raw *), lowbound_status (*Message)(const Raw *, char *, size_t)>
class Handle {
public:
    // For calls to the C interface. Null after a move.
    Raw *get() const noexcept { return raw_.get(); }

protected:
    explicit Handle(Raw *raw) : raw_(raw) {}
    explicit Handle(lowbound_status (*create)(Raw **)) {
        Raw *raw = nullptr;
        if (lowbound_status status = create(&raw)) throw Error(status, "");
        raw_.reset(raw);
    }

    template <class Function, class... Arguments> void call(Function function, Arguments... arguments) const {
        if (lowbound_status status = function(get(), arguments...)) {
            char message[1024] = "";
            Message(get(), message, sizeof message);
            throw Error(status, message);
        }
    }
    template <class Result, class Function, class... Arguments>
    Result ask(Function function, Arguments... arguments) const {
        Result result{};
        call(function, arguments..., c_pointer(&result));
        return result;
    }
    template <class Item, class Function, class... Arguments>
    void fill(std::vector<Item> &out, size_t len, Function function, Arguments... arguments) const {
        out.resize(len);
        call(function, arguments..., c_pointer(out.data()), len);
    }
    template <class Function, class... Arguments> std::string text(Function function, Arguments... arguments) const {
        std::string whole(ask<size_t>(function, arguments..., nullptr, size_t{0}), '\0');
        ask<size_t>(function, arguments..., whole.data(), whole.size() + 1);
        return whole;
    }

    template <class Item, class Field>
    static std::vector<Field> column(const std::vector<Item> &items, Field Item::*field) {
        std::vector<Field> fields;
        for (const Item &item : items) fields.push_back(item.*field);
        return fields;
    }
    template <class Function, class Item, class Number>
    void add_row_by(Function function, const std::vector<Item> &terms, Relation relation, Number bound) {
        call(function, column(terms, &Item::variable).data(), column(terms, &Item::value).data(),
             column(terms, &Item::coefficient).data(), terms.size(), static_cast<lowbound_relation>(relation), bound);
    }

private:
    struct Deleter {
        void operator()(Raw *raw) const noexcept { Free(raw); }
    };
    std::unique_ptr<Raw, Deleter> raw_;
};

} // namespace detail

class Model : public detail::Handle<lowbound_model, lowbound_model_free, lowbound_model_message> {
public:
    // These types are members, so that a host with `using namespace lowbound` can have its own of the same names.

    // A function of a model, as add_tuples takes it.
    template <class Cost = double> struct Function {
        std::vector<int32_t> scope;
        Cost default_cost;
        std::vector<int32_t> tuples;
        std::vector<Cost> costs;
    };

    // A row of a model. A side is empty where it is open.
    struct Row {
        std::vector<QuadraticTerm> terms;
        std::optional<int64_t> low, high;
    };

    // The results of lowbound_model_contents.
    struct Contents {
        size_t functions, rows;
        double top;
    };

    Model() : Handle(lowbound_model_new) {}
    static Model read_file(const char *path, const char *format = nullptr, const char *evidence_path = nullptr,
                           std::optional<double> row_tolerance = {}) {
        Model model;
        if (row_tolerance) model.set_row_tolerance(*row_tolerance);
        model.call(lowbound_model_read_file, path, format, evidence_path);
        return model;
    }
    static Model read_buffer(std::string_view bytes, const char *format = nullptr, std::string_view evidence = {},
                             std::optional<double> row_tolerance = {}) {
        auto data = [](std::string_view text) { return reinterpret_cast<const uint8_t *>(text.data()); };
        Model model;
        if (row_tolerance) model.set_row_tolerance(*row_tolerance);
        model.call(lowbound_model_read_buffer, data(bytes), bytes.size(), format, data(evidence), evidence.size());
        return model;
    }
    static Model decode(const std::vector<uint8_t> &bytes) {
        Model model;
        model.call(lowbound_model_decode, bytes.data(), bytes.size());
        return model;
    }
    std::vector<uint8_t> encode() const {
        std::vector<uint8_t> bytes;
        fill(bytes, ask<size_t>(lowbound_model_encoded_size), lowbound_model_encode);
        return bytes;
    }

    Model with_parts(int32_t parts) const { return Model(ask<lowbound_model *>(lowbound_model_with_parts, parts)); }

    Model open_copy() const { return Model(ask<lowbound_model *>(lowbound_model_open_copy)); }
    // Returns the most by which rounding can have changed a total.
    double write_file(const char *path, const char *format = nullptr) const {
        return ask<double>(lowbound_model_write_file, path, format);
    }

    void set_sense(Sense goal) { call(lowbound_model_set_sense, static_cast<lowbound_sense>(goal)); }
    void add_variables(const std::vector<int32_t> &sizes) {
        call(lowbound_model_add_variables, sizes.data(), sizes.size());
    }
    template <class Cost> void add_constant(Cost cost) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_constant), cost);
    }
    template <class Cost = double> void add_unary(int32_t variable, const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_unary), variable, detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost = double> void add_unaries(const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_unaries), detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost = double>
    void add_pairwise(int32_t first, int32_t second, const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_pairwise), first, second, detail::c_pointer(costs.data()),
             costs.size());
    }
    template <class Cost>
    void add_sparse(int32_t first, int32_t second, Cost default_cost, const std::vector<int32_t> &rows,
                    const std::vector<int32_t> &columns, const std::vector<Cost> &costs) {
        if (rows.size() != costs.size() || columns.size() != costs.size())
            throw Error(LOWBOUND_ERROR_ARGUMENT, "rows, columns and costs differ in length");
        call(LOWBOUND_FOR_COST(lowbound_model_add_sparse), first, second, default_cost, rows.data(), columns.data(),
             detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost = double>
    void add_function(const std::vector<int32_t> &scope, const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_function), scope.data(), scope.size(),
             detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost>
    void add_tuples(const std::vector<int32_t> &scope, Cost default_cost, const std::vector<int32_t> &tuples,
                    const std::vector<Cost> &costs) {
        if (tuples.size() != scope.size() * costs.size())
            throw Error(LOWBOUND_ERROR_ARGUMENT, "the tuples need a value for each variable and each cost");
        call(LOWBOUND_FOR_COST(lowbound_model_add_tuples), scope.data(), scope.size(), default_cost, tuples.data(),
             detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost> void add_potts(int32_t first, int32_t second, Cost same, Cost different) {
        call(LOWBOUND_FOR_COST(lowbound_model_add_potts), first, second, same, different);
    }
    template <class Cost = double>
    int32_t share_table(int32_t rows, int32_t columns, const std::vector<Cost> &costs) {
        return ask<int32_t>(LOWBOUND_FOR_COST(lowbound_model_share_table), rows, columns,
                            detail::c_pointer(costs.data()), costs.size());
    }
    void add_shared(int32_t first, int32_t second, int32_t table) {
        call(lowbound_model_add_shared, first, second, table);
    }
    template <class Cost = double>
    void add_terms(int32_t table, const std::vector<int32_t> &first, const std::vector<int32_t> &second,
                   const std::vector<Cost> &weights) {
        if (first.size() != weights.size() || second.size() != weights.size())
            throw Error(LOWBOUND_ERROR_ARGUMENT, "first, second and weights differ in length");
        call(LOWBOUND_FOR_COST(lowbound_model_add_terms), table, first.data(), second.data(),
             detail::c_pointer(weights.data()), weights.size());
    }
    void add_row(const std::vector<Term> &terms, Relation relation, int64_t bound) {
        add_row_by(lowbound_model_add_row, terms, relation, bound);
    }
    void add_row_f64(const std::vector<RealTerm> &terms, Relation relation, double bound) {
        add_row_by(lowbound_model_add_row_f64, terms, relation, bound);
    }
    void add_quadratic_row(const std::vector<QuadraticTerm> &terms, Relation relation, int64_t bound) {
        add_quadratic_row_by(lowbound_model_add_quadratic_row, terms, relation, bound);
    }
    void add_quadratic_row_f64(const std::vector<RealQuadraticTerm> &terms, Relation relation, double bound) {
        add_quadratic_row_by(lowbound_model_add_quadratic_row_f64, terms, relation, bound);
    }
    void set_row_tolerance(double tolerance) { call(lowbound_model_set_row_tolerance, tolerance); }
    void add_all_different(const std::vector<int32_t> &members) {
        call(lowbound_model_add_all_different, members.data(), members.size());
    }

    size_t variables() const { return ask<size_t>(lowbound_model_variables); }
    size_t values() const { return ask<size_t>(lowbound_model_values); }
    Sense sense() const { return static_cast<Sense>(ask<lowbound_sense>(lowbound_model_sense)); }
    std::vector<int32_t> domain_sizes() const {
        std::vector<int32_t> sizes;
        fill(sizes, variables(), lowbound_model_domain_sizes);
        return sizes;
    }
    uint64_t count(const char *name) const { return ask<uint64_t>(lowbound_model_count, name); }
    std::string format() const { return text(lowbound_model_format); }
    std::string variable_name(int32_t variable) const { return text(lowbound_model_variable_name, variable); }
    std::string value_name(int32_t variable, int32_t value) const {
        return text(lowbound_model_value_name, variable, value);
    }
    // One string for each, without its newline.
    std::vector<std::string> warnings() const {
        std::vector<std::string> lines;
        std::string all = text(lowbound_model_warnings);
        for (size_t start = 0; start < all.size(); start += lines.back().size() + 1)
            lines.push_back(all.substr(start, all.find('\n', start) - start));
        return lines;
    }
    template <class Cost = double> Cost evaluate(const std::vector<int32_t> &assignment) const {
        return ask<Cost>(LOWBOUND_FOR_COST(lowbound_model_evaluate), assignment.data(), assignment.size());
    }

    Contents contents() const {
        Contents all{};
        call(lowbound_model_contents, &all.functions, &all.rows, &all.top);
        return all;
    }
    template <class Cost = double> Function<Cost> function(size_t index) const {
        size_t arity = 0;
        const size_t len = ask<size_t>(lowbound_model_function_size, index, &arity);
        Function<Cost> own{std::vector<int32_t>(arity), {}, std::vector<int32_t>(arity * len), {}};
        fill(own.costs, len, LOWBOUND_FOR_COST(lowbound_model_function), index, own.scope.data(), arity,
             detail::c_pointer(&own.default_cost), own.tuples.data());
        return own;
    }
    Row row(size_t index) const {
        const size_t len = ask<size_t>(lowbound_model_row_size, index);
        std::vector<int32_t> indices(4 * len);
        std::vector<int64_t> coefficients(len);
        int32_t *const at = indices.data();
        int64_t low = 0, high = 0;
        call(lowbound_model_row, index, at, at + len, at + 2 * len, at + 3 * len, coefficients.data(), len, &low,
             &high);
        Row own;
        for (size_t term = 0; term < len; term++)
            own.terms.push_back({at[term], at[len + term], at[2 * len + term], at[3 * len + term], coefficients[term]});
        if (low != INT64_MIN) own.low = low;
        if (high != INT64_MAX) own.high = high;
        return own;
    }

private:
    friend class Bounder;

    template <class Add, class Item, class Number>
    void add_quadratic_row_by(Add function, const std::vector<Item> &terms, Relation relation, Number bound) {
        call(function, column(terms, &Item::variable).data(), column(terms, &Item::value).data(),
             column(terms, &Item::other_variable).data(), column(terms, &Item::other_value).data(),
             column(terms, &Item::coefficient).data(), terms.size(), static_cast<lowbound_relation>(relation), bound);
    }

    explicit Model(lowbound_model *raw) : Handle(raw) {}
};

class Snapshot : public detail::Handle<lowbound_snapshot, lowbound_snapshot_free, lowbound_snapshot_message> {
public:
    Snapshot() : Handle(lowbound_snapshot_new) {}
    std::vector<uint8_t> encode() const {
        std::vector<uint8_t> bytes;
        fill(bytes, ask<size_t>(lowbound_snapshot_size), lowbound_snapshot_encode);
        return bytes;
    }
    void decode(const std::vector<uint8_t> &bytes) { call(lowbound_snapshot_decode, bytes.data(), bytes.size()); }
};

// Arrays come back in the caller's vector, so that a node need not allocate.
class Bounder : public detail::Handle<lowbound_bounder, lowbound_bounder_free, lowbound_bounder_message> {
public:
    using StopCallback = std::function<bool(double bound)>;
    using ImprovedCallback = std::function<void(double cost, const std::vector<int32_t> &assignment)>;
    // True ends the list.
    using SolutionCallback = std::function<bool(double cost, const std::vector<int32_t> &assignment, bool proved)>;
    using ProgressCallback = std::function<void(const Progress &progress)>;

    // The arguments of lowbound_bounder_enumerate. By default they list every assignment.
    struct Selection {
        uint64_t count = UINT64_MAX;
        double within = std::numeric_limits<double>::infinity();
        int32_t distance = 1;
    };

    explicit Bounder(const Model &model)
        : Handle(model.ask<lowbound_bounder *>(lowbound_bounder_new)), sizes_(model.domain_sizes()),
          values_(model.values()) {}

    void set_option(const char *name, const char *value) { call(lowbound_bounder_set_option, name, value); }
    uint64_t statistic(const char *name) const { return ask<uint64_t>(lowbound_bounder_statistic, name); }

    // An exception in a callback stops the call, which then throws it. An empty function removes a callback.
    // Each of these calls replaces the stop and improved callbacks of the C handle.
    void set_stop_callback(StopCallback callback) { attach().stop = std::move(callback); }
    void set_improved_callback(ImprovedCallback callback) { attach().improved = std::move(callback); }
    void set_progress_callback(ProgressCallback callback) {
        attach().progress = std::move(callback);
        call(lowbound_bounder_set_progress_callback, on_progress, callbacks_.get());
    }

    void set_domains(const std::vector<uint8_t> &allowed) {
        call(lowbound_bounder_set_domains, allowed.data(), allowed.size());
    }
    void fix(int32_t variable, int32_t value) { call(lowbound_bounder_fix, variable, value); }
    void remove(int32_t variable, int32_t value) { call(lowbound_bounder_remove, variable, value); }
    bool offer(const std::vector<int32_t> &assignment) {
        return ask<uint8_t>(lowbound_bounder_offer, assignment.data(), assignment.size()) != 0;
    }
    void push() { call(lowbound_bounder_push); }
    void pop() { call(lowbound_bounder_pop); }
    void save(Snapshot &snapshot) { call(lowbound_bounder_save, snapshot.get()); }
    void restore(const Snapshot &snapshot) { call(lowbound_bounder_restore, snapshot.get()); }

    // These two return the row's number.
    size_t add_row(const std::vector<Term> &terms, Relation relation, int64_t bound) {
        add_row_by(lowbound_bounder_add_row, terms, relation, bound);
        return rows() - 1;
    }
    size_t add_row_f64(const std::vector<RealTerm> &terms, Relation relation, double bound) {
        add_row_by(lowbound_bounder_add_row_f64, terms, relation, bound);
        return rows() - 1;
    }
    size_t rows() const { return ask<size_t>(lowbound_bounder_rows); }
    void switch_row(size_t row, bool on) { call(lowbound_bounder_switch_row, row, uint8_t{on}); }

    template <class Cost> void set_cutoff(Cost cutoff) {
        call(LOWBOUND_FOR_COST(lowbound_bounder_set_cutoff), cutoff);
    }
    template <class Cost> void set_constant(Cost cost) {
        call(LOWBOUND_FOR_COST(lowbound_bounder_set_constant), cost);
    }
    template <class Cost = double> void set_unary(int32_t variable, const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_bounder_set_unary), variable, detail::c_pointer(costs.data()), costs.size());
    }
    template <class Cost = double>
    void set_pairwise(int32_t first, int32_t second, const std::vector<Cost> &costs) {
        call(LOWBOUND_FOR_COST(lowbound_bounder_set_pairwise), first, second, detail::c_pointer(costs.data()),
             costs.size());
    }

    bool begin_visit(double share, double host_bound) {
        return ask<uint8_t>(lowbound_bounder_begin_visit, share, host_bound) != 0;
    }
    void end_visit() { call(lowbound_bounder_end_visit); }

    Outcome run() { return decide(lowbound_bounder_run); }
    Outcome sweep(uint64_t count) { return decide(lowbound_bounder_sweep, count); }
    Outcome solve() { return decide(lowbound_bounder_solve); }
    void round() { work(lowbound_bounder_round); }
    Outcome enumerate(const Selection &wanted, const SolutionCallback &callback) {
        if (!callback) throw Error(LOWBOUND_ERROR_ARGUMENT, "callback is empty");
        if (!callbacks_) callbacks_ = std::make_unique<Callbacks>();
        Listener listener{callback, *callbacks_};
        return decide(lowbound_bounder_enumerate, wanted.count, wanted.within, wanted.distance, on_solution, &listener);
    }
    template <class Cost> Outcome min_marginals(std::vector<Cost> &out) {
        out.resize(values_);
        return decide(LOWBOUND_FOR_COST(lowbound_bounder_min_marginals), detail::c_pointer(out.data()), out.size());
    }

    // Open a file's stream in binary mode. A stream that fails gives LOWBOUND_ERROR_IO, or its own exception.
    Outcome prove(std::ostream &out) {
        if (!callbacks_) callbacks_ = std::make_unique<Callbacks>();
        Writer writer{out, *callbacks_};
        return decide(lowbound_bounder_prove, on_bytes, &writer);
    }
    Outcome prove_file(const char *path) { return decide(lowbound_bounder_prove_file, path); }

    void explain(std::vector<uint8_t> &out) {
        out.resize(values_);
        work(lowbound_bounder_explain, out.data(), out.size());
    }
    // Returns the constant.
    double underestimate(std::vector<double> &terms) {
        double constant = 0;
        terms.resize(values_);
        work(lowbound_bounder_underestimate, &constant, terms.data(), terms.size());
        return constant;
    }
    void multipliers(std::vector<double> &out) {
        out.resize(rows());
        work(lowbound_bounder_multipliers, out.data(), out.size());
    }

    template <class Cost = double> Cost bound() const {
        return ask<Cost>(LOWBOUND_FOR_COST(lowbound_bounder_bound));
    }
    double estimate() const { return ask<double>(lowbound_bounder_estimate); }
    template <class Cost> void value_bounds(std::vector<Cost> &out) {
        out.resize(values_);
        work(LOWBOUND_FOR_COST(lowbound_bounder_value_bounds), detail::c_pointer(out.data()), out.size());
    }
    void live_values(std::vector<uint8_t> &out) const { fill(out, values_, lowbound_bounder_live_values); }
    void scores(std::vector<double> &out) const { fill(out, sizes_.size(), lowbound_bounder_scores); }
    void probabilities(std::vector<double> &out) const { fill(out, values_, lowbound_bounder_probabilities); }
    void twins(int32_t variable, int32_t value, std::vector<uint8_t> &out) const {
        auto at = static_cast<size_t>(variable);
        fill(out, at < sizes_.size() ? static_cast<size_t>(sizes_[at]) : 0, lowbound_bounder_twins, variable,
             value);
    }
    // Empty where the C function gives -1.
    std::optional<Choice> branch() const {
        Choice choice{};
        call(lowbound_bounder_branch, &choice.variable, &choice.value);
        return choice.variable < 0 ? std::nullopt : std::optional<Choice>(choice);
    }
    template <class Cost = double> Cost best_cost() const {
        return ask<Cost>(LOWBOUND_FOR_COST(lowbound_bounder_best_cost));
    }
    void best_assignment(std::vector<int32_t> &out) const {
        fill(out, sizes_.size(), lowbound_bounder_best_assignment);
    }

private:
    // On the heap, so that its address survives a move of the bounder.
    struct Callbacks {
        StopCallback stop;
        ImprovedCallback improved;
        ProgressCallback progress;
        std::exception_ptr thrown;

        template <class Body> void catching(Body body) noexcept {
            try {
                if (!thrown) body();
            } catch (...) {
                thrown = std::current_exception();
            }
        }
    };

    struct Listener {
        const SolutionCallback &callback;
        Callbacks &others;
    };

    struct Writer {
        std::ostream &out;
        Callbacks &others;
    };

    // It flushes, so that a full disk fails the call and not a later close.
    static int32_t on_bytes(void *context, const uint8_t *bytes, size_t len) noexcept {
        auto &self = *static_cast<Writer *>(context);
        self.others.catching([&] {
            self.out.write(reinterpret_cast<const char *>(bytes), static_cast<std::streamsize>(len)).flush();
        });
        return self.out.fail() || self.others.thrown;
    }
    static int32_t on_solution(void *context, double cost, const int32_t *values, size_t len, uint8_t proved) noexcept {
        auto &self = *static_cast<Listener *>(context);
        bool stop = false;
        self.others.catching([&] { stop = self.callback(cost, {values, values + len}, proved != 0); });
        return stop || self.others.thrown;
    }
    static int32_t on_stop(void *context, double bound) noexcept {
        auto &self = *static_cast<Callbacks *>(context);
        bool stop = false;
        if (self.stop) self.catching([&] { stop = self.stop(bound); });
        return stop || self.thrown;
    }
    static void on_improved(void *context, double cost, const int32_t *values, size_t len) noexcept {
        auto &self = *static_cast<Callbacks *>(context);
        if (self.improved) self.catching([&] { self.improved(cost, {values, values + len}); });
    }
    static void on_progress(void *context, double seconds, double bound, double cost, double gap, uint64_t nodes,
                            const char *cause) noexcept {
        auto &self = *static_cast<Callbacks *>(context);
        if (self.progress) self.catching([&] { self.progress({seconds, bound, cost, gap, nodes, cause}); });
    }
    Callbacks &attach() {
        if (!callbacks_) callbacks_ = std::make_unique<Callbacks>();
        call(lowbound_bounder_set_stop_callback, on_stop, callbacks_.get());
        call(lowbound_bounder_set_improved_callback, on_improved, callbacks_.get());
        return *callbacks_;
    }
    void rethrow() {
        if (callbacks_ && callbacks_->thrown) std::rethrow_exception(std::exchange(callbacks_->thrown, nullptr));
    }
    // A callback's exception comes before the call's own error, so that none is left for a later call.
    template <class Function, class... Arguments> void work(Function function, Arguments... arguments) {
        try {
            call(function, arguments...);
        } catch (const Error &) {
            rethrow();
            throw;
        }
        rethrow();
    }
    template <class Function, class... Arguments> Outcome decide(Function function, Arguments... arguments) {
        lowbound_outcome outcome{};
        work(function, arguments..., &outcome);
        return static_cast<Outcome>(outcome);
    }

    std::vector<int32_t> sizes_;
    size_t values_;
    std::unique_ptr<Callbacks> callbacks_;
};

#undef LOWBOUND_FOR_COST

} // namespace lowbound

#endif

// lowbound: proved bounds and exact optima for discrete graphical models with functions of any arity and linear
// rows, by linear and semidefinite relaxations and exact search. MIT licence.
// Generated from src/ffi by `make header`. Within a major version it only gains declarations.
//
// These rules hold for every function. Its own comment gives the rest of its contract.
//
// Errors.   A function returns LOWBOUND_OK or an error. After an error, its outputs and the handle's contents are
//           as they were, and the first handle that it was given, unless null, holds a message. Any function can
//           fail with LOWBOUND_ERROR_ARGUMENT, LOWBOUND_ERROR_MEMORY or LOWBOUND_ERROR_INTERNAL. A call that runs
//           out of memory in mid-work keeps what it has proved.
// Pointers. A pointer is null or points to a live, aligned object of its type. Null is an error, except for an
//           array of length 0 and where a comment allows it. An array's length counts elements, and must be
//           exactly what the call needs. Strings end in NUL and are UTF-8, but a path on Unix is any bytes. Inputs
//           are copied: the library keeps no pointer but a callback and its context, and lends none beyond a
//           callback except text that a comment calls static.
// Indices.  Variables, and the values of each, are numbered from 0. A per-value array lists the values of
//           variable 0, then those of variable 1, and so on. Tables are row-major. A flag is set if it is not 0.
// Costs.    A cost is a double of magnitude up to 1e290 or, in the `_i64` functions, an int64_t, which is kept
//           exactly. INFINITY and INT64_MAX forbid. NaN and -INFINITY are refused. The two types can be mixed.
// Totals.   Bounds, cutoffs and the costs of assignments are in the model's own sign: if the model maximises, its
//           bounds are upper bounds. WORST means INFINITY or INT64_MAX when minimising, and -INFINITY or
//           INT64_MIN when maximising.
// Threads.  Any number of threads may share a model or a snapshot. A bounder serves one call at a time: a second
//           one, from a callback or another thread, fails with LOWBOUND_ERROR_STATE. No other thread may be
//           using a handle when it is freed. The library starts threads only if the option `threads` asks,
//           never runs more than that, and joins them before the call returns. If none can start, it works alone.
// Fork.     A child may use and free every handle, with any `threads`, except one that was in a call at the fork.
//           A child that is forked by a callback must exit or exec, and not return from it.
// Repeats.  On one machine, the same calls with the same seed give the same results, unless a time limit, a stop
//           callback, a visit or a solve on several threads comes in.
// Host.     The library never prints, unwinds or handles a signal. It computes under the default floating-point
//           mode whatever the caller's, which it puts back for callbacks and on return.

#ifndef LOWBOUND_H
#define LOWBOUND_H

#include <stddef.h>
#include <stdint.h>

// The version of this header: major * 1000000 + minor * 1000 + patch.
#define LOWBOUND_VERSION 1000000

// One search thread's workspace: a node of a model, a warm start, and what is proved there.
typedef struct lowbound_bounder lowbound_bounder;

// Variables and their costs. A model starts empty, and is either built by the `add` functions or read. It
// freezes when it is read, evaluated or given to a bounder; from then on they fail with LOWBOUND_ERROR_STATE.
typedef struct lowbound_model lowbound_model;

// A saved warm start. It holds no domains and no proof, so no snapshot can make a bound wrong.
typedef struct lowbound_snapshot lowbound_snapshot;

// LOWBOUND_OK or a LOWBOUND_ERROR_ code. Later versions may add errors.
typedef int32_t lowbound_status;

// LOWBOUND_MINIMIZE or LOWBOUND_MAXIMIZE.
typedef int32_t lowbound_sense;

// How the sum of a row compares with its bound: LOWBOUND_AT_MOST, LOWBOUND_AT_LEAST or LOWBOUND_EQUAL.
typedef int32_t lowbound_relation;

// Told the bound proved so far. Any result but 0 ends the call with what it has.
//
// A callback runs on the thread that made the call. It may use any handle but the bounder that is calling it.
// It must return: no exception or longjmp may leave it.
typedef int32_t (*lowbound_stop_callback)(void *context, double bound);

// Told of a better assignment and its total, to the nearest double. The array, with one value for each
// variable, lasts until the callback returns. The rules of lowbound_stop_callback hold.
typedef void (*lowbound_improved_callback)(void *context, double cost, const int32_t *assignment, size_t len);

// Told each time that the proved bound or the best total has improved: one row of a log. `seconds` and `nodes` count
// from the start of the call. `cost` is WORST while no assignment is known. `gap` is their distance as a share of the
// larger, or INFINITY. `cause` is static text: an engine's name, as in docs/options.md, or "branching". The rules of
// lowbound_stop_callback hold.
typedef void (*lowbound_progress_callback)(void *context,
                                           double seconds,
                                           double bound,
                                           double cost,
                                           double gap,
                                           uint64_t nodes,
                                           const char *cause);

// Why a run ended: a LOWBOUND_OUTCOME_ code. Whatever it is, the bound is proved.
typedef int32_t lowbound_outcome;

// Told of the next assignment of a list, and of its total to the nearest double. `proved` is 1 if it is proved to come
// next. After a stop, the best of the others that were found follow with 0. Any result but 0 ends the list. The rules
// of lowbound_improved_callback hold.
typedef int32_t (*lowbound_solution_callback)(void *context,
                                              double cost,
                                              const int32_t *assignment,
                                              size_t len,
                                              uint8_t proved);

// Given the next bytes of a proof, which last until it returns. Any result but 0 fails the call with LOWBOUND_ERROR_IO. The
// rules of lowbound_stop_callback hold.
typedef int32_t (*lowbound_write_callback)(void *context, const uint8_t *bytes, size_t len);

// The call succeeded.
#define LOWBOUND_OK 0

// A pointer, length, index, cost, name or option is not acceptable.
#define LOWBOUND_ERROR_ARGUMENT 1

// The call does not fit the handle's state.
#define LOWBOUND_ERROR_STATE 2

// A file cannot be opened or read.
#define LOWBOUND_ERROR_IO 3

// A file or buffer does not follow its format.
#define LOWBOUND_ERROR_PARSE 4

// The input is well formed, but is no model that lowbound takes.
#define LOWBOUND_ERROR_UNSUPPORTED 5

// A size or a cost passes a stated limit, or a result is not an int64_t.
#define LOWBOUND_ERROR_LIMIT 6

// An allocation failed.
#define LOWBOUND_ERROR_MEMORY 7

// A snapshot is damaged, of a later format, or of another model.
#define LOWBOUND_ERROR_SNAPSHOT 8

// A bug in the library was caught. A handle that it may have left half changed gives this status from then
// on, and can only be asked for its message and freed. Other handles are unharmed.
#define LOWBOUND_ERROR_INTERNAL 9

// No assignment of the node is better than the cutoff.
#define LOWBOUND_OUTCOME_PRUNED 1

// The cutoff is out of reach, or branching looks cheaper than proving it.
#define LOWBOUND_OUTCOME_BRANCH 2

// The best assignment is optimal at the node.
#define LOWBOUND_OUTCOME_OPTIMAL 3

// The node has no feasible assignment. With a cutoff set, this is reported as pruned.
#define LOWBOUND_OUTCOME_INFEASIBLE 4

// More sweeps would gain less than the option `tolerance`.
#define LOWBOUND_OUTCOME_CONVERGED 5

// The bound reached the option `target`.
#define LOWBOUND_OUTCOME_TARGET 6

// A limit on sweeps, nodes or time was reached, or the stop callback asked to stop.
#define LOWBOUND_OUTCOME_LIMIT 7

// The least total is best.
#define LOWBOUND_MINIMIZE 1

// The greatest total is best.
#define LOWBOUND_MAXIMIZE -1

// The sum is the bound or less.
#define LOWBOUND_AT_MOST 1

// The sum is the bound or more.
#define LOWBOUND_AT_LEAST 2

// The sum is the bound.
#define LOWBOUND_EQUAL 3

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, in the form of LOWBOUND_VERSION. It serves any header of the same major version
// that is not newer.
int32_t lowbound_version(void);

// A short text for any status, known or not. It is static: do not free it.
const char *lowbound_status_text(lowbound_status status);

// Makes an empty model, which the caller frees.
lowbound_status lowbound_model_new(lowbound_model **model);

// Frees a model, or does nothing with null. Its bounders and snapshots stay usable.
lowbound_status lowbound_model_free(lowbound_model *model);

// Copies the message of the model's last failed call, from any thread, or "" if none has failed. It is cut to
// fit `capacity` bytes, at least 1, and ends in NUL. This function never changes the message.
lowbound_status lowbound_model_message(const lowbound_model *model, char *buffer, size_t capacity);

// Reads a file, plain or compressed, into a new and empty model; any other gives LOWBOUND_ERROR_STATE.
// `format` is "wcsp", "cfn", "uai", "lg", "qpbo", "maxcut", "opb", "lp", "qap", "qubo", "qs", "coo", "matrix",
// "edges", "mps" or "wcnf". With null the suffix decides, or else the content if it leaves no doubt. `evidence_path`
// names a file of observed values, or is null. Fails also with LOWBOUND_ERROR_IO, _PARSE, _UNSUPPORTED and _LIMIT.
// After a success, show the user lowbound_model_warnings.
lowbound_status lowbound_model_read_file(lowbound_model *model,
                                         const char *path,
                                         const char *format,
                                         const char *evidence_path);

// As lowbound_model_read_file, from the bytes of the files. For no evidence, pass null and 0.
lowbound_status lowbound_model_read_buffer(lowbound_model *model,
                                           const uint8_t *bytes,
                                           size_t len,
                                           const char *format,
                                           const uint8_t *evidence,
                                           size_t evidence_len);

// From the model of a graph's cut, makes that of its partition into at most `parts` parts, which the caller frees. A
// value is a part, and an edge counts where its ends differ. Weights can have either sign, and INT32_MAX allows any
// number of parts. The variables get fewer than `parts` values where it is proved that some optimum needs no more.
// That proof is for these costs alone, and for no node or edit of them.
//
// `graph` is read from a "maxcut" or "edges" file, or built like one: two values for each variable, and no costs but a
// constant and finite Potts tables. It holds the message if this fails. Both models are frozen afterwards.
lowbound_status lowbound_model_with_parts(const lowbound_model *graph,
                                          int32_t parts,
                                          lowbound_model **model);

// The number of variables.
lowbound_status lowbound_model_variables(const lowbound_model *model, size_t *count);

// The number of values over all variables: the length of every per-value array.
lowbound_status lowbound_model_values(const lowbound_model *model, size_t *count);

// The number of values of each variable. `len` is the number of variables.
lowbound_status lowbound_model_domain_sizes(const lowbound_model *model, int32_t *sizes, size_t len);

// Whether the model minimises or maximises.
lowbound_status lowbound_model_sense(const lowbound_model *model, lowbound_sense *sense);

// Says whether a model that calls build minimises, as it does at first, or maximises. Call it before or after adding
// the costs: they keep their sign, and INFINITY and INT64_MAX forbid in either sense.
lowbound_status lowbound_model_set_sense(lowbound_model *model,
                                         lowbound_sense sense);

// The total of an assignment, to the nearest double, or WORST if it is infeasible. `assignment` holds one
// value for each variable. Freezes the model.
lowbound_status lowbound_model_evaluate(const lowbound_model *model,
                                        const int32_t *assignment,
                                        size_t len,
                                        double *cost);

// As lowbound_model_evaluate, exactly. A finite total that is not an integer strictly between INT64_MIN and
// INT64_MAX gives LOWBOUND_ERROR_LIMIT, and the model freezes all the same.
lowbound_status lowbound_model_evaluate_i64(const lowbound_model *model,
                                            const int32_t *assignment,
                                            size_t len,
                                            int64_t *cost);

// The model's warnings, each ending in a newline: what is legal in its file, but probably not what the author meant,
// and whether rows hold within a tolerance. The text is empty if there are none.
//
// Here and in the next three functions, `length` gets the bytes of the whole UTF-8 text. As much as fits in
// `capacity` bytes is copied, cut between characters and ending in NUL. To learn the length alone, pass null and 0.
lowbound_status lowbound_model_warnings(const lowbound_model *model,
                                        char *buffer,
                                        size_t capacity,
                                        size_t *length);

// The name of the format that the model was read in. It is empty if calls built the model.
lowbound_status lowbound_model_format(const lowbound_model *model, char *buffer, size_t capacity, size_t *length);

// What the file calls a variable: its name, or else its number as the format counts. A name can hold any character,
// so escape it for a terminal. If calls built the model, this is the index.
lowbound_status lowbound_model_variable_name(const lowbound_model *model,
                                             int32_t variable,
                                             char *buffer,
                                             size_t capacity,
                                             size_t *length);

// What the file calls a value: its name, the spin or the integer that it stands for, or else its index.
lowbound_status lowbound_model_value_name(const lowbound_model *model,
                                          int32_t variable,
                                          int32_t value,
                                          char *buffer,
                                          size_t capacity,
                                          size_t *length);

// One count that describes the model. `name` is "variables", "values", "largest_domain", "pairs" (of variables with
// a table), "larger_functions", "rows", "all_different", "components", "forbidden_values", "forbidden_pairs" (of
// values) or "tolerant_rows" (given rows that hold within a tolerance). It takes time linear in the model's size, and
// freezes the model.
lowbound_status lowbound_model_count(const lowbound_model *model,
                                     const char *name,
                                     uint64_t *count);

// Adds `len` variables with these numbers of values, after those that the model has. A size of 0 makes the model
// infeasible. This and the following `add` functions fail with LOWBOUND_ERROR_LIMIT past a limit of docs/limits.md.
// Costs on the same variables add up.
lowbound_status lowbound_model_add_variables(lowbound_model *model, const int32_t *sizes, size_t len);

// Adds a cost to every assignment.
lowbound_status lowbound_model_add_constant(lowbound_model *model, double cost);

// As lowbound_model_add_constant, with integers.
lowbound_status lowbound_model_add_constant_i64(lowbound_model *model, int64_t cost);

// Adds one cost for each value of `variable`.
lowbound_status lowbound_model_add_unary(lowbound_model *model, int32_t variable, const double *costs, size_t len);

// As lowbound_model_add_unary, with integers.
lowbound_status lowbound_model_add_unary_i64(lowbound_model *model,
                                             int32_t variable,
                                             const int64_t *costs,
                                             size_t len);

// Adds the unary costs of all variables at once. `costs` is a per-value array.
lowbound_status lowbound_model_add_unaries(lowbound_model *model, const double *costs, size_t len);

// As lowbound_model_add_unaries, with integers.
lowbound_status lowbound_model_add_unaries_i64(lowbound_model *model, const int64_t *costs, size_t len);

// Adds a table on two different variables, in either order. The cost of values `a` of `first` and `b` of
// `second` is `costs[a * size(second) + b]`, and `len` is `size(first) * size(second)`.
lowbound_status lowbound_model_add_pairwise(lowbound_model *model,
                                            int32_t first,
                                            int32_t second,
                                            const double *costs,
                                            size_t len);

// As lowbound_model_add_pairwise, with integers.
lowbound_status lowbound_model_add_pairwise_i64(lowbound_model *model,
                                                int32_t first,
                                                int32_t second,
                                                const int64_t *costs,
                                                size_t len);

// Adds a table that costs `costs[k]` at values `rows[k]` of `first` and `columns[k]` of `second`, and
// `default_cost` elsewhere. All three arrays have length `len`. Of two entries for one place, the later counts.
lowbound_status lowbound_model_add_sparse(lowbound_model *model,
                                          int32_t first,
                                          int32_t second,
                                          double default_cost,
                                          const int32_t *rows,
                                          const int32_t *columns,
                                          const double *costs,
                                          size_t len);

// As lowbound_model_add_sparse, with integers.
lowbound_status lowbound_model_add_sparse_i64(lowbound_model *model,
                                              int32_t first,
                                              int32_t second,
                                              int64_t default_cost,
                                              const int32_t *rows,
                                              const int32_t *columns,
                                              const int64_t *costs,
                                              size_t len);

// Adds a table that costs `same` where the two values have the same index, and `different` elsewhere.
lowbound_status lowbound_model_add_potts(lowbound_model *model,
                                         int32_t first,
                                         int32_t second,
                                         double same,
                                         double different);

// As lowbound_model_add_potts, with integers.
lowbound_status lowbound_model_add_potts_i64(lowbound_model *model,
                                             int32_t first,
                                             int32_t second,
                                             int64_t same,
                                             int64_t different);

// Stores a table once, for lowbound_model_add_shared and _add_terms, and gives its number in this model. By itself
// it adds no cost. `len` is `rows * columns`.
lowbound_status lowbound_model_share_table(lowbound_model *model,
                                           int32_t rows,
                                           int32_t columns,
                                           const double *costs,
                                           size_t len,
                                           int32_t *table);

// As lowbound_model_share_table, with integers.
lowbound_status lowbound_model_share_table_i64(lowbound_model *model,
                                               int32_t rows,
                                               int32_t columns,
                                               const int64_t *costs,
                                               size_t len,
                                               int32_t *table);

// Adds a stored table, with its rows on `first` and its columns on `second`. Their sizes must match.
lowbound_status lowbound_model_add_shared(lowbound_model *model, int32_t first, int32_t second, int32_t table);

// Adds `len` terms at once. Term `k` is `weights[k]` times a stored table, with its rows on `first[k]` and its columns
// on `second[k]`. If those are one variable, it adds the diagonal. So the table {0, 0, 0, 1} makes a QUBO,
// {0, 1, 1, 0} a cut, and a table of distances a quadratic assignment.
//
// Products are exact. Weights must be finite, and an entry that forbids does so under any weight.
lowbound_status lowbound_model_add_terms(lowbound_model *model,
                                         int32_t table,
                                         const int32_t *first,
                                         const int32_t *second,
                                         const double *weights,
                                         size_t len);

// As lowbound_model_add_terms, with integers.
lowbound_status lowbound_model_add_terms_i64(lowbound_model *model,
                                             int32_t table,
                                             const int32_t *first,
                                             const int32_t *second,
                                             const int64_t *weights,
                                             size_t len);

// Adds a table on `arity` different variables. `len` is the product of their sizes, and in `costs` the last variable
// changes fastest. A function of three or more variables cannot be replaced later.
lowbound_status lowbound_model_add_function(lowbound_model *model,
                                            const int32_t *variables,
                                            size_t arity,
                                            const double *costs,
                                            size_t len);

// As lowbound_model_add_function, with integers.
lowbound_status lowbound_model_add_function_i64(lowbound_model *model,
                                                const int32_t *variables,
                                                size_t arity,
                                                const int64_t *costs,
                                                size_t len);

// Adds a function of `arity` different variables that costs `default_cost` except at `len` tuples. Tuple `k` costs
// `costs[k]`, and gives `variables[i]` the value `values[k * arity + i]`. Of two equal tuples, the later counts.
lowbound_status lowbound_model_add_tuples(lowbound_model *model,
                                          const int32_t *variables,
                                          size_t arity,
                                          double default_cost,
                                          const int32_t *values,
                                          const double *costs,
                                          size_t len);

// As lowbound_model_add_tuples, with integers.
lowbound_status lowbound_model_add_tuples_i64(lowbound_model *model,
                                              const int32_t *variables,
                                              size_t arity,
                                              int64_t default_cost,
                                              const int32_t *values,
                                              const int64_t *costs,
                                              size_t len);

// Adds a linear constraint with `len` terms. Term `i` counts `coefficients[i]` if `variables[i]` takes `values[i]`,
// and else 0. An assignment is infeasible unless their sum is at most, at least or exactly `bound`, as `relation`
// says. The sum is exact, and no int64_t has a special meaning. Terms on the same value add up, and give
// LOWBOUND_ERROR_LIMIT if their total is not an int64_t.
lowbound_status lowbound_model_add_row(lowbound_model *model,
                                       const int32_t *variables,
                                       const int32_t *values,
                                       const int64_t *coefficients,
                                       size_t len,
                                       lowbound_relation relation,
                                       int64_t bound);

// As lowbound_model_add_row, with finite real coefficients. An infinite bound on the open side always holds.
//
// A double counts as the shortest decimal that gives it back. A row of integers and decimals of up to nine digits is
// exact, so 0.1 + 0.2 is 0.3. Any other holds if it is missed by at most the model's row tolerance times
// (|bound| + the sum of |coefficient| over the terms taken + min(1, the largest |coefficient|)), and
// lowbound_model_warnings then says so. Every bound is proved for all the assignments within that.
lowbound_status lowbound_model_add_row_f64(lowbound_model *model,
                                           const int32_t *variables,
                                           const int32_t *values,
                                           const double *coefficients,
                                           size_t len,
                                           lowbound_relation relation,
                                           double bound);

// As lowbound_model_add_row, with products. Term `i` counts `coefficients[i]` if `variables[i]` takes `values[i]` and
// `other_variables[i]` takes `other_values[i]`. So a term that names one value twice is linear. Terms on the same
// values add up, in either order. If a product is left, the magnitudes of all the coefficients must add up to an
// int64_t, or the call gives LOWBOUND_ERROR_LIMIT.
lowbound_status lowbound_model_add_quadratic_row(lowbound_model *model,
                                                 const int32_t *variables,
                                                 const int32_t *values,
                                                 const int32_t *other_variables,
                                                 const int32_t *other_values,
                                                 const int64_t *coefficients,
                                                 size_t len,
                                                 lowbound_relation relation,
                                                 int64_t bound);

// As lowbound_model_add_quadratic_row, with finite real coefficients of any magnitude. It follows the rule of
// lowbound_model_add_row_f64, where a product is one more term.
lowbound_status lowbound_model_add_quadratic_row_f64(lowbound_model *model,
                                                     const int32_t *variables,
                                                     const int32_t *values,
                                                     const int32_t *other_variables,
                                                     const int32_t *other_values,
                                                     const double *coefficients,
                                                     size_t len,
                                                     lowbound_relation relation,
                                                     double bound);

// Sets the tolerance of the rows of real numbers that are added or read from now on. It is at least 0 and below 1,
// and 1e-9 at first. With 0, a row is exact where it fits 64 bits in lowest terms, and is otherwise rounded outward
// with a warning. A model that has had only this call is still empty, and can be read into.
lowbound_status lowbound_model_set_row_tolerance(lowbound_model *model, double tolerance);

// Adds the constraint that no two of these `len` variables take the value with the same index. Their numbers of
// values may differ. A variable that is listed twice is an error.
lowbound_status lowbound_model_add_all_different(lowbound_model *model, const int32_t *variables, size_t len);

// Adds a row as lowbound_model_add_row does, for this bounder alone. It holds until the pop that matches the last push, or
// for good if there was none. The bound and the warm start stay, and so does the best assignment if it meets the row.
// Snapshots stay usable. The first such call copies the model's rows, and later ones take time in proportion to `len`.
lowbound_status lowbound_bounder_add_row(lowbound_bounder *bounder,
                                         const int32_t *variables,
                                         const int32_t *values,
                                         const int64_t *coefficients,
                                         size_t len,
                                         lowbound_relation relation,
                                         int64_t bound);

// As lowbound_bounder_add_row, by the rule of lowbound_model_add_row_f64 and with the tolerance that the model had last.
lowbound_status lowbound_bounder_add_row_f64(lowbound_bounder *bounder,
                                             const int32_t *variables,
                                             const int32_t *values,
                                             const double *coefficients,
                                             size_t len,
                                             lowbound_relation relation,
                                             double bound);

// The number of rows, which is the number that the next added one gets. First come those of lowbound_model_contents, and
// then one for each call that has added one, whether that is on or off.
lowbound_status lowbound_bounder_rows(const lowbound_bounder *bounder,
                                      size_t *count);

// Turns an added row off, or on again, for a search that jumps between branches. It stays so after a pop. Like a change of
// cost, a switch keeps the warm start and the snapshots, and drops what was proved and the best assignment.
lowbound_status lowbound_bounder_switch_row(lowbound_bounder *bounder,
                                            size_t row,
                                            uint8_t on);

// The number of bytes that lowbound_model_encode writes. It takes time linear in the model's size.
lowbound_status lowbound_model_encoded_size(const lowbound_model *model, size_t *size);

// Writes the whole model as bytes that any machine, and any later version, can decode. `len` is what
// lowbound_model_encoded_size gives. The model does not freeze.
lowbound_status lowbound_model_encode(const lowbound_model *model, uint8_t *bytes, size_t len);

// Makes a new and empty model a copy of the encoded one; any other gives LOWBOUND_ERROR_STATE. The copy is frozen if
// that was, has the same stored tables, and takes the same snapshots. Truncated, altered or foreign bytes give
// LOWBOUND_ERROR_PARSE.
lowbound_status lowbound_model_decode(lowbound_model *model,
                                      const uint8_t *bytes,
                                      size_t len);

// How many cost functions and rows the model has, for the next five functions, and a file's top: a total that is
// that or worse is infeasible. It is WORST if there is none. These functions freeze the model, and fail with
// LOWBOUND_ERROR_LIMIT if a file's integers are too wide to spell out.
//
// The functions add up to the total. Number 0 is the constant, and number `1 + i` lists every value of variable `i`.
// One for each pair with a table follows, and then the larger ones. The rows come in the order in which they were
// added. An all-different constraint has one for each value, and a row of real numbers has become up to two of
// integers.
lowbound_status lowbound_model_contents(const lowbound_model *model,
                                        size_t *functions,
                                        size_t *rows,
                                        double *top);

// The numbers of variables and of listed tuples in a function.
lowbound_status lowbound_model_function_size(const lowbound_model *model, size_t index, size_t *arity, size_t *len);

// A function as lowbound_model_add_tuples takes it, with each cost to the nearest double. `values` has `arity * len`
// elements, and its tuples rise. INFINITY forbids in either sense.
lowbound_status lowbound_model_function(const lowbound_model *model,
                                        size_t index,
                                        int32_t *variables,
                                        size_t arity,
                                        double *default_cost,
                                        int32_t *values,
                                        double *costs,
                                        size_t len);

// As lowbound_model_function, exactly. A finite cost that is not an int64_t gives LOWBOUND_ERROR_LIMIT.
lowbound_status lowbound_model_function_i64(const lowbound_model *model,
                                            size_t index,
                                            int32_t *variables,
                                            size_t arity,
                                            int64_t *default_cost,
                                            int32_t *values,
                                            int64_t *costs,
                                            size_t len);

// The number of terms in a row.
lowbound_status lowbound_model_row_size(const lowbound_model *model, size_t index, size_t *len);

// The terms of a row as lowbound_model_add_quadratic_row takes them, so a linear one names its value twice. Their sum
// lies from `low` to `high`. INT64_MIN and INT64_MAX leave those sides open, and a closed side that reaches them gives
// LOWBOUND_ERROR_LIMIT.
lowbound_status lowbound_model_row(const lowbound_model *model,
                                   size_t index,
                                   int32_t *variables,
                                   int32_t *values,
                                   int32_t *other_variables,
                                   int32_t *other_values,
                                   int64_t *coefficients,
                                   size_t len,
                                   int64_t *low,
                                   int64_t *high);

// Makes a copy that the `add` functions can extend, which the caller frees. It has the names and the top of any file,
// but loses that top if it is given the other sense. `model` freezes, and holds the message if this fails.
lowbound_status lowbound_model_open_copy(const lowbound_model *model,
                                         lowbound_model **copy);

// Writes the model, with the same totals, as a file that toulbar2 or SCIP reads. `format` is "cfn", "wcsp" or "lp",
// and with null the suffix decides. `rounding` may be null, and gets the most by which the file's digits can have
// changed a total: 0 for integers and a file's short decimals. Freezes the model.
//
// "wcsp" takes only a minimisation in integers from 0 up. Any other model gives LOWBOUND_ERROR_UNSUPPORTED, and leaves
// the file untouched. Fails also with LOWBOUND_ERROR_IO and _LIMIT.
lowbound_status lowbound_model_write_file(const lowbound_model *model,
                                          const char *path,
                                          const char *format,
                                          double *rounding);

// Makes a bounder at the root of `model`, with default options and no cutoff. The caller frees it, before or
// after the model. Freezes the model, which also holds the message if this fails.
lowbound_status lowbound_bounder_new(const lowbound_model *model, lowbound_bounder **bounder);

// Frees a bounder, or does nothing with null. From one of its own callbacks it gives LOWBOUND_ERROR_STATE.
lowbound_status lowbound_bounder_free(lowbound_bounder *bounder);

// As lowbound_model_message. It also works while the bounder is in another call.
lowbound_status lowbound_bounder_message(const lowbound_bounder *bounder, char *buffer, size_t capacity);

// The name of the option with this index, counted from 0, or null past the last. It is static: do not free it.
// Later versions may add options, and so change their indices.
const char *lowbound_option_name(size_t index);

// As lowbound_option_name, for the option's default. lowbound_bounder_set_option takes this text.
const char *lowbound_option_default(size_t index);

// As lowbound_option_name, for a sentence or two on what the option does.
const char *lowbound_option_help(size_t index);

// Sets an option from text, such as "0.5" whatever the locale; "default" resets it. No option can make a bound
// wrong. lowbound_option_name lists the options, and so does docs/options.md.
lowbound_status lowbound_bounder_set_option(lowbound_bounder *bounder, const char *name, const char *value);

// A count over the bounder's life, such as "runs" or "sweeps"; or for one engine, such as "sdp.calls", "sdp.prunes"
// or "sdp.nanoseconds". docs/options.md lists the names, and so does the message for an unknown one. Later versions
// may add names.
lowbound_status lowbound_bounder_statistic(const lowbound_bounder *bounder, const char *name, uint64_t *count);

// Moves to any node, keeping the warm start and the stack. `allowed` is a per-value array of flags. A variable with
// no allowed value makes the node infeasible, which is not an error.
//
// If no value comes back, here or in the next two functions, what was proved stays; otherwise it is dropped. The
// best assignment stays while the node allows it. The advice of `branch`, `scores` and `probabilities` comes from
// the last run, at whatever node that was.
lowbound_status lowbound_bounder_set_domains(lowbound_bounder *bounder, const uint8_t *allowed, size_t len);

// Removes every other value of the variable from the node. If `value` is already gone, none is left.
lowbound_status lowbound_bounder_fix(lowbound_bounder *bounder, int32_t variable, int32_t value);

// Removes a value from the node, if it is still there.
lowbound_status lowbound_bounder_remove(lowbound_bounder *bounder, int32_t variable, int32_t value);

// Offers an assignment that the host knows: one value for each variable. The bounder evaluates it, and keeps it if it
// is feasible, lies in the node and is better than the best known there. `kept` gets 1 if so, and else 0. Later calls
// start from it, and only look for a better one. The cutoff stays as it is.
lowbound_status lowbound_bounder_offer(lowbound_bounder *bounder,
                                       const int32_t *assignment,
                                       size_t len,
                                       uint8_t *kept);

// Saves the node on the bounder's stack: its domains, bounds, best assignment, advice and warm start. The warm
// start is left out if the stack would pass a quarter of the option `memory_limit`.
lowbound_status lowbound_bounder_push(lowbound_bounder *bounder);

// Returns to the last node pushed, and takes it off the stack. The rows added since then go, and so does any assignment
// found, so copy it first. The cutoff, the options and changed costs stay as they are now. Gives LOWBOUND_ERROR_STATE if the
// stack is empty.
lowbound_status lowbound_bounder_pop(lowbound_bounder *bounder);

// Says that only totals strictly better than `cutoff` matter: pass the incumbent's. It is taken exactly, and holds
// for all nodes until it is set again, to a better or a worse total. WORST clears it, and NaN is refused.
lowbound_status lowbound_bounder_set_cutoff(lowbound_bounder *bounder, double cutoff);

// As lowbound_bounder_set_cutoff, with integers.
lowbound_status lowbound_bounder_set_cutoff_i64(lowbound_bounder *bounder, int64_t cutoff);

// Replaces the model's constant. This and the next functions change costs for this bounder alone, at all nodes:
// lowbound_model_evaluate does not see them. They keep the warm start, and snapshots stay usable. They drop what
// was proved and the best assignment, for pushed nodes too. Costs are in the model's own sign, but INFINITY and
// INT64_MAX forbid in either sense. They fail with LOWBOUND_ERROR_LIMIT past a limit of docs/limits.md.
//
// A file's top (wcsp's top, cfn's `mustbe`) survives every change: a total that reaches it stays infeasible. A wcsp
// entry from the top up stays forbidden. A cfn entry within 64 bits never is, and counts as soon as a total fits.
// An all-different that was read as a constraint stays one.
lowbound_status lowbound_bounder_set_constant(lowbound_bounder *bounder, double cost);

// As lowbound_bounder_set_constant, with integers.
lowbound_status lowbound_bounder_set_constant_i64(lowbound_bounder *bounder, int64_t cost);

// Replaces the unary costs of `variable`: one for each of its values in the model. Evidence on it is among those,
// and must stay if it has sliced a function of three or more variables.
lowbound_status lowbound_bounder_set_unary(lowbound_bounder *bounder,
                                           int32_t variable,
                                           const double *costs,
                                           size_t len);

// As lowbound_bounder_set_unary, with integers.
lowbound_status lowbound_bounder_set_unary_i64(lowbound_bounder *bounder,
                                               int32_t variable,
                                               const int64_t *costs,
                                               size_t len);

// Replaces the whole cost of a pair, whether or not it had any. The layout is lowbound_model_add_pairwise's.
lowbound_status lowbound_bounder_set_pairwise(lowbound_bounder *bounder,
                                              int32_t first,
                                              int32_t second,
                                              const double *costs,
                                              size_t len);

// As lowbound_bounder_set_pairwise, with integers.
lowbound_status lowbound_bounder_set_pairwise_i64(lowbound_bounder *bounder,
                                                  int32_t first,
                                                  int32_t second,
                                                  const int64_t *costs,
                                                  size_t len);

// Sets the function that run, sweep, round, solve and value_bounds ask, about every millisecond, whether to stop.
// Null removes it. `context` is passed on unread, may be null, and must stay valid while the callback is set.
lowbound_status lowbound_bounder_set_stop_callback(lowbound_bounder *bounder,
                                                   lowbound_stop_callback callback,
                                                   void *context);

// Sets the function that solve tells of each assignment that is better than all before it. Null and `context`
// are as for lowbound_bounder_set_stop_callback.
lowbound_status lowbound_bounder_set_improved_callback(lowbound_bounder *bounder,
                                                       lowbound_improved_callback callback,
                                                       void *context);

// Sets the function that run, sweep, round, solve and value_bounds tell of their progress. Null and `context` are as
// for lowbound_bounder_set_stop_callback.
lowbound_status lowbound_bounder_set_progress_callback(lowbound_bounder *bounder,
                                                       lowbound_progress_callback callback,
                                                       void *context);

// Bounds the node, from the warm start. Without a cutoff it ends CONVERGED, OPTIMAL or INFEASIBLE. Options and the
// stop callback can end it with TARGET or LIMIT.
//
// With a cutoff it ends PRUNED or BRANCH, and learns how much effort pays, so call it at every node. BRANCH also
// covers a node that holds a better total and has no choice left. A proof that cannot prune may be skipped, so
// after BRANCH the bound can be far weaker than the estimate: a sweep with a `count` of 0 then proves it.
lowbound_status lowbound_bounder_run(lowbound_bounder *bounder, lowbound_outcome *outcome);

// Makes `count` more sweeps, 0 included, and proves what they give: for hosts that set the effort themselves.
// It ends as lowbound_bounder_run does if that decides the node, and else with LIMIT.
lowbound_status lowbound_bounder_sweep(lowbound_bounder *bounder, uint64_t count, lowbound_outcome *outcome);

// Looks for a good assignment of the node, for lowbound_bounder_best_cost and _best_assignment. It may find none,
// or none better than the cutoff, which it does not change. With a cutoff set it is cheap enough for every node. If
// it is stopped, it still makes one rounding, unless the model is so large that this would delay the stop. With the
// option "roundings" at "1e9", it goes on until the time limit.
lowbound_status lowbound_bounder_round(lowbound_bounder *bounder);

// Searches the node exactly. It ends OPTIMAL, INFEASIBLE, PRUNED if nothing beats the cutoff, TARGET or LIMIT.
// The bound and the best assignment then hold the result. The node and the cutoff stay as they were.
// OPTIMAL means that the bound is within the option `gap` of the best cost. Unless that gap is 0, it can also
// describe an assignment that does not beat the cutoff.
lowbound_status lowbound_bounder_solve(lowbound_bounder *bounder, lowbound_outcome *outcome);

// Asks whether the host's node deserves a visit now: `granted` gets 1 or 0. If so, the time until
// lowbound_bounder_end_visit is paid from an account, and calls stop as at a time limit when that is empty.
//
// The account earns `share` of the host's own time; 0.1 is a good start, and INFINITY grants every visit in full. It
// also earns by how far visits beat `host_bound`, which is the host's own bound at the node and may be infinite.
// Neither can make a bound wrong. A visit that is still open is ended first. docs/embedding.md has the rule.
lowbound_status lowbound_bounder_begin_visit(lowbound_bounder *bounder,
                                             double share,
                                             double host_bound,
                                             uint8_t *granted);

// Ends the visit, if one is open. Call it at the node that was visited: what is known there decides the charge.
lowbound_status lowbound_bounder_end_visit(lowbound_bounder *bounder);

// The proved bound: no assignment of the node is better. It is rounded to the safe side, and is WORST only if
// the node is infeasible. This and the following queries are valid at any time, and tell most after a run.
// Before any work the bound may be the other infinity.
lowbound_status lowbound_bounder_bound(const lowbound_bounder *bounder, double *bound);

// As lowbound_bounder_bound, rounded and saturated to the safe side. INT64_MIN and INT64_MAX stand for the
// infinities.
lowbound_status lowbound_bounder_bound_i64(const lowbound_bounder *bounder, int64_t *bound);

// The relaxation's value in the last run at this node, or else the bound. It is not proved: never prune on it.
lowbound_status lowbound_bounder_estimate(const lowbound_bounder *bounder, double *estimate);

// A per-value array of proved bounds: no assignment of the node that takes the value is better. It is WORST for a
// value outside the node. This can cost a few factorisations, raise the bound and rule out more values. The option
// `time_limit` and the stop callback apply; after a stop the bounds are weaker, and still proved.
lowbound_status lowbound_bounder_value_bounds(lowbound_bounder *bounder, double *bounds, size_t len);

// As lowbound_bounder_value_bounds, in the form of lowbound_bounder_bound_i64.
lowbound_status lowbound_bounder_value_bounds_i64(lowbound_bounder *bounder, int64_t *bounds, size_t len);

// A per-value array of flags, 0 or 1: the node's values, less those that hard costs or the cutoff are known to rule
// out. The host may remove the others for the whole subtree, as long as its cutoff does not get worse.
lowbound_status lowbound_bounder_live_values(const lowbound_bounder *bounder, uint8_t *live, size_t len);

// The variable to branch on and the value to try first, among the live values. Both are -1 if no variable has two
// of those: lowbound_bounder_round then gives the one assignment that is left, if there is one.
lowbound_status lowbound_bounder_branch(const lowbound_bounder *bounder, int32_t *variable, int32_t *value);

// One score for each variable, for hosts with a branching rule of their own. The highest is the best to branch on,
// and 0 means that the variable has fewer than two live values. Scores from different runs cannot be compared.
lowbound_status lowbound_bounder_scores(const lowbound_bounder *bounder, double *scores, size_t len);

// A per-value array of weights that order the values, the most promising highest. Those of a variable's live values
// sum to 1, and the others are 0.
lowbound_status lowbound_bounder_probabilities(const lowbound_bounder *bounder, double *probabilities, size_t len);

// One flag, 0 or 1, for each value of `variable` in the model: whether a symmetry of the node maps `value` to it.
// `value` is its own twin. After searching under `value`, a host may remove all its twins, provided that its own
// constraints, which the bounder does not see, share the symmetry.
lowbound_status lowbound_bounder_twins(const lowbound_bounder *bounder,
                                       int32_t variable,
                                       int32_t value,
                                       uint8_t *twins,
                                       size_t len);

// The total of the best assignment known at the node, to the nearest double, or WORST if none is known.
lowbound_status lowbound_bounder_best_cost(const lowbound_bounder *bounder, double *cost);

// As lowbound_bounder_best_cost, exactly. A finite total that is not an integer strictly between INT64_MIN and
// INT64_MAX gives LOWBOUND_ERROR_LIMIT.
lowbound_status lowbound_bounder_best_cost_i64(const lowbound_bounder *bounder, int64_t *cost);

// The best assignment known at the node: one value for each variable. Gives LOWBOUND_ERROR_STATE if none is known.
lowbound_status lowbound_bounder_best_assignment(const lowbound_bounder *bounder, int32_t *assignment, size_t len);

// After a prune, a per-value array of flags: domains that include the node's, and in which it is proved that no
// assignment is better than the cutoff, under the rows that are on. So a better one takes some value outside them, which
// is a clause for lowbound_bounder_add_row. The bounder stays at its node.
//
// It frees whole variables, as many as it can prove in the time of one or two nodes, starting from the node's multipliers.
// Values that were gone at the first push stay out, so remove before that what is gone for good. The option `time_limit`
// and the stop callback apply here and in the next two functions. Gives LOWBOUND_ERROR_STATE unless the bound has reached
// the cutoff, or the node is infeasible.
lowbound_status lowbound_bounder_explain(lowbound_bounder *bounder,
                                         uint8_t *allowed,
                                         size_t len);

// A proved linear underestimate: each assignment of the node that beats the cutoff totals at least `constant` plus the
// `terms` of its values, or at most that if the model maximises. `terms` is a per-value array.
//
// The constant is the bound or better, and no term improves on it. A value that is not live gets WORST. The terms are
// small after the low-rank relaxation. It does the work of lowbound_bounder_value_bounds, and about that of one more node.
lowbound_status lowbound_bounder_underestimate(lowbound_bounder *bounder,
                                               double *constant,
                                               double *terms,
                                               size_t len);

// The multiplier of each row in the linear relaxation of the node: about how fast its value grows with the row's bound.
// They are not proved. `len` is what lowbound_bounder_rows gives. A row that is off, or that propagation has settled, gets
// 0. The model's rows count as lowbound_model_row gives them, and the added ones as they were given. It solves that
// relaxation, and changes nothing in the bounder.
lowbound_status lowbound_bounder_multipliers(lowbound_bounder *bounder,
                                             double *multipliers,
                                             size_t len);

// Lists the node's assignments that beat the cutoff, the best first: at most `count`, and only those within `within` of
// the optimum. UINT64_MAX and INFINITY set no limit. With a `distance` above 1, each is the best that differs from all
// before it in at least that many variables. Ties come in any order. With real costs, so do totals within a share of
// 1e-12.
//
// It ends with LIMIT if a limit or a callback has cut the list short. The options `gap` and `target` play no part. In all
// else it is like lowbound_bounder_solve, so a whole list ends OPTIMAL, PRUNED or INFEASIBLE.
lowbound_status lowbound_bounder_enumerate(lowbound_bounder *bounder,
                                           uint64_t count,
                                           double within,
                                           int32_t distance,
                                           lowbound_solution_callback callback,
                                           void *context,
                                           lowbound_outcome *outcome);

// A per-value array: the best total of the node's assignments that take the value, or WORST if none does. Each is a
// proved bound, rounded to the safe side. Unless the call ends with LIMIT, those that beat the cutoff are exact, or with
// real costs within a share of 1e-9. In all else it is like lowbound_bounder_enumerate.
lowbound_status lowbound_bounder_min_marginals(lowbound_bounder *bounder,
                                               double *totals,
                                               size_t len,
                                               lowbound_outcome *outcome);

// As lowbound_bounder_min_marginals, in the form of lowbound_bounder_bound_i64.
lowbound_status lowbound_bounder_min_marginals_i64(lowbound_bounder *bounder,
                                                   int64_t *totals,
                                                   size_t len,
                                                   lowbound_outcome *outcome);

// Streams a proof of the node's present bound, for the program lowbound-check. With a cutoff, it proves no more than that.
// The proof also holds the best assignment, and is about the model with this bounder's changes of cost and rows.
//
// It bounds and searches again, with the methods that can be checked. If a limit or the stop callback ends that first, it
// LOWERS THE BOUND to what the proof holds, and ends with LIMIT. With the option `nodes` at 0, it does not branch. It
// reports no progress, and the stop callback is given the bound from before the call.
lowbound_status lowbound_bounder_prove(lowbound_bounder *bounder,
                                       lowbound_write_callback callback,
                                       void *context,
                                       lowbound_outcome *outcome);

// As lowbound_bounder_prove, to a file.
lowbound_status lowbound_bounder_prove_file(lowbound_bounder *bounder,
                                            const char *path,
                                            lowbound_outcome *outcome);

// Makes an empty snapshot, which the caller frees. Restoring an empty snapshot gives a cold start.
lowbound_status lowbound_snapshot_new(lowbound_snapshot **snapshot);

// Frees a snapshot, or does nothing with null.
lowbound_status lowbound_snapshot_free(lowbound_snapshot *snapshot);

// As lowbound_model_message.
lowbound_status lowbound_snapshot_message(const lowbound_snapshot *snapshot, char *buffer, size_t capacity);

// Overwrites `snapshot` with the bounder's warm start, reusing its memory.
lowbound_status lowbound_bounder_save(lowbound_bounder *bounder, lowbound_snapshot *snapshot);

// Takes the warm start from a snapshot of any bounder of the same model, saved under any domains. The node stays.
// A snapshot of another model gives LOWBOUND_ERROR_SNAPSHOT.
lowbound_status lowbound_bounder_restore(lowbound_bounder *bounder, const lowbound_snapshot *snapshot);

// The number of bytes that lowbound_snapshot_encode writes.
lowbound_status lowbound_snapshot_size(const lowbound_snapshot *snapshot, size_t *size);

// Writes the snapshot as bytes that any machine, and any later version, can decode. `len` is what
// lowbound_snapshot_size gives.
lowbound_status lowbound_snapshot_encode(const lowbound_snapshot *snapshot, uint8_t *bytes, size_t len);

// Overwrites the snapshot from encoded bytes. Truncated, altered or foreign bytes give LOWBOUND_ERROR_SNAPSHOT.
lowbound_status lowbound_snapshot_decode(lowbound_snapshot *snapshot, const uint8_t *bytes, size_t len);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LOWBOUND_H */

// The declarations of version 1.0.0, without their comments: the baseline of the interface. Never edit this file.
#include <stddef.h>
#include <stdint.h>

#define LOWBOUND_VERSION 1000000
typedef struct lowbound_bounder lowbound_bounder;
typedef struct lowbound_model lowbound_model;
typedef struct lowbound_snapshot lowbound_snapshot;
typedef int32_t lowbound_status;
typedef int32_t lowbound_sense;
typedef int32_t (*lowbound_stop_callback)(void *context, double bound);
typedef void (*lowbound_improved_callback)(void *context, double cost, const int32_t *assignment, size_t len);
typedef int32_t lowbound_outcome;
#define LOWBOUND_OK 0
#define LOWBOUND_ERROR_ARGUMENT 1
#define LOWBOUND_ERROR_STATE 2
#define LOWBOUND_ERROR_IO 3
#define LOWBOUND_ERROR_PARSE 4
#define LOWBOUND_ERROR_UNSUPPORTED 5
#define LOWBOUND_ERROR_LIMIT 6
#define LOWBOUND_ERROR_MEMORY 7
#define LOWBOUND_ERROR_SNAPSHOT 8
#define LOWBOUND_ERROR_INTERNAL 9
#define LOWBOUND_OUTCOME_PRUNED 1
#define LOWBOUND_OUTCOME_BRANCH 2
#define LOWBOUND_OUTCOME_OPTIMAL 3
#define LOWBOUND_OUTCOME_INFEASIBLE 4
#define LOWBOUND_OUTCOME_CONVERGED 5
#define LOWBOUND_OUTCOME_TARGET 6
#define LOWBOUND_OUTCOME_LIMIT 7
#define LOWBOUND_MINIMIZE 1
#define LOWBOUND_MAXIMIZE -1
int32_t lowbound_version(void);
const char *lowbound_status_text(lowbound_status status);
lowbound_status lowbound_model_new(lowbound_model **model);
lowbound_status lowbound_model_free(lowbound_model *model);
lowbound_status lowbound_model_message(const lowbound_model *model, char *buffer, size_t capacity);
lowbound_status lowbound_model_read_file(lowbound_model *model, const char *path, const char *format, const char *evidence_path);
lowbound_status lowbound_model_read_buffer(lowbound_model *model, const uint8_t *bytes, size_t len, const char *format, const uint8_t *evidence, size_t evidence_len);
lowbound_status lowbound_model_variables(const lowbound_model *model, size_t *count);
lowbound_status lowbound_model_values(const lowbound_model *model, size_t *count);
lowbound_status lowbound_model_domain_sizes(const lowbound_model *model, int32_t *sizes, size_t len);
lowbound_status lowbound_model_sense(const lowbound_model *model, lowbound_sense *sense);
lowbound_status lowbound_model_evaluate(const lowbound_model *model, const int32_t *assignment, size_t len, double *cost);
lowbound_status lowbound_model_evaluate_i64(const lowbound_model *model, const int32_t *assignment, size_t len, int64_t *cost);
lowbound_status lowbound_model_add_variables(lowbound_model *model, const int32_t *sizes, size_t len);
lowbound_status lowbound_model_add_constant(lowbound_model *model, double cost);
lowbound_status lowbound_model_add_constant_i64(lowbound_model *model, int64_t cost);
lowbound_status lowbound_model_add_unary(lowbound_model *model, int32_t variable, const double *costs, size_t len);
lowbound_status lowbound_model_add_unary_i64(lowbound_model *model, int32_t variable, const int64_t *costs, size_t len);
lowbound_status lowbound_model_add_pairwise(lowbound_model *model, int32_t first, int32_t second, const double *costs, size_t len);
lowbound_status lowbound_model_add_pairwise_i64(lowbound_model *model, int32_t first, int32_t second, const int64_t *costs, size_t len);
lowbound_status lowbound_model_add_sparse(lowbound_model *model, int32_t first, int32_t second, double default_cost, const int32_t *rows, const int32_t *columns, const double *costs, size_t len);
lowbound_status lowbound_model_add_sparse_i64(lowbound_model *model, int32_t first, int32_t second, int64_t default_cost, const int32_t *rows, const int32_t *columns, const int64_t *costs, size_t len);
lowbound_status lowbound_model_add_potts(lowbound_model *model, int32_t first, int32_t second, double same, double different);
lowbound_status lowbound_model_add_potts_i64(lowbound_model *model, int32_t first, int32_t second, int64_t same, int64_t different);
lowbound_status lowbound_model_share_table(lowbound_model *model, int32_t rows, int32_t columns, const double *costs, size_t len, int32_t *table);
lowbound_status lowbound_model_share_table_i64(lowbound_model *model, int32_t rows, int32_t columns, const int64_t *costs, size_t len, int32_t *table);
lowbound_status lowbound_model_add_shared(lowbound_model *model, int32_t first, int32_t second, int32_t table);
lowbound_status lowbound_bounder_new(const lowbound_model *model, lowbound_bounder **bounder);
lowbound_status lowbound_bounder_free(lowbound_bounder *bounder);
lowbound_status lowbound_bounder_message(const lowbound_bounder *bounder, char *buffer, size_t capacity);
lowbound_status lowbound_bounder_set_option(lowbound_bounder *bounder, const char *name, const char *value);
lowbound_status lowbound_bounder_statistic(const lowbound_bounder *bounder, const char *name, uint64_t *count);
lowbound_status lowbound_bounder_set_domains(lowbound_bounder *bounder, const uint8_t *allowed, size_t len);
lowbound_status lowbound_bounder_fix(lowbound_bounder *bounder, int32_t variable, int32_t value);
lowbound_status lowbound_bounder_remove(lowbound_bounder *bounder, int32_t variable, int32_t value);
lowbound_status lowbound_bounder_push(lowbound_bounder *bounder);
lowbound_status lowbound_bounder_pop(lowbound_bounder *bounder);
lowbound_status lowbound_bounder_set_cutoff(lowbound_bounder *bounder, double cutoff);
lowbound_status lowbound_bounder_set_cutoff_i64(lowbound_bounder *bounder, int64_t cutoff);
lowbound_status lowbound_bounder_set_constant(lowbound_bounder *bounder, double cost);
lowbound_status lowbound_bounder_set_constant_i64(lowbound_bounder *bounder, int64_t cost);
lowbound_status lowbound_bounder_set_unary(lowbound_bounder *bounder, int32_t variable, const double *costs, size_t len);
lowbound_status lowbound_bounder_set_unary_i64(lowbound_bounder *bounder, int32_t variable, const int64_t *costs, size_t len);
lowbound_status lowbound_bounder_set_pairwise(lowbound_bounder *bounder, int32_t first, int32_t second, const double *costs, size_t len);
lowbound_status lowbound_bounder_set_pairwise_i64(lowbound_bounder *bounder, int32_t first, int32_t second, const int64_t *costs, size_t len);
lowbound_status lowbound_bounder_set_stop_callback(lowbound_bounder *bounder, lowbound_stop_callback callback, void *context);
lowbound_status lowbound_bounder_set_improved_callback(lowbound_bounder *bounder, lowbound_improved_callback callback, void *context);
lowbound_status lowbound_bounder_run(lowbound_bounder *bounder, lowbound_outcome *outcome);
lowbound_status lowbound_bounder_sweep(lowbound_bounder *bounder, uint64_t count, lowbound_outcome *outcome);
lowbound_status lowbound_bounder_round(lowbound_bounder *bounder);
lowbound_status lowbound_bounder_solve(lowbound_bounder *bounder, lowbound_outcome *outcome);
lowbound_status lowbound_bounder_bound(const lowbound_bounder *bounder, double *bound);
lowbound_status lowbound_bounder_bound_i64(const lowbound_bounder *bounder, int64_t *bound);
lowbound_status lowbound_bounder_estimate(const lowbound_bounder *bounder, double *estimate);
lowbound_status lowbound_bounder_value_bounds(lowbound_bounder *bounder, double *bounds, size_t len);
lowbound_status lowbound_bounder_value_bounds_i64(lowbound_bounder *bounder, int64_t *bounds, size_t len);
lowbound_status lowbound_bounder_live_values(const lowbound_bounder *bounder, uint8_t *live, size_t len);
lowbound_status lowbound_bounder_branch(const lowbound_bounder *bounder, int32_t *variable, int32_t *value);
lowbound_status lowbound_bounder_scores(const lowbound_bounder *bounder, double *scores, size_t len);
lowbound_status lowbound_bounder_probabilities(const lowbound_bounder *bounder, double *probabilities, size_t len);
lowbound_status lowbound_bounder_twins(const lowbound_bounder *bounder, int32_t variable, int32_t value, uint8_t *twins, size_t len);
lowbound_status lowbound_bounder_best_cost(const lowbound_bounder *bounder, double *cost);
lowbound_status lowbound_bounder_best_cost_i64(const lowbound_bounder *bounder, int64_t *cost);
lowbound_status lowbound_bounder_best_assignment(const lowbound_bounder *bounder, int32_t *assignment, size_t len);
lowbound_status lowbound_snapshot_new(lowbound_snapshot **snapshot);
lowbound_status lowbound_snapshot_free(lowbound_snapshot *snapshot);
lowbound_status lowbound_snapshot_message(const lowbound_snapshot *snapshot, char *buffer, size_t capacity);
lowbound_status lowbound_bounder_save(lowbound_bounder *bounder, lowbound_snapshot *snapshot);
lowbound_status lowbound_bounder_restore(lowbound_bounder *bounder, const lowbound_snapshot *snapshot);
lowbound_status lowbound_snapshot_size(const lowbound_snapshot *snapshot, size_t *size);
lowbound_status lowbound_snapshot_encode(const lowbound_snapshot *snapshot, uint8_t *bytes, size_t len);
lowbound_status lowbound_snapshot_decode(lowbound_snapshot *snapshot, const uint8_t *bytes, size_t len);

// What later releases of version 1 have added to lowbound.h. Add to this file at each release, and change no line.
typedef int32_t lowbound_relation;
typedef void (*lowbound_progress_callback)(void *context, double seconds, double bound, double cost, double gap, uint64_t nodes, const char *cause);
#define LOWBOUND_AT_MOST 1
#define LOWBOUND_AT_LEAST 2
#define LOWBOUND_EQUAL 3
lowbound_status lowbound_model_set_sense(lowbound_model *model, lowbound_sense sense);
lowbound_status lowbound_model_warnings(const lowbound_model *model, char *buffer, size_t capacity, size_t *length);
lowbound_status lowbound_model_format(const lowbound_model *model, char *buffer, size_t capacity, size_t *length);
lowbound_status lowbound_model_variable_name(const lowbound_model *model, int32_t variable, char *buffer, size_t capacity, size_t *length);
lowbound_status lowbound_model_value_name(const lowbound_model *model, int32_t variable, int32_t value, char *buffer, size_t capacity, size_t *length);
lowbound_status lowbound_model_count(const lowbound_model *model, const char *name, uint64_t *count);
lowbound_status lowbound_model_add_terms(lowbound_model *model, int32_t table, const int32_t *first, const int32_t *second, const double *weights, size_t len);
lowbound_status lowbound_model_add_terms_i64(lowbound_model *model, int32_t table, const int32_t *first, const int32_t *second, const int64_t *weights, size_t len);
lowbound_status lowbound_model_add_function(lowbound_model *model, const int32_t *variables, size_t arity, const double *costs, size_t len);
lowbound_status lowbound_model_add_function_i64(lowbound_model *model, const int32_t *variables, size_t arity, const int64_t *costs, size_t len);
lowbound_status lowbound_model_add_tuples(lowbound_model *model, const int32_t *variables, size_t arity, double default_cost, const int32_t *values, const double *costs, size_t len);
lowbound_status lowbound_model_add_tuples_i64(lowbound_model *model, const int32_t *variables, size_t arity, int64_t default_cost, const int32_t *values, const int64_t *costs, size_t len);
lowbound_status lowbound_model_add_row(lowbound_model *model, const int32_t *variables, const int32_t *values, const int64_t *coefficients, size_t len, lowbound_relation relation, int64_t bound);
lowbound_status lowbound_model_add_all_different(lowbound_model *model, const int32_t *variables, size_t len);
lowbound_status lowbound_model_encoded_size(const lowbound_model *model, size_t *size);
lowbound_status lowbound_model_encode(const lowbound_model *model, uint8_t *bytes, size_t len);
lowbound_status lowbound_model_decode(lowbound_model *model, const uint8_t *bytes, size_t len);
const char *lowbound_option_name(size_t index);
const char *lowbound_option_default(size_t index);
const char *lowbound_option_help(size_t index);
lowbound_status lowbound_bounder_offer(lowbound_bounder *bounder, const int32_t *assignment, size_t len, uint8_t *kept);
lowbound_status lowbound_bounder_set_progress_callback(lowbound_bounder *bounder, lowbound_progress_callback callback, void *context);
lowbound_status lowbound_bounder_begin_visit(lowbound_bounder *bounder, double share, double host_bound, uint8_t *granted);
lowbound_status lowbound_bounder_end_visit(lowbound_bounder *bounder);

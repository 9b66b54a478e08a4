# Generated from lowbound.h by `make -C bindings julia-raw`.
module Raw

const LIBRARY = "liblowbound.so.1"

# The library's file, which `__init__` finds.
global library_file::String = LIBRARY

include("native.jl")

const LOWBOUND_VERSION = 1000000
const LOWBOUND_OK = 0
const LOWBOUND_ERROR_ARGUMENT = 1
const LOWBOUND_ERROR_STATE = 2
const LOWBOUND_ERROR_IO = 3
const LOWBOUND_ERROR_PARSE = 4
const LOWBOUND_ERROR_UNSUPPORTED = 5
const LOWBOUND_ERROR_LIMIT = 6
const LOWBOUND_ERROR_MEMORY = 7
const LOWBOUND_ERROR_SNAPSHOT = 8
const LOWBOUND_ERROR_INTERNAL = 9
const LOWBOUND_OUTCOME_PRUNED = 1
const LOWBOUND_OUTCOME_BRANCH = 2
const LOWBOUND_OUTCOME_OPTIMAL = 3
const LOWBOUND_OUTCOME_INFEASIBLE = 4
const LOWBOUND_OUTCOME_CONVERGED = 5
const LOWBOUND_OUTCOME_TARGET = 6
const LOWBOUND_OUTCOME_LIMIT = 7
const LOWBOUND_MINIMIZE = 1
const LOWBOUND_MAXIMIZE = -1
const LOWBOUND_AT_MOST = 1
const LOWBOUND_AT_LEAST = 2
const LOWBOUND_EQUAL = 3

abstract type lowbound_bounder end
abstract type lowbound_model end
abstract type lowbound_snapshot end

lowbound_version() = @native library_file.lowbound_version()::Int32
lowbound_status_text(status) = @native library_file.lowbound_status_text(status::Int32)::Cstring
lowbound_model_new(model) = @native library_file.lowbound_model_new(model::Ptr{Ptr{lowbound_model}})::Int32
lowbound_model_free(model) = @native library_file.lowbound_model_free(model::Ptr{lowbound_model})::Int32
lowbound_model_message(model, buffer, capacity) = @native library_file.lowbound_model_message(model::Ptr{lowbound_model}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_model_read_file(model, path, format, evidence_path) = @native library_file.lowbound_model_read_file(model::Ptr{lowbound_model}, path::Cstring, format::Cstring, evidence_path::Cstring)::Int32
lowbound_model_read_buffer(model, bytes, len, format, evidence, evidence_len) = @native library_file.lowbound_model_read_buffer(model::Ptr{lowbound_model}, bytes::Ptr{UInt8}, len::Csize_t, format::Cstring, evidence::Ptr{UInt8}, evidence_len::Csize_t)::Int32
lowbound_model_with_parts(graph, parts, model) = @native library_file.lowbound_model_with_parts(graph::Ptr{lowbound_model}, parts::Int32, model::Ptr{Ptr{lowbound_model}})::Int32
lowbound_model_variables(model, count) = @native library_file.lowbound_model_variables(model::Ptr{lowbound_model}, count::Ptr{Csize_t})::Int32
lowbound_model_values(model, count) = @native library_file.lowbound_model_values(model::Ptr{lowbound_model}, count::Ptr{Csize_t})::Int32
lowbound_model_domain_sizes(model, sizes, len) = @native library_file.lowbound_model_domain_sizes(model::Ptr{lowbound_model}, sizes::Ptr{Int32}, len::Csize_t)::Int32
lowbound_model_sense(model, sense) = @native library_file.lowbound_model_sense(model::Ptr{lowbound_model}, sense::Ptr{Int32})::Int32
lowbound_model_set_sense(model, sense) = @native library_file.lowbound_model_set_sense(model::Ptr{lowbound_model}, sense::Int32)::Int32
lowbound_model_evaluate(model, assignment, len, cost) = @native library_file.lowbound_model_evaluate(model::Ptr{lowbound_model}, assignment::Ptr{Int32}, len::Csize_t, cost::Ptr{Float64})::Int32
lowbound_model_evaluate_i64(model, assignment, len, cost) = @native library_file.lowbound_model_evaluate_i64(model::Ptr{lowbound_model}, assignment::Ptr{Int32}, len::Csize_t, cost::Ptr{Int64})::Int32
lowbound_model_warnings(model, buffer, capacity, length) = @native library_file.lowbound_model_warnings(model::Ptr{lowbound_model}, buffer::Ptr{UInt8}, capacity::Csize_t, length::Ptr{Csize_t})::Int32
lowbound_model_format(model, buffer, capacity, length) = @native library_file.lowbound_model_format(model::Ptr{lowbound_model}, buffer::Ptr{UInt8}, capacity::Csize_t, length::Ptr{Csize_t})::Int32
lowbound_model_variable_name(model, variable, buffer, capacity, length) = @native library_file.lowbound_model_variable_name(model::Ptr{lowbound_model}, variable::Int32, buffer::Ptr{UInt8}, capacity::Csize_t, length::Ptr{Csize_t})::Int32
lowbound_model_value_name(model, variable, value, buffer, capacity, length) = @native library_file.lowbound_model_value_name(model::Ptr{lowbound_model}, variable::Int32, value::Int32, buffer::Ptr{UInt8}, capacity::Csize_t, length::Ptr{Csize_t})::Int32
lowbound_model_count(model, name, count) = @native library_file.lowbound_model_count(model::Ptr{lowbound_model}, name::Cstring, count::Ptr{UInt64})::Int32
lowbound_model_add_variables(model, sizes, len) = @native library_file.lowbound_model_add_variables(model::Ptr{lowbound_model}, sizes::Ptr{Int32}, len::Csize_t)::Int32
lowbound_model_add_constant(model, cost) = @native library_file.lowbound_model_add_constant(model::Ptr{lowbound_model}, cost::Float64)::Int32
lowbound_model_add_constant_i64(model, cost) = @native library_file.lowbound_model_add_constant_i64(model::Ptr{lowbound_model}, cost::Int64)::Int32
lowbound_model_add_unary(model, variable, costs, len) = @native library_file.lowbound_model_add_unary(model::Ptr{lowbound_model}, variable::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_unary_i64(model, variable, costs, len) = @native library_file.lowbound_model_add_unary_i64(model::Ptr{lowbound_model}, variable::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_unaries(model, costs, len) = @native library_file.lowbound_model_add_unaries(model::Ptr{lowbound_model}, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_unaries_i64(model, costs, len) = @native library_file.lowbound_model_add_unaries_i64(model::Ptr{lowbound_model}, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_pairwise(model, first, second, costs, len) = @native library_file.lowbound_model_add_pairwise(model::Ptr{lowbound_model}, first::Int32, second::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_pairwise_i64(model, first, second, costs, len) = @native library_file.lowbound_model_add_pairwise_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_sparse(model, first, second, default_cost, rows, columns, costs, len) = @native library_file.lowbound_model_add_sparse(model::Ptr{lowbound_model}, first::Int32, second::Int32, default_cost::Float64, rows::Ptr{Int32}, columns::Ptr{Int32}, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_sparse_i64(model, first, second, default_cost, rows, columns, costs, len) = @native library_file.lowbound_model_add_sparse_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, default_cost::Int64, rows::Ptr{Int32}, columns::Ptr{Int32}, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_potts(model, first, second, same, different) = @native library_file.lowbound_model_add_potts(model::Ptr{lowbound_model}, first::Int32, second::Int32, same::Float64, different::Float64)::Int32
lowbound_model_add_potts_i64(model, first, second, same, different) = @native library_file.lowbound_model_add_potts_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, same::Int64, different::Int64)::Int32
lowbound_model_share_table(model, rows, columns, costs, len, table) = @native library_file.lowbound_model_share_table(model::Ptr{lowbound_model}, rows::Int32, columns::Int32, costs::Ptr{Float64}, len::Csize_t, table::Ptr{Int32})::Int32
lowbound_model_share_table_i64(model, rows, columns, costs, len, table) = @native library_file.lowbound_model_share_table_i64(model::Ptr{lowbound_model}, rows::Int32, columns::Int32, costs::Ptr{Int64}, len::Csize_t, table::Ptr{Int32})::Int32
lowbound_model_add_shared(model, first, second, table) = @native library_file.lowbound_model_add_shared(model::Ptr{lowbound_model}, first::Int32, second::Int32, table::Int32)::Int32
lowbound_model_add_terms(model, table, first, second, weights, len) = @native library_file.lowbound_model_add_terms(model::Ptr{lowbound_model}, table::Int32, first::Ptr{Int32}, second::Ptr{Int32}, weights::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_terms_i64(model, table, first, second, weights, len) = @native library_file.lowbound_model_add_terms_i64(model::Ptr{lowbound_model}, table::Int32, first::Ptr{Int32}, second::Ptr{Int32}, weights::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_function(model, variables, arity, costs, len) = @native library_file.lowbound_model_add_function(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_function_i64(model, variables, arity, costs, len) = @native library_file.lowbound_model_add_function_i64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_tuples(model, variables, arity, default_cost, values, costs, len) = @native library_file.lowbound_model_add_tuples(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, default_cost::Float64, values::Ptr{Int32}, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_tuples_i64(model, variables, arity, default_cost, values, costs, len) = @native library_file.lowbound_model_add_tuples_i64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, default_cost::Int64, values::Ptr{Int32}, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_row(model, variables, values, coefficients, len, relation, bound) = @native library_file.lowbound_model_add_row(model::Ptr{lowbound_model}, variables::Ptr{Int32}, values::Ptr{Int32}, coefficients::Ptr{Int64}, len::Csize_t, relation::Int32, bound::Int64)::Int32
lowbound_model_add_row_f64(model, variables, values, coefficients, len, relation, bound) = @native library_file.lowbound_model_add_row_f64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, values::Ptr{Int32}, coefficients::Ptr{Float64}, len::Csize_t, relation::Int32, bound::Float64)::Int32
lowbound_model_add_quadratic_row(model, variables, values, other_variables, other_values, coefficients, len, relation, bound) = @native library_file.lowbound_model_add_quadratic_row(model::Ptr{lowbound_model}, variables::Ptr{Int32}, values::Ptr{Int32}, other_variables::Ptr{Int32}, other_values::Ptr{Int32}, coefficients::Ptr{Int64}, len::Csize_t, relation::Int32, bound::Int64)::Int32
lowbound_model_add_quadratic_row_f64(model, variables, values, other_variables, other_values, coefficients, len, relation, bound) = @native library_file.lowbound_model_add_quadratic_row_f64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, values::Ptr{Int32}, other_variables::Ptr{Int32}, other_values::Ptr{Int32}, coefficients::Ptr{Float64}, len::Csize_t, relation::Int32, bound::Float64)::Int32
lowbound_model_set_row_tolerance(model, tolerance) = @native library_file.lowbound_model_set_row_tolerance(model::Ptr{lowbound_model}, tolerance::Float64)::Int32
lowbound_model_add_all_different(model, variables, len) = @native library_file.lowbound_model_add_all_different(model::Ptr{lowbound_model}, variables::Ptr{Int32}, len::Csize_t)::Int32
lowbound_model_encoded_size(model, size) = @native library_file.lowbound_model_encoded_size(model::Ptr{lowbound_model}, size::Ptr{Csize_t})::Int32
lowbound_model_encode(model, bytes, len) = @native library_file.lowbound_model_encode(model::Ptr{lowbound_model}, bytes::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_model_decode(model, bytes, len) = @native library_file.lowbound_model_decode(model::Ptr{lowbound_model}, bytes::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_new(model, bounder) = @native library_file.lowbound_bounder_new(model::Ptr{lowbound_model}, bounder::Ptr{Ptr{lowbound_bounder}})::Int32
lowbound_bounder_free(bounder) = @native library_file.lowbound_bounder_free(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_message(bounder, buffer, capacity) = @native library_file.lowbound_bounder_message(bounder::Ptr{lowbound_bounder}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_option_name(index) = @native library_file.lowbound_option_name(index::Csize_t)::Cstring
lowbound_option_default(index) = @native library_file.lowbound_option_default(index::Csize_t)::Cstring
lowbound_option_help(index) = @native library_file.lowbound_option_help(index::Csize_t)::Cstring
lowbound_bounder_set_option(bounder, name, value) = @native library_file.lowbound_bounder_set_option(bounder::Ptr{lowbound_bounder}, name::Cstring, value::Cstring)::Int32
lowbound_bounder_statistic(bounder, name, count) = @native library_file.lowbound_bounder_statistic(bounder::Ptr{lowbound_bounder}, name::Cstring, count::Ptr{UInt64})::Int32
lowbound_bounder_set_domains(bounder, allowed, len) = @native library_file.lowbound_bounder_set_domains(bounder::Ptr{lowbound_bounder}, allowed::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_fix(bounder, variable, value) = @native library_file.lowbound_bounder_fix(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32)::Int32
lowbound_bounder_remove(bounder, variable, value) = @native library_file.lowbound_bounder_remove(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32)::Int32
lowbound_bounder_offer(bounder, assignment, len, kept) = @native library_file.lowbound_bounder_offer(bounder::Ptr{lowbound_bounder}, assignment::Ptr{Int32}, len::Csize_t, kept::Ptr{UInt8})::Int32
lowbound_bounder_push(bounder) = @native library_file.lowbound_bounder_push(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_pop(bounder) = @native library_file.lowbound_bounder_pop(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_set_cutoff(bounder, cutoff) = @native library_file.lowbound_bounder_set_cutoff(bounder::Ptr{lowbound_bounder}, cutoff::Float64)::Int32
lowbound_bounder_set_cutoff_i64(bounder, cutoff) = @native library_file.lowbound_bounder_set_cutoff_i64(bounder::Ptr{lowbound_bounder}, cutoff::Int64)::Int32
lowbound_bounder_set_constant(bounder, cost) = @native library_file.lowbound_bounder_set_constant(bounder::Ptr{lowbound_bounder}, cost::Float64)::Int32
lowbound_bounder_set_constant_i64(bounder, cost) = @native library_file.lowbound_bounder_set_constant_i64(bounder::Ptr{lowbound_bounder}, cost::Int64)::Int32
lowbound_bounder_set_unary(bounder, variable, costs, len) = @native library_file.lowbound_bounder_set_unary(bounder::Ptr{lowbound_bounder}, variable::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_set_unary_i64(bounder, variable, costs, len) = @native library_file.lowbound_bounder_set_unary_i64(bounder::Ptr{lowbound_bounder}, variable::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_set_pairwise(bounder, first, second, costs, len) = @native library_file.lowbound_bounder_set_pairwise(bounder::Ptr{lowbound_bounder}, first::Int32, second::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_set_pairwise_i64(bounder, first, second, costs, len) = @native library_file.lowbound_bounder_set_pairwise_i64(bounder::Ptr{lowbound_bounder}, first::Int32, second::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_set_stop_callback(bounder, callback, context) = @native library_file.lowbound_bounder_set_stop_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_set_improved_callback(bounder, callback, context) = @native library_file.lowbound_bounder_set_improved_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_set_progress_callback(bounder, callback, context) = @native library_file.lowbound_bounder_set_progress_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_run(bounder, outcome) = @native library_file.lowbound_bounder_run(bounder::Ptr{lowbound_bounder}, outcome::Ptr{Int32})::Int32
lowbound_bounder_sweep(bounder, count, outcome) = @native library_file.lowbound_bounder_sweep(bounder::Ptr{lowbound_bounder}, count::UInt64, outcome::Ptr{Int32})::Int32
lowbound_bounder_round(bounder) = @native library_file.lowbound_bounder_round(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_solve(bounder, outcome) = @native library_file.lowbound_bounder_solve(bounder::Ptr{lowbound_bounder}, outcome::Ptr{Int32})::Int32
lowbound_bounder_begin_visit(bounder, share, host_bound, granted) = @native library_file.lowbound_bounder_begin_visit(bounder::Ptr{lowbound_bounder}, share::Float64, host_bound::Float64, granted::Ptr{UInt8})::Int32
lowbound_bounder_end_visit(bounder) = @native library_file.lowbound_bounder_end_visit(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_bound(bounder, bound) = @native library_file.lowbound_bounder_bound(bounder::Ptr{lowbound_bounder}, bound::Ptr{Float64})::Int32
lowbound_bounder_bound_i64(bounder, bound) = @native library_file.lowbound_bounder_bound_i64(bounder::Ptr{lowbound_bounder}, bound::Ptr{Int64})::Int32
lowbound_bounder_estimate(bounder, estimate) = @native library_file.lowbound_bounder_estimate(bounder::Ptr{lowbound_bounder}, estimate::Ptr{Float64})::Int32
lowbound_bounder_value_bounds(bounder, bounds, len) = @native library_file.lowbound_bounder_value_bounds(bounder::Ptr{lowbound_bounder}, bounds::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_value_bounds_i64(bounder, bounds, len) = @native library_file.lowbound_bounder_value_bounds_i64(bounder::Ptr{lowbound_bounder}, bounds::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_live_values(bounder, live, len) = @native library_file.lowbound_bounder_live_values(bounder::Ptr{lowbound_bounder}, live::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_branch(bounder, variable, value) = @native library_file.lowbound_bounder_branch(bounder::Ptr{lowbound_bounder}, variable::Ptr{Int32}, value::Ptr{Int32})::Int32
lowbound_bounder_scores(bounder, scores, len) = @native library_file.lowbound_bounder_scores(bounder::Ptr{lowbound_bounder}, scores::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_probabilities(bounder, probabilities, len) = @native library_file.lowbound_bounder_probabilities(bounder::Ptr{lowbound_bounder}, probabilities::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_twins(bounder, variable, value, twins, len) = @native library_file.lowbound_bounder_twins(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32, twins::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_best_cost(bounder, cost) = @native library_file.lowbound_bounder_best_cost(bounder::Ptr{lowbound_bounder}, cost::Ptr{Float64})::Int32
lowbound_bounder_best_cost_i64(bounder, cost) = @native library_file.lowbound_bounder_best_cost_i64(bounder::Ptr{lowbound_bounder}, cost::Ptr{Int64})::Int32
lowbound_bounder_best_assignment(bounder, assignment, len) = @native library_file.lowbound_bounder_best_assignment(bounder::Ptr{lowbound_bounder}, assignment::Ptr{Int32}, len::Csize_t)::Int32
lowbound_snapshot_new(snapshot) = @native library_file.lowbound_snapshot_new(snapshot::Ptr{Ptr{lowbound_snapshot}})::Int32
lowbound_snapshot_free(snapshot) = @native library_file.lowbound_snapshot_free(snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_snapshot_message(snapshot, buffer, capacity) = @native library_file.lowbound_snapshot_message(snapshot::Ptr{lowbound_snapshot}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_bounder_save(bounder, snapshot) = @native library_file.lowbound_bounder_save(bounder::Ptr{lowbound_bounder}, snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_bounder_restore(bounder, snapshot) = @native library_file.lowbound_bounder_restore(bounder::Ptr{lowbound_bounder}, snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_snapshot_size(snapshot, size) = @native library_file.lowbound_snapshot_size(snapshot::Ptr{lowbound_snapshot}, size::Ptr{Csize_t})::Int32
lowbound_snapshot_encode(snapshot, bytes, len) = @native library_file.lowbound_snapshot_encode(snapshot::Ptr{lowbound_snapshot}, bytes::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_snapshot_decode(snapshot, bytes, len) = @native library_file.lowbound_snapshot_decode(snapshot::Ptr{lowbound_snapshot}, bytes::Ptr{UInt8}, len::Csize_t)::Int32

end

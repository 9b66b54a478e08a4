# Generated from lowbound.h by `make -C bindings julia-raw`.
module Raw

const LIBRARY = "liblowbound.so.1"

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

lowbound_version() = @ccall LIBRARY.lowbound_version()::Int32
lowbound_status_text(status) = @ccall LIBRARY.lowbound_status_text(status::Int32)::Cstring
lowbound_model_new(model) = @ccall LIBRARY.lowbound_model_new(model::Ptr{Ptr{lowbound_model}})::Int32
lowbound_model_free(model) = @ccall LIBRARY.lowbound_model_free(model::Ptr{lowbound_model})::Int32
lowbound_model_message(model, buffer, capacity) = @ccall LIBRARY.lowbound_model_message(model::Ptr{lowbound_model}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_model_read_file(model, path, format, evidence_path) = @ccall LIBRARY.lowbound_model_read_file(model::Ptr{lowbound_model}, path::Cstring, format::Cstring, evidence_path::Cstring)::Int32
lowbound_model_read_buffer(model, bytes, len, format, evidence, evidence_len) = @ccall LIBRARY.lowbound_model_read_buffer(model::Ptr{lowbound_model}, bytes::Ptr{UInt8}, len::Csize_t, format::Cstring, evidence::Ptr{UInt8}, evidence_len::Csize_t)::Int32
lowbound_model_variables(model, count) = @ccall LIBRARY.lowbound_model_variables(model::Ptr{lowbound_model}, count::Ptr{Csize_t})::Int32
lowbound_model_values(model, count) = @ccall LIBRARY.lowbound_model_values(model::Ptr{lowbound_model}, count::Ptr{Csize_t})::Int32
lowbound_model_domain_sizes(model, sizes, len) = @ccall LIBRARY.lowbound_model_domain_sizes(model::Ptr{lowbound_model}, sizes::Ptr{Int32}, len::Csize_t)::Int32
lowbound_model_sense(model, sense) = @ccall LIBRARY.lowbound_model_sense(model::Ptr{lowbound_model}, sense::Ptr{Int32})::Int32
lowbound_model_evaluate(model, assignment, len, cost) = @ccall LIBRARY.lowbound_model_evaluate(model::Ptr{lowbound_model}, assignment::Ptr{Int32}, len::Csize_t, cost::Ptr{Float64})::Int32
lowbound_model_evaluate_i64(model, assignment, len, cost) = @ccall LIBRARY.lowbound_model_evaluate_i64(model::Ptr{lowbound_model}, assignment::Ptr{Int32}, len::Csize_t, cost::Ptr{Int64})::Int32
lowbound_model_add_variables(model, sizes, len) = @ccall LIBRARY.lowbound_model_add_variables(model::Ptr{lowbound_model}, sizes::Ptr{Int32}, len::Csize_t)::Int32
lowbound_model_add_constant(model, cost) = @ccall LIBRARY.lowbound_model_add_constant(model::Ptr{lowbound_model}, cost::Float64)::Int32
lowbound_model_add_constant_i64(model, cost) = @ccall LIBRARY.lowbound_model_add_constant_i64(model::Ptr{lowbound_model}, cost::Int64)::Int32
lowbound_model_add_unary(model, variable, costs, len) = @ccall LIBRARY.lowbound_model_add_unary(model::Ptr{lowbound_model}, variable::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_unary_i64(model, variable, costs, len) = @ccall LIBRARY.lowbound_model_add_unary_i64(model::Ptr{lowbound_model}, variable::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_pairwise(model, first, second, costs, len) = @ccall LIBRARY.lowbound_model_add_pairwise(model::Ptr{lowbound_model}, first::Int32, second::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_pairwise_i64(model, first, second, costs, len) = @ccall LIBRARY.lowbound_model_add_pairwise_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_sparse(model, first, second, default_cost, rows, columns, costs, len) = @ccall LIBRARY.lowbound_model_add_sparse(model::Ptr{lowbound_model}, first::Int32, second::Int32, default_cost::Float64, rows::Ptr{Int32}, columns::Ptr{Int32}, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_sparse_i64(model, first, second, default_cost, rows, columns, costs, len) = @ccall LIBRARY.lowbound_model_add_sparse_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, default_cost::Int64, rows::Ptr{Int32}, columns::Ptr{Int32}, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_potts(model, first, second, same, different) = @ccall LIBRARY.lowbound_model_add_potts(model::Ptr{lowbound_model}, first::Int32, second::Int32, same::Float64, different::Float64)::Int32
lowbound_model_add_potts_i64(model, first, second, same, different) = @ccall LIBRARY.lowbound_model_add_potts_i64(model::Ptr{lowbound_model}, first::Int32, second::Int32, same::Int64, different::Int64)::Int32
lowbound_model_share_table(model, rows, columns, costs, len, table) = @ccall LIBRARY.lowbound_model_share_table(model::Ptr{lowbound_model}, rows::Int32, columns::Int32, costs::Ptr{Float64}, len::Csize_t, table::Ptr{Int32})::Int32
lowbound_model_share_table_i64(model, rows, columns, costs, len, table) = @ccall LIBRARY.lowbound_model_share_table_i64(model::Ptr{lowbound_model}, rows::Int32, columns::Int32, costs::Ptr{Int64}, len::Csize_t, table::Ptr{Int32})::Int32
lowbound_model_add_shared(model, first, second, table) = @ccall LIBRARY.lowbound_model_add_shared(model::Ptr{lowbound_model}, first::Int32, second::Int32, table::Int32)::Int32
lowbound_model_add_function(model, variables, arity, costs, len) = @ccall LIBRARY.lowbound_model_add_function(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_function_i64(model, variables, arity, costs, len) = @ccall LIBRARY.lowbound_model_add_function_i64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_tuples(model, variables, arity, default_cost, values, costs, len) = @ccall LIBRARY.lowbound_model_add_tuples(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, default_cost::Float64, values::Ptr{Int32}, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_model_add_tuples_i64(model, variables, arity, default_cost, values, costs, len) = @ccall LIBRARY.lowbound_model_add_tuples_i64(model::Ptr{lowbound_model}, variables::Ptr{Int32}, arity::Csize_t, default_cost::Int64, values::Ptr{Int32}, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_model_add_row(model, variables, values, coefficients, len, relation, bound) = @ccall LIBRARY.lowbound_model_add_row(model::Ptr{lowbound_model}, variables::Ptr{Int32}, values::Ptr{Int32}, coefficients::Ptr{Int64}, len::Csize_t, relation::Int32, bound::Int64)::Int32
lowbound_model_add_all_different(model, variables, len) = @ccall LIBRARY.lowbound_model_add_all_different(model::Ptr{lowbound_model}, variables::Ptr{Int32}, len::Csize_t)::Int32
lowbound_bounder_new(model, bounder) = @ccall LIBRARY.lowbound_bounder_new(model::Ptr{lowbound_model}, bounder::Ptr{Ptr{lowbound_bounder}})::Int32
lowbound_bounder_free(bounder) = @ccall LIBRARY.lowbound_bounder_free(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_message(bounder, buffer, capacity) = @ccall LIBRARY.lowbound_bounder_message(bounder::Ptr{lowbound_bounder}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_option_name(index) = @ccall LIBRARY.lowbound_option_name(index::Csize_t)::Cstring
lowbound_option_default(index) = @ccall LIBRARY.lowbound_option_default(index::Csize_t)::Cstring
lowbound_option_help(index) = @ccall LIBRARY.lowbound_option_help(index::Csize_t)::Cstring
lowbound_bounder_set_option(bounder, name, value) = @ccall LIBRARY.lowbound_bounder_set_option(bounder::Ptr{lowbound_bounder}, name::Cstring, value::Cstring)::Int32
lowbound_bounder_statistic(bounder, name, count) = @ccall LIBRARY.lowbound_bounder_statistic(bounder::Ptr{lowbound_bounder}, name::Cstring, count::Ptr{UInt64})::Int32
lowbound_bounder_set_domains(bounder, allowed, len) = @ccall LIBRARY.lowbound_bounder_set_domains(bounder::Ptr{lowbound_bounder}, allowed::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_fix(bounder, variable, value) = @ccall LIBRARY.lowbound_bounder_fix(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32)::Int32
lowbound_bounder_remove(bounder, variable, value) = @ccall LIBRARY.lowbound_bounder_remove(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32)::Int32
lowbound_bounder_push(bounder) = @ccall LIBRARY.lowbound_bounder_push(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_pop(bounder) = @ccall LIBRARY.lowbound_bounder_pop(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_set_cutoff(bounder, cutoff) = @ccall LIBRARY.lowbound_bounder_set_cutoff(bounder::Ptr{lowbound_bounder}, cutoff::Float64)::Int32
lowbound_bounder_set_cutoff_i64(bounder, cutoff) = @ccall LIBRARY.lowbound_bounder_set_cutoff_i64(bounder::Ptr{lowbound_bounder}, cutoff::Int64)::Int32
lowbound_bounder_set_constant(bounder, cost) = @ccall LIBRARY.lowbound_bounder_set_constant(bounder::Ptr{lowbound_bounder}, cost::Float64)::Int32
lowbound_bounder_set_constant_i64(bounder, cost) = @ccall LIBRARY.lowbound_bounder_set_constant_i64(bounder::Ptr{lowbound_bounder}, cost::Int64)::Int32
lowbound_bounder_set_unary(bounder, variable, costs, len) = @ccall LIBRARY.lowbound_bounder_set_unary(bounder::Ptr{lowbound_bounder}, variable::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_set_unary_i64(bounder, variable, costs, len) = @ccall LIBRARY.lowbound_bounder_set_unary_i64(bounder::Ptr{lowbound_bounder}, variable::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_set_pairwise(bounder, first, second, costs, len) = @ccall LIBRARY.lowbound_bounder_set_pairwise(bounder::Ptr{lowbound_bounder}, first::Int32, second::Int32, costs::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_set_pairwise_i64(bounder, first, second, costs, len) = @ccall LIBRARY.lowbound_bounder_set_pairwise_i64(bounder::Ptr{lowbound_bounder}, first::Int32, second::Int32, costs::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_set_stop_callback(bounder, callback, context) = @ccall LIBRARY.lowbound_bounder_set_stop_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_set_improved_callback(bounder, callback, context) = @ccall LIBRARY.lowbound_bounder_set_improved_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_set_progress_callback(bounder, callback, context) = @ccall LIBRARY.lowbound_bounder_set_progress_callback(bounder::Ptr{lowbound_bounder}, callback::Ptr{Cvoid}, context::Ptr{Cvoid})::Int32
lowbound_bounder_run(bounder, outcome) = @ccall LIBRARY.lowbound_bounder_run(bounder::Ptr{lowbound_bounder}, outcome::Ptr{Int32})::Int32
lowbound_bounder_sweep(bounder, count, outcome) = @ccall LIBRARY.lowbound_bounder_sweep(bounder::Ptr{lowbound_bounder}, count::UInt64, outcome::Ptr{Int32})::Int32
lowbound_bounder_round(bounder) = @ccall LIBRARY.lowbound_bounder_round(bounder::Ptr{lowbound_bounder})::Int32
lowbound_bounder_solve(bounder, outcome) = @ccall LIBRARY.lowbound_bounder_solve(bounder::Ptr{lowbound_bounder}, outcome::Ptr{Int32})::Int32
lowbound_bounder_bound(bounder, bound) = @ccall LIBRARY.lowbound_bounder_bound(bounder::Ptr{lowbound_bounder}, bound::Ptr{Float64})::Int32
lowbound_bounder_bound_i64(bounder, bound) = @ccall LIBRARY.lowbound_bounder_bound_i64(bounder::Ptr{lowbound_bounder}, bound::Ptr{Int64})::Int32
lowbound_bounder_estimate(bounder, estimate) = @ccall LIBRARY.lowbound_bounder_estimate(bounder::Ptr{lowbound_bounder}, estimate::Ptr{Float64})::Int32
lowbound_bounder_value_bounds(bounder, bounds, len) = @ccall LIBRARY.lowbound_bounder_value_bounds(bounder::Ptr{lowbound_bounder}, bounds::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_value_bounds_i64(bounder, bounds, len) = @ccall LIBRARY.lowbound_bounder_value_bounds_i64(bounder::Ptr{lowbound_bounder}, bounds::Ptr{Int64}, len::Csize_t)::Int32
lowbound_bounder_live_values(bounder, live, len) = @ccall LIBRARY.lowbound_bounder_live_values(bounder::Ptr{lowbound_bounder}, live::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_branch(bounder, variable, value) = @ccall LIBRARY.lowbound_bounder_branch(bounder::Ptr{lowbound_bounder}, variable::Ptr{Int32}, value::Ptr{Int32})::Int32
lowbound_bounder_scores(bounder, scores, len) = @ccall LIBRARY.lowbound_bounder_scores(bounder::Ptr{lowbound_bounder}, scores::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_probabilities(bounder, probabilities, len) = @ccall LIBRARY.lowbound_bounder_probabilities(bounder::Ptr{lowbound_bounder}, probabilities::Ptr{Float64}, len::Csize_t)::Int32
lowbound_bounder_twins(bounder, variable, value, twins, len) = @ccall LIBRARY.lowbound_bounder_twins(bounder::Ptr{lowbound_bounder}, variable::Int32, value::Int32, twins::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_bounder_best_cost(bounder, cost) = @ccall LIBRARY.lowbound_bounder_best_cost(bounder::Ptr{lowbound_bounder}, cost::Ptr{Float64})::Int32
lowbound_bounder_best_cost_i64(bounder, cost) = @ccall LIBRARY.lowbound_bounder_best_cost_i64(bounder::Ptr{lowbound_bounder}, cost::Ptr{Int64})::Int32
lowbound_bounder_best_assignment(bounder, assignment, len) = @ccall LIBRARY.lowbound_bounder_best_assignment(bounder::Ptr{lowbound_bounder}, assignment::Ptr{Int32}, len::Csize_t)::Int32
lowbound_snapshot_new(snapshot) = @ccall LIBRARY.lowbound_snapshot_new(snapshot::Ptr{Ptr{lowbound_snapshot}})::Int32
lowbound_snapshot_free(snapshot) = @ccall LIBRARY.lowbound_snapshot_free(snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_snapshot_message(snapshot, buffer, capacity) = @ccall LIBRARY.lowbound_snapshot_message(snapshot::Ptr{lowbound_snapshot}, buffer::Ptr{UInt8}, capacity::Csize_t)::Int32
lowbound_bounder_save(bounder, snapshot) = @ccall LIBRARY.lowbound_bounder_save(bounder::Ptr{lowbound_bounder}, snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_bounder_restore(bounder, snapshot) = @ccall LIBRARY.lowbound_bounder_restore(bounder::Ptr{lowbound_bounder}, snapshot::Ptr{lowbound_snapshot})::Int32
lowbound_snapshot_size(snapshot, size) = @ccall LIBRARY.lowbound_snapshot_size(snapshot::Ptr{lowbound_snapshot}, size::Ptr{Csize_t})::Int32
lowbound_snapshot_encode(snapshot, bytes, len) = @ccall LIBRARY.lowbound_snapshot_encode(snapshot::Ptr{lowbound_snapshot}, bytes::Ptr{UInt8}, len::Csize_t)::Int32
lowbound_snapshot_decode(snapshot, bytes, len) = @ccall LIBRARY.lowbound_snapshot_decode(snapshot::Ptr{lowbound_snapshot}, bytes::Ptr{UInt8}, len::Csize_t)::Int32

end

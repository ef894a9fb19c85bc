// acados, through its C interface: discrete dynamics as straight-line C, a least-squares cost with the Gauss-Newton
// Hessian, full steps and a shifted start. It takes the models that have a struct stages.
#define ACADOS_WITH_DAQP // only names a constant; a library built without DAQP refuses that setting
#include <acados_c/ocp_nlp_interface.h>
#include <blasfeo_d_aux.h>

#include "harness.h"

enum { most_iterations = 200 }; // as for a generated solver
enum { first_call_iterations = 50 }; // real-time iterations that make the cold call, which is not timed, converge

static ocp_nlp_config *config;
static ocp_nlp_dims *dims;
static ocp_nlp_in *in;
static ocp_nlp_out *out;
static ocp_nlp_solver *solver;
static int N, nx, nu;
static double *prepared, *stepped;
static double **targets, *loaded; // for each call, and in the solver: [u; x] for each stage

const char *peer_version(void) { return ""; }

static int inputs_at(int stage) { return stage < N ? nu : 0; }

// The number of the model's unknown that is entry i of a stage's [u; x].
static int unknown(int stage, int i) {
	return i < inputs_at(stage) ? nx * (N + 1) + i * N + stage : (i - inputs_at(stage)) * (N + 1) + stage;
}

// With full steps and Gauss-Newton, acados asks only for the next state and its Jacobian together.
static void step(void *self, ext_fun_arg_t *in_types, void **arguments, ext_fun_arg_t *out_types, void **results) {
	struct blasfeo_dvec_args *u = arguments[1], *next = results[0];
	struct blasfeo_dmat_args *jacobian = results[1];
	model->stages.step(u->x->pa + u->xi, stepped); // the state follows the input
	blasfeo_pack_dvec(nx, stepped, 1, next->x, next->xi);
	blasfeo_pack_dmat(nu + nx, nx, stepped + nx, nu + nx, jacobian->A, jacobian->ai, jacobian->aj);
}

static size_t no_workspace(void *self) { return 0; }
static void ignore_workspace(void *self, void *workspace) {}
static external_function_generic dynamics = {step, no_workspace, ignore_workspace};

static void plan(void) {
	ocp_nlp_plan_t *plan = ocp_nlp_plan_create(N);
	plan->nlp_solver = job.iterations ? SQP_RTI : SQP;
	plan->ocp_qp_solver_plan.qp_solver = setting_has("DAQP") ? FULL_CONDENSING_DAQP :
		setting_has("full") ? FULL_CONDENSING_HPIPM : PARTIAL_CONDENSING_HPIPM;
	plan->relaxed_ocp_qp_solver_plan = plan->ocp_qp_solver_plan;
	for (int k = 0; k <= N; k++) {
		plan->nlp_cost[k] = LINEAR_LS, plan->nlp_constraints[k] = BGH;
		if (k < N) plan->nlp_dynamics[k] = DISCRETE_MODEL;
	}
	config = ocp_nlp_config_create(*plan);
}

static void size(void) {
	int *states = reserve(N + 1, sizeof(int)), *inputs = reserve(N + 1, sizeof(int)), *none = reserve(N + 1, sizeof(int));
	for (int k = 0; k <= N; k++) states[k] = nx, inputs[k] = inputs_at(k);
	dims = ocp_nlp_dims_create(config);
	ocp_nlp_dims_set_opt_vars(config, dims, "nx", states);
	ocp_nlp_dims_set_opt_vars(config, dims, "nu", inputs);
	ocp_nlp_dims_set_opt_vars(config, dims, "nz", none);
	ocp_nlp_dims_set_opt_vars(config, dims, "ns", none);
	ocp_nlp_dims_set_opt_vars(config, dims, "np", none);
	for (int k = 0; k <= N; k++) {
		ocp_nlp_dims_set_constraints(config, dims, k, "nbx", k ? none : &nx);
		ocp_nlp_dims_set_constraints(config, dims, k, "nbu", inputs + k);
		ocp_nlp_dims_set_constraints(config, dims, k, "nbxe", k ? none : &nx);
		ocp_nlp_dims_set_cost(config, dims, k, "ny", &(int){nx + inputs[k]});
	}
}

static void *options(void) {
	void *o = ocp_nlp_solver_opts_create(config, dims);
	if (setting_has("HPIPM")) ocp_nlp_solver_opts_set(config, o, "qp_hpipm_mode", "SPEED");
	if (setting_has("partial")) ocp_nlp_solver_opts_set(config, o, "qp_cond_N", &(int){N / 5});
	ocp_nlp_solver_opts_set(config, o, "qp_warm_start", &(int){setting_has("warm")});
	ocp_nlp_solver_opts_set(config, o, "qp_iter_max", &(int){most_iterations});
	const char *tolerances[] = {"tol_stat", "tol_eq", "tol_ineq", "tol_comp"};
	for (int i = 0; i < 4; i++) ocp_nlp_solver_opts_set(config, o, tolerances[i], &job.allowance);
	if (!job.iterations) ocp_nlp_solver_opts_set(config, o, "max_iter", &(int){most_iterations});
	return o;
}

// The weight of each unknown. It is 0 for those that the cost leaves out.
static double *weights(struct program p) {
	double *w = doubles(model->n);
	for (int k = 0; k < model->hessian.count; k++)
		if (model->hessian.row[k] == model->hessian.column[k]) w[model->hessian.row[k]] = p.hessian[k];
	return w;
}

static void describe_stage(int k, struct program p, const double *weight) {
	int inputs = inputs_at(k), ny = inputs + nx, *all = reserve(ny, sizeof(int));
	double *W = doubles(ny * ny), *identity = doubles(ny * ny), *lower = doubles(ny), *upper = doubles(ny);
	for (int i = 0; i < ny; i++) {
		all[i] = i, identity[i * ny + i] = 1, W[i * ny + i] = weight[unknown(k, i)];
		lower[i] = p.lower[unknown(k, i)], upper[i] = p.upper[unknown(k, i)];
	}
	ocp_nlp_cost_model_set(config, dims, in, k, "W", W);
	ocp_nlp_cost_model_set(config, dims, in, k, "Vu", identity);
	ocp_nlp_cost_model_set(config, dims, in, k, "Vx", identity + inputs * ny);
	ocp_nlp_cost_model_set(config, dims, in, k, "scaling", &(double){1});
	if (k == N) return;
	ocp_nlp_dynamics_model_set(config, dims, in, k, "disc_dyn_fun_jac", &dynamics);
	ocp_nlp_constraints_model_set(config, dims, in, out, k, "idxbu", all);
	ocp_nlp_constraints_model_set(config, dims, in, out, k, "lbu", lower);
	ocp_nlp_constraints_model_set(config, dims, in, out, k, "ubu", upper);
	if (k > 0) return;
	ocp_nlp_constraints_model_set(config, dims, in, out, 0, "idxbx", all);
	ocp_nlp_constraints_model_set(config, dims, in, out, 0, "idxbxe", all);
}

static void find_targets(const double *weight) {
	int width = nu + nx;
	targets = reserve(job.calls, sizeof *targets);
	for (int call = 0; call < job.calls; call++) {
		const double *gradient = program_at(params_of(call)).gradient;
		double *t = doubles((N + 1) * width);
		for (int k = 0; k <= N; k++)
			for (int i = 0; i < inputs_at(k) + nx; i++)
				if (weight[unknown(k, i)]) t[k * width + i] = -gradient[unknown(k, i)] / weight[unknown(k, i)];
		targets[call] = call > 0 && !memcmp(t, targets[call - 1], (N + 1) * width * sizeof *t) ? targets[call - 1] : t;
	}
}

void peer_create(void) {
	N = model->stages.steps, nx = model->stages.states, nu = model->stages.inputs;
	require(N > 0, "take a model without stages");
	prepared = doubles(3 * model->n), stepped = doubles(nx * (1 + nu + nx));
	plan();
	size();
	void *o = options();
	out = ocp_nlp_out_create(config, dims), in = ocp_nlp_in_create(config, dims);
	struct program first = program_at(params_of(0));
	const double *weight = weights(first);
	for (int k = 0; k <= N; k++) describe_stage(k, first, weight);
	find_targets(weight);
	solver = ocp_nlp_solver_create(config, dims, o, in);
	require(ocp_nlp_precompute(solver, in, out) == ACADOS_SUCCESS, "set up acados");
}

static void start_cold(int call) {
	model->prepare(params_of(call), prepared);
	ocp_nlp_out_set_values_to_zero(config, dims, out);
	for (int k = 0; k <= N; k++)
		for (int i = 0; i < inputs_at(k) + nx; i++) BLASFEO_DVECEL(out->ux + k, i) = prepared[unknown(k, i)];
}

static void start_shifted(void) {
	for (int k = 0; k < N; k++) {
		int next = inputs_at(k + 1);
		blasfeo_dveccp(next + nx, out->ux + k + 1, 0, out->ux + k, nu - next);
	}
}

enum outcome peer_solve(int call, bool warm, int *iterations) {
	warm ? start_shifted() : start_cold(call);
	ocp_nlp_constraints_model_set(config, dims, in, out, 0, "lbx", (double *)params_of(call));
	ocp_nlp_constraints_model_set(config, dims, in, out, 0, "ubx", (double *)params_of(call));
	for (int k = 0; k <= N && loaded != targets[call]; k++)
		ocp_nlp_cost_model_set(config, dims, in, k, "yref", targets[call] + k * (nu + nx));
	loaded = targets[call];
	for (int i = 0; job.iterations && call == 0 && i < first_call_iterations; i++) ocp_nlp_solve(solver, in, out);
	int status = ocp_nlp_solve(solver, in, out);
	*iterations = 1;
	if (!job.iterations) ocp_nlp_get(solver, "sqp_iter", iterations);
	return status == ACADOS_SUCCESS ? answered : gave_up;
}

void peer_answer(int call, double *x) {
	for (int k = 0; k <= N; k++)
		for (int i = 0; i < inputs_at(k) + nx; i++) x[unknown(k, i)] = BLASFEO_DVECEL(out->ux + k, i);
}

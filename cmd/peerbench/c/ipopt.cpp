// Ipopt with the exact sparse Hessian. Its C++ interface can solve one problem object again, keeping the algorithm's
// objects and the analysis of the matrix, where its C interface builds them anew on every call.
#include <IpIpoptApplication.hpp>
#include <IpIpoptData.hpp>
#include <IpTNLP.hpp>
#include <IpoptConfig.h>
#include <algorithm>

#include "harness.h"

using namespace Ipopt;
using std::copy_n;

namespace {

const double cold_barrier = 0.1; // Ipopt's default

struct Problem : TNLP {
	const int n = model->n, m = model->m;
	double *prepared = doubles(3 * n), *evaluated = doubles(1 + m + n + model->jacobian.count), *weights = doubles(1 + m);
	double *point = doubles(n), *row_duals = doubles(m), *lower_duals = doubles(n), *upper_duals = doubles(n);
	enum Depth { nothing, values, slopes } current = nothing; // what evaluated holds
	int iterations = 0;

	bool read(const double *x, bool moved, Depth wanted, int from, int count, double *out) {
		if (moved || current < wanted) {
			(wanted == values ? model->values : model->slopes)(x, evaluated);
			current = wanted;
		}
		return copy_n(evaluated + from, count, out), true;
	}

	static bool describe(pattern p, int *row, int *column) {
		return copy_n(p.row, p.count, row), copy_n(p.column, p.count, column), true;
	}

	bool get_nlp_info(int &unknowns, int &rows, int &jacobian, int &hessian, IndexStyleEnum &style) override {
		unknowns = n, rows = m, jacobian = model->jacobian.count, hessian = model->hessian.count, style = C_STYLE;
		return true;
	}

	bool get_bounds_info(int, double *lower, double *upper, int, double *row_lower, double *row_upper) override {
		copy_n(prepared + n, n, lower), copy_n(prepared + 2 * n, n, upper);
		return copy_n(model->lower, m, row_lower), copy_n(model->upper, m, row_upper), true;
	}

	bool get_starting_point(int, bool, double *x, bool bounds, double *lower, double *upper, int, bool rows, double *y) override {
		if (bounds) copy_n(lower_duals, n, lower), copy_n(upper_duals, n, upper);
		if (rows) copy_n(row_duals, m, y);
		return copy_n(point, n, x), true;
	}

	bool eval_f(int, const double *x, bool moved, double &f) override { return read(x, moved, values, 0, 1, &f); }

	bool eval_g(int, const double *x, bool moved, int, double *g) override { return read(x, moved, values, 1, m, g); }

	bool eval_grad_f(int, const double *x, bool moved, double *out) override { return read(x, moved, slopes, 1 + m, n, out); }

	bool eval_jac_g(int, const double *x, bool moved, int, int count, int *row, int *column, double *out) override {
		return out ? read(x, moved, slopes, 1 + m + n, count, out) : describe(model->jacobian, row, column);
	}

	bool eval_h(int, const double *x, bool moved, double weight, int, const double *y, bool, int, int *row, int *column,
			double *out) override {
		if (!out) return describe(model->hessian, row, column);
		if (moved) current = nothing;
		weights[0] = weight;
		copy_n(y, m, weights + 1);
		return model->curvatures(x, weights, out), true;
	}

	void finalize_solution(SolverReturn, int, const double *x, const double *lower, const double *upper, int, const double *,
			const double *y, double, const IpoptData *data, IpoptCalculatedQuantities *) override {
		copy_n(x, n, point), copy_n(lower, n, lower_duals), copy_n(upper, n, upper_duals), copy_n(y, m, row_duals);
		iterations = data ? data->iter_count() : 0;
	}
};

IpoptApplication *solver;
Problem *problem;
SmartPtr<TNLP> *owner; // never freed, as the order in which static objects end is not known
double warm_barrier;
bool built;

} // namespace

const char *peer_version(void) { return IPOPT_VERSION; }

// A warm start keeps the point and the multipliers about where they are, and begins with a small barrier.
void peer_create(void) {
	owner = new SmartPtr<TNLP>(problem = new Problem);
	solver = IpoptApplicationFactory();
	warm_barrier = setting_has("1e-4") ? 1e-4 : model->tolerance / 10;
	SmartPtr<OptionsList> options = solver->Options();
	options->SetIntegerValue("print_level", 0);
	options->SetStringValue("sb", "yes"); // no banner
	options->SetNumericValue("tol", model->tolerance);
	options->SetNumericValue("bound_relax_factor", model->tolerance / 10); // or it undercuts the true minimum
	if (setting_has("adaptive")) options->SetStringValue("mu_strategy", "adaptive");
	for (std::string push : {"bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac", "mult_bound_push"})
		options->SetNumericValue("warm_start_" + push, warm_barrier / 10);
	require(solver->Initialize("") == Solve_Succeeded, "start Ipopt");
}

enum outcome peer_solve(int call, bool warm, int *iterations) {
	Problem &p = *problem;
	model->prepare(params_of(call), p.prepared);
	p.current = Problem::nothing;
	if (warm) {
		shift(p.point, 0, p.n), shift(p.lower_duals, 0, p.n), shift(p.upper_duals, 0, p.n), shift(p.row_duals, p.n, p.m);
	} else {
		copy_n(p.prepared, p.n, p.point);
	}
	warm = warm && setting_has("warm");
	SmartPtr<OptionsList> options = solver->Options();
	options->SetStringValue("warm_start_init_point", warm ? "yes" : "no");
	options->SetStringValue("warm_start_same_structure", built ? "yes" : "no");
	options->SetNumericValue("mu_init", warm ? warm_barrier : cold_barrier);
	ApplicationReturnStatus status = built ? solver->ReOptimizeTNLP(*owner) : solver->OptimizeTNLP(*owner);
	*iterations = p.iterations;
	bool stopped = status == Solve_Succeeded || status == Solved_To_Acceptable_Level ||
		status == Search_Direction_Becomes_Too_Small;
	built = stopped && p.iterations > 0;
	return stopped ? answered : status == Infeasible_Problem_Detected ? infeasible : gave_up;
}

void peer_answer(int call, double *x) { copy_n(problem->point, problem->n, x); }

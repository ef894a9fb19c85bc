// NLopt's SLSQP. It takes rows as c(x) = 0 or c(x) <= 0, with dense gradients.
#include <nlopt.h>
#include <stdio.h>

#include "harness.h"

enum { most_evaluations = 2000 }; // ten for each iteration that a generated solver may take
static const double rounding_allowance = 1e5; // times the tolerance: loose, so that the judge decides the close cases

// Rows of one kind. Each is sign*(g - limit) for a row g of the model.
struct rows {
	int count;
	struct row {
		int index, first, end; // in g, and the span of its nonzeros in the Jacobian
		double sign, limit;
	} *row;
	double *tolerance;
};

static nlopt_opt solver;
static struct rows equal, unequal;
static bool accepted;
static double *point, *prepared, *evaluated;

const char *peer_version(void) {
	static char text[40];
	int major, minor, patch;
	nlopt_version(&major, &minor, &patch);
	snprintf(text, sizeof text, "%d.%d.%d", major, minor, patch);
	return text;
}

// SLSQP asks for the cost first and then for the rows at the same point, so one evaluation serves them all.
static double cost(unsigned n, const double *x, double *gradient, void *unused) {
	if (gradient) {
		model->slopes(x, evaluated);
		memcpy(gradient, evaluated + 1 + model->m, n * sizeof *x);
	} else {
		model->values(x, evaluated);
	}
	return evaluated[0];
}

static void constraints(unsigned m, double *c, unsigned n, const double *x, double *gradient, void *data) {
	const struct row *row = ((struct rows *)data)->row;
	const double *jacobian = evaluated + 1 + model->m + n;
	if (gradient) memset(gradient, 0, m * n * sizeof *x);
	for (unsigned i = 0; i < m; i++, row++) {
		c[i] = row->sign * (evaluated[1 + row->index] - row->limit);
		for (int k = row->first; gradient && k < row->end; k++)
			gradient[i * n + model->jacobian.column[k]] = row->sign * jacobian[k];
	}
}

// The judge measures a row against its terms. Those at the first start stand in for those at the answers.
static double row_tolerance(struct row row) {
	const double *jacobian = evaluated + 1 + model->m + model->n;
	double size = fmax(1, fabs(row.limit)), terms = 0;
	for (int k = row.first; k < row.end; k++) terms += fabs(jacobian[k] * prepared[model->jacobian.column[k]]);
	if (setting_has("relative")) size = fmax(size, terms);
	return size * (setting_has("tight") ? model->tolerance : job.allowance);
}

static void add(struct rows *rows, struct row row, double sign, double limit) {
	if (isinf(limit)) return;
	if (!rows->row) {
		rows->row = reserve(2 * model->m, sizeof row);
		rows->tolerance = reserve(2 * model->m, sizeof limit);
	}
	row.sign = sign;
	row.limit = limit;
	rows->tolerance[rows->count] = row_tolerance(row);
	rows->row[rows->count++] = row;
}

void peer_create(void) {
	point = doubles(model->n);
	prepared = doubles(3 * model->n);
	evaluated = doubles(1 + model->m + model->n + model->jacobian.count);
	model->prepare(params_of(0), prepared);
	model->slopes(prepared, evaluated);
	for (struct row row = {0}; row.index < model->m; row.index++, row.first = row.end) {
		while (row.end < model->jacobian.count && model->jacobian.row[row.end] == row.index) row.end++;
		double lower = model->lower[row.index], upper = model->upper[row.index];
		if (lower == upper) {
			add(&equal, row, 1, lower);
		} else {
			add(&unequal, row, -1, lower);
			add(&unequal, row, 1, upper);
		}
	}
	solver = nlopt_create(NLOPT_LD_SLSQP, model->n);
	nlopt_set_min_objective(solver, cost, NULL);
	nlopt_set_xtol_rel(solver, model->tolerance);
	nlopt_set_xtol_abs1(solver, model->tolerance);
	nlopt_set_ftol_rel(solver, model->tolerance);
	nlopt_set_maxeval(solver, most_evaluations);
	accepted = nlopt_add_equality_mconstraint(solver, equal.count, constraints, &equal, equal.tolerance) > 0 &&
		nlopt_add_inequality_mconstraint(solver, unequal.count, constraints, &unequal, unequal.tolerance) > 0;
}

static bool near_feasible(const double *x) {
	model->values(x, evaluated);
	for (int i = 0; i < model->m; i++) {
		double g = evaluated[1 + i], allowed = rounding_allowance * model->tolerance * fmax(1, fabs(g));
		if (!(model->lower[i] - allowed <= g && g <= model->upper[i] + allowed)) return false;
	}
	return true;
}

// NLopt refuses a start outside the bounds. It often stops for rounding at the answer, but also far from it.
enum outcome peer_solve(int call, bool warm, int *iterations) {
	if (!accepted) return gave_up;
	const double *lower = prepared + model->n, *upper = lower + model->n;
	model->prepare(params_of(call), prepared);
	nlopt_set_lower_bounds(solver, lower);
	nlopt_set_upper_bounds(solver, upper);
	if (warm) shift(point, 0, model->n);
	for (int j = 0; j < model->n; j++) {
		if (!warm) point[j] = prepared[j];
		if (point[j] < lower[j]) point[j] = lower[j];
		if (point[j] > upper[j]) point[j] = upper[j];
	}
	double f;
	nlopt_result status = nlopt_optimize(solver, point, &f);
	*iterations = nlopt_get_numevals(solver);
	bool stopped = status == NLOPT_ROUNDOFF_LIMITED ? near_feasible(point) : status > 0 && status != NLOPT_MAXEVAL_REACHED;
	return stopped ? answered : gave_up;
}

void peer_answer(int call, double *x) { memcpy(x, point, model->n * sizeof *x); }

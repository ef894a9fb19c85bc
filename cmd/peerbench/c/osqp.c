// OSQP 1, on the sparse program as written. Its rows are the model's, and then one for each unknown that has a bound.
#include <osqp/osqp.h>

#include "harness.h"

enum { most_iterations = 20000 }; // a linear program takes more than the default of 4,000

// The data of one call, made before the clock starts.
static struct data {
	double *hessian, *gradient, *rows, *lower, *upper;
} *data;

static OSQPSolver *solver;
static OSQPCscMatrix hessian, rows;
static int *hessian_source, *rows_source; // for each nonzero, its place in the model's pattern
static int *bounded, bounds;              // the unknowns that have a row
static double *x, *y, *slots;
static int loaded; // the call whose matrices the solver holds

const char *peer_version(void) { return osqp_version(); }

// Sorts nonzeros by column and then by row.
static int *compress(OSQPCscMatrix *matrix, int height, int count, const int *row, const int *column) {
	int *source = reserve(count, sizeof(int)), next = 0;
	OSQPCscMatrix_set_data(matrix, height, model->n, count, NULL, reserve(count, sizeof(OSQPInt)),
		reserve(model->n + 1, sizeof(OSQPInt)));
	for (int j = 0; j < model->n; matrix->p[++j] = next) {
		for (int k = 0; k < count; k++) {
			if (column[k] != j) continue;
			int at = next++;
			for (; at > matrix->p[j] && matrix->i[at - 1] > row[k]; at--)
				matrix->i[at] = matrix->i[at - 1], source[at] = source[at - 1];
			matrix->i[at] = row[k], source[at] = k;
		}
	}
	return source;
}

static void lay_out(struct program first) {
	struct pattern j = model->jacobian, h = model->hessian;
	int *row = reserve(j.count + model->n, sizeof(int)), *column = reserve(j.count + model->n, sizeof(int));
	memcpy(row, j.row, j.count * sizeof *row);
	memcpy(column, j.column, j.count * sizeof *row);
	bounded = column + j.count;
	for (int k = 0; k < model->n; k++) {
		if (isfinite(first.lower[k]) || isfinite(first.upper[k])) row[j.count + bounds] = model->m + bounds, bounded[bounds++] = k;
	}
	rows_source = compress(&rows, model->m + bounds, j.count + bounds, row, column);
	hessian_source = compress(&hessian, model->n, h.count, h.column, h.row); // it takes the upper triangle
}

// The number of a row among the model's unknowns and rows.
static int slot(int row) { return row < model->m ? model->n + row : bounded[row - model->m]; }

static struct data arrange(struct program p) {
	struct data d = {doubles(hessian.nzmax), p.gradient, doubles(rows.nzmax), doubles(rows.m), doubles(rows.m)};
	for (int k = 0; k < hessian.nzmax; k++) d.hessian[k] = p.hessian[hessian_source[k]];
	for (int k = 0; k < rows.nzmax; k++) d.rows[k] = rows_source[k] < model->jacobian.count ? p.jacobian[rows_source[k]] : 1;
	for (int i = 0; i < rows.m; i++) {
		d.lower[i] = fmax(p.lower[slot(i)], -OSQP_INFTY);
		d.upper[i] = fmin(p.upper[slot(i)], OSQP_INFTY);
	}
	return d;
}

void peer_create(void) {
	lay_out(program_at(params_of(0)));
	data = reserve(job.calls, sizeof *data);
	for (int k = 0; k < job.calls; k++) {
		data[k] = arrange(program_at(params_of(k)));
		if (k > 0 && !memcmp(data[k].hessian, data[k - 1].hessian, hessian.nzmax * sizeof *x)) data[k].hessian = data[k - 1].hessian;
		if (k > 0 && !memcmp(data[k].rows, data[k - 1].rows, rows.nzmax * sizeof *x)) data[k].rows = data[k - 1].rows;
	}
	x = doubles(model->n), y = doubles(rows.m), slots = doubles(model->n + model->m);
	OSQPSettings settings;
	osqp_set_default_settings(&settings);
	settings.verbose = false;
	settings.eps_abs = settings.eps_rel = job.allowance;
	settings.max_iter = most_iterations;
	settings.polishing = setting_has("polishing");
	if (setting_has("every 5")) settings.check_termination = 5;
	hessian.x = data->hessian, rows.x = data->rows;
	if (osqp_setup(&solver, &hessian, data->gradient, &rows, data->lower, data->upper, rows.m, model->n, &settings)) solver = NULL;
}

static void start_shifted(void) {
	memcpy(x, solver->solution->x, model->n * sizeof *x);
	shift(x, 0, model->n);
	for (int i = 0; i < rows.m; i++) slots[slot(i)] = solver->solution->y[i];
	for (int i = 0; i < rows.m; i++) y[i] = slots[model->later[slot(i)]];
	osqp_warm_start(solver, x, y);
}

enum outcome peer_solve(int call, bool warm, int *iterations) {
	if (!solver) return gave_up;
	struct data d = data[call];
	if (d.hessian != data[loaded].hessian || d.rows != data[loaded].rows) {
		if (osqp_update_data_mat(solver, d.hessian, NULL, hessian.nzmax, d.rows, NULL, rows.nzmax)) return gave_up;
		loaded = call;
	}
	if (osqp_update_data_vec(solver, d.gradient, d.lower, d.upper)) return gave_up;
	if (!warm) {
		osqp_cold_start(solver);
	} else if (job.shift) {
		start_shifted();
	}
	osqp_solve(solver);
	*iterations = solver->info->iter;
	int status = solver->info->status_val;
	return status == OSQP_SOLVED ? answered : status == OSQP_PRIMAL_INFEASIBLE ? infeasible : gave_up;
}

void peer_answer(int call, double *out) {
	if (solver) memcpy(out, solver->solution->x, model->n * sizeof *out);
}

// Turns a quadratic program into the dense form that DAQP takes. None of this is timed.
#include "harness.h"

// Minimise z'Hz/2 + f'z with lower <= [the first entries of z; A z] <= upper. Then x = basis z + offset.
struct dense {
	int n, bounds, limits; // the entries of z; those among the limits that are its bounds; all limits
	double *H, *f, *A, *lower, *upper, *basis, *offset;
	int *slot; // for each limit, its number among the model's unknowns and rows
};

// Solves equalities for their last unknowns, which in a controller are the states. Row j of the result gives x[j] as a
// combination of [x; 1] that holds only free unknowns. solved marks the slots of the equalities and of their unknowns.
static double *eliminate(struct program p, const double *jacobian, bool *solved) {
	const double least_pivot = 0.1; // of the row's largest entry
	int n = model->n, width = n + 1;
	double *map = doubles(n * width), *row = doubles(width);
	for (int j = 0; j < n; j++) map[j * width + j] = 1;
	for (int i = 0; i < model->m && model->constant_matrices; i++) {
		if (model->lower[i] != model->upper[i]) continue;
		memset(row, 0, width * sizeof *row);
		row[n] = -p.lower[n + i];
		for (int j = 0; j < n; j++)
			for (int k = 0; jacobian[i * n + j] && k < width; k++) row[k] += jacobian[i * n + j] * map[j * width + k];
		double largest = 0;
		int pivot = n - 1;
		for (int j = 0; j < n; j++) largest = fmax(largest, fabs(row[j]));
		if (largest < model->tolerance) continue; // it depends on earlier rows, and stays a limit
		while (fabs(row[pivot]) < least_pivot * largest) pivot--;
		solved[pivot] = solved[n + i] = true;
		for (int j = 0; j < n; j++) {
			double factor = map[j * width + pivot] / row[pivot];
			for (int k = 0; factor && k < width; k++) map[j * width + k] = k == pivot ? 0 : map[j * width + k] - factor * row[k];
		}
	}
	return map;
}

// Adds the limits of a slot whose value is slopes'x, or x[slot] itself if there are no slopes.
static void add_limit(struct dense *d, struct program p, int slot, const double *slopes) {
	if (d->limits >= d->bounds && isinf(p.lower[slot]) && isinf(p.upper[slot])) return;
	double offset = 0;
	for (int j = 0; j < model->n; j++) {
		double slope = slopes ? slopes[j] : j == slot;
		offset += slope * d->offset[j];
		for (int k = 0; slope && d->limits >= d->bounds && k < d->n; k++)
			d->A[(d->limits - d->bounds) * d->n + k] += slope * d->basis[j * d->n + k];
	}
	d->lower[d->limits] = fmax(p.lower[slot] - offset, -DAQP_INF);
	d->upper[d->limits] = fmin(p.upper[slot] - offset, DAQP_INF);
	d->slot[d->limits++] = slot;
}

// Adds value*x[i]*x[j]/2 to the cost.
static void add_curvature(struct dense *d, int i, int j, double value) {
	const double *left = d->basis + i * d->n, *right = d->basis + j * d->n;
	for (int a = 0; a < d->n; a++) {
		d->f[a] += left[a] * value * d->offset[j];
		for (int b = 0; left[a] && b < d->n; b++) d->H[a * d->n + b] += left[a] * value * right[b];
	}
}

static struct dense condense(struct program p) {
	int n = model->n, m = model->m, *free_unknowns = reserve(n, sizeof(int));
	double *jacobian = doubles(m * n);
	bool *solved = reserve(n + m, sizeof(bool));
	for (int k = 0; k < model->jacobian.count; k++) jacobian[model->jacobian.row[k] * n + model->jacobian.column[k]] = p.jacobian[k];
	double *map = eliminate(p, jacobian, solved);

	struct dense d = {.lower = doubles(n + m), .upper = doubles(n + m), .offset = doubles(n), .slot = reserve(n + m, sizeof(int))};
	for (int j = 0; j < n; j++) {
		if (!solved[j]) free_unknowns[d.n++] = j;
		if (!solved[j] && (isfinite(p.lower[j]) || isfinite(p.upper[j]))) d.bounds = d.n;
	}
	d.H = doubles(d.n * d.n), d.f = doubles(d.n), d.A = doubles((n + m) * d.n), d.basis = doubles(n * d.n);
	for (int j = 0; j < n; j++) {
		d.offset[j] = map[j * (n + 1) + n];
		for (int k = 0; k < d.n; k++) d.f[k] += p.gradient[j] * (d.basis[j * d.n + k] = map[j * (n + 1) + free_unknowns[k]]);
	}
	for (int k = 0; k < model->hessian.count; k++) {
		int i = model->hessian.row[k], j = model->hessian.column[k];
		add_curvature(&d, i, j, p.hessian[k]);
		if (i != j) add_curvature(&d, j, i, p.hessian[k]);
	}
	for (int k = 0; k < d.bounds; k++) add_limit(&d, p, free_unknowns[k], NULL);
	for (int slot = 0; slot < n + m; slot++) {
		if (slot < n ? solved[slot] : !solved[slot]) add_limit(&d, p, slot, slot < n ? NULL : jacobian + (slot - n) * n);
	}
	free(map), free(jacobian), free(solved), free(free_unknowns);
	return d;
}

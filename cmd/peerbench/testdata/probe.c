// A peer that solves nothing. It prints what a model gives at its start, as JSON.
#include <stdio.h>

#include "../c/harness.h"

static void print(const char *name, const double *values, int count) {
	printf("\"%s\": [", name);
	for (int i = 0; i < count; i++) printf("%s%.17g", i ? ", " : "", values[i]);
	printf("], ");
}

static void print_dense(const char *name, struct pattern pattern, const double *values, int rows) {
	double *dense = doubles(rows * model->n);
	for (int k = 0; k < pattern.count; k++) dense[pattern.row[k] * model->n + pattern.column[k]] += values[k];
	print(name, dense, rows * model->n);
}

void peer_create(void) {
	int n = model->n, m = model->m;
	double *x = doubles(3 * n), *y = doubles(1 + m), *later = doubles(n + m);
	double *out = doubles(1 + m + n + model->jacobian.count + model->hessian.count);
	for (int i = 0; i <= m; i++) y[i] = 1 + i;
	for (int k = 0; k < n + m; k++) later[k] = k;
	shift(later, 0, n + m);
	printf("{");
	print("Later", later, n + m);
	model->prepare(params_of(0), x);
	model->values(x, out);
	print("Values", out, 1 + m);
	model->slopes(x, out);
	print("Gradient", out + 1 + m, n);
	print_dense("Jacobian", model->jacobian, out + 1 + m + n, m);
	model->curvatures(x, y, out);
	print_dense("Hessian", model->hessian, out, n);
	printf("\"Constant\": %s}\n", model->constant_matrices ? "true" : "false");
	exit(0);
}

const char *peer_version(void) { return ""; }
enum outcome peer_solve(int call, bool warm, int *iterations) { return gave_up; }
void peer_answer(int call, double *x) {}

// DAQP. Where the matrices are constant it gets the condensed program, factored once, and the maps from the params to
// its least-distance form. Otherwise it gets each call's matrices ready made, and sets up those that have changed.
#include <daqp/api.h>
#include <daqp/auxiliary.h>
#include <daqp/utils.h>

#include "condense.h"

static DAQPWorkspace work;
static DAQPProblem problem;
static DAQPResult result;
static struct dense *programs; // for each call; or, with maps, at params of 0 and then at each unit vector
static double *maps;           // for a constant 1 and each param: what it adds to [v; dlower; dupper]
static int *later;             // for each limit, the one that is a step further on
static bool set_up, keep, shifted, eliminating;

const char *peer_version(void) { return ""; }

static void show(const struct dense *d) {
	problem.H = d->H, problem.f = d->f, problem.A = d->A, problem.blower = d->lower, problem.bupper = d->upper;
}

static bool set_up_for(const struct dense *d) {
	problem = (DAQPProblem){.n = d->n, .m = d->limits, .ms = d->bounds, .sense = reserve(d->limits, sizeof(int))};
	show(d);
	result.x = doubles(d->n), result.lam = doubles(d->limits);
	later = reserve(d->limits, sizeof(int));
	for (int i = 0; i < d->limits; i++) {
		later[i] = i;
		for (int k = 0; shifted && k < d->limits; k++)
			if (d->slot[k] == model->later[d->slot[i]]) later[i] = k;
	}
	work = (DAQPWorkspace){0};
	return setup_daqp(&problem, &work, NULL) > 0;
}

// The least-distance form is affine in the params, so one update for each param shows all of it. The proximal steps for
// a singular Hessian read the program itself, and cannot use this.
static bool find_maps(void) {
	double *unit = doubles(1 + model->params);
	programs = reserve(1 + model->params, sizeof *programs);
	programs[0] = condense(program_at(unit + 1));
	if (!set_up_for(programs) || work.n_prox > 0) return false;
	int n = problem.n, m = problem.m, size = n + 2 * m;
	double *found = doubles((1 + model->params) * size);
	for (int j = 0; j <= model->params; unit[j++] = 0) {
		double *map = found + j * size;
		unit[j] = 1;
		programs[j] = condense(program_at(unit + 1));
		show(programs + j);
		if (daqp_update_ldp(DAQP_UPDATE_v | DAQP_UPDATE_d, &work, &problem) < 0) return false;
		memcpy(map, work.v, n * sizeof *map);
		memcpy(map + n, work.dlower, m * sizeof *map);
		memcpy(map + n + m, work.dupper, m * sizeof *map);
		for (int k = 0; j > 0 && k < size; k++) map[k] -= found[k];
	}
	maps = found;
	work.v = doubles(size), work.dlower = work.v + n, work.dupper = work.dlower + m;
	return true;
}

void peer_create(void) {
	keep = !setting_has("cold"), shifted = setting_has("shifted"), eliminating = setting_has("eliminating");
	if (model->constant_matrices && (set_up = find_maps())) return;
	programs = reserve(job.calls, sizeof *programs);
	for (int k = 0; k < job.calls; k++) {
		struct dense *d = programs + k, *last = d - (k > 0);
		*d = condense(program_at(params_of(k)));
		require(d->limits == last->limits && d->bounds == last->bounds, "follow limits that come and go");
		if (!memcmp(d->H, last->H, d->n * d->n * sizeof *d->H)) d->H = last->H;
		if (!memcmp(d->A, last->A, (d->limits - d->bounds) * d->n * sizeof *d->A)) d->A = last->A;
	}
	set_up = set_up_for(programs);
}

// The working set to begin with. DAQP adds the equalities.
static void choose_active(int *sense, bool warm) {
	for (int i = 0; i < problem.m; i++) {
		double dual = warm && keep ? result.lam[later[i]] : 0;
		if (!(sense[i] & DAQP_IMMUTABLE)) sense[i] = dual > 0 ? DAQP_ACTIVE : dual < 0 ? DAQP_ACTIVE | DAQP_LOWER : 0;
	}
}

static int update_by_maps(const double *params, bool warm) {
	int size = problem.n + 2 * problem.m;
	double *restrict sum = work.v;
	memcpy(sum, maps, size * sizeof *sum);
	for (int j = 0; j < model->params; j++) {
		const double *restrict map = maps + (1 + j) * size, value = params[j];
		for (int k = 0; k < size; k++) sum[k] += value * map[k];
	}
	work.reuse_ind = 0;
	if (warm && keep && !shifted) return 0;
	choose_active(work.sense, warm);
	reset_daqp_workspace(&work);
	return daqp_activate_constraints(&work);
}

static int update(const struct dense *d, bool warm) {
	int mask = DAQP_UPDATE_v | DAQP_UPDATE_d | (eliminating ? DAQP_UPDATE_eliminate : 0);
	if (d->H != problem.H) mask |= DAQP_UPDATE_Rinv;
	if (d->A != problem.A) mask |= DAQP_UPDATE_M;
	if (!warm || !keep || shifted || mask & (DAQP_UPDATE_Rinv | DAQP_UPDATE_M)) {
		choose_active(problem.sense, warm);
		mask |= DAQP_UPDATE_sense;
	}
	show(d);
	return daqp_update_ldp(mask, &work, &problem);
}

enum outcome peer_solve(int call, bool warm, int *iterations) {
	if (!set_up) return gave_up;
	result.exitflag = maps ? update_by_maps(params_of(call), warm) : update(programs + call, warm);
	if (result.exitflag >= 0) daqp_solve(&result, &work);
	*iterations = result.iter;
	return result.exitflag > 0 ? answered : result.exitflag == DAQP_EXIT_INFEASIBLE ? infeasible : gave_up;
}

// A controller needs only the inputs, so the states are recovered off the clock.
void peer_answer(int call, double *x) {
	const struct dense *d = programs + (maps ? 0 : call);
	for (int j = 0; j < model->n; j++) {
		x[j] = d->offset[j];
		for (int k = 0; k < d->n; k++) x[j] += d->basis[j * d->n + k] * result.x[k];
		for (int k = 0; maps && k < model->params; k++) x[j] += (d[1 + k].offset[j] - d->offset[j]) * params_of(call)[k];
	}
}

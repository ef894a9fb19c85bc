// Times a peer on one model: PROGRAM MODEL JOB RESULT SETTING. Without arguments it prints the peer's version. This is the
// twin of driver/driver.go, which describes the files.
#include <stdio.h>
#include <time.h>

#include "harness.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

static const double shortest_batch = 20e-6, warm_after = 0.25; // s; these three as in driver.go
static const int fewest_batches = 3;

const struct model *model;
struct job job;

static const char *setting;
static double *params;
static enum outcome outcome;
static int iterations;

const double *params_of(int call) { return params + (size_t)call * model->params; }

bool setting_has(const char *word) { return strstr(setting, word); }

void require(bool holds, const char *action) {
	if (!holds) {
		fprintf(stderr, "cannot %s\n", action);
		exit(1);
	}
}

void *reserve(size_t count, size_t size) {
	void *memory = calloc(count + 1, size);
	require(memory, "allocate");
	return memory;
}

double *doubles(size_t count) { return reserve(count, sizeof(double)); }

void shift(double *values, int first, int count) {
	for (int k = 0; job.shift && k < count; k++) values[k] = values[model->later[first + k] - first];
}

struct program program_at(const double *params) {
	int n = model->n, m = model->m;
	double *prepared = doubles(3 * n), *zero = doubles(n), *y = doubles(1 + m);
	double *out = doubles(1 + m + n + model->jacobian.count);
	struct program p = {out + 1 + m, out + 1 + m + n, doubles(model->hessian.count), doubles(n + m), doubles(n + m)};
	y[0] = 1;
	model->prepare(params, prepared);
	model->slopes(zero, out);
	model->curvatures(zero, y, p.hessian);
	memcpy(p.lower, prepared + n, n * sizeof *out);
	memcpy(p.upper, prepared + 2 * n, n * sizeof *out);
	for (int i = 0; i < m; i++) {
		p.lower[n + i] = model->lower[i] - out[1 + i];
		p.upper[n + i] = model->upper[i] - out[1 + i];
	}
	free(prepared), free(zero), free(y);
	return p;
}

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	static time_t first;
	if (!first) first = t.tv_sec;
	return (t.tv_sec - first) + 1e-9 * t.tv_nsec;
}

// After a failure a peer starts cold, or it could be stuck for good.
static void solve(int call) { outcome = peer_solve(call, call > 0 && !job.reset && outcome == answered, &iterations); }

static void cold(int times) {
	while (times--) solve(0);
}

// Makes every call, and keeps its answer and its least time.
static void one_by_one(int calls, double *records) {
	for (int k = 0; k < calls; k++, records += 3 + model->n) {
		double begin = now();
		solve(k);
		double time = now() - begin;
		records[0] = records[0] > 0 ? fmin(records[0], time) : time;
		records[1] = outcome;
		records[2] = iterations;
		peer_answer(k, records + 3);
	}
}

// The time of one cold call, or of all warm calls together.
static double together(int calls, double estimate) {
	if (calls == 1) {
		int times = 1 + shortest_batch / estimate;
		double begin = now();
		cold(times);
		return (now() - begin) / times;
	}
	cold(1);
	double begin = now();
	for (int k = 1; k < calls; k++) solve(k);
	return now() - begin;
}

static double clock_time(void) {
	double least = INFINITY;
	for (int i = 0; i < 1000; i++) {
		double begin = now();
		least = fmin(least, now() - begin);
	}
	return least;
}

// The peers allocate on every call. They are faster when what they free is not handed back to the system each time.
static void keep_freed_memory(void) {
#ifdef __GLIBC__
	mallopt(M_TRIM_THRESHOLD, 1 << 30);
	mallopt(M_MMAP_THRESHOLD, 32 << 20); // the most that mallopt(3) allows on 64-bit systems
#endif
}

int main(int argc, char **argv) {
	if (argc == 1) return puts(peer_version()) < 0;
	require(argc == 5, "run without MODEL JOB RESULT SETTING");
	keep_freed_memory();
	model = models[atoi(argv[1])];
	setting = argv[4];
	FILE *in = fopen(argv[2], "rb");
	require(in && fread(&job, sizeof job, 1, in) == 1, "read the job");
	size_t calls = job.calls, count = calls * model->params;
	params = doubles(count);
	require(fread(params, sizeof *params, count, in) == count, "read the params");
	peer_create();

	count = 4 + calls * (3 + model->n);
	double *result = doubles(count), start = now();
	result[0] = INFINITY;
	result[1] = clock_time();
	one_by_one(calls, result + 4);
	for (int batch = 0; now() - start < job.seconds || (batch < fewest_batches && now() - start < warm_after); batch++) {
		result[0] = fmin(result[0], together(calls, result[0]));
		if (calls > 1) one_by_one(calls, result + 4);
	}
	FILE *out = fopen(argv[3], "wb");
	require(out && fwrite(result, sizeof *result, count, out) == count && fclose(out) == 0, "write the result");
	return 0;
}

// What the harness, the printed models and a peer know of each other.
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

// The nonzeros of a matrix.
struct pattern {
	int count;
	const int *row, *column;
};

// A model of optimal control has the unknowns X[states, steps+1] and U[inputs, steps], in that order. Its first
// constraint sets X[:,0] to the first params, and its second X[:,k+1] to a function of X[:,k] and U[:,k]. Its other
// constraints are constant bounds on all inputs, and its cost is a sum of weighted squares of unknown minus target.
struct stages {
	int steps, states, inputs;
	void (*step)(const double *ux, double *out); // the next state; then, entry by entry, its gradient by [u; x]
};

// Minimise f(x) with bounds on the n unknowns and lower <= g(x) <= upper on the m rows.
struct model {
	int params, n, m;
	double tolerance;
	bool constant_matrices;           // it is a quadratic program in the unknowns and params together, with constant bounds
	const double *lower, *upper;      // infinite where absent
	struct pattern jacobian, hessian; // the Jacobian row by row; the Hessian's lower triangle
	const int *later;                 // for the n unknowns and then the m rows, the one that is a step further on
	struct stages stages;             // zero for other models

	void (*prepare)(const double *params, double *out); // the start, the lower bounds, the upper bounds
	void (*values)(const double *x, double *out);       // f, g
	void (*slopes)(const double *x, double *out);       // f, g, the gradient of f, the Jacobian of g
	void (*curvatures)(const double *x, const double *y, double *out); // of y'[f; g]
};

extern const struct model *const models[];

// The number of the interval of a grid in which x lies. The end ones go on outside the grid.
static inline int piece(const double *grid, int count, double x) {
	int low = 0, high = count - 1;
	while (high - low > 1) *(x < grid[(low + high) / 2] ? &high : &low) = (low + high) / 2;
	return low;
}

// As driver.Job.
struct job {
	double seconds, calls, shift, reset, iterations, allowance;
};

// The harness sets these before it calls the peer.
extern const struct model *model;
extern struct job job;
const double *params_of(int call);
bool setting_has(const char *word); // the peer's setting is a phrase from solvers.go

void require(bool holds, const char *action); // or else the program ends
void *reserve(size_t count, size_t size);     // zeroed memory that lasts as long as the program
double *doubles(size_t count);

// Moves the values of some slots, from the first one on, a step earlier, if the job says so.
void shift(double *values, int first, int count);

// The model's expansion about 0, which is all that there is to a quadratic program.
struct program {
	double *gradient, *jacobian, *hessian;
	double *lower, *upper; // n bounds, then the limits of jacobian*x
};
struct program program_at(const double *params);

// A peer supplies these. peer_create makes the object that all calls reuse. Only peer_solve is timed; it is warm if it
// follows a call that ended with an answer.
enum outcome { infeasible = -1, gave_up, answered };
const char *peer_version(void); // empty if the library does not tell
void peer_create(void);
enum outcome peer_solve(int call, bool warm, int *iterations);
void peer_answer(int call, double *x);

#ifdef __cplusplus
}
#endif

// Package regression holds only tests. They run each problem in testdata through the reference solver and through
// generated code, and judge every answer without asking the solver.
//
// A problem is a spec whose comment lines that start with "#>" hold a script for one Solver. Commands are separated by
// semicolons or line ends, and a backslash continues one. Arrays are written as their entries, row by row.
//
//	#> set torque 12.5; want solved; cost 65.86; certificate global
//
// For the whole problem:
//
//	tolerance T        the relative error allowed in each comparison; 1e-6 if left out
//	may-fail           the solver need not succeed, but its verdict must still be true
//
// Before a call:
//
//	set NAME V…        gives a parameter a value, which it keeps
//	along NAME V…      gives the direction for Sensitivity
//	reset              calls Reset
//	budget N           limits the iterations
//
// The call, and what must come out of it:
//
//	want STATUS…       calls Solve, which must return one of these
//	cost V             the cost at the answer
//	cost-at-most V     the same, where a minimum lower than the published one is known
//	vars V…            the answer
//	multipliers V…
//	sensitivity V…     checked in generated code only
//	iterations FROM TO
//	certificate NAME…  Certify must give one of these
//
// Whatever the script says, the answer must be finite, Solve must not allocate in generated code, and the judge of
// runtime/solvertest must find nothing against the verdict.
//
// The group "planted" has no files: planted_test.go draws its calls around known solutions.
//
// To run one problem: go test ./gen/internal/regression -all -run /hard/budget
package regression

/* Passive responses that depend on the frequency, as branches in parallel. A rate v drives in each
 * the current j = q', with
 *
 *     inertia·j' + resistance·j + stiffness·q = v.
 *
 * The poles of a material and the admittance of a wall are both of this kind. */
#ifndef SW_KERNELS_PHYSICS_CIRCUIT_H
#define SW_KERNELS_PHYSICS_CIRCUIT_H

enum { SW_MAX_BRANCHES = 16, SW_MAX_POLES = 8 };

/* None is negative, and one is positive. */
typedef struct {
  double inertia, resistance, stiffness;
} sw_branch;

typedef struct {
  double conductance; /* of a branch with resistance alone, which needs no state */
  int count;
  sw_branch branches[SW_MAX_BRANCHES];
} sw_circuit;

/* Adds weight times the branch's current to ρu''. */
typedef struct {
  double weight;
  sw_branch branch;
} sw_pole;

/* Current over rate, for fields that go as exp(iωt). */
double _Complex sw_branch_admittance(const sw_branch *branch, double _Complex omega);
double _Complex sw_circuit_admittance(const sw_circuit *circuit, double _Complex omega);

/* Rate over current within one step of the trapezoidal rule, for a branch at rest. */
static inline double sw_branch_impedance(const sw_branch *branch, double step) {
  return 2 * branch->inertia / step + branch->resistance + branch->stiffness * step / 2;
}

/* The sum of the inverses of those, and the conductance. */
double sw_circuit_conductance(const sw_circuit *circuit, double step);

#endif

#include "kernels/physics/circuit.h"

#include <complex.h>

double _Complex sw_branch_admittance(const sw_branch *branch, double _Complex omega) {
  return 1 / (branch->resistance + I * (branch->inertia * omega - branch->stiffness / omega));
}

double _Complex sw_circuit_admittance(const sw_circuit *circuit, double _Complex omega) {
  double complex sum = circuit->conductance;
  for (int k = 0; k < circuit->count; k++)
    sum += sw_branch_admittance(&circuit->branches[k], omega);
  return sum;
}

double sw_circuit_conductance(const sw_circuit *circuit, double step) {
  double sum = circuit->conductance;
  for (int k = 0; k < circuit->count; k++)
    sum += 1 / sw_branch_impedance(&circuit->branches[k], step);
  return sum;
}

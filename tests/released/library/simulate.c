#include <sipwave.h>
#include <stdio.h>

int main(int count, char **words) {
  const char *settings[] = {"degree=2", NULL}; /* as --set does */
  sipwave_simulation *simulation;
  sipwave_estimates estimates;
  sipwave_energies energy;
  sipwave_error error;
  double point[3] = {0.5, 0.5, 0.5}, u[6];

  int failed = sipwave_load(count > 1 ? words[1] : "case.yaml", settings, &simulation, &error) ||
               sipwave_estimate(simulation, &estimates, &error) ||
               sipwave_step(simulation, estimates.steps, &error) ||
               sipwave_energy(simulation, &energy, &error) ||
               sipwave_field(simulation, 1, point, u, &error);
  if (failed)
    fprintf(stderr, "%s\n", error.message);
  else
    printf("t %.17g energy %.17g u %.17g\n", energy.time, energy.total, u[0]);
  sipwave_free(simulation);
  return failed;
}

#include "kernels/support/launcher.h"

#include <stdlib.h>

bool sw_launched(void) {
  /* Set by Open MPI, by launchers that speak PMIx, and by those that speak PMI. */
  return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

/* The number in the first of these variables that is set, or 0. */
static long first_setting(const char *const *names) {
  for (; *names; names++) {
    const char *text = getenv(*names);
    if (text)
      return strtol(text, NULL, 10);
  }
  return 0;
}

bool sw_check_launcher(int size, sw_error *error) {
  /* An mpirun comes before Slurm, whose variables it may have inherited. PMIx gives no size. */
  static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS",
                                      NULL};
  static const char *const ranks[] = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", NULL};
  return size > 1 || (first_setting(sizes) <= 1 && first_setting(ranks) == 0) ||
         sw_fail(error, SW_BAD_INPUT,
                 "the launcher started several ranks, but MPI sees each of them alone, so each "
                 "would run the whole case. Use the mpirun of the MPI that sipwave was built "
                 "with, or give srun the --mpi option for it, such as --mpi=pmix");
}

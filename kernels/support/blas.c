#include "kernels/support/blas.h"

#include <cblas.h>

void sw_blas_serial(void) {
  openblas_set_num_threads(1);
}

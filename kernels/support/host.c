#include "kernels/support/host.h"

#include "kernels/support/blas.h"

#include <omp.h>

/* The parallel regions that the host had opened round its call. It is 0 on the threads that our
 * own regions add. */
static _Thread_local int host_level;

sw_host sw_host_enter(void) {
  sw_host host = {host_level, uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0))};
  host_level = omp_get_level();
  sw_blas_borrow();
  return host;
}

void sw_host_leave(sw_host host) {
  sw_blas_give_back();
  host_level = host.level;
  freelocale(uselocale(host.locale));
}

int sw_thread_number(void) {
  return omp_get_level() > host_level ? omp_get_thread_num() : 0;
}

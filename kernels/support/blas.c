#include "kernels/support/blas.h"

#include <cblas.h>
#include <lapacke.h>
#include <omp.h>
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int borrowers;
static int host_count = 1; /* what they owe */

/* An OpenBLAS that is built on OpenMP sets the caller's OpenMP count along with its own. */
static void set_count(int count) {
  int own = omp_get_max_threads();
  openblas_set_num_threads(count);
  if (omp_get_max_threads() != own)
    omp_set_num_threads(own);
}

void sw_blas_serial(void) {
  pthread_mutex_lock(&lock);
  int count = openblas_get_num_threads();
  if (count > 1) {
    host_count = count;
    set_count(1);
  }
  pthread_mutex_unlock(&lock);
}

void sw_blas_borrow(void) {
  pthread_mutex_lock(&lock);
  if (borrowers++ == 0)
    host_count = 1;
  LAPACKE_get_nancheck(); /* its first call writes a global, with no lock */
  pthread_mutex_unlock(&lock);
  sw_blas_serial();
}

void sw_blas_give_back(void) {
  pthread_mutex_lock(&lock);
  /* A count that the host has set meanwhile stays. */
  if (--borrowers == 0 && host_count > 1 && openblas_get_num_threads() == 1)
    set_count(host_count);
  pthread_mutex_unlock(&lock);
}

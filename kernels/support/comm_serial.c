/* The one rank of a build without MPI, where every sw_comm is null. */
#include "kernels/support/comm.h"

#ifndef SIPWAVE_MPI

#include "kernels/support/launcher.h"
#include "kernels/support/memory.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

bool sw_comm_start(sw_comm **comm, sw_error *error) {
  *comm = NULL;
  return !sw_launched() ||
         sw_fail(error, SW_BAD_INPUT,
                 "this sipwave was built without MPI: run it without a launcher, or build it with "
                 "-DSIPWAVE_MPI=ON");
}

void sw_comm_finish(sw_comm *comm) {
}

int sw_comm_rank(const sw_comm *comm) {
  return 0;
}

int sw_comm_size(const sw_comm *comm) {
  return 1;
}

int sw_comm_local_size(const sw_comm *comm) {
  return 1;
}

bool sw_comm_allows_threads(const sw_comm *comm) {
  return true;
}

void sw_comm_reduce(const sw_comm *comm, sw_reduction how, double *values, int64_t count) {
}

void sw_comm_reduce_integers(const sw_comm *comm, sw_reduction how, int64_t *values,
                             int64_t count) {
}

void sw_comm_sum_locally(const sw_comm *comm, int *values, int count) {
}

int64_t sw_comm_offset(const sw_comm *comm, int64_t value) {
  return 0;
}

void sw_comm_broadcast(const sw_comm *comm, int root, void *data, size_t bytes) {
}

void sw_comm_send(const sw_comm *comm, int rank, const void *data, size_t bytes) {
}

void sw_comm_receive(const sw_comm *comm, int rank, void *data, size_t bytes) {
}

sw_exchange *sw_exchange_create(const sw_comm *comm, int count, const sw_parcel *parcels,
                                sw_error *error) {
  return sw_alloc(1, 1, error);
}

void sw_exchange_free(sw_exchange *exchange) {
  free(exchange);
}

void sw_exchange_begin(sw_exchange *exchange) {
}

bool sw_exchange_poll(sw_exchange *exchange) {
  return true;
}

void sw_exchange_end(sw_exchange *exchange) {
}

#endif

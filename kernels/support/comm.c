/* What follows from the operations in comm_mpi.c or comm_serial.c, whichever the build has. */
#include "kernels/support/comm.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

/* The lowest rank on which `holds` is true; the number of ranks if there is none. */
static int lowest_rank(const sw_comm *comm, bool holds) {
  int64_t rank = holds ? sw_comm_rank(comm) : sw_comm_size(comm);
  sw_comm_reduce_integers(comm, SW_MIN, &rank, 1);
  return (int)rank;
}

bool sw_comm_agree(const sw_comm *comm, sw_error *error) {
  int root = lowest_rank(comm, sw_failed(error));
  if (root == sw_comm_size(comm))
    return true;
  sw_comm_broadcast(comm, root, error, sizeof *error);
  return false;
}

void sw_comm_take_largest(const sw_comm *comm, double *value, void *payload, size_t bytes) {
  double own = *value;
  sw_comm_reduce(comm, SW_MAX, value, 1);
  int root = lowest_rank(comm, own == *value);
  sw_comm_broadcast(comm, root < sw_comm_size(comm) ? root : 0, payload, bytes);
}

void *sw_comm_gather(const sw_comm *comm, const void *data, size_t bytes, size_t *total,
                     sw_error *error) {
  bool root = sw_comm_rank(comm) == 0;
  int64_t sum = (int64_t)bytes;
  sw_comm_reduce_integers(comm, SW_SUM, &sum, 1);
  *total = root ? (size_t)sum : 0;
  char *all = sw_alloc((int64_t)*total, 1, error);
  if (!sw_comm_agree(comm, error)) {
    free(all);
    return NULL;
  }
  if (!root) {
    sw_comm_send(comm, 0, &bytes, sizeof bytes);
    sw_comm_send(comm, 0, data, bytes);
    return all;
  }
  if (bytes)
    memcpy(all, data, bytes);
  char *end = all + bytes;
  for (int rank = 1; rank < sw_comm_size(comm); rank++) {
    sw_comm_receive(comm, rank, &bytes, sizeof bytes);
    sw_comm_receive(comm, rank, end, bytes);
    end += bytes;
  }
  return all;
}

void *sw_comm_pool(const sw_comm *comm, const void *data, size_t bytes, size_t *total,
                   sw_error *error) {
  void *all = sw_comm_gather(comm, data, bytes, total, error);
  if (!all)
    return NULL;
  sw_comm_broadcast(comm, 0, total, sizeof *total);
  if (sw_comm_rank(comm) > 0) {
    free(all);
    all = sw_alloc((int64_t)*total, 1, error);
  }
  if (!sw_comm_agree(comm, error)) {
    free(all);
    return NULL;
  }
  sw_comm_broadcast(comm, 0, all, *total);
  return all;
}

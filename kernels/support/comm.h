/* The ranks of a run. A null sw_comm is a single process, so serial code needs no second path.
 * All functions but those that give a rank or a size are collective, and for the main thread. */
#ifndef SW_KERNELS_SUPPORT_COMM_H
#define SW_KERNELS_SUPPORT_COMM_H

#include "kernels/support/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct sw_comm sw_comm;

/* Starts MPI if a launcher started this process; otherwise leaves *comm null. Finish it after a
 * failure too. */
bool sw_comm_start(sw_comm **comm, sw_error *error);
void sw_comm_finish(sw_comm *comm);

int sw_comm_rank(const sw_comm *comm);
int sw_comm_size(const sw_comm *comm);

/* How many ranks share this one's machine, and so its memory and cores. */
int sw_comm_local_size(const sw_comm *comm);

/* Whether MPI lets this process have other threads. Not collective. */
bool sw_comm_allows_threads(const sw_comm *comm);

/* Gives every rank the failure of the lowest rank that has one, and returns true if none has.
 * Call it between anything that can fail on one rank alone and the next collective call. */
bool sw_comm_agree(const sw_comm *comm, sw_error *error);

typedef enum { SW_SUM, SW_MIN, SW_MAX } sw_reduction;

/* In place, with the result on all ranks. */
void sw_comm_reduce(const sw_comm *comm, sw_reduction how, double *values, int64_t count);
void sw_comm_reduce_integers(const sw_comm *comm, sw_reduction how, int64_t *values, int64_t count);

/* In place, over the ranks that share this one's machine. */
void sw_comm_sum_locally(const sw_comm *comm, int *values, int count);

/* The sum of `value` over the lower ranks. */
int64_t sw_comm_offset(const sw_comm *comm, int64_t value);

void sw_comm_broadcast(const sw_comm *comm, int root, void *data, size_t bytes);

/* Gives every rank the largest value and the payload of the lowest rank that has it. */
void sw_comm_take_largest(const sw_comm *comm, double *value, void *payload, size_t bytes);

/* Rank 0 gets all ranks' bytes, one after the other, and their sum in *total; others get none.
 * Release them with free(). Fails on all ranks or on none. */
void *sw_comm_gather(const sw_comm *comm, const void *data, size_t bytes, size_t *total,
                     sw_error *error);

/* The same for every rank. */
void *sw_comm_pool(const sw_comm *comm, const void *data, size_t bytes, size_t *total,
                   sw_error *error);

/* Between two ranks only, blocking. Both must name the same number of bytes. */
void sw_comm_send(const sw_comm *comm, int rank, const void *data, size_t bytes);
void sw_comm_receive(const sw_comm *comm, int rank, void *data, size_t bytes);

/* What goes to one other rank and comes from it. Either may be empty. */
typedef struct {
  int rank;
  void *send, *receive;
  size_t send_bytes, receive_bytes;
} sw_parcel;

/* A non-blocking exchange that may be run many times, on buffers that stay the caller's. Ranks
 * must begin their exchanges in the same order. Creating one is not collective. */
typedef struct sw_exchange sw_exchange;

sw_exchange *sw_exchange_create(const sw_comm *comm, int count, const sw_parcel *parcels,
                                sw_error *error);
void sw_exchange_free(sw_exchange *exchange);

/* Leave the buffers alone from begin to end. Between them, polling moves large parcels along and
 * tells whether all have gone and come. */
void sw_exchange_begin(sw_exchange *exchange);
bool sw_exchange_poll(sw_exchange *exchange);
void sw_exchange_end(sw_exchange *exchange);

#endif

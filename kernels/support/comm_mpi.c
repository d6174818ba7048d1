/* The ranks of a run, on MPI. A failure inside MPI ends all ranks, as is its default. */
#include "kernels/support/comm.h"

#ifdef SIPWAVE_MPI

#include "kernels/support/launcher.h"
#include "kernels/support/memory.h"

#include <mpi.h>
#include <stdlib.h>

struct sw_comm {
  MPI_Comm world, machine;
  int rank, size, local_size;
  bool started_here;
};

struct sw_exchange {
  int count;
  MPI_Request *requests; /* [count], persistent */
};

enum { BLOCKING_TAG, EXCHANGE_TAG };

/* MPI counts in int, so long messages go in pieces. */
enum { PIECE = 1 << 27 };

static int piece_at(size_t done, size_t count) {
  return count - done < PIECE ? (int)(count - done) : PIECE;
}

bool sw_comm_start(sw_comm **comm, sw_error *error) {
  *comm = NULL;
  int running = 0;
  MPI_Initialized(&running);
  if (!running && !sw_launched())
    return true;
  sw_comm *made = sw_new(sw_comm, 1, error);
  if (!made)
    return false;
  int threading = 0;
  if (!running && MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS) {
    free(made);
    return sw_fail(error, SW_SYSTEM, "MPI did not start: use the mpirun of sipwave's own MPI");
  }
  made->started_here = !running;
  MPI_Comm_dup(MPI_COMM_WORLD, &made->world);
  MPI_Comm_rank(made->world, &made->rank);
  MPI_Comm_size(made->world, &made->size);
  MPI_Comm_split_type(made->world, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &made->machine);
  MPI_Comm_size(made->machine, &made->local_size);
  *comm = made;
  return running || sw_check_launcher(made->size, error);
}

void sw_comm_finish(sw_comm *comm) {
  if (!comm)
    return;
  MPI_Comm_free(&comm->machine);
  MPI_Comm_free(&comm->world);
  if (comm->started_here)
    MPI_Finalize();
  free(comm);
}

int sw_comm_rank(const sw_comm *comm) {
  return comm ? comm->rank : 0;
}

int sw_comm_size(const sw_comm *comm) {
  return comm ? comm->size : 1;
}

int sw_comm_local_size(const sw_comm *comm) {
  return comm ? comm->local_size : 1;
}

bool sw_comm_allows_threads(const sw_comm *comm) {
  int granted = MPI_THREAD_FUNNELED;
  if (comm)
    MPI_Query_thread(&granted);
  return granted >= MPI_THREAD_FUNNELED;
}

/* Both types are 8 bytes long. */
static void reduce(const sw_comm *comm, sw_reduction how, void *values, size_t count,
                   MPI_Datatype type) {
  MPI_Op operations[] = {[SW_SUM] = MPI_SUM, [SW_MIN] = MPI_MIN, [SW_MAX] = MPI_MAX};
  for (size_t done = 0; comm && done < count; done += PIECE)
    MPI_Allreduce(MPI_IN_PLACE, (char *)values + 8 * done, piece_at(done, count), type,
                  operations[how], comm->world);
}

void sw_comm_reduce(const sw_comm *comm, sw_reduction how, double *values, int64_t count) {
  reduce(comm, how, values, (size_t)count, MPI_DOUBLE);
}

void sw_comm_reduce_integers(const sw_comm *comm, sw_reduction how, int64_t *values,
                             int64_t count) {
  reduce(comm, how, values, (size_t)count, MPI_INT64_T);
}

void sw_comm_sum_locally(const sw_comm *comm, int *values, int count) {
  if (comm)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT, MPI_SUM, comm->machine);
}

int64_t sw_comm_offset(const sw_comm *comm, int64_t value) {
  int64_t sum = value;
  if (comm)
    MPI_Scan(&value, &sum, 1, MPI_INT64_T, MPI_SUM, comm->world);
  return sum - value;
}

void sw_comm_broadcast(const sw_comm *comm, int root, void *data, size_t bytes) {
  for (size_t done = 0; comm && done < bytes; done += PIECE)
    MPI_Bcast((char *)data + done, piece_at(done, bytes), MPI_BYTE, root, comm->world);
}

void sw_comm_send(const sw_comm *comm, int rank, const void *data, size_t bytes) {
  for (size_t done = 0; done < bytes; done += PIECE)
    MPI_Send((const char *)data + done, piece_at(done, bytes), MPI_BYTE, rank, BLOCKING_TAG,
             comm->world);
}

void sw_comm_receive(const sw_comm *comm, int rank, void *data, size_t bytes) {
  for (size_t done = 0; done < bytes; done += PIECE)
    MPI_Recv((char *)data + done, piece_at(done, bytes), MPI_BYTE, rank, BLOCKING_TAG, comm->world,
             MPI_STATUS_IGNORE);
}

sw_exchange *sw_exchange_create(const sw_comm *comm, int count, const sw_parcel *parcels,
                                sw_error *error) {
  size_t most = 0;
  for (int i = 0; i < count; i++)
    most += 2 + (parcels[i].send_bytes + parcels[i].receive_bytes) / PIECE;
  sw_exchange *exchange = sw_new(sw_exchange, 1, error);
  MPI_Request *requests = sw_new(MPI_Request, (int64_t)most, error);
  if (!exchange || !requests) {
    free(exchange);
    free(requests);
    return NULL;
  }
  exchange->requests = requests;
  for (const sw_parcel *p = parcels; count && p != parcels + count; p++)
    for (size_t done = 0; done < p->receive_bytes; done += PIECE)
      MPI_Recv_init((char *)p->receive + done, piece_at(done, p->receive_bytes), MPI_BYTE, p->rank,
                    EXCHANGE_TAG, comm->world, &requests[exchange->count++]);
  for (const sw_parcel *p = parcels; count && p != parcels + count; p++)
    for (size_t done = 0; done < p->send_bytes; done += PIECE)
      MPI_Send_init((char *)p->send + done, piece_at(done, p->send_bytes), MPI_BYTE, p->rank,
                    EXCHANGE_TAG, comm->world, &requests[exchange->count++]);
  return exchange;
}

void sw_exchange_free(sw_exchange *exchange) {
  if (!exchange)
    return;
  for (int i = 0; i < exchange->count; i++)
    MPI_Request_free(&exchange->requests[i]);
  free(exchange->requests);
  free(exchange);
}

void sw_exchange_begin(sw_exchange *exchange) {
  /* One by one: MPI_Startall need not keep the pieces in order. */
  for (int i = 0; i < exchange->count; i++)
    MPI_Start(&exchange->requests[i]);
}

bool sw_exchange_poll(sw_exchange *exchange) {
  int finished = 1;
  if (exchange->count)
    MPI_Testall(exchange->count, exchange->requests, &finished, MPI_STATUSES_IGNORE);
  return finished;
}

void sw_exchange_end(sw_exchange *exchange) {
  if (exchange->count)
    MPI_Waitall(exchange->count, exchange->requests, MPI_STATUSES_IGNORE);
}

#endif

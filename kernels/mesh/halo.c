#include "kernels/mesh/halo.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

sw_exchange *sw_halo_exchange_create(const sw_mesh *mesh, const sw_parcel *parcels,
                                     sw_error *error) {
  sw_parcel *addressed = sw_new(sw_parcel, mesh->link_count, error);
  if (!addressed)
    return NULL;
  for (int l = 0; l < mesh->link_count; l++) {
    addressed[l] = parcels[l];
    addressed[l].rank = mesh->links[l].rank;
  }
  sw_exchange *exchange = sw_exchange_create(mesh->comm, mesh->link_count, addressed, error);
  free(addressed);
  return exchange;
}

/* Lays the parcels out in the buffer, and fills those that are to be sent. */
static void pack(const sw_mesh *mesh, const char *values, size_t size, char *buffer,
                 sw_parcel *parcels) {
  for (int l = 0; l < mesh->link_count; l++) {
    const sw_link *link = &mesh->links[l];
    parcels[l].send = buffer;
    parcels[l].send_bytes = (size_t)link->send_count * size;
    for (sw_index i = 0; i < link->send_count; i++, buffer += size)
      memcpy(buffer, values + (size_t)link->send[i] * size, size);
    parcels[l].receive = buffer;
    parcels[l].receive_bytes = (size_t)link->receive_count * size;
    buffer += parcels[l].receive_bytes;
  }
}

static void unpack(const sw_mesh *mesh, const sw_parcel *parcels, size_t size, char *values) {
  for (int l = 0; l < mesh->link_count; l++)
    for (sw_index i = 0; i < mesh->links[l].receive_count; i++)
      memcpy(values + (size_t)mesh->links[l].receive[i] * size,
             (const char *)parcels[l].receive + (size_t)i * size, size);
}

bool sw_halo_fill(const sw_mesh *mesh, void *values, size_t size, sw_error *error) {
  int64_t count = 0;
  for (int l = 0; l < mesh->link_count; l++)
    count += mesh->links[l].send_count + mesh->links[l].receive_count;
  char *buffer = sw_alloc(count, size, error);
  sw_parcel *parcels = sw_new(sw_parcel, mesh->link_count, error);
  sw_exchange *exchange = NULL;
  if (buffer && parcels) {
    pack(mesh, values, size, buffer, parcels);
    exchange = sw_halo_exchange_create(mesh, parcels, error);
  }
  bool ok = sw_comm_agree(mesh->comm, error) && exchange;
  if (ok) {
    sw_exchange_begin(exchange);
    sw_exchange_end(exchange);
    unpack(mesh, parcels, size, values);
  }
  sw_exchange_free(exchange);
  free(parcels);
  free(buffer);
  return ok;
}

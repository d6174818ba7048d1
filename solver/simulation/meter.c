#include "solver/simulation/meter.h"

#include "kernels/support/memory.h"
#include "solver/simulation/crossing.h"

#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A face between two ranks, as both know it. The owner of side 0 counts its power. */
typedef struct {
  int64_t cell, number; /* side 0's, and its place among that cell's faces with side 1's */
  int64_t length;
} shared_face;

typedef struct {
  sw_crossing crossing;
  double *values;
  int64_t shared; /* where they are among the meter's, or -1 */
  /* The rest is null unless this rank counts it. */
  double *weights;      /* [point]: ds, with the surface's sign */
  double *sums;         /* [frequency][real or imaginary][value] */
  sw_reading *readings; /* [point], of an incident wave */
  double (*normals)[3];
  double power;
} metered_face;

struct sw_meter {
  const sw_problem *problem;
  const sw_incident_pull *incident;
  int frequency_count;
  int64_t count, shared_length;
  metered_face *faces; /* [count], by their owned cell */
  int64_t *first;      /* [owned_count + 1], in `faces` */
  double *shared;      /* [shared_length], the same on all ranks */
  char name[16];
  sw_store store;
  sw_pool *pool;
};

static bool is_split(const sw_mesh *mesh, const sw_face *face) {
  return face->sides[0].cell >= mesh->owned_count || face->sides[1].cell >= mesh->owned_count;
}

static void weigh_face(sw_meter *meter, metered_face *own, int sign, sw_error *error) {
  const sw_space *space = meter->problem->space;
  int points = own->crossing.points;
  own->weights = sw_pool_new(meter->pool, double, points, error);
  own->sums =
      sw_pool_new(meter->pool, double,
                  (int64_t)2 * meter->frequency_count * sw_crossing_length(&own->crossing), error);
  if (meter->incident) {
    own->readings = sw_pool_new(meter->pool, sw_reading, points, error);
    own->normals = sw_pool_alloc(meter->pool, points, sizeof *own->normals, error);
  }
  double centre[3] = {0};
  sw_cell_centre(space->mesh, space->mesh->faces[own->crossing.face].sides[0].cell, centre);
  for (int q = 0; q < points && !sw_failed(error); q++) {
    sw_sample sample;
    own->weights[q] = sign * sw_crossing_point(space, own->crossing.face, q, &sample);
    if (meter->incident) {
      own->readings[q] = sw_background_reading(meter->incident->background, sample.at.x, centre);
      memcpy(own->normals[q], sample.normal, sizeof sample.normal);
    }
  }
}

static void list_faces(sw_meter *meter, const int8_t *signs, sw_error *error) {
  const sw_mesh *mesh = meter->problem->mesh;
  int64_t most = 0;
  for (sw_index face = 0; face < mesh->face_count; face++)
    most += signs[face] != 0;
  meter->faces = sw_pool_new(meter->pool, metered_face, most, error);
  meter->first = sw_pool_new(meter->pool, int64_t, mesh->owned_count + 1, error);
  for (sw_index cell = 0; cell < mesh->owned_count && !sw_failed(error); cell++) {
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
      sw_cell_face at = mesh->cell_faces[k];
      if (!signs[at.face] || (at.side == 1 && !is_split(mesh, &mesh->faces[at.face])))
        continue;
      metered_face *own = &meter->faces[meter->count++];
      own->shared = -1;
      sw_crossing_init(&own->crossing, meter->problem, at.face, &meter->store, meter->pool, error);
      own->values = sw_pool_new(meter->pool, double, sw_crossing_length(&own->crossing), error);
      if (at.side == 0)
        weigh_face(meter, own, signs[at.face], error);
    }
    meter->first[cell + 1] = meter->count;
  }
}

static shared_face share_of(const sw_mesh *mesh, const metered_face *own) {
  const sw_side *sides = mesh->faces[own->crossing.face].sides;
  return (shared_face){mesh->cells[sides[0].cell].global,
                       mesh->cells[sides[1].cell].global * SW_MAX_SIDES +
                           mesh->side_maps[sides[0].map].side,
                       sw_crossing_length(&own->crossing)};
}

static int by_cells(const void *a, const void *b) {
  const shared_face *first = a, *second = b;
  int64_t order =
      first->cell != second->cell ? first->cell - second->cell : first->number - second->number;
  return (order > 0) - (order < 0);
}

static void share_faces(sw_meter *meter, sw_error *error) {
  const sw_mesh *mesh = meter->problem->mesh;
  shared_face *own = sw_new(shared_face, meter->count, error);
  size_t count = 0;
  for (int64_t k = 0; own && k < meter->count; k++)
    if (meter->faces[k].weights && is_split(mesh, &mesh->faces[meter->faces[k].crossing.face]))
      own[count++] = share_of(mesh, &meter->faces[k]);
  shared_face *all = sw_comm_pool(mesh->comm, own, count * sizeof *own, &count, error);
  free(own);
  if (!all)
    return;
  count /= sizeof *all;
  qsort(all, count, sizeof *all, by_cells);
  for (size_t k = 0; k < count; k++) /* each length becomes where its values end */
    all[k].length = meter->shared_length += all[k].length;
  for (metered_face *face = meter->faces; face < meter->faces + meter->count; face++)
    if (is_split(mesh, &mesh->faces[face->crossing.face])) {
      shared_face key = share_of(mesh, face);
      const shared_face *found = bsearch(&key, all, count, sizeof *all, by_cells);
      face->shared = found ? found->length - key.length : -1;
    }
  free(all);
  meter->shared = sw_pool_new(meter->pool, double, meter->shared_length, error);
}

sw_meter *sw_meter_create(const sw_problem *problem, int surface, int frequency_count,
                          const sw_incident_pull *incident, sw_error *error) {
  sw_meter *meter = sw_new(sw_meter, 1, error);
  if (meter) {
    *meter = (sw_meter){problem, incident, frequency_count, .pool = sw_pool_create(error)};
    snprintf(meter->name, sizeof meter->name, "power_sums_%d", surface % 100);
    if (meter->pool)
      list_faces(meter, problem->binding.surfaces[surface], error);
  }
  if (sw_comm_agree(problem->mesh->comm, error) && meter)
    share_faces(meter, error);
  if (sw_comm_agree(problem->mesh->comm, error))
    return meter;
  sw_meter_free(meter);
  return NULL;
}

void sw_meter_free(sw_meter *meter) {
  if (!meter)
    return;
  sw_store_clear(&meter->store);
  sw_pool_free(meter->pool);
  free(meter);
}

void sw_meter_mark_forms(const sw_meter *meter, uint8_t *forms) {
  for (int64_t k = 0; k < meter->count; k++) {
    const sw_crossing *crossing = &meter->faces[k].crossing;
    for (const sw_crossing_part *part = crossing->parts;
         part < crossing->parts + crossing->part_count; part++)
      forms[meter->problem->mesh->faces[crossing->face].sides[part->side].cell] |=
          (uint8_t)(1U << part->form);
  }
}

static double power_of(const metered_face *own, const double *values) {
  int m = own->crossing.components;
  double sum = 0;
  for (int q = 0; q < own->crossing.points; q++, values += 2 * m)
    for (int a = 0; a < m; a++)
      sum -= own->weights[q] * values[a] * values[m + a];
  return sum;
}

static void exchange(sw_meter *meter) {
  memset(meter->shared, 0, (size_t)meter->shared_length * sizeof(double));
  for (int round = 0; round < 2; round++) {
    for (const metered_face *own = meter->faces; own < meter->faces + meter->count; own++)
      if (own->shared >= 0)
        memcpy(round ? own->values : meter->shared + own->shared,
               round ? meter->shared + own->shared : own->values,
               (size_t)sw_crossing_length(&own->crossing) * sizeof(double));
    if (round == 0)
      sw_comm_reduce(meter->problem->mesh->comm, SW_SUM, meter->shared, meter->shared_length);
  }
}

static void count_face(const sw_meter *meter, metered_face *own, double time,
                       const double *phases) {
  int length = sw_crossing_length(&own->crossing), width = 2 * own->crossing.components;
  for (int q = 0; meter->incident && q < own->crossing.points; q++) {
    double wave[2 * SW_MAX_COMPONENTS];
    sw_incident_pull_at(meter->incident, &own->readings[q], own->normals[q], time, wave);
    for (int k = 0; k < width; k++)
      own->values[q * width + k] -= wave[k];
  }
  own->power = power_of(own, own->values);
  cblas_dger(CblasRowMajor, 2 * meter->frequency_count, length, 1, phases, 1, own->values, 1,
             own->sums, length);
}

double sw_meter_read(sw_meter *meter, const sw_form_source *forms, double time,
                     const double *phases) {
#pragma omp parallel for schedule(static) if (meter->count > 16)
  for (int64_t k = 0; k < meter->count; k++) {
    metered_face *own = &meter->faces[k];
    memset(own->values, 0, (size_t)sw_crossing_length(&own->crossing) * sizeof(double));
    sw_crossing_add(&own->crossing, meter->problem->space, forms, own->values);
  }
  if (meter->shared_length > 0)
    exchange(meter);
#pragma omp parallel for schedule(static) if (meter->count > 16)
  for (int64_t k = 0; k < meter->count; k++)
    if (meter->faces[k].weights)
      count_face(meter, &meter->faces[k], time, phases);
  double power = 0;
  for (int64_t k = 0; k < meter->count; k++)
    power += meter->faces[k].power;
  sw_comm_reduce(meter->problem->mesh->comm, SW_SUM, &power, 1);
  return power;
}

void sw_meter_spectrum(const sw_meter *meter, double *products) {
  memset(products, 0, (size_t)meter->frequency_count * sizeof *products);
  for (const metered_face *own = meter->faces; own < meter->faces + meter->count; own++)
    for (int k = 0; own->sums && k < 2 * meter->frequency_count; k++)
      products[k / 2] += power_of(own, own->sums + (int64_t)k * sw_crossing_length(&own->crossing));
  sw_comm_reduce(meter->problem->mesh->comm, SW_SUM, products, meter->frequency_count);
}

/* Copies a cell's sums out or in, unless that is null, and counts them. */
static int copy_sums(const sw_meter *meter, sw_index cell, double *out, const double *in) {
  int count = 0;
  for (const metered_face *own = &meter->faces[meter->first[cell]];
       own < &meter->faces[meter->first[cell + 1]]; own++) {
    int length = own->sums ? 2 * meter->frequency_count * sw_crossing_length(&own->crossing) : 0;
    if (length > 0 && (out || in))
      memcpy(out ? out + count : own->sums, out ? own->sums : in + count,
             (size_t)length * sizeof(double));
    count += length;
  }
  return count;
}

static int length_in_cell(const void *meter, sw_index cell) {
  return copy_sums(meter, cell, NULL, NULL);
}

static void get_cell(const void *meter, sw_index cell, double *values) {
  copy_sums(meter, cell, values, NULL);
}

static void set_cell(void *meter, sw_index cell, const double *values) {
  copy_sums(meter, cell, NULL, values);
}

sw_state_field sw_meter_state(sw_meter *meter) {
  return (sw_state_field){meter->name, length_in_cell, get_cell, set_cell, meter};
}

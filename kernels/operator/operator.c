#include "kernels/operator/operator.h"

#include "kernels/mesh/halo.h"
#include "kernels/operator/backends.h"
#include "kernels/operator/tables.h"
#include "kernels/space/attenuation.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

static bool choose_backend(sw_operator *op, const sw_operator_options *options, sw_error *error) {
  sw_isa isa = sw_choose_isa(options->instruction_set, error);
  op->backend = sw_backend_for(isa, options->precision);
  op->instruction_set = sw_isa_names[isa];
  op->layout = (sw_layout){.precision = options->precision,
                           .scalar_size = op->backend->scalar_size,
                           .lanes = op->backend->lanes};
  return !sw_failed(error);
}

bool sw_feels_relaxing(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  bool feels = space->cells[cell].relaxes;
  for (int64_t k = mesh->first_cell_face[cell];
       space->attenuation && k < mesh->first_cell_face[cell + 1]; k++)
    feels = feels || (sw_face_joins(space, mesh->cell_faces[k].face) &&
                      space->cells[sw_cell_across(mesh, mesh->cell_faces[k])].relaxes);
  return feels;
}

static bool add_relaxing(sw_operator *op, const sw_penalty *penalty, const int32_t *seam_places,
                         sw_error *error) {
  sw_operator *twin = sw_new(sw_operator, 1, error);
  if (!twin)
    return false;
  *twin = *op;
  op->relaxing = twin;
  twin->blend[0] = 0;
  twin->blend[1] = 1;
  twin->coefficients = NULL;
  twin->plans = sw_new(sw_batch_plan, op->total_batch_count + 1, error);
  for (int32_t batch = 0; twin->plans && batch < op->total_batch_count; batch++) {
    twin->plans[batch] = op->plans[batch];
    bool felt = false;
    for (int lane = 0; lane < op->layout.batches[batch].cell_count; lane++)
      felt =
          felt || sw_feels_relaxing(op->space, op->layout.cells[batch * op->layout.lanes + lane]);
    twin->plans[batch].idle = !felt;
  }
  for (int32_t first = op->cell_batch_count; twin->plans && first < op->total_batch_count;
       first += 2)
    twin->plans[first].idle = twin->plans[first + 1].idle =
        twin->plans[first].idle || twin->plans[first + 1].idle;
  return twin->plans && sw_fill_coefficients(twin, penalty, seam_places, error);
}

sw_operator *sw_operator_create(const sw_space *space, const sw_penalty *penalty,
                                const sw_operator_options *options, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  sw_operator *op = sw_new(sw_operator, 1, error);
  uint8_t *tiers = sw_new(uint8_t, mesh->cell_count, error);
  int32_t *seam_places = sw_new(int32_t, mesh->face_count, error);
  if (tiers && options->tiers)
    memcpy(tiers, options->tiers, (size_t)mesh->owned_count);
  if (sw_comm_agree(mesh->comm, error) && op && sw_halo_fill(mesh, tiers, 1, error)) {
    op->space = op->sorting.space = space;
    op->kinds.key_size = sizeof(sw_kind);
    bool relaxes = space->attenuation && space->attenuation->solid_count > 0;
    op->blend[0] = 1;
    op->blend[1] = relaxes ? -sw_instant_share(&space->attenuation->solids, options->step) : 0;
    if (choose_backend(op, options, error) && sw_sort_cells(&op->sorting, penalty->flux, error) &&
        sw_form_batches(op, tiers, error) && sw_form_seams(op, tiers, seam_places, error) &&
        sw_make_kernels(op, error) && sw_link_batches(op, error) &&
        sw_fill_coefficients(op, penalty, seam_places, error) && relaxes && options->with_relaxing)
      add_relaxing(op, penalty, seam_places, error);
  }
  free(tiers);
  free(seam_places);
  if (sw_comm_agree(mesh->comm, error))
    return op;
  sw_operator_free(op);
  return NULL;
}

void sw_operator_free(sw_operator *op) {
  if (!op)
    return;
  if (op->relaxing) {
    free(op->relaxing->plans);
    free(op->relaxing->coefficients);
    free(op->relaxing);
  }
  free(op->layout.batches);
  free(op->layout.cells);
  free(op->layout.places);
  free(op->plans);
  free(op->sorting.boxes);
  free(op->sorting.seams);
  free(op->sorting.weighted);
  sw_intern_clear(&op->kinds);
  free(op->kernels);
  sw_store_clear(&op->tables);
  free(op->coefficients);
  free(op->neighbours);
  free(op->sources);
  free(op->patterns);
  sw_intern_clear(&op->permutations);
  free(op->seams);
  free(op->first_addition);
  free(op->additions);
  free(op);
}

const sw_layout *sw_operator_layout(const sw_operator *op) {
  return &op->layout;
}

const sw_space *sw_operator_space(const sw_operator *op) {
  return op->space;
}

const sw_operator *sw_operator_relaxing(const sw_operator *op) {
  return op->relaxing;
}

const char *sw_operator_instruction_set(const sw_operator *op) {
  return op->instruction_set;
}

double sw_operator_flops(const sw_operator *op) {
  double flops = 0;
  for (int32_t batch = 0; batch < op->layout.batch_count; batch++) {
    if (op->seam_count || sw_batch_kernel(op, batch)->flops == 0)
      return 0;
    flops += sw_batch_kernel(op, batch)->flops * op->layout.batches[batch].cell_count;
  }
  return flops;
}

double sw_operator_bytes(const sw_space *space, sw_flux flux, sw_precision precision) {
  enum { SAMPLES = 4096, LINK_BYTES = 64 };
  const double share_of_records_alive = 0.2;
  sw_index count = space->mesh->owned_count;
  sw_index step = count / SAMPLES + 1;
  double bytes = 0;
  for (sw_index cell = 0; cell < count; cell += step) {
    sw_kind kind = sw_cell_kind(&(sw_sorting){.space = space}, cell);
    kind.weighted = sw_has_weighted_face(space, flux, cell);
    sw_kernel kernel = sw_lay_out_kernel(space, &kind, 1);
    double scalars = kernel.coefficient_count + share_of_records_alive * kernel.slot_size;
    scalars *= sw_feels_relaxing(space, cell) ? 2 : 1;
    bytes += LINK_BYTES + scalars * (double)sw_scalar_size(precision);
  }
  return bytes * step;
}

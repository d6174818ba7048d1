#include "solver/stepping/matched/method.h"

#include "kernels/support/denormals.h"
#include "kernels/support/memory.h"

void sw_matched_filter(const sw_motion *motion, double above, double below, double *numbers) {
  double step = motion->options.step, half = (motion->space->mesh->layer.shift + below) * step / 2;
  numbers[SW_FILTER_WEIGHT] = (above - below) * step;
  numbers[SW_FILTER_GAIN] = 0.5 / (1 + half);
  numbers[SW_FILTER_DECAY] = (1 - half) / (1 + half);
}

bool sw_shown_init(sw_shown *shown, const sw_motion *motion,
                   int (*length)(const sw_space *space, sw_index cell), sw_error *error) {
  const sw_mesh *mesh = motion->space->mesh;
  int *lengths = sw_new(int, mesh->cell_count, error);
  for (sw_index cell = 0; lengths && cell < mesh->cell_count; cell++)
    lengths[cell] = mesh->cells[cell].beyond ? length(motion->space, cell) : 0;
  if (lengths && sw_cell_data_init(&shown->data, motion->op, lengths, error) &&
      sw_comm_size(motion->comm) > 1)
    shown->ghosts = sw_ghosts_create(motion->op, &shown->data, 0, error);
  return sw_comm_agree(motion->comm, error);
}

void sw_shown_clear(sw_shown *shown) {
  sw_ghosts_free(shown->ghosts);
  sw_cell_data_clear(&shown->data);
}

void sw_shown_fill(sw_shown *shown, const sw_term *term,
                   void (*work)(const void *own, const sw_term *term, int32_t batch, void *data),
                   const void *own) {
  const sw_layout *layout = &shown->data.layout;
#pragma omp parallel num_threads(sw_scratch_team(&term->motion->scratch))
  {
    sw_float_mode mode = sw_flush_denormals();
#pragma omp for schedule(static, 8)
    for (int32_t batch = 0; batch < layout->batch_count; batch++)
      if (layout->batches[batch].unknowns > 0)
        work(own, term, batch, sw_vector_batch(layout, shown->data.vector, batch));
    sw_restore_float_mode(mode);
  }
  if (shown->ghosts) {
    sw_ghosts_begin(shown->ghosts, shown->data.vector);
    sw_ghosts_end(shown->ghosts);
  }
}

int64_t sw_shown_offset(const sw_shown *shown, sw_index cell, int entry) {
  const sw_layout *layout = &shown->data.layout;
  int32_t place = layout->places[cell];
  return layout->batches[place / layout->lanes].offset + (int64_t)entry * layout->lanes +
         place % layout->lanes;
}

sw_cell_face sw_face_on_side(const sw_mesh *mesh, sw_index cell, int side) {
  int64_t k = mesh->first_cell_face[cell];
  while (k + 1 < mesh->first_cell_face[cell + 1] &&
         mesh->side_maps[sw_own_side(mesh, mesh->cell_faces[k]).map].side != side)
    k++;
  return mesh->cell_faces[k];
}

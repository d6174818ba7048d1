#include "kernels/mesh/repeats.h"

#include "kernels/mesh/groups.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

void sw_repeats_clear(sw_repeats *repeats) {
  sw_intern_clear(&repeats->cells);
  free(repeats->firsts);
  *repeats = (sw_repeats){0};
}

static int compare_indices(const void *a, const void *b) {
  return (*(const sw_index *)a > *(const sw_index *)b) -
         (*(const sw_index *)a < *(const sw_index *)b);
}

bool sw_merge_repeat(sw_repeats *repeats, sw_mesh *mesh, sw_shape shape, const sw_index *vertices,
                     int32_t label, sw_error *error) {
  size_t count = (size_t)sw_shapes[shape].vertex_count;
  sw_index key[SW_MAX_VERTICES];
  memset(key, SW_NONE, sizeof key);
  memcpy(key, vertices, count * sizeof *key);
  qsort(key, count, sizeof *key, compare_indices);
  repeats->cells.key_size = sizeof key;
  int32_t known = repeats->cells.count, number = sw_intern_add(&repeats->cells, key, error);
  if (number < 0 ||
      !sw_reserve(&repeats->firsts, &repeats->capacity, number + 1, sizeof(sw_index), error))
    return false;
  if (number == known) {
    repeats->firsts[number] = mesh->cell_count;
    return false;
  }
  sw_cell *first = &mesh->cells[repeats->firsts[number]];
  int32_t before = first->label;
  first->label = sw_label_union(mesh, before, label, error);
  return first->label != before;
}

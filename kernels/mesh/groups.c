#include "kernels/mesh/groups.h"

#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

bool sw_label_has(const sw_mesh *mesh, int32_t label, int group) {
  for (int i = 0; i < mesh->labels[label].count; i++)
    if (mesh->labels[label].groups[i] == group)
      return true;
  return false;
}

/* Makes room for one more item in an array that is exactly full. */
static bool lengthen(void *array_address, int32_t count, size_t size, sw_error *error) {
  int64_t capacity = 0;
  return sw_reserve(array_address, &capacity, count + 1, size, error);
}

int32_t sw_mesh_add_group(sw_mesh *mesh, const char *name, int number, int dimension,
                          sw_error *error) {
  if (!lengthen(&mesh->groups, mesh->group_count, sizeof *mesh->groups, error))
    return SW_NONE;
  char *copy = name ? sw_copy_text(name, error) : NULL;
  if (name && !copy)
    return SW_NONE;
  mesh->groups[mesh->group_count] = (sw_group){copy, number, dimension};
  return mesh->group_count++;
}

int32_t sw_mesh_add_label(sw_mesh *mesh, int count, const int *groups, sw_error *error) {
  if (!lengthen(&mesh->labels, mesh->label_count, sizeof *mesh->labels, error))
    return SW_NONE;
  int *copy = sw_new(int, count, error);
  if (!copy)
    return SW_NONE;
  for (int i = 0; i < count; i++)
    copy[i] = groups[i];
  mesh->labels[mesh->label_count] = (sw_label){count, copy};
  return mesh->label_count++;
}

int32_t sw_label_with(sw_mesh *mesh, int32_t label, int group, sw_error *error) {
  if (label == SW_NONE || group == SW_NONE)
    return SW_NONE;
  if (sw_label_has(mesh, label, group))
    return label;
  int count = mesh->labels[label].count + 1;
  int *groups = sw_new(int, count, error);
  if (!groups)
    return SW_NONE;
  int place = count - 1;
  memcpy(groups, mesh->labels[label].groups, (size_t)place * sizeof *groups);
  for (; place > 0 && groups[place - 1] > group; place--)
    groups[place] = groups[place - 1];
  groups[place] = group;

  int32_t found = mesh->label_count - 1;
  while (found >= 0 &&
         (mesh->labels[found].count != count ||
          memcmp(mesh->labels[found].groups, groups, (size_t)count * sizeof *groups) != 0))
    found--;
  if (found < 0)
    found = sw_mesh_add_label(mesh, count, groups, error);
  free(groups);
  return found;
}

int32_t sw_label_union(sw_mesh *mesh, int32_t first, int32_t second, sw_error *error) {
  if (first == 0 || first == second || second == SW_NONE)
    return second;
  for (int i = 0; i < mesh->labels[second].count; i++)
    first = sw_label_with(mesh, first, mesh->labels[second].groups[i], error);
  return first;
}

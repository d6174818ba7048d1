#include "kernels/mesh/stream.h"

#include "kernels/mesh/groups.h"
#include "kernels/support/memory.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

void sw_put(FILE *stream, const void *items, int64_t count, size_t size) {
  if (count > 0)
    fwrite(items, size, (size_t)count, stream);
}

void sw_put_integer(FILE *stream, int64_t value) {
  sw_put(stream, &value, 1, sizeof value);
}

void sw_put_text(FILE *stream, const char *text) {
  int64_t length = text ? (int64_t)strnlen(text, SW_MESSAGE_SIZE - 1) : 0;
  sw_put_integer(stream, length);
  sw_put(stream, text, length, 1);
}

static bool fail_damaged(sw_error *error) {
  return sw_fail(error, SW_SYSTEM, "the mesh arrived damaged from another of sipwave's processes");
}

bool sw_get(FILE *stream, void *items, int64_t count, size_t size, sw_error *error) {
  return !sw_failed(error) &&
         (count == 0 || fread(items, size, (size_t)count, stream) == (size_t)count ||
          fail_damaged(error));
}

int64_t sw_get_integer(FILE *stream, int64_t least, int64_t most, sw_error *error) {
  int64_t value = 0;
  if (sw_get(stream, &value, 1, sizeof value, error) && value >= least && value <= most)
    return value;
  fail_damaged(error);
  return least;
}

bool sw_get_text(FILE *stream, char *text, sw_error *error) {
  int64_t length = sw_get_integer(stream, 0, SW_MESSAGE_SIZE - 1, error);
  text[length] = '\0';
  return sw_get(stream, text, length, 1, error);
}

void sw_put_groups(FILE *stream, const sw_mesh *mesh) {
  sw_put_integer(stream, mesh->group_count);
  for (int32_t g = 0; g < mesh->group_count; g++) {
    sw_put_integer(stream, mesh->groups[g].number);
    sw_put_integer(stream, mesh->groups[g].dimension);
    sw_put_text(stream, mesh->groups[g].name);
  }
  sw_put_integer(stream, mesh->label_count);
  for (int32_t l = 1; l < mesh->label_count; l++) {
    sw_put_integer(stream, mesh->labels[l].count);
    for (int i = 0; i < mesh->labels[l].count; i++)
      sw_put_integer(stream, mesh->labels[l].groups[i]);
  }
}

bool sw_get_groups(FILE *stream, sw_mesh *mesh, sw_error *error) {
  for (int64_t left = sw_get_integer(stream, 0, INT32_MAX, error); left > 0; left--) {
    int number = (int)sw_get_integer(stream, 0, INT_MAX, error);
    int dimension = (int)sw_get_integer(stream, SW_NONE, 3, error);
    char name[SW_MESSAGE_SIZE];
    if (!sw_get_text(stream, name, error) ||
        sw_mesh_add_group(mesh, name[0] ? name : NULL, number, dimension, error) == SW_NONE)
      return false;
  }
  int *groups = sw_new(int, mesh->group_count, error);
  int64_t label_count = sw_get_integer(stream, 1, INT32_MAX, error);
  while (groups && mesh->label_count < label_count && !sw_failed(error)) {
    int count = (int)sw_get_integer(stream, 0, mesh->group_count, error);
    for (int i = 0; i < count; i++)
      groups[i] = (int)sw_get_integer(stream, 0, mesh->group_count - 1, error);
    sw_mesh_add_label(mesh, count, groups, error);
  }
  free(groups);
  return !sw_failed(error);
}

#include "io/case/receiver_names.h"

#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef const sw_receiver *entry;

static int compare_entries(const void *first, const void *second) {
  entry a = *(const entry *)first, b = *(const entry *)second;
  int order = strcmp(a->name, b->name);
  return order ? order : (a > b) - (a < b);
}

static int compare_with_name(const void *name, const void *item) {
  return strcmp(name, (*(const entry *)item)->name);
}

static void check_rate_column(entry receiver, const entry *sorted, size_t count, sw_error *error) {
  char column[SW_MAX_NAME_LENGTH + sizeof ".rate"];
  snprintf(column, sizeof column, "%s.rate", receiver->name);
  const entry *other = bsearch(column, sorted, count, sizeof(entry), compare_with_name);
  if (other)
    sw_error_set(error, SW_BAD_INPUT,
                 "%s: '%s' also names the column for the rate of receiver '%s', at %s: rename one",
                 (*other)->place, column, receiver->name, receiver->place);
}

bool sw_receivers_check_names(const sw_case *spec, bool rate_columns, sw_error *error) {
  size_t count = (size_t)spec->model.receiver_count;
  entry *sorted = sw_failed(error) ? NULL : sw_new(entry, spec->model.receiver_count, error);
  if (!sorted)
    return false;
  for (size_t k = 0; k < count; k++)
    sorted[k] = &spec->model.receivers[k];
  qsort(sorted, count, sizeof(entry), compare_entries);
  for (size_t k = 0; k < count && !sw_failed(error); k++)
    if (k > 0 && !strcmp(sorted[k - 1]->name, sorted[k]->name))
      sw_error_set(error, SW_BAD_INPUT, "%s: duplicate receiver name '%s', also at %s: rename one",
                   sorted[k]->place, sorted[k]->name, sorted[k - 1]->place);
    else if (rate_columns)
      check_rate_column(sorted[k], sorted, count, error);
  free(sorted);
  return !sw_failed(error);
}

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

/* Whether two of the row's endings differ by this. */
static bool parts_endings(const sw_row_layout *row, const char *rest) {
  size_t length = strlen(rest);
  int count = row->count * SW_MAX_COMPONENTS;
  for (int k = 0; k < count * count; k++) {
    const sw_row_part *longer = &row->parts[k / count / SW_MAX_COMPONENTS],
                      *shorter = &row->parts[k % count / SW_MAX_COMPONENTS];
    int a = k / count % SW_MAX_COMPONENTS, b = k % SW_MAX_COMPONENTS;
    if (a < longer->components && b < shorter->components &&
        !strncmp(sw_column_ending(longer, a).text, rest, length) &&
        !strcmp(sw_column_ending(longer, a).text + length, sw_column_ending(shorter, b).text))
      return true;
  }
  return false;
}

/* Its name may be another's and then some, as a.rate is. */
static void check_columns(entry receiver, const entry *sorted, size_t count,
                          const sw_row_layout *row, sw_error *error) {
  for (const char *dot = strchr(receiver->name, '.'); dot; dot = strchr(dot + 1, '.')) {
    char stem[SW_MAX_NAME_LENGTH + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)(dot - receiver->name), receiver->name);
    const entry *other = bsearch(stem, sorted, count, sizeof(entry), compare_with_name);
    if (other && parts_endings(row, dot))
      sw_error_set(error, SW_BAD_INPUT,
                   "%s: '%s' also names the column for the %s of receiver '%s', at %s: rename one",
                   receiver->place, receiver->name, dot + 1, stem, (*other)->place);
  }
}

bool sw_receivers_check_names(const sw_receiver *receivers, int count, const sw_row_layout *row,
                              sw_error *error) {
  entry *sorted = sw_failed(error) ? NULL : sw_new(entry, count, error);
  if (!sorted)
    return false;
  for (int k = 0; k < count; k++)
    sorted[k] = &receivers[k];
  qsort(sorted, (size_t)count, sizeof(entry), compare_entries);
  for (int k = 0; k < count && !sw_failed(error); k++)
    if (k > 0 && !strcmp(sorted[k - 1]->name, sorted[k]->name))
      sw_error_set(error, SW_BAD_INPUT, "%s: duplicate receiver name '%s', also at %s: rename one",
                   sorted[k]->place, sorted[k]->name, sorted[k - 1]->place);
    else if (row)
      check_columns(sorted[k], sorted, (size_t)count, row, error);
  free(sorted);
  return !sw_failed(error);
}

#include "solver/api/result.h"

#include "io/output/summary.h"
#include "kernels/support/memory.h"

#include <stdlib.h>
#include <string.h>

struct sipwave_result {
  char *summary;
  sw_results kept;
  sipwave_table *tables; /* [kept.count] */
};

sipwave_result *sw_result_create(const json_t *summary, sw_results *tables, sw_error *error) {
  sw_error own = {0}; /* a run that failed has a result too */
  sipwave_result *result = sw_new(sipwave_result, 1, &own);
  if (result) {
    *result = (sipwave_result){sw_json_dump(summary, &own), *tables,
                               sw_new(sipwave_table, tables->count, &own)};
    *tables = (sw_results){0};
  }
  sw_results_clear(tables);
  if (!result || sw_failed(&own)) {
    sw_error_set(error, own.status, "%s", own.message);
    sipwave_result_free(result);
    return NULL;
  }
  for (int64_t k = 0; k < result->kept.count; k++) {
    const sw_sheet *sheet = &result->kept.items[k].sheet;
    result->tables[k] =
        (sipwave_table){result->kept.items[k].name.text, sheet->rows, sheet->columns,
                        (const char *const *)sheet->names, sheet->values};
  }
  return result;
}

const char *sipwave_result_summary(const sipwave_result *result) {
  return result ? result->summary : NULL;
}

const sipwave_table *sipwave_result_table(const sipwave_result *result, int64_t number) {
  return result && number >= 0 && number < result->kept.count ? &result->tables[number] : NULL;
}

const sipwave_table *sipwave_result_find(const sipwave_result *result, const char *name) {
  for (int64_t k = 0; result && name && k < result->kept.count; k++)
    if (!strcmp(result->tables[k].name, name))
      return &result->tables[k];
  return NULL;
}

void sipwave_result_free(sipwave_result *result) {
  if (!result)
    return;
  free(result->summary);
  sw_results_clear(&result->kept);
  free(result->tables);
  free(result);
}

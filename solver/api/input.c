#include "solver/api/input.h"

#include "io/case/inputs.h"
#include "io/case/load.h"
#include "kernels/support/serial.h"
#include "solver/api/elements.h"
#include "solver/api/status.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static bool take_array(const sipwave_input *input, int number, sw_grid_array *array,
                       sw_error *error) {
  const sipwave_array *given = &input->arrays[number];
  if (!sw_api_given(given->name, "name", error))
    return false;
  *array = (sw_grid_array){given->name, given->rank, .single = !given->doubles,
                           .values = given->doubles ? (const void *)given->doubles : given->floats};
  double count = given->rank >= 1 && given->rank <= 3;
  for (int k = 0; count > 0 && k < given->rank; k++)
    count *= (double)(array->shape[k] = given->shape[k]);
  const char *lack = count < 1 || count > 0x1p50 ? "one to three indices, with samples along each"
                     : !given->doubles == !given->floats ? "either `doubles` or `floats`"
                                                         : NULL;
  for (int k = 0; k < number && !lack; k++)
    lack = strcmp(input->arrays[k].name, given->name) ? NULL : "a name of its own";
  return !lack || sw_fail(error, SW_BAD_INPUT, "the array '%s' needs %s",
                          sw_excerpt(given->name).text, lack);
}

static bool check(const sipwave_input *input, sw_error *error) {
  if (!sw_api_given(input, "input", error) ||
      !sw_api_sized(input->size, sizeof *input, "input", error))
    return false;
  if (input->array_count < 0)
    return sw_fail(error, SW_BAD_INPUT, "`array_count` is negative");
  return (input->text || sw_api_given(input->path, "path", error)) &&
         (input->array_count == 0 || sw_api_given(input->arrays, "arrays", error)) &&
         (!input->mesh || sw_api_given(input->mesh->name, "name", error));
}

sw_case *sw_input_case(const sipwave_input *input, sw_error *error) {
  sw_serial_begin();
  json_object_seed(0); /* once, and before any other thread can need it */
  sw_serial_end();
  sw_grid_array *arrays =
      check(input, error) ? sw_new(sw_grid_array, input->array_count, error) : NULL;
  if (!arrays)
    return NULL;
  for (int k = 0; k < input->array_count && !sw_failed(error); k++)
    take_array(input, k, &arrays[k], error);
  sw_draft *draft = input->mesh && !sw_failed(error) ? sw_elements_draft(input->mesh, error) : NULL;
  sw_case_inputs inputs = {input->text, input->array_count, arrays,
                           draft ? input->mesh->name : NULL, draft};
  int count = 0;
  while (input->settings && input->settings[count])
    count++;
  sw_case *spec = sw_failed(error) ? NULL
                                   : sw_case_load_given(input->path ? input->path : "case", &inputs,
                                                        input->settings, count, error);
  sw_draft_free(draft);
  free(arrays);
  return spec;
}

#include "solver/run/drawn.h"

#include <stdio.h>

void sw_drawn_init(sw_drawn *drawn, const sw_simulation *simulation, int frequency) {
  unsigned quantities = sw_simulation_problem(simulation)->model->watch.drawn | 1U << SW_FIELD;
  drawn->count = 0;
  for (int k = 0; k < 2 * SW_QUANTITY_COUNT; k += frequency == SW_NOW ? 2 : 1) {
    if (!(quantities >> k / 2 & 1))
      continue;
    sw_named_field *field = &drawn->fields[drawn->count];
    drawn->views[drawn->count] =
        sw_simulation_view(simulation, (sw_quantity)(k / 2), frequency, k % 2);
    field->source = sw_field_view_source(&drawn->views[drawn->count++]);
    snprintf(field->name.text, sizeof field->name.text, "%s%s", sw_quantity_names[k / 2],
             frequency == SW_NOW ? ""
             : k % 2             ? "_imag"
                                 : "_real");
  }
}

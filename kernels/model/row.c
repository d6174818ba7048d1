#include "kernels/model/row.h"

#include <stdio.h>

static sw_row_part part_of(sw_setting setting, sw_quantity quantity) {
  static const char *const axes[] = {".x", ".y", ".z"}, *const numbers[] = {".1", ".2", ".3",
                                                                            ".4", ".5", ".6"},
                           *const pairs[] = {".xx", ".yy", ".zz", ".xy", ".yz", ".xz"};
  static const int voigt[3][6] = {{0}, {0, 1, 3}, {0, 1, 2, 4, 5, 3}};
  bool tensor = sw_quantity_is_tensor(quantity);
  int d = setting.dimension,
      count = tensor ? d * (d + 1) / 2 : sw_quantity_components(setting, quantity);
  sw_row_part part = {quantity, .name = sw_quantity_names[quantity], .components = count,
                      .centred = quantity == SW_VELOCITY || quantity == SW_H};
  for (int k = 0; k < count; k++) {
    part.places[k] = tensor ? voigt[d - 1][k] : k;
    part.suffixes[k] = tensor             ? pairs[part.places[k]]
                       : count > 3        ? numbers[k]
                       : count > 1        ? axes[k]
                       : quantity == SW_H ? ".z"
                                          : "";
  }
  return part;
}

static void append(sw_row_layout *row, sw_row_part part) {
  part.first = row->length;
  row->length += row->receivers * part.components;
  row->parts[row->count++] = part;
}

sw_row_layout sw_row_of(sw_setting setting, int64_t receivers, bool rates, unsigned quantities) {
  sw_row_layout row = {.receivers = receivers};
  sw_row_part field = part_of(setting, SW_FIELD);
  append(&row, field);
  field.name = "rate";
  field.rate = field.centred = true;
  if (rates)
    append(&row, field);
  for (int quantity = SW_FIELD + 1; quantity < SW_QUANTITY_COUNT; quantity++)
    if (quantities >> quantity & 1)
      append(&row, part_of(setting, (sw_quantity)quantity));
  return row;
}

sw_row_layout sw_model_row(const sw_model *model, int dimension) {
  sw_setting setting = {model->physics, dimension,
                        sw_physics_components(model->physics, dimension, model->components), false};
  return sw_row_of(setting, model->receiver_count, model->receiver_rates, model->watch.traced);
}

sw_short_text sw_column_ending(const sw_row_part *part, int component) {
  sw_short_text ending;
  if (part->quantity == SW_FIELD)
    snprintf(ending.text, sizeof ending.text, "%s%s", part->suffixes[component],
             part->rate ? ".rate" : "");
  else
    snprintf(ending.text, sizeof ending.text, ".%s%s", part->name, part->suffixes[component]);
  return ending;
}

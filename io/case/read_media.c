/* The sections on what media are made into: fluids, and attenuation. */
#include "io/case/sections.h"

#include <math.h>

const char *const sw_case_fluid_names[2] = {"displacement", "potential"};

/* A value set by hand was tuned for a displacement. */
void sw_read_fluids(sw_reader *reader, sw_node *root) {
  sw_model *model = &reader->spec->model;
  sw_node *given = sw_node_child(root, "fluids");
  if (!sw_readable(reader, root) || model->physics->stiffness != SW_ELASTIC_STIFFNESS) {
    sw_read_fail(reader, given, "only `physics: elastic` takes it");
    return;
  }
  model->fluids_place = given ? given->place : NULL;
  model->potential =
      sw_read_choice(reader,
                     sw_read_default(reader, root, "fluids",
                                     sw_case_fluid_names[!sw_model_has_hand_values(model)]),
                     sw_case_fluid_names, 2);
}

/* The frequencies that matter of all wavelets, and the highest dominant one. They stay 0 if the
 * wavelets do not tell. A Gaussian holds all low frequencies. */
static void find_frequencies(sw_reader *reader, double band[2], double *dominant) {
  const sw_model *model = &reader->spec->model;
  for (int s = 0; s < sw_sender_count(model); s++) {
    const sw_wavelet *wavelet = &sw_sender(model, s)->wavelet;
    double duration = wavelet->kind == SW_WAVELET_TABLE
                          ? 2 * (wavelet->delay + wavelet->samples[wavelet->sample_count - 1][0])
                          : model->time.end;
    sw_band own = {0};
    if ((duration > 0 || sw_wavelet_has_frequency(wavelet)) && !sw_repeats_wavelet(model, s) &&
        sw_wavelet_band(wavelet, duration, &own, reader->error) && own.highest > 0) {
      double lowest = wavelet->kind == SW_RICKER
                          ? own.highest / 10
                          : fmax(fmin(own.dominant / 4, own.highest / 30), own.highest / 100);
      band[0] = band[0] > 0 ? fmin(band[0], lowest) : lowest;
      band[1] = fmax(band[1], own.highest);
      *dominant = fmax(*dominant, fmax(own.dominant, lowest));
    }
  }
}

static const char *rounded(sw_reader *reader, double value) {
  const char *text = sw_pool_format(reader->spec->pool, reader->error, "%.6g", value);
  return text ? text : "";
}

static void add_band(sw_reader *reader, sw_node *map, const double band[2]) {
  sw_node *list =
      sw_read_list(reader, sw_read_default(reader, map, "band", rounded(reader, band[0])), 2);
  sw_node *high =
      list ? sw_node_create(reader->spec->pool, SW_NODE_SCALAR, list->place, reader->error) : NULL;
  if (high) {
    high->text = rounded(reader, band[1]);
    sw_node_append(list, high);
  }
}

static void read_band(sw_reader *reader, sw_node *node, double band[2]) {
  sw_case_vector ends = sw_read_vector(reader, node, 2);
  band[0] = ends.values[0];
  band[1] = ends.values[1];
  if (ends.count != 2 ||
      !(band[0] > 1e-30 && band[1] > band[0] && band[1] <= 1e6 * band[0] && band[1] < 1e30))
    sw_read_fail(reader, node,
                 "needs the lowest and the highest frequency, as in [0.1, 10]. Both are positive, "
                 "and at most a factor of a million apart");
}

/* What the case leaves out is written into it, so that a repeat does not depend on these rules. */
void sw_read_attenuation(sw_reader *reader, sw_node *root) {
  sw_case *spec = reader->spec;
  bool needed = false;
  for (int k = 0; k < spec->material_count; k++)
    needed |= spec->materials[k].has_quality;
  sw_node *map = sw_read_map(reader,
                             needed ? sw_read_default(reader, root, "attenuation", "")
                                    : sw_node_child(root, "attenuation"),
                             SW_WORDS("reference", "band", "mechanisms"));
  if (!map)
    return;
  sw_attenuation_choice *choice = &spec->attenuation;
  choice->place = needed ? spec->model.materials_place : map->place;
  double band[2] = {0, 0}, dominant = 0,
         reference = sw_read_number(reader, sw_node_child(map, "reference"), SW_POSITIVE);
  find_frequencies(reader, band, &dominant);
  if (!sw_node_child(map, "band") && band[1] == 0 && reference == 0)
    sw_read_fail(reader, map,
                 "no wavelet tells at which frequencies Q is to hold. Add `attenuation: {band: "
                 "[LOW, HIGH]}`");
  if (!sw_node_child(map, "band"))
    add_band(reader, map, band[1] > 0 ? band : (double[2]){reference / 4, 4 * reference});
  read_band(reader, sw_node_child(map, "band"), choice->band);
  if (sw_failed(reader->error))
    return;
  choice->reference = sw_read_number(
      reader,
      sw_read_default(
          reader, map, "reference",
          rounded(reader, dominant > 0 ? dominant : sqrt(choice->band[0] * choice->band[1]))),
      SW_POSITIVE);
  if (choice->reference < 1e-6 * choice->band[0] || choice->reference > 1e6 * choice->band[1])
    sw_read_fail(reader, sw_node_child(map, "reference"),
                 "is over a million times off the band: check its units");
  double tolerance = spec->model.accuracy > 0 ? fmin(3 * spec->model.accuracy, 0.06) : 0.03;
  sw_node *mechanisms = sw_read_default(reader, map, "mechanisms",
                                        rounded(reader, sw_mechanisms_for(*choice, tolerance)));
  int count = (int)sw_read_integer(reader, mechanisms, 1, SW_MAX_MECHANISMS);
  choice->mechanisms = needed ? count : 0;
}

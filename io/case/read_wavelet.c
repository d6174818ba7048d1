/* The time functions of sources and of an incident wave. */
#include "io/case/inputs.h"
#include "io/case/sections.h"
#include "io/case/wavelet_table.h"
#include "io/text/formula.h"

#include <math.h>
#include <string.h>

/* The many sources of a fault share one file or formula. */
static bool share(sw_reader *reader, sw_wavelet *wavelet, const char *text) {
  for (const sw_known_wavelet *known = reader->wavelets; known; known = known->next)
    if (known->wavelet.kind == wavelet->kind && known->wavelet.interval == wavelet->interval &&
        !strcmp(known->text, text)) {
      *wavelet = known->wavelet;
      return true;
    }
  return false;
}

static void remember(sw_reader *reader, const sw_wavelet *wavelet, const char *text) {
  enum { MOST_KNOWN = 1000 };
  sw_known_wavelet *known =
      reader->wavelet_count < MOST_KNOWN ? sw_read_new(reader, sw_known_wavelet, 1) : NULL;
  if (!known)
    return;
  *known = (sw_known_wavelet){*wavelet, text, reader->wavelets};
  reader->wavelets = known;
  reader->wavelet_count++;
}

static void read_wavelet_file(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  sw_node *file = sw_node_child(node, "file");
  wavelet->kind = SW_WAVELET_TABLE;
  wavelet->interval = sw_read_number(reader, sw_node_child(node, "interval"), SW_POSITIVE);
  const char *path = sw_read_input_file(reader, file);
  if (!path)
    return;
  wavelet->file = file->text;
  if (share(reader, wavelet, file->text))
    return;
  if (sw_wavelet_load(path, reader->spec->pool, wavelet, reader->error))
    remember(reader, wavelet, file->text);
  else
    sw_read_blame(reader, file);
}

static void read_samples(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  sw_node *name = sw_node_child(node, "array");
  wavelet->kind = SW_WAVELET_TABLE;
  wavelet->interval =
      sw_read_number(reader, sw_read_required(reader, node, "interval"), SW_POSITIVE);
  const sw_grid_array *array = sw_read_array(reader, name);
  if (array && (array->rank != 1 || array->shape[0] < 2 || array->shape[0] > INT32_MAX))
    sw_read_fail(reader, name, "a wavelet is an array with one index, and at least 2 samples");
  if (!array || !sw_readable(reader, name))
    return;
  wavelet->file = array->name;
  if (share(reader, wavelet, name->meaning))
    return;
  double(*samples)[2] =
      sw_pool_alloc(reader->spec->pool, array->shape[0], sizeof *samples, reader->error);
  for (int k = 0; samples && k < array->shape[0]; k++) {
    samples[k][0] = k * wavelet->interval;
    samples[k][1] =
        array->single ? ((const float *)array->values)[k] : ((const double *)array->values)[k];
    wavelet->peak = fmax(wavelet->peak, fabs(samples[k][1]));
    if (!isfinite(samples[k][1]))
      sw_read_fail(reader, name, "sample %d is not a finite number", k);
  }
  wavelet->samples = (const void *)samples;
  wavelet->sample_count = (int)array->shape[0];
  remember(reader, wavelet, name->meaning);
}

static void read_pulse(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  wavelet->kind = (sw_wavelet_kind)sw_read_choice(reader, sw_node_child(node, "type"),
                                                  SW_WORDS("ricker", "gaussian", "ramp"), 3);
  wavelet->frequency =
      sw_read_number(reader, sw_read_required(reader, node, "frequency"), SW_POSITIVE);
  /* At t = 0 all are then below 1e-8 of their peak. */
  wavelet->delay = wavelet->frequency > 0 ? 1.5 / wavelet->frequency : 0;
}

static double formula_at(const void *formula, double t) {
  return sw_formula_at(formula, NULL, t);
}

static void read_formula(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  *wavelet = (sw_wavelet){SW_WAVELET_FORMULA, .formula = formula_at,
                          .context = sw_read_formula(reader, node, SW_USES_TIME)};
  if (wavelet->context && !share(reader, wavelet, node->text))
    remember(reader, wavelet, node->text);
}

sw_wavelet sw_read_wavelet(sw_reader *reader, sw_node *node) {
  sw_wavelet wavelet = {0};
  if (!sw_read_map(reader, node,
                   SW_WORDS("type", "frequency", "delay", "formula", "file", "interpolation",
                            "interval", "array")))
    return wavelet;
  switch (sw_read_one_of(reader, node, SW_WORDS("type", "formula", "file", "array"))) {
  case 0:
    read_pulse(reader, node, &wavelet);
    break;
  case 1:
    read_formula(reader, sw_node_child(node, "formula"), &wavelet);
    break;
  case 2:
    read_wavelet_file(reader, node, &wavelet);
    break;
  case 3:
    read_samples(reader, node, &wavelet);
    break;
  default:
    sw_read_fail(reader, node,
                 "needs a 'type' (ricker, gaussian or ramp), a 'formula' or a 'file'");
  }
  sw_node *interpolation = sw_node_child(node, "interpolation"),
          *delay = sw_node_child(node, "delay");
  if (!sw_node_child(node, "type"))
    sw_read_fail(reader, sw_node_child(node, "frequency"),
                 "only ricker, gaussian and ramp take it");
  if (wavelet.kind != SW_WAVELET_TABLE)
    sw_read_fail(reader, interpolation ? interpolation : sw_node_child(node, "interval"),
                 "only a wavelet from a file takes it");
  wavelet.linear = sw_read_choice(reader, interpolation, SW_WORDS("smooth", "linear"), 2);
  if (delay || wavelet.file)
    wavelet.delay = sw_read_number(reader, delay, SW_ANY_NUMBER);
  return wavelet;
}

/* The time functions of sources and of an incident wave. */
#include "io/case/sections.h"
#include "io/case/wavelet_table.h"
#include "io/text/formula.h"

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

static void read_pulse(sw_reader *reader, sw_node *node, sw_wavelet *wavelet) {
  wavelet->kind = (sw_wavelet_kind)sw_read_choice(reader, sw_node_child(node, "type"),
                                                  SW_WORDS("ricker", "gaussian"), 2);
  wavelet->frequency =
      sw_read_number(reader, sw_read_required(reader, node, "frequency"), SW_POSITIVE);
  /* At t = 0 both are then below 1e-8 of their peak. */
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
  if (!sw_read_map(
          reader, node,
          SW_WORDS("type", "frequency", "delay", "formula", "file", "interpolation", "interval")))
    return wavelet;
  switch (sw_read_one_of(reader, node, SW_WORDS("type", "formula", "file"))) {
  case 0:
    read_pulse(reader, node, &wavelet);
    break;
  case 1:
    read_formula(reader, sw_node_child(node, "formula"), &wavelet);
    break;
  case 2:
    read_wavelet_file(reader, node, &wavelet);
    break;
  default:
    sw_read_fail(reader, node, "needs a 'type' (ricker or gaussian), a 'formula' or a 'file'");
  }
  sw_node *interpolation = sw_node_child(node, "interpolation"),
          *delay = sw_node_child(node, "delay");
  if (!sw_node_child(node, "type"))
    sw_read_fail(reader, sw_node_child(node, "frequency"), "only ricker and gaussian take it");
  if (!sw_node_child(node, "file"))
    sw_read_fail(reader, interpolation ? interpolation : sw_node_child(node, "interval"),
                 "only a wavelet from a file takes it");
  wavelet.linear = sw_read_choice(reader, interpolation, SW_WORDS("smooth", "linear"), 2);
  if (delay || wavelet.file)
    wavelet.delay = sw_read_number(reader, delay, SW_ANY_NUMBER);
  return wavelet;
}

#include "io/output/summary.h"

#include "io/output/files.h"
#include "io/output/stability.h"
#include "kernels/physics/physics.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *sw_json_number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

json_t *sw_json_numbers(const double *values, int64_t count) {
  json_t *list = json_array();
  for (int64_t i = 0; i < count; i++)
    json_array_append_new(list, sw_json_number(values[i]));
  return list;
}

/* The length of the UTF-8 character at `text`, by Jansson's own judgement; 0 if there is none. */
static size_t character_length(const char *text) {
  unsigned char lead = (unsigned char)text[0];
  if (lead < 0x80)
    return 1;
  size_t length = 2 + (size_t)(lead >= 0xe0) + (size_t)(lead >= 0xf0);
  json_t *character = strnlen(text, length) == length ? json_stringn(text, length) : NULL;
  bool valid = character != NULL;
  json_decref(character);
  return valid ? length : 0;
}

json_t *sw_json_text(const char *text) {
  if (!text)
    return json_null();
  char *mended = malloc(2 * strlen(text) + 1);
  if (!mended)
    return NULL;
  size_t size = 0;
  while (*text) {
    size_t length = character_length(text);
    memcpy(mended + size, text, length);
    size += length;
    text += length;
    if (length == 0) {
      unsigned char byte = (unsigned char)*text++;
      mended[size++] = (char)(0xc0 | byte >> 6);
      mended[size++] = (char)(0x80 | (byte & 0x3f));
    }
  }
  json_t *value = json_stringn(mended, size);
  free(mended);
  return value;
}

char *sw_json_dump(const json_t *value, sw_error *error) {
  char *body = json_dumps(value, JSON_INDENT(2));
  if (!body) {
    sw_error_set(error, SW_SYSTEM, "out of memory when writing JSON");
    return NULL;
  }
  char *text = sw_format(error, "%s\n", body);
  free(body);
  return text;
}

bool sw_json_write(sw_folder *folder, const char *name, const json_t *value, sw_error *error) {
  char *text = sw_comm_rank(sw_folder_comm(folder)) == 0 ? sw_json_dump(value, error) : NULL;
  bool ok = sw_folder_write_text(folder, name, text, error);
  free(text);
  return ok;
}

json_t *sw_json_read(const char *directory, const char *name, sw_error *error) {
  sw_path path = sw_path_join(directory, name);
  FILE *file = fopen(path.text, "re");
  if (!file) {
    sw_fail_reading(path.text, error);
    return NULL;
  }
  json_error_t fault;
  json_t *value = json_loadf(file, 0, &fault);
  fclose(file);
  if (!value)
    sw_error_set(error, SW_BAD_INPUT, "%s:%d: this is not JSON: %s", path.text, fault.line,
                 fault.text);
  return value;
}

json_t *sw_json_read_ours(const char *directory, const char *name, int format, sw_error *error) {
  sw_path path = sw_path_join(directory, name);
  json_t *value = sw_json_read(directory, name, error);
  const json_t *version = json_object_get(value, "format");
  if (!json_is_number(version))
    sw_error_set(error, SW_BAD_INPUT, "%s has no \"format\", so it is not sipwave's", path.text);
  else if (sw_check_format(path.text, json_number_value(version), format, error))
    return value;
  json_decref(value);
  return NULL;
}

void sw_summary_complete(json_t *summary) {
  sw_stability_record(summary);
  const char *name = json_string_value(json_object_get(summary, "physics"));
  const sw_physics *physics = name ? sw_physics_called(name) : NULL;
  json_int_t dimension = json_integer_value(json_object_get(summary, "dimension"));
  if (!physics || dimension < 1 || dimension > 3)
    return;
  json_object_set_new(summary, "field",
                      json_pack("{ss ss ss? sb}", "waves", physics->title, "name",
                                physics->field_name, "si_unit", physics->field_unit,
                                "needs_units_si", physics->si_on_request));
  json_t *energy = json_object_get(summary, "energy");
  if (energy)
    json_object_update_new(energy, json_pack("{ss ss?}", "quantity", physics->energy_name,
                                             "si_unit", physics->energy_units[dimension - 1]));
}

bool sw_summary_write(sw_folder *folder, const json_t *summary, sw_error *error) {
  return sw_json_write(folder, SW_SUMMARY_FILE, summary, error);
}

json_t *sw_summary_read(const char *directory, sw_error *error) {
  sw_path path = sw_path_join(directory, SW_SUMMARY_FILE);
  if (!sw_file_exists(path.text)) {
    sw_error_set(error, SW_BAD_INPUT, "there is no %s: name the output folder of a sipwave run",
                 path.text);
    return NULL;
  }
  json_t *summary = sw_json_read_ours(directory, SW_SUMMARY_FILE, SW_SUMMARY_FORMAT, error);
  const json_t *runs = json_object_get(summary, "runs");
  if (summary && !runs)
    sw_summary_complete(summary);
  for (size_t i = 0; i < json_array_size(runs); i++)
    sw_summary_complete(json_array_get(runs, i));
  return summary;
}

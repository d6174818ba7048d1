/* The leaves of a case's tree: words, numbers, formulas and paths. */
#include "io/case/reader.h"

#include "io/text/names.h"
#include "io/text/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FORMULAS = 200000, MAX_FORMULA_MEGABYTES = 1 };

const char *sw_read_text(sw_reader *reader, sw_node *node) {
  if (!sw_readable(reader, node))
    return NULL;
  if (node->kind == SW_NODE_LIST || node->kind == SW_NODE_MAP)
    sw_read_fail(reader, node, "expected a single value, but found %s",
                 node->kind == SW_NODE_LIST ? "a list" : "keys with values");
  else if (node->kind == SW_NODE_EMPTY || !*node->text)
    sw_read_fail(reader, node, "the value is missing");
  return sw_failed(reader->error) ? NULL : node->text;
}

static const char *usual_word(const char *word) {
  static const char *const pairs[][2] = {{"yes", "true"},           {"on", "true"},
                                         {"no", "false"},           {"off", "false"},
                                         {"leap-frog", "leapfrog"}, {"laxwendroff", "lax-wendroff"},
                                         {"tri", "triangle"},       {"quadrilateral", "quad"},
                                         {"tetrahedron", "tet"},    {"hexahedron", "hex"},
                                         {"wedge", "prism"},        {"dipole", "point"}};
  for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
    if (sw_name_matches(word, pairs[k][0]))
      return pairs[k][1];
  return word;
}

int sw_read_choice(sw_reader *reader, sw_node *node, const char *const *choices, int count) {
  const char *word = sw_read_text(reader, node);
  if (!word)
    return 0;
  for (int k = 0; k < count; k++)
    if (sw_name_matches(usual_word(word), choices[k])) {
      node->text = choices[k];
      return k;
    }
  sw_read_fail(reader, node, "'%s' is not known here. %s", sw_excerpt(word).text,
               sw_name_advice(word, choices, count).text);
  return 0;
}

bool sw_read_flag(sw_reader *reader, sw_node *node) {
  return sw_read_choice(reader, node, SW_WORDS("false", "true"), 2) == 1;
}

static void release_formula(void *formula) {
  sw_formula_free(formula);
}

static void set_number_meaning(sw_reader *reader, sw_node *node, double value) {
  node->meaning =
      sw_pool_format(reader->spec->pool, reader->error, "%s", sw_number_text(value + 0.0).text);
}

static void count_formula(sw_reader *reader, const sw_node *node) {
  reader->formula_bytes += strlen(node->text);
  if (++reader->formula_count > MAX_FORMULAS || reader->formula_bytes > MAX_FORMULA_MEGABYTES << 20)
    sw_read_fail(reader, node, "the case's formulas pass the limit of %d, or of %d MB in all",
                 MAX_FORMULAS, MAX_FORMULA_MEGABYTES);
}

const sw_formula *sw_read_formula(sw_reader *reader, sw_node *node, unsigned allowed) {
  const char *text = sw_read_text(reader, node);
  double value = 0;
  if (text && !sw_number_parse(text, &value))
    count_formula(reader, node);
  if (!sw_readable(reader, node))
    return NULL;
  sw_formula *formula = sw_formula_create(text, &reader->constants, allowed, reader->error);
  if (!sw_pool_keep(reader->spec->pool, formula, release_formula, reader->error)) {
    sw_read_blame(reader, node);
    return NULL;
  }
  if (sw_formula_uses(formula)) {
    node->meaning = sw_formula_text(formula);
    return formula;
  }
  value = sw_formula_at(formula, NULL, 0);
  if (!isfinite(value))
    sw_read_fail(reader, node, "\"%s\" is %s", sw_excerpt(text).text,
                 isnan(value) ? "not a number (NaN)" : "infinite");
  set_number_meaning(reader, node, value);
  return sw_failed(reader->error) ? NULL : formula;
}

double sw_read_number(sw_reader *reader, sw_node *node, sw_number_range range) {
  const sw_formula *formula = sw_read_formula(reader, node, 0);
  if (!formula)
    return 0;
  double value = sw_formula_at(formula, NULL, 0);
  if ((range == SW_POSITIVE && value <= 0) || (range == SW_NOT_NEGATIVE && value < 0))
    sw_read_fail(reader, node, "must be %s, but is %g",
                 range == SW_POSITIVE ? "positive" : "zero or positive", value);
  return value;
}

int64_t sw_read_integer(sw_reader *reader, sw_node *node, int64_t least, int64_t most) {
  double value = sw_read_number(reader, node, SW_ANY_NUMBER), whole = round(value);
  /* A formula such as 0.3/0.1 misses by a rounding error. */
  if (fabs(value - whole) > 1e-14 * fabs(whole) || whole < (double)least || whole > (double)most)
    sw_read_fail(reader, node,
                 "must be a whole number from %lld to the limit of %lld, but is %.15g",
                 (long long)least, (long long)most, value);
  return sw_readable(reader, node) ? (int64_t)whole : 0;
}

static sw_node *read_short_list(sw_reader *reader, sw_node *node, int most) {
  sw_node *list = sw_read_list(reader, node, INT32_MAX);
  if (list && (list->count == 0 || list->count > most))
    sw_read_fail(reader, list, "has %d values, but takes 1 to %d (decimals need a point: 1.5)",
                 list->count, most);
  return sw_readable(reader, list) ? list : NULL;
}

sw_case_vector sw_read_vector(sw_reader *reader, sw_node *node, int most) {
  if (!read_short_list(reader, node, most))
    return (sw_case_vector){0};
  sw_case_vector vector = {.place = node->place};
  for (sw_node *item = node->first; item; item = item->next)
    vector.values[vector.count++] = sw_read_number(reader, item, SW_ANY_NUMBER);
  return vector;
}

static void add_component(sw_reader *reader, sw_node *node, unsigned allowed,
                          sw_case_field *field) {
  const sw_formula *formula = sw_read_formula(reader, node, allowed);
  if (!formula)
    return;
  field->formulas[field->count++] = formula;
  field->uses |= sw_formula_uses(formula);
  field->zero = field->zero && !field->uses && sw_formula_at(formula, NULL, 0) == 0;
}

sw_case_field sw_read_field(sw_reader *reader, sw_node *node, unsigned allowed) {
  sw_case_field field = {.zero = true};
  if (!sw_readable(reader, node))
    return field;
  field.place = node->place;
  field.key = sw_pool_format(reader->spec->pool, reader->error, "%s", sw_node_path(node).text);
  field.list = node->kind == SW_NODE_LIST;
  if (!field.list)
    add_component(reader, node, allowed, &field);
  else if (read_short_list(reader, node, SW_MAX_COMPONENTS))
    for (sw_node *item = node->first; item; item = item->next)
      add_component(reader, item, allowed, &field);
  return field;
}

const char *sw_read_path(sw_reader *reader, sw_node *node) {
  const char *text = sw_read_text(reader, node), *home = getenv("HOME");
  if (!text || text[0] == '/')
    return text;
  if (home && !strncmp(text, "~/", 2))
    return sw_pool_format(reader->spec->pool, reader->error, "%s%s", home, text + 1);
  const char *case_path = reader->spec->path, *slash = strrchr(case_path, '/');
  int folder_length = slash ? (int)(slash + 1 - case_path) : 0;
  return sw_pool_format(reader->spec->pool, reader->error, "%.*s%s", folder_length, case_path,
                        text);
}

/* A path may come from Windows, or from the shell's completion in an override. */
static const char *find_file(sw_reader *reader, const sw_node *node, const char *path) {
  if (access(path, F_OK) == 0)
    return path;
  if (!strncmp(node->place, reader->override_label, strlen(reader->override_label)) &&
      access(node->text, F_OK) == 0)
    return node->text;
  char *slashed = sw_pool_format(reader->spec->pool, reader->error, "%s", path);
  for (char *c = slashed; c && *c; c++)
    if (*c == '\\')
      *c = '/';
  return slashed && access(slashed, F_OK) == 0 ? slashed : path;
}

/* Leaves the last part alone, since a link's own name says what kind of file it is. */
static const char *full_path(sw_reader *reader, const char *path) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  const char *folder =
      sw_pool_format(reader->spec->pool, reader->error, "%.*s.", (int)(name - path), path);
  char *real = folder ? realpath(folder, NULL) : NULL;
  const char *full =
      real ? sw_pool_format(reader->spec->pool, reader->error, "%s/%s", real, name) : path;
  free(real);
  return full;
}

const char *sw_read_input_file(sw_reader *reader, sw_node *node) {
  const char *path = sw_read_path(reader, node);
  if (!path)
    return NULL;
  path = find_file(reader, node, path);
  struct stat status;
  if (stat(path, &status) != 0 || access(path, R_OK) != 0)
    sw_read_fail(reader, node, "cannot open %s: %s (paths are relative to the case file)", path,
                 strerror(errno));
  else if (!S_ISREG(status.st_mode))
    sw_read_fail(reader, node, "%s is a folder, a pipe or a device, not a file", path);
  const char *full = sw_failed(reader->error) ? NULL : full_path(reader, path);
  if (!full)
    return NULL;
  node->file = true;
  node->text = full;
  return path;
}

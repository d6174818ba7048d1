#include "tools/command/variants.h"

#include "io/case/load.h"
#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char fourth_order[] = "time.scheme=lax-wendroff";

static bool has_unproven_method(const sw_case *spec) {
  return spec->model.penalty.method == SW_PENALTY_CLASSIC || spec->model.penalty.factor < 1;
}

static bool has_hand_set_values(const sw_case *spec) {
  return spec->model.penalty.by_hand || spec->model.penalty.scale != 1 ||
         spec->model.penalty.factor < 1 || spec->model.time.method == SW_STEP_GIVEN;
}

/* The case without whatever was set by hand, and then with `change` unless that is null. */
static void add_estimated(variant_list *list, const sw_case *spec, const char *name,
                          const char *change) {
  variant *added = &list->variants[list->count++];
  *added = (variant){.name = name};
  if (!(spec->model.open & SW_OPEN_METHOD) || change)
    added->changes[added->change_count++] = "time.step=auto";
  if (!(spec->model.open & SW_OPEN_LOCAL) || change)
    added->changes[added->change_count++] = "time.local=false";
  if (has_unproven_method(spec))
    added->changes[added->change_count++] = "penalty=null";
  else if (spec->model.penalty.by_hand)
    added->changes[added->change_count++] = "penalty.value=null";
  if (!has_unproven_method(spec) && spec->model.penalty.scale != 1)
    added->changes[added->change_count++] = "penalty.scale=null";
  if (change)
    added->changes[added->change_count++] = change;
}

static void add_change(variant *to, const char *change) {
  if (change)
    to->changes[to->change_count++] = change;
}

/* It has next to no error in time or from rounding, so that all of another run's shows against it.
 * Its degree follows from the first run's. */
static void add_higher(variant_list *list, const sw_case *spec) {
  add_estimated(list, spec, "higher", fourth_order);
  list->higher = &list->variants[list->count - 1];
  add_change(list->higher, "time.remove_dispersion=false");
  add_change(list->higher, "precision=double");
}

static const char *keep(variant_list *list, json_t *text) {
  return json_array_append_new(list->texts, text) == 0 ? json_string_value(text) : NULL;
}

/* It takes over the value. JSON is YAML too. */
static const char *json_change(variant_list *list, const char *key, json_t *value) {
  char *text = json_dumps(value, 0);
  const char *change = text ? keep(list, json_sprintf("%s=%s", key, text)) : NULL;
  free(text);
  json_decref(value);
  return change;
}

static const char *blocks_change(variant_list *list, const sw_mesh_outline *box, double factor) {
  json_t *blocks = json_array();
  for (int axis = 0; axis < box->dimension; axis++)
    json_array_append_new(blocks,
                          json_integer((json_int_t)ceil(factor * (double)box->blocks[axis])));
  return json_change(list, "mesh.box.cells", blocks);
}

/* Past the highest degree, the cells are halved instead. */
static void raise_degree(variant_list *list, const sw_case *spec) {
  json_t *degrees = json_object();
  bool highest = false;
  for (const sw_case_number *entry = spec->degrees; entry < spec->degrees + spec->degree_count;
       entry++) {
    int degree = entry->value > 0 ? (int)entry->value : spec->model.degree;
    highest |= degree == SW_MAX_DEGREE;
    json_object_set_new(degrees, entry->group.name ? entry->group.name : "default",
                        json_integer(degree + 1));
  }
  const char *raised = json_change(list, "degree", degrees);
  add_change(list->higher, !highest          ? raised
                           : spec->mesh.file ? keep(list, json_sprintf("mesh.refine.%d=1",
                                                                       spec->mesh.refine_count))
                                             : blocks_change(list, &spec->model.mesh, 2));
}

static void shorten_in_place_of_order(variant *own) {
  for (int k = 0; k < own->change_count; k++)
    if (own->changes[k] == fourth_order) {
      own->changes[k] = "time.scheme=leapfrog";
      add_change(own, "time.safety=0.25");
    }
}

void variants_follow_first(variant_list *list, const sw_case *first) {
  const sw_model *model = &first->model;
  if (model->chosen & SW_OPEN_DEGREE || (model->degree_by_default && model->has_fluids))
    add_change(&list->inherited, keep(list, json_sprintf("degree.default=%d", model->degree)));
  if (model->chosen & SW_OPEN_CELLS)
    add_change(&list->inherited, blocks_change(list, &model->mesh, 1));
  if (model->chosen & SW_OPEN_PRECISION)
    add_change(&list->inherited,
               model->precision == SW_SINGLE ? "precision=single" : "precision=double");
  if (model->has_fluids)
    add_change(&list->inherited, "fluids=potential");
  for (int i = 0; model->prefers_leapfrog && i < list->count; i++)
    shorten_in_place_of_order(&list->variants[i]);
  if (!list->higher)
    return;
  raise_degree(list, first);
  if (model->time.local)
    add_change(list->higher, "time.local=true");
}

static void add_usual(variant_list *list, const sw_case *spec) {
  add_estimated(list, spec, "sharp", "time.step=sharp");
  add_estimated(list, spec, "classic", "penalty={method: classic}");
  add_estimated(list, spec, "local", "time.local=true");
  if (spec->model.time.remove_dispersion) {
    add_change(&list->variants[list->count - 1], "time.remove_dispersion=false");
    add_change(&list->variants[list->count - 1], fourth_order);
  }
  add_higher(list, spec);
  if (has_hand_set_values(spec))
    list->variants[list->count++] = (variant){.name = "hand"};
}

/* The length of the first change in a text: up to a comma outside brackets and quotes. */
static size_t change_length(const char *text) {
  int depth = 0;
  char quote = 0;
  size_t i = 0;
  for (; text[i] && (text[i] != ',' || depth > 0 || quote); i++)
    if (quote && text[i] == quote)
      quote = 0;
    else if (!quote && strchr("\"'", text[i]))
      quote = text[i];
    else if (!quote)
      depth += (strchr("([{", text[i]) != NULL) - (strchr(")]}", text[i]) != NULL);
  return i;
}

static bool parse_variant(variant *parsed, const char *written, sw_error *error) {
  char *text = parsed->text = sw_copy_text(written, error);
  if (!text)
    return false;
  char *rest = strchr(text, ':');
  if (!rest || memchr(text, '=', (size_t)(rest - text)))
    return sw_fail(error, SW_BAD_INPUT,
                   "--variant '%s' lacks a name or a colon. Write it as in "
                   "--variant 'soft:penalty.value=5,time.step=0.01'",
                   sw_excerpt(written).text);
  *rest++ = 0;
  parsed->name = text;
  while (*(rest += strspn(rest, " "))) {
    if (parsed->change_count == MAX_CHANGES)
      return sw_fail(error, SW_BAD_INPUT, "a variant may make at most %d changes", MAX_CHANGES);
    parsed->changes[parsed->change_count++] = rest;
    rest += change_length(rest);
    if (*rest)
      *rest++ = 0;
  }
  return sw_name_check("variant", parsed->name, error);
}

static bool add_written(variant_list *list, const sw_case *spec, const char *written,
                        sw_error *error) {
  if (list->count == MAX_VARIANTS)
    return sw_fail(error, SW_BAD_INPUT, "at most %d variants can be compared", MAX_VARIANTS - 1);
  variant *added = &list->variants[list->count];
  if (!strcmp(written, "higher"))
    add_higher(list, spec);
  else if (!parse_variant(&list->variants[list->count++], written, error))
    return false;
  for (const variant *other = list->variants; other < added; other++)
    if (strcmp(other->name, added->name) == 0)
      return sw_fail(error, SW_BAD_INPUT, "the variant name '%s' is taken: choose another",
                     added->name);
  return true;
}

variant_list *variants_create(const invocation *call, const sw_case *spec, sw_error *error) {
  variant_list *list = sw_new(variant_list, 1, error);
  if (list) {
    list->texts = json_array();
    add_estimated(list, spec, "estimated", NULL);
    if (!option_given(call, "variant"))
      add_usual(list, spec);
    for (int i = 0; option_value(call, "variant", i) && !sw_failed(error); i++)
      add_written(list, spec, option_value(call, "variant", i), error);
  }
  for (int i = 0; sw_comm_agree(call->comm, error) && list && i < list->count; i++)
    sw_case_free(load_variant(call, list, &list->variants[i], 0, error));
  if (!sw_failed(error))
    return list;
  variants_free(list);
  return NULL;
}

void variants_free(variant_list *list) {
  for (int i = 0; list && i < list->count; i++)
    free(list->variants[i].text);
  if (list)
    json_decref(list->texts);
  free(list);
}

sw_case *load_variant(const invocation *call, const variant_list *list, const variant *chosen,
                      double end, sw_error *error) {
  char set_end[64];
  snprintf(set_end, sizeof set_end, "time.end=%.17g", end);
  const char *changes[2 * MAX_CHANGES + 1] = {set_end};
  int count = end > 0;
  bool inherits = true;
  for (int k = 0; k < chosen->change_count; k++)
    inherits &= strncasecmp(chosen->changes[k], "accuracy", strlen("accuracy")) != 0;
  for (int k = 0; inherits && k < list->inherited.change_count; k++)
    changes[count++] = list->inherited.changes[k];
  for (int k = 0; k < chosen->change_count; k++)
    changes[count++] = chosen->changes[k];
  if (chosen == list->higher && list->inherited.change_count > 0)
    changes[count++] = "accuracy=null";
  sw_case *spec = load_case(call, changes, count, error);
  sw_error_prefix(error, "variant '%s': ", chosen->name);
  return spec;
}

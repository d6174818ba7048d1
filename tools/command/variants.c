#include "tools/command/variants.h"

#include "io/case/load.h"
#include "io/text/names.h"
#include "kernels/support/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
  *added = (variant){name, 2, {"time.step=auto", "time.local=false"}, NULL};
  if (has_unproven_method(spec))
    added->changes[added->change_count++] = "penalty=null";
  else if (spec->model.penalty.by_hand)
    added->changes[added->change_count++] = "penalty.value=null";
  if (!has_unproven_method(spec) && spec->model.penalty.scale != 1)
    added->changes[added->change_count++] = "penalty.scale=null";
  if (change)
    added->changes[added->change_count++] = change;
}

static void add_usual(variant_list *list, const sw_case *spec) {
  add_estimated(list, spec, "sharp", "time.step=sharp");
  add_estimated(list, spec, "classic", "penalty={method: classic}");
  add_estimated(list, spec, "local", "time.local=true");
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

static bool add_written(variant_list *list, const char *written, sw_error *error) {
  if (list->count == MAX_VARIANTS)
    return sw_fail(error, SW_BAD_INPUT, "at most %d variants can be compared", MAX_VARIANTS - 1);
  variant *added = &list->variants[list->count++];
  if (!parse_variant(added, written, error))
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
    add_estimated(list, spec, "estimated", NULL);
    if (!option_given(call, "variant"))
      add_usual(list, spec);
    for (int i = 0; option_value(call, "variant", i) && !sw_failed(error); i++)
      add_written(list, option_value(call, "variant", i), error);
  }
  for (int i = 0; sw_comm_agree(call->comm, error) && list && i < list->count; i++)
    sw_case_free(load_variant(call, &list->variants[i], 0, error));
  if (!sw_failed(error))
    return list;
  variants_free(list);
  return NULL;
}

void variants_free(variant_list *list) {
  for (int i = 0; list && i < list->count; i++)
    free(list->variants[i].text);
  free(list);
}

sw_case *load_variant(const invocation *call, const variant *chosen, double end, sw_error *error) {
  char set_end[64];
  snprintf(set_end, sizeof set_end, "time.end=%.17g", end);
  const char *changes[MAX_CHANGES + 1] = {set_end};
  int first = end > 0;
  memcpy(&changes[first], chosen->changes, (size_t)chosen->change_count * sizeof *changes);
  sw_case *spec = load_case(call, changes, first + chosen->change_count, error);
  sw_error_prefix(error, "variant '%s': ", chosen->name);
  return spec;
}

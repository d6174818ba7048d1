/* The sections that say how to solve rather than what: degree, penalty and time. */
#include "io/case/sections.h"

#include "io/text/names.h"
#include "io/text/spelling.h"

const char *const sw_case_penalty_names[3] = {"traction", "gradient", "classic"};
const char *const sw_case_flux_names[2] = {"mean", "weighted"};
const char *const sw_case_search_names[3] = {"full", "quick", "auto"};
const char *const sw_case_sampling_names[2] = {"pointwise", "projected"};

void sw_read_sampling(sw_reader *reader, sw_node *root) {
  reader->spec->model.sampling_given = sw_node_child(root, "sampling");
  reader->spec->model.projected = sw_read_choice(
      reader, sw_read_default(reader, root, "sampling", "projected"), sw_case_sampling_names, 2);
}

void sw_read_accuracy(sw_reader *reader, sw_node *node) {
  sw_model *model = &reader->spec->model;
  model->accuracy = sw_read_number(reader, node, SW_POSITIVE);
  model->accuracy_place = node ? node->place : NULL;
  if (model->accuracy < 1e-6 || model->accuracy > 0.3)
    sw_read_fail(reader, node, "is a relative error, from 1e-6 to 0.3: write 0.01 for 1%%");
}

void sw_read_degree(sw_reader *reader, sw_node *node) {
  if (sw_readable(reader, node) && node->kind == SW_NODE_EMPTY)
    sw_read_text(reader, node);
  sw_case *spec = reader->spec;
  spec->model.degree_by_default =
      sw_readable(reader, node) && node->kind != SW_NODE_SCALAR && node->count == 0;
  if (!sw_read_default(reader, sw_read_groups(reader, node), "default", "3"))
    return;
  spec->degrees = sw_read_new(reader, sw_case_number, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    spec->degrees[spec->degree_count++] = (sw_case_number){
        sw_read_group(entry), (double)sw_read_integer(reader, entry, 1, SW_MAX_DEGREE)};
  for (int k = 0; k < spec->degree_count; k++)
    if (!spec->degrees[k].group.name) {
      spec->model.degree = (int)spec->degrees[k].value;
      spec->degrees[k].value = 0;
    }
}

static void read_penalty_values(sw_reader *reader, sw_node *node) {
  sw_case *spec = reader->spec;
  if (!sw_read_groups(reader, node))
    return;
  if (node->count == 0)
    sw_read_fail(reader, node, "the value is missing");
  spec->etas = sw_read_new(reader, sw_case_number, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    spec->etas[spec->eta_count++] =
        (sw_case_number){sw_read_group(entry), sw_read_number(reader, entry, SW_NOT_NEGATIVE)};
}

void sw_read_penalty(sw_reader *reader, sw_node *node) {
  if (!sw_read_map(reader, node, SW_WORDS("method", "factor", "value", "scale", "flux", "search")))
    return;
  sw_penalty_choice *penalty = &reader->spec->model.penalty;
  *penalty = (sw_penalty_choice){.factor = 1.1};
  sw_node *values = sw_node_child(node, "value");
  read_penalty_values(reader, values);
  penalty->by_hand = reader->spec->eta_count > 0;
  if (sw_node_child(values, "default")) {
    sw_read_one_of(reader, node, SW_WORDS("value", "method"));
    sw_read_one_of(reader, node, SW_WORDS("value", "factor"));
  } else {
    penalty->method = (sw_penalty_method)sw_read_choice(
        reader, sw_read_default(reader, node, "method", "traction"), sw_case_penalty_names, 3);
    const char *usual = penalty->method == SW_PENALTY_CLASSIC ? "1" : "1.1";
    penalty->factor =
        sw_read_number(reader, sw_read_default(reader, node, "factor", usual), SW_POSITIVE);
  }
  penalty->scale =
      sw_read_number(reader, sw_read_default(reader, node, "scale", "1"), SW_NOT_NEGATIVE);
  penalty->search = (sw_penalty_search)sw_read_choice(
      reader, sw_read_default(reader, node, "search", "auto"), sw_case_search_names, 3);
}

/* A value set by hand was tuned for some flux, and the weighted one can have the shorter step. */
void sw_read_flux(sw_reader *reader, sw_node *node) {
  sw_penalty_choice *penalty = &reader->spec->model.penalty;
  bool by_hand = sw_model_has_hand_values(&reader->spec->model);
  penalty->flux_given = sw_node_child(node, "flux");
  penalty->flux = (sw_flux)sw_read_choice(
      reader, sw_read_default(reader, node, "flux", sw_case_flux_names[!by_hand]),
      sw_case_flux_names, 2);
}

/* A lone name that is no constant was meant as a keyword. */
static bool is_keyword(const sw_reader *reader, const char *text) {
  for (int k = 0; k < reader->constants.count; k++)
    if (sw_name_matches(text, reader->constants.names[k]))
      return false;
  return !text[sw_identifier_length(text)];
}

static void read_step(sw_reader *reader, sw_node *node, sw_time_choice *time) {
  const char *text = sw_read_text(reader, node);
  if (text && is_keyword(reader, text)) {
    time->method = (sw_step_method)sw_read_choice(reader, node, SW_WORDS("auto", "sharp"), 2);
    return;
  }
  time->method = SW_STEP_GIVEN;
  time->step = sw_read_number(reader, node, SW_POSITIVE);
}

void sw_read_time(sw_reader *reader, sw_node *node) {
  if (!sw_read_map(
          reader, node,
          SW_WORDS("end", "steps", "step", "safety", "scheme", "local", "remove_dispersion")))
    return;
  sw_time_choice *time = &reader->spec->model.time;
  time->place = node->place;
  sw_read_one_of(reader, node, SW_WORDS("end", "steps"));
  time->end = sw_read_number(reader, sw_node_child(node, "end"), SW_POSITIVE);
  time->steps = sw_read_integer(reader, sw_node_child(node, "steps"), 1, SW_MAX_STEPS);
  read_step(reader, sw_read_default(reader, node, "step", "auto"), time);
  sw_node *safety = sw_read_default(reader, node, "safety", "0.99");
  time->safety = sw_read_number(reader, safety, SW_POSITIVE);
  if (time->safety > 1)
    sw_read_fail(reader, safety, "must be at most 1. To pass the bound, set time.step to a number");
  const char *schemes[SW_SCHEME_COUNT];
  for (int k = 0; k < SW_SCHEME_COUNT; k++)
    schemes[k] = sw_schemes[k]->name;
  time->scheme = sw_schemes[sw_read_choice(
      reader, sw_read_default(reader, node, "scheme", schemes[0]), schemes, SW_SCHEME_COUNT)];
  time->local = sw_read_flag(reader, sw_read_default(reader, node, "local", "false"));
  time->remove_dispersion =
      sw_read_flag(reader, sw_read_default(reader, node, "remove_dispersion", "false"));
}

#include "io/case/load.h"

#include "io/case/binding.h"
#include "io/case/choices.h"
#include "io/case/inputs.h"
#include "io/case/make_mesh.h"
#include "io/case/sections.h"
#include "io/text/decode.h"
#include "io/text/names.h"
#include "io/text/yaml_tree.h"
#include "kernels/mesh/draft.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1, MAX_CASE_MEGABYTES = 16, MAX_CONSTANTS = 1000 };

static bool mentions(const sw_node *node, const char *name) {
  bool found = strcasestr(node->text, name);
  for (const sw_node *child = node->first; child && !found; child = child->next)
    found = mentions(child, name);
  return found;
}

static void read_constant(sw_reader *reader, sw_node *entry) {
  sw_constants *constants = &reader->constants;
  if (!sw_formula_check_name(entry->key, reader->error)) {
    sw_read_blame(reader, entry);
    return;
  }
  if (entry->added && !mentions(reader->spec->document, entry->key))
    sw_read_fail(reader, entry, "the case neither has nor uses this constant. %s",
                 sw_name_advice(entry->key, constants->names, constants->count).text);
  constants->values[constants->count] = sw_read_number(reader, entry, SW_ANY_NUMBER);
  constants->names[constants->count++] = entry->key;
}

static void read_constants(sw_reader *reader, sw_node *node) {
  if (!sw_read_map(reader, node, NULL))
    return;
  if (node->count > MAX_CONSTANTS)
    sw_read_fail(reader, node, "there are more than the limit of %d", MAX_CONSTANTS);
  reader->constants.names = sw_read_new(reader, const char *, node->count);
  reader->constants.values = sw_read_new(reader, double, node->count);
  for (sw_node *entry = node->first; sw_readable(reader, entry); entry = entry->next)
    read_constant(reader, entry);
}

static void read_physics(sw_reader *reader, sw_node *root) {
  sw_case *spec = reader->spec;
  const char *names[SW_MAX_PHYSICS];
  int count = sw_physics_names(names);
  const sw_physics *physics = spec->model.physics = sw_all_physics[sw_read_choice(
      reader, sw_read_required(reader, root, "physics"), names, count)];
  sw_node *polarization = sw_node_child(root, "polarization");
  if (!physics->out_of_plane)
    sw_read_fail(reader, polarization, "only `physics: maxwell` takes it");
  if (sw_read_choice(reader, polarization, SW_WORDS("in-plane", "out-of-plane"), 2) &&
      physics->out_of_plane)
    spec->model.physics = physics->out_of_plane;
  if (physics->field == SW_FREE_COMPONENTS) {
    spec->model.components = (int)sw_read_integer(
        reader, sw_read_default(reader, root, "components", "1"), 1, SW_MAX_COMPONENTS);
  } else {
    sw_read_fail(reader, sw_node_child(root, "components"), "only `physics: general` takes it");
  }
  /* Most physics are the same in any consistent units, SI among them. */
  spec->si_units =
      sw_read_choice(reader, sw_node_child(root, "units"), SW_WORDS("natural", "si"), 2);
}

static void read_fields(sw_reader *reader, sw_node *root) {
  sw_case *spec = reader->spec;
  unsigned all = SW_USES_SPACE | SW_USES_TIME;
  sw_node *initial = sw_read_map(reader, sw_node_child(root, "initial"), SW_WORDS("value", "rate"));
  spec->initial_value = sw_read_field(reader, sw_node_child(initial, "value"), all);
  spec->initial_rate = sw_read_field(reader, sw_node_child(initial, "rate"), all);
  spec->forcing = sw_read_field(reader, sw_node_child(root, "forcing"), all);
  spec->exact = sw_read_field(reader, sw_node_child(root, "exact"), all);
}

static const char *const top_keys[] = {
    "physics",   "sampling",    "components",   "units",     "constants", "mesh",   "degree",
    "materials", "boundaries",  "sponge",       "initial",   "forcing",   "exact",  "sources",
    "receivers", "penalty",     "time",         "precision", "output",    "format", "accuracy",
    "fluids",    "attenuation", "polarization", "open",      "incident",  "shots",  NULL};

/* Entries that only hold anchors have done their work. Before any key can be called unknown, the
 * file must not be of a later format. */
static void prepare_root(sw_reader *reader, sw_node *root) {
  for (sw_node *entry = root->first; entry; entry = entry->next) {
    if (sw_name_matches(entry->key, "format") &&
        sw_read_integer(reader, entry, 1, INT32_MAX) > FORMAT)
      sw_read_fail(reader, entry, "this sipwave reads case files of format %d: use a newer one",
                   FORMAT);
    if (!strncasecmp(entry->key, "x-", 2) || sw_name_matches(entry->key, "definitions") ||
        (entry->aliased && !sw_name_among(entry->key, top_keys)))
      sw_node_remove(entry);
  }
}

static void read_case(sw_reader *reader, sw_node *root) {
  prepare_root(reader, root);
  if (!sw_read_map(reader, root, top_keys))
    return;
  read_constants(reader, sw_node_child(root, "constants"));
  read_physics(reader, root);
  reader->spec->model.open = sw_case_openings(root);
  sw_read_accuracy(reader, sw_node_child(root, "accuracy"));
  sw_read_mesh(reader, sw_read_required(reader, root, "mesh"));
  sw_read_degree(reader, sw_read_default(reader, root, "degree", ""));
  sw_read_materials(reader, sw_read_required(reader, root, "materials"));
  sw_read_sampling(reader, root);
  sw_read_boundaries(reader, sw_node_child(root, "boundaries"));
  sw_read_open(reader, root);
  sw_read_sponge(reader, sw_node_child(root, "sponge"));
  read_fields(reader, root);
  sw_read_points(reader, root);
  sw_read_incident(reader, sw_node_child(root, "incident"));
  sw_read_penalty(reader, sw_read_default(reader, root, "penalty", ""));
  sw_read_time(reader, sw_read_default(reader, root, "time", ""));
  sw_read_flux(reader, sw_node_child(root, "penalty"));
  sw_read_fluids(reader, root);
  sw_read_attenuation(reader, root);
  reader->spec->model.precision =
      (sw_precision)sw_read_choice(reader, sw_read_default(reader, root, "precision", "double"),
                                   SW_WORDS("double", "single"), 2);
  sw_read_output(reader, sw_read_default(reader, root, "output", ""));
  reader->spec->model.draws =
      reader->spec->output.snapshots > 0 || reader->spec->model.watch.frequencies.count > 0 ||
      reader->spec->model.watch.surface_count > 0 || reader->spec->exact.count > 0;
  sw_read_default(reader, root, "format", "1");
}

static bool parse_case(sw_case *spec, const char *path, const char *given, sw_error *error) {
  spec->path = sw_pool_format(spec->pool, error, "%s", path);
  char *text = !spec->path ? NULL
               : given     ? sw_text_decode(given, error)
                           : sw_text_load(path, MAX_CASE_MEGABYTES, error);
  if (!text)
    return false;
  if (strstr(text, "$MeshFormat") == text)
    sw_error_set(error, SW_BAD_INPUT, "%s:1: this is a mesh: name it in a case, under mesh.file",
                 path);
  else
    spec->document =
        sw_yaml_parse(spec->pool, text, spec->path, !given || strchr(given, '\n'), error);
  free(text);
  if (spec->document && spec->document->kind != SW_NODE_MAP)
    return sw_fail(error, SW_BAD_INPUT,
                   "%s: this is %s: `sipwave new acoustic` prints one to start from",
                   spec->document->place,
                   spec->document->kind == SW_NODE_EMPTY ? "empty, not a case" : "not a case");
  return spec->document;
}

static sw_case *load(const char *path, const sw_case_inputs *inputs, const char *const *overrides,
                     int override_count, const char *label, sw_error *error) {
  sw_case *spec = sw_new(sw_case, 1, error);
  if (!spec)
    return NULL;
  spec->pool = sw_pool_create(error);
  if (spec->pool && parse_case(spec, path, inputs ? inputs->text : NULL, error)) {
    sw_reader reader = {.spec = spec, .inputs = inputs, .override_label = label, .error = error};
    for (int k = 0; k < override_count && !sw_failed(error); k++)
      sw_apply_override(&reader, overrides[k]);
    read_case(&reader, spec->document);
  }
  if (sw_failed(error)) {
    sw_case_free(spec);
    return NULL;
  }
  spec->model.make_mesh = sw_case_make_mesh;
  spec->model.bind = sw_case_bind;
  spec->model.context = spec;
  spec->model.mesh = sw_case_outline_mesh(spec);
  return spec;
}

sw_case *sw_case_load(const char *path, const char *const *overrides, int override_count,
                      sw_error *error) {
  return sw_case_load_given(path, NULL, overrides, override_count, error);
}

sw_case *sw_case_load_given(const char *path, const sw_case_inputs *inputs,
                            const char *const *overrides, int override_count, sw_error *error) {
  return load(path, inputs, overrides, override_count, "setting ", error);
}

sw_case *sw_case_load_labelled(const char *path, const char *const *overrides, int override_count,
                               const char *label, sw_error *error) {
  return load(path, NULL, overrides, override_count, label, error);
}

void sw_case_free(sw_case *spec) {
  if (spec && spec->mesh.kept)
    sw_draft_free(*spec->mesh.kept);
  if (spec)
    sw_pool_free(spec->pool);
  free(spec);
}

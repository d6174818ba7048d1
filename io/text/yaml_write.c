#include "io/text/names.h"
#include "io/text/yaml_tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

static bool emit_scalar(yaml_emitter_t *emitter, const char *text) {
  bool like_null = !*text || !strcmp(text, "~") || sw_name_matches(text, "null");
  bool plain = !like_null && !strchr(text, '(');
  yaml_event_t event;
  return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, plain, 1,
                                      YAML_ANY_SCALAR_STYLE) &&
         yaml_emitter_emit(emitter, &event);
}

/* Lists and maps go in brackets unless they hold a map. */
static bool fits_one_line(const sw_node *node) {
  if (!node->parent)
    return false;
  for (const sw_node *child = node->first; child; child = child->next)
    if (child->kind == SW_NODE_MAP)
      return false;
  return true;
}

static bool emit_node(yaml_emitter_t *emitter, const sw_node *node) {
  if (node->kind == SW_NODE_SCALAR)
    return emit_scalar(emitter, node->text);
  bool list = node->kind == SW_NODE_LIST, flow = fits_one_line(node);
  yaml_event_t event;
  if (list)
    yaml_sequence_start_event_initialize(
        &event, NULL, NULL, 1, flow ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
  else
    yaml_mapping_start_event_initialize(&event, NULL, NULL, 1,
                                        flow ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
  if (!yaml_emitter_emit(emitter, &event))
    return false;
  for (const sw_node *child = node->first; child; child = child->next)
    if (!(list || emit_scalar(emitter, child->key)) || !emit_node(emitter, child))
      return false;
  if (list)
    yaml_sequence_end_event_initialize(&event);
  else
    yaml_mapping_end_event_initialize(&event);
  return yaml_emitter_emit(emitter, &event);
}

static bool emit_document(FILE *stream, const sw_node *root) {
  yaml_emitter_t emitter;
  if (!yaml_emitter_initialize(&emitter))
    return false;
  yaml_emitter_set_output_file(&emitter, stream);
  yaml_emitter_set_unicode(&emitter, 1);
  yaml_emitter_set_width(&emitter, -1);
  yaml_event_t event;
  bool done = yaml_emitter_open(&emitter) &&
              yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
              yaml_emitter_emit(&emitter, &event) && emit_node(&emitter, root) &&
              yaml_document_end_event_initialize(&event, 1) &&
              yaml_emitter_emit(&emitter, &event) && yaml_emitter_close(&emitter);
  yaml_emitter_delete(&emitter);
  return done;
}

char *sw_yaml_text(const sw_node *root, sw_error *error) {
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  bool done = stream && emit_document(stream, root);
  if (stream && fclose(stream) == 0 && done)
    return text;
  free(text);
  sw_error_set(error, SW_SYSTEM, "cannot write YAML: memory ran out, or a path is not UTF-8");
  return NULL;
}

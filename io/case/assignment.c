#include "io/case/assignment.h"

#include "io/text/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How well a key names a group. Only the best matches count. */
enum { NO_MATCH, LOOSE_SIDE, LOOSE_NAME, BOX_SIDE, NUMBER, EXACT_NAME };

static int match(const char *key, double number, const sw_group *group) {
  bool from_file = group->number != 0;
  if (group->name && !strcmp(key, group->name))
    return from_file ? EXACT_NAME : BOX_SIDE;
  if (from_file && number == group->number)
    return NUMBER;
  if (group->name && sw_name_matches(key, group->name))
    return from_file ? LOOSE_NAME : LOOSE_SIDE;
  return NO_MATCH;
}

static double number_in(const char *key) {
  double number = 0;
  return sw_number_parse(key, &number) ? number : 0;
}

bool sw_key_names_group(const char *key, const sw_mesh *mesh, int group) {
  int own = strcmp(key, "default") ? match(key, number_in(key), &mesh->groups[group]) : NO_MATCH;
  for (int g = 0; own != NO_MATCH && g < mesh->group_count; g++)
    if (mesh->groups[g].dimension == mesh->groups[group].dimension &&
        match(key, number_in(key), &mesh->groups[g]) > own)
      return false;
  return own != NO_MATCH;
}

sw_short_text sw_group_text(const sw_group *group) {
  return group->name ? sw_excerpt(group->name) : sw_number_text(group->number);
}

static bool fail_unknown(const sw_node *entry, const sw_mesh *mesh, int dimension, bool elsewhere,
                         sw_error *error) {
  sw_short_text *texts = sw_new(sw_short_text, mesh->group_count, error);
  const char **names = sw_new(const char *, mesh->group_count + 1, error);
  if (texts && names) {
    int count = 0;
    for (int g = 0; g < mesh->group_count; g++)
      if (mesh->groups[g].dimension == dimension) {
        texts[count] = sw_group_text(&mesh->groups[g]);
        names[count] = texts[count].text;
        count++;
      }
    names[count++] = "default";
    sw_error_set(error, SW_BAD_INPUT, "%s: %s: the mesh has no group of %s called '%s'%s. %s",
                 entry->place, sw_node_path(entry).text,
                 dimension == mesh->dimension ? "cells" : "faces", sw_excerpt(entry->key).text,
                 elsewhere ? " (that group is of another dimension)" : "",
                 sw_name_advice(entry->key, names, count).text);
  }
  free(names);
  free(texts);
  return false;
}

static bool fail_ambiguous(const sw_node *entry, const char *first, const char *second,
                           sw_error *error) {
  return sw_fail(error, SW_BAD_INPUT,
                 "%s: %s: this may mean the group '%s' or '%s': spell it as one", entry->place,
                 sw_node_path(entry).text, sw_excerpt(first).text, sw_excerpt(second).text);
}

static bool claim_group(sw_assignment *assignment, int index, int group, sw_error *error) {
  int earlier = assignment->group_entries[group];
  assignment->group_entries[group] = index;
  if (earlier == SW_NONE)
    return true;
  const sw_node *entry = assignment->entries[index], *other = assignment->entries[earlier];
  return sw_fail(error, SW_BAD_INPUT,
                 "%s: %s: this is the same group as '%s' at %s: keep one of them", entry->place,
                 sw_node_path(entry).text, sw_excerpt(other->key).text, other->place);
}

static bool claim_groups(sw_assignment *assignment, int index, const sw_mesh *mesh, int dimension,
                         sw_error *error) {
  const sw_node *entry = assignment->entries[index];
  double number = number_in(entry->key);
  int best = NO_MATCH;
  bool elsewhere = false;
  for (int g = 0; g < mesh->group_count; g++) {
    int quality = match(entry->key, number, &mesh->groups[g]);
    if (mesh->groups[g].dimension != dimension)
      elsewhere = elsewhere || quality != NO_MATCH;
    else if (quality > best)
      best = quality;
  }
  if (best == NO_MATCH)
    return fail_unknown(entry, mesh, dimension, elsewhere, error);

  const char *name = NULL;
  for (int g = 0; g < mesh->group_count; g++) {
    const sw_group *group = &mesh->groups[g];
    if (group->dimension != dimension || match(entry->key, number, group) != best)
      continue;
    if (name && group->name && strcmp(name, group->name) != 0)
      return fail_ambiguous(entry, name, group->name, error);
    name = group->name;
    if (!claim_group(assignment, index, g, error))
      return false;
  }
  return true;
}

static void choose(sw_assignment *assignment, const sw_mesh *mesh, int32_t label) {
  int chosen = SW_NONE, rival = SW_NONE;
  for (int k = 0; k < mesh->labels[label].count; k++) {
    int entry = assignment->group_entries[mesh->labels[label].groups[k]];
    if (chosen == SW_NONE)
      chosen = entry;
    else if (entry != SW_NONE &&
             !sw_node_equal(assignment->entries[entry], assignment->entries[chosen]))
      rival = entry;
  }
  assignment->chosen[label] = chosen == SW_NONE ? assignment->default_entry : chosen;
  assignment->rival[label] = rival;
}

bool sw_assign(const sw_node *section, const sw_mesh *mesh, int dimension, sw_pool *pool,
               sw_assignment *assignment, sw_error *error) {
  *assignment = (sw_assignment){
      .entries = sw_pool_new(pool, const sw_node *, section ? section->count : 0, error),
      .default_entry = SW_NONE,
      .chosen = sw_pool_new(pool, int, mesh->label_count, error),
      .rival = sw_pool_new(pool, int, mesh->label_count, error),
      .group_entries = sw_pool_new(pool, int, mesh->group_count, error)};
  if (sw_failed(error))
    return false;
  for (int g = 0; g < mesh->group_count; g++)
    assignment->group_entries[g] = SW_NONE;
  for (const sw_node *entry = section ? section->first : NULL; entry; entry = entry->next) {
    int index = assignment->entry_count++;
    assignment->entries[index] = entry;
    if (!strcmp(entry->key, "default"))
      assignment->default_entry = index;
    else if (!claim_groups(assignment, index, mesh, dimension, error))
      return false;
  }
  for (int32_t label = 0; label < mesh->label_count; label++)
    choose(assignment, mesh, label);
  return true;
}

/* Which entry of a section that goes by groups, such as `materials`, applies to each label. */
#ifndef SW_IO_CASE_ASSIGNMENT_H
#define SW_IO_CASE_ASSIGNMENT_H

#include "io/text/names.h"
#include "io/text/node.h"
#include "kernels/mesh/mesh.h"

/* Entries are numbered as the section's children are, and so as the case's arrays are. */
typedef struct {
  int entry_count;
  const sw_node **entries; /* [entry_count] */
  int default_entry;       /* or SW_NONE */
  int *chosen;             /* [label_count]: an entry, or SW_NONE */
  int *rival;              /* [label_count]: another that applies and differs, or SW_NONE */
  int *group_entries;      /* [group_count]: an entry that names the group, or SW_NONE */
} sw_assignment;

/* For groups of this dimension; the section may be null. Fails on a group that the mesh lacks. The
 * arrays are the pool's. */
bool sw_assign(const sw_node *section, const sw_mesh *mesh, int dimension, sw_pool *pool,
               sw_assignment *assignment, sw_error *error);

/* The group's name, or else its number. */
sw_short_text sw_group_text(const sw_group *group);

/* Whether no group of the same dimension suits an entry's key better than this one. */
bool sw_key_names_group(const char *key, const sw_mesh *mesh, int group);

#endif

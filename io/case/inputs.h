/* What a program hands over in place of files: a case names it as `array: NAME`. */
#ifndef SW_IO_CASE_INPUTS_H
#define SW_IO_CASE_INPUTS_H

#include "io/case/reader.h"
#include "io/grid/source.h"
#include "kernels/mesh/draft.h"

typedef struct sw_case_inputs {
  const char *text; /* of the case; null if it is in its file */
  int array_count;
  const sw_grid_array *arrays; /* [array_count] */
  const char *mesh_name;
  const sw_draft *mesh; /* or null */
} sw_case_inputs;

/* Each gives the case's own copy of what the node names, and makes its checksum the node's meaning.
 */
const sw_grid_array *sw_read_array(sw_reader *reader, sw_node *node);
const sw_draft *sw_read_given_mesh(sw_reader *reader, sw_node *node);

#endif

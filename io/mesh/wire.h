/* What the Gmsh helper hands back: warnings, and then a draft or a failure. */
#ifndef SW_IO_MESH_WIRE_H
#define SW_IO_MESH_WIRE_H

#include "kernels/mesh/draft.h"

#include <stdio.h>

/* The helper writes to this file descriptor, for scripts may print. */
enum { SW_WIRE_DESCRIPTOR = 3 };

void sw_wire_put_start(FILE *stream);
void sw_wire_put_warning(FILE *stream, const char *message);
void sw_wire_put_failure(FILE *stream, const sw_error *error);
void sw_wire_put_draft(FILE *stream, const sw_draft *draft);

/* Safe on any bytes. */
sw_draft *sw_wire_get(FILE *stream, const sw_observer *observer, sw_error *error);

#endif

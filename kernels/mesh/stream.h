/* Parts of a mesh as bytes, for another process of the same build. */
#ifndef SW_KERNELS_MESH_STREAM_H
#define SW_KERNELS_MESH_STREAM_H

#include "kernels/mesh/mesh.h"

#include <stdio.h>

/* A failure to write shows in ferror(). */
void sw_put(FILE *stream, const void *items, int64_t count, size_t size);
void sw_put_integer(FILE *stream, int64_t value);
void sw_put_text(FILE *stream, const char *text);

/* Each fails if the stream ends early, or if `error` has failed already. */
bool sw_get(FILE *stream, void *items, int64_t count, size_t size, sw_error *error);

/* Fails unless it is from `least` to `most`, and then returns `least`. */
int64_t sw_get_integer(FILE *stream, int64_t least, int64_t most, sw_error *error);

/* Into text[SW_MESSAGE_SIZE]; longer text was cut when it was put. */
bool sw_get_text(FILE *stream, char *text, sw_error *error);

/* The groups and labels. The mesh that gets them has label 0 alone. */
void sw_put_groups(FILE *stream, const sw_mesh *mesh);
bool sw_get_groups(FILE *stream, sw_mesh *mesh, sw_error *error);

#endif

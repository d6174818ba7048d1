/* What a checkpoint's numbers and fields are called. It is text, with a line for each in the order
 * of the file: "numbers NAME COUNT" or "field NAME". */
#ifndef SW_IO_OUTPUT_CHECKPOINT_CONTENTS_H
#define SW_IO_OUTPUT_CHECKPOINT_CONTENTS_H

#include "kernels/model/state.h"

/* Release these with free(). The second is for format 1, which names nothing. */
char *sw_contents_of(const sw_state *state, sw_error *error);
char *sw_contents_of_format_1(int64_t number_count, sw_error *error);

/* Lists the names, which stay in `text`, with each list's part of numbers[count]. False if the text
 * is not such contents, or if they do not add up to `count`. */
bool sw_contents_parse(char *text, double *numbers, int64_t count, sw_state *parts);

#endif

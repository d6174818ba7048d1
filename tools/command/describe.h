/* A summary, told to people. */
#ifndef SW_TOOLS_COMMAND_DESCRIBE_H
#define SW_TOOLS_COMMAND_DESCRIBE_H

#include "tools/command/commands.h"

/* What was chosen and why: the part that is known before the stepping. */
void describe_setup(const invocation *call, const json_t *summary);

/* The value at a path such as "time_step.used"; null, NaN or "" if there is none. */
const json_t *value_at(const json_t *object, const char *path);
double number_at(const json_t *object, const char *path);
const char *text_at(const json_t *object, const char *path);

/* "21.3 to 24", or one number if the two look the same. */
sw_short_text range_text(double least, double most);

/* Lines that several commands print. `energy` is a summary's object of that name.
 */
void describe_stability(const invocation *call, const json_t *summary);
void describe_energy_label(const invocation *call, const json_t *energy);

#endif

/* The variants of a case that `compare` runs. */
#ifndef SW_TOOLS_COMMAND_VARIANTS_H
#define SW_TOOLS_COMMAND_VARIANTS_H

#include "tools/command/commands.h"

enum { MAX_VARIANTS = 100, MAX_CHANGES = 32 };

typedef struct {
  const char *name;
  int change_count;
  const char *changes[MAX_CHANGES]; /* each KEY=VALUE, as for --set */
  char *text;                       /* that the above point into, if the user wrote them */
} variant;

typedef struct {
  int count;
  variant variants[MAX_VARIANTS]; /* the first is the estimated one */
  variant *higher;                /* the one of a higher degree, or null */
  variant inherited;              /* what `accuracy` chose for the first, and so for all */
  json_t *texts;                  /* that made changes point into */
} variant_list;

/* Collective. Those of --variant, or else the usual ones; each is checked to give a valid case. */
variant_list *variants_create(const invocation *call, const sw_case *spec, sw_error *error);
void variants_free(variant_list *list);

/* Completes the other variants, once the first one's case has been set up. */
void variants_follow_first(variant_list *list, const sw_case *first);

/* Collective. Unless `end` is 0, it is the case's end wherever the variant sets no other. */
sw_case *load_variant(const invocation *call, const variant_list *list, const variant *chosen,
                      double end, sw_error *error);

#endif

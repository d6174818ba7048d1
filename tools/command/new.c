#include "tools/command/commands.h"

#include "io/text/names.h"

/* The files in starters/, which the build embeds. */
extern const unsigned char starter_acoustic[], starter_elastic[], starter_maxwell[],
    starter_general[];

static bool print_starter(invocation *call, json_t *result, sw_error *error) {
  static const unsigned char *const starters[] = {[SW_ACOUSTIC] = starter_acoustic,
                                                  [SW_ELASTIC] = starter_elastic,
                                                  [SW_MAXWELL] = starter_maxwell,
                                                  [SW_GENERAL] = starter_general};
  int count = sizeof starters / sizeof *starters;
  if (option_given(call, "set"))
    return sw_fail(error, SW_BAD_INPUT, "`new` takes no --set: give it to `run`, or edit the case");
  for (int physics = 0; physics < count; physics++)
    if (sw_name_matches(call->argument, sw_case_physics_names[physics])) {
      const char *text = (const char *)starters[physics];
      emit(call, "%s", text);
      json_object_set_new(result, "physics", json_string(sw_case_physics_names[physics]));
      json_object_set_new(result, "case", json_string(text));
      return true;
    }
  return sw_fail(error, SW_BAD_INPUT, "there is no physics '%s'. %s",
                 sw_excerpt(call->argument).text,
                 sw_name_advice(call->argument, sw_case_physics_names, count).text);
}

const command new_command = {
    .name = "new",
    .argument = "PHYSICS",
    .summary = "print a commented case that runs as it is",
    .details = "PHYSICS is acoustic, elastic, maxwell or general. For example:\n"
               "  sipwave new elastic > case.yaml\n"
               "  sipwave run case.yaml\n",
    .run = print_starter,
};

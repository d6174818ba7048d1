#include "tools/command/commands.h"

#include "io/text/names.h"

static bool print_starter(invocation *call, json_t *result, sw_error *error) {
  if (option_given(call, "set"))
    return sw_fail(error, SW_BAD_INPUT, "`new` takes no --set: give it to `run`, or edit the case");
  const sw_physics *physics = sw_physics_called(call->argument);
  const char *names[SW_MAX_PHYSICS];
  int count = sw_physics_names(names);
  if (!physics)
    return sw_fail(error, SW_BAD_INPUT, "there is no physics '%s'. %s",
                   sw_excerpt(call->argument).text,
                   sw_name_advice(call->argument, names, count).text);
  emit(call, "%s", physics->starter);
  json_object_update_new(result,
                         json_pack("{ss ss}", "physics", physics->name, "case", physics->starter));
  return true;
}

const command new_command = {
    .name = "new",
    .argument = "PHYSICS",
    .summary = "print a commented case that runs as it is",
    .details = "PHYSICS is a case's `physics`, such as acoustic, elastic, maxwell or general:\n"
               "  sipwave new elastic > case.yaml\n"
               "  sipwave run case.yaml\n",
    .run = print_starter,
};

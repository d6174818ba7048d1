#include "io/report/report.h"
#include "io/output/files.h"
#include "io/output/summary.h"
#include "tools/command/commands.h"

static bool report(invocation *call, json_t *result, sw_error *error) {
  sw_folder *folder = sw_folder_open(call->argument, SW_FOLDER_ADD, call->comm, error);
  bool written = folder && sw_report_write(folder, error);
  if (written) {
    sw_path page = sw_path_join(sw_folder_path(folder), SW_REPORT_FILE);
    json_object_set_new(result, "report", sw_json_text(page.text));
    say(call, "Wrote %s\n", page.text);
  }
  sw_folder_close(folder);
  return written;
}

const command report_command = {
    .name = "report",
    .argument = "DIR",
    .summary = "write an output folder's report.html again",
    .details = "Makes the page from the files in the folder of a run, an estimate or a\n"
               "comparison. The run may have been stopped or killed, or may still be going.\n",
    .run = report,
};

#include "io/output/inventory.h"

#include "io/output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEADING "files written by sipwave, format "

enum { FORMAT = 1, LINE_SIZE = 256 };

static FILE *open_inventory(const char *directory) {
  return fopen(sw_path_join(directory, SW_INVENTORY_FILE).text, "re");
}

/* A sound file has a receiver's name, which has no slash. */
static size_t sound_name_length(const char *name) {
  size_t folder = strspn(name, "abcdefghijklmnopqrstuvwxyz"),
         end = folder + 1 + (name[folder] == '/' ? strcspn(name + folder + 1, "/\n") : 0);
  return end > folder + 5 && strncmp(name + end - 4, ".wav", 4) == 0 ? end : 0;
}

/* Skips the heading, and any line that could lead out of the folder. */
static bool next_name(FILE *file, char name[LINE_SIZE]) {
  while (fgets(name, LINE_SIZE, file)) {
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789.-_/");
    length = name[length] == '\n' ? length : sound_name_length(name);
    if (length > 0 && name[length] == '\n' && !strchr("./", name[0]) && !strstr(name, "../") &&
        !strstr(name, "/..")) {
      name[length] = 0;
      return true;
    }
  }
  return false;
}

bool sw_inventory_has(const char *directory, const char *name) {
  FILE *file = open_inventory(directory);
  if (!file)
    return false;
  char listed[LINE_SIZE];
  bool found = false;
  while (!found && next_name(file, listed))
    found = strcmp(listed, name) == 0;
  fclose(file);
  return found;
}

bool sw_inventory_add(const char *directory, const char *name, sw_error *error) {
  sw_path path = sw_path_join(directory, SW_INVENTORY_FILE);
  int descriptor = open(path.text, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return sw_fail_writing(path.text, error);
  char line[LINE_SIZE];
  off_t size = lseek(descriptor, 0, SEEK_END);
  if (size == 0)
    snprintf(line, sizeof line, HEADING "%d\n%s\n", FORMAT, name);
  else
    snprintf(line, sizeof line, "%s\n", name);
  bool ok = sw_write_all(descriptor, line, strlen(line)) || sw_fail_writing(path.text, error);
  if (!ok && ftruncate(descriptor, size) != 0) /* half a line would spoil the next */
    sw_fail_writing(path.text, error);
  close(descriptor);
  return ok;
}

bool sw_inventory_check(const char *directory, sw_error *error) {
  FILE *file = open_inventory(directory);
  if (!file)
    return true;
  char line[LINE_SIZE];
  bool empty = !fgets(line, sizeof line, file);
  fclose(file);
  if (empty)
    return true;
  sw_path path = sw_path_join(directory, SW_INVENTORY_FILE);
  if (strncmp(line, HEADING, strlen(HEADING)) != 0)
    return sw_fail(error, SW_BAD_INPUT, "%s is damaged: " SW_MEND_OTHER_FOLDER, path.text);
  return sw_check_format(path.text, strtod(line + strlen(HEADING), NULL), FORMAT, error);
}

double sw_inventory_bytes(const char *directory) {
  FILE *file = open_inventory(directory);
  if (!file)
    return 0;
  double bytes = 0;
  struct stat status;
  for (char name[LINE_SIZE]; next_name(file, name);)
    if (lstat(sw_path_join(directory, name).text, &status) == 0)
      bytes += (double)status.st_size;
  fclose(file);
  return bytes;
}

static bool remove_subfolder(char *path, sw_error *error) {
  struct stat status;
  path[strlen(path) - 1] = 0;
  if (lstat(path, &status) != 0 || !S_ISDIR(status.st_mode))
    return true;
  if (!sw_inventory_remove_all(path, error))
    return false;
  unlink(sw_path_join(path, SW_INVENTORY_FILE).text);
  rmdir(path);
  return true;
}

static bool remove_entry(const char *directory, const char *name, sw_error *error) {
  sw_path path = sw_path_join(directory, name);
  if (path.text[0] && name[strlen(name) - 1] == '/')
    return remove_subfolder(path.text, error);
  sw_partial_discard(path.text);
  if (unlink(path.text) != 0 && errno != ENOENT)
    return sw_fail(error, SW_SYSTEM, "cannot remove %s: %s", path.text, strerror(errno));
  if (strchr(name, '/'))
    rmdir(dirname(path.text));
  return true;
}

bool sw_inventory_remove_all(const char *directory, sw_error *error) {
  /* The checkpoint goes first, so that a kill cannot leave it without the files that it needs. */
  bool ok = !sw_inventory_has(directory, SW_CHECKPOINT_FILE) ||
            remove_entry(directory, SW_CHECKPOINT_FILE, error);
  FILE *file = open_inventory(directory);
  if (!file)
    return ok;
  char name[LINE_SIZE];
  while (ok && next_name(file, name))
    ok = remove_entry(directory, name, error);
  fclose(file);
  sw_path path = sw_path_join(directory, SW_INVENTORY_FILE);
  return ok && (truncate(path.text, 0) == 0 || sw_fail_writing(path.text, error));
}

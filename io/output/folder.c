#include "io/output/folder.h"

#include "io/output/files.h"
#include "io/output/inventory.h"
#include "kernels/support/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

struct sw_folder {
  char *path;
  const sw_comm *comm;
  bool resumes;

  /* On rank 0 alone. */
  int lock;          /* the open inventory, or -1; the system unlocks it when the process ends */
  int levels_made;   /* how many of the path's last parts did not exist */
  bool holds_old;    /* files that go before the first new one comes */
  bool adopts_files; /* sipwave's names are sipwave's, listed or not */
};

static bool make_directories(sw_folder *folder, const char *path, sw_error *error) {
  struct stat status;
  if (stat(path, &status) == 0)
    return S_ISDIR(status.st_mode) ||
           sw_fail(error, SW_BAD_INPUT, "%s is a file, not a folder: " SW_MEND_OTHER_FOLDER, path);
  char *parent = sw_copy_text(path, error);
  bool ok = parent && make_directories(folder, dirname(parent), error);
  free(parent);
  if (ok && mkdir(path, 0777) == 0)
    folder->levels_made++;
  else if (ok && errno != EEXIST)
    ok = sw_fail(error, SW_SYSTEM, "cannot make the folder %s: %s", path, strerror(errno));
  return ok;
}

/* A file system that has no locks is used without one. */
static bool take_lock(sw_folder *folder, sw_error *error) {
  int descriptor =
      open(sw_path_join(folder->path, SW_INVENTORY_FILE).text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return sw_fail_writing(folder->path, error);
  struct stat status;
  if ((flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
      (fstat(descriptor, &status) == 0 && status.st_nlink == 0)) {
    close(descriptor);
    return sw_fail(error, SW_BAD_INPUT,
                   "another sipwave run is using the output folder %s: wait for it to end, "
                   "or " SW_MEND_OTHER_FOLDER,
                   folder->path);
  }
  folder->lock = descriptor;
  return true;
}

static bool holds_checkpoint(const char *path) {
  return sw_file_exists(sw_path_join(path, SW_CHECKPOINT_FILE).text);
}

static bool can_resume(const sw_folder *folder) {
  return holds_checkpoint(folder->path) ||
         holds_checkpoint(sw_path_join(folder->path, sw_shot_folder(0).text).text);
}

static bool check_empty(const sw_folder *folder, sw_error *error) {
  DIR *directory = opendir(folder->path);
  if (!directory)
    return sw_fail_reading(folder->path, error);
  bool empty = true;
  for (const struct dirent *entry = NULL; empty && (entry = readdir(directory));)
    empty = strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
            strcmp(entry->d_name, SW_INVENTORY_FILE) == 0;
  closedir(directory);
  return empty ||
         sw_fail(error, SW_BAD_INPUT,
                 "the output folder %s already exists and is not empty: " SW_MEND_START_AGAIN
                 ", %sor " SW_MEND_OTHER_FOLDER,
                 folder->path, can_resume(folder) ? SW_MEND_RESUME ", " : "");
}

static bool check_not_foreign(const sw_folder *folder, const char *name, sw_error *error) {
  sw_path path = sw_path_join(folder->path, name);
  return folder->adopts_files || !sw_file_exists(path.text) ||
         sw_inventory_has(folder->path, name) ||
         sw_fail(
             error, SW_BAD_INPUT,
             "%s is in the way, and sipwave did not write it: move it, or " SW_MEND_OTHER_FOLDER,
             path.text);
}

/* Finds a clash now rather than at the end of a run. */
static bool check_usual_names(const sw_folder *folder, sw_error *error) {
  const char *const names[] = {SW_CASE_FILE, SW_SUMMARY_FILE, SW_CHECKPOINT_FILE, SW_REPORT_FILE};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++)
    if (!check_not_foreign(folder, names[i], error))
      return false;
  return true;
}

static bool prepare(sw_folder *folder, sw_folder_mode mode, sw_error *error) {
  if (!folder->path[0] || strlen(folder->path) > PATH_MAX - NAME_MAX)
    return sw_fail(error, SW_BAD_INPUT, "the output folder's name is empty or too long");
  if (mode == SW_FOLDER_ADD) {
    folder->adopts_files = true;
    return true;
  }
  if (!make_directories(folder, folder->path, error) || !take_lock(folder, error) ||
      !sw_inventory_check(folder->path, error))
    return false;
  folder->resumes = mode == SW_FOLDER_RESUME && can_resume(folder);
  folder->holds_old = !folder->resumes;
  /* A run's files may have been copied here without the hidden inventory. */
  folder->adopts_files =
      folder->resumes &&
      !sw_inventory_has(folder->path,
                        holds_checkpoint(folder->path) ? SW_CHECKPOINT_FILE : SW_SUMMARY_FILE);
  return mode == SW_FOLDER_NEW ? check_empty(folder, error) : check_usual_names(folder, error);
}

sw_folder *sw_folder_open(const char *path, sw_folder_mode mode, const sw_comm *comm,
                          sw_error *error) {
  sw_folder *folder = sw_new(sw_folder, 1, error);
  if (folder) {
    *folder = (sw_folder){.path = sw_copy_text(path, error), .comm = comm, .lock = -1};
    for (size_t end = strlen(path); folder->path && end > 1 && path[end - 1] == '/'; end--)
      folder->path[end - 1] = 0;
    if (folder->path && sw_comm_rank(comm) == 0)
      prepare(folder, mode, error);
  }
  if (!sw_comm_agree(comm, error) || !folder) {
    sw_folder_close(folder);
    return NULL;
  }
  sw_comm_broadcast(comm, 0, &folder->resumes, sizeof folder->resumes);
  return folder;
}

static bool remove_old_files(sw_folder *folder, sw_error *error) {
  if (folder->holds_old && !sw_inventory_remove_all(folder->path, error))
    return false;
  folder->holds_old = false;
  return true;
}

sw_folder *sw_folder_open_part(sw_folder *parent, const char *name, sw_error *error) {
  sw_path entry = sw_path_join(name, "");
  if (sw_comm_rank(parent->comm) == 0 && remove_old_files(parent, error) &&
      !(parent->resumes && sw_inventory_has(parent->path, entry.text)))
    sw_inventory_add(parent->path, entry.text, error);
  if (!sw_comm_agree(parent->comm, error))
    return NULL;
  return sw_folder_open(sw_path_join(parent->path, name).text,
                        parent->resumes ? SW_FOLDER_RESUME : SW_FOLDER_OVERWRITE, parent->comm,
                        error);
}

void sw_folder_close(sw_folder *folder) {
  if (!folder)
    return;
  if (folder->lock >= 0) {
    bool unused = lseek(folder->lock, 0, SEEK_END) == 0;
    if (unused)
      unlink(sw_path_join(folder->path, SW_INVENTORY_FILE).text);
    close(folder->lock);
    char *path = folder->path;
    for (int level = 0; unused && level < folder->levels_made && rmdir(path) == 0; level++)
      path = dirname(path);
  }
  free(folder->path);
  free(folder);
}

const char *sw_folder_path(const sw_folder *folder) {
  return folder->path;
}

const sw_comm *sw_folder_comm(const sw_folder *folder) {
  return folder->comm;
}

bool sw_folder_resumes(const sw_folder *folder) {
  return folder->resumes;
}

bool sw_folder_check_room(const sw_folder *folder, double bytes, sw_error *error) {
  struct statvfs disk;
  if (sw_comm_rank(folder->comm) == 0 && statvfs(folder->path, &disk) == 0 && disk.f_blocks > 0) {
    double room = (double)disk.f_bavail * (double)disk.f_frsize;
    if (folder->holds_old)
      room += sw_inventory_bytes(folder->path);
    if (bytes > room)
      sw_error_set(error, SW_SYSTEM,
                   "the output needs about %.3g GB, and the disk of %s has %.3g GB free: lower "
                   "output.snapshots, set output.trace_interval, or " SW_MEND_OTHER_FOLDER,
                   bytes * 1e-9, folder->path, room * 1e-9);
  }
  return sw_comm_agree(folder->comm, error);
}

bool sw_folder_claim(sw_folder *folder, const char *name, sw_error *error) {
  if (!check_not_foreign(folder, name, error) || !remove_old_files(folder, error))
    return false;
  sw_path path = sw_path_join(folder->path, name);
  if (sw_file_exists(path.text) && sw_inventory_has(folder->path, name))
    return true;
  if (strchr(name, '/') && mkdir(dirname(path.text), 0777) != 0 && errno != EEXIST)
    return sw_fail_writing(path.text, error);
  return sw_inventory_add(folder->path, name, error);
}

void sw_folder_adopt(sw_folder *folder, const char *name, sw_error *error) {
  if (folder->adopts_files)
    sw_inventory_add(folder->path, name, error);
}

bool sw_folder_remove(sw_folder *folder, const char *name) {
  sw_path path = sw_path_join(folder->path, name);
  sw_partial_discard(path.text);
  return sw_file_exists(path.text) &&
         (folder->adopts_files || sw_inventory_has(folder->path, name)) && unlink(path.text) == 0;
}

bool sw_folder_write_text(sw_folder *folder, const char *name, const char *text, sw_error *error) {
  sw_path path = sw_path_join(folder->path, name);
  if (sw_comm_rank(folder->comm) == 0 && text && sw_folder_claim(folder, name, error) &&
      sw_partial_write(path.text, text, strlen(text), 0, error))
    sw_partial_commit(path.text, false, error);
  return sw_comm_agree(folder->comm, error);
}

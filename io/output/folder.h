/* An output folder. A hidden list in it names the files that sipwave wrote, and no other file is
 * ever replaced or removed. Rank 0 does all the work here. */
#ifndef SW_IO_OUTPUT_FOLDER_H
#define SW_IO_OUTPUT_FOLDER_H

#include "kernels/support/comm.h"

typedef enum {
  SW_FOLDER_NEW,       /* it must be missing or empty */
  SW_FOLDER_OVERWRITE, /* sipwave's old files go, but not before the first new one is written */
  SW_FOLDER_RESUME,    /* keeps everything if there is a checkpoint; else as SW_FOLDER_OVERWRITE */
  SW_FOLDER_ADD        /* an existing folder, which a run may be using: for writing a report */
} sw_folder_mode;

typedef struct sw_folder sw_folder;

/* Collective. Makes the folder and locks it against other runs. Open it before a long set-up:
 * if it is closed with nothing written, all is as it was. */
sw_folder *sw_folder_open(const char *path, sw_folder_mode mode, const sw_comm *comm,
                          sw_error *error);

/* Collective. The subfolder of one run or shot. It resumes if its parent does. */
sw_folder *sw_folder_open_part(sw_folder *parent, const char *name, sw_error *error);

void sw_folder_close(sw_folder *folder);

const char *sw_folder_path(const sw_folder *folder);
const sw_comm *sw_folder_comm(const sw_folder *folder);

/* Whether it was opened with SW_FOLDER_RESUME and holds a checkpoint, or its first shot does. */
bool sw_folder_resumes(const sw_folder *folder);

/* Collective. Fails unless the disk has room for so many more bytes. */
bool sw_folder_check_room(const sw_folder *folder, double bytes, sw_error *error);

/* Collective. Writes rank 0's text, such as case.yaml, whole or not at all. A null text stands
 * for a failure that is in `error` already. */
bool sw_folder_write_text(sw_folder *folder, const char *name, const char *text, sw_error *error);

/* For the writers of files, on rank 0. A name is relative, with at most one '/'. */

/* Lists the name as sipwave's and makes its subfolder. Fails if another's file has that name. */
bool sw_folder_claim(sw_folder *folder, const char *name, sw_error *error);

/* For a file from before the checkpoint: lists it, if the folder has come without its list. */
void sw_folder_adopt(sw_folder *folder, const char *name, sw_error *error);

/* Removes a file if it is there and is sipwave's, and tells whether it did. */
bool sw_folder_remove(sw_folder *folder, const char *name);

#endif

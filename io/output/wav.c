#include "io/output/wav.h"

#include "io/output/files.h"
#include "kernels/support/memory.h"

#ifdef SIPWAVE_WAV

#include <math.h>
#include <samplerate.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>

enum { FILTER_REACH = 150 }; /* in samples of the lower rate */

bool sw_wav_available(sw_error *error) {
  (void)error;
  return true;
}

/* Replaces the frames. The library's ratios are limited, so a larger one takes several rounds. */
static bool resample(float **frames, long *count, int channels, double ratio, sw_error *error) {
  const double most = 128;
  while (fabs(ratio - 1) > 1e-12) {
    double own = fmin(fmax(ratio, 1 / most), most);
    long room = lround((double)*count * own) + 1;
    SRC_DATA data = {.data_in = *frames,
                     .data_out = sw_new(float, room *channels, error),
                     .input_frames = *count,
                     .output_frames = room,
                     .src_ratio = own};
    int status = data.data_out ? src_simple(&data, SRC_SINC_BEST_QUALITY, channels) : 0;
    free(*frames);
    *frames = data.data_out;
    *count = data.output_frames_gen;
    if (status != 0 || !*frames)
      return sw_fail(error, SW_SYSTEM, "cannot resample a trace: %s", src_strerror(status));
    ratio /= own;
  }
  return true;
}

static bool write_frames(const char *path, const float *frames, long count, SF_INFO info,
                         sw_error *error) {
  /* SFM_WRITE would add a chunk with a time stamp, which some readers also stumble over. */
  SNDFILE *file = sw_partial_write(path, "", 0, 0, error)
                      ? sf_open(sw_path_partial(path).text, SFM_RDWR, &info)
                      : NULL;

  bool written = file && sf_writef_float(file, frames, count) == count;
  if (file && sf_close(file) == 0 && written)
    return sw_partial_commit(path, false, error);
  sw_fail_writing(path, error);
  sw_partial_discard(path);
  return false;
}

bool sw_wav_write(sw_folder *folder, const char *subfolder, const char *name, const sw_sound *sound,
                  double gain, int rate, sw_error *error) {
  char file[NAME_MAX];
  snprintf(file, sizeof file, "%s/%s.wav", subfolder, name);
  long count = sound->count,
       wanted = (long)((double)(count - 1) * sound->spacing * rate * (1 + 1e-9)) + 1;
  /* The filter would ring at a sudden end, so the sound goes on as its own reflection. */
  long last = count - 1;
  count += (long)fmin((double)last, FILTER_REACH / fmin(rate * sound->spacing, 1));
  float *frames = sw_new(float, count * sound->channels, error);
  for (int64_t k = 0; frames && k < count * sound->channels; k++) {
    const double *own = sound->samples + k / count * sound->count;
    int64_t at = k % count;
    frames[at * sound->channels + k / count] =
        (float)(gain * (at <= last ? own[at] : 2 * own[last] - own[2 * last - at]));
  }
  SF_INFO info = {
      .samplerate = rate, .channels = sound->channels, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  bool ok = frames && resample(&frames, &count, sound->channels, rate * sound->spacing, error) &&
            sw_folder_claim(folder, file, error) &&
            write_frames(sw_path_join(sw_folder_path(folder), file).text, frames,
                         count < wanted ? count : wanted, info, error);
  free(frames);
  return ok;
}

#else

bool sw_wav_available(sw_error *error) {
  return sw_fail(
      error, SW_BAD_INPUT,
      "this sipwave was built without libsndfile or libsamplerate, so it writes no WAV: install "
      "libsndfile1-dev and libsamplerate0-dev and build it again, or leave `wav` out");
}

bool sw_wav_write(sw_folder *folder, const char *subfolder, const char *name, const sw_sound *sound,
                  double gain, int rate, sw_error *error) {
  (void)folder, (void)subfolder, (void)name, (void)sound, (void)gain, (void)rate;
  return sw_wav_available(error);
}

#endif

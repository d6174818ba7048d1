/* Sound files, through libsamplerate and libsndfile. For rank 0. */
#ifndef SW_IO_OUTPUT_WAV_H
#define SW_IO_OUTPUT_WAV_H

#include "io/output/folder.h"

#include <stdint.h>

enum { SW_MOST_WAV_SAMPLES = 1 << 27 };

typedef struct {
  int channels;
  int64_t count;
  double spacing;
  const double *samples; /* [channels][count] */
} sw_sound;

/* It leaves room for what resampling overshoots. */
static inline double sw_wav_gain(double peak) {
  return peak > 0 ? 0.9 / peak : 1;
}

/* Fails in a build without the libraries. */
bool sw_wav_available(sw_error *error);

/* SUBFOLDER/NAME.wav, in floats: the samples times `gain`, at this rate. What the rate cannot hold
 * is filtered out. */
bool sw_wav_write(sw_folder *folder, const char *subfolder, const char *name, const sw_sound *sound,
                  double gain, int rate, sw_error *error);

#endif

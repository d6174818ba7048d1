#include "kernels/support/serial.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local int depth;

void sw_serial_begin(void) {
  if (depth++ == 0)
    pthread_mutex_lock(&lock);
}

void sw_serial_end(void) {
  if (--depth == 0)
    pthread_mutex_unlock(&lock);
}

int sw_serial_pause(void) {
  int paused = depth;
  depth = 0;
  if (paused > 0)
    pthread_mutex_unlock(&lock);
  return paused;
}

void sw_serial_resume(int paused) {
  if (paused > 0)
    pthread_mutex_lock(&lock);
  depth = paused;
}

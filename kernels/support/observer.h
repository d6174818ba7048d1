/* How the library, which never prints, tells its caller of progress and of warnings. */
#ifndef SW_KERNELS_SUPPORT_OBSERVER_H
#define SW_KERNELS_SUPPORT_OBSERVER_H

/* Either function may be null, and so may the observer. Calls come from the main thread. */
typedef struct {
  void (*progress)(void *context, const char *phase, double share_done);
  void (*warning)(void *context, const char *message);
  void *context;
} sw_observer;

/* Cheap, and ignored on all threads but the first, so a parallel loop may call it freely. */
void sw_progress(const sw_observer *observer, const char *phase, double share_done);

void sw_warn(const sw_observer *observer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif

/* Preloaded by test_system.py, it makes this machine look like others. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* MOCK_CORES has a 1 for each core that the process may use, such as 0011. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc has reserved names */
int sched_getaffinity(pid_t process, size_t size, cpu_set_t *mask) {
  const char *cores = getenv("MOCK_CORES");
  int (*real)(pid_t, size_t, cpu_set_t *) = dlsym(RTLD_NEXT, __func__);
  if (!cores)
    return real(process, size, mask);
  memset(mask, 0, size);
  for (size_t core = 0; cores[core]; core++)
    if (cores[core] == '1')
      CPU_SET_S(core, size, mask);
  return 0;
}

/* It fails, with the number in MOCK_FALLOCATE. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc has reserved names */
int fallocate(int descriptor, int mode, off_t start, off_t bytes) {
  const char *cause = getenv("MOCK_FALLOCATE");
  int (*real)(int, int, off_t, off_t) = dlsym(RTLD_NEXT, __func__);
  if (!cause)
    return real(descriptor, mode, start, bytes);
  errno = (int)strtol(cause, NULL, 10);
  return -1;
}

/* MOCK_NO_THREADS grants the lowest level, MPI_THREAD_SINGLE. */
int MPI_Init_thread(int *count, char ***words, int wanted, int *granted) {
  int (*real)(int *, char ***, int, int *) = dlsym(RTLD_NEXT, __func__);
  return real(count, words, getenv("MOCK_NO_THREADS") ? 0 : wanted, granted);
}

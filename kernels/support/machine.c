#include "kernels/support/machine.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* What follows `key` on the first line that holds it, without the newline; empty if none does. */
static void text_after(const char *folder, const char *name, const char *key, char text[PATH_MAX]) {
  char line[PATH_MAX];
  text[0] = 0;
  FILE *file =
      snprintf(line, sizeof line, "%s/%s", folder, name) < PATH_MAX ? fopen(line, "re") : 0;
  if (!file)
    return;
  while (!text[0] && fgets(line, sizeof line, file)) {
    line[strcspn(line, "\n")] = 0;
    const char *found = strstr(line, key);
    if (found)
      snprintf(text, PATH_MAX, "%s", found + strlen(key));
  }
  fclose(file);
}

/* NaN if there is no such number, which fmin and fmax then pass over. */
static double number_after(const char *folder, const char *name, const char *key) {
  char text[PATH_MAX];
  text_after(folder, name, key, text);
  char *end = NULL;
  double number = strtod(text, &end);
  return end > text && number >= 0 ? number : NAN;
}

/* The least of `cap` over this process's control group and those above it. */
static double group_cap(const char *mount, const char *key, double (*cap)(const char *folder)) {
  char group[PATH_MAX];
  char folder[2 * PATH_MAX];
  text_after("/proc/self", "cgroup", key, group);
  snprintf(folder, sizeof folder, "%s%s", mount, group);
  double least = cap(folder);
  for (char *slash; (slash = strrchr(folder + strlen(mount), '/'));) {
    *slash = 0;
    least = fmin(least, cap(folder));
  }
  return least;
}

/* The page cache is given back on demand, so only anonymous memory counts as used. */
static double memory_left_v2(const char *folder) {
  return number_after(folder, "memory.max", "") -
         fmax(number_after(folder, "memory.stat", "anon "), 0);
}

static double memory_left_v1(const char *folder) {
  return number_after(folder, "memory.limit_in_bytes", "") -
         fmax(number_after(folder, "memory.stat", "total_rss "), 0);
}

static double cores_v2(const char *folder) {
  return number_after(folder, "cpu.max", "") / number_after(folder, "cpu.max", " ");
}

static double cores_v1(const char *folder) {
  return number_after(folder, "cpu.cfs_quota_us", "") /
         number_after(folder, "cpu.cfs_period_us", "");
}

static double limit_of(int resource) {
  struct rlimit limit;
  bool capped = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return capped ? (double)limit.rlim_cur : INFINITY;
}

static double status_bytes(const char *key) {
  return 1024 * fmax(number_after("/proc/self", "status", key), 0);
}

bool sw_address_space_capped(void) {
  return isfinite(limit_of(RLIMIT_AS)) || isfinite(limit_of(RLIMIT_DATA));
}

double sw_address_space_left(void) {
  return fmin(limit_of(RLIMIT_AS) - status_bytes("VmSize:"),
              limit_of(RLIMIT_DATA) - status_bytes("VmData:"));
}

double sw_machine_free_memory(int processes) {
  double shared = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  shared = fmin(shared, 1024 * number_after("/proc", "meminfo", "MemAvailable:"));
  shared = fmin(shared, group_cap("/sys/fs/cgroup", "0::", memory_left_v2));
  shared = fmin(shared, group_cap("/sys/fs/cgroup/memory", ":memory:", memory_left_v1));
  return fmax(fmin(shared / processes, sw_address_space_left()), 0);
}

enum { MOST_CORES = 8192 }; /* as in Linux */

/* OpenMP may already have bound this thread to the first of its places, so they come first. */
static void mark_allowed_cores(int allowed[MOST_CORES]) {
  int cores[MOST_CORES];
  for (int place = 0; place < omp_get_num_places(); place++) {
    omp_get_place_proc_ids(place, cores);
    for (int k = 0; k < omp_get_place_num_procs(place); k++)
      allowed[cores[k]] = 1;
  }
  if (omp_get_num_places() > 0)
    return;
  cpu_set_t mask[MOST_CORES / CPU_SETSIZE];
  bool known = sched_getaffinity(0, sizeof mask, mask) == 0;
  int count = known ? MOST_CORES : omp_get_num_procs();
  for (int core = 0; core < count; core++)
    allowed[core] = !known || CPU_ISSET_S((size_t)core, sizeof mask, mask);
}

int sw_machine_cores(const sw_comm *comm) {
  int allowed[MOST_CORES] = {0}, sharers[MOST_CORES];
  mark_allowed_cores(allowed);
  memcpy(sharers, allowed, sizeof sharers);
  sw_comm_sum_locally(comm, sharers, MOST_CORES);
  double share = 1e-9; /* so that three thirds make one */
  for (int core = 0; core < MOST_CORES; core++)
    if (allowed[core])
      share += 1.0 / sharers[core];
  double quota = fmin(group_cap("/sys/fs/cgroup", "0::", cores_v2),
                      group_cap("/sys/fs/cgroup/cpu", ":cpu,cpuacct:", cores_v1));
  return (int)fmax(fmin(share, ceil(quota) / sw_comm_local_size(comm)), 1);
}

double sw_resident_memory(void) {
  return status_bytes("VmRSS:");
}

double sw_peak_memory(void) {
  /* getrusage would count the parent's memory at the time of the fork. */
  return status_bytes("VmHWM:");
}

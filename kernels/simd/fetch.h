/* Prefetching, spread over the arithmetic. Left to the hardware, or asked for all at once, memory
 * is waited for rather than overlapped. So the sweep queues what its next tasks will touch, and
 * kernels ask for a little of it between their stages. */
#ifndef SW_KERNELS_SIMD_FETCH_H
#define SW_KERNELS_SIMD_FETCH_H

#include <stddef.h>

enum { SW_FETCH_LINE = 64, SW_FETCH_CHUNK = 4 * SW_FETCH_LINE, SW_FETCH_CAPACITY = 2048 };

typedef struct {
  unsigned head, tail;
  unsigned pace; /* chunks at a time */
  const char *chunks[SW_FETCH_CAPACITY];
} sw_fetch_queue;

static inline void sw_fetch_later(sw_fetch_queue *queue, const void *start, size_t bytes) {
  unsigned tail = queue->tail;
  for (size_t done = 0; done < bytes; done += SW_FETCH_CHUNK)
    queue->chunks[tail++ % SW_FETCH_CAPACITY] = (const char *)start + done;
  queue->tail = tail;
}

/* Sets the pace so that the queue would empty over this many calls of sw_fetch_some. */
static inline void sw_fetch_spread(sw_fetch_queue *queue, int calls) {
  if (queue->tail - queue->head > SW_FETCH_CAPACITY) /* the oldest were overwritten */
    queue->head = queue->tail - SW_FETCH_CAPACITY;
  queue->pace = 1 + (queue->tail - queue->head) / (unsigned)calls;
}

static inline __attribute__((always_inline)) void sw_fetch_some(sw_fetch_queue *queue) {
  unsigned head = queue->head;
  unsigned end = queue->tail - head < queue->pace ? queue->tail : head + queue->pace;
  for (; head != end; head++) {
    const char *chunk = queue->chunks[head % SW_FETCH_CAPACITY];
    __builtin_prefetch(chunk);
    __builtin_prefetch(chunk + SW_FETCH_LINE);
    __builtin_prefetch(chunk + 2 * SW_FETCH_LINE);
    __builtin_prefetch(chunk + 3 * SW_FETCH_LINE);
  }
  queue->head = head;
}

#endif

#include "tools/command/stop.h"

#include <unistd.h>

static volatile sig_atomic_t received;

static void handle_with(void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
}

static void leave(int number) {
  _exit(128 + number);
}

static void note(int number) {
  received = number;
}

void exit_on_signals(void) {
  handle_with(leave);
}

const volatile sig_atomic_t *note_signals(void) {
  handle_with(note);
  return &received;
}

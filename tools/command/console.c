#include "tools/command/console.h"

#include "tools/command/wrap.h"

#include <math.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Seconds between updates: of the bar, and of a batch job's log. */
static const double BAR_PERIOD = 0.1, LOG_PERIOD = 60;

sw_short_text duration_text(double seconds) {
  sw_short_text duration;
  double whole = round(seconds);
  if (seconds < 0.1)
    snprintf(duration.text, sizeof duration.text, "%.0f ms", 1000 * seconds);
  else if (whole < 100)
    snprintf(duration.text, sizeof duration.text, "%.*f s", seconds < 1 ? 2 : seconds < 10,
             seconds);
  else if (whole < 3600)
    snprintf(duration.text, sizeof duration.text, "%g min %02g s", floor(whole / 60),
             fmod(whole, 60));
  else
    snprintf(duration.text, sizeof duration.text, "%g h %02g min", floor(whole / 3600),
             floor(fmod(whole, 3600) / 60));
  return duration;
}

void console_clear(console *screen) {
  if (screen->drawn)
    fputs("\r\033[K", stderr);
  screen->drawn = false;
}

/* A line that wraps cannot be drawn over, so the bar takes only the room that the text leaves. */
static void draw_bar(console *screen, double share, const char *figures) {
  int columns = stream_width(stderr);
  int room = columns - (int)strlen(screen->phase) - (int)strlen(" 100%, 00 min 00 s left ") - 2;
  int width = room < 30 ? room : 30;
  const char *full = screen->unicode ? "█" : "#";
  const char *empty = screen->unicode ? "░" : "-";
  char bar[128] = "";
  char *end = bar;
  for (int i = 0; i < width; i++)
    end = stpcpy(end, i + 0.5 < share * width ? full : empty);
  fprintf(stderr, "\r%.*s %s %s\033[K", room < 0 ? 0 : columns, screen->phase, bar, figures);
  screen->drawn = true;
}

static void show_progress(void *context, const char *phase, double share) {
  console *screen = context;
  double now = omp_get_wtime();
  if (strncmp(phase, screen->phase, sizeof screen->phase - 1) != 0 || share < screen->first_share) {
    snprintf(screen->phase, sizeof screen->phase, "%s", phase);
    screen->phase_start = now;
    screen->first_share = share;
    /* A phase may report only that it has begun. */
    if (screen->terminal)
      screen->next_update = now;
  }
  if (now < screen->next_update)
    return;
  screen->next_update = now + (screen->terminal ? BAR_PERIOD : LOG_PERIOD);

  char figures[128];
  int length = snprintf(figures, sizeof figures, "%3.0f%%", floor(100 * share));
  double elapsed = now - screen->phase_start;
  if (share > screen->first_share && elapsed > 2 * BAR_PERIOD)
    snprintf(figures + length, sizeof figures - (size_t)length, ", %s left",
             duration_text(elapsed * (1 - share) / (share - screen->first_share)).text);
  if (screen->terminal)
    draw_bar(screen, share, figures);
  else
    fprintf(stderr, "%s %s\n", phase, figures);
}

void print_message(const char *label, const char *message) {
  char line[SW_MESSAGE_SIZE + 16];
  snprintf(line, sizeof line, "%s: %s", label, message);
  print_wrapped(stderr, line, 2, stream_width(stderr));
}

static void show_warning(void *context, const char *message) {
  console_clear(context);
  print_message("warning", message);
}

static bool locale_is_unicode(void) {
  const char *names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
  for (int i = 0; i < 3; i++) {
    const char *value = getenv(names[i]);
    if (value && value[0])
      return strcasestr(value, "utf") != NULL;
  }
  return false;
}

void console_init(console *screen, invocation *call) {
  bool speaks = sw_comm_rank(call->comm) == 0;
  *screen = (console){
      .observer = {.progress = speaks && !call->quiet ? show_progress : NULL,
                   .warning = speaks ? show_warning : NULL,
                   .context = screen},
      .terminal = isatty(STDERR_FILENO),
      .unicode = locale_is_unicode(),
      .next_update = omp_get_wtime() + LOG_PERIOD,
  };
  call->observer = &screen->observer;
}

/* Most lines have a label of this width before their text. */
enum { LABEL_WIDTH = 12 };

void say(const invocation *call, const char *format, ...) {
  if (call->json || call->quiet || sw_comm_rank(call->comm) != 0)
    return;
  console *screen = call->observer->context;
  char *line = screen->line;
  size_t length = strlen(line);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line + length, sizeof screen->line - length, format, arguments);
  va_end(arguments);
  char *end = strrchr(line, '\n');
  if (!end)
    return;
  *end++ = '\0';
  console_clear(screen);
  int width = stream_width(stdout);
  print_wrapped(stdout, line, LABEL_WIDTH, width > PAGE_WIDTH ? width : PAGE_WIDTH);
  fflush(stdout);
  memmove(line, end, strlen(end) + 1);
}

void emit(const invocation *call, const char *format, ...) {
  if (call->json || sw_comm_rank(call->comm) != 0)
    return;
  console_clear(call->observer->context);
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  fflush(stdout);
}

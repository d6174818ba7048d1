#include "tools/command/wrap.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

enum { NARROWEST = 40, WIDEST = 1000 };

int stream_width(FILE *stream) {
  const char *asked = getenv("COLUMNS");
  long width = asked ? strtol(asked, NULL, 10) : 0;
  struct winsize window = {0};
  if (width <= 0 && ioctl(fileno(stream), TIOCGWINSZ, &window) == 0)
    width = window.ws_col ? window.ws_col : PAGE_WIDTH;
  return width <= 0 ? 0 : width < NARROWEST ? NARROWEST : width > WIDEST ? WIDEST : (int)width;
}

static int characters_in(const char *text, size_t bytes) {
  int count = 0;
  for (size_t k = 0; k < bytes; k++)
    count += (text[k] & 0xC0) != 0x80;
  return count;
}

void print_wrapped(FILE *stream, const char *line, int indent, int width) {
  for (int column = 0; *line;) {
    size_t gap = strspn(line, " "), word = strcspn(line + gap, " \n");
    int length = characters_in(line + gap, word);
    if (width > 0 && column > indent && column + (int)gap + length > width) {
      column = fprintf(stream, "\n%*s", indent, "") - 1;
      line += gap;
      gap = 0;
    }
    fwrite(line, 1, gap + word, stream);
    column += (int)gap + length;
    line += gap + word;
    if (*line == '\n') {
      fputc(*line++, stream);
      column = 0;
    }
  }
  fputc('\n', stream);
}

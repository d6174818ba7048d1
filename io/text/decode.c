#include "io/text/decode.h"

#include "kernels/support/memory.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char *data; /* [size], and then a zero */
  size_t size;
} bytes;

/* In pieces, since a pipe does not tell its size. */
static bool read_bytes(const char *path, int max_megabytes, bytes *file, sw_error *error) {
  enum { PIECE = 1 << 16 };
  FILE *stream = fopen(path, "rb");
  if (!stream)
    return sw_fail(error, SW_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
  int64_t capacity = 0;
  while (!feof(stream) && !sw_failed(error) &&
         sw_reserve(&file->data, &capacity, (int64_t)file->size + PIECE + 1, 1, error)) {
    file->size += fread(file->data + file->size, 1, PIECE, stream);
    file->data[file->size] = '\0';
    if (ferror(stream))
      sw_error_set(error, SW_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    if (file->size > (size_t)max_megabytes << 20)
      sw_error_set(error, SW_BAD_INPUT, "%s is larger than the limit of %d MB for such a file",
                   path, max_megabytes);
  }
  fclose(stream);
  return file->data && !sw_failed(error);
}

/* By the byte-order mark, or by the zeros in a first character from ASCII. Null for 8 bits. */
static const char *wide_encoding(const bytes *file) {
  const unsigned char *b = (const unsigned char *)file->data;
  if (file->size < 4)
    return NULL;
  if (!b[0] && !b[1] && b[3])
    return "UTF-32BE";
  if (b[0] && !b[2] && !b[3])
    return "UTF-32LE";
  if ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]))
    return "UTF-16LE";
  if ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]))
    return "UTF-16BE";
  return NULL;
}

/* Appends `input` as UTF-8, for which `output` must have room: at most 3 bytes for each one. */
static bool convert(iconv_t converter, bytes input, bytes *output) {
  char *end = output->data + output->size;
  size_t room = 3 * input.size;
  bool done = iconv(converter, &input.data, &input.size, &end, &room) != (size_t)-1;
  output->size = (size_t)(end - output->data);
  return done;
}

/* The length of the valid UTF-8 sequence at `b`, or 0. */
static size_t sequence_length(const unsigned char *b) {
  if (b[0] < 0x80)
    return 1;
  if (b[0] < 0xC2 || b[0] > 0xF4 || (b[0] == 0xE0 && b[1] < 0xA0) ||
      (b[0] == 0xED && b[1] > 0x9F) || (b[0] == 0xF0 && b[1] < 0x90) ||
      (b[0] == 0xF4 && b[1] > 0x8F))
    return 0;
  size_t length = 2U + (b[0] >= 0xE0) + (b[0] >= 0xF0);
  for (size_t k = 1; k < length; k++)
    if ((b[k] & 0xC0) != 0x80)
      return 0;
  return length;
}

/* Western text seldom has four bytes beyond ASCII in a row, and other code pages mostly do. */
static bool looks_western(bytes input, size_t at) {
  enum { FOREIGN_RUN = 4 };
  size_t first = at, end = at;
  while (first > 0 && at - first < FOREIGN_RUN && input.data[first - 1] & 0x80)
    first--;
  while (end - first < FOREIGN_RUN && input.data[end] & 0x80)
    end++;
  return end - first < FOREIGN_RUN;
}

/* Byte by byte, since a UTF-8 file may have been edited in a legacy code page. */
static void convert_narrow(iconv_t legacy, bytes input, bytes *output) {
  for (size_t k = 0; k < input.size;) {
    const char *text = input.data + k;
    size_t length = sequence_length((const unsigned char *)text);
    k += length ? length : 1;
    if (length == 0) {
      if (looks_western(input, k - 1) && convert(legacy, (bytes){input.data + k - 1, 1}, output))
        continue;
      text = SW_UNREADABLE;
      length = strlen(text);
    }
    memcpy(output->data + output->size, text, length);
    output->size += length;
  }
}

static bool to_utf8(const char *path, bytes file, bytes *text, sw_error *error) {
  const char *wide = wide_encoding(&file), *encoding = wide ? wide : "CP1252";
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return sw_fail(error, SW_SYSTEM, "the C library cannot convert from %s", encoding);
  bool valid = true;
  if (wide)
    valid = convert(converter, file, text);
  else
    convert_narrow(converter, file, text);
  iconv_close(converter);

  bool workbook = !strncmp(file.data, "PK\3\4", 4) || !strncmp(file.data, "\xD0\xCF\x11\xE0", 4);
  if (valid && !workbook && strlen(text->data) == text->size)
    return true;
  return sw_fail(error, SW_BAD_INPUT, "%s is %s: save it as plain text in UTF-8", path,
                 workbook ? "a workbook, a document or an archive" : "not text, or is damaged");
}

/* In place: no replacement is longer than what it replaces. */
static void simplify(char *text) {
  static const struct {
    const char *from, *to;
  } replacements[] = {{"\r\r\n", "\n"}, {"\r\n", "\n"},  {"\r", "\n"},    {"\f", ""},
                      {"\x1A", ""},     {"\uFEFF", ""},  {"\u200B", ""},  {"\u00A0", " "},
                      {"\u2009", " "},  {"\u202F", " "}, {"\u2212", "-"}, {"\u2013", "-"}};
  size_t count = sizeof replacements / sizeof *replacements;
  char *end = text;
  while (*text) {
    size_t k = *text >= ' ' && *text <= '~' ? count : 0;
    while (k < count && strncmp(text, replacements[k].from, strlen(replacements[k].from)) != 0)
      k++;
    if (k == count) {
      *end++ = *text++;
    } else {
      end = mempcpy(end, replacements[k].to, strlen(replacements[k].to));
      text += strlen(replacements[k].from);
    }
  }
  *end = '\0';
}

static char *decode(const char *source, bytes input, sw_error *error) {
  bytes text = {sw_new(char, 3 * (int64_t)input.size + 1, error), 0};
  if (!text.data || !to_utf8(source, input, &text, error)) {
    free(text.data);
    return NULL;
  }
  simplify(text.data);
  return text.data;
}

char *sw_text_load(const char *path, int max_megabytes, sw_error *error) {
  bytes file = {0};
  char *text = read_bytes(path, max_megabytes, &file, error) ? decode(path, file, error) : NULL;
  free(file.data);
  return text;
}

char *sw_text_decode(const char *text, sw_error *error) {
  return decode("an argument", (bytes){(char *)text, strlen(text)}, error);
}

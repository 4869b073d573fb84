#include "text/decode.h"

#include "base/numbers.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define BYTE_ORDER_MARK 0xfeff
#define REPLACEMENT 0xfffd
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE 0x1a

typedef struct decoder {
    const unsigned char *at, *end;
    size_t width; /* bytes in a code unit */
    bool big_endian;
} decoder;

/* A text starts with a byte-order mark or with ASCII, and either shows its width and order. */
static decoder detect_encoding(const unsigned char *bytes, size_t size)
{
    decoder in = {bytes, bytes + size, 1, false};
    if (size >= 4 && bytes[0] == 0 && bytes[1] == 0) {
        in.width = 4;
        in.big_endian = true;
    } else if (size >= 4 && bytes[2] == 0 && bytes[3] == 0) {
        in.width = 4;
    } else if (size >= 2 && (bytes[0] == 0 || (bytes[0] == 0xfe && bytes[1] == 0xff))) {
        in.width = 2;
        in.big_endian = true;
    } else if (size >= 2 && (bytes[1] == 0 || (bytes[0] == 0xff && bytes[1] == 0xfe))) {
        in.width = 2;
    }
    return in;
}

static uint32_t next_unit(decoder *in)
{
    if ((size_t)(in->end - in->at) < in->width) {
        in->at = in->end;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < in->width; i++)
        unit = unit << 8 | in->at[in->big_endian ? i : in->width - 1 - i];
    in->at += in->width;
    return unit;
}

static bool is_character(uint32_t code)
{
    return code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff);
}

static uint32_t next_wide(decoder *in)
{
    uint32_t code = next_unit(in);
    if (in->width == 2 && code >> 10 == 0xd800 >> 10) {
        decoder ahead = *in;
        uint32_t low = next_unit(&ahead);
        if (low >> 10 == 0xdc00 >> 10) {
            *in = ahead;
            return 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
        }
    }
    return is_character(code) ? code : REPLACEMENT;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t unlike_latin_1[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte < 0xa0 ? unlike_latin_1[byte - 0x80] : byte;
}

/* A byte that starts no UTF-8 character is taken as Windows-1252. */
static uint32_t next_narrow(decoder *in)
{
    unsigned char lead = *in->at++;
    if (lead < 0x80)
        return lead;
    size_t more = 1 + (size_t)(lead >= 0xe0) + (size_t)(lead >= 0xf0);
    if (lead < 0xc2 || lead > 0xf4 || more > (size_t)(in->end - in->at))
        return from_windows_1252(lead);
    uint32_t code = lead & (0x3fU >> more);
    for (size_t i = 0; i < more; i++) {
        if ((in->at[i] & 0xc0) != 0x80)
            return from_windows_1252(lead);
        code = code << 6 | (in->at[i] & 0x3fU);
    }
    static const uint32_t least[] = {0x80, 0x800, 0x10000};
    if (code < least[more - 1] || !is_character(code))
        return from_windows_1252(lead);
    in->at += more;
    return code;
}

/* Writes a character as UTF-8, unless `out` is NULL, and returns its length. */
static size_t encode(uint32_t code, char *out)
{
    size_t length =
        1 + (size_t)(code >= 0x80) + (size_t)(code >= 0x800) + (size_t)(code >= 0x10000);
    if (!out)
        return length;
    static const uint32_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(leads[length - 1] | code);
    return length;
}

static bool is_unbreakable_space(uint32_t code)
{
    return code == 0xa0 || code == 0x2009 || code == 0x202f;
}

/* Returns the most by which writing gets ahead of reading, or SIZE_MAX if this is no text. With no
 * `out` it only measures that. */
static size_t convert(decoder in, char *out)
{
    const unsigned char *start = in.at;
    size_t length = 0;
    size_t lead = 0;
    bool after_return = false;
    while (in.at < in.end) {
        uint32_t code = in.width == 1 ? next_narrow(&in) : next_wide(&in);
        if (code == 0)
            return SIZE_MAX;
        bool dropped = (code == '\n' && after_return) || code == BYTE_ORDER_MARK ||
                       code == ZERO_WIDTH_SPACE || (code == DOS_END_OF_FILE && in.at == in.end);
        after_return = code == '\r';
        if (after_return)
            code = '\n';
        if (!dropped)
            length += encode(is_unbreakable_space(code) ? ' ' : code, out ? out + length : NULL);
        if (length > (size_t)(in.at - start) + lead)
            lead = length - (size_t)(in.at - start);
    }
    if (out)
        out[length] = '\0';
    return lead;
}

static bool is_plain_ascii(const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if ((bytes[i] < ' ' || bytes[i] > '~') && bytes[i] != '\n' && bytes[i] != '\t')
            return false;
    return true;
}

/* Takes over `bytes`, which has room for one more, so that a large file is not held twice. */
static char *decode_in_place(unsigned char *bytes, size_t size, rowband_error *error)
{
    bytes[size] = '\0';
    if (is_plain_ascii(bytes, size))
        return (char *)bytes;
    size_t lead = convert(detect_encoding(bytes, size), NULL);
    unsigned char *grown = lead == SIZE_MAX ? NULL : realloc(bytes, lead + size + 1);
    if (!grown) {
        free(bytes);
        if (lead == SIZE_MAX)
            rb_fail(error, ROWBAND_ERROR_INVALID, "this is not a text file");
        else
            rb_fail_memory(error);
        return NULL;
    }
    memmove(grown + lead, grown, size);
    convert(detect_encoding(grown + lead, size), (char *)grown);
    return (char *)grown;
}

char *rb_decode_text(const void *bytes, size_t size, rowband_error *error)
{
    unsigned char *copy = malloc(size + 1);
    if (!copy) {
        rb_fail_memory(error);
        return NULL;
    }
    return decode_in_place(memcpy(copy, bytes, size), size, error);
}

bool rb_fail_errno(rowband_error *error, const char *what)
{
    if (errno == ENOMEM)
        return rb_fail_memory(error);
    char reason[128];
    return rb_fail(error, ROWBAND_ERROR_FILE, "%s: %s", what,
                   strerror_r(errno, reason, sizeof reason));
}

static bool fail_too_large(size_t limit, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_LIMIT, "the file is larger than the limit of %zu MB",
                   limit >> 20);
}

char *rb_read_text_file(FILE *file, size_t limit, rowband_error *error)
{
    struct stat status;
    bool sized = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    if (sized && (uint64_t)status.st_size > limit) {
        fail_too_large(limit, error);
        return NULL;
    }
    size_t room = sized ? (size_t)status.st_size : limit + 1;
    unsigned char *bytes = malloc(room + 1);
    if (!bytes) {
        rb_fail_memory(error);
        return NULL;
    }
    size_t size = fread(bytes, 1, room, file);
    if (ferror(file))
        rb_fail_errno(error, "cannot be read");
    else if (size > limit)
        fail_too_large(limit, error);
    else
        return decode_in_place(bytes, size, error);
    free(bytes);
    return NULL;
}

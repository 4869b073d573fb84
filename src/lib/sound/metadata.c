#include "sound/metadata.h"

#include "base/error.h"
#include "base/limits.h"
#include "base/numbers.h"
#include "sound/riff.h"

#include <stdlib.h>

enum {
    MAX_CUES = 2500,            /* libsndfile's limit */
    MAX_EXPORTED_CHUNK = 16384, /* its whole header must stay under 100 kB */
    CUE_BYTES = 24,
    CUE_FRAME_AT = 20
};

typedef SF_CUES_VAR(MAX_CUES) cue_list;

static const struct {
    int type;
    const char *id;
} tags[] = {
    {SF_STR_TITLE, "INAM"},   {SF_STR_ARTIST, "IART"},      {SF_STR_ALBUM, "IPRD"},
    {SF_STR_DATE, "ICRD"},    {SF_STR_GENRE, "IGNR"},       {SF_STR_COPYRIGHT, "ICOP"},
    {SF_STR_COMMENT, "ICMT"}, {SF_STR_TRACKNUMBER, "ITRK"}, {SF_STR_TRACKNUMBER, "IPRT"},
    {SF_STR_LICENSE, "ILIC"},
};

/* In the order of the bits of WAV's channel mask. */
static const int speakers[] = {
    SF_CHANNEL_MAP_LEFT,
    SF_CHANNEL_MAP_RIGHT,
    SF_CHANNEL_MAP_CENTER,
    SF_CHANNEL_MAP_LFE,
    SF_CHANNEL_MAP_REAR_LEFT,
    SF_CHANNEL_MAP_REAR_RIGHT,
    SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
    SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
    SF_CHANNEL_MAP_REAR_CENTER,
    SF_CHANNEL_MAP_SIDE_LEFT,
    SF_CHANNEL_MAP_SIDE_RIGHT,
    SF_CHANNEL_MAP_TOP_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_LEFT,
    SF_CHANNEL_MAP_TOP_FRONT_CENTER,
    SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
    SF_CHANNEL_MAP_TOP_REAR_LEFT,
    SF_CHANNEL_MAP_TOP_REAR_CENTER,
    SF_CHANNEL_MAP_TOP_REAR_RIGHT,
};

bool rb_metadata_carries(const uint8_t *id)
{
    static const char *const carried[] = {"LIST", "bext", "cue ", "plst", "smpl", "inst", "acid",
                                          "cart", "iXML", "axml", "chna", "_PMX", "id3 ", "ID3 "};
    for (size_t i = 0; i < RB_COUNT(carried); i++) {
        if (rb_starts_with(id, carried[i]))
            return true;
    }
    return false;
}

static size_t begin_list(rb_bytes *chunks, const char *type)
{
    size_t start = rb_chunk_begin(chunks, "LIST");
    rb_bytes_add(chunks, type, RB_ID_BYTES);
    return start;
}

/* An empty list is taken back. */
static void end_list(rb_bytes *chunks, size_t start)
{
    if (chunks->size == start + RB_ID_BYTES)
        chunks->size = start - RB_CHUNK_HEAD;
    else
        rb_chunk_end(chunks, start);
}

static void import_tags(rb_bytes *chunks, SNDFILE *file)
{
    size_t list = begin_list(chunks, "INFO");
    for (size_t i = 0; i < RB_COUNT(tags); i++) {
        const char *text = sf_get_string(file, tags[i].type);
        if (!text || !*text || (i > 0 && tags[i].type == tags[i - 1].type))
            continue;
        size_t start = rb_chunk_begin(chunks, tags[i].id);
        rb_bytes_add(chunks, text, strlen(text) + 1);
        rb_chunk_end(chunks, start);
    }
    end_list(chunks, list);
}

static void add_cues(rb_bytes *chunks, const SF_CUE_POINT *cues, size_t count)
{
    size_t start = rb_chunk_begin(chunks, "cue ");
    rb_bytes_add_number(chunks, count, 4);
    for (size_t i = 0; i < count; i++) {
        rb_bytes_add_number(chunks, (uint32_t)cues[i].indx, 4);
        rb_bytes_add_number(chunks, cues[i].sample_offset, 4);
        rb_bytes_add(chunks, "data", RB_ID_BYTES);
        rb_bytes_add_number(chunks, 0, 8);
        rb_bytes_add_number(chunks, cues[i].sample_offset, 4);
    }
    rb_chunk_end(chunks, start);

    size_t list = begin_list(chunks, "adtl");
    for (size_t i = 0; i < count; i++) {
        if (!cues[i].name[0])
            continue;
        start = rb_chunk_begin(chunks, "labl");
        rb_bytes_add_number(chunks, (uint32_t)cues[i].indx, 4);
        rb_bytes_add(chunks, cues[i].name, strnlen(cues[i].name, sizeof cues[i].name));
        rb_bytes_grow(chunks, 1);
        rb_chunk_end(chunks, start);
    }
    end_list(chunks, list);
}

static void import_cues(rb_bytes *chunks, SNDFILE *file)
{
    cue_list *cues = calloc(1, sizeof *cues);
    if (!cues)
        chunks->failed = true;
    else if (sf_command(file, SFC_GET_CUE, cues, sizeof *cues) && cues->cue_count > 0)
        add_cues(chunks, cues->cue_points, rb_min(cues->cue_count, MAX_CUES));
    free(cues);
}

uint32_t rb_usual_speakers(size_t channels)
{
    static const uint32_t layouts[] = {0, 0x4, 0x3, 0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f};
    return channels < RB_COUNT(layouts) ? layouts[channels] : 0;
}

/* 0 unless the channels are in the one order that a mask can describe. */
static uint32_t import_speakers(SNDFILE *file, const SF_INFO *info)
{
    size_t channels = (size_t)info->channels;
    int container = info->format & SF_FORMAT_TYPEMASK;
    if (container == SF_FORMAT_FLAC || container == SF_FORMAT_OGG)
        return rb_usual_speakers(channels);
    int map[RB_MAX_CHANNELS];
    if (channels > RB_MAX_CHANNELS ||
        !sf_command(file, SFC_GET_CHANNEL_MAP_INFO, map, (int)(channels * sizeof *map)))
        return 0;
    uint32_t mask = 0;
    size_t channel = 0;
    for (size_t bit = 0; bit < RB_COUNT(speakers) && channel < channels; bit++) {
        if (map[channel] == speakers[bit]) {
            mask |= 1U << bit;
            channel++;
        }
    }
    return channel == channels ? mask : 0;
}

void rb_metadata_import(rb_metadata *metadata, SNDFILE *file, const SF_INFO *info)
{
    import_tags(&metadata->chunks, file);
    import_cues(&metadata->chunks, file);
    metadata->speakers = import_speakers(file, info);
}

/* Takes chunks off `rest` up to a list of this type, and gives its items. */
static bool next_list(rb_chunk *rest, const char *type, rb_chunk *items)
{
    while (rb_chunk_next(rest, items)) {
        if (rb_starts_with(items->id, "LIST") && items->size >= RB_ID_BYTES &&
            rb_starts_with(items->data, type)) {
            items->data += RB_ID_BYTES;
            items->size -= RB_ID_BYTES;
            return true;
        }
    }
    return false;
}

static bool is_utf8(const char *text)
{
    char *printable = strdup(text);
    if (!printable)
        return false;
    rb_make_printable(printable);
    size_t i = 0;
    while (text[i] && (text[i] == printable[i] || (uint8_t)text[i] < 0x80))
        i++;
    free(printable);
    return !text[i];
}

/* WAV's tags name no encoding, and FLAC takes only UTF-8: what is not that is taken as Latin-1. */
static char *tag_as_utf8(const rb_chunk *item)
{
    char *text = strndup((const char *)item->data, item->size);
    if (!text || is_utf8(text))
        return text;
    rb_bytes converted = {0};
    for (const uint8_t *byte = (const uint8_t *)text; *byte; byte++) {
        if (*byte >= 0x80)
            rb_bytes_add_number(&converted, 0xc0U | *byte >> 6, 1);
        rb_bytes_add_number(&converted, *byte >= 0x80 ? *byte & 0xbfU : *byte, 1);
    }
    free(text);
    if (rb_bytes_grow(&converted, 1))
        return (char *)converted.data;
    free(converted.data);
    return NULL;
}

static void export_tag(const rb_chunk *item, SNDFILE *file)
{
    for (size_t i = 0; i < RB_COUNT(tags); i++) {
        if (!rb_starts_with(item->id, tags[i].id))
            continue;
        char *text = tag_as_utf8(item);
        if (text && *text)
            sf_set_string(file, tags[i].type, text);
        free(text);
    }
}

static void name_cues(rb_chunk all, cue_list *cues)
{
    rb_chunk items;
    rb_chunk label;
    while (next_list(&all, "adtl", &items)) {
        while (rb_chunk_next(&items, &label)) {
            if (!rb_starts_with(label.id, "labl") || label.size < 4)
                continue;
            for (SF_CUE_POINT *cue = cues->cue_points; cue < cues->cue_points + cues->cue_count;
                 cue++) {
                if ((uint32_t)cue->indx == rb_load_32(label.data))
                    memcpy(cue->name, label.data + 4, rb_min(label.size - 4, sizeof cue->name - 1));
            }
        }
    }
}

static void export_cues(rb_chunk all, const rb_chunk *chunk, SNDFILE *file)
{
    cue_list *cues = calloc(1, sizeof *cues);
    if (!cues)
        return;
    size_t count = rb_min(rb_load_32(chunk->data), (chunk->size - 4) / CUE_BYTES);
    cues->cue_count = (uint32_t)rb_min(count, MAX_CUES);
    for (size_t i = 0; i < cues->cue_count; i++) {
        const uint8_t *entry = chunk->data + 4 + i * CUE_BYTES;
        uint32_t frame = rb_load_32(entry + CUE_FRAME_AT);
        cues->cue_points[i] = (SF_CUE_POINT){.indx = (int32_t)rb_load_32(entry),
                                             .position = frame,
                                             .fcc_chunk = (int32_t)rb_load_32(entry + 8),
                                             .sample_offset = frame};
    }
    name_cues(all, cues);
    sf_command(file, SFC_SET_CUE, cues, sizeof *cues);
    free(cues);
}

bool rb_metadata_export_speakers(uint32_t mask, SNDFILE *file, size_t channels)
{
    int map[RB_COUNT(speakers)];
    size_t count = 0;
    for (size_t bit = 0; bit < RB_COUNT(speakers); bit++) {
        if (mask >> bit & 1)
            map[count++] = speakers[bit];
    }
    return count == channels && channels > 2 &&
           sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map, (int)(count * sizeof *map)) == SF_TRUE;
}

/* libsndfile writes a chunk as it is given, and keeps its own copy. */
static void export_chunk(const rb_chunk *chunk, SNDFILE *file)
{
    SF_CHUNK_INFO info = {
        .id_size = RB_ID_BYTES, .datalen = (unsigned)chunk->size, .data = (void *)chunk->data};
    memcpy(info.id, chunk->id, RB_ID_BYTES);
    sf_set_chunk(file, &info);
}

void rb_metadata_export(const rb_metadata *metadata, SNDFILE *file, const SF_INFO *info)
{
    const rb_chunk all = {.data = metadata->chunks.data, .size = metadata->chunks.size};
    rb_chunk items;
    rb_chunk chunk;
    for (rb_chunk rest = all; next_list(&rest, "INFO", &items);) {
        while (rb_chunk_next(&items, &chunk))
            export_tag(&chunk, file);
    }
    for (rb_chunk rest = all; rb_chunk_next(&rest, &chunk);) {
        if (rb_starts_with(chunk.id, "cue ") && chunk.size >= 4 + CUE_BYTES) {
            export_cues(all, &chunk, file);
            break;
        }
    }
    bool is_wav = (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_WAV;
    for (rb_chunk rest = all; is_wav && rb_chunk_next(&rest, &chunk);) {
        if ((rb_starts_with(chunk.id, "bext") || rb_starts_with(chunk.id, "cart")) &&
            chunk.size <= MAX_EXPORTED_CHUNK)
            export_chunk(&chunk, file);
    }
}

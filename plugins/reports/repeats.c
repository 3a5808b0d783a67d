/* Tells what was seen before: a frame that the capture has twice, or a reading that was given already.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/reports/repeats.h"

#include "common/frame/items.h"

#define GENERATION 262144 /* entries. The last two generations are kept */
#define FIRST_SIZE 256
#define COPY_SECONDS 5
#define BRIDGE_SECONDS 0.0005 /* in which one datagram passes two interfaces */
#define MOST_ALIKE 64         /* readings of one frame that are told apart */

typedef struct {
    uint64_t digest;
    uint32_t packet; /* that had it first */
    uint32_t source; /* of a frame, its link; of a reading, the last frame that gave it */
    double time;
} entry_t;

/* A hash table with linear probing, at most half full. GLib's would cost two more cache misses for each reading. */
typedef struct {
    entry_t *entries; /* a free one has the digest 0 */
    size_t mask;
    size_t count;
} generation_t;

struct hydro_memory {
    generation_t young;
    generation_t old;
    uint32_t frames; /* whose readings were asked about */
};

static generation_t new_generation(size_t size)
{
    return (generation_t){g_new0(entry_t, size), size - 1, 0};
}

hydro_memory_t *hydro_memory_new(void)
{
    return g_memdup2(&(hydro_memory_t){new_generation(FIRST_SIZE), new_generation(1), 0}, sizeof(hydro_memory_t));
}

void hydro_memory_free(hydro_memory_t *memory)
{
    g_free(memory->young.entries);
    g_free(memory->old.entries);
    g_free(memory);
}

static uint64_t mix_word(uint64_t digest, uint64_t word)
{
    digest = (digest ^ word) * 0x9E3779B97F4A7C15U + 1;
    return digest ^ digest >> 29;
}

uint64_t hydro_mix(uint64_t digest, const void *bytes, size_t length)
{
    const uint8_t *next = bytes;
    uint64_t word;

    digest = mix_word(digest, length);
    for (; length >= sizeof word; next += sizeof word, length -= sizeof word) {
        memcpy(&word, next, sizeof word);
        digest = mix_word(digest, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | *next++;
    return mix_word(digest, word);
}

uint64_t hydro_mix_text(uint64_t digest, const char *text)
{
    uint64_t word = 1;

    for (; text && *text; text++) {
        if (word >> 56) {
            digest = mix_word(digest, word);
            word = 1;
        }
        word = word << 8 | (uint8_t)*text;
    }
    return mix_word(digest, word);
}

static entry_t *home_of(const generation_t *generation, uint64_t digest)
{
    return &generation->entries[digest >> 32 & generation->mask];
}

/* That of the digest, or a free one. */
static entry_t *slot_of(const generation_t *generation, uint64_t digest)
{
    entry_t *entry = home_of(generation, digest);

    while (entry->digest != digest && entry->digest != 0)
        entry = entry == generation->entries + generation->mask ? generation->entries : entry + 1;
    return entry;
}

static void make_room(hydro_memory_t *memory)
{
    generation_t full = memory->young;
    size_t size = full.mask + 1;

    if (full.count == GENERATION && memory->old.mask == full.mask) {
        memory->young = (generation_t){memset(memory->old.entries, 0, size * sizeof(entry_t)), full.mask, 0};
        memory->old = full;
    } else if (full.count == GENERATION) {
        g_free(memory->old.entries);
        memory->old = full;
        memory->young = new_generation(size);
    } else {
        memory->young = new_generation(2 * size);
        memory->young.count = full.count;
        for (const entry_t *entry = full.entries; entry < full.entries + size; entry++)
            if (entry->digest != 0)
                *slot_of(&memory->young, entry->digest) = *entry;
        g_free(full.entries);
    }
}

/* A new entry has no packet. */
static entry_t *find(hydro_memory_t *memory, uint64_t digest)
{
    entry_t *entry = slot_of(&memory->young, digest |= 1);

    if (entry->digest != 0)
        return entry;

    entry_t kept = *slot_of(&memory->old, digest);

    if (memory->young.count > memory->young.mask / 2) {
        make_room(memory);
        entry = slot_of(&memory->young, digest);
    }
    memory->young.count++;
    kept.digest = digest;
    *entry = kept;
    return entry;
}

bool hydro_was_seen(hydro_memory_t *memory, uint64_t digest)
{
    entry_t *entry = find(memory, digest);
    bool was_seen = entry->packet != 0;

    entry->packet = 1;
    return was_seen;
}

uint32_t hydro_copy_of(hydro_memory_t *memory, const hydro_frame_t *frame, bool or_resent)
{
    int length = (int)tvb_captured_length(frame->tvb);
    uint64_t digest = hydro_mix(frame->bus, hydro_bytes_of(frame->tvb, length), (size_t)length);
    entry_t *entry = find(memory, hydro_mix_text(digest, frame->station));
    double now = nstime_to_sec(&frame->pinfo->abs_ts);
    double reach = entry->source != frame->site.link ? COPY_SECONDS : frame->port_type == PT_UDP ? BRIDGE_SECONDS : -1;
    bool is_copy = entry->packet != 0 && entry->packet != frame->pinfo->num && ABS(now - entry->time) <= reach;

    if (is_copy)
        return entry->packet;

    uint32_t resend_of = or_resent && frame->resent ? entry->packet : 0;

    *entry = (entry_t){entry->digest, resend_of ? resend_of : frame->pinfo->num, frame->site.link, now};
    return resend_of;
}

/* Two that are alike in one frame are two readings, as of two gates. */
static uint32_t repeat_of(hydro_memory_t *memory, const hydro_frame_t *frame, uint64_t digest)
{
    for (int i = 0; i < MOST_ALIKE; i++, digest = mix_word(digest, 1)) {
        entry_t *entry = find(memory, digest);
        uint32_t first = entry->packet;

        if (first != 0 && entry->source == memory->frames)
            continue;
        entry->packet = first ? first : frame->pinfo->num;
        entry->source = memory->frames;
        return first;
    }
    return 0;
}

const uint32_t *hydro_repeats_of(hydro_memory_t *memory, const hydro_frame_t *frame)
{
    const hydro_reading_t *readings = wmem_array_get_raw(frame->readings);
    unsigned count = wmem_array_get_count(frame->readings);
    uint64_t *digests = wmem_alloc_array(frame->pinfo->pool, uint64_t, count);
    uint32_t *packets = wmem_alloc_array(frame->pinfo->pool, uint32_t, count);
    uint64_t of_station = 0;
    uint64_t of_series = 0;
    bool lacks_time = false;

    /* Their entries are fetched while the others are worked out. */
    for (unsigned i = 0; i < count; i++) {
        const hydro_reading_t *reading = &readings[i];
        const char *texts[] = {reading->code, reading->channel, reading->statistic, reading->unit};

        if (i == 0 || reading->station != reading[-1].station)
            of_station = hydro_mix_text((uint64_t)frame->protocol->ids.proto, reading->station);
        if (i == 0 || !hydro_is_of_series(reading, reading - 1)) {
            of_series = of_station;
            for (size_t j = 0; j < G_N_ELEMENTS(texts); j++)
                of_series = hydro_mix_text(of_series, texts[j]);
        }
        digests[i] = mix_word(of_series, (uint64_t)reading->observed * 1000 + reading->milliseconds);
        digests[i] = hydro_mix_text(hydro_mix_text(digests[i], reading->value), reading->flag);
        HYDRO_PREFETCH(home_of(&memory->young, digests[i]));
        HYDRO_PREFETCH(home_of(&memory->old, digests[i]));
        lacks_time = lacks_time || reading->observed == HYDRO_NO_TIME;
    }

    /* Without a time, the same value again is a new reading, unless its whole frame is a copy. */
    uint32_t copy_of = lacks_time ? hydro_copy_of(memory, frame, true) : 0;

    memory->frames++;
    for (unsigned i = 0; i < count; i++)
        packets[i] = readings[i].observed == HYDRO_NO_TIME ? copy_of : repeat_of(memory, frame, digests[i]);
    return packets;
}

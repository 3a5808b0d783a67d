/* Each subject has the list of its changes, in the order of the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/links/learned_facts.h"

typedef struct {
    uint64_t place;
    const void *value;
    size_t size;
} change_t;

static wmem_map_t *subjects;

static unsigned hash_subject(const void *pointer)
{
    const hydro_subject_t *subject = pointer;

    return g_str_hash(subject->station) * 65599 + (unsigned)(subject->key ^ subject->key >> 20) * 31 +
           GPOINTER_TO_UINT(subject->topic);
}

static gboolean equal_subjects(const void *first, const void *second)
{
    const hydro_subject_t *a = first;
    const hydro_subject_t *b = second;

    return a->topic == b->topic && a->key == b->key && strcmp(a->station, b->station) == 0;
}

static uint64_t place_of(const hydro_site_t *site)
{
    return (uint64_t)site->packet << 32 | site->index;
}

void hydro_learn(const packet_info *pinfo, const hydro_site_t *site, hydro_subject_t subject, const void *value,
                 size_t size)
{
    if (PINFO_FD_VISITED(pinfo) || site->untracked)
        return;

    wmem_array_t *changes = wmem_map_lookup(subjects, &subject);

    if (changes) {
        const change_t *last = wmem_array_index(changes, wmem_array_get_count(changes) - 1);

        if (last->size == size && memcmp(last->value, value, size) == 0)
            return;
    } else {
        changes = wmem_array_new(wmem_file_scope(), sizeof(change_t));
        subject.station = wmem_strdup(wmem_file_scope(), subject.station);
        wmem_map_insert(subjects, wmem_memdup(wmem_file_scope(), &subject, sizeof subject), changes);
    }

    change_t change = {place_of(site), wmem_memdup(wmem_file_scope(), value, size), size};

    wmem_array_append_one(changes, change);
}

hydro_fact_t hydro_known(const hydro_site_t *site, hydro_subject_t subject)
{
    wmem_array_t *array = wmem_map_lookup(subjects, &subject);
    const change_t *changes = array ? wmem_array_get_raw(array) : NULL;
    unsigned low = 0;
    unsigned high = array ? wmem_array_get_count(array) : 0;

    while (low < high) {
        unsigned middle = low + (high - low) / 2;

        if (changes[middle].place < place_of(site))
            low = middle + 1;
        else
            high = middle;
    }
    if (low == 0)
        return (hydro_fact_t){0};
    return (hydro_fact_t){changes[low - 1].value, changes[low - 1].size, (uint32_t)(changes[low - 1].place >> 32)};
}

void hydro_facts_register(void)
{
    subjects = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), hash_subject, equal_subjects);
}

/* Cuts a run of bytes into frames and noise. Pure functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/probe.h"

#define HYDRO_MAX_PROBES 16

/* The probes to try. Starts zeroed. */
typedef struct {
    hydro_probe_t *probes[HYDRO_MAX_PROBES];
    uint16_t slots[HYDRO_STRENGTHS][256]; /* by first byte: the probes that can reach that strength */
} hydro_scanner_t;

typedef struct {
    hydro_match_t match;
    int offset;
    int length;
    unsigned probe; /* the slot of the probe that matched */
    unsigned rival; /* that of another which takes the same frame, or the same slot */
    bool tied;      /* the content does not decide between them */
} hydro_piece_t;

/* One walk over a run of bytes. Fill in the members up to `offset`, and leave the rest zero. */
typedef struct {
    const hydro_scanner_t *scanner;
    const uint8_t *bytes;
    int length;
    bool final;
    hydro_site_t site;
    int held; /* the bytes that came in earlier packets */
    int offset;
    int anchors[HYDRO_STRENGTHS]; /* the next start of a frame of that strength, once one was looked for */
} hydro_scan_t;

/* `first_bytes` is NULL if any byte may start a frame. `best` is the greatest strength that the probe gives. */
void hydro_scanner_add(hydro_scanner_t *scanner, unsigned slot, const char *first_bytes, hydro_strength_t best,
                       hydro_probe_t *probe);

/* Gives the pieces in order. They cover every byte, and only the last can be HYDRO_NEED_MORE. */
bool hydro_scan_next(hydro_scan_t *scan, hydro_piece_t *piece);

/* What the probes say of the bytes at the scan's offset, whatever follows them. */
hydro_match_t hydro_scan_first(const hydro_scan_t *scan);

/* The first offset within a piece at which more bytes may make a frame that is more than weak; or the length. */
int hydro_scan_open_within(const hydro_scan_t *scan, const hydro_piece_t *piece);

/* Whether a frame that claims a conversation starts in the first `window` bytes. If none does, the scan's offset is
 * that from which more bytes could make one, or its length. */
bool hydro_scan_detect(hydro_scan_t *scan, int window);

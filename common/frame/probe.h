/* What a protocol's probe is asked, and what it answers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    HYDRO_NO_FRAME,  /* as a piece: noise */
    HYDRO_NEED_MORE, /* as a piece: the bytes to hold back */
    HYDRO_DAMAGED,   /* a frame, but its length or its check code is wrong */
    HYDRO_VERIFIED,
} hydro_verdict_t;

/* How seldom random bytes match as well. */
typedef enum {
    HYDRO_WEAK,
    HYDRO_FAIR,    /* once in millions: it ends a damaged frame, and claims a conversation if it stands alone */
    HYDRO_CERTAIN, /* once in billions: it ends any unverified frame, and claims a conversation */
    HYDRO_STRENGTHS,
} hydro_strength_t;

/* How well the content suits a protocol that shares its envelope with another. */
typedef enum {
    HYDRO_FOREIGN,
    HYDRO_KNOWN_CODE,
    HYDRO_FITS,
} hydro_fit_t;

typedef struct {
    hydro_verdict_t verdict;
    int length; /* of the frame; with HYDRO_NEED_MORE, what its header declares, or 0 */
    hydro_strength_t strength;
    bool carries;  /* other frames, so none within it is an anchor */
    bool has_mark; /* with HYDRO_NEED_MORE: a start mark of two bytes or more has come, if no more of the header */
    hydro_fit_t fit;
    uint64_t sender; /* tells the stations of a shared envelope apart; 0 in other protocols */
} hydro_match_t;

/* In the side of a line whose two directions the capture does not tell apart. */
#define HYDRO_BOTH_SIDES 0x80000000U
/* In the side of a stream that a modem's layer carries. */
#define HYDRO_CARRIED 0x40000000U

/* The side of a serial line has its interface above the bit of the direction, and then the line that a log names.
 * That of a USB adapter has its port, and then the numbers of its device and its bus. */
#define HYDRO_COM_SHIFT 17
#define HYDRO_NAMED_LINES 4096
#define HYDRO_USB_SIDE 0x20000000U
#define HYDRO_USB_DEVICE_SHIFT 4
#define HYDRO_USB_BUS_SHIFT 12

/* The links of serial buses that are not the capture's first, whose link is 0. */
#define HYDRO_FIRST_BUS 0x20000000U
#define HYDRO_MOST_BUSES 0x10000U

static inline bool hydro_is_serial(uint32_t link)
{
    return link == 0 || link - HYDRO_FIRST_BUS < HYDRO_MOST_BUSES;
}

/* A place in the capture. */
typedef struct {
    uint32_t link; /* the conversation, or the serial bus */
    uint32_t packet;
    uint32_t index;     /* among the frames of the packet */
    bool follows_noise; /* in the same bytes, so the first of them is likely noise too */
    bool datagram;      /* the bytes end where a datagram does */
    bool continued;     /* the bytes there began in an earlier packet */
    bool untracked;     /* the frame there is of a station past the limit, so nothing is kept of it */
    bool resumes;       /* the packet's own bytes begin there, behind those that were held */
    uint8_t previous;   /* the byte before, or 0 */
    int behind;         /* how many bytes before may be read */
    uint32_t side;      /* of the link; its two sides differ in the lowest bit */
    uint32_t held_from; /* the first and the last packet that gave the held bytes */
    uint32_t held_to;
} hydro_site_t;

/* Do these bytes start a frame? With `final`, no more of it will come, and the answer is not HYDRO_NEED_MORE.
 * `site` serves a protocol whose frames have no length of their own. */
typedef hydro_match_t hydro_probe_t(const uint8_t *bytes, int length, bool final, const hydro_site_t *site);

static inline hydro_match_t hydro_matched(hydro_verdict_t verdict, int length, hydro_strength_t strength)
{
    return (hydro_match_t){.verdict = verdict, .length = length, .strength = strength};
}

/* Links between a request and its response.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#include "common/frame/items.h"

typedef struct {
    uint64_t key;    /* made from what the answer repeats */
    uint32_t digest; /* of the content, or 0 for a request that is never called a resend */
    bool numbered;   /* it has a serial number or a time, so even an answered one comes again only as a resend */
    unsigned tag;    /* what an answer may repeat too, to tell the requests of a burst apart */
    uint32_t wish;   /* what the answer must say if a command is carried out, or 0. The answer's frame gets it */
    hydro_role_t role;
    bool queues;  /* its tag tells it from the next, which may come long before its answer */
    bool insists; /* no answer is a fault */
} hydro_request_t;

void hydro_exchange_register(const hydro_protocol_ids_t *hydro);

/* A digest that is never 0. */
uint32_t hydro_digest(const uint8_t *bytes, int length);

/* The frame awaits an answer. It is a resend if a recent request under its key had the same digest. */
void hydro_exchange_request(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, const hydro_request_t *request);

/* The frame answers the request under `key`, if one is open; of several that were sent at once, the first.
 * A frame can answer one request and be another. */
bool hydro_exchange_response(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, uint64_t key);

/* The same, but a request of that tag goes first. */
bool hydro_exchange_tagged_response(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, uint64_t key, unsigned tag);

/* The same, but only a request of that tag will do. */
bool hydro_exchange_exact_response(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, uint64_t key, unsigned tag);

/* Links a further answer to a request that has had its first. */
void hydro_exchange_follow(hydro_frame_t *frame, proto_tree *tree, tvbuff_t *tvb, uint32_t request_in,
                           const nstime_t *asked);

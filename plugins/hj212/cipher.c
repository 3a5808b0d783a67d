/* The encryption of 2025: SM4 in ECB mode over the whole blocks of the data area. No bit announces it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "plugins/hj212/cipher.h"

#include "common/links/learned_facts.h"
#include "common/tables/user_table.h"

#include <gcrypt.h>

#define BLOCK 16
/* Of sixteen random bytes, fewer are unprintable once in 20,000 times. */
#define UNPRINTABLE_IN_CIPHERTEXT 3

typedef struct hj212_key {
    uint8_t bytes[BLOCK];
    uint32_t set_in; /* or 0 for no key */
} learned_key_t;

/* The key that the centre sent last, and the one in use then: a device may be slow to change, or refuse. */
typedef struct {
    learned_key_t keys[2];
} learned_t;

static hydro_user_table_t key_table = {
    .title = "SM4 keys",
    .file = "hj212_keys",
    .description = "The keys of HJ 212-2025. A device may have several.",
    .columns =
        {
            {.title = "MN", .description = "the device's MN, or * for any device"},
            {.title = "Key",
             .description = "32 hex digits, or 16 characters",
             .pattern = "^([0-9A-Fa-f]{32}|[!-~]{16})$"},
        },
};

static int hf_ciphertext;
static int hf_printed;
static int hf_key_in;

static expert_field ei_no_key;
static expert_field ei_printed;
static expert_field ei_misprinted;

static bool is_text(const uint8_t *block)
{
    int unprintable = 0;

    for (int i = 0; i < BLOCK; i++)
        unprintable += !g_ascii_isprint(block[i]);
    return unprintable < UNPRINTABLE_IN_CIPHERTEXT;
}

static bool decrypt(const uint8_t *key, uint8_t *to, const uint8_t *from, size_t length)
{
    gcry_cipher_hd_t cipher;

    if (gcry_cipher_open(&cipher, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_ECB, 0))
        return false;

    bool done = !gcry_cipher_setkey(cipher, key, BLOCK) && !gcry_cipher_decrypt(cipher, to, length, from, length);

    gcry_cipher_close(cipher);
    return done;
}

/* A damaged block decrypts to sixteen random bytes. Only a log may hold what is not UTF-8. */
static bool is_garbled(hj212_text_t text, hj212_span_t rest)
{
    hj212_pair_t pair;

    while (hj212_next_pair(&text, &rest, &pair)) {
        hj212_span_t span = pair.is_log ? pair.key : pair.whole;

        if (!g_utf8_validate(text.bytes + span.start, hj212_length(span), NULL))
            return true;
    }
    return false;
}

/* The CRC has only 256 values, so it is the text that judges a key. */
static bool try_key(hj212_packet_t *packet, const uint8_t *key)
{
    packet_info *pinfo = packet->frame->pinfo;
    hj212_text_t *text = &packet->text;
    const uint8_t *area = (const uint8_t *)text->bytes + packet->area.start;
    uint8_t first[BLOCK];

    if (!decrypt(key, first, area, BLOCK) || !is_text(first) || !memchr(first, '=', BLOCK))
        return false;

    uint8_t *plain = wmem_memdup(pinfo->pool, text->bytes, (size_t)packet->shape.end);

    decrypt(key, plain + packet->area.start, area, (size_t)hj212_length(packet->area) / BLOCK * BLOCK);
    text->tvb = tvb_new_child_real_data(text->tvb, plain, (unsigned)packet->shape.end, packet->shape.end);
    text->bytes = (const char *)plain;
    add_new_data_source(pinfo, text->tvb, "Decrypted packet");
    packet->garbled = packet->shape.crc != 0 && is_garbled(*text, packet->area);
    return true;
}

static bool try_rows(hj212_packet_t *packet, const char *mn)
{
    for (const hydro_user_row_t *row = hydro_user_find(&key_table, mn); row; row = row->earlier) {
        const uint8_t *cell = (const uint8_t *)row->cells[1];
        size_t length = strlen(row->cells[1]);
        uint8_t key[BLOCK];

        if (length == BLOCK ? try_key(packet, cell)
                            : length / 2 == BLOCK && hydro_bytes_from_hex(cell, BLOCK, key) && try_key(packet, key))
            return true;
    }
    return false;
}

static const learned_t *learned_keys(const hj212_packet_t *packet)
{
    return hydro_known(&packet->frame->site, (hydro_subject_t){&key_table, packet->mn, 0}).value;
}

static bool try_learned(hj212_packet_t *packet)
{
    const learned_t *learned = learned_keys(packet);

    for (size_t i = 0; learned && i < G_N_ELEMENTS(learned->keys); i++) {
        if (learned->keys[i].set_in != 0 && try_key(packet, learned->keys[i].bytes)) {
            packet->key = &learned->keys[i];
            hydro_add_link(packet->tree, packet->text.tvb, hf_key_in, packet->key->set_in);
            return true;
        }
    }
    return false;
}

/* Reads {0xE4,0x3E,...} from `offset` on. Gives the offset after it, or 0. */
static int read_printed(const hj212_packet_t *packet, int offset, wmem_array_t *bytes)
{
    const char *text = packet->text.bytes;
    int end = packet->area.end;

    do {
        int digits = 0;
        uint8_t byte = 0;

        while (++offset < end && text[offset] == ' ')
            continue;
        if (offset + 2 >= end || g_ascii_strncasecmp(text + offset, "0x", 2) != 0)
            break;
        for (offset += 2; offset < end && digits < 2 && g_ascii_isxdigit(text[offset]); digits++)
            byte = (uint8_t)(byte << 4 | g_ascii_xdigit_value(text[offset++]));
        if (digits == 0)
            return 0;
        wmem_array_append_one(bytes, byte);
    } while (offset < end && text[offset] == ',');
    return offset < end && text[offset] == '}' ? offset + 1 : 0;
}

static bool may_be_encrypted(const hj212_packet_t *packet)
{
    return packet->flags >> 2 >= HJ212_VERSION_2025 && hj212_length(packet->area) >= BLOCK;
}

void hj212_unprint(hj212_packet_t *packet)
{
    packet_info *pinfo = packet->frame->pinfo;
    hj212_shape_t *shape = &packet->shape;
    hj212_text_t *text = &packet->text;
    int start = packet->area.start;

    if (!may_be_encrypted(packet) || g_ascii_strncasecmp(text->bytes + start, "{0x", 3) != 0)
        return;

    wmem_array_t *bytes = wmem_array_new(pinfo->pool, 1);
    proto_item *item = proto_tree_add_item(packet->tree, hf_printed, text->tvb, 0, shape->end, ENC_NA);

    wmem_array_append(bytes, text->bytes, (unsigned)start);

    int end = read_printed(packet, start, bytes);

    if (end == 0) {
        packet->encrypted = true;
        hydro_frame_fault(
            packet->frame, item, &ei_misprinted,
            "The ciphertext is written out, but is no list of bytes: expected {0x..,0x..} (HJ 212-2025, A.2)");
        return;
    }
    hydro_expert(pinfo, item, &ei_printed);

    int saved = end - (int)wmem_array_get_count(bytes);

    wmem_array_append(bytes, text->bytes + end, (unsigned)(shape->end - end));
    packet->printed = (hj212_span_t){shape->data, shape->data_end};
    shape->data_end -= saved;
    shape->crc -= shape->crc ? saved : 0;
    shape->crc_end -= shape->crc_end ? saved : 0;
    shape->end -= saved;
    packet->area.end -= saved;
    packet->cp.end -= saved;
    packet->header[1] = (hj212_span_t){packet->header[1].start - saved, packet->header[1].end - saved};
    for (hj212_span_t *value = packet->values; value < packet->values + HJ212_HEADER_KEYS; value++)
        if (value->start > start)
            *value = (hj212_span_t){value->start - saved, value->end - saved};
    text->bytes = wmem_array_get_raw(bytes);
    text->tvb = tvb_new_child_real_data(text->tvb, (const uint8_t *)text->bytes, (unsigned)shape->end, shape->end);
    add_new_data_source(pinfo, text->tvb, "Packet with its ciphertext as bytes");
}

void hj212_decrypt(hj212_packet_t *packet)
{
    if (packet->encrypted || !may_be_encrypted(packet) ||
        is_text((const uint8_t *)packet->text.bytes + packet->area.start))
        return;
    packet->encrypted =
        !try_learned(packet) && !try_rows(packet, packet->mn) && !try_rows(packet, "*") && !try_rows(packet, "");
}

void hj212_add_ciphertext(hj212_packet_t *packet, proto_tree *tree)
{
    hydro_place_t at = hj212_place(&packet->text, tree, packet->area);
    proto_item *item = proto_tree_add_item(tree, hf_ciphertext, at.tvb, at.offset, at.length, ENC_NA);
    bool tried = hydro_user_find(&key_table, packet->mn) || hydro_user_find(&key_table, "*") ||
                 hydro_user_find(&key_table, "") || learned_keys(packet);

    hydro_frame_detail(packet->frame, "encrypted");
    if (packet->frame->fault == &ei_misprinted)
        return;
    hydro_expert_format(packet->frame->pinfo, item, &ei_no_key,
                        "Encrypted, and %s. Add one to the SM4 keys in the HJ212 preferences, or give -o "
                        "'uat:hj212_keys:\"MN\",\"KEY\"'",
                        tried ? _("no known key fits") : _("no key is known"));
}

void hj212_learn_key(hj212_packet_t *packet, hj212_span_t key)
{
    const learned_t *before = learned_keys(packet);
    learned_t learned = {.keys[0].set_in = packet->frame->pinfo->num};

    if (hj212_length(key) != BLOCK ||
        (before && memcmp(before->keys[0].bytes, packet->text.bytes + key.start, BLOCK) == 0))
        return;
    memcpy(learned.keys[0].bytes, packet->text.bytes + key.start, BLOCK);
    if (before)
        learned.keys[1] = packet->key ? *packet->key : before->keys[0];
    hydro_learn(packet->frame->pinfo, &packet->frame->site, (hydro_subject_t){&key_table, packet->mn, 0}, &learned,
                sizeof learned);
}

void hj212_register_cipher(const hydro_protocol_ids_t *ids, module_t *preferences)
{
    static hf_register_info fields[] = {
        {&hf_ciphertext, {"Ciphertext", "hj212.ciphertext", FT_BYTES, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_printed,
         {"Packet with its ciphertext written out", "hj212.printed", FT_NONE, BASE_NONE, NULL, 0, NULL, HFILL}},
        {&hf_key_in, {"Key set in", "hj212.key_in", FT_FRAMENUM, BASE_NONE, NULL, 0, NULL, HFILL}},
    };
    static ei_register_info experts[] = {
        {&ei_no_key, {"hj212.no_key", PI_DECRYPTION, PI_WARN, "Encrypted", EXPFILL}},
        {&ei_printed,
         {"hj212.ciphertext.printed", PI_DECRYPTION, PI_WARN,
          "The ciphertext is written out as {0x..,}: expected its bytes (HJ 212-2025, A.2)", EXPFILL}},
        {&ei_misprinted, {"hj212.ciphertext.misprinted", PI_DECRYPTION, PI_ERROR, "Illegible ciphertext", EXPFILL}},
    };

    hydro_register_fields(ids, fields);
    hydro_register_experts(ids, experts);
    hydro_user_table_register(&key_table, preferences, "keys");
}

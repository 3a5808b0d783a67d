/* The scanner, with a toy protocol: a letter, a digit that gives the length, text, and a full stop.
 * A frame that starts with C is certain, with F fair, and with W weak.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include <glib.h>

#include "common/stream/scanner.h"

static hydro_scanner_t scanner;

static hydro_match_t probe(const uint8_t *bytes, int length, bool final, const hydro_site_t *site G_GNUC_UNUSED)
{
    hydro_strength_t strength = bytes[0] == 'C' ? HYDRO_CERTAIN : bytes[0] == 'F' ? HYDRO_FAIR : HYDRO_WEAK;

    if (length < 2)
        return (hydro_match_t){.verdict = final ? HYDRO_NO_FRAME : HYDRO_NEED_MORE};
    if (bytes[1] < '3' || bytes[1] > '9')
        return (hydro_match_t){.verdict = HYDRO_NO_FRAME};

    int declared = bytes[1] - '0';

    if (length >= declared && bytes[declared - 1] == '.')
        return (hydro_match_t){.verdict = HYDRO_VERIFIED, .length = declared, .strength = strength};
    if (length < declared && !final)
        return (hydro_match_t){.verdict = HYDRO_NEED_MORE, .length = declared, .strength = MIN(strength, HYDRO_FAIR)};
    return (hydro_match_t){.verdict = HYDRO_DAMAGED, .length = MIN(length, declared)};
}

static hydro_scan_t scan_of(const char *text)
{
    return (hydro_scan_t){.scanner = &scanner, .bytes = (const uint8_t *)text, .length = (int)strlen(text)};
}

/* Noise stays as it is. Frames go in [], damaged ones in {}, and what is held in (). */
static void expect_cut(const char *text, const char *expected)
{
    static const char *const marks[][2] = {{"", ""}, {"(", ")"}, {"{", "}"}, {"[", "]"}};
    hydro_scan_t scan = scan_of(text);
    GString *cut = g_string_new("");
    hydro_piece_t piece;

    while (hydro_scan_next(&scan, &piece))
        g_string_append_printf(cut, "%s%.*s%s", marks[piece.match.verdict][0], piece.length, text + piece.offset,
                               marks[piece.match.verdict][1]);
    g_assert_cmpstr(cut->str, ==, expected);
    g_string_free(cut, true);
}

static void test_cut(void)
{
    expect_cut("xCxC4a.C3.yyC", "xCx[C4a.][C3.]yy(C)");
    expect_cut("C9aC3.bb.", "[C9aC3.bb.]");
}

static void test_anchors(void)
{
    expect_cut("C9aC3.", "{C9a}[C3.]");
    expect_cut("C9aF3.", "(C9aF3.)");
    expect_cut("C9aF3.bbb", "{C9a}[F3.]bbb");
    expect_cut("C9aW3.bbb", "{C9aW3.bbb}");
    expect_cut("W9aF3.", "{W9a}[F3.]");
}

static bool claims(const char *text, int window)
{
    hydro_scan_t scan = scan_of(text);

    return hydro_scan_detect(&scan, window);
}

static void test_claims(void)
{
    hydro_scan_t scan = scan_of("xxC9a");

    g_assert_true(claims("xxC3.xx", 3));
    g_assert_false(claims("xxC3.xx", 2));
    g_assert_true(claims("F3.", 9));
    g_assert_true(claims("xF3.F3.x", 9));
    g_assert_false(claims("xF3.", 9));
    g_assert_false(claims("F3.x", 9));
    g_assert_false(claims("W3.W3.", 9));
    g_assert_false(hydro_scan_detect(&scan, 9));
    g_assert_cmpint(scan.offset, ==, 2);
}

int main(int argc, char **argv)
{
    hydro_scanner_add(&scanner, 0, "CFW", HYDRO_CERTAIN, probe);
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scan/cut", test_cut);
    g_test_add_func("/scan/anchors", test_anchors);
    g_test_add_func("/scan/claims", test_claims);
    return g_test_run();
}

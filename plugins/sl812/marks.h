/* The codes that give a body its structure, which are looked for before any table is.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#define SL812_PICTURE 0x36 /* the function */

/* Guide bytes of table E.1. The last starts an identifier of two. */
enum {
    SL812_GUIDE_STEP = 0x04,
    SL812_GUIDE_STATUS = 0x45,
    SL812_GUIDE_TIME = 0xF0,
    SL812_GUIDE_STATION = 0xF1,
    SL812_GUIDE_MANUAL = 0xF2,
    SL812_GUIDE_PICTURE = 0xF3,
    SL812_GUIDE_EXTENDED = 0xFF,
};

#define SL812_FIRST_EXTENDED 0xFF00
#define SL812_STATUS_DEFINITION 0x20

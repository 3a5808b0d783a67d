# SPDX-License-Identifier: GPL-2.0-or-later
"""Encoders written from the standards, which know what they sent. docs/testing.md describes the truth test."""

# SPDX-License-Identifier: GPL-3.0-or-later
"""Baseband in files, pipes and sockets."""

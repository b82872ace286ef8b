// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#if defined(_WIN32) && defined(gnuradio_tfci_EXPORTS)
#define TFCI_API __declspec(dllexport)
#elif defined(_WIN32)
#define TFCI_API __declspec(dllimport)
#else
#define TFCI_API __attribute__((visibility("default")))
#endif

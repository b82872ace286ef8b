// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

namespace bench {

//! Does some work and returns how many items that was.
using work = std::function<double()>;

//! Whose time counts.
enum class clock { wall, process_cpu };

//! Registers a benchmark. \p prepare runs only if it is selected, and is not timed.
void measure(const std::string& name,
             const std::function<work()>& prepare,
             clock timer = clock::wall);

//! Has the summary print \p slow's time an item over \p fast's, beside a target.
void compare(const std::string& slow,
             const std::string& fast,
             const std::string& target = "");

void add_decoder();
void add_blocks();
void add_stages();
void add_simulation();
void add_air();
void add_transport();

} // namespace bench

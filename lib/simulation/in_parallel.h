// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/check.h"

#include <atomic>
#include <future>
#include <system_error>
#include <thread>

namespace gr::tfci {

//! 0 stands for every core.
inline std::size_t checked_threads(int threads)
{
    return check_range("threads", threads, 0, 1024) > 0
               ? threads
               : std::max(1U, std::thread::hardware_concurrency());
}

//! Calls work(i) for each i below \p count.
template <typename Work>
void in_parallel(std::size_t count, std::size_t threads, Work work)
{
    std::atomic<std::size_t> next{ 0 };
    const auto take_turns = [&] {
        for (std::size_t i = next++; i < count; i = next++)
            work(i);
    };
    std::vector<std::future<void>> helpers;
    try {
        for (std::size_t i = 1; i < std::min(threads, count); ++i)
            helpers.push_back(std::async(std::launch::async, take_turns));
    } catch (const std::system_error&) {
        next = count;
        refuse("threads", threads,
               "at most " + std::to_string(helpers.size() + 1) +
                   ", since the system could start no more");
    }
    take_turns();
    for (auto& helper : helpers)
        helper.get();
}

} // namespace gr::tfci

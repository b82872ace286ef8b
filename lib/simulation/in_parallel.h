// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/check.h"

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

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
    std::mutex gate;
    std::exception_ptr failure;
    const auto take_turns = [&] {
        // No thread works until all have started. If their stacks take the last memory,
        // the C library aborts in one that needs more. std::async would need some at
        // once.
        gate.lock();
        gate.unlock();
        try {
            for (std::size_t i = next++; i < count; i = next++)
                work(i);
        } catch (...) {
            const std::lock_guard lock(gate);
            failure = std::current_exception();
        }
    };

    std::vector<std::thread> helpers;
    helpers.reserve(threads);
    bool have_all_started = true;
    std::unique_lock closed(gate);
    try {
        for (std::size_t i = 1; i < std::min(threads, count); ++i)
            helpers.emplace_back(take_turns);
    } catch (const std::exception&) {
        have_all_started = false;
        next = count;
    }
    closed.unlock();
    take_turns();
    for (std::thread& helper : helpers)
        helper.join();
    if (!have_all_started)
        refuse("threads", threads,
               "at most " + std::to_string(helpers.size() + 1) +
                   ", since the system could start no more");
    if (failure)
        std::rethrow_exception(failure);
}

} // namespace gr::tfci

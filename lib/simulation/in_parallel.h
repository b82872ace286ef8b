// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/check.h"

#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::tfci {

//! The number of threads to use. A \p threads of 0 stands for every core.
inline std::size_t checked_threads(int threads)
{
    check_range("threads", threads, 0, 1024);
    if (threads > 0)
        return threads;
    return std::max(1U, std::thread::hardware_concurrency());
}

//! Calls work(i) for each i below \p count, on up to \p threads threads, of which the
//! caller's is one. If a call throws, this throws too, once all threads have ended.
template <typename Work>
void in_parallel(std::size_t count, std::size_t threads, Work work)
{
    std::atomic<std::size_t> next{ 0 };
    std::mutex gate;
    std::exception_ptr failure;
    const auto take_turns = [&] {
        // No thread works until all have started. If their stacks take the last memory, a
        // working thread that needs more would abort in the C library, before the refusal
        // below is given. std::async cannot wait so, as its threads need memory at once.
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
        next = count; // The threads that did start then find no work.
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

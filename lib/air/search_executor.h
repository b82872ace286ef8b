// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>

namespace gr::tfci::air {

//! Runs one search at a time. A search touches nothing but its own window and result.
class search_executor
{
public:
    virtual ~search_executor() = default;

    virtual void start(std::function<void()> search) = 0;

    //! Whether finish() would return at once.
    virtual bool is_done() const = 0;

    //! Waits for the search, if there is one. Its result can then be read.
    virtual void finish() = 0;

    //! Tells the executor that this many more seconds of input have come.
    virtual void on_input(double /*seconds*/) {}
};

//! Searches on the caller's thread, so the stream waits.
std::unique_ptr<search_executor> make_inline_executor();

/*!
 * Searches on another thread. Input that comes faster than real time, as from a file,
 * would outrun the search. So on_input() blocks until the clock has caught up with the
 * input, or until the search has ended.
 */
std::unique_ptr<search_executor> make_thread_executor();

} // namespace gr::tfci::air

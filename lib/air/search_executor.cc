// SPDX-License-Identifier: GPL-3.0-or-later
#include "search_executor.h"

#include <chrono>
#include <future>

namespace gr::tfci::air {
namespace {

using seconds = std::chrono::duration<double>;

class inline_executor : public search_executor
{
public:
    void start(std::function<void()> search) override { search(); }
    bool is_done() const override { return true; }
    void finish() override {}
};

class thread_executor : public search_executor
{
public:
    void start(std::function<void()> search) override
    {
        // A radio's driver delivers in bursts, which may run this far ahead.
        constexpr seconds allowed_lead(0.1);
        d_input_time = std::chrono::steady_clock::now() - allowed_lead;
        d_search = std::async(std::launch::async, std::move(search));
    }

    bool is_done() const override
    {
        return !d_search.valid() ||
               d_search.wait_for(seconds(0)) == std::future_status::ready;
    }

    void finish() override
    {
        if (d_search.valid())
            d_search.get();
    }

    void on_input(double input_seconds) override
    {
        d_input_time += seconds(input_seconds);
        if (d_search.valid() && d_input_time > std::chrono::steady_clock::now())
            d_search.wait_until(d_input_time);
    }

private:
    std::future<void> d_search;
    std::chrono::time_point<std::chrono::steady_clock, seconds> d_input_time;
};

} // namespace

std::unique_ptr<search_executor> make_inline_executor()
{
    return std::make_unique<inline_executor>();
}

std::unique_ptr<search_executor> make_thread_executor()
{
    return std::make_unique<thread_executor>();
}

} // namespace gr::tfci::air

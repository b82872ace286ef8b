// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/word_block.h"
#include "codes/check.h"

#include <gnuradio/tfci/error_rate_sf.h>

#include <boost/circular_buffer.hpp>

#include <mutex>

namespace gr::tfci {
namespace {

class error_rate_sf_impl : public error_rate_sf, public word_block
{
public:
    explicit error_rate_sf_impl(int window)
        : gr::block("error_rate_sf", ports_of<short>(2, 2), ports_of<float>()),
          word_block(1, 1, "", ""),
          d_recent(check_range("window", window, 0, 1 << 26))
    {
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_recent.clear();
        d_words = d_errors = 0;
    }

    std::uint64_t words() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_words;
    }

    std::uint64_t errors() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_errors;
    }

private:
    void process(int words) override
    {
        const std::lock_guard lock(d_mutex);
        const short *sent = input<short>(0), *decoded = input<short>(1);
        auto* rate = output<float>();
        for (int i = 0; i < words; ++i) {
            const bool wrong = sent[i] != decoded[i];
            // A full window drops its oldest word. A window of 0, which counts every
            // word, is both full and empty.
            if (d_recent.full() && !d_recent.empty())
                d_errors -= d_recent.front();
            else
                ++d_words;
            d_recent.push_back(wrong);
            d_errors += wrong;
            rate[i] = static_cast<float>(d_errors) / static_cast<float>(d_words);
        }
    }

    mutable std::mutex d_mutex;
    boost::circular_buffer<bool> d_recent;
    std::uint64_t d_words = 0;
    std::uint64_t d_errors = 0;
};

} // namespace

error_rate_sf::sptr error_rate_sf::make(int window)
{
    return gnuradio::make_block_sptr<error_rate_sf_impl>(window);
}

} // namespace gr::tfci

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "neighbours.h"

#include <chrono>
#include <memory>
#include <mutex>
#include <utility>

namespace gr::tfci {

/*!
 * A parameter that a setter or a tag changes between two words.
 *
 * A sender announces its changes by tags. If one slider drives both it and a receiver,
 * the receiver hears too early: words in the old setting are still on their way. So a
 * receiver whose sender has been given the same value waits for the tag.
 */
template <typename T>
class live_setting
{
public:
    //! The base of a block that announces a setting of this type.
    struct sender {
        virtual ~sender() = default;
        std::shared_ptr<live_setting> announced;
    };

    explicit live_setting(const T& value)
        : d_first(value),
          d_parameter(value),
          d_current(value)
    {
    }

    //! From any thread.
    void set(const T& value)
    {
        const std::lock_guard lock(d_mutex);
        d_changes += value != d_parameter;
        d_parameter = value;
        d_is_requested = true;
        d_request_time = clock::now();
    }

    //! From any thread: the value that was set or tagged last.
    T latest() const
    {
        const std::lock_guard lock(d_mutex);
        return d_is_requested ? d_parameter : d_current;
    }

    //! From any thread: whether a sender's next run begins with a tag.
    bool is_changed() const { return request().first != d_first; }

    // The rest is for the block's own thread.

    const T& current() const { return d_current; }

    //! Forgets what tags have set. Returns is_changed().
    bool reset()
    {
        const std::lock_guard lock(d_mutex);
        d_current = d_parameter;
        d_is_requested = false;
        return d_parameter != d_first;
    }

    //! Looks for a sender whose tags reach \p block.
    void find_sender(gr::block& block)
    {
        const auto announces = [](gr::block& other) {
            const auto* found = dynamic_cast<sender*>(&other);
            return found && found->announced;
        };
        const auto found =
            std::dynamic_pointer_cast<sender>(find_tag_source(block, announces));
        const auto setting = found ? found->announced : nullptr;
        if (std::exchange(d_sender, setting) != setting && setting)
            d_sender_changes = setting->request().second;
    }

    void obey_tag(const T& value)
    {
        const std::lock_guard lock(d_mutex);
        d_current = value;
    }

    //! Takes up what was set. Returns whether that changed current().
    bool update()
    {
        const std::lock_guard lock(d_mutex);
        if (!d_is_requested)
            return false;
        if (d_sender) {
            const auto [wanted, changes] = d_sender->request();
            const bool is_announced =
                wanted == d_parameter && changes != d_sender_changes;
            if (!is_announced && clock::now() - d_request_time < sender_delay)
                return false;
            d_sender_changes = changes;
            if (is_announced) {
                d_is_requested = false;
                return false;
            }
        }
        d_is_requested = false;
        return std::exchange(d_current, d_parameter) != d_parameter;
    }

private:
    using clock = std::chrono::steady_clock;

    //! GRC may call the receiver's setter first, and the sender's within this time.
    static constexpr std::chrono::milliseconds sender_delay{ 200 };

    std::pair<T, long> request() const
    {
        const std::lock_guard lock(d_mutex);
        return { d_parameter, d_changes };
    }

    mutable std::mutex d_mutex;
    const T d_first;
    T d_parameter;
    T d_current;
    long d_changes = 0;
    bool d_is_requested = false;
    clock::time_point d_request_time;

    std::shared_ptr<const live_setting> d_sender;
    long d_sender_changes = 0; // As they stood at this block's last request.
};

} // namespace gr::tfci

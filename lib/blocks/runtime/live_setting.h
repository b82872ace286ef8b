// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "neighbours.h"

#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

namespace gr::tfci {

/*!
 * A parameter that a setter or a tag changes between two words.
 *
 * A sender announces its changes by tags. If one slider drives both it and a receiver,
 * the receiver hears too early: words in the old setting are still on their way. So a
 * receiver leaves a change to the tag if its sender has been given the same value.
 */
template <typename T>
class live_setting
{
public:
    //! The base of a block that announces a setting of this type.
    struct sender {
        virtual ~sender() = default;
        std::shared_ptr<const live_setting> announced;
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
        d_parameter = value;
        d_set_at = clock::now();
    }

    //! From any thread: the value that was set or tagged last.
    T latest() const
    {
        const std::lock_guard lock(d_mutex);
        return d_set_at ? d_parameter : d_current;
    }

    // The rest is for the block's own thread.

    const T& current() const { return d_current; }

    //! Forgets what tags have set. Returns whether a setter has changed the parameter.
    bool reset()
    {
        const std::lock_guard lock(d_mutex);
        d_current = d_parameter;
        d_set_at.reset();
        d_sender.reset();
        d_is_in_doubt = false;
        return d_parameter != d_first;
    }

    //! Looks for the nearest sender whose tags reach \p block.
    void find_sender(gr::block* block)
    {
        const block_list before = reached_from(block, [](gr::block* one) {
            // Skip Head moves its tags itself, though its policy says that it drops them.
            const bool passes_tags =
                one->tag_propagation_policy() != gr::block::TPP_DONT ||
                one->name() == "skiphead";
            return passes_tags ? blocks_before(one) : block_list();
        });
        std::shared_ptr<const live_setting> found;
        for (gr::block* one : before)
            if (const auto* other = dynamic_cast<sender*>(one); other && !found)
                found = other->announced;
        if (std::exchange(d_sender, found) != found && found)
            d_tagged = found->current();
    }

    void keep(const T& value)
    {
        const std::lock_guard lock(d_mutex);
        d_current = value;
    }

    void obey_tag(const T& value)
    {
        keep(d_tagged = value);
        d_is_in_doubt = d_is_in_doubt && d_sender && d_sender->latest() != value;
    }

    //! Items were lost. If a tag was on its way, that may be lost too.
    void note_loss() { d_is_in_doubt = d_sender && d_sender->current() != d_tagged; }
    bool is_in_doubt() const { return d_is_in_doubt; }

    //! Takes up what was set. Returns whether that changed current().
    bool update()
    {
        const std::lock_guard lock(d_mutex);
        if (!d_set_at)
            return false;
        const bool tag_is_coming =
            d_sender && d_sender->latest() == d_parameter && d_parameter != d_tagged;
        if (d_sender && !tag_is_coming && clock::now() - *d_set_at < senders_turn)
            return false;
        d_set_at.reset();
        return !tag_is_coming && std::exchange(d_current, d_parameter) != d_parameter;
    }

private:
    using clock = std::chrono::steady_clock;

    //! GRC may call the receiver's setter first, and the sender's within this time.
    static constexpr std::chrono::milliseconds senders_turn{ 200 };

    mutable std::mutex d_mutex;
    const T d_first;
    T d_parameter;
    T d_current;
    std::optional<clock::time_point>
        d_set_at; // Empty once the block has seen the change.

    std::shared_ptr<const live_setting> d_sender;
    T d_tagged{}; // The setting of the words that are arriving.
    bool d_is_in_doubt = false;
};

} // namespace gr::tfci

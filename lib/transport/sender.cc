// SPDX-License-Identifier: GPL-3.0-or-later
#include "chain.h"
#include "codes/check.h"
#include "gap_schedule.h"

#include <gnuradio/tfci/transport.h>

#include <deque>
#include <numeric>
#include <set>

namespace gr::tfci {

using namespace transport;

class transport_sender::state
{
public:
    state(const transport_formats& formats,
          const transport_link& link,
          gap_schedule gaps,
          int tti_offset)
        : d_chain(formats, link),
          d_gaps(std::move(gaps)),
          d_channels(formats.channels().size()),
          d_first(-(8 - check_range("tti_offset", tti_offset, 0, 7)) %
                  formats.longest_tti_frames()),
          d_frame(d_first)
    {
        d_gaps.check_fit(d_chain, d_first);
        for (int tfci = 0; tfci < formats.tfcis(); ++tfci)
            for (int i = 0; i < channel_count(); ++i)
                if (const auto [blocks, bits] = format(i, tfci); blocks > 0)
                    d_channels[i].block_sizes.insert(bits);
        // The TTIs that are under way at frame 0 began with nothing to send.
        while (d_frame < 0)
            next();
    }

    void add(int index, bit_list bits)
    {
        constexpr std::size_t most_waiting_blocks = 1 << 18, most_waiting_bits = 1 << 28;
        channel& own = d_channels[check_range("channel", index, 0, channel_count() - 1)];
        const std::string& name = d_chain.formats().channels()[index].name;
        if (own.block_sizes.count(static_cast<int>(bits.size())) == 0) {
            std::string sizes;
            for (const int size : own.block_sizes)
                sizes += (sizes.empty() ? "" : " or ") + std::to_string(size);
            throw std::invalid_argument(
                "a block of " + name + " has " + std::to_string(bits.size()) +
                " bits, but its formats have " + (sizes.empty() ? "no blocks" : sizes));
        }
        if (std::any_of(bits.begin(), bits.end(),
                        [](std::uint8_t bit) { return bit > 1; }))
            throw std::invalid_argument("a block of " + name +
                                        " must be unpacked bits of 0 and 1");
        if (waiting() >= most_waiting_blocks ||
            d_waiting_bits + bits.size() > most_waiting_bits)
            throw std::invalid_argument("a block of " + name + " finds no room, as " +
                                        std::to_string(waiting()) + " are waiting");
        d_waiting_bits += bits.size();
        own.queue.push_back({ std::move(bits), d_added++ });
        d_idle_frames = 0;
    }

    std::size_t waiting() const
    {
        return std::accumulate(
            d_channels.begin(), d_channels.end(), std::size_t{ 0 },
            [](std::size_t sum, const channel& one) { return sum + one.queue.size(); });
    }

    bool has_more() const
    {
        const int longest = d_chain.formats().longest_tti_frames();
        return (d_frame - d_first) % longest != 0 ||
               (waiting() > 0 && d_idle_frames < longest);
    }

    transport_frame next()
    {
        const int tfci = choose_tfci();
        const int gap_slots = d_gaps.part_in(d_frame).slots;
        transport_frame made{
            tfci, bit_list(d_chain.frame_bits(gap_slots), d_chain.unused_bit(tfci)),
            d_gaps.starting_in(d_frame)
        };
        ++d_idle_frames;
        if (d_frame >= 0)
            unchecked_stand_ins += std::get<0>(cost_of(tfci).value());
        for (int i = 0; i < channel_count(); ++i) {
            const int frame = frame_in_tti(i);
            if (frame == 0)
                d_channels[i].coded = d_chain.encode(i, tfci, take_blocks(i, tfci));
            const int frames = d_chain.formats().channels()[i].tti_frames();
            d_chain.place(i, tfci, frame, d_gaps.of_tti(d_frame - frame, frames),
                          d_channels[i].coded, made.bits);
        }
        d_last_tfci = tfci;
        ++d_frame;
        return made;
    }

    std::uint64_t unchecked_stand_ins = 0;

private:
    struct waiting_block {
        bit_list bits;
        long number; // In the order of arrival.
    };

    struct channel {
        std::set<int> block_sizes;
        std::deque<waiting_block> queue;
        bit_list coded; // Of the TTI that is being sent.
    };

    int channel_count() const { return static_cast<int>(d_channels.size()); }

    std::pair<int, int> format(int index, int tfci) const
    {
        return d_chain.formats()
            .channels()[index]
            .formats[d_chain.format_of(index, tfci)];
    }

    int frame_in_tti(int index) const
    {
        return static_cast<int>((d_frame - d_first) %
                                d_chain.formats().channels()[index].tti_frames());
    }

    //! How many blocks from the front of a channel's queue a TFCI would take.
    int ready_blocks(int index, int tfci) const
    {
        const std::deque<waiting_block>& queue = d_channels[index].queue;
        const auto [blocks, bits] = format(index, tfci);
        int ready = 0;
        while (ready < blocks && ready < static_cast<int>(queue.size()) &&
               static_cast<int>(queue[ready].bits.size()) == bits)
            ++ready;
        return ready;
    }

    //! Less is better. In order: stand-ins that no CRC would show, the number of the
    //! oldest block that is sent, blocks that are left waiting, and other stand-ins.
    using cost = std::tuple<int, long, int, int>;

    std::optional<cost> cost_of(int tfci) const
    {
        int unchecked = 0, sent = 0, stand_ins = 0;
        long oldest = d_added;
        for (int i = 0; i < channel_count(); ++i) {
            if (frame_in_tti(i) > 0) {
                if (d_chain.format_of(i, tfci) != d_chain.format_of(i, d_last_tfci))
                    return std::nullopt;
                continue;
            }
            const int ready = ready_blocks(i, tfci),
                      missing = format(i, tfci).first - ready;
            (d_chain.formats().channels()[i].crc_bits == 0 ? unchecked : stand_ins) +=
                missing;
            oldest =
                ready > 0 ? std::min(oldest, d_channels[i].queue.front().number) : oldest;
            sent += ready;
        }
        return cost{ unchecked, oldest, -sent, stand_ins };
    }

    //! The last frame's TFCI is always possible.
    int choose_tfci() const
    {
        std::optional<std::pair<cost, int>> best;
        for (int tfci = 0; tfci < d_chain.formats().tfcis(); ++tfci)
            if (const std::optional<cost> own = cost_of(tfci);
                own && (!best || *own < best->first))
                best = { *own, tfci };
        return best.value().second;
    }

    std::vector<bit_list> take_blocks(int index, int tfci)
    {
        std::deque<waiting_block>& queue = d_channels[index].queue;
        std::vector<bit_list> blocks(ready_blocks(index, tfci));
        for (bit_list& block : blocks) {
            block = std::move(queue.front().bits);
            queue.pop_front();
            d_waiting_bits -= block.size();
            d_idle_frames = 0;
        }
        return blocks;
    }

    chain d_chain;
    const gap_schedule d_gaps;
    std::vector<channel> d_channels;
    const long d_first; // The start of the longest TTI that holds frame 0.
    long d_frame;
    int d_last_tfci = 0;
    long d_added = 0;
    std::size_t d_waiting_bits = 0;
    long d_idle_frames = 0; // Since a block was added or taken.
};

transport_sender::transport_sender(const transport_formats& formats,
                                   const transport_link& link,
                                   const std::vector<int>& gap,
                                   int gap_every,
                                   int tti_offset)
    : d_state(std::make_unique<state>(
          formats, link, gap_schedule(gap, gap_every), tti_offset))
{
}

transport_sender::transport_sender(transport_sender&&) noexcept = default;
transport_sender& transport_sender::operator=(transport_sender&&) noexcept = default;
transport_sender::~transport_sender() = default;

void transport_sender::add(int channel, std::vector<std::uint8_t> bits)
{
    d_state->add(channel, std::move(bits));
}

std::size_t transport_sender::waiting() const { return d_state->waiting(); }
bool transport_sender::has_more() const { return d_state->has_more(); }
transport_frame transport_sender::next() { return d_state->next(); }

std::uint64_t transport_sender::unchecked_stand_ins() const
{
    return d_state->unchecked_stand_ins;
}

} // namespace gr::tfci

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/transport_formats.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace gr::tfci {

//! One radio frame from a transport_sender.
struct transport_frame {
    int tfci;
    //! For a transmitter's data port. A 2 is DTX.
    std::vector<std::uint8_t> bits;
    //! The first slot and the slots of a gap that starts in this frame, or empty.
    std::vector<int> gap;
};

//! One block from a transport_receiver.
struct transport_block {
    //! The index of its channel in the formats.
    int channel;
    //! The first frame of its TTI.
    std::int64_t frame;
    //! That of the TTI's first frame that arrived.
    int tfci;
    //! Which of its TTI's blocks it is, from 0.
    int block;
    std::vector<std::uint8_t> bits;
    //! Whether it passed its CRC; nothing if the channel has none.
    std::optional<bool> crc;
    //! How many of its TTI's frames were lost.
    int lost_frames;
};

//! Turns blocks into radio frames, and picks each frame's TFCI. It serves one thread.
class TFCI_API transport_sender
{
public:
    /*!
     * \param formats what may be sent
     * \param link the physical channel; formats that do not fit it are refused
     * \param gap the first slot and the slots of compressed frames' gap, or empty
     * \param gap_every the gap starts in the first frame of every so many
     * \param tti_offset how many frames come before the first whole TTI of the longest
     *        length
     */
    explicit transport_sender(const transport_formats& formats,
                              const transport_link& link = {},
                              const std::vector<int>& gap = {},
                              int gap_every = 4,
                              int tti_offset = 0);
    transport_sender(transport_sender&&) noexcept;
    transport_sender& operator=(transport_sender&&) noexcept;
    ~transport_sender();

    //! Queues a block of unpacked bits. Throws std::invalid_argument, having changed
    //! nothing, if no TFCI has one of its size, or too many are waiting.
    void add(int channel, std::vector<std::uint8_t> bits);

    //! The blocks that no frame has begun to send.
    std::size_t waiting() const;

    //! Whether a waiting block can be sent, or the longest TTI is unfinished.
    bool has_more() const;

    /*!
     * The next frame. It takes the oldest block, and as much else as a TFCI allows. If
     * that TFCI needs more blocks than wait, blocks with a wrong CRC stand in.
     */
    transport_frame next();

    //! How many stand-ins went out on channels without a CRC, where they look like data.
    std::uint64_t unchecked_stand_ins() const;

private:
    class state;
    std::unique_ptr<state> d_state;
};

//! Turns a receiver's frames into blocks. It finds where TTIs start, and takes a frame
//! that does not come as erased. It serves one thread.
class TFCI_API transport_receiver
{
public:
    explicit transport_receiver(const transport_formats& formats,
                                const transport_link& link = {},
                                const std::string& kernel = "auto");
    transport_receiver(transport_receiver&&) noexcept;
    transport_receiver& operator=(transport_receiver&&) noexcept;
    ~transport_receiver();

    //! The soft bits of a frame's TFCI fields, if a gap takes this many slots.
    int word_bits(int gap_slots = 0) const;

    /*!
     * Takes one frame, and returns the blocks that are now ready. Throws
     * std::invalid_argument, having changed nothing, if a size is wrong.
     *
     * \param frame its number. One that does not rise begins a new signal.
     * \param word the soft bits of its TFCI fields; none on a P-CCPCH
     * \param data its soft data bits
     * \param gap the first slot and the slots of this frame's part of a gap, or empty
     * \param snr_db weighs the frame against the others, if its bits' scale does not
     */
    std::vector<transport_block> push(std::int64_t frame,
                                      const std::vector<float>& word,
                                      std::vector<float> data,
                                      const std::vector<int>& gap = {},
                                      double snr_db = 0);

    //! Ends the signal, and returns its last blocks. Another may follow.
    std::vector<transport_block> finish();

    //! How many blocks that did not fail were given while another start of the TTIs
    //! fitted as well. Their frames are a guess, and so are their bits if they have no
    //! CRC.
    std::uint64_t guessed_blocks() const;

private:
    class state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::tfci

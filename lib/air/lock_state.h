// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::tfci::air {

enum class lock_state {
    searching,  //!< No signal is known.
    confirming, //!< A search has seen a signal, but no frame of it is tracked yet.
    locked,     //!< The last frame was tracked.
    coasting    //!< Frames are missing, and are still expected at their old timing.
};

const char* name_of(lock_state state);

//! Every change of a synchroniser's state is made here.
class lock_machine
{
public:
    lock_state state() const { return d_state; }

    //! Whether frames are expected at some timing.
    bool expects_frames() const { return d_state != lock_state::searching; }

    //! Whether a search should run. While coasting, that takes two missed frames in a
    //! row, or only one if the input has ended.
    bool wants_search(bool input_has_ended) const;

    //! A search has seen a signal, \p frames_ahead after the next frame to be tried.
    void on_sighting(int frames_ahead);
    void on_frame();
    void on_miss();
    //! The signal is no longer wanted.
    void on_new_target();

private:
    lock_state d_state = lock_state::searching;
    int d_misses = 0;
    int d_allowed_misses = 0;
};

} // namespace gr::tfci::air

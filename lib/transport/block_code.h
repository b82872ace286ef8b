// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>

namespace gr::tfci::transport {

//! A channel code for code blocks of one size. It has its own working memory, so it
//! serves one thread.
class block_code
{
public:
    virtual ~block_code() = default;
    virtual void encode(const std::uint8_t* bits, std::uint8_t* coded) const = 0;
    virtual void decode(const float* soft, std::uint8_t* bits) = 0;
};

} // namespace gr::tfci::transport

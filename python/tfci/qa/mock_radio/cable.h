// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <complex>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

// A file or a named pipe between two mock radios: a header, and then 8-bit I and Q.
namespace mock {

struct cable_header {
    double sample_rate;
    double frequency_hz;
};

class cable_end
{
public:
    explicit cable_end(std::string path) : d_path(std::move(path)) {}
    ~cable_end() { close_file(); }
    cable_end(const cable_end&) = delete;
    cable_end& operator=(const cable_end&) = delete;

    //! Returns false while a pipe has no reader. What a reader has left is discarded.
    bool write(const cable_header& header, const std::vector<std::int8_t>& bytes)
    {
        if (d_file < 0 && !d_has_ended) {
            d_file =
                open(d_path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK, 0666);
            if (d_file < 0)
                return false;
            fcntl(d_file, F_SETFL, 0);
            write_all(reinterpret_cast<const char*>(&header), sizeof(header));
        }
        write_all(reinterpret_cast<const char*>(bytes.data()), bytes.size());
        return true;
    }

    //! Known once the sender has begun.
    const std::optional<cable_header>& header() const { return d_header; }
    bool is_carrying() const { return d_header && !d_has_ended; }

    //! Appends what has come. It waits a little only for a sender that has begun.
    void read(std::vector<std::complex<float>>& samples)
    {
        if (d_file < 0 && !d_has_ended)
            d_file = open(d_path.c_str(), O_RDONLY | O_NONBLOCK);
        if (d_file < 0)
            return;
        pollfd ready{ d_file, POLLIN, 0 };
        poll(&ready, 1, d_header ? 100 : 0);
        std::vector<std::int8_t> piece(1 << 16);
        const ssize_t count = ::read(d_file, piece.data(), piece.size());
        if (count == 0 && d_header)
            close_file();
        d_bytes.insert(d_bytes.end(), piece.begin(),
                       piece.begin() + std::max<ssize_t>(count, 0));

        std::size_t used = 0;
        if (!d_header && d_bytes.size() >= sizeof(cable_header))
            std::memcpy(&d_header.emplace(), d_bytes.data(), used = sizeof(cable_header));
        for (; d_header && used + 2 <= d_bytes.size(); used += 2)
            samples.emplace_back(d_bytes[used] / 127.0, d_bytes[used + 1] / 127.0);
        d_bytes.erase(d_bytes.begin(), d_bytes.begin() + static_cast<long>(used));
    }

private:
    void write_all(const char* bytes, std::size_t count)
    {
        while (count > 0 && d_file >= 0) {
            const ssize_t written = ::write(d_file, bytes, count);
            if (written < 0)
                return close_file();
            bytes += written;
            count -= written;
        }
    }

    void close_file()
    {
        if (d_file >= 0)
            close(d_file);
        d_file = -1;
        d_has_ended = true;
    }

    std::string d_path;
    int d_file = -1;
    bool d_has_ended = false;
    std::optional<cable_header> d_header;
    std::vector<std::int8_t> d_bytes;
};

} // namespace mock

// SPDX-License-Identifier: GPL-3.0-or-later
#include "history.h"

namespace gr::tfci::air {
namespace {

constexpr std::int64_t page_samples = 8192;

} // namespace

history::history(std::int64_t capacity, std::int64_t first_index, double tuning_hz)
    : d_capacity(capacity),
      d_stretches{ { first_index, first_index, 0, tuning_hz } },
      d_first_position(first_index),
      d_end_position(first_index)
{
}

void history::append(const sample* x, std::size_t count)
{
    for (const sample* const end = x + count; x < end;) {
        const std::int64_t filled = (d_end_position - d_first_position) % page_samples;
        if (filled == 0) {
            if (d_spare_pages.empty())
                d_spare_pages.emplace_back(page_samples);
            d_pages.push_back(std::move(d_spare_pages.back()));
            d_spare_pages.pop_back();
        }
        const std::int64_t part = std::min<std::int64_t>(end - x, page_samples - filled);
        std::copy_n(x, part, &d_pages.back()[filled]);
        x += part;
        d_end_position += part;
    }
    forget_before_position(d_end_position - d_capacity);
}

void history::declare_discontinuity(std::int64_t position,
                                    std::int64_t lost,
                                    double tuning_hz)
{
    position = std::max(position, d_stretches.back().position);
    d_stretches.push_back({ position, index_of(position) + lost, lost, tuning_hz });
}

void history::finish(std::int64_t position)
{
    d_end_position = std::clamp(position, d_first_position, d_end_position);
    d_finished = true;
}

void history::resume(std::int64_t position)
{
    d_end_position = std::clamp(position, d_first_position, d_end_position);
    d_pages.resize((d_end_position - d_first_position + page_samples - 1) / page_samples);
    d_finished = false;
}

std::int64_t history::index_of(std::int64_t position) const
{
    const auto after = std::partition_point(
        d_stretches.begin() + 1, d_stretches.end(),
        [position](const stretch& s) { return s.position <= position; });
    return (after - 1)->index + position - (after - 1)->position;
}

std::deque<history::stretch>::const_iterator history::stretch_after(double index) const
{
    return std::partition_point(
        d_stretches.begin() + 1, d_stretches.end(),
        [index](const stretch& s) { return static_cast<double>(s.index) <= index; });
}

double history::position_of(double index) const
{
    const auto next = stretch_after(index), now = next - 1;
    const double position = index - static_cast<double>(now->index - now->position);
    return next == d_stretches.end()
               ? position
               : std::min(position, static_cast<double>(next->position));
}

std::int64_t history::skip_lost(std::int64_t index) const
{
    const auto next = stretch_after(static_cast<double>(index));
    const bool is_lost = next != d_stretches.end() && index >= next->index - next->lost;
    return is_lost ? next->index : index;
}

std::optional<std::int64_t> history::end_of_discontinuities(double first,
                                                            double last) const
{
    std::optional<std::int64_t> end;
    for (auto s = stretch_after(first);
         s != d_stretches.end() && static_cast<double>(s->index - s->lost) < last; ++s)
        end = s->index;
    return end;
}

void history::read(std::int64_t first, samples& out) const
{
    const std::int64_t last = first + static_cast<std::int64_t>(out.size());
    auto written = out.begin();
    for (auto s = stretch_after(static_cast<double>(first)) - 1;
         s != d_stretches.end() && s->index < last; ++s) {
        // Copy the positions that are wanted, are still kept and lie in this stretch.
        const std::int64_t shift = s->index - s->position;
        const std::int64_t stretch_end =
            s + 1 == d_stretches.end() ? d_end_position : (s + 1)->position;
        const std::int64_t from =
            std::max({ first - shift, s->position, d_first_position });
        const std::int64_t to = std::min({ last - shift, d_end_position, stretch_end });
        if (from >= to)
            continue;
        const auto place = out.begin() + (from + shift - first);
        std::fill(written, place, 0);
        copy(from, to, &*place);
        written = place + (to - from);
    }
    std::fill(written, out.end(), 0);
}

void history::copy(std::int64_t position, std::int64_t end_position, sample* out) const
{
    while (position < end_position) {
        const std::int64_t page = (position - d_first_position) / page_samples;
        const std::int64_t at = (position - d_first_position) % page_samples;
        const std::int64_t part = std::min(end_position - position, page_samples - at);
        out = std::copy_n(&d_pages[page][at], part, out);
        position += part;
    }
}

void history::forget_before(std::int64_t index)
{
    forget_before_position(
        static_cast<std::int64_t>(position_of(static_cast<double>(index))));
}

void history::forget_before_position(std::int64_t position)
{
    while (d_first_position + page_samples <= std::min(position, d_end_position)) {
        d_spare_pages.push_back(std::move(d_pages.front()));
        d_pages.pop_front();
        d_first_position += page_samples;
    }
    while (d_stretches.size() > 1 && d_stretches[1].position < d_first_position)
        d_stretches.pop_front();
}

} // namespace gr::tfci::air

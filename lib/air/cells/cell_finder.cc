// SPDX-License-Identifier: GPL-3.0-or-later
#include "air/fdd/receiver.h"
#include "air/tdd/receiver.h"
#include "codes/check.h"
#include "survey.h"

#include <variant>

namespace gr::tfci {

using namespace air;

struct cell_finder::any_survey {
    template <typename Link>
    any_survey(Link /*link*/, const input_format& format)
        : of_link(std::in_place_type<survey<Link>>, format)
    {
    }

    front_end& input()
    {
        return std::visit([](auto& one) -> front_end& { return one.input; }, of_link);
    }

    void search_what_came()
    {
        std::visit(
            [](auto& one) {
                one.search_what_came();
                one.input.forget_before(one.oldest_needed());
            },
            of_link);
    }

    std::variant<survey<fdd::link_parts>, survey<tdd::link_parts>> of_link;
};

cell_finder::cell_finder(double sample_rate,
                         double freq_offset,
                         double ppm,
                         const std::string& link)
{
    const input_format format{ sample_rate, freq_offset, ppm };
    const bool is_fdd = check_choice("link", link, { "downlink", "tdd" }) == 0;
    if (is_fdd)
        d_survey = std::make_unique<any_survey>(fdd::link_parts(),
                                                fdd::receiver::checked_input(format));
    else
        d_survey = std::make_unique<any_survey>(tdd::link_parts(),
                                                tdd::receiver::checked_input(format));
}

cell_finder::~cell_finder() = default;

void cell_finder::push(const std::complex<float>* baseband, std::size_t count)
{
    if (d_survey->input().output().is_finished())
        throw std::invalid_argument("this cell_finder has finished; make a new one");
    // The front end keeps only a second, so a long input is searched as it goes in.
    constexpr std::size_t chunk_samples = 1U << 16;
    for (std::size_t done = 0; done < count; done += chunk_samples) {
        d_survey->input().push(baseband + done, std::min(chunk_samples, count - done));
        d_survey->search_what_came();
    }
}

void cell_finder::declare_gap(double seconds)
{
    d_survey->input().declare_discontinuity(seconds);
}

std::vector<cell> cell_finder::finish()
{
    d_survey->input().finish();
    d_survey->search_what_came();
    return std::visit([](auto& one) { return one.cells(); }, d_survey->of_link);
}

std::optional<double> cell_finder::measured_rate() const
{
    return std::visit([](auto& one) { return one.measured_rate(); }, d_survey->of_link);
}

std::vector<cell> find_cells(const std::complex<float>* baseband,
                             std::size_t count,
                             double sample_rate,
                             double freq_offset,
                             double ppm,
                             const std::string& link)
{
    cell_finder finder(sample_rate, freq_offset, ppm, link);
    const auto samples_in_100_ms = static_cast<std::size_t>(sample_rate / 10);
    finder.push(baseband, std::min(count, samples_in_100_ms));
    return finder.finish();
}

} // namespace gr::tfci

// SPDX-License-Identifier: GPL-3.0-or-later
#include "codes/check.h"
#include "codes/tdd_symbols.h"
#include "map_block.h"

#include <gnuradio/tfci/maps.h>
#include <gnuradio/tfci/psk8.h>

#include <atomic>

namespace gr::tfci {
namespace {

//! Fits a mother word to its sent length by repeating or puncturing. On floats it undoes
//! that, and gives the mother word's soft bits.
template <typename Interface, typename T>
class fitter : public Interface, public map_block<T>
{
public:
    fitter(const char* name,
           const code& code,
           const std::string& start_tag,
           const std::string& length_tag)
        : gr::block(name, ports_of<T>(), ports_of<T>()),
          map_block<T>(code.positions(), start_tag, length_tag),
          d_code(code)
    {
    }

    std::optional<word_format> takes(int /*port*/) const override
    {
        return this->sends ? word_format::mother_of(d_code) : d_code;
    }

    std::optional<word_format> gives(int /*port*/) const override
    {
        return this->sends ? d_code : word_format::mother_of(d_code);
    }

private:
    const code d_code;
};

class mapper : public psk8_mapper_bc, public word_block
{
public:
    mapper(const tdd_symbols& symbols,
           const std::string& start_tag,
           const std::string& length_tag)
        : gr::block("psk8_mapper_bc", ports_of<std::uint8_t>(), ports_of<gr_complex>()),
          word_block(symbols.bits(), 1, start_tag, length_tag),
          d_symbols(symbols)
    {
    }

    std::optional<shared_parameters> applies() const override
    {
        return shared_parameters{ "modulation", d_symbols.name() };
    }

private:
    word_kind output_kind() const override { return word_kind::part_of_a_word; }

    void process(int words) override
    {
        report_packed_bytes(words);
        d_symbols.map(input<std::uint8_t>(), output<gr_complex>(), words);
    }

    const tdd_symbols d_symbols;
};

float checked_noise(float noise_power)
{
    return check_range("noise_power", noise_power, 1e-37F, 1e37F);
}

class demapper : public psk8_demapper_cf, public word_block
{
public:
    demapper(float noise_power,
             const tdd_symbols& symbols,
             const std::string& start_tag,
             const std::string& length_tag)
        : gr::block("psk8_demapper_cf", ports_of<gr_complex>(1, 2), ports_of<float>()),
          word_block(1, symbols.bits(), start_tag, length_tag),
          d_symbols(symbols),
          d_noise_power(checked_noise(noise_power))
    {
    }

    void set_noise_power(float noise_power) override
    {
        d_noise_power = checked_noise(noise_power);
    }
    float noise_power() const override { return d_noise_power; }

    std::optional<shared_parameters> undoes() const override
    {
        return shared_parameters{ "modulation", d_symbols.name() };
    }

private:
    word_kind output_kind() const override { return word_kind::part_of_a_word; }

    void process(int words) override
    {
        d_symbols.demap(input<gr_complex>(0), input<gr_complex>(1), d_noise_power,
                        output<float>(), words);
    }

    const tdd_symbols d_symbols;
    std::atomic<float> d_noise_power;
};

} // namespace

psk8_repeater_puncturer_bb::sptr
psk8_repeater_puncturer_bb::make(int bits,
                                 const std::string& mode,
                                 const std::string& start_tag,
                                 const std::string& length_tag)
{
    return gnuradio::make_block_sptr<fitter<psk8_repeater_puncturer_bb, std::uint8_t>>(
        "psk8_repeater_puncturer_bb", psk8_code(bits, mode), start_tag, length_tag);
}

psk8_combiner_ff::sptr psk8_combiner_ff::make(int bits,
                                              const std::string& mode,
                                              const std::string& start_tag,
                                              const std::string& length_tag)
{
    return gnuradio::make_block_sptr<fitter<psk8_combiner_ff, float>>(
        "psk8_combiner_ff", psk8_code(bits, mode), start_tag, length_tag);
}

psk8_mapper_bc::sptr psk8_mapper_bc::make(const std::string& modulation,
                                          const std::string& start_tag,
                                          const std::string& length_tag)
{
    return gnuradio::make_block_sptr<mapper>(tdd_symbols(modulation), start_tag,
                                             length_tag);
}

psk8_demapper_cf::sptr psk8_demapper_cf::make(float noise_power,
                                              const std::string& modulation,
                                              const std::string& start_tag,
                                              const std::string& length_tag)
{
    return gnuradio::make_block_sptr<demapper>(noise_power, tdd_symbols(modulation),
                                               start_tag, length_tag);
}

gr::digital::constellation_sptr tdd_constellation(const std::string& modulation)
{
    const auto points = tdd_symbols(modulation).points();
    return gr::digital::constellation_calcdist::make(points, {}, points.size(), 1);
}

} // namespace gr::tfci

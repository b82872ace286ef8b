// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/runtime/word_block.h"
#include "codes/check.h"
#include "simulation/word_channel.h"

#include <gnuradio/tfci/channel.h>

#include <mutex>

namespace gr::tfci {
namespace {

//! A channel with its settings. A setter replaces it whole.
struct tuned_channel {
    tuned_channel(const code& code, double ebn0_db, const simulation_settings& settings)
        : ebn0_db(check_range("ebn0_db", ebn0_db, -100, 100)),
          settings(settings),
          channel(code.n(), code.k(), settings),
          noise_power(channel.noise_power(ebn0_db))
    {
    }

    double ebn0_db;
    simulation_settings settings;
    word_channel channel;
    float noise_power;
};

template <typename Interface>
class channel_block : public Interface, public word_block
{
public:
    void set_ebn0_db(double ebn0_db) override
    {
        const std::lock_guard lock(d_mutex);
        d_tuned = std::make_shared<tuned_channel>(d_code, ebn0_db, d_tuned->settings);
    }
    void set_channel(const std::string& channel) override
    {
        change(&simulation_settings::channel, channel);
    }
    void set_speed_kmh(double speed_kmh) override
    {
        change(&simulation_settings::speed_kmh, speed_kmh);
    }

protected:
    channel_block(const code& code,
                  int output_size,
                  double ebn0_db,
                  const simulation_settings& settings,
                  std::uint64_t seed,
                  const std::string& start_tag,
                  const std::string& length_tag)
        : word_block(code.n(), output_size, start_tag, length_tag),
          d_code(code),
          d_tuned(std::make_shared<tuned_channel>(code, ebn0_db, settings)),
          d_random({ seed })
    {
    }

    template <typename T>
    void change(T simulation_settings::*setting, const T& value)
    {
        const std::lock_guard lock(d_mutex);
        simulation_settings settings = d_tuned->settings;
        settings.*setting = value;
        d_tuned = std::make_shared<tuned_channel>(d_code, d_tuned->ebn0_db, settings);
    }

    std::shared_ptr<const tuned_channel> tuned() const
    {
        const std::lock_guard lock(d_mutex);
        return d_tuned;
    }

    //! Writes output word number \p word, which has just been sent.
    virtual void receive(const tuned_channel& now, word_channel::batch& at, int word) = 0;

    const code d_code;

private:
    int place_tag(const gr::tag_t& /*tag*/, int item) const override
    {
        return item * output_size() / input_size();
    }

    void meet_input(int port) override
    {
        word_block::meet_input(port);
        const int sent_bits = information_bits_on({ this, port }).value_or(d_code.k());
        if (sent_bits != d_code.k() && tuned()->settings.eb_bits == 0)
            d_logger->warn("the words have {:d} information bits, but this block's code "
                           "has {:d}, so their Eb/N0 is not the one that is set",
                           sent_bits, d_code.k());
    }

    //! Word by word, so that a seed gives the same noise however the input is cut up.
    void process(int words) override
    {
        report_packed_bytes(words);
        const auto now = tuned();
        now->channel.resize(d_batch, 1);
        for (int word = 0; word < words; ++word) {
            std::copy_n(input<std::uint8_t>() + word * input_size(), input_size(),
                        d_batch.bits.begin());
            now->channel.send(d_random, now->noise_power, d_batch);
            receive(*now, d_batch, word);
        }
    }

    mutable std::mutex d_mutex;
    std::shared_ptr<const tuned_channel> d_tuned;
    random_source d_random;
    word_channel::batch d_batch;
};

class soft_channel : public channel_block<channel_bf>
{
public:
    soft_channel(const code& code,
                 double ebn0_db,
                 const simulation_settings& settings,
                 std::uint64_t seed,
                 const std::string& start_tag,
                 const std::string& length_tag)
        : gr::block("channel_bf", ports_of<std::uint8_t>(), ports_of<float>()),
          channel_block(code, code.n(), ebn0_db, settings, seed, start_tag, length_tag)
    {
    }

    void set_hard(bool hard) override { change(&simulation_settings::hard, hard); }

    std::optional<word_format> takes(int /*port*/) const override { return d_code.n(); }
    std::optional<word_format> gives(int /*port*/) const override { return d_code.n(); }
    bool keeps_words() const override { return true; }

private:
    void receive(const tuned_channel& now, word_channel::batch& at, int word) override
    {
        now.channel.demodulate(now.noise_power, at);
        const float scale = now.channel.llr_scale(now.noise_power);
        std::transform(at.soft.begin(), at.soft.begin() + output_size(),
                       output<float>() + word * output_size(),
                       [scale](float soft) { return scale * soft; });
    }
};

class symbol_channel : public channel_block<channel_bc>
{
public:
    symbol_channel(const code& code,
                   double ebn0_db,
                   const simulation_settings& settings,
                   std::uint64_t seed,
                   const std::string& start_tag,
                   const std::string& length_tag)
        : gr::block("channel_bc", ports_of<std::uint8_t>(), ports_of<gr_complex>(1, 2)),
          channel_block(code,
                        tdd_symbols(settings.modulation).symbols_of_word(code.n()),
                        ebn0_db,
                        settings,
                        seed,
                        start_tag,
                        length_tag)
    {
    }

    float noise_power() const override { return tuned()->noise_power; }

    std::optional<word_format> takes(int /*port*/) const override { return d_code; }
    std::optional<word_format> gives(int port) const override
    {
        return word_format(d_code, output_size(), /*are_gains=*/port == 1);
    }
    std::optional<shared_parameters> applies() const override
    {
        return shared_parameters{ "modulation", tuned()->settings.modulation };
    }

private:
    void receive(const tuned_channel& /*now*/, word_channel::batch& at, int word) override
    {
        const int first = word * output_size();
        std::copy(at.symbols.begin(), at.symbols.end(), output<gr_complex>(0) + first);
        if (auto* gains = output<gr_complex>(1))
            std::copy(at.channel.begin(), at.channel.end(), gains + first);
    }
};

simulation_settings settings_of(const std::string& modulation,
                                const std::string& channel,
                                double speed_kmh,
                                const std::string& timing,
                                int paths,
                                double eb_bits)
{
    simulation_settings settings;
    settings.modulation = modulation;
    settings.channel = channel;
    settings.speed_kmh = speed_kmh;
    settings.timing = timing;
    settings.paths = paths;
    settings.eb_bits = eb_bits;
    return settings;
}

} // namespace

channel_bf::sptr channel_bf::make(const code& code,
                                  double ebn0_db,
                                  const std::string& modulation,
                                  bool hard,
                                  const std::string& channel,
                                  double speed_kmh,
                                  const std::string& timing,
                                  int paths,
                                  double eb_bits,
                                  std::uint64_t seed,
                                  const std::string& start_tag,
                                  const std::string& length_tag)
{
    auto settings = settings_of(modulation, channel, speed_kmh, timing, paths, eb_bits);
    settings.hard = hard;
    return gnuradio::make_block_sptr<soft_channel>(code, ebn0_db, settings, seed,
                                                   start_tag, length_tag);
}

channel_bc::sptr channel_bc::make(const code& code,
                                  double ebn0_db,
                                  const std::string& modulation,
                                  const std::string& channel,
                                  double speed_kmh,
                                  const std::string& timing,
                                  int paths,
                                  double eb_bits,
                                  std::uint64_t seed,
                                  const std::string& start_tag,
                                  const std::string& length_tag)
{
    return gnuradio::make_block_sptr<symbol_channel>(
        code, ebn0_db,
        settings_of(modulation, channel, speed_kmh, timing, paths, eb_bits), seed,
        start_tag, length_tag);
}

} // namespace gr::tfci

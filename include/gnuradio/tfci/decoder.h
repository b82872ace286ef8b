// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/code.h>

#include <complex>
#include <optional>

namespace gr::tfci {

//! The names of the kernels that this CPU can run, best first.
TFCI_API std::vector<std::string> kernels();

//! What the decoder found, one entry a word.
struct decoded {
    //! The most likely allowed value. The lowest wins a tie.
    std::vector<short> value;
    //! Its correlation over sqrt(count x energy) of the non-zero inputs, from 0 to 1.
    std::vector<float> confidence;
    //! 1 if the word is unlike Gaussian noise. That does not make the value correct.
    std::vector<std::uint8_t> valid;
};

//! What decoder::posterior() found.
struct posteriors {
    //! That of decoder::decode().
    std::vector<short> value;
    //! Of the value being right, given that one of the allowed ones was sent.
    std::vector<float> probability;
    //! The next most likely allowed value, or -1 if no other is possible.
    std::vector<short> runner_up;
    //! ln P(1)/P(0) of each word's k information bits, the lowest first.
    std::vector<float> bit_llrs;
};

//! Where a value's correlation comes out of decoder::stages().
struct transform_place {
    //! The sum of masks in the value's word.
    int mask;
    //! The Walsh function in its word, which is the index into the last stage.
    int point;
    //! The correlation is that point times this: -1 if the word has the all-ones word in
    //! it, or else 1.
    int sign;
};

/*!
 * \brief The exact maximum-likelihood decoder: combine, mask, transform, compare.
 *
 * Soft bits have any scale. Positive means 1, zero and NaN mean erased, and an infinity
 * is a certain bit. Any number of threads may use one decoder at once.
 */
class TFCI_API decoder
{
public:
    /*!
     * \param code the code, with the length that is received
     * \param allowed the values that may have been sent; empty for all
     * \param false_alarm how often noise alone may be called valid; 1 for no test. The
     *        default is 0.01, and 1 for words under 16 bits.
     * \param invert take positive as 0, as 3GPP sends it
     * \param kernel "auto" or one of kernels()
     */
    explicit decoder(const tfci::code& code,
                     const std::vector<int>& allowed = {},
                     std::optional<double> false_alarm = std::nullopt,
                     bool invert = false,
                     const std::string& kernel = "auto");

    const tfci::code& code() const { return d_code; }
    //! The name of the kernel in use.
    const std::string& kernel() const { return d_kernel; }
    double false_alarm() const;
    //! The values that may win, in rising order.
    std::vector<int> allowed() const;
    bool invert() const;

    //! Replaces the allowed set. A decode() that has begun keeps the old one.
    void set_allowed(const std::vector<int>& allowed);
    //! Replaces the false alarm rate, in the same way.
    void set_false_alarm(std::optional<double> false_alarm);
    //! Sets whether positive means 0, in the same way.
    void set_invert(bool invert);

    //! Decodes \p words words of code().n() soft bits. The last two outputs may be null.
    void decode(const float* soft,
                std::size_t words,
                short* value,
                float* confidence = nullptr,
                std::uint8_t* valid = nullptr) const;
    //! The same for doubles, which may lie outside the range of float.
    void decode(const double* soft,
                std::size_t words,
                short* value,
                float* confidence = nullptr,
                std::uint8_t* valid = nullptr) const;
    void decode(const std::int16_t* soft,
                std::size_t words,
                short* value,
                float* confidence = nullptr,
                std::uint8_t* valid = nullptr) const;
    void decode(const std::int8_t* soft,
                std::size_t words,
                short* value,
                float* confidence = nullptr,
                std::uint8_t* valid = nullptr) const;

    //! Throws std::invalid_argument unless \p soft holds whole words.
    decoded decode(const std::vector<float>& soft) const;

    /*!
     * \brief Decodes straight from the "8psk" or "qpsk" symbols of TS 25.223.
     *
     * That is 0.5 dB better than from 8PSK's soft bits. Each symbol is its gain times
     * what was sent, plus noise of one power, and \p gains may be null for 1. Zeros fill
     * a word's last symbol. A symbol that is 0 or not finite is erased, and \c invert has
     * no effect.
     */
    void decode_symbols(const std::complex<float>* symbols,
                        const std::complex<float>* gains,
                        std::size_t words,
                        short* value,
                        float* confidence = nullptr,
                        std::uint8_t* valid = nullptr,
                        const std::string& modulation = "8psk") const;

    //! Throws std::invalid_argument unless there are whole words, and all gains or none.
    decoded decode_symbols(const std::vector<std::complex<float>>& symbols,
                           const std::vector<std::complex<float>>& gains = {},
                           const std::string& modulation = "8psk") const;

    //! How many symbols a word takes.
    int word_symbols(const std::string& modulation = "8psk") const;

    //! Writes the correlation of one word with each of the 2^k values, allowed or not.
    void correlations(const float* word, float* metrics) const;
    //! The same for each of \p words words.
    void correlations(const float* soft, std::size_t words, float* metrics) const;
    //! Throws std::invalid_argument unless \p soft holds whole words.
    std::vector<float> correlations(const std::vector<float>& soft) const;

    /*!
     * \brief The points of one word's Hadamard transform, before it and after each stage.
     *
     * Row 0 has the soft bits on their 2^m points, with repeats summed, zeros inserted
     * and the mask applied. There, as in 3GPP, positive means 0. Row s has the sums and
     * differences of the points of row s - 1 that lie 2^(s - 1) apart. The last row holds
     * correlations, and place() says whose. An infinite soft bit is refused.
     *
     * \param word code().n() soft bits
     * \param mask which sum of the code's masks to apply, from 0 to masks() - 1
     */
    std::vector<std::vector<float>> stages(const std::vector<float>& word,
                                           int mask = 0) const;
    //! How many sums of masks there are, with that of none. Each has its own transform.
    int masks() const;
    transform_place place(int value) const;

    /*!
     * \brief Decodes, and says how sure each value is. See gr::tfci::posteriors.
     *
     * The soft bits times \p scale must be true log-likelihood ratios, and the allowed
     * values equally likely. The last three outputs may be null.
     */
    void posterior(const float* llrs,
                   std::size_t words,
                   short* value,
                   float* probability,
                   short* runner_up = nullptr,
                   float* bit_llrs = nullptr,
                   double scale = 1) const;
    posteriors posterior(const std::vector<float>& llrs, double scale = 1) const;

private:
    class state;

    template <typename Edit>
    void change(Edit edit);

    tfci::code d_code;
    std::string d_kernel;
    std::shared_ptr<const state> d_state;
};

} // namespace gr::tfci

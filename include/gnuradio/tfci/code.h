// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tfci/api.h>
#include <gnuradio/tfci/position_map.h>

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace gr::tfci {

//! The most bits that a word may have.
constexpr int max_word_length = 8192;

struct code_definition;

/*!
 * \brief A TFCI code: a mother word of Walsh functions and masks, and a position map.
 *
 * Immutable and cheap to copy. A wrong parameter throws std::invalid_argument.
 */
class TFCI_API code
{
public:
    /*!
     * \brief Reads a code's text, as text() writes it.
     *
     * The text is NAME[:BITS] or custom:MASK[,MASK...][:no-ones], and then any of the
     * steps :LENGTH, :mother, :select=LIST and :rows=LIST, as in
     * "split:7:mother:select=0-15,20". Without BITS a code has 10, or its most if that is
     * fewer.
     */
    explicit code(const std::string& text = "fdd");

    /*!
     * \param name one of code_families()
     * \param bits information bits a word
     * \param length cuts or cyclically repeats the word; 0 keeps the code's own length
     */
    explicit code(const std::string& name, int bits, int length = 0);

    //! One text for all the ways to make this code, such as "fdd:10:30".
    const std::string& text() const;
    const std::string& name() const;
    //! Information bits a word.
    int k() const;
    //! Sent bits a word.
    int n() const;
    //! 0 if two values share a word.
    int min_distance() const;
    //! How many words have each Hamming weight.
    std::map<int, int> weights() const;
    //! Row i is the word of information bit a_i.
    std::vector<std::vector<std::uint8_t>> generator() const;

    //! The code before puncturing, repetition, length and select().
    code mother() const;
    //! The bit of mother() that each sent bit copies.
    const position_map& positions() const;
    //! This code cut or cyclically repeated to \p length bits; 0 changes nothing.
    code resized(int length) const;
    //! The code that sends these bits of this code, in this order.
    code select(const std::vector<int>& positions) const;

    /*!
     * \brief The code whose information bit i sends the word of this code's value
     * rows[i].
     *
     * The rows must be independent. It decodes fastest if they keep the order of the
     * values, as rows in reduced echelon form do.
     */
    code subcode(const std::vector<int>& rows) const;

    //! Writes n() unpacked bits for each value, b_0 first. Throws on a value past 2^k
    //! - 1.
    void encode(const short* values, std::size_t words, std::uint8_t* bits) const;
    std::vector<std::uint8_t> encode(const std::vector<short>& values) const;

    //! \cond
    explicit code(code_definition definition);
    const code_definition& definition() const;
    //! \endcond

private:
    struct state;
    std::shared_ptr<const state> d_state;
};

//! Codes are equal if their texts are.
inline bool operator==(const code& a, const code& b) { return a.text() == b.text(); }
inline bool operator!=(const code& a, const code& b) { return !(a == b); }

//! Writes the code's text.
TFCI_API std::ostream& operator<<(std::ostream& stream, const code& code);

/*!
 * \brief A code from the user's own masks, each on 2^m points in natural order.
 *
 * The information bits take, lowest first, the m Walsh functions, the all-ones word if
 * \p ones, and the masks. There may be 15 in all, and they must be independent.
 */
TFCI_API code custom_code(const std::vector<std::vector<std::uint8_t>>& masks,
                          bool ones = true);

//! A named code and the bit counts that it takes.
struct code_family {
    std::string name;
    int min_bits;
    int max_bits;
    std::string description;
};

TFCI_API std::vector<code_family> code_families();

} // namespace gr::tfci

//! \cond
template <>
struct std::hash<gr::tfci::code> {
    std::size_t operator()(const gr::tfci::code& code) const
    {
        return std::hash<std::string>()(code.text());
    }
};
//! \endcond

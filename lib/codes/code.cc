// SPDX-License-Identifier: GPL-3.0-or-later
#include "catalogue.h"
#include "check.h"
#include "code_text.h"

#include <gnuradio/tfci/code.h>

#include <cstring>
#include <numeric>
#include <ostream>

namespace gr::tfci {
namespace {

using word = std::vector<std::uint8_t>;

constexpr int max_bits = 15; // A value is a short.

//! The words of every sum of the rows from \p first to before \p last, end to end.
word all_sums(const std::vector<word>& rows, int first, int last)
{
    const std::size_t n = rows[0].size();
    word sums(n << (last - first));
    for (int row = first; row < last; ++row) {
        const std::size_t without = n << (row - first);
        for (std::size_t i = 0; i < without; ++i)
            sums[without + i] = sums[i] ^ rows[row][i % n];
    }
    return sums;
}

std::vector<word> generator_of(const code_definition& definition)
{
    const std::vector<int> points = definition.sent_points();
    std::vector<word> rows(definition.bits(), word(points.size()));
    for (int row = 0; row < definition.bits(); ++row) {
        const int value = sum_of_rows(definition.subcode_rows, 1 << row);
        for (int basis_row = 0; basis_row < definition.rows.bits(); ++basis_row)
            if ((value >> basis_row) & 1)
                for (std::size_t i = 0; i < points.size(); ++i)
                    rows[row][i] ^= definition.rows.bit(basis_row, points[i]);
    }
    return rows;
}

//! Cuts the word, or repeats it cyclically. A \p length of 0 leaves it as it is.
code_definition with_length(code_definition definition, int length)
{
    check_range("length", length, 0, max_word_length);
    if (length > 0)
        definition.positions = definition.positions.then(
            position_map::cyclic(definition.positions.output_size(), length));
    return definition;
}

bool is_identity(const std::vector<int>& rows, int bits)
{
    for (int row = 0; row < bits; ++row)
        if (row >= static_cast<int>(rows.size()) || rows[row] != 1 << row)
            return false;
    return true;
}

//! XORs two words of n bytes, a Chunk at a time. The last chunk may overlap.
template <typename Chunk>
void add_words(const std::uint8_t* a,
               const std::uint8_t* b,
               std::uint8_t* sum,
               std::size_t n)
{
    const auto add = [&](std::size_t at) {
        Chunk x, y;
        std::memcpy(&x, a + at, sizeof(x));
        std::memcpy(&y, b + at, sizeof(y));
        x ^= y;
        std::memcpy(sum + at, &x, sizeof(x));
    };
    for (std::size_t at = 0; at + sizeof(Chunk) < n; at += sizeof(Chunk))
        add(at);
    add(n - sizeof(Chunk));
}

} // namespace

struct code::state {
    code_definition definition;
    std::string text;
    // A word is the XOR of two looked-up words: that of its value's low bits, and that of
    // its high bits. Two such tables are far smaller than one of every word.
    int low_bits;
    word low_words;
    word high_words;
};

code::code(const std::string& text) : code(read_code(text)) {}

code::code(const std::string& name, int bits, int length)
    : code(with_length(look_up(name, bits), length))
{
}

code::code(code_definition definition)
{
    const auto rows = generator_of(definition);
    const int bits = definition.bits(), low = bits / 2;
    std::string text = text_of(definition);
    d_state = std::make_shared<state>(state{ std::move(definition), std::move(text), low,
                                             all_sums(rows, 0, low),
                                             all_sums(rows, low, bits) });
}

const code_definition& code::definition() const { return d_state->definition; }

const std::string& code::text() const { return d_state->text; }

const std::string& code::name() const { return definition().name; }

int code::k() const { return definition().bits(); }

int code::n() const { return positions().output_size(); }

const position_map& code::positions() const { return definition().positions; }

std::vector<word> code::generator() const { return generator_of(definition()); }

std::map<int, int> code::weights() const
{
    std::map<int, int> counts;
    word bits(n());
    for (int i = 0; i < 1 << k(); ++i) {
        const auto value = static_cast<short>(i);
        encode(&value, 1, bits.data());
        ++counts[std::accumulate(bits.begin(), bits.end(), 0)];
    }
    return counts;
}

int code::min_distance() const
{
    const auto counts = weights();
    // A second word of weight 0 means that two values share a word.
    return counts.at(0) > 1 ? 0 : std::next(counts.begin())->first;
}

code code::mother() const
{
    code_definition whole = definition();
    const int size = positions().input_size();
    whole.positions = position_map::cyclic(size, size);
    return code(std::move(whole));
}

code code::resized(int length) const { return code(with_length(definition(), length)); }

code code::select(const std::vector<int>& positions) const
{
    check_range("the number of positions", positions.size(), 1, max_word_length);
    for (const int position : positions)
        check_range("an entry of positions", position, 0, n() - 1);
    code_definition selected = definition();
    selected.positions = selected.positions.then({ positions, n() });
    return code(std::move(selected));
}

code code::subcode(const std::vector<int>& rows) const
{
    check_range("the number of rows", rows.size(), 1, k());
    const code_definition& whole = definition();
    code_definition part = whole;
    part.named_bits = whole.named_rows.empty() ? k() : whole.named_bits;
    part.subcode_rows.clear();
    part.named_rows.clear();
    // Gaussian elimination tests the rows' independence. min(x, x ^ earlier) clears the
    // earlier row's highest bit from x, so a sum of earlier rows is reduced to 0.
    std::vector<int> reduced;
    for (const int row : rows) {
        int left = check_range("an entry of rows", row, 1, (1 << k()) - 1);
        for (const int earlier : reduced)
            left = std::min(left, left ^ earlier);
        if (left == 0)
            refuse("an entry of rows", row,
                   "independent, and no sum of the rows before it");
        reduced.push_back(left);
        part.subcode_rows.push_back(sum_of_rows(whole.subcode_rows, row));
        part.named_rows.push_back(sum_of_rows(whole.named_rows, row));
    }
    // Rows that choose the whole code are dropped, so that it has only one text.
    if (is_identity(part.named_rows, part.named_bits))
        part.named_rows.clear();
    if (is_identity(part.subcode_rows, part.rows.bits()))
        part.subcode_rows.clear();
    return code(std::move(part));
}

void code::encode(const short* values, std::size_t words, std::uint8_t* bits) const
{
    using wide = std::uint64_t __attribute__((vector_size(16)));
    const std::size_t size = n();
    const int largest = (1 << k()) - 1, low_bits = d_state->low_bits;
    const std::uint8_t* low_words = d_state->low_words.data();
    const std::uint8_t* high_words = d_state->high_words.data();
    for (std::size_t i = 0; i < words; ++i, bits += size) {
        const int value = values[i];
        if (value < 0 || value > largest)
            check_range("a value", value, 0, largest);
        const std::uint8_t* low = low_words + size * (value & ((1 << low_bits) - 1));
        const std::uint8_t* high = high_words + size * (value >> low_bits);
        if (size >= sizeof(wide))
            add_words<wide>(low, high, bits, size);
        else if (size >= sizeof(std::uint32_t))
            add_words<std::uint32_t>(low, high, bits, size);
        else
            add_words<std::uint8_t>(low, high, bits, size);
    }
}

word code::encode(const std::vector<short>& values) const
{
    word bits(values.size() * n());
    encode(values.data(), values.size(), bits.data());
    return bits;
}

std::ostream& operator<<(std::ostream& stream, const code& code)
{
    return stream << code.text();
}

code custom_code(const std::vector<word>& masks, bool ones)
{
    check_range("the number of masks", masks.size(), 1, max_bits);
    const std::size_t length = masks[0].size();
    const bool is_power_of_two = (length & (length - 1)) == 0;
    if (length < 2 || length > max_word_length || !is_power_of_two)
        refuse("the length of a mask", length, "a power of two from 2 to 8192");
    for (const word& mask : masks) {
        check_range("the length of a mask", mask.size(), length, length);
        for (const int bit : mask)
            check_range("a bit of a mask", bit, 0, 1);
    }
    const int n = static_cast<int>(length);
    const int stages = __builtin_ctz(n);
    const kernel::basis rows{
        stages, ones ? kernel::ones_place::after_walsh : kernel::ones_place::none, masks
    };
    check_range("the number of Walsh, all-ones and mask bits", rows.bits(), 1, max_bits);

    const position_map identity = position_map::cyclic(n, n);
    code result(code_definition{ custom_name, rows, identity.sources(), identity });
    if (result.min_distance() == 0)
        throw std::invalid_argument(
            "masks must be independent, but one is a sum of other "
            "masks, Walsh functions or the all-ones word");
    return result;
}

} // namespace gr::tfci

// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_values.h"
#include "codes/check.h"

#include <climits>

namespace gr::tfci {
namespace {

constexpr std::size_t most_entries = 8;

template <typename T>
int narrow(T number)
{
    return static_cast<int>(
        check_range("a number", static_cast<double>(number), INT_MIN, INT_MAX));
}

template <typename T>
std::vector<int> narrow(const std::vector<T>& numbers)
{
    std::vector<int> integers;
    integers.reserve(numbers.size());
    for (const T number : numbers)
        integers.push_back(narrow(number));
    return integers;
}

std::vector<int> from_uniform_vector(const pmt::pmt_t& value)
{
    if (pmt::is_u8vector(value))
        return narrow(pmt::u8vector_elements(value));
    if (pmt::is_s8vector(value))
        return narrow(pmt::s8vector_elements(value));
    if (pmt::is_u16vector(value))
        return narrow(pmt::u16vector_elements(value));
    if (pmt::is_s16vector(value))
        return narrow(pmt::s16vector_elements(value));
    if (pmt::is_u32vector(value))
        return narrow(pmt::u32vector_elements(value));
    if (pmt::is_s32vector(value))
        return pmt::s32vector_elements(value);
    if (pmt::is_u64vector(value))
        return narrow(pmt::u64vector_elements(value));
    if (pmt::is_s64vector(value))
        return narrow(pmt::s64vector_elements(value));
    throw std::invalid_argument("its vector must hold integers");
}

} // namespace

std::optional<long> count_of(const pmt::pmt_t& value)
{
    constexpr std::uint64_t largest = 1L << 40;
    const bool is_count =
        pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0);
    if (!is_count || pmt::to_uint64(value) > largest)
        return std::nullopt;
    return static_cast<long>(pmt::to_uint64(value));
}

int integer_of(const pmt::pmt_t& value)
{
    if (pmt::is_uint64(value))
        return narrow(pmt::to_uint64(value));
    if (!pmt::is_integer(value))
        throw std::invalid_argument("it holds something that is not an integer");
    return narrow(pmt::to_long(value));
}

double real_of(const pmt::pmt_t& value)
{
    return pmt::is_real(value) ? pmt::to_double(value) : integer_of(value);
}

std::string name_of(const pmt::pmt_t& value)
{
    if (!pmt::is_symbol(value))
        throw std::invalid_argument("it holds something that is not a name");
    return pmt::symbol_to_string(value);
}

std::vector<int> integers_of(const pmt::pmt_t& value)
{
    std::vector<int> integers;
    if (pmt::is_pair(value)) {
        pmt::pmt_t rest = value;
        for (; pmt::is_pair(rest) && integers.size() <= most_entries;
             rest = pmt::cdr(rest))
            integers.push_back(integer_of(pmt::car(rest)));
        if (!pmt::is_pair(rest) && !pmt::is_null(rest))
            integers.push_back(integer_of(rest));
        check_range("the number of entries", integers.size(), 0, most_entries);
        return integers;
    }
    const bool is_tuple = pmt::is_tuple(value);
    if (!is_tuple && !pmt::is_vector(value) && !pmt::is_uniform_vector(value))
        throw std::invalid_argument("it must be a vector, tuple or list of integers");
    const auto size =
        check_range("the number of entries", pmt::length(value), 0, most_entries);
    if (pmt::is_uniform_vector(value))
        return from_uniform_vector(value);
    for (std::size_t i = 0; i < size; ++i)
        integers.push_back(
            integer_of(is_tuple ? pmt::tuple_ref(value, i) : pmt::vector_ref(value, i)));
    return integers;
}

} // namespace gr::tfci

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

// A wrong parameter is refused with its name, its value and its range.
namespace gr::tfci {

template <typename Value>
[[noreturn]] void
refuse(const std::string& name, const Value& value, const std::string& rule)
{
    std::ostringstream text;
    text.precision(10);
    text << name << " is " << value << ", but it must be " << rule;
    throw std::invalid_argument(text.str());
}

//! Returns \p value if it lies from \p low to \p high. NaN does not.
template <typename T>
T check_range(const char* name,
              T value,
              std::common_type_t<T> low,
              std::common_type_t<T> high)
{
    if (value >= low && value <= high)
        return value;
    std::ostringstream rule;
    rule.precision(10);
    if (low == high)
        rule << low;
    else
        rule << "from " << low << " to " << high;
    refuse(name, value, rule.str());
}

//! Returns the index of \p value among \p choices.
inline std::size_t check_choice(const char* name,
                                const std::string& value,
                                const std::vector<std::string>& choices)
{
    std::string list;
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (value == choices[i])
            return i;
        list += (i ? ", " : "") + choices[i];
    }
    refuse(name, "'" + value + "'", "one of " + list);
}

} // namespace gr::tfci

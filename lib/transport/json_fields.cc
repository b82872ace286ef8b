// SPDX-License-Identifier: GPL-3.0-or-later
#define BOOST_BIND_GLOBAL_PLACEHOLDERS // Boost 1.74's own parser would print a notice.
#include "json_fields.h"

#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <cmath>

namespace gr::tfci::transport {

json parse_json(const std::string& text)
{
    // The parser calls itself at each bracket.
    constexpr std::size_t most_bytes = 1 << 20;
    constexpr long most_brackets = 2000;
    check_range("the size of the formats in bytes", text.size(), 0, most_bytes);
    check_range("the number of lists and objects in the formats",
                std::count_if(text.begin(), text.end(),
                              [](char c) { return c == '[' || c == '{'; }),
                0, most_brackets);
    std::istringstream stream(text);
    json tree;
    try {
        boost::property_tree::read_json(stream, tree);
    } catch (const boost::property_tree::json_parser_error& error) {
        throw std::invalid_argument("the formats are not JSON: line " +
                                    std::to_string(error.line()) + ": " +
                                    error.message());
    }
    return tree;
}

void check_keys(const json& object,
                const std::vector<std::string>& known,
                const std::string& owner)
{
    for (const auto& [key, value] : object) {
        check_choice(("a key of " + owner).c_str(), key, known);
        if (object.count(key) > 1)
            throw std::invalid_argument(
                std::string(key).append(" comes twice in ").append(owner));
    }
}

const json& member(const json& object, const std::string& key, const std::string& name)
{
    if (object.count(key) == 0)
        throw std::invalid_argument(name + " is missing");
    return object.get_child(key);
}

double number_of(const json& value, const std::string& name, double low, double high)
{
    const auto number = value.get_value_optional<double>();
    if (!number)
        refuse(name, "'" + value.data() + "'", "a number");
    return check_range(name.c_str(), *number, low, high);
}

int integer_of(const json& value, const std::string& name, int low, int high)
{
    const double number = number_of(value, name, low, high);
    if (number != std::floor(number))
        refuse(name, number, "a whole number");
    return static_cast<int>(number);
}

std::vector<json> list_of(const json& value, const std::string& name, int least, int most)
{
    if (!value.data().empty() || value.count("") != value.size())
        throw std::invalid_argument(name + " must be a list");
    check_range(("the length of " + name).c_str(), value.size(), least, most);
    std::vector<json> entries;
    for (const auto& entry : value)
        entries.push_back(entry.second);
    return entries;
}

} // namespace gr::tfci::transport

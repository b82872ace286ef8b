// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "codes/check.h"

#include <boost/property_tree/ptree.hpp>

namespace gr::tfci::transport {

using json = boost::property_tree::ptree;

//! Throws std::invalid_argument, with the line, unless \p text is JSON of a modest size.
json parse_json(const std::string& text);

//! Refuses a key that is not \p known or comes twice, since a typo would else go unseen.
void check_keys(const json& object,
                const std::vector<std::string>& known,
                const std::string& owner);

//! In the rest, \p name is what a refusal calls the value.
const json& member(const json& object, const std::string& key, const std::string& name);
double number_of(const json& value, const std::string& name, double low, double high);
int integer_of(const json& value, const std::string& name, int low, int high);
std::vector<json>
list_of(const json& value, const std::string& name, int least, int most);

} // namespace gr::tfci::transport

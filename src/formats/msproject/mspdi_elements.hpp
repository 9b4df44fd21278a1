#pragma once

#include <set>
#include <string>

#include <fmt/format.h>
#include <pugixml.hpp>

#include "gantry/project.hpp"
#include "text/dates.hpp"
#include "text/xml.hpp"

namespace gantry::mspdi {

// Elements of MS Project's XML, within the limits of what it accepts.

template <class Value>
void put(pugi::xml_node parent, const char* name, const Value& value) {
  add_element(parent, name, fmt::to_string(value));
}
void put_flag(pugi::xml_node parent, const char* name, bool value);
void put_moment(pugi::xml_node parent, const char* name, Minutes moment);
void put_length(pugi::xml_node parent, const char* name, Minutes minutes);

inline constexpr int kGreatestUid = 2'097'151;
inline constexpr std::size_t kLongestText = 255;

/// Cut at a whole character, to at most this many UTF-16 units.
std::string shortened(std::string_view text, std::size_t most = kLongestText);

/// `names` holds those that are taken already, and gains this one's.
void put_calendar(pugi::xml_node node, int uid, const Calendar& calendar, std::set<std::string>& names);
void put_resource(pugi::xml_node node, int uid, const Resource& resource, std::set<std::string>& names);

}  // namespace gantry::mspdi

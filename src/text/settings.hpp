#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gantry {

/// Values by the name of their command-line option, from a command line, a manifest or a result.
using Settings = std::map<std::string, std::vector<std::string>>;

// Each takes an option's last value, and throws an `InputError` that names the option when it is malformed.
std::string text_setting(const Settings& settings, const std::string& name, const std::string& otherwise = {});
std::optional<double> number_setting(const Settings& settings, const std::string& name);
std::optional<std::uint64_t> whole_setting(const Settings& settings, const std::string& name, std::uint64_t least,
                                           std::uint64_t most);
int int_setting(const Settings& settings, const std::string& name, int otherwise, int least = 0, int most = INT32_MAX);
bool flag_setting(const Settings& settings, const std::string& name);

/// The index of the value among `choices`; 0 when it is not given.
int choice_setting(const Settings& settings, const std::string& name, std::initializer_list<const char*> choices);

/// Every value of an option that may be repeated.
std::vector<std::string> list_setting(const Settings& settings, const std::string& name);
/// Values of the form NAME=NUMBER.
std::map<std::string, double> assignments_setting(const Settings& settings, const std::string& name);
/// Values such as "1-5,9".
std::vector<std::uint64_t> ranges_setting(const Settings& settings, const std::string& name, std::uint64_t least,
                                          std::uint64_t most);
/// Two numbers around `separator`.
std::optional<std::pair<int, int>> pair_setting(const Settings& settings, const std::string& name, char separator);

}  // namespace gantry

#pragma once

#include <mutex>

#include "gantry/solve.hpp"
#include "text/settings.hpp"

// From settings to the library's arguments. Everything here throws `InputError`.

namespace gantry {

/// Reads each weather file once for all the jobs that use it. Safe to share between threads.
class WeatherCache {
 public:
  Weather get(const Settings& settings);

 private:
  std::mutex mutex_;
  std::map<Settings, Weather> loaded_;
};

/// Replaces a parameter file by what it says. Other settings win over it.
Settings with_parameter_file(Settings settings);

Options options_from(const Settings& settings, WeatherCache& weather);
Project project_from(const std::filesystem::path& path, const Settings& settings, std::vector<std::string>& notes);

/// Adds what only the command knows to a result: the notes from reading the project, and the options for that.
void add_origin(Result& result, const Settings& settings, const std::vector<std::string>& notes);

}  // namespace gantry

#include "search/algorithms.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/terminal.hpp"

namespace gantry::cli {
namespace {

const char* weather_in_words(const Algorithm& algorithm) {
  if (algorithm.with_weather == nullptr) return "without";
  return algorithm.without_weather == nullptr ? "with" : "with or without";
}

int run_algorithms(const Arguments& arguments) {
  for (const Algorithm& algorithm :
       arguments.paths.empty() ? algorithms() : std::span(&algorithm_named(arguments.paths[0]), 1)) {
    fmt::print("{}: {}. {}, {} weather.\n", algorithm.name, algorithm.source,
               algorithm.multi_mode ? "Any modes" : "Single modes", weather_in_words(algorithm));
    std::vector<std::vector<std::string>> rows;
    for (const Parameter& parameter : algorithm.parameters) rows.push_back({parameter.name, parameter.meaning});
    print_table(rows);
    fmt::print("\n");
  }
  return kDone;
}

}  // namespace

Command algorithms_command() {
  return {"algorithms",
          "[NAME]",
          0,
          1,
          "List the algorithms, with the parameters that --set takes and their defaults",
          {"gantry algorithms weather-eda"},
          {},
          run_algorithms};
}

}  // namespace gantry::cli

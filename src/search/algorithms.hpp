#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace gantry {

class Search;

struct Parameter {
  const char* name;
  const char* meaning;  ///< With its default.
  double least, most;
  bool whole;
  double first_level = 0, last_level = 0;  ///< The range that `tune` tries; equal when it is left alone.
};

struct Algorithm {
  const char* name;
  const char* source;
  void (*without_weather)(Search&);  ///< Null when it cannot.
  void (*with_weather)(Search&);
  bool multi_mode;
  bool square_model;  ///< Whether its memory grows with the square of the activities.
  std::vector<Parameter> parameters;
};

std::span<const Algorithm> algorithms();

/// Throws `InputError`.
const Algorithm& algorithm_named(const std::string& name);

// Each is defined in the file of its name.
Algorithm position_eda();
Algorithm mode_eda();
Algorithm random_key_eda();
Algorithm tail_ga();
Algorithm weather_eda();

/// `auto`: without weather, and for each class of policy.
void template_eda(Search& search);
void priority_eda(Search& search);
void flow_eda(Search& search);
void order_race(Search& search);

/// About how many schedules `auto` asks for at once.
double usual_batch(std::int64_t planned, int activities, bool simulates);

}  // namespace gantry

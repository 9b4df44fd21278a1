#pragma once

#include <string>
#include <utility>
#include <vector>

#include "report/words.hpp"

namespace gantry {

/// Labels and values.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// A result in words, as the terminal, the page and the workbook all give it.
struct Answer {
  std::string headline;
  Facts facts;    ///< What a manager asks first.
  Facts details;  ///< What an analyst asks next.
  std::string method;
};

Answer put_in_words(const Project& project, const Result& result);

/// Whether the cost is uncertain, or was asked about.
bool shows_cost(const Risk& risk);

/// A header, and a row for each of the largest causes, or resources.
TextTable cause_table(const Analysis& analysis, std::size_t most_rows);
TextTable resource_table(const Analysis& analysis, std::size_t most_rows);

/// A header, and a row for each check, with this many of the activities that fail it.
TextTable health_table(const Health& health, std::size_t most_activities);
/// The checks that were not made, and the work that cannot move the finish.
std::string health_remarks(const Health& health);

/// A header, and a row for each point of the Pareto front.
TextTable pareto_table(const Result& result);

/// Nothing without a deadline.
std::optional<double> deadline_days(const Result& result);

}  // namespace gantry

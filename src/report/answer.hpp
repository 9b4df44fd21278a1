#pragma once

#include "gantry/result.hpp"

namespace gantry {

/// A result in words, as the terminal and the page both give it.
struct Answer {
  std::string headline;
  std::vector<std::pair<std::string, std::string>> facts;  ///< Label and value.
  std::string method;
};

Answer put_in_words(const Result& result);

/// The plan's start as a date, or else as a day of any year.
std::string start_in_words(const Plan& plan);

/// A title and rows for the tornado and for the resources, where the result has them.
std::vector<std::pair<std::string, std::vector<std::vector<std::string>>>> analysis_tables(const Result& result,
                                                                                           std::size_t most_rows);

/// A header, and a row for each point of the Pareto front.
std::vector<std::vector<std::string>> pareto_table(const Result& result);

}  // namespace gantry

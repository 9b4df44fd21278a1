#pragma once

#include "gantry/project.hpp"
#include "text/text.hpp"

namespace gantry {

/// Reads the whole numbers of a benchmark file one after another, across line ends.
class NumberReader {
 public:
  /// `part` of the text begins on `line`.
  NumberReader(const Text& text, std::string_view part, int line) : text_(text), rest_(part), line_(line) {}

  /// Throws an `InputError` that names `what` when it is missing, negative or above `most`.
  int next(const char* what, int most);
  bool at_end();
  /// How many words the line of the next number still holds.
  std::size_t left_on_line();
  [[nodiscard]] int line() const { return line_; }

 private:
  const Text& text_;
  std::string_view rest_;
  int line_;
};

/// Reads a duration, and then a demand for each resource.
Mode read_mode(NumberReader& numbers, const std::vector<Resource>& resources);

/// Reads how many successors the activity has, and then their numbers.
void read_successors(NumberReader& numbers, const Text& text, int activity, ProjectData& data);

/// Activities with the ids 1 to `count`.
std::vector<Activity> numbered_activities(int count);

}  // namespace gantry

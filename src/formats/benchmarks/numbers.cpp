#include "formats/benchmarks/numbers.hpp"

#include <fmt/format.h>

#include "model/project/limits.hpp"

namespace gantry {

bool NumberReader::at_end() {
  const std::size_t blanks = std::min(rest_.find_first_not_of(" \t\n"), rest_.size());
  if (blanks < rest_.size()) {
    for (const char letter : rest_.substr(0, blanks)) line_ += letter == '\n' ? 1 : 0;
  }
  rest_.remove_prefix(blanks);
  return rest_.empty();
}

std::size_t NumberReader::left_on_line() {
  return at_end() ? 0 : split(rest_.substr(0, rest_.find('\n')), " \t").size();
}

int NumberReader::next(const char* what, int most) {
  if (at_end()) text_.fail(line_, fmt::format("{} is missing; is the file truncated?", what));
  const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\n"));
  rest_.remove_prefix(word.size());
  const auto value = parse_number(word);
  if (!value) text_.fail(line_, fmt::format("expected {}, found {}", what, quote(word)));
  if (const std::string fault = count_fault(*value, most); !fault.empty()) {
    text_.fail(line_, fmt::format("{}: {}", what, fault));
  }
  return static_cast<int>(*value);
}

Mode read_mode(NumberReader& numbers, const std::vector<Resource>& resources) {
  Mode mode{numbers.next("a duration", limits::kHorizon)};
  for (const Resource& resource : resources) {
    if (const int demand = numbers.next("a demand", limits::kAmount); demand > 0) mode.demands[resource.id] = demand;
  }
  return mode;
}

void read_successors(NumberReader& numbers, const Text& text, int activity, ProjectData& data) {
  for (int left = numbers.next("the number of successors", limits::kActivities); left > 0; --left) {
    const int successor = numbers.next("a successor", limits::kAmount);
    if (successor < 1 || successor > std::ssize(data.activities)) {
      text.fail(numbers.line(), fmt::format("activity {} has the unknown successor {}", activity + 1, successor));
    }
    data.activities[successor - 1].predecessors.push_back(data.activities[activity].id);
  }
}

std::vector<Activity> numbered_activities(int count) {
  std::vector<Activity> activities(count);
  for (int index = 0; index < count; ++index) activities[index].id = std::to_string(index + 1);
  return activities;
}

}  // namespace gantry

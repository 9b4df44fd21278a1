#include <fmt/format.h>

#include "formats/benchmarks/numbers.hpp"
#include "formats/project_formats.hpp"
#include "model/project/limits.hpp"

namespace gantry {

ProjectData parse_patterson(const Text& text) {
  NumberReader numbers(text, text.content, 1);
  ProjectData data;
  data.activities = numbered_activities(numbers.next("the number of activities", limits::kActivities));
  const int resources = numbers.next("the number of resources", limits::kResources);
  for (int index = 0; index < resources; ++index) {
    data.resources.push_back({fmt::format("R{}", index + 1), numbers.next("a capacity", limits::kAmount)});
  }
  for (int index = 0; index < std::ssize(data.activities); ++index) {
    data.activities[index].modes = {read_mode(numbers, data.resources)};
    data.activities[index].origin = fmt::format("line {}", numbers.line());
    read_successors(numbers, text, index, data);
  }
  if (!numbers.at_end()) {
    text.fail(numbers.line(), fmt::format("text follows the last of the {} activities", data.activities.size()));
  }
  return data;
}

}  // namespace gantry

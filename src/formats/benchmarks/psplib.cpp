#include <fmt/format.h>

#include <algorithm>

#include "formats/benchmarks/numbers.hpp"
#include "formats/project_formats.hpp"
#include "model/project/limits.hpp"

namespace gantry {
namespace {

/// Reads PSPLIB and MMLIB, which differ in spacing and in the spelling of their headings.
class PsplibReader {
 public:
  explicit PsplibReader(const Text& text) : text_(text) {
    for (std::string_view rest = text.content; !rest.empty();) lines_.push_back(take_line(rest));
  }

  ProjectData read() {
    data_.activities = numbered_activities(setting("jobs", "the number of jobs", limits::kActivities));
    add_resources('R', setting("renewable", "the number of renewable resources", limits::kResources));
    if (find("nonrenewable") < count()) {
      add_resources('N', setting("nonrenewable", "the number of nonrenewable resources", limits::kResources));
    }
    if (find("doubly") < count() &&
        setting("doubly", "the number of doubly constrained resources", limits::kResources) > 0) {
      text_.fail(find("doubly") + 1, "doubly constrained resources are not supported; list each as two resources");
    }
    read_modes(read_precedences());
    read_capacities();
    return std::move(data_);
  }

 private:
  [[nodiscard]] int count() const { return static_cast<int>(lines_.size()); }

  static bool holds_numbers(std::string_view line) {
    const std::size_t first = line.find_first_not_of(" \t");
    if (first == std::string_view::npos) return false;
    return line.find_first_of(kDigits) == (line[first] == '-' ? first + 1 : first);
  }

  [[nodiscard]] int find(std::string_view heading) const {
    const auto begins = [&](std::string_view line) {
      return !holds_numbers(line) && squash(line).starts_with(heading);
    };
    return static_cast<int>(std::ranges::find_if(lines_, begins) - lines_.begin());
  }

  int require(std::string_view heading, const char* what) const {
    const int line = find(heading);
    if (line == count()) text_.fail(line, fmt::format("{} is missing; is the file truncated, or not PSPLIB?", what));
    return line;
  }

  int setting(std::string_view heading, const char* what, int most) const {
    const int line = require(heading, what);
    return NumberReader(text_, lines_[line].substr(lines_[line].find(':') + 1), line + 1).next(what, most);
  }

  /// The lines from the first that holds numbers to the row of stars or heading that ends the section.
  NumberReader section(std::string_view heading, const char* what) const {
    const auto ends = [&](int line) {
      const std::string_view text = trim(lines_[line]);
      // The headings REQUESTS and RESOURCE, as against the short names of resources.
      constexpr std::size_t kLongestName = 8;
      return text.starts_with('*') || (text.size() > kLongestName && lower(text.substr(0, 2)) == "re");
    };
    int first = require(heading, what) + 1;
    while (first < count() && !holds_numbers(lines_[first]) && !ends(first)) ++first;
    int end = first;
    while (end < count() && !ends(end)) ++end;
    if (first == end) return {text_, {}, first};
    return {text_, {lines_[first].begin(), lines_[end - 1].end()}, first + 1};
  }

  void add_resources(char letter, int number) {
    for (int index = 0; index < number; ++index) {
      data_.resources.push_back({fmt::format("{}{}", letter, index + 1), 0, letter == 'R'});
    }
  }

  /// Reads a job's number, which must not be one that this section has had.
  int job(NumberReader& numbers, std::vector<bool>& seen) const {
    const int number = numbers.next("a job number", limits::kAmount);
    if (number < 1 || number > std::ssize(seen)) {
      text_.fail(numbers.line(), fmt::format("job {} is not among the {} jobs", number, seen.size()));
    }
    if (seen[number - 1]) text_.fail(numbers.line(), fmt::format("job {} is repeated", number));
    seen[number - 1] = true;
    return number - 1;
  }

  void require_width(NumberReader& numbers, std::size_t width) const {
    if (const std::size_t found = numbers.left_on_line(); found != width && found > 0) {
      text_.fail(numbers.line(), fmt::format("expected {} numbers on the line, found {}", width, found));
    }
  }

  void require_end(NumberReader& numbers) const {
    if (!numbers.at_end()) text_.fail(numbers.line(), "the section holds more than the file's head announces");
  }

  /// Returns each job's number of modes.
  std::vector<int> read_precedences() {
    NumberReader numbers = section("precedencerelations", "the section PRECEDENCE RELATIONS");
    std::vector<int> modes(data_.activities.size());
    std::vector<bool> seen(modes.size());
    for (std::size_t row = 0; row < modes.size(); ++row) {
      const int index = job(numbers, seen);
      data_.activities[index].origin = fmt::format("line {}", numbers.line());
      modes[index] = numbers.next("the number of modes", limits::kModes);
      read_successors(numbers, text_, index, data_);
      if (const int line = numbers.line(); !numbers.at_end() && numbers.line() == line) {
        text_.fail(line, fmt::format("job {} lists more successors than it announces", index + 1));
      }
    }
    require_end(numbers);
    return modes;
  }

  void read_modes(const std::vector<int>& modes) {
    NumberReader numbers = section("requestsdurations", "the section REQUESTS/DURATIONS");
    std::vector<bool> seen(modes.size());
    for (std::size_t row = 0; row < modes.size(); ++row) {
      require_width(numbers, data_.resources.size() + 3);
      const int index = job(numbers, seen);
      for (int mode = 1; mode <= modes[index]; ++mode) {
        if (mode > 1) require_width(numbers, data_.resources.size() + 2);
        if (numbers.next("a mode number", limits::kModes) != mode) {
          text_.fail(numbers.line(), fmt::format("expected mode {} of job {}", mode, index + 1));
        }
        data_.activities[index].modes.push_back(read_mode(numbers, data_.resources));
      }
    }
    require_end(numbers);
  }

  void read_capacities() {
    if (data_.resources.empty()) return;
    NumberReader numbers = section("resourceavailabilities", "the section RESOURCE AVAILABILITIES");
    for (Resource& resource : data_.resources) resource.capacity = numbers.next("a capacity", limits::kAmount);
    require_end(numbers);
    if (numbers.line() == count() && std::isdigit(static_cast<unsigned char>(text_.content.back())) != 0) {
      text_.fail(count(), "the file ends within the capacities; is it truncated?");
    }
  }

  const Text& text_;
  std::vector<std::string_view> lines_;
  ProjectData data_;
};

}  // namespace

ProjectData parse_psplib(const Text& text) { return PsplibReader(text).read(); }

}  // namespace gantry

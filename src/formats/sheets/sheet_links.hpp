#pragma once

#include <unordered_map>

#include "gantry/project.hpp"
#include "text/text.hpp"

namespace gantry {

/// Reads cells such as "3; 5FS" that list linked tasks by id or by name.
class SheetLinks {
 public:
  SheetLinks(const Text& text, const std::vector<Activity>& tasks);

  /// The tasks' indices. Throws `InputError` for an unknown task, a lag, or a link that is not finish-to-start.
  [[nodiscard]] std::vector<int> read(std::string_view cell, int line, const char* what) const;

 private:
  [[nodiscard]] int find(std::string_view name) const;
  [[nodiscard]] int read_one(std::string_view link, int line, const char* what) const;

  const Text& text_;
  std::unordered_map<std::string, int> by_id_;
  std::unordered_map<std::string, int> by_spelling_;  ///< Lower-case ids and names; -1 when several tasks share one.
};

}  // namespace gantry

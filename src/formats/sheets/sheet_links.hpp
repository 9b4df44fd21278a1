#pragma once

#include <optional>
#include <unordered_map>

#include "formats/outline.hpp"
#include "formats/sheets/sheet_times.hpp"

namespace gantry {

/// FS, EA, FD, FC, "Finish to Start" and their kin.
std::optional<LinkType> parse_link_type(std::string_view text);

/// Reads cells such as "3; 5SS+2d" that list linked tasks by id or by name.
class SheetLinks {
 public:
  SheetLinks(const SheetTimes& times, const std::vector<OutlineRow>& tasks);

  /// Lets links name a task in one more way, unless that names another.
  void add_spelling(const std::string& spelling, int task);
  /// The task's index, or -1.
  [[nodiscard]] int find(std::string_view name) const;

  struct Reading {
    std::vector<std::pair<int, Link>> links;  ///< Each with its task's index, and without an id.
    std::string unknown;                      ///< The first entry that names no task.
  };
  [[nodiscard]] Reading read(std::string_view cell, const Duration& lag_unit) const;

 private:
  [[nodiscard]] std::optional<std::pair<int, Link>> read_one(std::string_view entry, const Duration& lag_unit) const;
  [[nodiscard]] std::optional<Link> read_terms(std::string_view terms, int task, const Duration& lag_unit) const;

  const SheetTimes& times_;
  const std::vector<OutlineRow>& tasks_;
  std::unordered_map<std::string, int> by_id_;
  std::unordered_map<std::string, int> by_spelling_;  ///< In lower case; -1 when several tasks share one.
};

}  // namespace gantry

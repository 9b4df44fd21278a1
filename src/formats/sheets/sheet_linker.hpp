#pragma once

#include <set>

#include "formats/sheets/sheet_links.hpp"

namespace gantry {

/// Gathers a sheet's links from its columns and from other sheets. Everything throws `InputError`.
///
/// Tools list a link in several places, and may give its type and lag in only one. So a sheet of links holds over a
/// column of predecessors, and that over a column of successors.
class SheetLinker {
 public:
  SheetLinker(const SheetGrid& grid, const SheetTimes& times, const SheetLinks& names, std::vector<OutlineRow>& tasks)
      : grid_(grid), times_(times), names_(names), tasks_(tasks) {}

  void read_row(const Row& row, int task);
  /// Reads a sheet with a row for each link, as Primavera's workbooks have, and notes any other sheet.
  void read_sheet(const Text& sheet);
  /// Gives the tasks their links, and returns whether there are any.
  bool finish();

 private:
  struct Found {
    int before, after;
    Link link;
  };

  void apply_terms(const Row& row, std::size_t position, std::size_t count, Link& link) const;
  [[nodiscard]] Duration lag_in(const Text& sheet, const Row& row, std::string_view text, const Duration& unit) const;

  const SheetGrid& grid_;
  const SheetTimes& times_;
  const SheetLinks& names_;
  std::vector<OutlineRow>& tasks_;
  std::vector<Found> by_sheets_, by_predecessors_, by_successors_;
};

}  // namespace gantry

#pragma once

#include <algorithm>
#include "formats/resource_book.hpp"
#include "formats/sheets/sheet_grid.hpp"

namespace gantry {

/// A sheet's resources: a column for each, or their names in one column. Everything throws `InputError`.
class SheetResources {
 public:
  /// Adds the resources that have columns to `data`.
  SheetResources(const SheetGrid& grid, ProjectData& data);

  [[nodiscard]] bool has_column(int index) const { return std::ranges::count(columns_, index) > 0; }
  [[nodiscard]] bool has_columns() const { return !columns_.empty(); }
  [[nodiscard]] std::map<std::string, int> demands(const Row& row) const;

  /// Reads a cell such as "Crane[200%], Crew" for a mode of an activity of the project.
  void assign_names(const Row& row, std::size_t activity, std::size_t mode);
  /// Adds the resources that were named, each with one unit or the most that one task needs.
  void add_named(ProjectData& data);

 private:
  [[nodiscard]] std::optional<Resource> resource_in(int index, const std::map<RowLabel, const Row*>& rows) const;

  struct Assignment {
    std::size_t activity, mode;
    double units;
  };
  struct Named {
    std::string id;
    std::vector<Assignment> assignments{};
  };

  const SheetGrid& grid_;
  std::vector<int> columns_;
  std::map<std::string, Named> named_;  ///< By the name in lower case.
};

}  // namespace gantry

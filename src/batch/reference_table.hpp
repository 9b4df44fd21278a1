#pragma once

#include "batch/folder.hpp"

namespace gantry {

/// Known values to compare results with. They are read after the solver has run, and it never sees them.
class ReferenceTable {
 public:
  struct Values {
    std::optional<double> best_known, critical_path;
  };

  ReferenceTable() = default;
  /// Reads columns `instance` and `best_known` or `critical_path`, and `set` if there is one. Throws `InputError`.
  explicit ReferenceTable(const Text& text);

  /// By set and name, or by name alone where that is unique.
  [[nodiscard]] Values find(const JobRecord& record) const;
  [[nodiscard]] bool empty() const { return rows_.empty(); }

 private:
  std::multimap<std::string, std::pair<std::string, Values>> rows_;
};

}  // namespace gantry

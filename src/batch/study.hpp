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

using TextTable = std::vector<std::vector<std::string>>;  ///< The first row is the header.

/// A batch's results, in the forms that people read.
class Study {
 public:
  Study(std::vector<JobRecord> records, ReferenceTable reference);

  [[nodiscard]] std::string csv() const;
  /// One row for each set and algorithm.
  [[nodiscard]] TextTable summary() const;
  [[nodiscard]] std::string html() const;
  /// The jobs that gave no plan, each with its cause.
  [[nodiscard]] TextTable failures() const;

 private:
  std::vector<JobRecord> records_;
  ReferenceTable reference_;
};

}  // namespace gantry

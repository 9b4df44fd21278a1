#pragma once

#include "batch/reference_table.hpp"
#include "text/table.hpp"

namespace gantry {

/// A batch's results, in the forms that people read. It keeps totals and not jobs, so its size does not grow with
/// their number.
class Study {
 public:
  explicit Study(ReferenceTable reference) : reference_(std::move(reference)) {}

  void add(const JobRecord& record);

  [[nodiscard]] std::string csv_header() const;
  [[nodiscard]] std::string csv_row(const JobRecord& record) const;
  /// One row for each set and algorithm.
  [[nodiscard]] TextTable summary() const;
  [[nodiscard]] std::string html() const;
  /// The first jobs that gave no plan, each with its cause.
  [[nodiscard]] const TextTable& first_failures() const { return failures_; }
  [[nodiscard]] std::size_t failure_count() const { return failure_count_; }

 private:
  class Mean {
   public:
    void add(std::optional<double> value) {
      if (!value) return;
      sum_ += *value;
      ++count_;
    }
    [[nodiscard]] std::string text(int decimals) const;

   private:
    double sum_ = 0;
    int count_ = 0;
  };

  struct Group {
    int jobs = 0, solved = 0, optimal = 0;
    Mean makespan, seconds, over_best, over_path;
    std::map<double, int> gaps;  ///< Jobs by their rounded % over the best known, or else the lower bound.
  };

  ReferenceTable reference_;
  std::map<std::string, std::map<std::string, Group>> groups_;  ///< [set][algorithm]
  TextTable failures_{{"job", "status", "cause"}};
  std::size_t job_count_ = 0, failure_count_ = 0;
};

}  // namespace gantry

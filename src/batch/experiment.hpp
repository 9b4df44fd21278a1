#pragma once

#include "batch/study.hpp"

namespace gantry {

/// L16 for 4 levels, with up to 5 factors; L9, L25 and L49 for 3, 5 and 7 levels, with one factor more than levels.
/// Rows are treatments; entries are levels, from 0. Any two columns hold every pair of levels once.
std::vector<std::vector<int>> orthogonal_array(int levels);

struct Factor {
  std::string name;
  std::vector<double> levels;
  std::vector<double> responses{};  ///< [level] Mean % behind the best result for each instance.

  [[nodiscard]] double best_level() const;
};

/// Taguchi's method for choosing an algorithm's parameters.
class Experiment {
 public:
  /// Reads "algorithm", "array" and "factor". Throws `InputError`.
  explicit Experiment(const Settings& settings);

  /// The jobs that put each project through each treatment.
  [[nodiscard]] std::vector<JobSource> treatments(const std::vector<JobSource>& projects) const;
  /// Takes the records of those jobs, in their order.
  void analyse(const std::vector<JobRecord>& records);

  /// The jobs that put each project through the given parameters, and then the chosen ones.
  [[nodiscard]] std::vector<JobSource> confirmation(const std::vector<JobSource>& projects) const;
  /// Takes the records of those jobs, in their order.
  void confirm(const std::vector<JobRecord>& records);

  [[nodiscard]] TextTable response_table() const;
  [[nodiscard]] const std::string& verdict() const { return verdict_; }
  [[nodiscard]] std::string parameter_file() const;
  [[nodiscard]] std::string html() const;

 private:
  void add_jobs(const std::vector<JobSource>& projects, const std::string& label,
                const std::map<std::string, double>& values, std::vector<JobSource>& jobs) const;
  [[nodiscard]] std::map<std::string, double> chosen() const;

  std::string algorithm_;
  std::map<std::string, double> given_;
  std::vector<Factor> factors_;
  std::vector<std::vector<int>> array_;
  std::string verdict_;
};

}  // namespace gantry

#pragma once

#include <array>

#include "gantry/evaluator.hpp"
#include "kernels/evaluator.hpp"
#include "model/tables/tables.hpp"

namespace gantry {

/// Checks a caller's rows, and turns them into the tables' numbers. Its arguments must outlive it.
class CandidateReader {
 public:
  CandidateReader(const Project& project, const ProjectTables& tables);

  /// Throws `InputError` for arrays of the wrong size.
  [[nodiscard]] std::size_t count_rows(const Candidates& candidates) const;

  enum class Links : std::uint8_t { kept, free };
  /// Fills `individuals` from the rows that begin at `first`. Throws an `InputError` that names a bad row.
  void read(const Candidates& candidates, std::size_t first, Links links,
            std::span<kernels::Individual> individuals) const;

 private:
  /// An activity's position in each of a few rows, side by side so that one vector checks a link in all of them.
  using Positions = std::array<int, 8>;

  template <class Integer>
  void read_lists(const Integer* entries, std::size_t first, Links links, std::vector<Positions>& positions,
                  std::span<kernels::Individual> individuals) const;
  template <class Integer>
  void require_good_list(const Integer* entries, std::size_t row, Links links) const;
  void read_keys(const double* keys, std::size_t row, std::vector<int>& list) const;
  void read_modes(const std::int32_t* modes, std::size_t row, Choices& choices) const;
  [[nodiscard]] std::string name_of(int input) const;

  const Project& project_;
  const ProjectTables& tables_;
  int count_;
  std::vector<int> number_;                 ///< [input activity]
  std::vector<std::pair<int, int>> links_;  ///< In the input's numbers.
  std::vector<std::int32_t> first_modes_;
  bool has_choices_ = false;
};

}  // namespace gantry

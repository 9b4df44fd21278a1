#pragma once

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"

namespace gantry::kernels {

/// The non-renewable resources that a choice of modes uses beyond each budget; negative while some is left.
struct Ledger {
  std::int64_t* balance = nullptr;
  bool relative = false;

  GANTRY_SHARED void open(const ProjectView& project, const std::uint8_t* choice) const {
    // Two budgets in each pass, because finding the modes costs more than adding.
    for (int one = 0; one < project.nonrenewables; one += 2) {
      const int other = smaller(one + 1, project.nonrenewables - 1);
      std::int64_t one_sum = -project.budget[one];
      std::int64_t other_sum = -project.budget[other];
      for (int activity = 0; activity < project.activities; ++activity) {
        const int* use =
            project.consumption.row(project.first_mode[activity] + choice[activity], project.nonrenewables);
        one_sum += use[one];
        other_sum += use[other];
      }
      balance[one] = one_sum;
      balance[other] = other_sum;
    }
  }

  /// The papers' ERR, if one activity changed from mode `from` to mode `to`.
  [[nodiscard]] GANTRY_SHARED std::int64_t excess(const ProjectView& project, int from = 0, int to = 0) const {
    std::int64_t sum = 0;
    for (int resource = 0; resource < project.nonrenewables; ++resource) {
      const std::int64_t over = balance[resource] + change(project, resource, from, to);
      sum += larger<std::int64_t>(over, 0) * (relative ? project.budget_weight[resource] : 1);
    }
    return sum;
  }

  GANTRY_SHARED void move(const ProjectView& project, int from, int to) const {
    for (int resource = 0; resource < project.nonrenewables; ++resource) {
      balance[resource] += change(project, resource, from, to);
    }
  }

 private:
  GANTRY_SHARED static int change(const ProjectView& project, int resource, int from, int to) {
    return project.consumption.row(to, project.nonrenewables)[resource] -
           project.consumption.row(from, project.nonrenewables)[resource];
  }
};

}  // namespace gantry::kernels

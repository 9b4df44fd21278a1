#include "model/project/wbs.hpp"

#include <algorithm>
#include <cmath>

#include "model/check/check.hpp"

namespace gantry {
namespace {

struct WbsBranch {
  std::vector<int> branches;
  std::vector<WbsLine> activities;
  double start = HUGE_VAL, finish = -HUGE_VAL;
};

void list_branch(const std::vector<WbsBranch>& branches, const WbsBranch& branch, int depth,
                 std::vector<WbsLine>& lines) {
  auto next = branch.activities.begin();
  const auto list_activities_until = [&](double time) {
    for (; next != branch.activities.end() && next->start <= time; ++next) lines.emplace_back(*next).depth = depth;
  };
  for (const int node : branch.branches) {
    const WbsBranch& inner = branches[node];
    if (inner.start > inner.finish) continue;
    list_activities_until(inner.start);
    lines.push_back({depth, node, -1, nullptr, inner.start, inner.finish});
    list_branch(branches, inner, depth + 1, lines);
  }
  list_activities_until(HUGE_VAL);
}

}  // namespace

std::vector<WbsLine> lines_by_wbs(const Project& project, const Plan& plan) {
  const ProjectData& data = project.data();
  const Network& network = network_of(project);
  const auto top = static_cast<int>(data.wbs.size());
  const auto node_of = [&](const std::string& id) { return id.empty() ? top : network.wbs_index.at(id); };
  std::vector<WbsBranch> branches(top + 1);
  for (const PlannedActivity* row : rows_in_order_of_work(project, plan)) {
    const int activity = network.activity_index.at(row->id);
    WbsBranch& home = branches[node_of(data.activities[activity].wbs)];
    home.activities.push_back({0, -1, activity, row, row->start, row->finish});
    home.start = std::min(home.start, row->start);
    home.finish = std::max(home.finish, row->finish);
  }
  for (int node = 0; node < top; ++node) branches[node_of(data.wbs[node].parent)].branches.push_back(node);
  for (int node = top - 1; node >= 0; --node) {
    WbsBranch& parent = branches[node_of(data.wbs[node].parent)];
    parent.start = std::min(parent.start, branches[node].start);
    parent.finish = std::max(parent.finish, branches[node].finish);
  }
  std::vector<WbsLine> lines;
  list_branch(branches, branches[top], 0, lines);
  return lines;
}

}  // namespace gantry

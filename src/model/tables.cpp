#include "model/tables.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "kernels/common/ledger.hpp"
#include "model/ancestry.hpp"
#include "model/network.hpp"

namespace gantry {
namespace {

using Rows = std::vector<std::vector<int>>;

kernels::Links compress(const Rows& rows, bool padded, kernels::Store& store) {
  std::vector<int> offsets{0};
  std::vector<int> entries;
  for (const std::vector<int>& row : rows) {
    entries.insert(entries.end(), row.begin(), row.end());
    if (padded) {
      const int groups = std::max(1, kernels::ceil_div(static_cast<int>(row.size()), kernels::kLinkGroup));
      entries.resize(offsets.back() + groups * kernels::kLinkGroup, static_cast<int>(rows.size()));
    }
    offsets.push_back(static_cast<int>(entries.size()));
  }
  return {store.keep(std::move(offsets)), store.keep(std::move(entries))};
}

/// Leaves out the links that others imply.
void add_links(const Network& network, ProjectTables& tables) {
  const int count = tables.view.activities;
  std::vector<int> number(count);
  for (int activity = 0; activity < count; ++activity) number[tables.input_activity[activity]] = activity;
  const bool thin = count <= Ancestry::kMostActivities;
  Ancestry ancestry(thin ? count : 0);
  Rows before(count);
  Rows after(count);
  for (int activity = 0; activity < count; ++activity) {
    std::vector<int> links;
    for (const int input : network.predecessors[tables.input_activity[activity]]) links.push_back(number[input]);
    std::ranges::sort(links, std::greater());
    for (const int predecessor : links) {
      if (thin && ancestry.precedes(predecessor, activity)) continue;
      if (thin) ancestry.link(predecessor, activity);
      before[activity].push_back(predecessor);
      after[predecessor].push_back(activity);
    }
  }
  tables.view.before = compress(before, false, tables.store);
  tables.view.after = compress(after, false, tables.store);
  tables.view.padded_before = compress(before, true, tables.store);
  tables.view.padded_after = compress(after, true, tables.store);
}

void add_durations(const ProjectData& data, const Reduction& kept, bool coarsen, ProjectTables& tables) {
  kernels::ProjectView& view = tables.view;
  std::vector<int> first_mode{0};
  std::vector<int> durations;
  for (const int input : tables.input_activity) {
    for (const int mode : kept.modes[input]) {
      tables.input_mode.push_back(mode);
      durations.push_back(data.activities[input].modes[mode].duration);
    }
    view.horizon += *std::max_element(durations.begin() + first_mode.back(), durations.end());
    first_mode.push_back(static_cast<int>(durations.size()));
  }
  if (coarsen)
    tables.time_unit = std::max(1, std::accumulate(durations.begin(), durations.end(), 0, std::gcd<int, int>));
  for (int& duration : durations) duration /= tables.time_unit;
  view.horizon /= tables.time_unit;
  view.longest = std::ranges::max(durations);
  view.multi_mode = std::ssize(durations) > view.activities || !kept.budgets.empty();
  view.first_mode = tables.store.keep(std::move(first_mode));
  view.duration = tables.store.keep(std::move(durations));
}

/// The demands of every mode for some of the input's resources.
std::vector<int> demand_table(const Project& project, const ProjectTables& tables, const std::vector<int>& resources) {
  std::vector<int> table;
  for (int activity = 0; activity < tables.view.activities; ++activity) {
    for (int mode = tables.view.first_mode[activity]; mode < tables.view.first_mode[activity + 1]; ++mode) {
      const auto& row = network_of(project).demands[tables.input_activity[activity]][tables.input_mode[mode]];
      for (const int resource : resources) {
        const bool holds_none = project.data().resources[resource].renewable && tables.view.duration[mode] == 0;
        table.push_back(holds_none ? 0 : row[resource]);
      }
    }
  }
  return table;
}

/// Leaves out the resources that would suffice for all activities at once.
void add_renewables(const Project& project, const Reduction& kept, ProjectTables& tables) {
  std::vector<int> scarce;
  std::vector<int> capacities;
  for (int index = 0; index < std::ssize(project.data().resources); ++index) {
    const Resource& resource = project.data().resources[index];
    std::int64_t total = 0;
    for (std::size_t activity = 0; resource.renewable && activity < kept.modes.size(); ++activity) {
      int most = 0;
      for (const int mode : kept.modes[activity])
        most = std::max(most, network_of(project).demands[activity][mode][index]);
      total += most;
    }
    if (total > resource.capacity && resource.capacity > 0)
      scarce.push_back(index), capacities.push_back(resource.capacity);
  }
  tables.view.renewables = static_cast<int>(scarce.size());
  tables.view.demand = tables.store.keep(demand_table(project, tables, scarce));
  tables.view.capacity = tables.store.keep(std::move(capacities));
}

void add_budgets(const Project& project, const Reduction& kept, ProjectTables& tables) {
  std::vector<int> budgets;
  std::vector<int> weights;
  for (const int resource : kept.budgets) {
    budgets.push_back(project.data().resources[resource].capacity);
    weights.push_back(std::max(1, (1 << 30) / std::max(1, budgets.back())));
  }
  tables.input_budget = kept.budgets;
  tables.view.nonrenewables = static_cast<int>(budgets.size());
  tables.view.consumption = tables.store.keep(demand_table(project, tables, kept.budgets));
  tables.view.budget = tables.store.keep(std::move(budgets));
  tables.view.budget_weight = tables.store.keep(std::move(weights));
}

/// Gives each resource a field in the first word with room: the bits of its capacity, and a guard bit above them.
void pack_demands(kernels::ProjectView& view, kernels::Store& store) {
  std::vector<int> filled{0};
  std::vector<std::uint32_t> bias{0};
  std::vector<std::uint32_t> guard{0};
  std::vector<std::pair<std::size_t, int>> fields;
  for (const int capacity : view.capacity) {
    const int bits = static_cast<int>(std::bit_width(static_cast<unsigned>(capacity)));
    const std::size_t word = std::ranges::find_if(filled, [&](int used) { return used + bits < 32; }) - filled.begin();
    if (word == filled.size()) filled.push_back(0), bias.push_back(0), guard.push_back(0);
    fields.emplace_back(word, filled[word]);
    bias[word] |= ((1U << bits) - 1 - capacity) << filled[word];
    guard[word] |= 1U << (filled[word] + bits);
    filled[word] += bits + 1;
  }
  std::vector<std::uint32_t> packed(filled.size() * view.duration.size);
  std::vector<int> work(view.duration.size);
  for (int mode = 0; mode < view.duration.size; ++mode) {
    double share = 0;
    for (int resource = 0; resource < view.renewables; ++resource) {
      const int demand = view.demand.row(mode, view.renewables)[resource];
      const auto [word, shift] = fields[resource];
      packed[mode * filled.size() + word] |= static_cast<std::uint32_t>(demand) << shift;
      share += static_cast<double>(demand) / view.capacity[resource] / view.renewables;
    }
    work[mode] =
        static_cast<int>(std::ceil(share * view.duration[mode] / std::max(1, view.longest) * kernels::kFullWork));
  }
  view.words = static_cast<int>(filled.size());
  view.packed = store.keep(std::move(packed));
  view.bias = store.keep(std::move(bias));
  view.guard = store.keep(std::move(guard));
  view.work = store.keep(std::move(work));
}

}  // namespace

ProjectTables make_tables(const Project& project, const Reduction& kept, bool coarsen) {
  ProjectTables tables;
  kernels::ProjectView& view = tables.view;
  tables.input_activity = network_of(project).topological_order;
  view.activities = static_cast<int>(tables.input_activity.size());
  add_links(network_of(project), tables);
  add_durations(project.data(), kept, coarsen, tables);
  add_renewables(project, kept, tables);
  add_budgets(project, kept, tables);
  pack_demands(view, tables.store);
  const auto shortest = [&](int activity) { return shortest_duration(view, activity); };
  view.head = tables.store.keep(longest_paths(view, shortest));
  view.tail = tables.store.keep(longest_paths(view, shortest, true));
  return tables;
}

int shortest_duration(const kernels::ProjectView& project, int activity) {
  const int* first = project.duration.data + project.first_mode[activity];
  return *std::min_element(first, first + project.choices(activity));
}

bool within_budgets(const kernels::ProjectView& project, const Choices& choices) {
  std::vector<std::int64_t> balance(project.nonrenewables);
  const kernels::Ledger ledger{balance.data()};
  ledger.open(project, choices.data());
  return ledger.excess(project) == 0;
}

}  // namespace gantry

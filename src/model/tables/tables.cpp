#include "model/tables/tables.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include "kernels/common/batch.hpp"

#include "kernels/common/decode/ledger.hpp"
#include "model/project/ancestry.hpp"
#include "model/tables/timed_tables.hpp"

namespace gantry {
namespace {

using Rows = std::vector<std::vector<int>>;

/// Fills each row up to whole groups, with the activity after the last.
Rows padded(Rows rows) {
  for (std::vector<int>& row : rows) {
    const int groups = std::max(1, kernels::ceil_div(static_cast<int>(row.size()), kernels::kLinkGroup));
    row.resize(static_cast<std::size_t>(groups) * kernels::kLinkGroup, static_cast<int>(rows.size()));
  }
  return rows;
}

/// Leaves out the links that others imply.
void add_links(const Rows& predecessors, ProjectTables& tables) {
  const int count = tables.view.activities;
  const std::vector<int> number = tables.activity_numbers();
  const bool thin = count <= Ancestry::kMostActivities;
  Ancestry ancestry(thin ? count : 0);
  Rows before(count);
  Rows after(count);
  for (int activity = 0; activity < count; ++activity) {
    std::vector<int> links;
    for (const int input : predecessors[tables.input_activity[activity]]) links.push_back(number[input]);
    std::ranges::sort(links, std::greater());
    links.erase(std::unique(links.begin(), links.end()), links.end());
    for (const int predecessor : links) {
      if (thin && ancestry.precedes(predecessor, activity)) continue;
      if (thin) ancestry.link(predecessor, activity);
      before[activity].push_back(predecessor);
      after[predecessor].push_back(activity);
    }
  }
  tables.view.before = compress(before, tables.store);
  tables.view.after = compress(after, tables.store);
  tables.view.padded_before = compress(padded(before), tables.store);
  tables.view.padded_after = compress(padded(after), tables.store);
}

void add_durations(const Blueprint& blueprint, const Reduction& kept, ProjectTables& tables) {
  kernels::ProjectView& view = tables.view;
  std::vector<int> first_mode{0};
  std::vector<int> durations;
  for (const int input : tables.input_activity) {
    for (const int mode : kept.modes[input]) {
      tables.input_mode.push_back(mode);
      durations.push_back(blueprint.durations[input][mode]);
    }
    const int longest = *std::max_element(durations.begin() + first_mode.back(), durations.end());
    view.horizon = std::min(view.horizon + longest, kernels::kLastTick);
    first_mode.push_back(static_cast<int>(durations.size()));
  }
  view.longest = std::ranges::max(durations);
  view.multi_mode = std::ssize(durations) > view.activities || !kept.budgets.empty();
  view.first_mode = tables.store.keep(std::move(first_mode));
  view.duration = tables.store.keep(std::move(durations));
}

/// The demands of every mode for some of the input's resources.
std::vector<int> demand_table(const Project& project, const Blueprint& blueprint, const ProjectTables& tables,
                              const std::vector<int>& resources) {
  std::vector<int> table;
  for (int activity = 0; activity < tables.view.activities; ++activity) {
    for (int mode = tables.view.first_mode[activity]; mode < tables.view.first_mode[activity + 1]; ++mode) {
      const int input = tables.input_activity[activity];
      const auto& row = network_of(project).demands[input][tables.input_mode[mode]];
      const bool idle = tables.view.duration[mode] == 0 || (!blueprint.reserved.empty() && blueprint.reserved[input]);
      for (const int resource : resources) {
        const bool holds_none = project.data().resources[resource].renewable && idle;
        table.push_back(holds_none ? 0 : row[resource]);
      }
    }
  }
  return table;
}

void add_renewables(const Project& project, const Reduction& kept, const Blueprint& blueprint, ProjectTables& tables) {
  const std::vector<int> scarce = scarce_resources(project, kept);
  std::vector<int> capacities;
  for (const int index : scarce) capacities.push_back(greatest_capacity(project.data().resources[index]));
  tables.input_renewable = scarce;
  tables.view.renewables = static_cast<int>(scarce.size());
  tables.view.demand = tables.store.keep(demand_table(project, blueprint, tables, scarce));
  tables.view.capacity = tables.store.keep(std::move(capacities));
}

void add_budgets(const Project& project, const Reduction& kept, const Blueprint& blueprint, ProjectTables& tables) {
  std::vector<int> budgets;
  std::vector<int> weights;
  for (const int resource : kept.budgets) {
    budgets.push_back(project.data().resources[resource].capacity);
    weights.push_back(std::max(1, (1 << 30) / std::max(1, budgets.back())));
  }
  tables.input_budget = kept.budgets;
  tables.view.nonrenewables = static_cast<int>(budgets.size());
  tables.view.consumption = tables.store.keep(demand_table(project, blueprint, tables, kept.budgets));
  tables.view.budget = tables.store.keep(std::move(budgets));
  tables.view.budget_weight = tables.store.keep(std::move(weights));
}

/// Gives each resource a field in the first word with room: the bits of its capacity, and a guard bit above them.
void pack_demands(kernels::ProjectView& view, kernels::Store& store) {
  std::vector<int> filled{0};
  std::vector<std::uint32_t> bias{0};
  std::vector<std::uint32_t> guard{0};
  std::vector<kernels::Field> fields;
  for (const int capacity : view.capacity) {
    const int bits = static_cast<int>(std::bit_width(static_cast<unsigned>(capacity)));
    const std::size_t word = std::ranges::find_if(filled, [&](int used) { return used + bits < 32; }) - filled.begin();
    if (word == filled.size()) {
      filled.push_back(0);
      bias.push_back(0);
      guard.push_back(0);
    }
    fields.push_back({static_cast<int>(word), filled[word]});
    bias[word] |= ((1U << bits) - 1 - capacity) << filled[word];
    guard[word] |= 1U << (filled[word] + bits);
    filled[word] += bits + 1;
  }
  std::vector<std::uint32_t> packed(filled.size() * view.duration.size);
  std::vector<int> work(std::max(view.duration.size, kernels::kShortTable));  // Padded, to be read by shuffles.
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
  view.fields = store.keep(std::move(fields));
  view.work = store.keep(std::move(work));
}

}  // namespace

std::vector<int> scarce_resources(const Project& project, const Reduction& kept) {
  std::vector<int> scarce;
  for (int index = 0; index < std::ssize(project.data().resources); ++index) {
    const Resource& resource = project.data().resources[index];
    std::int64_t total = 0;
    for (std::size_t activity = 0; resource.renewable && activity < kept.modes.size(); ++activity) {
      int most = 0;
      for (const int mode : kept.modes[activity])
        most = std::max(most, network_of(project).demands[activity][mode][index]);
      total += most;
    }

    if (total > least_capacity(resource) && greatest_capacity(resource) > 0) scarce.push_back(index);
  }
  return scarce;
}

kernels::Links compress(const Rows& rows, kernels::Store& store) {
  std::vector<int> offsets{0};
  std::vector<int> entries;
  for (const std::vector<int>& row : rows) {
    entries.insert(entries.end(), row.begin(), row.end());
    offsets.push_back(static_cast<int>(entries.size()));
  }
  return {store.keep(std::move(offsets)), store.keep(std::move(entries))};
}

ProjectTables make_tables(const Project& project, const Reduction& kept, Purpose purpose,
                          const std::string& start_date) {
  if (network_of(project).timed()) return make_timed_tables(project, kept, purpose, start_date);
  const std::vector<Activity>& activities = project.data().activities;
  int unit = purpose == Purpose::schedules ? 0 : 1;
  for (std::size_t activity = 0; activity < activities.size(); ++activity) {
    for (const int mode : kept.modes[activity]) unit = std::gcd(unit, activities[activity].modes[mode].duration);
  }
  unit = std::max(1, unit);
  Blueprint blueprint{network_of(project).predecessors, {}};
  for (const Activity& activity : activities) {
    std::vector<int>& durations = blueprint.durations.emplace_back();
    for (const Mode& mode : activity.modes) durations.push_back(mode.duration / unit);
  }
  ProjectTables tables = tables_from(project, kept, blueprint);
  tables.time_unit = unit;
  return tables;
}

ProjectTables tables_from(const Project& project, const Reduction& kept, const Blueprint& blueprint) {
  ProjectTables tables;
  kernels::ProjectView& view = tables.view;
  tables.input_activity = network_of(project).topological_order;
  view.activities = static_cast<int>(tables.input_activity.size());
  add_links(blueprint.predecessors, tables);
  add_durations(blueprint, kept, tables);
  add_renewables(project, kept, blueprint, tables);
  add_budgets(project, kept, blueprint, tables);
  pack_demands(view, tables.store);
  // A timed project's paths follow its calendars, and are added with them.
  if (blueprint.timed) return tables;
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

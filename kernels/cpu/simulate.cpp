#include <algorithm>

#include "kernels/cpu/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simulate.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/order_policy-inl.hpp"
#include "kernels/cpu/priority_policy-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

constexpr int kTaskVectors = kLanes < 16 ? 2 : 1;
constexpr int kTaskLanes = kTaskVectors * kLanes;
using Sites = std::array<Site, kTaskVectors>;

/// The sites share the policy's own memory.
Sites lay_out_sites(const ProjectView& project, bool needs_times, std::vector<int>& memory) {
  const std::size_t rows = project.activities + 2;
  const std::size_t bits = std::size_t{4} * ceil_div(project.activities, kDrawsPerCounter);
  const std::size_t own = bits + 2 * rows;
  const std::size_t vectors = kTaskVectors * (own + Site::running_rows(project));
  int* const base = LaneArray::within(memory, vectors, Site::scalar_cells(project)).data;
  const auto at = [&](std::size_t vector) { return base + vector * kLanes; };
  Sites sites;
  for (std::size_t index = 0, first = 0; index < sites.size(); ++index, first += own)
    sites[index] = {{at(first)}, {at(first + bits)}, {at(first + bits + rows)}, {at(kTaskVectors * own)},
                    at(vectors), needs_times};
  return sites;
}

void simulate_range(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch) {
  const ProjectView& project = batch.project;
  const Trial& trial = batch.trial;
  const int counters =
      batch.weather.model == DurationModel::replay ? 1 : ceil_div(project.activities, kDrawsPerCounter);
  const bool makespans_only = batch.samples.npvs == nullptr && batch.samples.starts == nullptr;
  const Sites sites = lay_out_sites(project, !makespans_only, scratch.simulation);
  const auto order = project.words == 1 ? run_order_policy<true, kTaskVectors> : run_order_policy<false, kTaskVectors>;
  const auto priority = priority_policy_for(project);

  std::int64_t drawn = -1;
  for (std::int64_t task = first; task < end; ++task) {
    const std::int64_t index = task % std::ssize(batch.policies);
    const Policy& policy = batch.policies[index];
    const int offset = static_cast<int>(task / std::ssize(batch.policies)) * kTaskLanes;
    const std::uint32_t scenario = policy.first_scenario + offset;
    for (int vector = 0; vector < kTaskVectors && scenario != drawn; ++vector)
      draw_bits(trial, scenario + vector * kLanes, counters, sites[vector].bits);
    drawn = scenario;

    const Slot slot = batch.pool[policy.slot];
    const int lanes = std::min(kTaskLanes, trial.scenarios - offset);
    std::array<int, kTaskLanes> makespans{};
    if (trial.priority) {
      for (int lane = 0; lane < lanes; lane += kLanes)
        store(priority(project, batch.weather, slot, policy.start_day, sites[lane / kLanes]), &makespans[lane]);
    } else {
      order(project, batch.weather, slot, policy.start_day, sites.data(), makespans.data());
    }
    const std::int64_t sample = index * trial.scenarios + offset;
    if (makespans_only) {
      std::copy_n(makespans.begin(), lanes, batch.samples.makespans + sample);
      continue;
    }
    for (int lane = 0; lane < lanes; ++lane) {
      const Site& site = sites[lane / kLanes];
      batch.samples.record(project, batch.weather, slot.choice, sample + lane, site.start.lane(lane % kLanes),
                           site.finish.lane(lane % kLanes), makespans[lane]);
    }
  }
}

int lane_count() { return kTaskLanes; }

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gantry::kernels::cpu {

HWY_EXPORT(simulate_range);
HWY_EXPORT(lane_count);

int simulation_lanes() { return HWY_DYNAMIC_DISPATCH(lane_count)(); }

void simulate_tasks(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch) {
  HWY_DYNAMIC_DISPATCH(simulate_range)(batch, first, end, scratch);
}

}  // namespace gantry::kernels::cpu
#endif

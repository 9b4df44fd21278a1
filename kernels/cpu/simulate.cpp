#include <algorithm>

#include "kernels/cpu/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simulate.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/order_policy-inl.hpp"
#include "kernels/cpu/priority_policy-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

Site lay_out_site(const ProjectView& project, int counters, bool needs_times, std::vector<int>& memory) {
  const std::size_t rows = project.activities + 2;
  const std::size_t bits = std::size_t{4} * counters;
  const std::size_t vectors = bits + 2 * rows + Site::running_rows(project);
  int* const base = LaneArray::within(memory, vectors, Site::scalar_cells(project)).data;
  const auto at = [&](std::size_t vector) { return base + vector * kLanes; };
  return {{base}, {at(bits)}, {at(bits + rows)}, {at(bits + 2 * rows)}, at(vectors), needs_times};
}

void simulate_range(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch) {
  const ProjectView& project = batch.project;
  const Trial& trial = batch.trial;
  const int counters =
      batch.weather.model == DurationModel::replay ? 1 : ceil_div(project.activities, kDrawsPerCounter);
  const bool makespans_only = batch.samples.npvs == nullptr && batch.samples.starts == nullptr;
  const Site site =
      lay_out_site(project, ceil_div(project.activities, kDrawsPerCounter), !makespans_only, scratch.simulation);
  const auto order = project.words == 1 ? run_order_policy<true> : run_order_policy<false>;
  const auto priority = priority_policy_for(project);

  std::int64_t drawn = -1;
  for (std::int64_t task = first; task < end; ++task) {
    const std::int64_t index = task % std::ssize(batch.policies);
    const Policy& policy = batch.policies[index];
    const int offset = static_cast<int>(task / std::ssize(batch.policies)) * kLanes;
    const std::uint32_t scenario = policy.first_scenario + offset;
    if (scenario != drawn) draw_bits(trial, scenario, counters, site.bits);
    drawn = scenario;

    const Slot slot = batch.pool[policy.slot];
    std::array<int, kLanes> makespans{};
    store((trial.priority ? priority : order)(project, batch.weather, slot, policy.start_day, site), makespans.data());
    const std::int64_t sample = index * trial.scenarios + offset;
    const int lanes = std::min(kLanes, trial.scenarios - offset);
    if (makespans_only) {
      std::copy_n(makespans.begin(), lanes, batch.samples.makespans + sample);
      continue;
    }
    for (int lane = 0; lane < lanes; ++lane) {
      batch.samples.record(project, batch.weather, slot.choice, sample + lane, site.start.lane(lane),
                           site.finish.lane(lane), makespans[lane]);
    }
  }
}

int lane_count() { return kLanes; }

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

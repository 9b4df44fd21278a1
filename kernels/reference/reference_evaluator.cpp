#include <algorithm>

#include "kernels/common/decode/prepare.hpp"
#include "kernels/host_evaluator.hpp"
#include "kernels/reference/schemes.hpp"

namespace gantry::kernels {
namespace {

class ReferenceEvaluator final : public HostEvaluator {
 public:
  using HostEvaluator::HostEvaluator;

 private:
  void turn(std::span<const int> slots) override {
    for (const int index : slots) {
      const Slot slot = pool_[index];
      const std::span list(slot.list, project_.activities);
      std::ranges::stable_sort(list, {}, [&](int activity) { return slot.finish[activity]; });
      std::ranges::reverse(list);
    }
  }

  void run_jobs(const Decoding& decoding) override {
    const auto& [recipe, jobs, scores, sketches] = decoding;
    const ProjectView project = recipe.backward ? project_.mirrored() : project_;
    std::vector<int> memory(Workspace::cells(project));
    std::vector<std::int64_t> balance(project.nonrenewables);
    const Workspace work(project, memory.data(), balance.data());
    for (int index = 0; index < std::ssize(jobs); ++index) {
      const Slot slot = pool_[jobs[index].target];
      scores[index] = prepare(project, weather_, recipe, jobs[index], index, pool_, work);
      if (recipe.scheme == Scheme::serial) {
        scores[index] = project.timed()
                            ? reference::timed_sgs(project, recipe, index, slot)
                            : reference::serial_sgs(project, recipe.modes, decoding_random(recipe, index), slot);
      }
      for (int cell = 0; !sketches.empty() && cell < kSketchCells; ++cell) {
        const std::uint32_t sum = sketch_sum(slot.finish, project.activities, cell);
        sketches[index][cell] = static_cast<std::uint8_t>(sum >> recipe.sketch_shift);
      }
      if (recipe.turn) turn(std::span(&jobs[index].target, 1));
    }
  }

  void run_scenarios(const WeatherView& weather, const Trial& trial, std::span<const Policy> policies,
                     const SampleView& samples) override {
    const auto run = trial.priority ? reference::run_priority_policy : reference::run_order_policy;
    std::ptrdiff_t sample = 0;
    for (const Policy& policy : policies) {
      const Slot slot = pool_[policy.slot];
      for (int index = 0; index < trial.scenarios; ++index) {
        if (project_.timed()) {
          const TimedScenario timed(project_, weather, trial, policy.first_scenario + index, policy.start_day,
                                    slot.choice);
          std::vector<int> events = reference::run_timed_policy(project_, timed, slot, trial);
          const int makespan = count_from(timed.begin(), project_.activities, events.data());
          samples.record(project_, weather, slot.choice, sample++, {&events[0], 2}, {&events[1], 2}, makespan);
          continue;
        }
        const Scenario scenario(trial, policy.first_scenario + index, policy.start_day);
        reference::Times times = run(project_, weather, scenario, slot);
        samples.record(project_, weather, slot.choice, sample++, {times.start.data(), 1}, {times.finish.data(), 1},
                       std::ranges::max(times.finish));
      }
    }
  }
};

}  // namespace

std::unique_ptr<Evaluator> make_reference_evaluator(const ProjectView& project, const WeatherView& weather) {
  return std::make_unique<ReferenceEvaluator>(project, weather);
}

}  // namespace gantry::kernels

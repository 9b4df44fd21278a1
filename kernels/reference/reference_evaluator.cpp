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

  void run_scenarios(const SimulationBatch& batch) override {
    for (int policy = 0; policy < std::ssize(batch.policies); ++policy) {
      if (project_.timed()) {
        run_timed(batch, policy);
      } else {
        run_plain(batch, policy);
      }
    }
  }

  void run_plain(const SimulationBatch& batch, int number) const {
    const Policy& policy = batch.policies[number];
    const Slot slot = pool_[policy.slot];
    const auto run = batch.trial.priority ? reference::run_priority_policy : reference::run_order_policy;
    for (int index = 0; index < batch.trial.scenarios; ++index) {
      const Scenario scenario(batch.trial, policy.first_scenario + index, policy.start_day);
      reference::Times times = run(project_, batch.weather, scenario, slot);
      batch.samples.record(project_, batch.weather, slot.choice, std::ptrdiff_t{number} * batch.trial.scenarios + index,
                           {times.start.data(), 1}, {times.finish.data(), 1}, std::ranges::max(times.finish));
    }
  }

  void run_timed(const SimulationBatch& batch, int number) const {
    const Policy& policy = batch.policies[number];
    const Slot slot = pool_[policy.slot];
    std::vector<std::uint32_t> patched;
    const Terms terms = terms_of(policy, batch.weather.terms, batch.variants, patched);
    std::vector<int> links = batch.trial.flow ? link_schedule(project_, slot) : std::vector<int>();
    std::vector<int> own_tile(batch.layout.cells());
    for (int index = 0; index < batch.trial.scenarios; ++index) {
      const TimedScenario scenario(project_, batch.weather, terms, batch.trial, policy.first_scenario + index,
                                   policy.start_day, slot.choice);
      const reference::TimedTimes run = batch.trial.flow
                                            ? reference::run_flow_policy(scenario, FlowLinks(project_, links.data()))
                                            : reference::run_timed_policy(scenario, slot, batch.trial.priority);
      const ScenarioTimes times = batch.samples.times != nullptr
                                      ? times_of(batch.samples.times, batch.layout.rows, index)
                                      : ScenarioTimes{own_tile.data()};
      for (int event = 0; event < batch.layout.branches; ++event) times[event] = run.events[event];
      for (int row = batch.layout.taken; row < batch.layout.critical; ++row)
        times[row] = run.taken[row - batch.layout.taken];
      const int makespan = std::max(0, std::ranges::max(run.events) - scenario.begin());
      batch.record(std::ptrdiff_t{number} * batch.trial.scenarios + index, scenario,
                   {makespan, scenario.lateness(run.events)}, times);
    }
  }
};

}  // namespace

std::unique_ptr<Evaluator> make_reference_evaluator(const ProjectView& project, const WeatherView& weather) {
  return std::make_unique<ReferenceEvaluator>(project, weather);
}

}  // namespace gantry::kernels

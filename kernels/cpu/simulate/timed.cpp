#include "kernels/common/timed_simulation.hpp"
#include "kernels/cpu/kernels.hpp"

namespace gantry::kernels::cpu {

void simulate_timed(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch) {
  // Local copies, which the compiler knows that no store can change.
  const ProjectView project = batch.project;
  const WeatherView weather = batch.weather;
  scratch.timed.resize(TimedSimulation::cells(project));
  for (std::int64_t sample = first; sample < end; ++sample) {
    const Policy& policy = batch.policies[sample / batch.trial.scenarios];
    const Slot slot = batch.pool[policy.slot];
    const auto index = policy.first_scenario + static_cast<std::uint32_t>(sample % batch.trial.scenarios);
    const TimedScenario scenario(project, weather, batch.trial, index, policy.start_day, slot.choice);
    TimedSimulation simulation(project, scenario, slot.list, batch.trial.priority, scratch.timed.data());
    const int makespan = simulation.run();
    batch.samples.record(project, weather, slot.choice, sample, simulation.starts(), simulation.finishes(), makespan);
  }
}

}  // namespace gantry::kernels::cpu

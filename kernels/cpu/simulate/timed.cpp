#include "kernels/common/simulate/timed_simulation.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/simulate/ready_queues.hpp"

namespace gantry::kernels::cpu {
namespace {

constexpr int kTogether = 16;

/// An order in which every event comes after those that it waits for.
std::vector<int> events_in_order(const TimingView& timing) {
  std::vector<int> waiting(timing.awaited.begin(), timing.awaited.end());
  std::vector<int> order;
  std::vector<int> known;
  for (int event = timing.awaited.size; event-- > 0;) {
    if (waiting[event] == 0) known.push_back(event);
  }
  while (!known.empty()) {
    order.push_back(known.back());
    known.pop_back();
    for (const int follower : timing.followers.of(order.back())) {
      if (--waiting[follower] == 0) known.push_back(follower);
    }
  }
  return order;
}

/// Simulates a range of a batch's samples.
class TimedRunner {
 public:
  TimedRunner(const SimulationBatch& batch, Scratch& scratch)
      : batch_(batch),
        project_(batch.project),
        weather_(batch.weather),
        scratch_(scratch),
        draws_each_(TimedScenario::draws_of(project_, weather_)) {}

  /// With no resources, `priority` decides nothing, and every scenario passes the events in one order. Several go
  /// together, so that an event's tables are fetched and its branches learned once for all.
  [[gnu::flatten]] void sweep(std::int64_t first, std::int64_t end) {
    const std::vector<int> order = events_in_order(project_.timing);
    // An odd number of cache lines keeps the scenarios' cells from competing for one set of the cache.
    const std::ptrdiff_t stride = (ceil_div(3 * project_.activities, 16) | 1) * 16;
    scratch_.simulation.resize(kTogether * stride);
    scratch_.draws.resize(kTogether * draws_each_);
    int* const all_events = scratch_.simulation.data();
    std::vector<TimedScenario> scenarios;
    for (; first < end; first += kTogether) {
      scenarios.clear();
      for (int lane = 0; lane < std::min<std::int64_t>(kTogether, end - first); ++lane)
        scenarios.push_back(scenario_of(first + lane, lane));
      for (const int event : order) pass(event, scenarios, all_events, stride);
      for (int lane = 0; lane < std::ssize(scenarios); ++lane) {
        int* const events = all_events + lane * stride;
        const int makespan = count_from(scenarios[lane].begin(), project_.activities, events);
        record(first + lane, {events, 2}, {events + 1, 2}, makespan);
      }
    }
  }

  template <class Queue, class... Extras>
  [[gnu::flatten]] void simulate(std::int64_t first, std::int64_t end, const Extras&... extras) {
    scratch_.timed.resize(TimedSimulation<Queue>::cells(project_));
    scratch_.draws.resize(draws_each_);
    for (std::int64_t sample = first; sample < end; ++sample) {
      const TimedScenario scenario = scenario_of(sample, 0);
      TimedSimulation<Queue> simulation(project_, scenario, slot_of(sample).list, batch_.trial.priority,
                                        scratch_.timed.data(), extras...);
      const int makespan = simulation.run();
      record(sample, simulation.starts(), simulation.finishes(), makespan);
    }
  }

  template <class Queue>
  void simulate_with_sets(std::int64_t first, std::int64_t end) {
    if (!scratch_.position_sets) scratch_.position_sets.emplace(project_);
    while (first < end) {
      const std::int64_t next = std::min(end, (first / batch_.trial.scenarios + 1) * batch_.trial.scenarios);
      scratch_.position_sets->fill(project_, slot_of(first));
      simulate<Queue>(first, next, *scratch_.position_sets);
      first = next;
    }
  }

 private:
  [[nodiscard]] const Policy& policy_of(std::int64_t sample) const {
    return batch_.policies[sample / batch_.trial.scenarios];
  }
  [[nodiscard]] Slot slot_of(std::int64_t sample) const { return batch_.pool[policy_of(sample).slot]; }

  [[nodiscard]] TimedScenario scenario_of(std::int64_t sample, int lane) const {
    const Policy& policy = policy_of(sample);
    const auto index = policy.first_scenario + static_cast<std::uint32_t>(sample % batch_.trial.scenarios);
    TimedScenario scenario(project_, weather_, batch_.trial, index, policy.start_day, slot_of(sample).choice);
    scenario.draw_ahead(scratch_.draws.data() + lane * draws_each_);
    scenario.step_by_blocks();
    return scenario;
  }

  /// Each scenario has its events, and then the ends of its activities' own work.
  void pass(int event, std::span<const TimedScenario> scenarios, int* events, std::ptrdiff_t stride) const {
    const int activity = event / 2;
    if (event % 2 == 0 && just_works(activity)) return start_in_stages(activity, scenarios, events, stride);
    for (const TimedScenario& scenario : scenarios) {
      int* const ends = events + project_.timing.awaited.size;
      if (event % 2 == 0) {
        const Run run = scenario.run(activity, scenario.ready_time(activity, events, ends));
        events[event] = run.start;
        ends[activity] = run.end;
      } else {
        events[event] = scenario.finish_time(activity, ends[activity], events);
      }
      events += stride;
    }
  }

  /// Whether an activity starts when its links allow, and works through on one calendar.
  [[nodiscard]] bool just_works(int activity) const {
    const int mode = project_.first_mode[activity];
    return project_.choices(activity) == 1 && project_.duration[mode] > 0 &&
           project_.timing.activities[activity].fixed_start < 0 &&
           (weather_.row[mode] < 0 || weather_.model != DurationModel::replay);
  }

  /// Each stage is a chain of look-ups, and in a loop of its own the scenarios' chains overlap.
  void start_in_stages(int activity, std::span<const TimedScenario> scenarios, int* events,
                       std::ptrdiff_t stride) const {
    const int mode = project_.first_mode[activity];
    const CalendarLayout layout = project_.timing.calendars[project_.timing.modes[mode].calendar];
    const Clock clock(layout, project_.timing.spans.data, project_.timing.span_index.data);
    const Strided<int> starts{events + std::ptrdiff_t{2} * activity, static_cast<int>(stride)};
    int* const ends = events + project_.timing.awaited.size;
    const int count = static_cast<int>(scenarios.size());
    std::array<int, kTogether> worked;
    for (int lane = 0; lane < count; ++lane)
      worked[lane] = scenarios[lane].start_bound(activity, events + lane * stride, ends + lane * stride);
    for (int lane = 0; lane < count; ++lane) worked[lane] = clock.worked(worked[lane]);
    for (int lane = 0; lane < count; ++lane) starts[lane] = clock.start_at(worked[lane]);
    for (int lane = 0; lane < count; ++lane) worked[lane] += scenarios[lane].drawn_work(activity, mode, starts[lane]);
    for (int lane = 0; lane < count; ++lane) ends[lane * stride + activity] = clock.finish_at(worked[lane]);
  }

  void record(std::int64_t sample, Strided<int> starts, Strided<int> finishes, int makespan) const {
    batch_.samples.record(project_, weather_, slot_of(sample).choice, sample, starts, finishes, makespan);
  }

  const SimulationBatch& batch_;
  // Copies, which the compiler knows that no store can change.
  const ProjectView project_;
  const WeatherView weather_;
  Scratch& scratch_;
  std::ptrdiff_t draws_each_;
};

}  // namespace

void simulate_timed(const SimulationBatch& batch, std::int64_t first, std::int64_t end, Scratch& scratch) {
  TimedRunner runner(batch, scratch);
  if (!batch.trial.priority) return runner.simulate<ReadyQueue>(first, end);
  if (batch.project.timing.needs.activity.empty()) return runner.sweep(first, end);
  if (batch.project.renewables <= SievingQueue::kMostResources)
    return runner.simulate_with_sets<SievingQueue>(first, end);
  runner.simulate_with_sets<ParkingQueue>(first, end);
}

}  // namespace gantry::kernels::cpu

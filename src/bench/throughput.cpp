#include "bench/throughput.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numeric>

#include "gantry/errors.hpp"
#include "generate/generator.hpp"
#include "model/project/network.hpp"
#include "search/lists.hpp"
#include "solve/backends.hpp"
#include "text/text.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {
namespace {

constexpr int kStartDay = 99;
/// Enough for every thread to take part, and so to touch its memory before the clock runs.
constexpr int kWarmUpJobs = 256;

class Stopwatch {
 public:
  explicit Stopwatch(int repeats) : seconds_(repeats) {}

  template <class Work>
  void time(int repeat, double amount, const kernels::Evaluator& evaluator, const Work& work) {
    const double kernels_before = evaluator.kernel_seconds();
    const auto began = std::chrono::steady_clock::now();
    work();
    seconds_[repeat] += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    kernel_seconds_ += evaluator.kernel_seconds() - kernels_before;
    amount_ += amount;
  }

  [[nodiscard]] Rate rate() const {
    const double total = std::accumulate(seconds_.begin(), seconds_.end(), 0.0);
    const auto [fastest, slowest] = std::ranges::minmax(seconds_);
    return {amount_ / total, (slowest - fastest) * static_cast<double>(seconds_.size()) / total, total,
            kernel_seconds_};
  }

 private:
  std::vector<double> seconds_;
  double amount_ = 0, kernel_seconds_ = 0;
};

struct Evidence {
  std::vector<kernels::Score> scores;
  std::vector<std::int64_t> sums;

  bool operator==(const Evidence&) const = default;
};

/// A timed project is decoded and simulated on different tables, and so by two evaluators.
Evidence run_workload(kernels::Evaluator& decoder, kernels::Evaluator& evaluator, const Workload& workload,
                      std::uint64_t seed, Stopwatch& decodes, Stopwatch& simulations) {
  const std::vector<kernels::Job> jobs = jobs_in_place(slot_range(0, workload.population));
  const kernels::Recipe sampling{.sampler = kernels::Sampler::regret, .scheme = kernels::Scheme::none, .seed = seed};
  const kernels::Recipe decoding{
      .seed = seed,
      .modes = {.improve_chance = workload.improve_modes ? kernels::kCertain / 2 : 0, .improve_overdrawn = true}};
  const kernels::Trial trial{.priority = workload.priority, .seed = seed, .scenarios = workload.scenarios};
  // Scenarios of their own, so that every simulation pays for its random draws.
  const std::array policies{
      kernels::Policy{0, kStartDay, 0},
      kernels::Policy{1 % workload.population, kStartDay, static_cast<std::uint32_t>(workload.scenarios)}};
  Evidence evidence{std::vector<kernels::Score>(jobs.size()), {}};
  kernels::Outcome outcome;
  for (kernels::Evaluator* each : {&decoder, &evaluator}) {
    each->reserve(workload.population);
    each->decode(sampling, jobs);
  }
  decoder.decode(decoding, std::span(jobs).first(std::min(workload.population, kWarmUpJobs)));
  evaluator.simulate({.priority = workload.priority, .scenarios = kWarmUpJobs}, policies, outcome);
  for (int repeat = 0; repeat < workload.repeats; ++repeat) {
    if (workload.improve_modes) decoder.decode(sampling, jobs);
    decodes.time(repeat, workload.population, decoder, [&] {
      decoder.run({.decoding = {decoding, jobs, evidence.scores}});
    });
    simulations.time(repeat, 2.0 * workload.scenarios, evaluator,
                     [&] { evaluator.simulate(trial, policies, outcome); });
  }
  evidence.sums = outcome.makespan_sums;
  return evidence;
}

}  // namespace

std::vector<Throughput> measure_throughput(const std::vector<Project>& projects, const Workload& workload,
                                           const std::vector<Options>& engines) {
  std::vector<Stopwatch> decodes(engines.size(), Stopwatch(workload.repeats));
  std::vector<Stopwatch> simulations = decodes;
  double decoded = 0;
  double simulated = 0;
  for (const Project& project : projects) {
    const Reduction kept = executable_modes(project);
    if (!kept.infeasibility.empty()) throw InputError(project.data().origin + ": " + kept.infeasibility);
    const ProjectTables tables = make_tables(project, kept, Purpose::policies);
    const WeatherTables weather = make_weather_tables(project, tables, uncertainty_of(workload.weather));
    const ProjectTables timed = tables.timeline ? make_tables(project, kept, Purpose::schedules) : ProjectTables();
    Evidence first;
    for (std::size_t index = 0; index < engines.size(); ++index) {
      const Options& engine = engines[index];
      const auto evaluator = make_evaluator(hardware_of(engine), tables.view, weather.view);
      const auto decoder = tables.timeline ? make_evaluator(hardware_of(engine), timed.view, {}) : nullptr;
      const Evidence evidence =
          run_workload(decoder ? *decoder : *evaluator, *evaluator, workload,
                       engine.seed + (&project - projects.data()), decodes[index], simulations[index]);
      if (index == 0) first = evidence;
      if (evidence != first)
        throw BackendError(
            fmt::format("{}: {} and {} disagree", project.data().origin, engines[0].backend, engine.backend));
    }
    for (const kernels::Score& score : first.scores) decoded += timed.days(score.makespan) / workload.population;
    simulated += weather.days(static_cast<double>(first.sums[0] + first.sums[1])) / (2.0 * workload.scenarios);
  }
  std::vector<Throughput> results;
  const auto count = static_cast<double>(projects.size());
  for (std::size_t index = 0; index < engines.size(); ++index) {
    results.push_back(
        {engines[index], decodes[index].rate(), simulations[index].rate(), decoded / count, simulated / count});
  }
  return results;
}

Project real_shaped_project() {
  ProjectData data =
      without_resources(
          generate_project({.activities = 200, .typed_links = 0.3, .calendars = 3, .working_hours = true}))
          .data();
  for (Activity& activity : data.activities) activity.estimate = {.min = 90, .max = 140, .in_percent = true};
  return Project(std::move(data));
}

std::string describe_cpu() {
  std::string name = "CPU";
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; name == "CPU" && std::getline(info, line);) {
    if (line.starts_with("model name")) name = trim(line.substr(line.find(':') + 1));
  }
  return fmt::format("{}, {} cores, {} vectors", name, thread_count(0), kernels::cpu_instruction_set());
}

}  // namespace gantry

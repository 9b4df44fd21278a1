#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
#include "kernels/common/survey/tally.hpp"
#include "kernels/common/weather_view.hpp"

namespace gantry::kernels {

/// A slot's contents on the host. `finish` is read, never written.
struct Individual {
  std::vector<int> list;
  std::vector<std::uint8_t> choice;
  std::vector<int> finish;

  bool operator==(const Individual&) const = default;
};

/// The results of a trial, in ticks and in units of `money_scale`.
struct Outcome {
  std::vector<std::int64_t> makespan_sums, npv_sums, lateness_sums;  ///< [policy]
  std::vector<int> makespans;                                        ///< [policy][scenario], with `keep_samples`.
  std::vector<std::int64_t> npvs;
  std::vector<int> quantiles;        ///< [policy], with `groups`.
  std::vector<int> group_quantiles;  ///< [policy][group]
  std::vector<std::int64_t> group_sums;

  bool operator==(const Outcome&) const = default;
};

struct Reading {
  std::span<const int> slots;
  std::span<Individual> individuals;
};

struct Writing {
  std::span<const int> slots;
  std::span<const Individual> individuals;
};

struct Decoding {
  Recipe recipe;
  std::span<const Job> jobs;
  std::span<Score> scores;
  std::span<Sketch> sketches;  ///< Empty, or under the serial SGS one for each job.
};

/// Every policy goes through the trial's scenarios.
struct Simulation {
  Trial trial;
  std::span<const Policy> policies;
  Outcome* outcome = nullptr;  ///< Reusing it saves its allocations.
  Variants variants{};
};

/// One policy's final estimate, with what is said of each activity. Its policy brings no links.
struct Survey {
  Trial trial;  ///< With `npv`, all scenarios are detailed, and have their costs.
  Policy policy;
  SurveyView view;
  int detailed = 0;           ///< The first scenarios, in which each row is counted and the critical chain is traced.
  int kept = 0;               ///< The first of those, whose times are returned.
  int most_at_once = kNever;  ///< A hint, so that `go_on` is asked often enough.
  /// Asked between blocks, with the scenarios done so far. If it says no, the findings rest on those.
  std::function<bool(int done)> go_on{};
  Variants variants{};
};

struct Findings {
  std::vector<int> makespans, sorted_makespans;  ///< [scenario]
  std::vector<std::int64_t> npvs, costs;
  int detailed = 0;
  std::vector<int> percentiles;  ///< [row][`kPercentiles`]
  std::vector<int> met;          ///< [row][mark] The detailed scenarios that were no later than the mark.
  std::vector<int> critical;     ///< [activity] Those in which it was critical.
  int overridden = 0;            ///< Those in which a fixed date overrode a link.
  std::vector<int> times;        ///< [kept scenario][event]

  bool operator==(const Findings&) const = default;
};

/// All that one generation asks of a back end, in the order in which it happens, so that a device is waited for only
/// once. Any part may be empty.
struct Batch {
  std::span<const int> turned;  ///< Slots to turn, as `Recipe::turn` does.
  Reading reading;
  Writing writing;
  Decoding decoding;
  Simulation simulation;
};

/// The one seam between searches and hardware. It keeps a pool of individuals in numbered slots, and works on whole
/// batches of them. All back ends give the same bits. The views it was made from must outlive it.
///
/// A back end throws `BackendError` when its hardware fails.
class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  virtual ~Evaluator() = default;

  /// Empties the pool and gives it this many slots, each with every activity in its first mode.
  virtual void reserve(int slots) = 0;
  virtual void run(const Batch& batch) = 0;

  virtual Findings survey(const Survey& survey) = 0;

  /// Seconds spent in device kernels so far; 0 on the host.
  [[nodiscard]] virtual double kernel_seconds() const { return 0; }

  // Batches of one part.
  std::vector<Individual> read(std::span<const int> slots) {
    std::vector<Individual> individuals(slots.size());
    run({.reading = {slots, individuals}});
    return individuals;
  }
  void write(std::span<const int> slots, std::span<const Individual> individuals) {
    run({.writing = {slots, individuals}});
  }
  std::vector<Score> decode(const Recipe& recipe, std::span<const Job> jobs) {
    std::vector<Score> scores(jobs.size());
    run({.decoding = {recipe, jobs, scores}});
    return scores;
  }
  void simulate(const Trial& trial, std::span<const Policy> policies, Outcome& outcome) {
    run({.simulation = {trial, policies, &outcome}});
  }
};

std::unique_ptr<Evaluator> make_reference_evaluator(const ProjectView& project, const WeatherView& weather);
std::unique_ptr<Evaluator> make_cpu_evaluator(const ProjectView& project, const WeatherView& weather, int threads);
std::unique_ptr<Evaluator> make_cuda_evaluator(const ProjectView& project, const WeatherView& weather, int device);

/// Has the CPU repeat a few items of the first batch of each kind, and throws `BackendError` when `device` differs.
std::unique_ptr<Evaluator> checked_against_cpu(std::unique_ptr<Evaluator> device, const ProjectView& project,
                                               const WeatherView& weather);

/// The vector instruction set that `cpu` picks on this machine.
std::string cpu_instruction_set();

/// Makes `cpu` use the next narrower instruction set from now on. False when there is none.
bool narrow_cpu_vectors();

struct CudaDevice {
  std::string name;
  std::string fault;  ///< Why Gantry cannot use it; empty when it can.
};

struct CudaDevices {
  std::vector<CudaDevice> all;  ///< By their numbers.
  std::string absence;          ///< Why there are none.

  /// The numbers of those without a fault.
  [[nodiscard]] std::vector<int> usable() const {
    std::vector<int> numbers;
    for (int device = 0; device < static_cast<int>(all.size()); ++device) {
      if (all[device].fault.empty()) numbers.push_back(device);
    }
    return numbers;
  }
};

CudaDevices cuda_devices();

}  // namespace gantry::kernels

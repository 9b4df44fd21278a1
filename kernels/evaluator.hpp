#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/common/batch.hpp"
#include "kernels/common/project_view.hpp"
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
  std::vector<std::int64_t> makespan_sums, npv_sums;  ///< [policy]
  std::vector<int> makespans;                         ///< [policy][scenario], with `keep_samples`.
  std::vector<std::int64_t> npvs;
  std::vector<int> starts, finishes;  ///< [policy][scenario][activity], with `keep_times`.

  bool operator==(const Outcome&) const = default;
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
  virtual void write(std::span<const int> slots, std::span<const Individual> individuals) = 0;
  virtual std::vector<Individual> read(std::span<const int> slots) = 0;

  /// Runs the jobs. `meanwhile` is host work that may overlap with them; it must not touch the evaluator or the
  /// recipe's tables.
  virtual void decode(const Recipe& recipe, std::span<const Job> jobs, std::span<Score> scores,
                      const std::function<void()>& meanwhile) = 0;

  /// Runs every policy through the trial's scenarios. Reusing `outcome` saves its allocations.
  virtual void simulate(const Trial& trial, std::span<const Policy> policies, Outcome& outcome) = 0;

  /// Seconds spent in device kernels so far; 0 on the host.
  [[nodiscard]] virtual double kernel_seconds() const { return 0; }
};

std::unique_ptr<Evaluator> make_reference_evaluator(const ProjectView& project, const WeatherView& weather);
std::unique_ptr<Evaluator> make_cpu_evaluator(const ProjectView& project, const WeatherView& weather, int threads);
std::unique_ptr<Evaluator> make_cuda_evaluator(const ProjectView& project, const WeatherView& weather, int device);

/// The vector instruction set that `cpu` picks on this machine.
std::string cpu_instruction_set();

struct CudaDevices {
  std::vector<std::string> names;
  std::string absence;  ///< Why there are none.
};
CudaDevices cuda_devices();

}  // namespace gantry::kernels

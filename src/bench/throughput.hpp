#pragma once

#include "gantry/options.hpp"
#include "gantry/project.hpp"

namespace gantry {

/// Decodes distinct regret-biased lists, and simulates the first two of them from day 100.
struct Workload {
  int population = 2000;
  int scenarios = 1000;
  int repeats = 3;
  bool priority = false;
  bool improve_modes = false;
  Weather weather = Weather::seasonal();
};

/// Total work over total time.
struct Rate {
  double per_second = 0;
  double spread = 0;  ///< The slowest repeat less the fastest, as a share of their mean.
  double seconds = 0, kernel_seconds = 0;
};

struct Throughput {
  Options engine;  ///< Its back end, threads and device.
  Rate decodes{}, simulations{};
  double mean_decoded = 0, mean_simulated = 0;
};

/// Times each engine, project by project in turn, so that all meet the same noise. Throws `BackendError` if their
/// results differ.
std::vector<Throughput> measure_throughput(const std::vector<Project>& projects, const Workload& workload,
                                           const std::vector<Options>& engines);

/// A made-up project in the shape of a planner's: calendars with hours, all types of link, an estimate on every
/// activity, and no resources.
Project real_shaped_project();

std::string describe_cpu();

}  // namespace gantry

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "kernels/cpu/kernels.hpp"
#include "kernels/cpu/timed/timed.hpp"
#include "kernels/host_evaluator.hpp"

namespace gantry::kernels {
namespace {

/// Below this many activity steps, a batch is over before a second thread could join it.
constexpr std::int64_t kStepsWorthSharing = 3000;

class CpuEvaluator final : public HostEvaluator {
 public:
  CpuEvaluator(const ProjectView& project, const WeatherView& weather, int threads)
      : HostEvaluator(project, weather),
        arena_(threads),
        scratch_(threads),
        lockstep_{cpu::lockstep_tables(project), cpu::lockstep_tables(project.mirrored())} {}

 private:
  void turn(std::span<const int> slots) override {
    constexpr int kSortsInADecode = 4;
    share(std::ssize(slots), ceil_div(project_.activities, kSortsInADecode),
          [&](std::int64_t first, std::int64_t end, cpu::Scratch& scratch) {
            cpu::turn_slots(pool_, slots.subspan(first, end - first), project_.activities, scratch);
          });
  }

  void run_jobs(const Decoding& decoding) override {
    const auto& [recipe, jobs, scores, sketches] = decoding;
    const ProjectView project = recipe.backward ? project_.mirrored() : project_;
    // The lockstep kernel gathers from the pool with 32-bit indices.
    const auto& tables = lockstep_[recipe.backward ? 1 : 0];
    const cpu::LockstepTables* lockstep = tables && pool_cells() < INT32_MAX ? &*tables : nullptr;
    const cpu::DecodeBatch batch{project, weather_, recipe, pool_, jobs, scores, sketches, lockstep};
    const int count = static_cast<int>(jobs.size());
    const int group =
        std::clamp(count / static_cast<int>(scratch_.size()), 1, lockstep == nullptr ? cpu::kInterleaved : cpu::kGroup);
    share(ceil_div(count, group), project.activities * group,
          [&](std::int64_t first, std::int64_t end, cpu::Scratch& scratch) {
            cpu::decode_jobs(batch, static_cast<int>(first) * group, std::min(static_cast<int>(end) * group, count),
                             scratch);
          });
  }

  void run_scenarios(const SimulationBatch& batch) override {
    if (project_.timed()) return run_timed(batch);
    const std::int64_t tasks = std::ssize(batch.policies) * ceil_div(batch.trial.scenarios, cpu::simulation_lanes());
    const int together = cpu::simulation_tasks_at_once(project_, batch.trial);
    share((tasks + together - 1) / together, project_.activities * 4 * together,
          [&](std::int64_t first, std::int64_t end, cpu::Scratch& scratch) {
            cpu::simulate_tasks(batch, together, first * together, std::min(end * together, tasks), scratch);
          });
  }

  void run_timed(const SimulationBatch& batch) {
    if (!timed_tables_) timed_tables_.emplace(project_, weather_);
    timed_scratch_.resize(scratch_.size());
    const cpu::TimedTrial trial(batch, *timed_tables_);
    share(trial.tasks(), project_.activities * 8, [&](std::int64_t first, std::int64_t end, cpu::Scratch& scratch) {
      trial.run(first, end, timed_scratch_[&scratch - scratch_.data()]);
    });
  }

  void share_out(std::int64_t tasks, std::int64_t steps_each, const Range& run) override {
    share(tasks, steps_each, [&](std::int64_t first, std::int64_t end, cpu::Scratch& /*scratch*/) { run(first, end); });
  }

  /// Threads take shrinking shares of what is left, so that they finish together with few hand-overs.
  template <class Run>
  void share(std::int64_t tasks, std::int64_t steps_each, const Run& run) {
    const std::int64_t threads = std::min<std::int64_t>(std::ssize(scratch_), tasks * steps_each / kStepsWorthSharing);
    if (threads <= 1) {
      run(0, tasks, scratch_.front());
      return;
    }
    std::atomic<std::int64_t> next = 0;
    const auto work = [&](std::int64_t /*worker*/) {
      cpu::Scratch& scratch = scratch_[tbb::this_task_arena::current_thread_index()];
      for (;;) {
        const std::int64_t size = std::max<std::int64_t>(1, (tasks - next.load()) / (3 * threads));
        const std::int64_t first = next.fetch_add(size);
        if (first >= tasks) return;
        run(first, std::min(first + size, tasks), scratch);
      }
    };
    arena_.execute([&] { tbb::parallel_for(std::int64_t{0}, threads, work); });
  }

  tbb::task_arena arena_;
  std::vector<cpu::Scratch> scratch_;
  std::array<std::optional<cpu::LockstepTables>, 2> lockstep_;  ///< Forward and backward.
  std::optional<cpu::TimedTables> timed_tables_;
  std::vector<cpu::TimedScratch> timed_scratch_;
};

}  // namespace

std::unique_ptr<Evaluator> make_cpu_evaluator(const ProjectView& project, const WeatherView& weather, int threads) {
  // oneTBB runs no more threads than there are cores, and warns when asked to.
  return std::make_unique<CpuEvaluator>(project, weather, std::min(threads, tbb::info::default_concurrency()));
}

}  // namespace gantry::kernels

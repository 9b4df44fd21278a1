#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <utility>

#include "gantry/errors.hpp"
#include "kernels/host_evaluator.hpp"

namespace gantry::kernels {
namespace {

constexpr std::size_t kJobsRepeated = 3;
constexpr int kScenariosRepeated = 4;

class CheckedEvaluator final : public Evaluator {
 public:
  CheckedEvaluator(std::unique_ptr<Evaluator> device, const ProjectView& project, const WeatherView& weather)
      : device_(std::move(device)), project_(project), weather_(weather) {}

  void reserve(int slots) override { device_->reserve(slots); }
  [[nodiscard]] double kernel_seconds() const override { return device_->kernel_seconds(); }

  void run(const Batch& batch) override {
    const Recipe& recipe = batch.decoding.recipe;
    const Trial& trial = batch.simulation.trial;
    const bool checks_jobs =
        !batch.decoding.jobs.empty() && decodings_.emplace(recipe.sampler, recipe.scheme, recipe.backward).second;
    const bool checks_trial =
        !batch.simulation.policies.empty() &&
        trials_.emplace(trial.priority, trial.flow, trial.npv, batch.simulation.variants.first_patch.empty()).second;
    if (!checks_jobs && !checks_trial) return device_->run(batch);

    Batch rest = batch;
    if (checks_jobs) {
      device_->run({batch.turned, batch.reading, batch.writing});
      run_checked(batch.decoding);
      rest = {.simulation = batch.simulation};
    }
    rest.simulation.trial.keep_samples |= checks_trial;
    if (rest.simulation.outcome != nullptr) device_->run(rest);
    if (checks_trial) check(batch.simulation);
  }

  Findings survey(const Survey& survey) override {
    Findings findings = device_->survey(survey);
    if (!surveys_.insert(survey.trial.npv).second) return findings;
    Survey few = survey;
    few.trial.scenarios = std::min(kScenariosRepeated, findings.detailed);
    few.policy.slot = 0;
    few.go_on = nullptr;
    const Findings own = cpu_with(std::array{survey.policy.slot}).survey(few);
    require(begins_with(findings.makespans, own.makespans) && begins_with(findings.npvs, own.npvs) &&
                begins_with(findings.costs, own.costs) && begins_with(findings.times, own.times),
            "an estimate");
    return findings;
  }

 private:
  template <class T>
  static bool begins_with(const std::vector<T>& all, const std::vector<T>& first) {
    return all.size() >= first.size() && std::equal(first.begin(), first.end(), all.begin());
  }

  static void require(bool agrees, const std::string& work) {
    if (!agrees) throw BackendError("CUDA failed its check: the GPU and the CPU gave different results for " + work);
  }

  /// The CPU, with copies of these slots of the device in its own from 0.
  Evaluator& cpu_with(std::span<const int> slots) {
    if (!cpu_) cpu_ = make_cpu_evaluator(project_, weather_, 1);
    const std::vector<Individual> individuals = device_->read(slots);
    cpu_->reserve(static_cast<int>(slots.size()));
    for (int slot = 0; slot < std::ssize(slots); ++slot)
      static_cast<HostEvaluator&>(*cpu_).restore(slot, individuals[slot]);
    return *cpu_;
  }

  void run_checked(const Decoding& decoding) {
    std::vector<int> slots;
    const auto copy_of = [&](int slot) {
      if (std::ranges::find(slots, slot) == slots.end()) slots.push_back(slot);
      return static_cast<int>(std::ranges::find(slots, slot) - slots.begin());
    };
    std::vector<Job> jobs(decoding.jobs.begin(), decoding.jobs.begin() + std::min(kJobsRepeated, decoding.jobs.size()));
    std::vector<int> targets;
    std::vector<int> own_targets;
    for (Job& job : jobs) {
      targets.push_back(job.target);
      own_targets.push_back(job.target = copy_of(job.target));
      job.source = copy_of(job.source);
    }
    std::vector<int> members;
    for (const int member : decoding.recipe.mating.members) members.push_back(copy_of(member));
    Recipe recipe = decoding.recipe;
    recipe.mating.members = table_of(members);

    Evaluator& cpu = cpu_with(slots);
    const std::vector<Score> scores = cpu.decode(recipe, jobs);
    device_->run({.decoding = decoding});
    require(std::equal(scores.begin(), scores.end(), decoding.scores.begin()) &&
                cpu.read(own_targets) == device_->read(targets),
            "a batch of schedules");
  }

  /// Repeats the first scenarios of the last policy.
  void check(const Simulation& simulation) {
    Trial trial = simulation.trial;
    trial.scenarios = std::min(kScenariosRepeated, trial.scenarios);
    trial.groups = 0;
    Policy policy = simulation.policies.back();
    Evaluator& cpu = cpu_with(std::array{std::exchange(policy.slot, 0)});
    Outcome own;
    cpu.run({.simulation = {trial, std::span(&policy, 1), &own, simulation.variants}});
    const auto agrees = [&](const auto& few, const auto& all) {
      return few.empty() || std::equal(few.begin(), few.end(), all.end() - simulation.trial.scenarios);
    };
    require(agrees(own.makespans, simulation.outcome->makespans) && agrees(own.npvs, simulation.outcome->npvs),
            "a batch of scenarios");
  }

  std::unique_ptr<Evaluator> device_, cpu_;
  ProjectView project_;
  WeatherView weather_;
  // The kinds that have been checked.
  std::set<std::tuple<Sampler, Scheme, bool>> decodings_;
  std::set<std::tuple<bool, bool, bool, bool>> trials_;
  std::set<bool> surveys_;
};

}  // namespace

std::unique_ptr<Evaluator> checked_against_cpu(std::unique_ptr<Evaluator> device, const ProjectView& project,
                                               const WeatherView& weather) {
  return std::make_unique<CheckedEvaluator>(std::move(device), project, weather);
}

}  // namespace gantry::kernels

#include "search/search.hpp"

#include <algorithm>
#include <cmath>

#include "gantry/errors.hpp"
#include "search/lists.hpp"

namespace gantry {
namespace {

constexpr double kSecondsBetweenReports = 0.1;
constexpr std::size_t kMostConvergencePoints = 2000;

/// Some tens of milliseconds of one core's work; in a long search, up to eight times that, to fill a device.
std::int64_t slice_for(const kernels::ProjectView& project, const Budget& budget) {
  constexpr std::int64_t kFewestSlices = 200;
  const auto least = std::max<std::int64_t>(8, static_cast<std::int64_t>(5e6 / project.steps()));
  return std::clamp(budget.planned() / kFewestSlices, least, 8 * least);
}

template <class T>
void append(const std::vector<T>& from, std::vector<T>& to) {
  to.insert(to.end(), from.begin(), from.end());
}

}  // namespace

BestSchedule schedule_of(const kernels::ProjectView& project, const Individual& individual, bool backward) {
  BestSchedule schedule{individual.choice};
  if (!project.timed()) schedule.starts = start_times(project, individual, backward);
  for (int activity = 0; activity < project.activities; ++activity) {
    const int duration = project.duration[mode_of(project, individual.choice, activity)];
    const int event = project.activities + 1 + 2 * activity;
    if (project.timed()) schedule.starts.push_back(individual.finish[event]);
    schedule.finishes.push_back(project.timed() ? individual.finish[event + 1] : schedule.starts[activity] + duration);
  }
  schedule.makespan = std::ranges::max(schedule.finishes);
  return schedule;
}

Search::Search(const Problem& problem, kernels::Evaluator& evaluator, const Budget& budget, const Options& options)
    : problem_(problem),
      pool_(evaluator),
      budget_(budget),
      options_(options),
      random_(options.seed, kernels::Stream::host, 0),
      slice_(slice_for(problem.tables.view, budget)) {}

void Search::run(const std::function<void(Search&)>& algorithm) {
  try {
    run_until_over(algorithm);
    if (awaited_best_) pool_.flush();
  } catch (const BackendError& error) {
    failure_ = error.what();
  }
  collect_best();
  seconds_ = budget_.seconds();
}

void Search::run_until_over(const std::function<void(Search&)>& algorithm) {
  try {
    start_from_feasible_modes();
    algorithm(*this);
  } catch (const Over&) {
    return;
  }
}

/// Gives the search a plan to return however soon it ends: the latest-start rule on modes known to be feasible.
void Search::start_from_feasible_modes() {
  if (!problem_.feasible_modes) return;
  const Choices& choices = *problem_.feasible_modes;
  const Individual first{list_by_keys(project(), latest_start_keys(project(), choices)), choices, {}};
  if (problem_.weather != nullptr && !problem_.flow) return propose({first, problem_.window.first}, std::nullopt);
  // With single modes, an algorithm's own first schedule is feasible and costs no more.
  if (!project().multi_mode) return;
  pool_.reserve(1);
  pool_.write(std::array{0}, std::array{first});
  decode({}, std::array{Job{}});
}

kernels::Random Search::sampling_random(int index) const {
  Recipe recipe;
  recipe.seed = options_.seed;
  recipe.first_draw = draws_;
  return kernels::sampling_random(recipe, index);
}

double Search::parameter(const std::string& name, double otherwise) const {
  const auto found = options_.parameters.find(name);
  return found == options_.parameters.end() ? otherwise : found->second;
}

int Search::count_parameter(const std::string& name, double otherwise) const {
  return static_cast<int>(std::lround(parameter(name, otherwise)));
}

void Search::checkpoint() {
  if (options_.on_progress && budget_.seconds() >= reported_at_ + kSecondsBetweenReports) {
    reported_at_ = budget_.seconds();
    Progress progress{budget_.spent(), reported_at_, budget_.share_done()};
    if (!convergence_.empty()) progress.best = convergence_.back().value;
    options_.on_progress(progress);
  }
  const bool interrupted = options_.interrupt != nullptr && options_.interrupt->load();
  const bool has_answer = schedule_ || policy_ || budget_.spent() > 0;
  if (has_answer && (interrupted || budget_.out_of_time())) throw Over();
}

std::span<const Score> Search::decode(Recipe recipe, std::span<const Job> jobs, std::span<kernels::Sketch> sketches) {
  const int other_modes = recipe.modes.improve_chance == 0 ? 0 : project().duration.size - project().activities;
  const bool counts = recipe.scheme != Scheme::none;
  recipe.seed = options_.seed;
  if (recipe.backward && project().timed()) recipe.origin = std::max(0, problem_.tables.mirror_end - best_makespan_);
  scores_.resize(jobs.size());
  for (std::int64_t first = 0, count = 0; first < std::ssize(jobs); first += count) {
    checkpoint();
    count = std::min({std::ssize(jobs) - first, slice_, counts ? budget_.affordable(1, other_modes) : slice_});
    if (count == 0) throw Over();
    const std::span scores = std::span(scores_).subspan(first, count);
    recipe.first_draw = draws_;
    pool_.run(
        {recipe, jobs.subspan(first, count), scores, sketches.empty() ? sketches : sketches.subspan(first, count)}, {});
    draws_ += count;
    if (!counts) continue;
    std::int64_t extra_starts = 0;
    for (const Score& score : scores) extra_starts += score.extra_starts;
    budget_.charge(count, extra_starts);
    if (recipe.scheme != Scheme::by_season) keep_best(recipe, jobs.subspan(first, count), scores);
  }
  return scores_;
}

void Search::keep_best(const Recipe& recipe, std::span<const Job> jobs, std::span<const Score> scores) {
  // A calendar does not let a backward schedule slide to the start, so it only guides the next forward one.
  if (recipe.backward && project().timed()) return;
  const std::int64_t earlier_cost = best_cost_;
  const Score* best = nullptr;
  for (const Score& score : scores) {
    // Among equals the earlier finishes win, so that no activity stays held back for nothing.
    const bool is_tidier =
        cost_of(score) == best_cost_ && score.flow < best_flow_ && !project().timing.overtaken.empty();
    if ((cost_of(score) >= best_cost_ && !is_tidier) || score.excess > 0) continue;
    best = &score;
    best_flow_ = score.flow;
    best_cost_ = cost_of(score);
    best_makespan_ = score.makespan;
  }
  if (best == nullptr) return;
  collect_best();
  awaited_best_ = pool_.read_later(std::array{jobs[best - scores.data()].target});
  awaited_backward_ = recipe.backward;
  if (problem_.weather != nullptr || best_cost_ == earlier_cost) return;
  note_value(problem_.tables.days(best->makespan));
  if (best_cost_ <= problem_.lower_bound) throw Over();
}

void Search::collect_best() {
  const Pool::Promise best = std::exchange(awaited_best_, nullptr);
  if (best && !best->empty()) schedule_ = schedule_of(project(), best->front(), awaited_backward_);
}

const std::optional<BestSchedule>& Search::best_schedule() {
  if (awaited_best_ && awaited_best_->empty()) pool_.flush();
  collect_best();
  return schedule_;
}

kernels::Trial Search::trial(int scenarios) const {
  return {.priority = problem_.priority,
          .seed = options_.seed,
          .scenarios = scenarios,
          .npv = problem_.objective.npv_weight != 0,
          .keep_samples = problem_.objective.quantile > 0,
          .flow = problem_.flow};
}

std::uint32_t Search::unused_scenarios(int count) { return std::exchange(scenarios_, scenarios_ + count); }

const kernels::Outcome& Search::simulate(const kernels::Trial& trial, std::span<const kernels::Policy> policies,
                                         Sampling sampling) {
  const std::int64_t decodes = trial.flow ? std::ssize(sampling.jobs) : 0;
  if (budget_.affordable(1) < std::ssize(policies) * trial.scenarios + decodes) throw Over();
  constexpr std::int64_t kSweepsInADecode = 32;
  std::int64_t scenarios_per_decode = trial.priority ? 2 : 8;
  if (trial.flow) scenarios_per_decode = kSweepsInADecode;
  const std::size_t step = std::max<std::size_t>(2, scenarios_per_decode * slice_ / trial.scenarios);
  sampling.recipe.scheme = trial.flow ? Scheme::serial : Scheme::none;
  sampling.recipe.seed = options_.seed;
  sampling.recipe.first_draw = draws_;
  draws_ += sampling.jobs.size();
  scores_.resize(sampling.jobs.size());
  kernels::Outcome part;
  for (std::size_t first = 0; first < policies.size(); first += step) {
    checkpoint();
    const auto slice = policies.subspan(first, std::min(step, policies.size() - first));
    pool_.run({sampling.recipe, std::exchange(sampling.jobs, {}), scores_},
              {trial, slice, first == 0 ? &outcome_ : &part});
    budget_.charge(std::ssize(slice) * trial.scenarios + (first == 0 ? decodes : 0));
    if (first == 0) continue;
    append(part.makespan_sums, outcome_.makespan_sums);
    append(part.npv_sums, outcome_.npv_sums);
    append(part.lateness_sums, outcome_.lateness_sums);
    append(part.makespans, outcome_.makespans);
    append(part.npvs, outcome_.npvs);
  }
  return outcome_;
}

void Search::propose(BestPolicy policy, std::optional<double> loss) {
  policy_ = std::move(policy);
  if (loss) note_value(problem_.objective.makespan_weight == 0 ? -*loss : *loss);
}

void Search::charge_passes(std::int64_t count) {
  checkpoint();
  if (budget_.affordable(1) < count) throw Over();
  budget_.charge(count);
}

void Search::note_value(double value) {
  if (convergence_.size() == kMostConvergencePoints) {
    std::erase_if(convergence_, [odd = true](const Improvement&) mutable { return odd = !odd; });
  }
  convergence_.push_back({budget_.spent(), value});
}

}  // namespace gantry

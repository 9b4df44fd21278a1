#include "solve/decide/set_search.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "solve/decide/set_model.hpp"

namespace gantry {
namespace {

/// Enough to fill a device.
constexpr std::int64_t kSimulationsInABatch = 80'000;
constexpr std::int64_t kFewestSetsInABatch = 24;
constexpr int kEliteLayers = 3;
constexpr std::size_t kFocus = 16;
/// More would only cost memory.
constexpr std::size_t kMostSetsSeen = 400'000;

/// Judges sets on one sample of scenarios, and keeps the best.
class Heat {
 public:
  Heat(ResponseVariants& variants, const ResponseRules& rules, const DecisionGoal& goal, DecisionBudget& budget,
       double until, int scenarios, std::uint32_t first_scenario)
      : variants_(variants),
        rules_(rules),
        goal_(goal),
        budget_(budget),
        until_(until),
        first_scenario_(first_scenario),
        how_{.stream = kernels::Stream::search_scenarios,
             .scenarios = scenarios,
             .keep_samples = goal.kind == DecisionGoal::kLeastTotal,
             .groups = 1,
             .share = goal.confidence} {}

  [[nodiscard]] std::int64_t affordable_sets() const {
    return seen_.size() >= kMostSetsSeen ? 0 : budget_.left_until(until_) / how_.scenarios;
  }
  [[nodiscard]] std::size_t batch_size() const {
    return std::min(affordable_sets(), std::max(kFewestSetsInABatch, kSimulationsInABatch / how_.scenarios));
  }

  /// Queues a set, unless it has been tried.
  void offer(ResponseSet set) {
    if (seen_.insert(set).second) waiting_.push_back(std::move(set));
  }
  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }

  /// Runs one batch from the queue.
  void judge_batch() {
    const std::span sets = std::span(waiting_).first(std::min(waiting_.size(), batch_size()));
    if (sets.empty()) return;
    const kernels::Outcome& outcome = variants_.simulate(sets, how_, first_scenario_);
    std::vector<JudgedSet> rivals = std::exchange(elite_, {});
    for (std::size_t index = 0; index < sets.size(); ++index)
      rivals.push_back(judged(std::move(sets[index]), outcome, index));
    waiting_.erase(waiting_.begin(), waiting_.begin() + std::ssize(sets));
    budget_.charge(std::ssize(sets) * how_.scenarios, {.batches = 1});
    keep_best(std::move(rivals));
  }

  /// Samples the model until the heat is over, or the model offers nothing new.
  void breed(SetModel& model, double focus_share) {
    constexpr std::size_t kTriesEach = 30;
    while (batch_size() > 0) {
      const std::size_t size = batch_size();
      if (!focus_.empty()) {
        model.learn(elite_, focus_);
        for (ResponseSet& set : model.neighbours_of(focus_.front().set)) offer(std::move(set));
      }
      for (std::size_t tries = 0; waiting_.size() < size && tries < kTriesEach * size; ++tries)
        offer(focus_.empty() ? model.random_set() : model.sample(focus_share));
      const bool is_exhausted = waiting_.size() < size / 2 || waiting_.empty();
      judge_batch();
      if (is_exhausted) return;
    }
  }

  [[nodiscard]] const std::vector<JudgedSet>& front() const { return front_; }
  [[nodiscard]] const std::vector<JudgedSet>& focus() const { return focus_; }
  [[nodiscard]] const std::vector<JudgedSet>& elite() const { return elite_; }

 private:
  JudgedSet judged(ResponseSet set, const kernels::Outcome& outcome, std::size_t index) {
    const WeatherTables& weather = variants_.simulator().weather();
    JudgedSet result{{},
                     rules_.cost_of(set),
                     weather.days(outcome.quantiles[index]),
                     weather.days(static_cast<double>(outcome.makespan_sums[index]) / how_.scenarios)};
    if (how_.keep_samples) {
      const auto due = static_cast<std::int64_t>(goal_.due * weather.day);
      std::int64_t late = 0;
      for (const int makespan : std::span(outcome.makespans).subspan(index * how_.scenarios, how_.scenarios))
        late += std::max<std::int64_t>(0, makespan - due);
      result.total = result.cost + variants_.risk_costs(set) +
                     goal_.late_cost * weather.days(static_cast<double>(late) / how_.scenarios);
    }
    result.set = std::move(set);
    return result;
  }

  void keep_best(std::vector<JudgedSet> rivals) {
    front_ = take_front(rivals);
    elite_ = front_;
    for (int layer = 1; layer < kEliteLayers; ++layer)
      std::ranges::move(take_front(rivals), std::back_inserter(elite_));

    // The least total need not lie on the front, which knows one quantile alone.
    const auto prefers = [&](const JudgedSet& one, const JudgedSet& other) { return goal_.prefers(one, other); };
    if (goal_.kind == DecisionGoal::kLeastTotal) {
      std::ranges::stable_sort(rivals, prefers);
      rivals.resize(std::min(rivals.size(), kFocus));
      std::ranges::move(rivals, std::back_inserter(elite_));
    }
    focus_ = goal_.kind == DecisionGoal::kKnee ? std::vector<JudgedSet>() : elite_;
    std::ranges::stable_sort(focus_, prefers);
    focus_.resize(std::min(focus_.size(), kFocus / 2));

    // Its neighbours on the front include those that only just miss the goal.
    const auto best = static_cast<std::ptrdiff_t>(goal_.best_of(front_));
    for (std::ptrdiff_t step = 0; step < std::ssize(front_) * 2 && focus_.size() < kFocus; ++step) {
      const std::ptrdiff_t point = best + (step % 2 == 0 ? step / 2 : -(step + 1) / 2);
      if (point >= 0 && point < std::ssize(front_) &&
          std::ranges::count(focus_, front_[point].set, &JudgedSet::set) == 0)
        focus_.push_back(front_[point]);
    }
  }

  ResponseVariants& variants_;
  const ResponseRules& rules_;
  const DecisionGoal& goal_;
  DecisionBudget& budget_;
  double until_;
  std::uint32_t first_scenario_;
  kernels::Trial how_;
  std::unordered_set<ResponseSet> seen_;
  std::vector<ResponseSet> waiting_;
  std::vector<JudgedSet> front_, elite_, focus_;
};

/// Whole tiles, so that `sets` fit in the budget.
int scenarios_for(double simulations, double sets, int most) {
  return kernels::kTile *
         static_cast<int>(std::clamp(simulations / sets / kernels::kTile, 1.0, 1.0 * most / kernels::kTile));
}

void offer_all_sets(const ResponseRules& rules, Heat& heat) {
  for (std::uint32_t bits = 0; bits < 1U << rules.count(); ++bits) {
    ResponseSet set(rules.count());
    for (int response = 0; response < rules.count(); ++response) {
      if ((bits >> response & 1) != 0) rules.add(response, set);
    }
    heat.offer(std::move(set));
  }
}

/// Whether every scenario of the plan ends alike, so that a few tell all.
bool is_certain(const Simulator& simulator) {
  const kernels::WeatherView& view = simulator.weather().view;
  const auto varies = [](const kernels::ModeTerms& mode) { return mode.factor.width > 0; };
  return view.model == kernels::DurationModel::drawn && view.terms.impacts.empty() &&
         std::ranges::none_of(view.terms.modes, varies);
}

}  // namespace

SearchedSets search_sets(ResponseVariants& variants, const ResponseRules& rules, const DecisionGoal& goal,
                         std::uint64_t seed, DecisionBudget& budget, double until) {
  constexpr double kForFirstHeat = 0.6;
  constexpr double kSetsForEachPair = 4;  // Of responses.
  constexpr int kMostFirstScenarios = 4096, kSecondHeatTimes = 8;
  constexpr double kFirstFocus = 0.5, kSecondFocus = 0.8;

  const double began = budget.seconds();
  const double simulations = kForFirstHeat * static_cast<double>(budget.left_until(until));
  const double all_sets = std::exp2(rules.count());
  const double wanted_sets = std::min(all_sets, std::max(5000.0, kSetsForEachPair * rules.count() * rules.count()));
  const bool is_exact = is_certain(variants.simulator());
  const int scenarios = is_exact ? kernels::kTile : scenarios_for(simulations, wanted_sets, kMostFirstScenarios);
  const double spent = static_cast<double>(budget.spent()) / static_cast<double>(budget.planned());

  SetModel model(rules, seed);
  Heat first(variants, rules, goal, budget, is_exact ? until : std::lerp(spent, until, kForFirstHeat), scenarios, 0);
  for (ResponseSet& set : model.first_sets()) first.offer(std::move(set));
  const bool tries_all =
      all_sets <= std::min<double>(kMostSetsSeen / 2.0, static_cast<double>(first.affordable_sets()));
  if (tries_all) offer_all_sets(rules, first);
  while (tries_all && first.waiting() > 0 && first.batch_size() > 0) first.judge_batch();
  if (!tries_all) first.breed(model, kFirstFocus);

  Heat second(variants, rules, goal, budget, until, kSecondHeatTimes * scenarios, scenarios);
  for (const JudgedSet& judged : first.focus()) second.offer(judged.set);
  for (const JudgedSet& judged : first.front()) second.offer(judged.set);
  // With too little left to judge the whole front again, the first heat stands.
  const bool goes_on =
      !is_exact && second.waiting() > 0 && static_cast<std::int64_t>(second.waiting()) <= second.affordable_sets();
  if (goes_on) {
    for (const JudgedSet& judged : first.elite()) {
      if (static_cast<std::int64_t>(second.waiting()) < second.affordable_sets() / 3) second.offer(judged.set);
    }
    second.breed(model, kSecondFocus);
  }
  const double seconds = budget.seconds() - began;
  budget.charge(0, {0, seconds, seconds - variants.evaluator_seconds()});
  // An interrupt may have left the second heat with only a part of the front.
  const Heat& last = goes_on && second.front().size() * 2 >= first.front().size() ? second : first;
  return {last.front(), last.focus()};
}

}  // namespace gantry

#include "kernels/host_evaluator.hpp"

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>
#include <numeric>

#include "kernels/common/aligned.hpp"
#include "kernels/survey_plan.hpp"

namespace gantry::kernels {
namespace {

/// Null when it is to be empty.
template <class T>
T* sized(std::vector<T>& values, std::size_t size) {
  values.resize(size);
  return size == 0 ? nullptr : values.data();
}

/// Reorders the samples.
int quantile_in(std::span<int> samples, double share) {
  const auto place = samples.begin() + quantile_rank(std::ssize(samples), share);
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

template <class T>
void sum_rows(const std::vector<T>& samples, std::size_t rows, std::vector<std::int64_t>& sums) {
  const std::size_t width = rows == 0 ? 0 : samples.size() / rows;
  sums.resize(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    sums[row] = std::accumulate(samples.data() + row * width, samples.data() + (row + 1) * width, std::int64_t{0});
  }
}

}  // namespace

void store_individual(const Individual& individual, Slot slot) {
  std::ranges::copy(individual.list, slot.list);
  std::ranges::copy(individual.choice, slot.choice);
}

Individual load_individual(Slot slot, const ProjectView& project) {
  return {{slot.list, slot.list + project.activities},
          {slot.choice, slot.choice + project.activities},
          {slot.finish, slot.finish + project.result_cells()}};
}

WeatherView weather_for(const Trial& trial, WeatherView weather) {
  if (trial.expected) weather.model = DurationModel::expected;
  return weather;
}

Terms terms_of(const Policy& policy, const Terms& terms, const Variants& variants, std::vector<std::uint32_t>& memory) {
  if (policy.variant < 0) return terms;
  memory.resize(terms.words());
  std::uint32_t* next = memory.data();
  Terms(terms).for_each_table([&](const auto& table) {
    if (!table.empty()) std::memcpy(next, table.data, Terms::words_in(table) * sizeof(std::uint32_t));
    next += Terms::words_in(table);
  });
  for (const Patch& patch : variants.of(policy.variant))
    std::memcpy(&memory[patch.word], &patch.value, sizeof patch.value);
  return terms.copied_to(memory.data());
}

void SimulationBatch::record(std::ptrdiff_t sample, const TimedScenario& scenario, TimedSample result,
                             ScenarioTimes times) const {
  samples.makespans[sample] = result.makespan;
  if (lateness != nullptr) lateness[sample] = result.lateness;
  if (layout.rows == 0) return;
  times[layout.makespan] = result.makespan;
  const Money money = review(scenario, layout, survey, times, trial.npv);
  if (trial.npv) samples.npvs[sample] = money.npv;
  if (costs != nullptr) costs[sample] = money.cost;
}

void HostEvaluator::restore(int slot, const Individual& individual) {
  store_individual(individual, pool_[slot]);
  std::ranges::copy(individual.finish, pool_[slot].finish);
}

void HostEvaluator::reserve(int slots) {
  const int stride = PoolView::stride_for(project_.result_cells());
  const std::size_t size = static_cast<std::size_t>(slots) * stride;
  lists_.clear();
  finishes_.clear();
  // The vector kernels gather each choice as a whole word, and read a whole short table from any slot.
  choices_.assign(size + sizeof(int), 0);
  pool_ = {aligned_cells(lists_, size + kShortTable), choices_.data(), aligned_cells(finishes_, size + kShortTable),
           stride};
}

void HostEvaluator::run(const Batch& batch) {
  if (!batch.turned.empty()) turn(batch.turned);
  for (std::size_t index = 0; index < batch.reading.slots.size(); ++index) {
    batch.reading.individuals[index] = load_individual(pool_[batch.reading.slots[index]], project_);
  }
  for (std::size_t index = 0; index < batch.writing.slots.size(); ++index) {
    store_individual(batch.writing.individuals[index], pool_[batch.writing.slots[index]]);
  }
  if (!batch.decoding.jobs.empty()) run_jobs(batch.decoding);
  if (batch.simulation.outcome != nullptr) run_trial(batch.simulation);
}

void HostEvaluator::run_trial(const Simulation& simulation) {
  const Trial& trial = simulation.trial;
  Outcome& outcome = *simulation.outcome;
  const std::size_t policies = simulation.policies.size();
  const std::size_t count = policies * trial.scenarios;
  const WeatherView weather = weather_for(trial, weather_);
  run_scenarios({.project = project_,
                 .weather = weather,
                 .trial = trial,
                 .pool = pool_,
                 .policies = simulation.policies,
                 .samples = {sized(outcome.makespans, count), sized(outcome.npvs, trial.npv ? count : 0)},
                 .variants = simulation.variants,
                 .layout = layout_for(project_, trial),
                 .lateness = sized(lateness_, project_.timing.goals.empty() ? 0 : count)});
  sum_rows(outcome.makespans, policies, outcome.makespan_sums);
  sum_rows(outcome.npvs, policies, outcome.npv_sums);
  sum_rows(lateness_, policies, outcome.lateness_sums);
  rank_scenarios(trial, outcome);
}

void HostEvaluator::rank_scenarios(const Trial& trial, Outcome& outcome) {
  const std::size_t policies = trial.groups > 0 ? outcome.makespan_sums.size() : 0;
  outcome.quantiles.resize(policies);
  outcome.group_quantiles.resize(policies * trial.groups);
  sum_rows(outcome.makespans, policies * trial.groups, outcome.group_sums);
  share_out(std::ssize(outcome.quantiles), trial.scenarios, [&](std::int64_t first, std::int64_t end) {
    for (std::int64_t policy = first; policy < end; ++policy) {
      const auto samples = outcome.makespans.begin() + policy * trial.scenarios;
      std::vector<int> own(samples, samples + trial.scenarios);
      const std::size_t size = trial.scenarios / trial.groups;
      for (int group = 0; group < trial.groups; ++group) {
        outcome.group_quantiles[policy * trial.groups + group] =
            quantile_in(std::span(own).subspan(group * size, size), trial.share);
      }
      outcome.quantiles[policy] = quantile_in(own, trial.share);
    }
  });
}

void HostEvaluator::count_block(const SimulationBatch& batch, const Tally& tally, int bit_words, bool is_first) {
  const int count = batch.trial.scenarios;
  int* const tiles = batch.samples.times;
  share_out(ceil_div(count, kTile), batch.layout.rows, [&](std::int64_t first, std::int64_t end) {
    // A timed project's scenarios were reviewed as they ran.
    for (std::int64_t sample = first * kTile; !project_.timed() && sample < std::min<std::int64_t>(count, end * kTile);
         ++sample) {
      const Policy& policy = batch.policies.front();
      const TimedScenario scenario(project_, weather_, weather_.terms, batch.trial, 0, policy.start_day,
                                   pool_[policy.slot].choice);
      const Money money =
          review(scenario, batch.layout, batch.survey, times_of(tiles, batch.layout.rows, sample), batch.trial.npv);
      if (batch.costs != nullptr) batch.costs[sample] = money.cost;
    }
    for (std::int64_t tile = first; tile < end; ++tile)
      finish_branches<kTile>(batch.layout, batch.survey, {tiles + tile * batch.layout.cells()});
  });
  share_out(tally.rows + bit_words, count, [&](std::int64_t first, std::int64_t end) {
    for (auto row = static_cast<int>(first); row < end; ++row) {
      if (row < tally.rows) {
        tally.count_row(row, batch.layout, batch.survey, tiles, count, is_first);
      } else {
        tally.count_bits(row - tally.rows, batch.layout, tiles, count, is_first);
      }
    }
  });
}

Findings HostEvaluator::survey(const Survey& survey) {
  // Larger blocks would only leave the cache.
  constexpr std::size_t kBlockCells = 1 << 22;
  const SurveyPlan plan(project_, survey);
  const int block = plan.block_for(kBlockCells / plan.layout.cells());
  const std::size_t rows = plan.rows;
  const std::size_t total = survey.trial.scenarios;
  std::vector<int> tiles(block / kTile * plan.layout.cells());
  std::vector<RowRange> ranges(rows);
  std::vector<Bin> bins(rows * plan.bins);
  Findings findings;
  const Tally tally{plan.rows,
                    plan.bins,
                    ranges.data(),
                    bins.data(),
                    sized(findings.met, rows * SurveyView::kMarks),
                    sized(findings.critical, std::size_t{32} * plan.bit_words),
                    sized(findings.percentiles, rows * kPercentiles)};
  findings.makespans.resize(total);
  findings.npvs.resize(survey.trial.npv ? total : 0);
  findings.costs.resize(findings.npvs.size());

  const int done = plan.for_each_block(block, [&](int first, int count, bool is_detailed) {
    const auto [trial, policy] = plan.part(first, count);
    SimulationBatch batch{project_,       weather_, trial, pool_, std::span(&policy, 1), {&findings.makespans[first]},
                          survey.variants};
    if (!is_detailed) return run_scenarios(batch);
    batch.samples = {&findings.makespans[first], trial.npv ? &findings.npvs[first] : nullptr, tiles.data(),
                     plan.layout.rows};
    batch.layout = plan.layout;
    batch.survey = survey.view;
    batch.costs = trial.npv ? &findings.costs[first] : nullptr;
    run_scenarios(batch);
    count_block(batch, tally, plan.bit_words, first == 0);
    for (int sample = 0; sample < std::min(count, survey.kept - first); ++sample) {
      const ScenarioTimes times = times_of(tiles.data(), plan.layout.rows, sample);
      for (int event = 0; event < 2 * project_.activities; ++event) findings.times.push_back(times[event]);
    }
  });

  findings.detailed = std::min(done, plan.detailed);
  for (int row = 0; row < plan.rows; ++row) tally.read_percentiles(row, findings.detailed);
  plan.split_bits(project_.activities, findings);
  findings.makespans.resize(done);
  findings.npvs.resize(survey.trial.npv ? done : 0);
  findings.costs.resize(findings.npvs.size());
  findings.sorted_makespans = findings.makespans;
  // A comparison sort would take as long as the sweeps of a small project.
  boost::sort::spreadsort::integer_sort(findings.sorted_makespans.begin(), findings.sorted_makespans.end());
  return findings;
}

}  // namespace gantry::kernels

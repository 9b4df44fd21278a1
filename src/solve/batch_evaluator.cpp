#include <fmt/format.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <mutex>

#include "gantry/evaluator.hpp"
#include "model/project/limits.hpp"
#include "model/tables/reservations.hpp"
#include "model/tables/simulation_tables.hpp"
#include "model/tables/timed_tables.hpp"
#include "request/setup.hpp"
#include "request/timeframe.hpp"
#include "request/validation.hpp"
#include "search/lists.hpp"
#include "solve/backends.hpp"
#include "solve/plans/candidates.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

/// A part of a batch takes the CPU some tens of milliseconds at most, so that a caller can soon end it.
constexpr double kStepsInAPart = 4e6;
constexpr double kDeviceParts = 50;
constexpr std::size_t kMostOutcomes = 2'000'000'000;

}  // namespace

class BatchEvaluator::State {
 public:
  State(const Project& project, const Options& options)
      : request_(with_project_start(project, options)),
        project_(as_planned(project, request_)),
        kept_(executable_modes(project_)),
        arena_(std::min(thread_count(std::max(0, options.threads)), tbb::info::default_concurrency())) {
    require_available(request_.hardware);
    if (!kept_.infeasibility.empty()) throw InputError(fault_in(project.data(), nullptr, kept_.infeasibility));
    Backend& backend = request_.hardware.backend;
    if (backend == Backend::automatic)
      backend = kernels::cuda_devices().usable().empty() ? Backend::cpu : Backend::cuda;
    const Timeframe& timeframe = request_.timeframe;
    start_date_ = timeframe.start_date(timeframe.window().first);
  }

  Schedules decode(const Candidates& candidates, Pass pass, bool with_starts) {
    const std::scoped_lock lock(mutex_);
    if (!decoder_)
      decoder_ =
          std::make_unique<Engine>(*this, make_tables(project_, kept_, Purpose::schedules, start_date_), std::nullopt);
    const kernels::ProjectView& view = decoder_->tables.view;
    if (pass == Pass::backward && view.timed())
      throw InputError("a backward pass alone cannot plan " + network_of(project_).timed_feature +
                       "; use a justified one");
    const std::size_t rows = decoder_->reader.count_rows(candidates);
    Schedules schedules{{}, {}, std::vector<double>(with_starts ? rows * view.activities : 0)};
    const std::size_t part = std::min<std::size_t>(
        passes_in_a_part(view),
        request_.hardware.backend == Backend::cuda ? SIZE_MAX : std::size_t{1024} * arena_.max_concurrency());
    for (std::size_t first = 0; first < rows; first += part) {
      report(first, rows);
      const std::span slots =
          load(*decoder_, candidates, first, std::min(part, rows - first), CandidateReader::Links::kept, pass);
      const std::span jobs = std::span(jobs_).first(slots.size());
      scores_.resize(slots.size());
      decoder_->evaluator->run(
          {.writing = {slots, std::span(individuals_).first(slots.size())},
           .decoding = {{.backward = pass == Pass::backward, .turn = pass == Pass::justified}, jobs, scores_}});
      if (pass == Pass::justified) {
        decoder_->evaluator->decode({.backward = true, .turn = true}, jobs);
        scores_ = decoder_->evaluator->decode({}, jobs);
      }
      for (const Score& score : scores_) {
        schedules.makespans.push_back(decoder_->tables.days(score.makespan));
        schedules.feasible.push_back(score.excess == 0 && (!view.timed() || score.makespan < kStranded) ? 1 : 0);
      }
      if (with_starts) add_starts(slots, pass, &schedules.starts[first * view.activities]);
    }
    return schedules;
  }

  Outcomes simulate(const Candidates& candidates, const Scenarios& scenarios) {
    const std::scoped_lock lock(mutex_);
    require_sound(scenarios);
    const bool flows = policy_class_named(scenarios.policy) == PolicyClass::flow;
    std::unique_ptr<Engine>& engine = flows ? linker_ : simulator_;
    if (!engine) {
      const Uncertainty& uncertainty = request_.uncertainty;
      engine = std::make_unique<Engine>(*this,
                                        flows ? make_timed_tables(project_, kept_, Purpose::flow, start_date_)
                                              : make_policy_tables(project_, kept_, uncertainty, start_date_),
                                        uncertainty);
    }
    const kernels::ProjectView& view = engine->tables.view;
    const std::size_t rows = engine->reader.count_rows(candidates);
    const std::size_t count = scenarios.count;
    if (rows * count > kMostOutcomes)
      throw InputError(fmt::format("rows times scenarios is more than the limit of {}", kMostOutcomes));
    kernels::Trial trial{.priority = policy_class_named(scenarios.policy) == PolicyClass::priority,
                         .seed = request_.options.seed,
                         .stream = kernels::Stream::fresh_scenarios,
                         .npv = has_money(project_.data()),
                         .keep_samples = true,
                         .flow = flows};
    Outcomes outcomes;
    outcomes.makespans.reserve(rows * count);
    const std::size_t passes = passes_in_a_part(view) * (trial.priority ? 2 : 8);
    const std::size_t part = std::clamp<std::size_t>(passes / count, 1, passes_in_a_part(view));
    for (std::size_t first = 0; first < rows; first += part) {
      const auto links = trial.priority ? CandidateReader::Links::free : CandidateReader::Links::kept;
      const std::span slots = load(*engine, candidates, first, std::min(part, rows - first), links, Pass::forward);
      engine->evaluator->write(slots, std::span(individuals_).first(slots.size()));
      if (flows) engine->evaluator->decode({}, std::span(jobs_).first(slots.size()));
      // Only a part of one row is ever split by its scenarios, so the outcomes come in order.
      for (std::size_t done = 0; done < count; done += trial.scenarios) {
        report(first * count + done, rows * count);
        trial.scenarios = static_cast<int>(std::min(passes, count - done));
        std::vector<kernels::Policy> policies;
        for (const int slot : slots)
          policies.push_back({slot, view.first_day < 0 ? scenarios.start_day - 1 : view.first_day,
                              scenarios.first + static_cast<std::uint32_t>(done)});
        engine->evaluator->simulate(trial, policies, outcome_);
        const WeatherTables& weather = engine->weather;
        for (const int ticks : outcome_.makespans) outcomes.makespans.push_back(weather.days(ticks));
        for (const std::int64_t money : outcome_.npvs)
          outcomes.npvs.push_back(static_cast<double>(money) * weather.view.money_scale);
      }
    }
    return outcomes;
  }

 private:
  struct Engine {
    Engine(const State& state, ProjectTables made, const std::optional<Uncertainty>& uncertainty)
        : tables(std::move(made)),
          weather(uncertainty ? make_weather_tables(state.project_, tables, *uncertainty) : WeatherTables{}),
          reader(state.project_, tables),
          evaluator(make_evaluator(state.request_.hardware, tables.view, weather.view)) {}

    ProjectTables tables;
    WeatherTables weather;
    CandidateReader reader;
    std::unique_ptr<kernels::Evaluator> evaluator;
    std::size_t slots = 0;
  };

  void require_sound(const Scenarios& scenarios) const {
    if (!is_uncertain(project_, request_))
      throw InputError("a simulation needs weather, random durations, or a project with estimates or risks");
    if (request_.uncertainty.sequence == WeatherModel::history)
      throw InputError("the model 'history' has years in place of scenarios; use evaluate");
    if (!is_one_of(scenarios.policy, "order priority flow"))
      throw InputError("the policy " + quote(scenarios.policy) + " is not order, priority or flow");
    if (const std::string obstacle =
            policy_class_named(scenarios.policy) == PolicyClass::flow ? flow_obstacle(project_) : "";
        !obstacle.empty())
      throw InputError("links cannot keep the capacities, because " + obstacle);
    if (scenarios.count < 1 || scenarios.count > limits::kScenarios)
      throw InputError(fmt::format("the scenarios must be from 1 to {}", limits::kScenarios));
    if (scenarios.start_day < 1 || scenarios.start_day > kernels::kYear)
      throw InputError("the start day must be from 1 to 365");
  }

  [[nodiscard]] std::size_t passes_in_a_part(const kernels::ProjectView& view) const {
    const double scale = request_.hardware.backend == Backend::cuda ? kDeviceParts : arena_.max_concurrency();
    return std::max<std::size_t>(16, static_cast<std::size_t>(scale * kStepsInAPart / view.steps()));
  }

  void report(std::size_t done, std::size_t total) const {
    if (done > 0 && request_.options.on_progress)
      request_.options.on_progress({.schedules = static_cast<std::int64_t>(done),
                                    .share_done = static_cast<double>(done) / static_cast<double>(total)});
  }

  /// Reads rows into `individuals_`, and returns slots for them.
  std::span<const int> load(Engine& engine, const Candidates& candidates, std::size_t first, std::size_t count,
                            CandidateReader::Links links, Pass pass) {
    constexpr std::size_t kRowsWorthSharing = 128;
    if (engine.slots < count) engine.evaluator->reserve(static_cast<int>(engine.slots = count));
    if (slots_.size() < count) {
      slots_ = slot_range(0, static_cast<int>(count));
      jobs_ = jobs_in_place(slots_);
      individuals_.resize(count);
    }
    const std::span individuals = std::span(individuals_).first(count);
    const auto read = [&](const tbb::blocked_range<std::size_t>& range) {
      engine.reader.read(candidates, first + range.begin(), links, individuals.subspan(range.begin(), range.size()));
    };
    try {
      arena_.execute([&] { tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count, kRowsWorthSharing), read); });
    } catch (const InputError&) {
      read({0, count});  // So that the error is that of the first bad row, whichever thread came first.
      throw;
    }
    for (std::size_t row = 0; row < count && pass == Pass::backward; ++row) std::ranges::reverse(individuals[row].list);
    return std::span(slots_).first(count);
  }

  void add_starts(std::span<const int> slots, Pass pass, double* starts) const {
    const ProjectTables& tables = decoder_->tables;
    for (const Individual& individual : decoder_->evaluator->read(slots)) {
      const BestSchedule schedule = schedule_of(tables.view, individual, pass == Pass::backward);
      for (int activity = 0; activity < tables.view.activities; ++activity)
        starts[tables.input_activity[activity]] = tables.days(schedule.starts[activity]);
      starts += tables.view.activities;
    }
  }

  Request request_;
  Project project_;
  Reduction kept_;
  std::string start_date_;
  std::mutex mutex_;
  tbb::task_arena arena_;
  std::unique_ptr<Engine> decoder_, simulator_, linker_;
  // Kept from one call to the next, to save their allocations.
  std::vector<int> slots_;
  std::vector<Job> jobs_;
  std::vector<Individual> individuals_;
  std::vector<Score> scores_;
  kernels::Outcome outcome_;
};

BatchEvaluator::BatchEvaluator(const Project& project, const Options& options)
    : state_(std::make_unique<State>(project, options)) {}
BatchEvaluator::BatchEvaluator(BatchEvaluator&&) noexcept = default;
BatchEvaluator& BatchEvaluator::operator=(BatchEvaluator&&) noexcept = default;
BatchEvaluator::~BatchEvaluator() = default;

Schedules BatchEvaluator::decode(const Candidates& candidates, Pass pass, bool with_starts) {
  return state_->decode(candidates, pass, with_starts);
}

Outcomes BatchEvaluator::simulate(const Candidates& candidates, const Scenarios& scenarios) {
  return state_->simulate(candidates, scenarios);
}

}  // namespace gantry

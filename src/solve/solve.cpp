#include <fmt/format.h>

#include <algorithm>

#include "gantry/solve.hpp"
#include "model/bounds.hpp"
#include "model/critical_path.hpp"
#include "model/delays.hpp"
#include "model/feasible_modes.hpp"
#include "model/limits.hpp"
#include "model/timed_rows.hpp"
#include "search/algorithms.hpp"
#include "solve/assessor.hpp"
#include "solve/backend_choice.hpp"
#include "solve/diagnostics.hpp"
#include "solve/early_dates.hpp"
#include "solve/pareto.hpp"
#include "solve/plans.hpp"
#include "solve/validation.hpp"

namespace gantry {
namespace {

/// About what the papers' algorithms ask for at once.
constexpr double kPaperBatch = 100;

/// A second or so for any project, and the papers' own budgets for their algorithms.
std::int64_t default_schedules(const Project& project, const Options& options) {
  const bool weather = options.weather.kind() != "none";
  if (options.algorithm != "auto") return weather ? 30'000 : 5'000;
  const auto size = static_cast<double>(project.data().activities.size());
  const double schedules = (weather ? 6e7 : 2.5e7) / (size * (1 + size / 1000));
  return static_cast<std::int64_t>(std::clamp(schedules / 1000, 1.0, weather ? 400.0 : 200.0)) * 1000;
}

int starts_per_schedule(const kernels::ProjectView& project) {
  int count = 0;
  for (int activity = 0; activity < project.activities; ++activity) {
    count += project.choices(activity) > 1 || project.duration[project.first_mode[activity]] > 0 ? 1 : 0;
  }
  return std::max(1, count);
}

class Solver {
 public:
  Solver(const Project& project, Options options, Seat seat)
      : input_(project),
        project_(options.ignore_resources ? without_resources(project) : project),
        seat_(seat),
        options_(std::move(options)),
        algorithm_(algorithm_named(options_.algorithm)),
        timeframe_(options_),
        with_weather_(options_.weather.kind() != "none") {
    if (!options_.schedules && !options_.time_limit) options_.schedules = default_schedules(project, options_);
    if (with_weather_ && options_.policy.empty()) options_.policy = options_.algorithm == "auto" ? "priority" : "order";
    if ((options_.objective == "npv" || options_.objective == "pareto") && !has_money(project.data())) {
      refuse("--objective " + options_.objective + " needs a payment or costs, and the project has none");
    }
  }

  Result run() {
    const auto size = static_cast<int>(project_.data().activities.size());
    const Budget whole(options_.schedules, options_.time_limit, size, began_);
    require_backend(options_);
    result_.backend = options_.backend == "auto" ? "cpu" : options_.backend;
    result_.algorithm = options_.algorithm;
    result_.objective = options_.objective;
    result_.weather = options_.weather.kind();
    result_.seed = options_.seed;
    if (options_.ignore_resources && !with_weather_) {
      plan_early_dates(project_, first_date(), result_);
      bound_ = result_.plan.makespan.value_or(0);
    } else if (prepare()) {
      with_fallback(
          options_, result_.notes, [&] { return pick_backend(whole); },
          [&](const std::string& name) { find_plan(name); });
    }
    if (result_.backend == "cuda") result_.device = options_.device;
    if (result_.plan.makespan) {
      result_.status = !with_weather_ && *result_.plan.makespan <= bound_ ? Status::optimal : Status::feasible;
      result_.reason.clear();
      if (!project_.data().resources.empty())
        result_.binding_resources = find_delays(project_, result_.plan).binding_resources;
    }
    result_.lower_bound = static_cast<int>(std::clamp(bound_, 0.0, 2e9));
    if (!with_weather_) note_deadline();
    result_.interrupted = interrupted();
    Diagnostics diagnostics = describe_run(input_, options_);
    diagnostics.convergence = std::move(convergence_);
    result_.diagnostics = std::make_shared<const Diagnostics>(std::move(diagnostics));
    result_.seconds = whole.seconds();
    return std::move(result_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(project_.data().origin.empty() ? cause : project_.data().origin + ": " + cause);
  }
  [[nodiscard]] bool interrupted() const { return options_.interrupt != nullptr && options_.interrupt->load(); }

  [[nodiscard]] std::string first_date() const { return timeframe_.start_date(timeframe_.window().first); }

  void find_bounds() {
    if (!tables_.timeline) {
      cost_bound_ = makespan_bound(tables_.view);
      bound_ = tables_.days(static_cast<double>(cost_bound_));
      return;
    }
    const TimedBound bound = timed_bound(project_, *tables_.timeline, kept_);
    const Minutes ticks = (bound.finish - tables_.timeline->origin() + tables_.time_unit - 1) / tables_.time_unit;
    cost_bound_ = ticks + kLatenessWeight * (bound.lateness / tables_.time_unit);
    bound_ = tables_.days(static_cast<double>(ticks));
  }

  /// Returns false when it is proved that there is no plan.
  bool prepare() {
    if (network_of(project_).timed() && options_.algorithm != "auto") {
      refuse(options_.algorithm + " cannot plan " + network_of(project_).timed_feature + "; use auto");
    }
    kept_ = reduce(project_);
    if (!kept_.infeasibility.empty()) {
      result_.status = Status::infeasible;
      result_.reason = kept_.infeasibility;
      return false;
    }
    tables_ = make_tables(project_, kept_, with_weather_ ? Purpose::policies : Purpose::schedules, first_date());
    if (tables_.view.multi_mode && !algorithm_.multi_mode) {
      refuse(options_.algorithm + " cannot choose among modes; use auto" +
             (with_weather_ ? "" : ", mode-eda or random-key-eda"));
    }
    if (algorithm_.square_model && tables_.view.activities > limits::kSquareModelActivities) {
      refuse(fmt::format("{} keeps a number for each pair of activities, and takes at most {}; use auto",
                         options_.algorithm, limits::kSquareModelActivities));
    }
    find_bounds();
    if (with_weather_) weather_ = make_weather_tables(project_, tables_, options_.weather);
    result_.notes = weather_.notes;

    const ModeFeasibility modes = find_feasible_modes(tables_.view);
    feasible_modes_ = modes.choices;
    if (modes.choices) return true;
    result_.status = modes.proved_impossible ? Status::infeasible : Status::unknown;
    result_.reason = explain(modes, project_, tables_);
    return !modes.proved_impossible;
  }

  [[nodiscard]] std::string pick_backend(const Budget& whole) const {
    if (options_.backend == "auto" && seat_ == Seat::on_device) return "cuda";
    Demand demand{tables_.view, weather_.view, {}, kPaperBatch, options_.schedules, options_.time_limit};
    if (with_weather_) demand.trial = kernels::Trial{.priority = options_.policy == "priority"};
    if (options_.algorithm == "auto")
      demand.batch = usual_batch(whole.planned(), tables_.view.activities, with_weather_);
    return choose_backend(options_, demand);
  }

  void find_plan(const std::string& backend) {
    // Whatever a failed device did is dropped, so that the result is the one that the CPU alone gives.
    result_.schedules = 0;
    result_.work = {};
    result_.backend = backend;
    convergence_.clear();
    assessor_.reset();
    with_weather_ ? find_policies() : find_schedule();
  }

  /// Runs one search on an equal share of what is left of the budget.
  std::optional<Plan> search_once(const Objective& objective, int searches_left) {
    std::optional<std::int64_t> schedules;
    std::optional<double> seconds;
    const double elapsed = std::chrono::duration<double>(Budget::Clock::now() - began_).count();
    if (options_.schedules) schedules = (*options_.schedules - result_.schedules) / searches_left;
    if (options_.time_limit) seconds = std::max(1e-9, *options_.time_limit - elapsed) / searches_left;
    const Problem problem{tables_,
                          feasible_modes_,
                          cost_bound_,
                          with_weather_ ? &weather_ : nullptr,
                          objective,
                          timeframe_.window(),
                          options_.policy == "priority",
                          with_weather_ && tables_.timeline ? planner() : nullptr};
    const auto evaluator = make_evaluator(result_.backend, options_, tables_.view, weather_.view);
    Search search(problem, *evaluator, {schedules, seconds, starts_per_schedule(tables_.view), Budget::Clock::now()},
                  options_);
    search.run(with_weather_ ? algorithm_.with_weather : algorithm_.without_weather);
    if (!search.failure().empty() && falls_back(options_)) throw BackendError(search.failure());
    result_.work.batches += search.work().batches;
    result_.work.seconds += search.work().seconds;
    result_.work.host_seconds += search.work().host_seconds;
    result_.schedules += search.budget().spent();
    result_.failure = search.failure();
    if (convergence_.empty()) convergence_ = search.convergence();
    if (const auto& policy = search.best_policy())
      return plan_of(project_, tables_, timeframe_, *policy, options_.policy);
    const std::optional<BestSchedule>& schedule = search.best_schedule();
    if (!schedule || with_weather_) return std::nullopt;
    result_.reason = stranded_work(project_, tables_, *schedule);
    return result_.reason.empty() ? std::optional(plan_of(project_, tables_, timeframe_, *schedule)) : std::nullopt;
  }

  [[nodiscard]] SchedulePlanner planner() const {
    return [this](std::int64_t& schedules) {
      const ProjectTables tables = make_tables(project_, kept_, Purpose::schedules, first_date());
      const auto evaluator = make_evaluator(result_.backend, options_, tables.view, {});
      Options quiet = options_;
      quiet.on_progress = nullptr;
      Search search({tables, feasible_modes_}, *evaluator,
                    {schedules, {}, starts_per_schedule(tables.view), Budget::Clock::now()}, quiet);
      search.run(template_eda);
      if (!search.failure().empty()) throw BackendError(search.failure());
      schedules = search.budget().spent();
      return search.best_schedule();
    };
  }

  void find_schedule() {
    result_.plan = search_once({}, 1).value_or(Plan{});
    if (!result_.plan.makespan) return;
    if (!tables_.timeline) {
      result_.makespan_without_resources = tables_.days(critical_path(tables_.view));
      return;
    }
    result_.makespan_without_resources = tables_.timeline->days(find_critical_path(*tables_.timeline, kept_).finish);
    for (const std::string& note : notes_on_dates(project_, *tables_.timeline, result_.plan))
      result_.notes.push_back(note);
  }

  void note_deadline() {
    const auto allowed = timeframe_.days_allowed(first_date());
    if (!allowed || !result_.plan.makespan) return;
    result_.notes.push_back(
        fmt::format("The schedule {} the deadline.", *result_.plan.makespan <= *allowed ? "meets" : "misses"));
  }

  /// A plan outlives a failed GPU: the CPU gives the same estimate.
  AssessedPlan assess(const Plan& plan) {
    if (result_.failure.empty()) {
      try {
        if (!assessor_) assessor_.emplace(project_, options_, result_.backend, plan.start_date);
        return assessor_->assess(plan);
      } catch (const BackendError& error) {
        if (falls_back(options_)) {
          result_.notes.push_back(fallback_note(error.what()));
          result_.backend = "cpu";
          assessor_.reset();
        } else {
          result_.failure = error.what();
        }
      }
    }
    return Assessor(project_, options_, "cpu", plan.start_date).assess(plan);
  }

  void find_policies() {
    const PolicyFinder find = [&](const Objective& objective, int searches_left) -> std::optional<AssessedPlan> {
      if (!result_.failure.empty()) return std::nullopt;
      const auto plan = search_once(objective, searches_left);
      return plan ? std::optional(assess(*plan)) : std::nullopt;
    };
    AssessedPlan& best = result_;
    if (options_.objective == "pareto") {
      result_.pareto = find_pareto_front(find);
      if (!result_.pareto.empty()) best = result_.pareto.front();
    } else {
      best = find(Objective::parse(options_.objective), 1).value_or(AssessedPlan{});
    }
  }

  Budget::Clock::time_point began_ = Budget::Clock::now();
  const Project& input_;
  Project project_;  ///< As it is planned.
  Seat seat_;
  Options options_;
  const Algorithm& algorithm_;
  Timeframe timeframe_;
  bool with_weather_;
  Reduction kept_;
  double bound_ = 0;  ///< In days.
  std::int64_t cost_bound_ = 0;
  ProjectTables tables_;
  WeatherTables weather_;
  std::optional<Choices> feasible_modes_;
  std::optional<Assessor> assessor_;
  std::vector<Improvement> convergence_;
  Result result_;
};

}  // namespace

Result solve_on(Seat seat, const Project& project, const Options& options) {
  const Options dated = with_project_start(project, options);
  validate_for_search(dated);
  return Solver(project, dated, seat).run();
}

Result solve(const Project& project, const Options& options) { return solve_on(Seat::by_timing, project, options); }

}  // namespace gantry

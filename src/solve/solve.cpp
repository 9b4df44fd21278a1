#include "gantry/solve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "analysis/warnings.hpp"
#include "model/bounds/bounds.hpp"
#include "model/bounds/feasible_modes.hpp"
#include "model/bounds/time_windows.hpp"
#include "model/check/delays.hpp"
#include "model/project/limits.hpp"
#include "model/tables/simulation_tables.hpp"
#include "model/time/critical_path.hpp"
#include "model/time/timed_rows.hpp"
#include "request/validation.hpp"
#include "solve/backend_choice.hpp"
#include "solve/comparisons.hpp"
#include "solve/diagnostics.hpp"
#include "solve/pareto.hpp"
#include "solve/plans/early_dates.hpp"
#include "solve/searches.hpp"
#include "solve/usual_budgets.hpp"

namespace gantry {
namespace {

/// About what the papers' algorithms ask for at once.
constexpr double kPaperBatch = 100;
/// For each activity of each schedule in the budget.
constexpr double kBoundStepsEach = 1.2;
/// How many times the scenarios are run for the analysis, on most projects.
constexpr double kUsualVariants = 10;

class Solver {
 public:
  Solver(const Project& project, Request request, DeviceRule device_rule)
      : input_(project),
        project_(as_planned(project, request)),
        device_rule_(device_rule),
        request_(std::move(request)),
        uncertain_(is_uncertain(project, request_)),
        prepared_{project_, request_} {
    if (!options_.schedules && !options_.time_limit)
      request_.options.schedules =
          uncertain_ ? usual_policy_budget(project_, request_) : usual_schedule_budget(project_, request_);
    if ((request_.objective.npv_weight != 0 || request_.pareto) && !has_money(project.data())) {
      refuse("--objective " + options_.objective + " needs a payment or costs, and the project has none");
    }
  }

  Result search_only() {
    assesses_ = false;
    return run();
  }

  Result run() {
    const auto size = static_cast<int>(project_.data().activities.size());
    const Budget whole(options_.schedules, options_.time_limit, size, began_);
    require_available(request_.hardware);
    if (!request_.falls_back()) backend_ = request_.hardware.backend;
    result_.algorithm = options_.algorithm;
    result_.objective = options_.objective;
    result_.weather = options_.weather.kind();
    result_.seed = options_.seed;
    if (options_.ignore_resources && !uncertain_) {
      plan_early_dates(project_, prepared_.first_date(), result_);
      bound_ = result_.plan.makespan.value_or(0);
    } else if (prepare(whole)) {
      with_fallback(
          request_, result_.notes, [&] { return pick_backend(whole); }, [&](Backend backend) { find_plan(backend); });
    }
    if (assesses_ && result_.plan.makespan) describe_plan();
    result_.backend = name_of(backend_);
    if (backend_ == Backend::cuda) result_.device = options_.device;
    result_.lower_bound = static_cast<int>(std::clamp(bound_, 0.0, 2e9));
    result_.interrupted = request_.is_interrupted();
    Options used = options_;
    if (uncertain_ && !request_.policy && request_.has_weather()) used.policy = result_.plan.policy;
    if (result_.risk && options_.fit_scenarios && options_.time_limit) used.scenarios = result_.risk->scenarios;
    Diagnostics diagnostics = describe_run(input_, std::move(used));
    diagnostics.convergence = std::move(convergence_);
    result_.diagnostics = std::make_shared<const Diagnostics>(std::move(diagnostics));
    result_.seconds = whole.seconds();
    return std::move(result_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(fault_in(project_.data(), nullptr, cause));
  }

  void find_bounds(const Budget& whole) {
    const ProjectTables& tables = prepared_.tables;
    if (!tables.timeline) {
      // About a tenth of what the search may take, and never more than a second or so.
      const auto steps = static_cast<std::int64_t>(
          std::min(kBoundStepsEach * static_cast<double>(whole.planned()) * tables.view.activities, 1e9));
      prepared_.cost_bound = destructive_bound(tables.view, makespan_bound(tables.view), uncertain_ ? 0 : steps);
      bound_ = tables.days(static_cast<double>(prepared_.cost_bound));
      return;
    }
    const TimedBound bound = timed_bound(project_, *tables.timeline, prepared_.kept);
    const Minutes ticks = (bound.finish - tables.timeline->origin() + tables.time_unit - 1) / tables.time_unit;
    prepared_.cost_bound = ticks + kLatenessWeight * (bound.lateness / tables.time_unit);
    bound_ = tables.days(static_cast<double>(ticks));
  }

  void require_suitable_algorithm() const {
    const Algorithm& algorithm = algorithm_named(options_.algorithm);
    const kernels::ProjectView& view = prepared_.tables.view;
    if (view.multi_mode && !algorithm.multi_mode) {
      refuse(options_.algorithm + " cannot choose among modes; use auto" +
             (uncertain_ ? "" : ", mode-eda or random-key-eda"));
    }
    if (algorithm.square_model && view.activities > limits::kSquareModelActivities) {
      refuse(fmt::format("{} keeps a number for each pair of activities, and takes at most {}; use auto",
                         options_.algorithm, limits::kSquareModelActivities));
    }
  }

  /// Returns false when it is proved that there is no plan.
  bool prepare(const Budget& whole) {
    Uncertainty& uncertainty = prepared_.uncertainty = request_.uncertainty;
    // A search that saw the recorded years themselves would fit them.
    if (uncertainty.sequence == WeatherModel::history) uncertainty.sequence = WeatherModel::climate;
    if (!request_.is_auto &&
        (network_of(project_).timed() || (uncertain_ && needs_timed_tables(project_, uncertainty)))) {
      const std::string& feature = network_of(project_).timed_feature;
      refuse(fmt::format("{} cannot plan {}; use auto", options_.algorithm,
                         feature.empty() ? "risks, unbroken work, or estimates under weather" : feature));
    }
    prepared_.kept = reduce(project_);
    if (!prepared_.kept.infeasibility.empty()) {
      result_.status = Status::infeasible;
      result_.reason = prepared_.kept.infeasibility;
      return false;
    }
    prepared_.tables = uncertain_ ? make_policy_tables(project_, prepared_.kept, uncertainty, prepared_.first_date())
                                  : make_tables(project_, prepared_.kept, Purpose::schedules, prepared_.first_date());
    require_suitable_algorithm();
    find_bounds(whole);
    if (uncertain_)
      result_.notes = prepared_.weather.emplace(make_weather_tables(project_, prepared_.tables, uncertainty)).notes;
    const ModeFeasibility modes = find_feasible_modes(prepared_.tables.view);
    prepared_.feasible_modes = modes.choices;
    if (modes.choices) return true;
    result_.status = modes.proved_impossible ? Status::infeasible : Status::unknown;
    result_.reason = explain(modes, project_, prepared_.tables);
    return !modes.proved_impossible;
  }

  [[nodiscard]] Backend pick_backend(const Budget& whole) const {
    if (request_.falls_back() && device_rule_ == DeviceRule::on_device) return Backend::cuda;
    const kernels::WeatherView weather = uncertain_ ? prepared_.weather->view : kernels::WeatherView{};
    Demand demand{prepared_.tables.view, weather, {}, kPaperBatch, options_.schedules, options_.time_limit};
    if (uncertain_)
      demand.trial =
          kernels::Trial{.priority = request_.policy ? request_.policy != PolicyClass::order : request_.is_auto};
    if (request_.is_auto) demand.batch = usual_batch(whole.planned(), prepared_.tables.view.activities, uncertain_);
    if (uncertain_) {
      // The estimate and the analysis come in batches that fill a device, and may be most of the job.
      const bool searches = prepared_.tables.view.has_contention() || prepared_.tables.view.multi_mode ||
                            request_.timeframe.window().length > 1;
      const double afterwards = options_.scenarios * (wants_analysis(project_, request_) ? kUsualVariants : 1);
      const double search = searches ? static_cast<double>(whole.planned()) : 0;
      demand.batch = (search * demand.batch + afterwards * options_.scenarios) / (search + afterwards);
      if (demand.schedules || !searches) demand.schedules = search + afterwards;
      if (!deadline()) demand.seconds.reset();
    }
    return choose_backend(request_.hardware, demand);
  }

  /// When the estimate must be done, if it is to fit the time limit.
  [[nodiscard]] Deadline deadline() const {
    if (!options_.fit_scenarios || !options_.time_limit) return std::nullopt;
    constexpr double kLongest = 1e9;
    return began_ + std::chrono::duration_cast<Budget::Clock::duration>(
                        std::chrono::duration<double>(std::min(*options_.time_limit, kLongest)));
  }

  /// What the search leaves of the time limit for all that follows it.
  [[nodiscard]] double spare_seconds() const {
    if (!uncertain_ || !deadline()) return 0;
    constexpr double kSecondsAStep = 3e-8, kMostOfTheTime = 0.3;
    // The plan or each point of a front, and the baseline.
    const double plans = (request_.pareto ? kParetoSearches : 1) + 1;
    const double estimates = plans + (wants_analysis(project_, request_) ? kUsualVariants : 0);
    return std::min(kMostOfTheTime * *options_.time_limit,
                    estimates * options_.scenarios * prepared_.tables.view.steps() * kSecondsAStep);
  }

  void find_plan(Backend backend) {
    // Whatever a failed device did is dropped, so that the result is the one that the CPU alone gives.
    result_.schedules = 0;
    result_.work = {};
    backend_ = backend;
    assessor_.reset();
    Searches searches(prepared_, backend_, result_, began_, spare_seconds());
    if (!uncertain_) {
      result_.plan = searches.find_schedule().value_or(Plan{});
    } else if (request_.pareto) {
      find_front(searches);
    } else if (const auto policy = searches.find_policy(request_.objective, 1)) {
      static_cast<AssessedPlan&>(result_) =
          assesses_ ? assess(*policy, wants_analysis(project_, request_) ? 3 : 2) : AssessedPlan{*policy};
    }
    convergence_ = searches.convergence();
  }

  /// The front is chosen on scenarios of its own, so that what is reported of it is not flattered by the choice.
  void find_front(Searches& searches) {
    constexpr double kForChoosing = 0.05;
    const std::vector<AssessedPlan> front =
        find_pareto_front([&](const Objective& objective, int searches_left) -> std::optional<AssessedPlan> {
          const double share = (1 - kForChoosing) / searches_left;
          const auto policy = result_.failure.empty() ? searches.find_policy(objective, share) : std::nullopt;
          if (!policy) return std::nullopt;
          return AssessedPlan{*policy, searches.measure(*policy, kForChoosing / searches_left / (1 - share))};
        });
    result_.pareto.clear();
    for (const AssessedPlan& point : front)
      result_.pareto.push_back(assess(point.plan, std::ssize(front) - std::ssize(result_.pareto)));
    std::ranges::stable_sort(result_.pareto, {}, [](const AssessedPlan& point) { return point.plan.makespan; });
    if (!front.empty()) static_cast<AssessedPlan&>(result_) = result_.pareto.front();
  }

  /// On one of `shares` of the time that is left. A plan outlives a failed GPU: the CPU gives the same estimate.
  AssessedPlan assess(const Plan& plan, std::ptrdiff_t shares) {
    const Budget::Clock::time_point now = Budget::Clock::now();
    const Deadline until = deadline() ? Deadline(now + (*deadline() - now) / shares) : std::nullopt;
    try {
      return assessor().assess(plan, nullptr, until);
    } catch (const BackendError& error) {
      lose_device(error);
    }
    return assessor().assess(plan, nullptr, until);
  }

  Assessor& assessor() {
    if (!assessor_) assessor_.emplace(project_, request_, result_.failure.empty() ? backend_ : Backend::cpu);
    return *assessor_;
  }

  void lose_device(const BackendError& error) {
    assessor_.reset();
    if (!request_.falls_back()) {
      result_.failure = error.what();
      return;
    }
    result_.notes.push_back(fallback_note(error.what()));
    backend_ = Backend::cpu;
  }

  void describe_plan() {
    result_.status = !uncertain_ && *result_.plan.makespan <= bound_ ? Status::optimal : Status::feasible;
    result_.reason.clear();
    if (!project_.data().resources.empty())
      result_.binding_resources = find_delays(project_, result_.plan).binding_resources;
    add_health_and_warnings(project_, request_, result_);
    if (!uncertain_) return describe_schedule();
    try {
      describe_policy();
    } catch (const BackendError& error) {
      lose_device(error);
      describe_policy();
    }
  }

  void describe_policy() {
    Simulator& simulator = assessor().simulator();
    if (!simulator.has_policy() || !result_.pareto.empty()) simulator.load(result_.plan);
    compare_policy(simulator, request_, deadline(), result_);
    if (wants_analysis(project_, request_)) result_.analysis = analyse(simulator, result_, request_, deadline());
  }

  void describe_schedule() {
    if (!options_.ignore_resources) result_.baseline = baseline_of_schedule(project_, prepared_.tables, result_.plan);
    if (const auto& timeline = prepared_.tables.timeline) {
      result_.makespan_without_resources = timeline->days(find_critical_path(*timeline, prepared_.kept).finish);
      for (const std::string& note : notes_on_dates(project_, *timeline, result_.plan)) result_.notes.push_back(note);
    } else if (!options_.ignore_resources) {
      result_.makespan_without_resources = prepared_.tables.days(critical_path(prepared_.tables.view));
    }
    if (const auto allowed = request_.timeframe.days_allowed(prepared_.first_date())) {
      result_.notes.push_back(
          fmt::format("The schedule {} the deadline.", *result_.plan.makespan <= *allowed ? "meets" : "misses"));
    }
  }

  Budget::Clock::time_point began_ = Budget::Clock::now();
  const Project& input_;
  Project project_;  ///< As it is planned.
  DeviceRule device_rule_;
  Request request_;
  const Options& options_ = request_.options;
  Backend backend_ = Backend::cpu;
  bool uncertain_;
  bool assesses_ = true;
  PreparedProject prepared_;
  double bound_ = 0;  ///< In days.
  std::optional<Assessor> assessor_;
  std::vector<Improvement> convergence_;
  Result result_;
};

}  // namespace

Result solve_on(DeviceRule device_rule, const Project& project, const Options& options) {
  Request request(with_project_start(project, options));
  validate_for_search(request, is_uncertain(project, request));
  return Solver(project, std::move(request), device_rule).run();
}

Result search_for_policy(const Project& project, const Options& options) {
  Request request(with_project_start(project, options));
  validate_for_search(request, true);
  return Solver(project, std::move(request), DeviceRule::by_timing).search_only();
}

Result solve(const Project& project, const Options& options) {
  return solve_on(DeviceRule::by_timing, project, options);
}

}  // namespace gantry

#include "cli/outputs.hpp"

#include <fmt/format.h>

#include "cli/terminal.hpp"
#include "formats/json/result_json.hpp"
#include "formats/primavera/xer_tables.hpp"
#include "model/check/check.hpp"
#include "model/project/network.hpp"
#include "report/answer.hpp"
#include "report/html/page.hpp"
#include "solve/plans/resource_links.hpp"
#include "text/dates.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kActivitiesShown = 15;
constexpr std::size_t kEffectsShown = 5;
/// Enough to hold its mark, in any encoding.
constexpr std::size_t kXerHead = 18;
constexpr std::array kFileOptions{"output", "csv", "xlsx", "xml", "xer", "report", "write-side-sheet"};

void print_order_of_work(const Project& project, const Plan& plan) {
  const std::optional<Date> start = parse_iso_date(plan.start_date);
  const auto time = [&](double value) {
    return plan.policy.empty() ? fmt::to_string(value) : fmt::format("{:.1f}", value);
  };
  const std::string typical = plan.policy.empty() ? "" : "typical ";
  std::vector<std::vector<std::string>> rows{{"id", "name", "mode", typical + "start", typical + "finish"}};
  for (const PlannedActivity* row : rows_in_order_of_work(project, plan)) {
    if (rows.size() > kActivitiesShown) break;
    const Activity& activity = project.data().activities[network_of(project).activity_index.at(row->id)];
    const auto [first, last] = dates_of(activity, *row, start.value_or(0));
    rows.push_back({row->id, activity.name, std::to_string(row->mode), start ? iso_date(first) : time(row->start),
                    start ? iso_date(last) : time(row->finish)});
  }
  fmt::print("\nOrder of work. {}\n", rule_in_words(plan));
  print_table(rows);
  if (plan.activities.size() > kActivitiesShown) {
    fmt::print("  ... and {} more; --report, --csv and --output hold them all.\n",
               plan.activities.size() - kActivitiesShown);
  }
}

void print_failed_checks(Health health) {
  constexpr std::size_t kActivitiesNamed = 3;
  const std::size_t checks = health.checks.size();
  std::erase_if(health.checks, [](const HealthCheck& check) { return check.passes; });
  fmt::print("\nSchedule health: {} of {} checks fail; 'gantry check' lists all.\n", health.checks.size(), checks);
  if (!health.checks.empty()) print_table(health_table(health, kActivitiesNamed));
}

void print_summary(const Project& project, const Result& result) {
  const Answer answer = put_in_words(project, result);
  fmt::print("{}\n", printable(answer.headline));
  if (!result.plan.makespan) return;
  for (const std::string& warning : result.warnings) fmt::print("Warning: {}\n", printable(warning));
  TextTable facts;
  for (const Facts* part : {&answer.facts, &answer.details}) {
    for (const auto& [label, value] : *part) facts.push_back({label, value});
  }
  fmt::print("\n");
  print_table(facts);
  if (result.health) print_failed_checks(*result.health);
  if (!result.pareto.empty()) {
    fmt::print("\nPareto front (plan 1 is shown):\n");
    print_table(pareto_table(result));
  }
  const Analysis analysis = result.analysis.value_or(Analysis{});
  for (const TextTable& table : {cause_table(analysis, kEffectsShown), resource_table(analysis, kEffectsShown)}) {
    if (table.size() == 1) continue;
    fmt::print("\n");
    print_table(table);
  }
  print_order_of_work(project, result.plan);
  fmt::print("\n{}\n", answer.method);
}

/// A form of the plan, whose option is also its extension.
struct PlanForm {
  const char* option;
  std::string (*write)(const Project&, const Result&);
  bool needs_plan = false;
};
constexpr std::array kPlanForms{PlanForm{"csv", to_csv}, PlanForm{"xlsx", to_xlsx},
                                PlanForm{"xml", to_msproject_xml, true}, PlanForm{"xer", nullptr, true}};

void save_xer(const fs::path& path, const Settings& settings, const Project& project, const Result& result) {
  write_file(path, to_xer(project, result, text_setting(settings, "encoding")));
  const LinkedSchedule linked = linked_schedule(project, result);
  const auto held = std::ranges::count(linked.is_held, true);
  if (held > 0 && !flag_setting(settings, "ignore-resources"))
    tell(
        fmt::format("note: {}: links alone cannot hold {} of the activities to their planned starts; --xml adds "
                    "constraints for them",
                    path.string(), held));
}

void save_plan(const PlanForm& form, const fs::path& path, const Settings& settings, const Project& project,
               const Result& result) {
  if (!result.plan.makespan && form.needs_plan) return tell(path.string() + " was not written, since there is no plan");
  if (form.write == nullptr) return save_xer(path, settings, project, result);
  write_file(path, form.write(project, result));
}

void write_outputs(const Settings& settings, const Project& project, const Result& result, const Json& json,
                   const OwnForms& own) {
  if (settings.contains("output")) {
    const fs::path path = text_setting(settings, "output");
    const auto* const form = std::ranges::find(kPlanForms, lower(path.extension().string()),
                                               [](const PlanForm& entry) { return fmt::format(".{}", entry.option); });
    if (form == kPlanForms.end()) {
      write_file(path, format_json(json));
    } else {
      save_plan(*form, path, settings, project, result);
    }
    for (std::size_t index = 0; index < result.pareto.size() && fs::is_regular_file(path); ++index) {
      Result point = result;
      static_cast<AssessedPlan&>(point) = result.pareto[index];
      point.pareto.clear();
      write_file(fs::path(path).replace_extension(fmt::format("pareto-{}.json", index + 1)), to_json(point));
    }
  }
  for (const PlanForm& form : kPlanForms) {
    if (settings.contains(form.option)) save_plan(form, text_setting(settings, form.option), settings, project, result);
  }
  if (settings.contains("report"))
    write_file(text_setting(settings, "report"), own.page ? own.page() : to_html(project, result));
}

}  // namespace

const OptionGroup& output_options() {
  static const OptionGroup group{
      "Output",
      {{"json", nullptr, "Print the result as JSON, not as a summary"},
       {"output", "FILE", "Save the result as JSON, or by its ending as .csv, .xlsx, .xml or .xer"},
       {"csv", "FILE", "Save the schedule as a spreadsheet"},
       {"xlsx", "FILE", "Save the schedule and the study as an Excel workbook"},
       {"xml", "FILE", "Save the plan as MS Project XML, which Primavera P6 imports too"},
       {"xer", "FILE", "Save the Primavera file that was read, with the plan's resource links added"},
       {"report", "FILE.html", "Save the result as a web page"}}};
  return group;
}

void check_outputs(const Arguments& arguments) {
  if (arguments.settings.contains("xer") &&
      !is_xer(decode_xer("", read_file(arguments.paths.front()).substr(0, kXerHead), "ISO-8859-1").content))
    throw InputError(arguments.paths.front() +
                     ": --xer adds links to a Primavera .xer file, and this is none; use --xml");
  std::vector<std::string> taken = arguments.paths;
  for (const char* option : {"weather", "parameters", "reference", "manifest", "side-sheet", "register"}) {
    for (const std::string& path : list_setting(arguments.settings, option)) taken.push_back(path);
  }
  for (const char* option : kFileOptions) {
    if (!arguments.settings.contains(option)) continue;
    const std::string path = text_setting(arguments.settings, option);
    if (path.empty()) throw InputError(fmt::format("--{} needs a file's name", option));
    for (const std::string& other : taken) {
      std::error_code ignored;
      if (path == other || fs::equivalent(path, other, ignored))
        throw InputError(fmt::format("--{} would overwrite {}", option, other));
    }
    require_writable(path);
    taken.push_back(path);
  }
}

Options interactive_options(const Settings& settings, const Project& project) {
  WeatherCache weather;
  Options options = options_from(settings, weather);
  options.interrupt = &catch_interrupts();
  return dated_from_today(project, std::move(options));
}

void show_progress(ProgressLine& line, Options& options) {
  options.on_progress = [&line](const Progress& progress) {
    if (progress.stage != "search")
      return line.show(fmt::format("{:3.0f}%  of the {}", 100 * progress.share_done, progress.stage));
    line.show(fmt::format("{:3.0f}%  {} schedules  {:.1f} s{}", 100 * progress.share_done,
                          grouped(static_cast<double>(progress.schedules)), progress.seconds,
                          progress.best ? "  best " + grouped(*progress.best, 1) : ""));
  };
}

int deliver(const Settings& settings, const Project& project, const Result& result, const Json& json,
            const OwnForms& own) {
  for (const std::string& note : result.notes) tell("note: " + note);
  if (!result.reason.empty())
    tell(fmt::format("{}: {}: {}", project.data().origin, to_string(result.status), result.reason));
  if (!result.failure.empty())
    tell(result.failure + (result.plan.makespan ? "; the result is the best found until then" : ""));
  if (result.interrupted) tell("interrupted; the result is the best found so far");
  try {
    write_outputs(settings, project, result, json, own);
  } catch (const InputError&) {
    tell("a file could not be saved, so the result goes to standard output");
    fmt::print("{}", format_json(json));
    throw;
  }
  if (settings.contains("json")) {
    for (const std::string& warning : result.warnings) tell("warning: " + warning);
    fmt::print("{}", format_json(json));
  } else if (own.print) {
    own.print();
  } else {
    print_summary(project, result);
  }
  if (result.interrupted) return kInterrupted;
  if (!result.failure.empty()) return kNoBackend;
  return result.plan.makespan ? kDone : kNoPlan;
}

}  // namespace gantry::cli

#include "cli/outputs.hpp"

#include <fmt/format.h>

#include "cli/terminal.hpp"
#include "formats/json/result_json.hpp"
#include "model/check/check.hpp"
#include "model/project/network.hpp"
#include "report/answer.hpp"
#include "report/page.hpp"
#include "text/dates.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kActivitiesShown = 15;
constexpr std::size_t kEffectsShown = 5;
constexpr std::array kFileOptions{"output", "csv", "xlsx", "xml", "report", "write-side-sheet"};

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
  fmt::print("\nOrder of work{}:\n", plan.policy.empty()      ? ""
                                     : plan.policy == "order" ? " (none starts before the one above it)"
                                     : plan.waits.empty()
                                         ? " (start the highest that is ready and fits)"
                                         : " (start the highest that is ready, fits, and has no wait left)");
  print_table(rows);
  if (plan.activities.size() > kActivitiesShown) {
    fmt::print("  ... and {} more; --report, --csv and --output hold them all.\n",
               plan.activities.size() - kActivitiesShown);
  }
}

void print_summary(const Project& project, const Result& result) {
  const Answer answer = put_in_words(result);
  fmt::print("{}\n", printable(answer.headline));
  if (!result.plan.makespan) return;
  std::vector<std::vector<std::string>> facts;
  for (const auto& [label, value] : answer.facts) facts.push_back({label, value});
  fmt::print("\n");
  print_table(facts);
  if (!result.pareto.empty()) {
    fmt::print("\nPareto front (plan 1 is shown):\n");
    print_table(pareto_table(result));
  }
  for (const auto& [title, table] : analysis_tables(result, kEffectsShown)) {
    fmt::print("\n{}:\n", title);
    print_table(table);
  }
  print_order_of_work(project, result.plan);
  fmt::print("\n{}\n", answer.method);
}

/// A form of the plan, whose option is also its extension.
struct PlanForm {
  const char* option;
  std::string (*write)(const Project&, const Result&);
};
constexpr std::array kPlanForms{PlanForm{"csv", to_csv}, PlanForm{"xlsx", to_xlsx}, PlanForm{"xml", to_msproject_xml}};

void save_plan(const PlanForm& form, const fs::path& path, const Project& project, const Result& result) {
  if (!result.plan.makespan && form.write == to_msproject_xml)
    return tell(path.string() + " was not written, since there is no plan");
  write_file(path, form.write(project, result));
}

void write_outputs(const Settings& settings, const Project& project, const Result& result, const Json& json) {
  if (settings.contains("output")) {
    const fs::path path = text_setting(settings, "output");
    const auto* const form = std::ranges::find(kPlanForms, lower(path.extension().string()),
                                               [](const PlanForm& entry) { return fmt::format(".{}", entry.option); });
    if (form == kPlanForms.end()) {
      write_file(path, format_json(json));
    } else {
      save_plan(*form, path, project, result);
    }
    for (std::size_t index = 0; index < result.pareto.size() && fs::is_regular_file(path); ++index) {
      Result point = result;
      static_cast<AssessedPlan&>(point) = result.pareto[index];
      point.pareto.clear();
      write_file(fs::path(path).replace_extension(fmt::format("pareto-{}.json", index + 1)), to_json(point));
    }
  }
  for (const PlanForm& form : kPlanForms) {
    if (settings.contains(form.option)) save_plan(form, text_setting(settings, form.option), project, result);
  }
  if (settings.contains("report")) write_file(text_setting(settings, "report"), to_html(project, result));
}

}  // namespace

const OptionGroup& output_options() {
  static const OptionGroup group{
      "Output",
      {{"json", nullptr, "Print the result as JSON, not as a summary"},
       {"output", "FILE", "Save the result as JSON, or by its ending as .csv, .xlsx or MS Project .xml"},
       {"csv", "FILE", "Save the schedule as a spreadsheet"},
       {"xlsx", "FILE", "Save the schedule as an Excel workbook"},
       {"xml", "FILE", "Save the plan as MS Project XML, which Primavera P6 imports too"},
       {"report", "FILE.html", "Save the result as a web page"}}};
  return group;
}

void check_outputs(const Arguments& arguments) {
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

int deliver(const Settings& settings, const Project& project, const Result& result, const Json& json) {
  for (const std::string& note : result.notes) tell("note: " + note);
  if (!result.reason.empty())
    tell(fmt::format("{}: {}: {}", project.data().origin, to_string(result.status), result.reason));
  if (!result.failure.empty())
    tell(result.failure + (result.plan.makespan ? "; the result is the best found until then" : ""));
  if (result.interrupted) tell("interrupted; the result is the best found so far");
  try {
    write_outputs(settings, project, result, json);
  } catch (const InputError&) {
    tell("a file could not be saved, so the result goes to standard output");
    fmt::print("{}", format_json(json));
    throw;
  }
  settings.contains("json") ? fmt::print("{}", format_json(json)) : print_summary(project, result);
  if (result.interrupted) return kInterrupted;
  if (!result.failure.empty()) return kNoBackend;
  return result.plan.makespan ? kDone : kNoPlan;
}

}  // namespace gantry::cli

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "formats/json/result_json.hpp"
#include "gantry/solve.hpp"
#include "options/arguments.hpp"
#include "report/decision_words.hpp"

namespace gantry::cli {
namespace {

void print_decision(const Project& project, const Decision& decision) {
  const Answer answer = put_in_words(decision);
  fmt::print("{}\n", printable(answer.headline));
  for (const std::string& warning : decision.after.warnings) fmt::print("Warning: {}\n", printable(warning));
  TextTable facts;
  for (const auto& [label, value] : answer.facts) facts.push_back({label, value});
  for (const TextTable& table : {facts, chosen_table(project, decision), front_table(decision)}) {
    if (table.size() == 1) continue;
    fmt::print("\n");
    print_table(table);
  }
  fmt::print("\n{}\n", answer.method);
}

int run_decide(const Arguments& arguments) {
  const Settings settings = with_parameter_file(arguments.settings);
  check_outputs(arguments);
  std::vector<std::string> notes;
  const Project project = project_from(arguments.paths[0], settings, notes);
  Decision decision = [&] {
    ProgressLine line;
    Options options = interactive_options(settings, project);
    show_progress(line, options);
    return decide(project, options);
  }();
  Settings taken = settings;
  if (!decision.choice.responses.empty())
    std::ranges::copy(decision.choice.responses, std::back_inserter(taken["take"]));
  add_origin(decision.before, settings, notes);
  add_origin(decision.after, taken, notes);
  decision.after.interrupted = decision.interrupted;
  for (const std::string& note : decision.notes) tell("note: " + note);
  return deliver(settings, with_responses(project, decision.choice.responses), decision.after, decision_json(decision),
                 {[&] { return to_html(project, decision); }, [&] { print_decision(project, decision); }});
}

}  // namespace

Command decide_command() {
  std::vector<OptionGroup> groups = with_job_options(output_options());
  groups.insert(groups.begin(),
                {"Decision",
                 {{"spend", "AMOUNT",
                   "Find the earliest finish for at most this, and not the cheapest set that meets --deadline"},
                  {"late-cost", "AMOUNT",
                   "What each day past the deadline or the planned finish costs: find the least expected total"}}});
  return {"decide",
          "PROJECT",
          1,
          1,
          "Choose which responses to buy",
          {"gantry decide site.xer --side-sheet rules.xlsx --deadline 2027-12-01 --report decision.html",
           "gantry decide project.json --spend 250000 --confidence 90"},
          groups,
          run_decide};
}

}  // namespace gantry::cli

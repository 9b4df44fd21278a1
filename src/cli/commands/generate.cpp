#include <fmt/format.h>

#include "cli/command.hpp"
#include "generate/generator.hpp"
#include "text/files.hpp"

namespace gantry::cli {
namespace {

int run_generate(const Arguments& arguments) {
  const Settings& settings = arguments.settings;
  ProjectShape shape;
  shape.activities = int_setting(settings, "activities", shape.activities);
  shape.resources = int_setting(settings, "resources", shape.resources);
  shape.modes = int_setting(settings, "modes", shape.modes);
  shape.nonrenewables = int_setting(settings, "nonrenewables", shape.modes > 1 ? 2 : 0);
  shape.complexity = number_setting(settings, "nc").value_or(shape.complexity);
  shape.resource_factor = number_setting(settings, "rf").value_or(shape.resource_factor);
  shape.resource_strength = number_setting(settings, "rs").value_or(shape.resource_strength);
  shape.budget_strength = number_setting(settings, "budget-strength").value_or(shape.budget_strength);
  shape.longest = int_setting(settings, "max-duration", shape.longest);
  shape.largest_demand = int_setting(settings, "max-demand", shape.largest_demand);
  shape.seed = whole_setting(settings, "seed", 0, UINT64_MAX).value_or(shape.seed);
  shape.typed_links = number_setting(settings, "typed-links").value_or(0);
  shape.working_hours = flag_setting(settings, "working-hours");
  shape.calendars = int_setting(settings, "calendars", shape.working_hours ? 1 : 0);
  shape.constrained = number_setting(settings, "constrained").value_or(0);
  const std::string json = to_json(generate_project(shape));
  if (settings.contains("output")) {
    write_file(text_setting(settings, "output"), json);
  } else {
    fmt::print("{}", json);
  }
  return kDone;
}

}  // namespace

Command generate_command() {
  return {"generate",
          "",
          0,
          0,
          "Write a random project in Gantry's JSON format",
          {"gantry generate --activities 1200 --nc 1.8 --rf 0.5 --rs 0.2 --modes 3 --output project.json"},
          {{"Shape",
            {{"activities", "N", "Activities (default 120)"},
             {"resources", "N", "Renewable resources (default 4)"},
             {"modes", "N", "Modes of each activity (default 1)"},
             {"nonrenewables", "N", "Non-renewable resources (default 2 with several modes, else 0)"},
             {"nc", "X", "Network complexity: links for each activity (default 1.8)"},
             {"rf", "X", "Resource factor: the share of resources that an activity needs (default 0.5)"},
             {"rs", "X", "Resource strength, from 0 (scarcest) to 1 (default 0.3)"},
             {"budget-strength", "X", "The same for non-renewable resources (default 0.5)"},
             {"max-duration", "N", "The longest duration (default 10)"},
             {"max-demand", "N", "The largest demand (default 10)"},
             {"typed-links", "SHARE", "The share of links that get a random type and lag (default 0)"},
             {"calendars", "N", "Working calendars, with weekends and holidays (default 0)"},
             {"working-hours", nullptr, "Give the calendars shifts, and the durations parts of a day"},
             {"constrained", "SHARE", "The share of activities with a date constraint (default 0)"},
             {"seed", "N", "Seed (default 1)"},
             {"output", "FILE", "Where to write it (default: standard output)"}}}},
          run_generate};
}

}  // namespace gantry::cli

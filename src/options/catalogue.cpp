#include "options/catalogue.hpp"

namespace gantry {

const OptionGroup& search_options() {
  static const OptionGroup group{
      "Search",
      {{"algorithm", "NAME", "auto (default), position-eda, mode-eda, random-key-eda, tail-ga or weather-eda"},
       {"schedules", "N", "Budget in schedules; with no budget option, it follows from the project's size"},
       {"time-limit", "SECONDS", "Budget in time; whichever budget ends first"},
       {"set", "NAME=VALUE", "Set a parameter of the algorithm (repeatable); 'gantry algorithms' lists them"},
       {"parameters", "FILE", "Take the algorithm and its parameters from a file that 'gantry tune' wrote"},
       {"latest-start", "DAY", "The last day on which work may start, as a date or a day of the year"}}};
  return group;
}

const OptionGroup& hardware_options() {
  static const OptionGroup group{
      "Running",
      {{"seed", "N", "Seed of all random numbers (default 1)"},
       {"threads", "N", "CPU threads (default: every core)"},
       {"backend", "NAME", "auto (default), cuda, cpu or reference; all give the same result"},
       {"device", "N", "Which GPU, from 0"}}};
  return group;
}

const OptionGroup& weather_options() {
  static const OptionGroup group{
      "Uncertainty and dates",
      {{"weather", "SOURCE", "none (default), seasonal, or a file or folder of weather records (repeatable)"},
       {"weather-model", "MODEL",
        "With records: climate (default), replay, fitted, or history for each year as it happened"},
       {"durations", "KIND", "u1, u2, exp, b1 or b2 makes every duration random; fixed leaves out estimates and risks"},
       {"analyse", nullptr, "Find what drives the date, as is always done for a report or a project with risks"},
       {"policy", "CLASS", "order, priority, waits or flow; by default auto chooses"},
       {"objective", "GOAL", "makespan (default), npv, a quantile such as p80, or pareto"},
       {"scenarios", "N",
        "Fresh scenarios for the final estimate, outside the budget (default 10000; fewer to fit --time-limit)"},
       {"earliest-start", "DAY", "The first day on which work may start, as a date (2027-03-01) or a day of the year"},
       {"calendar-from", "DATE", "Date a start day by its next occurrence from here on (default with records: today)"},
       {"deadline", "WHEN", "Report the chance of finishing by this date, or within this many days"},
       {"cost-target", "AMOUNT",
        "Report the chance of costing no more, and with --deadline the chance of meeting both"},
       {"confidence", "PERCENT", "The percentile at which causes are ranked and decisions are judged (default 80)"},
       {"by-hours", nullptr, "With an hourly record, work that can pause loses only its bad hours"}}};
  return group;
}

const OptionGroup& record_options() {
  static const OptionGroup group{
      "Weather records",
      {{"column", "NAME=FORMULA",
        "Define a variable, as in wind=FG*0.1, celsius=F-32/1.8 or wind=hypot(u,v), left to right (repeatable)"},
       {"missing", "CODE", "A further value that means missing (repeatable)"},
       {"station", "ID", "The station to use, in a file with several"},
       {"years", "FIRST-LAST", "Use only these years of the record"},
       {"weather-sheet", "NAME", "The sheet of a workbook that holds the records (default: the first)"},
       {"repeated-dates", "WHICH", "Keep the first or the last of rows with the same date"},
       {"hook-height", "METRES", "Scale wind and gust to this height"},
       {"sensor-height", "METRES", "The height at which the wind was measured (default 10)"},
       {"shear", "EXPONENT", "The exponent of that scaling (default 1/7; about 0.11 at sea)"},
       {"working-hours", "FROM-TO", "The hours that decide whether a day is workable (default 0-24)"},
       {"workable-share", "SHARE", "The share of those hours that must be within limits (default 1)"}}};
  return group;
}

const OptionGroup& project_options() {
  static const OptionGroup group{
      "Project",
      {{"capacity", "NAME=N", "A resource's capacity, or NAME=none for no limit (repeatable)"},
       {"all-limits", nullptr, "Level on every limit in the file, also those that look unset"},
       {"relax-constraints", nullptr, "Let links move work that a fixed date would hold; the date becomes a goal"},
       {"take", "ID", "Apply a response (repeatable)"},
       {"ignore-resources", nullptr, "Plan on links, calendars and constraints alone, with late dates and float"},
       {"nonrenewable", "NAME", "Treat a resource's capacity as a budget for the whole project (repeatable)"},
       {"limit", "LIMITS", "Limits of a weather class, as in \"lifting: wind <= 8, rain <= 1\" (repeatable)"},
       {"payment", "AMOUNT", "What the project earns at its end"},
       {"discount-rate", "RATE", "The daily discount rate, such as 0.0002"},
       {"side-sheet", "FILE", "A sheet of weather classes, capacities, estimates and risks; 'gantry check' writes one"},
       {"register", "FILE", "A risk register, whose unknown columns are left out (repeatable)"},
       {"weather-class", "RULE", "Give activities a weather class, as in \"name:*concrete*=pouring\" (repeatable)"},
       {"estimate", "RULE",
        "Give activities a range of durations, as in \"wbs:Civil=90%..150%\"; end it in ~0.5 for a correlation "
        "(repeatable)"},
       {"project", "NAME", "A project to plan, of a Primavera file with several (repeatable; default: all)"},
       {"data-date", "DATE", "Plan no remaining work before this date"},
       {"sheet", "NAME", "The sheet of a workbook that holds the tasks (default: the first that does)"},
       {"workdays", "DAYS", "The working week of a project without calendars, such as mon-fri (default: every day)"},
       {"hours-per-day", "N", "The hours in a day, for a task sheet with durations in hours (default 8)"},
       {"date-order", "ORDER", "day-first or month-first, for dates such as 03/04/2020 in sheets and records"},
       {"no-links", nullptr, "Accept a task sheet whose tasks are not linked at all"},
       {"ignore-column", "NAME", "Leave a column of a task sheet unread (repeatable)"},
       {"encoding", "NAME", "The code page of a file that is not Unicode (default windows-1252)"}}};
  return group;
}

std::vector<OptionGroup> job_options() {
  return {search_options(), hardware_options(), weather_options(), record_options(), project_options()};
}

}  // namespace gantry

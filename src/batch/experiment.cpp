#include "batch/experiment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/assessor.hpp"
#include "gantry/errors.hpp"
#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "search/algorithms.hpp"
#include "search/papers/student_t.hpp"
#include "text/json.hpp"

namespace gantry {
namespace {

std::vector<Factor> default_factors(const Algorithm& algorithm, int levels,
                                    const std::map<std::string, double>& given) {
  std::vector<Factor> factors;
  for (const Parameter& parameter : algorithm.parameters) {
    if (parameter.first_level == parameter.last_level || given.contains(parameter.name) || std::ssize(factors) > levels)
      continue;
    Factor& factor = factors.emplace_back(Factor{parameter.name, {}});
    for (int level = 0; level < levels; ++level) {
      const double value = std::lerp(parameter.first_level, parameter.last_level, level / (levels - 1.0));
      factor.levels.push_back(parameter.whole ? std::round(value) : std::round(value * 1e4) / 1e4);
    }
  }
  return factors;
}

Factor parse_factor(const std::string& text, int levels) {
  const std::size_t equals = text.find('=');
  Factor factor{text.substr(0, equals), {}};
  const std::vector<std::string_view> values = split(std::string_view(text).substr(equals + 1), ",");
  for (const std::string_view value : values) {
    if (const auto number = parse_number(value)) factor.levels.push_back(*number);
  }
  if (equals == std::string::npos || std::ssize(values) != levels || values.size() != factor.levels.size()) {
    throw InputError(
        fmt::format("--factor: {} must be NAME= and {} numbers, one for each level of --array", quote(text), levels));
  }
  return factor;
}

/// [treatment][run] How far, in percent, each result lies behind the best for its instance and seed. Runs in which
/// some treatment found no plan are left out.
std::vector<std::vector<double>> shortfalls(const std::vector<JobRecord>& records, std::size_t treatments) {
  const std::size_t runs = records.size() / treatments;
  std::vector<std::vector<double>> table(treatments);
  for (std::size_t run = 0; run < runs; ++run) {
    std::vector<double> losses;
    for (std::size_t treatment = 0; treatment < treatments; ++treatment) {
      const JobRecord& record = records[treatment * runs + run];
      if (!record.finished()) throw InputError(fmt::format("job {} failed: {}", record.name, record.cause));
      if (record.makespan) losses.push_back(record.loss);
    }
    if (losses.size() < treatments) continue;
    const double best = std::ranges::min(losses);
    for (std::size_t treatment = 0; treatment < treatments; ++treatment) {
      table[treatment].push_back(100 * (losses[treatment] - best) / std::max(1.0, std::abs(best)));
    }
  }
  if (table.front().empty())
    throw InputError("no project had a plan under every treatment, so there is nothing to compare");
  return table;
}

}  // namespace

std::vector<std::vector<int>> orthogonal_array(int levels) {
  // Columns are the lines of a finite field's plane. Four is no prime, so its field has a table of its own.
  constexpr std::array<std::array<int, 4>, 4> kTimes{{{0, 0, 0, 0}, {0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}}};
  std::vector<std::vector<int>> array;
  for (int first = 0; first < levels; ++first) {
    for (int second = 0; second < levels; ++second) {
      std::vector<int>& row = array.emplace_back(1, first);
      for (int slope = 0; slope < levels; ++slope)
        row.push_back(levels == 4 ? kTimes[slope][first] ^ second : (slope * first + second) % levels);
    }
  }
  return array;
}

double Factor::best_level() const { return levels[std::ranges::min_element(responses) - responses.begin()]; }

Experiment::Experiment(const Settings& settings)
    : algorithm_(text_setting(settings, "algorithm", "auto")), given_(assignments_setting(settings, "set")) {
  const int levels = std::array{4, 3, 5, 7}[choice_setting(settings, "array", {"L16", "L9", "L25", "L49"})];
  array_ = orthogonal_array(levels);
  for (const std::string& text : list_setting(settings, "factor")) factors_.push_back(parse_factor(text, levels));
  if (factors_.empty()) factors_ = default_factors(algorithm_named(algorithm_), levels, given_);
  if (factors_.empty() || std::ssize(factors_) > levels + 1)
    throw InputError(fmt::format("--factor: this array takes 1 to {} factors", levels + 1));
}

void Experiment::add_jobs(const std::vector<JobSource>& projects, const std::string& label,
                          const std::map<std::string, double>& values, std::vector<JobSource>& jobs) const {
  std::map<std::string, double> all = values;
  all.insert(given_.begin(), given_.end());
  const auto settings = std::make_shared<Settings>();
  for (const auto& [name, value] : all) (*settings)["set"].push_back(fmt::format("{}={}", name, value));
  for (const JobSource& project : projects) {
    jobs.push_back(
        {project.project, settings, std::filesystem::path(project.project).filename().string() + "." + label});
  }
}

std::vector<JobSource> Experiment::treatments(const std::vector<JobSource>& projects) const {
  std::vector<JobSource> jobs;
  for (std::size_t row = 0; row < array_.size(); ++row) {
    std::map<std::string, double> values;
    for (std::size_t column = 0; column < factors_.size(); ++column)
      values[factors_[column].name] = factors_[column].levels[array_[row][column]];
    add_jobs(projects, fmt::format("treatment-{}", row + 1), values, jobs);
  }
  return jobs;
}

void Experiment::analyse(const std::vector<JobRecord>& records) {
  const std::vector<std::vector<double>> table = shortfalls(records, array_.size());
  for (std::size_t column = 0; column < factors_.size(); ++column) {
    Factor& factor = factors_[column];
    factor.responses.assign(factor.levels.size(), 0);
    for (std::size_t row = 0; row < array_.size(); ++row) {
      factor.responses[array_[row][column]] +=
          estimate_mean(table[row]).mean / static_cast<double>(factor.levels.size());
    }
  }
}

std::map<std::string, double> Experiment::chosen() const {
  std::map<std::string, double> values = given_;
  for (const Factor& factor : factors_) values[factor.name] = factor.best_level();
  return values;
}

std::vector<JobSource> Experiment::confirmation(const std::vector<JobSource>& projects) const {
  std::vector<JobSource> jobs;
  add_jobs(projects, "untuned", {}, jobs);
  add_jobs(projects, "tuned", chosen(), jobs);
  return jobs;
}

void Experiment::confirm(const std::vector<JobRecord>& records) {
  std::vector<std::vector<double>> table = shortfalls(records, 2);
  std::ranges::transform(table[0], table[1], table[0].begin(), std::minus());
  const Estimate gain = estimate_mean(table[0]);
  const int runs = static_cast<int>(table[0].size());
  verdict_ = fmt::format("On {} held-out run{}, the tuned parameters were {:.2f}% {} than the defaults", runs,
                         runs == 1 ? "" : "s", std::abs(gain.mean), gain.mean >= 0 ? "better" : "worse");
  if (runs == 1) {
    verdict_ += ", which is too little to confirm anything.";
    return;
  }
  const double margin = student_t_quantile(runs - 1, 0.975) * gain.std_error;
  verdict_ +=
      fmt::format(" (95% interval ±{:.2f}): the gain is {}confirmed.", margin, gain.mean > margin ? "" : "not ");
}

TextTable Experiment::response_table() const {
  const auto delta = [](const Factor& factor) {
    return std::ranges::max(factor.responses) - std::ranges::min(factor.responses);
  };
  TextTable table{{"factor"}};
  for (std::size_t level = 1; level <= factors_.front().levels.size(); ++level) {
    table[0].insert(table[0].end(), {fmt::format("level {}", level), "response"});
  }
  table[0].insert(table[0].end(), {"delta", "rank", "chosen"});
  for (const Factor& factor : factors_) {
    std::vector<std::string>& row = table.emplace_back(1, factor.name);
    for (std::size_t level = 0; level < factor.levels.size(); ++level) {
      row.insert(row.end(), {fmt::to_string(factor.levels[level]), fmt::format("{:.3f}", factor.responses[level])});
    }
    const auto stronger =
        std::ranges::count_if(factors_, [&](const Factor& other) { return delta(other) > delta(factor); });
    row.insert(row.end(), {fmt::format("{:.3f}", delta(factor)), std::to_string(stronger + 1),
                           fmt::to_string(factor.best_level())});
  }
  return table;
}

std::string Experiment::parameter_file() const {
  Json json{{"format", kFormat}, {"algorithm", algorithm_}};
  for (const auto& [name, value] : chosen()) json["parameters"][name] = json_number(value);
  return format_json(json);
}

std::string Experiment::html() const {
  double worst = 0;
  for (const Factor& factor : factors_) worst = std::max(worst, std::ranges::max(factor.responses));
  std::string charts;
  for (const Factor& factor : factors_) {
    Points points;
    for (std::size_t level = 0; level < factor.levels.size(); ++level)
      points.emplace_back(factor.levels[level], factor.responses[level]);
    Chart chart(factor.name, "% behind the best");
    chart.include_y(0);
    chart.include_y(worst);
    chart.add(Chart::Style::line, points);
    chart.mark_x(factor.best_level(), "chosen");
    charts += html_figure(factor.name, chart.svg());
  }
  Page page(fmt::format("Tuning {} on an L{} array", algorithm_, array_.size()));
  page.add_lead(verdict_);
  page.add_section("Factor trends", html_grid(charts));
  page.add_section("Response table", html_table(response_table()));
  return page.html();
}

}  // namespace gantry

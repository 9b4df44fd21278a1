#include "batch/study.hpp"

#include <fmt/format.h>

#include <cmath>

#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "text/csv.hpp"

namespace gantry {
namespace {

constexpr std::size_t kMostFailuresListed = 1000;

std::optional<double> percent_over(std::optional<double> makespan, std::optional<double> base) {
  if (!makespan || !base || *base <= 0) return std::nullopt;
  return 100 * (*makespan - *base) / *base;
}

Points share_within(const std::map<double, int>& gaps) {
  Points points;
  double jobs = 0;
  for (const auto& [gap, count] : gaps) points.emplace_back(gap, jobs += count);
  for (auto& [gap, share] : points) share *= 100 / jobs;
  return points;
}

}  // namespace

std::string Study::Mean::text(int decimals) const {
  return count_ == 0 ? "" : fmt::format("{:.{}f}", sum_ / count_, decimals);
}

void Study::add(const JobRecord& record) {
  Group& group = groups_[record.set][record.algorithm];
  ++group.jobs;
  ++job_count_;
  if (!record.finished() || !record.makespan) {
    if (++failure_count_ <= kMostFailuresListed) failures_.push_back({record.name, record.status, record.cause});
    return;
  }
  const ReferenceTable::Values known = reference_.find(record);
  ++group.solved;
  group.optimal += record.status == "optimal" ? 1 : 0;
  group.makespan.add(record.makespan);
  group.seconds.add(record.seconds);
  group.over_best.add(percent_over(record.makespan, known.best_known));
  group.over_path.add(percent_over(record.makespan, known.critical_path));
  const auto base = reference_.empty() ? std::optional<double>(record.lower_bound) : known.best_known;
  if (const auto gap = percent_over(record.makespan, base)) ++group.gaps[std::round(*gap * 10) / 10];
}

std::string Study::csv_header() const {
  return fmt::format(
      "instance,set,algorithm,seed,status,makespan,lower_bound,schedules,seconds,backend,result,cause{}\n",
      reference_.empty() ? "" : ",best_known,percent_over_best_known,percent_over_critical_path");
}

std::string Study::csv_row(const JobRecord& record) const {
  const auto cell = [](std::optional<double> value) { return value ? fmt::to_string(*value) : ""; };
  std::string text =
      fmt::format("{},{},{},{},{},{},{},{},{:.6f},{},{},{}", csv_text(record.instance), csv_text(record.set),
                  csv_text(record.algorithm), csv_text(record.seed), csv_text(record.status), cell(record.makespan),
                  record.lower_bound, record.schedules, record.seconds, csv_text(record.backend),
                  record.backend.empty() ? "" : csv_text(record.name + ".json"), csv_text(record.cause));
  if (!reference_.empty()) {
    const ReferenceTable::Values known = reference_.find(record);
    text += fmt::format(",{},{},{}", cell(known.best_known), cell(percent_over(record.makespan, known.best_known)),
                        cell(percent_over(record.makespan, known.critical_path)));
  }
  return text + '\n';
}

TextTable Study::summary() const {
  TextTable table{{"set", "algorithm", "jobs", "solved", "proved optimal", "mean makespan", "mean seconds",
                   "% over best known", "% over critical path"}};
  for (const auto& [set, by_algorithm] : groups_) {
    for (const auto& [algorithm, group] : by_algorithm) {
      table.push_back({set, algorithm, std::to_string(group.jobs), std::to_string(group.solved),
                       std::to_string(group.optimal), group.makespan.text(2), group.seconds.text(3),
                       group.over_best.text(2), group.over_path.text(2)});
    }
  }
  for (std::vector<std::string>& row : table) row.resize(row.size() - (reference_.empty() ? 2 : 0));
  return table;
}

std::string Study::html() const {
  Page page("Gantry study");
  page.add_lead(fmt::format("{} of {} jobs gave a plan.", job_count_ - failure_count_, job_count_));
  page.add_section("By set and algorithm", html_table(summary()));
  std::string charts;
  for (const auto& [set, by_algorithm] : groups_) {
    Chart chart(reference_.empty() ? "% over the lower bound" : "% over the best known", "% of jobs within it");
    bool drawn = false;
    for (const auto& [algorithm, group] : by_algorithm) {
      if (group.gaps.empty()) continue;
      chart.add(Chart::Style::steps, share_within(group.gaps), algorithm);
      drawn = true;
    }
    if (drawn) charts += html_figure(set, chart.svg());
  }
  page.add_section("Spread of quality", html_grid(charts));
  if (failure_count_ > 0) {
    page.add_section(failure_count_ > kMostFailuresListed ? "The first jobs without a plan; results.csv has them all"
                                                          : "Jobs without a plan",
                     html_table(failures_));
  }
  return page.html();
}

}  // namespace gantry

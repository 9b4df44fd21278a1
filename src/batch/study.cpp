#include "batch/study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/csv.hpp"
#include "report/chart.hpp"
#include "report/page.hpp"

namespace gantry {
namespace {

std::optional<double> percent_over(std::optional<double> makespan, std::optional<double> base) {
  if (!makespan || !base || *base <= 0) return std::nullopt;
  return 100 * (*makespan - *base) / *base;
}

class Mean {
 public:
  void add(std::optional<double> value) { sum_ += value.value_or(0), count_ += value ? 1 : 0; }
  [[nodiscard]] std::string text(int decimals) const {
    return count_ == 0 ? "" : fmt::format("{:.{}f}", sum_ / count_, decimals);
  }

 private:
  double sum_ = 0;
  int count_ = 0;
};

}  // namespace

ReferenceTable::ReferenceTable(const Text& text) {
  const std::string_view first_line = std::string_view(text.content).substr(0, text.content.find('\n'));
  const std::size_t mark = first_line.find_first_of(",;\t");
  CsvReader reader(text, mark == std::string_view::npos ? ',' : first_line[mark]);
  Row header;
  reader.next(header);
  const auto column = [&](const char* name) {
    const auto found = std::ranges::find(header.cells, name, squash);
    return found == header.cells.end() ? -1 : found - header.cells.begin();
  };
  const std::array columns{column("instance"), column("set"), column("bestknown"), column("criticalpath")};
  if (columns[0] < 0 || (columns[2] < 0 && columns[3] < 0)) {
    text.fail(1, "a table of reference values needs the columns 'instance', and 'best_known' or 'critical_path'");
  }
  for (Row row; reader.next(row);) {
    const auto number = [&](std::ptrdiff_t index) {
      if (!row[index].empty() && !parse_number(row[index])) text.fail(row.line, quote(row[index]) + " is not a number");
      return parse_number(row[index]);
    };
    rows_.emplace(row[columns[0]], std::pair(row[columns[1]], Values{number(columns[2]), number(columns[3])}));
  }
}

ReferenceTable::Values ReferenceTable::find(const JobRecord& record) const {
  const auto [first, end] = rows_.equal_range(record.instance);
  const auto found = std::distance(first, end) == 1
                         ? first
                         : std::find_if(first, end, [&](const auto& row) { return row.second.first == record.set; });
  return found == end ? Values{} : found->second.second;
}

Study::Study(std::vector<JobRecord> records, ReferenceTable reference)
    : records_(std::move(records)), reference_(std::move(reference)) {
  std::ranges::sort(records_, {},
                    [](const JobRecord& record) { return std::tie(record.set, record.instance, record.name); });
}

std::string Study::csv() const {
  const auto cell = [](std::optional<double> value) { return value ? fmt::to_string(*value) : ""; };
  std::string text = "instance,set,algorithm,seed,status,makespan,lower_bound,schedules,seconds,backend,result,cause";
  text += reference_.empty() ? "\n" : ",best_known,percent_over_best_known,percent_over_critical_path\n";
  for (const JobRecord& record : records_) {
    text +=
        fmt::format("{},{},{},{},{},{},{},{},{:.6f},{},{},{}", csv_text(record.instance), csv_text(record.set),
                    csv_text(record.algorithm), csv_text(record.seed), csv_text(record.status), cell(record.makespan),
                    record.lower_bound, record.schedules, record.seconds, csv_text(record.backend),
                    record.backend.empty() ? "" : csv_text(record.name + ".json"), csv_text(record.cause));
    if (!reference_.empty()) {
      const ReferenceTable::Values known = reference_.find(record);
      text += fmt::format(",{},{},{}", cell(known.best_known), cell(percent_over(record.makespan, known.best_known)),
                          cell(percent_over(record.makespan, known.critical_path)));
    }
    text += '\n';
  }
  return text;
}

TextTable Study::summary() const {
  struct Group {
    int jobs = 0, solved = 0, optimal = 0;
    Mean makespan, seconds, over_best, over_path;
  };
  std::map<std::pair<std::string, std::string>, Group> groups;
  for (const JobRecord& record : records_) {
    Group& group = groups[{record.set, record.algorithm}];
    ++group.jobs;
    if (!record.finished() || !record.makespan) continue;
    ++group.solved;
    group.optimal += record.status == "optimal" ? 1 : 0;
    group.makespan.add(record.makespan), group.seconds.add(record.seconds);
    group.over_best.add(percent_over(record.makespan, reference_.find(record).best_known));
    group.over_path.add(percent_over(record.makespan, reference_.find(record).critical_path));
  }
  TextTable table{{"set", "algorithm", "jobs", "solved", "proved optimal", "mean makespan", "mean seconds",
                   "% over best known", "% over critical path"}};
  for (const auto& [names, group] : groups) {
    table.push_back({names.first, names.second, std::to_string(group.jobs), std::to_string(group.solved),
                     std::to_string(group.optimal), group.makespan.text(2), group.seconds.text(3),
                     group.over_best.text(2), group.over_path.text(2)});
  }
  for (std::vector<std::string>& row : table) row.resize(row.size() - (reference_.empty() ? 2 : 0));
  return table;
}

TextTable Study::failures() const {
  TextTable table{{"job", "status", "cause"}};
  for (const JobRecord& record : records_) {
    if (!record.finished() || !record.makespan) table.push_back({record.name, record.status, record.cause});
  }
  return table;
}

std::string Study::html() const {
  const TextTable failed = failures();
  Page page("Gantry study");
  page.add_lead(fmt::format("{} of {} jobs gave a plan.", records_.size() + 1 - failed.size(), records_.size()));
  page.add_section("By set and algorithm", html_table(summary()));
  std::map<std::string, std::map<std::string, std::vector<double>>> gaps;
  const char* base = reference_.empty() ? "lower bound" : "best known";
  for (const JobRecord& record : records_) {
    const auto known =
        reference_.empty() ? std::optional<double>(record.lower_bound) : reference_.find(record).best_known;
    if (const auto gap = percent_over(record.makespan, known)) gaps[record.set][record.algorithm].push_back(*gap);
  }
  std::string charts;
  for (auto& [set, by_algorithm] : gaps) {
    Chart chart(fmt::format("% over the {}", base), "% of jobs within it");
    for (auto& [algorithm, values] : by_algorithm) {
      std::ranges::sort(values);
      Points points;
      for (const double value : values)
        points.emplace_back(value, 100.0 * static_cast<double>(points.size() + 1) / static_cast<double>(values.size()));
      chart.add(Chart::Style::steps, points, algorithm);
    }
    charts += html_figure(set, chart.svg());
  }
  page.add_section("Spread of quality", html_grid(charts));
  if (failed.size() > 1) page.add_section("Jobs without a plan", html_table(failed));
  return page.html();
}

}  // namespace gantry

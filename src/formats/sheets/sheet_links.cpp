#include "formats/sheets/sheet_links.hpp"
#include "formats/durations.hpp"
#include "model/project/network.hpp"

#include <algorithm>
#include <array>

namespace gantry {
namespace {

constexpr std::size_t kLongestName = 200;

/// A comma between digits is a decimal mark when it lies in a lag and a unit follows, as in "3EA+1,5 Tage".
std::vector<std::string_view> link_entries(std::string_view cell) {
  std::vector<std::string_view> entries;
  std::size_t first = 0;
  for (std::size_t at = 0; at <= cell.size(); ++at) {
    if (at < cell.size() && std::string_view(",;|\n").find(cell[at]) == std::string_view::npos) continue;
    const std::string_view entry = cell.substr(first, at - first);
    if (at + 1 < cell.size() && cell[at] == ',' && is_digit(cell[at + 1]) && !entry.empty() && is_digit(entry.back())) {
      const std::size_t sign = entry.find_last_not_of(kDigits);
      const std::string_view rest = cell.substr(at + 1, cell.find_first_of(",;|\n", at + 1) - at - 1);
      const std::size_t unit = rest.find_first_not_of(kDigits);
      if (sign != std::string_view::npos && (entry[sign] == '+' || entry[sign] == '-') &&
          unit != std::string_view::npos && parse_time_unit(rest.substr(unit)))
        continue;
    }
    if (!trim(entry).empty()) entries.push_back(trim(entry));
    first = at + 1;
  }
  return entries;
}

}  // namespace

std::optional<LinkType> parse_link_type(std::string_view text) {
  constexpr std::array<std::string_view, 4> kSpellings{
      "fs prfs finishtostart finishstart ea endeanfang normalfolge fd finadebut findebut fc fi finacomienzo finainicio",
      "ss prss starttostart startstart aa anfanganfang anfangsfolge dd debutadebut debutdebut cc ii comienzoacomienzo "
      "inicioainicio",
      "ff prff finishtofinish finishfinish ee endeende endfolge finafin finfin",
      "sf prsf starttofinish startfinish ae anfangende sprungfolge df debutafin debutfin cf if comienzoafin "
      "inicioafin"};
  const std::string word = squash_accents(without_unit(text));
  for (std::size_t type = 0; type < kSpellings.size(); ++type) {
    if (is_one_of(word, kSpellings[type])) return static_cast<LinkType>(type);
  }
  return std::nullopt;
}

SheetLinks::SheetLinks(const SheetTimes& times, const std::vector<OutlineRow>& tasks) : times_(times), tasks_(tasks) {
  for (int index = 0; index < std::ssize(tasks); ++index) {
    by_id_.emplace(tasks[index].activity.id, index);
    add_spelling(tasks[index].activity.id, index);
    add_spelling(tasks[index].activity.name, index);
  }
}

void SheetLinks::add_spelling(const std::string& spelling, int task) {
  if (spelling.empty()) return;
  int& known = by_spelling_.emplace(lower(spelling), task).first->second;
  if (known != task) known = -1;
}

int SheetLinks::find(std::string_view name) const {
  if (const auto found = by_id_.find(std::string(name)); found != by_id_.end()) return found->second;
  auto found = by_spelling_.find(lower(name));
  // A table library writes a column of whole numbers as 3.0 when it has blanks.
  if (found == by_spelling_.end())
    found = by_spelling_.find(name.ends_with(".0") ? lower(name.substr(0, name.size() - 2)) : lower(name) + ".0");
  return found == by_spelling_.end() ? -1 : found->second;
}

SheetLinks::Reading SheetLinks::read(std::string_view cell, const Duration& lag_unit) const {
  Reading reading;
  if (find(cell) >= 0) return {{{find(cell), {}}}};
  if (is_blank_cell(cell)) return reading;
  for (const std::string_view entry : link_entries(cell)) {
    const std::vector<std::string_view> words = split(entry, " ");
    if (find(entry) < 0 && std::ranges::all_of(words, [&](std::string_view word) { return find(word) >= 0; })) {
      for (const std::string_view word : words) reading.links.emplace_back(find(word), Link{});
    } else if (const auto link = read_one(entry, lag_unit)) {
      reading.links.push_back(*link);
    } else if (reading.unknown.empty()) {
      reading.unknown = entry;
    }
  }
  return reading;
}

std::optional<std::pair<int, Link>> SheetLinks::read_one(std::string_view entry, const Duration& lag_unit) const {
  // The longest beginning that names a task; what follows is the link's type and lag.
  for (std::size_t size = std::min(entry.size(), kLongestName); size > 0; --size) {
    const int task = find(trim(entry.substr(0, size)));
    if (task < 0) continue;
    if (const auto link = read_terms(trim(entry.substr(size)), task, lag_unit)) return std::pair(task, *link);
  }
  return std::nullopt;
}

std::optional<Link> SheetLinks::read_terms(std::string_view terms, int task, const Duration& lag_unit) const {
  Link link;
  if (terms.empty()) return link;
  std::string lag(terms);
  std::erase_if(lag, [](char letter) { return std::string_view("():[]").find(letter) != std::string_view::npos; });
  const std::size_t code = std::min(lag.find_first_not_of("- "), lag.size());
  const auto type = lag.size() >= code + 2 ? parse_link_type(lag.substr(code, 2)) : std::nullopt;
  if (type) {
    link.type = *type;
    lag = trim(lag.substr(code + 2));
  }
  // Without a type, "A-2" is more likely a mistyped id than a lead: a lead needs its unit.
  if (!type && !lag.starts_with('+') && (!lag.starts_with('-') || is_digit(lag.back()))) return std::nullopt;
  if (lag.empty()) return link;
  // GanttProject writes 3-SS=P2D, or 3-SS>P2D for a link that may stretch.
  if (lag.starts_with('=') || lag.starts_with('>')) lag.erase(0, 1);
  if (lag.ends_with('%')) {
    const auto percent = parse_number(trim(std::string_view(lag).substr(0, lag.size() - 1)));
    const Mode& mode = tasks_[task].activity.modes.front();
    link.lag = {duration_of(mode).amount * percent.value_or(0) / 100};
    return percent ? std::optional(link) : std::nullopt;
  }
  const auto length = times_.parse_length(lag, lag_unit);
  link.lag = length.value_or(Duration{});
  return length ? std::optional(link) : std::nullopt;
}

}  // namespace gantry

#include "formats/sheets/sheet_links.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gantry {

SheetLinks::SheetLinks(const Text& text, const std::vector<Activity>& tasks) : text_(text) {
  for (int index = 0; index < std::ssize(tasks); ++index) {
    by_id_.emplace(tasks[index].id, index);
    for (const std::string& spelling : {tasks[index].id, tasks[index].name}) {
      int& known = by_spelling_.emplace(lower(spelling), index).first->second;
      if (known != index) known = -1;
    }
  }
  by_spelling_.erase("");
}

int SheetLinks::find(std::string_view name) const {
  if (const auto found = by_id_.find(std::string(name)); found != by_id_.end()) return found->second;
  const auto found = by_spelling_.find(lower(name));
  return found == by_spelling_.end() ? -1 : found->second;
}

std::vector<int> SheetLinks::read(std::string_view cell, int line, const char* what) const {
  if (find(cell) >= 0) return {find(cell)};
  std::vector<int> tasks;
  if (cell == "-" || cell == "–" || cell == "—" || lower(cell) == "none" || lower(cell) == "n/a") return tasks;
  for (const std::string_view link : split(cell, ",;|\n")) {
    const std::vector<std::string_view> words = split(link, " ");
    if (find(link) < 0 && std::ranges::all_of(words, [&](std::string_view word) { return find(word) >= 0; })) {
      for (const std::string_view word : words) tasks.push_back(find(word));
    } else {
      tasks.push_back(read_one(link, line, what));
    }
  }
  return tasks;
}

int SheetLinks::read_one(std::string_view link, int line, const char* what) const {
  if (find(link) >= 0) return find(link);
  // The longest beginning that names a task; what follows is the link's type and lag.
  for (std::size_t size = std::min<std::size_t>(link.size(), 200); size > 0; --size) {
    const int task = find(trim(link.substr(0, size)));
    if (task < 0) continue;
    std::string rest = lower(link.substr(size));
    std::erase_if(rest, [](char letter) { return letter == ' ' || letter == '(' || letter == ')' || letter == ':'; });
    for (const auto& [code, name] :
         {std::pair{"ss", "start-to-start"}, {"ff", "finish-to-finish"}, {"sf", "start-to-finish"}}) {
      if (!rest.starts_with(code)) continue;
      text_.fail(line, fmt::format("{} is a {} link; Gantry models only finish-to-start links", quote(link), name));
    }
    if (rest.starts_with("fs")) rest.erase(0, 2);
    if (rest.empty() || rest == "+0" || rest == "+0d" || rest == "+0days") return task;
    if (rest.front() == '+' || rest.front() == '-') {
      text_.fail(line,
                 quote(link) + " has a lag, which Gantry cannot model; add a task of that length with no resources");
    }
  }
  text_.fail(line, fmt::format("unknown {} {}", what, quote(link)));
}

}  // namespace gantry

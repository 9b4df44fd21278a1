#include "formats/tally.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/text.hpp"

namespace gantry {

void Tally::add(std::string_view kind, std::string_view example) {
  auto entry = std::ranges::find(entries_, kind, &Entry::kind);
  if (entry == entries_.end()) entry = entries_.insert(entry, {std::string(kind), quote(example)});
  ++entry->count;
}

void Tally::write_notes(const std::string& origin, std::vector<std::string>& notes) const {
  for (const auto& [kind, example, count] : entries_) {
    notes.push_back(fmt::format("{}: {} ({}{} {}).", origin, kind, count, count == 1 ? ":" : ", such as", example));
  }
}

}  // namespace gantry

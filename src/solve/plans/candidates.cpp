#include "solve/plans/candidates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/lists.hpp"
#include "text/text.hpp"

namespace gantry {

CandidateReader::CandidateReader(const Project& project, const ProjectTables& tables)
    : project_(project), tables_(tables), count_(tables.view.activities), number_(count_), first_modes_(count_, 1) {
  for (int activity = 0; activity < count_; ++activity) {
    const int input = tables.input_activity[activity];
    number_[input] = activity;
    for (const int predecessor : tables.view.before.of(activity))
      links_.emplace_back(tables.input_activity[predecessor], input);
    has_choices_ = has_choices_ || project.data().activities[input].modes.size() > 1;
  }
}

std::string CandidateReader::name_of(int input) const {
  return fmt::format("activity {} (id {})", input, quote(project_.data().activities[input].id));
}

std::size_t CandidateReader::count_rows(const Candidates& candidates) const {
  const std::size_t size = std::visit([](const auto& entries) { return entries.size(); }, candidates.rows);
  if (size % count_ != 0)
    throw InputError(fmt::format("row {} is short: each needs an entry for all {} activities", size / count_, count_));
  if (!candidates.modes.empty() && candidates.modes.size() != size)
    throw InputError("the modes must have the same shape as the rows");
  return size / count_;
}

template <class Integer>
void CandidateReader::require_good_list(const Integer* entries, std::size_t row, Links links) const {
  std::vector<int> positions(count_, -1);
  for (int position = 0; position < count_; ++position) {
    const Integer input = entries[position];
    if (input < 0 || input >= count_)
      throw InputError(fmt::format("row {}: {} is no activity; they count from 0 to {}", row, input, count_ - 1));
    if (std::exchange(positions[input], position) >= 0)
      throw InputError(fmt::format("row {} is no permutation: {} stands twice", row, name_of(static_cast<int>(input))));
  }
  if (links == Links::free) return;
  for (const auto& [before, after] : links_) {
    if (positions[before] < positions[after]) continue;
    throw InputError(fmt::format("row {} breaks a link: {} stands before its predecessor, {}", row, name_of(after),
                                 name_of(before)));
  }
}

/// Nearly every list is good, so this only finds out whether these few are, with no branch that depends on them.
template <class Integer>
void CandidateReader::read_lists(const Integer* entries, std::size_t first, Links links,
                                 std::vector<Positions>& positions, std::span<kernels::Individual> individuals) const {
  using Unsigned = std::make_unsigned_t<Integer>;
  const int count = count_;
  const int* const number = number_.data();
  Positions unseen{};
  std::fill_n(unseen.begin(), individuals.size(), -1);
  positions.assign(count, unseen);
  Positions* const position_of = positions.data();
  Positions faults{};  // Any fault sets a row's sign.
  for (std::size_t row = 0; row < individuals.size(); ++row) {
    individuals[row].list.resize(count);
    int* const list = individuals[row].list.data();
    const Integer* const own = entries + (first + row) * count;
#pragma GCC unroll 4
    for (int position = 0; position < count; ++position) {
      const auto input = static_cast<Unsigned>(own[position]);
      // Some activity then stays unseen.
      if (input >= static_cast<Unsigned>(count)) break;
      position_of[input][row] = position;
      list[position] = number[input];
    }
  }
  for (const Positions& own : positions) {
    for (std::size_t row = 0; row < faults.size(); ++row) faults[row] |= own[row];
  }
  for (const auto& [before, after] : std::span(links_).first(links == Links::kept ? links_.size() : 0)) {
    for (std::size_t row = 0; row < faults.size(); ++row)
      faults[row] |= position_of[after][row] - position_of[before][row];
  }
  for (std::size_t row = 0; row < individuals.size(); ++row) {
    if (faults[row] < 0) require_good_list(entries + (first + row) * count, first + row, links);
  }
}

void CandidateReader::read_keys(const double* keys, std::size_t row, std::vector<int>& list) const {
  std::vector<double> own(count_);
  for (int input = 0; input < count_; ++input) {
    if (std::isnan(keys[input]))
      throw InputError(fmt::format("row {}: the key of {} is not a number", row, name_of(input)));
    own[number_[input]] = keys[input];
  }
  list = list_by_keys(tables_.view, own);
}

void CandidateReader::read_modes(const std::int32_t* modes, std::size_t row, Choices& choices) const {
  const kernels::ProjectView& view = tables_.view;
  choices.resize(count_);
  for (int activity = 0; activity < count_; ++activity) {
    const int input = tables_.input_activity[activity];
    const auto first = tables_.input_mode.begin() + view.first_mode[activity];
    const auto choice = std::find(first, first + view.choices(activity), std::int64_t{modes[input]} - 1) - first;
    choices[activity] = static_cast<std::uint8_t>(choice);
    if (choice < view.choices(activity)) continue;
    const auto known = std::ssize(project_.data().activities[input].modes);
    const bool exists = modes[input] >= 1 && modes[input] <= known;
    throw InputError(fmt::format("row {}: mode {} of {} {}", row, modes[input], name_of(input),
                                 exists ? "cannot be used: it exceeds a capacity, or the activity is fixed"
                                        : fmt::format("is out of range; its modes count from 1 to {}", known)));
  }
}

void CandidateReader::read(const Candidates& candidates, std::size_t first, Links links,
                           std::span<kernels::Individual> individuals) const {
  std::vector<Positions> positions;
  const auto read_rows = [&]<class Entry>(std::span<const Entry> entries) {
    if constexpr (std::is_floating_point_v<Entry>) {
      for (std::size_t row = first; row < first + individuals.size(); ++row)
        read_keys(&entries[row * count_], row, individuals[row - first].list);
    } else {
      constexpr std::size_t kTogether = std::tuple_size_v<Positions>;
      for (std::size_t done = 0; done < individuals.size(); done += kTogether) {
        read_lists(entries.data(), first + done, links, positions,
                   individuals.subspan(done, std::min(kTogether, individuals.size() - done)));
      }
    }
  };
  std::visit(read_rows, candidates.rows);
  if (candidates.modes.empty() && !has_choices_) return;
  for (std::size_t row = first; row < first + individuals.size(); ++row) {
    read_modes(candidates.modes.empty() ? first_modes_.data() : &candidates.modes[row * count_], row,
               individuals[row - first].choice);
  }
}

}  // namespace gantry

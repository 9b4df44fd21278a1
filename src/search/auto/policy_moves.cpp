#include "search/auto/policy_moves.hpp"

#include <algorithm>
#include <cmath>

namespace gantry {
namespace {

constexpr double kModeShare = 0.3;
constexpr double kSwapShare = 0.35;
constexpr double kBlockShare = 0.35;
/// The mean distance of a reordering, in positions, before those that break a precedence are left out.
constexpr double kUsualShift = 16;
constexpr int kMostDraws = 64;

}  // namespace

Neighbourhood::Neighbourhood(const kernels::ProjectView& project, Individual centre)
    : project_(project), centre_(std::move(centre)), position_(project.activities) {
  find_positions(0, project_.activities - 1);
}

void Neighbourhood::move_centre(const PolicyMove& move) {
  move.apply(centre_.list.data(), centre_.choice.data());
  find_positions(move.first, move.last);
}

void Neighbourhood::find_positions(int first, int last) {
  for (int position = first; position <= last; ++position) position_[centre_.list[position]] = position;
}

std::optional<PolicyMove> Neighbourhood::renew(PolicyMove move, const std::vector<int>& before) const {
  if (move.kind == PolicyMove::Kind::modes) return std::nullopt;
  const int ahead = move.middle - move.first;
  const int behind = move.last + 1 - move.middle;
  move.first = position_[before[move.first]];
  move.last = position_[before[move.last]];
  if (move.first >= move.last) return std::nullopt;
  // The shorter part is the block that moves.
  move.middle = std::clamp(ahead <= behind ? move.first + ahead : move.last + 1 - behind, move.first + 1, move.last);
  return keeps_precedences(move) ? std::optional(move) : std::nullopt;
}

PolicyMove Neighbourhood::draw(kernels::Random& random) const {
  const bool modes = project_.multi_mode && random.uniform() < kModeShare;
  for (int attempt = 0; attempt < kMostDraws; ++attempt) {
    const auto move = modes ? draw_modes(random) : draw_reordering(random);
    if (move) return *move;
  }
  return {};
}

std::optional<PolicyMove> Neighbourhood::draw_reordering(kernels::Random& random) const {
  const bool swap = random.uniform() < kSwapShare;
  const int block = !swap && random.uniform() < kBlockShare ? random.between(2, 3) : 1;
  PolicyMove move{swap ? PolicyMove::Kind::swap : PolicyMove::Kind::rotate, random.below(project_.activities)};
  const double reach = std::min(kUsualShift, project_.activities / 4.0);
  move.last = move.first + block + static_cast<int>(-reach * std::log(1 - random.uniform()));
  move.middle = random.below(2) == 0 ? move.first + block : move.last + 1 - block;
  return move.last < project_.activities && keeps_precedences(move) ? std::optional(move) : std::nullopt;
}

/// Two at once, so that one can free the budget that the other needs.
std::optional<PolicyMove> Neighbourhood::draw_modes(kernels::Random& random) const {
  const int one = random.below(project_.activities);
  const int other = random.below(2) == 0 ? one : random.below(project_.activities);
  PolicyMove move{.kind = PolicyMove::Kind::modes, .first = std::min(one, other), .last = std::max(one, other)};
  Choices choices = centre_.choice;
  move.first_choice = static_cast<std::uint8_t>(random.below(project_.choices(centre_.list[move.first])));
  move.last_choice = static_cast<std::uint8_t>(random.below(project_.choices(centre_.list[move.last])));
  choices[centre_.list[move.first]] = move.first_choice;
  choices[centre_.list[move.last]] = move.last_choice;
  return choices != centre_.choice && within_budgets(project_, choices) ? std::optional(move) : std::nullopt;
}

bool Neighbourhood::keeps_precedences(const PolicyMove& move) const {
  const std::vector<int>& list = centre_.list;
  const auto none_within = [&](kernels::Table<int> linked, int first, int last) {
    return std::ranges::none_of(
        linked, [&](int activity) { return first <= position_[activity] && position_[activity] <= last; });
  };
  if (move.kind == PolicyMove::Kind::swap) {
    return none_within(project_.after.of(list[move.first]), move.first, move.last) &&
           none_within(project_.before.of(list[move.last]), move.first, move.last);
  }
  return std::all_of(list.begin() + move.middle, list.begin() + move.last + 1, [&](int activity) {
    return none_within(project_.before.of(activity), move.first, move.middle - 1);
  });
}

}  // namespace gantry

#include "search/auto/ranking.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace gantry {
namespace {

constexpr int kMostDigitBits = 13;

/// Takes only as many passes as the field's range needs.
void sort_by_field(std::int64_t Ranked::*field, std::vector<Ranked>& members, std::vector<Ranked>& spare) {
  std::int64_t least = members.front().*field;
  std::int64_t most = least;
  for (const Ranked& member : members) {
    least = std::min(least, member.*field);
    most = std::max(most, member.*field);
  }
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(most - least)));
  const int widest = std::clamp(static_cast<int>(std::bit_width(members.size())), 6, kMostDigitBits);
  const int digit_bits = kernels::ceil_div(bits, std::max(1, kernels::ceil_div(bits, widest)));
  std::array<int, 1 << kMostDigitBits> places;
  for (int shift = 0; shift < bits; shift += digit_bits) {
    const auto digit = [&](const Ranked& member) { return (member.*field - least) >> shift & ((1 << digit_bits) - 1); };
    const auto end = std::fill_n(places.begin(), 1 << digit_bits, 0);
    for (const Ranked& member : members) ++places[digit(member)];
    std::exclusive_scan(places.begin(), end, places.begin(), 0);
    for (const Ranked& member : members) spare[places[digit(member)]++] = member;
    members.swap(spare);
  }
}

}  // namespace

void sort_by_fitness(std::vector<Ranked>& members, std::vector<Ranked>& spare) {
  if (members.empty()) return;
  spare.resize(members.size());
  sort_by_field(&Ranked::flow, members, spare);
  sort_by_field(&Ranked::level, members, spare);
}

}  // namespace gantry

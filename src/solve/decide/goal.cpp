#include "solve/decide/goal.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace gantry {

bool DecisionGoal::prefers(const JudgedSet& one, const JudgedSet& other) const {
  const auto rank = [&](const JudgedSet& judged) -> std::tuple<double, double, double> {
    switch (kind) {
      case kLeastTotal: return {judged.total, judged.cost, judged.mean};
      case kEarliestForMoney: return {std::max(spend, judged.cost), judged.finish, judged.cost};
      case kCheapestByDeadline: return {std::max(due, judged.finish), judged.cost, judged.mean};
      case kKnee: break;
    }
    return {judged.cost, judged.finish, judged.mean};
  };
  return rank(one) < rank(other);
}

std::size_t DecisionGoal::best_of(std::span<const JudgedSet> front) const {
  if (kind != kKnee)
    return std::ranges::min_element(front,
                                    [&](const JudgedSet& one, const JudgedSet& other) { return prefers(one, other); }) -
           front.begin();
  const double days = front.front().finish - front.back().finish;
  const double money = front.back().cost - front.front().cost;
  // Of equal bargains the dearest is taken, so that a straight front gives its far end.
  std::size_t best = 0;
  const auto loss = [&](std::size_t point) {
    return (front[point].finish - front[0].finish) * money + (front[point].cost - front[0].cost) * days;
  };
  for (std::size_t point = 1; point < front.size(); ++point) {
    if (loss(point) <= loss(best)) best = point;
  }
  return best;
}

std::vector<JudgedSet> take_front(std::vector<JudgedSet>& sets) {
  const auto key = [](const JudgedSet& judged) { return std::tuple(judged.cost, judged.finish, judged.mean); };
  if (!std::ranges::is_sorted(sets, {}, key)) std::ranges::stable_sort(sets, {}, key);
  std::vector<JudgedSet> front;
  std::vector<JudgedSet> rest;
  for (JudgedSet& judged : sets)
    (front.empty() || judged.finish < front.back().finish ? front : rest).push_back(std::move(judged));
  sets = std::move(rest);
  return front;
}

}  // namespace gantry

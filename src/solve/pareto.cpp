#include "solve/pareto.hpp"

#include <algorithm>
#include <cmath>

namespace gantry {
namespace {

double days_of(const AssessedPlan& point) { return point.risk.value_or(Risk{}).makespan.mean; }
double npv_of(const AssessedPlan& point) { return point.risk.value_or(Risk{}).npv.value_or(Estimate{}).mean; }

}  // namespace

std::vector<AssessedPlan> find_pareto_front(const PolicyFinder& find) {
  std::vector<AssessedPlan> points;
  int searches_left = kParetoSearches;
  const auto add = [&](const Objective& objective) {
    if (auto point = find(objective, searches_left--)) points.push_back(std::move(*point));
  };
  add({1, 0});
  add({0, 1});
  if (points.size() == 2) {
    // The two ends set the rate at which money is worth days.
    const double rate = (std::abs(days_of(points[1]) - days_of(points[0])) + 1e-3) /
                        (std::abs(npv_of(points[1]) - npv_of(points[0])) + 1e-3);
    for (const double weight : {0.5, 1.0, 2.0}) add({1, weight * rate});
  }
  std::ranges::stable_sort(points, {},
                           [](const AssessedPlan& point) { return std::pair(days_of(point), -npv_of(point)); });
  std::vector<AssessedPlan> front;
  for (AssessedPlan& point : points) {
    if (front.empty() || npv_of(point) > npv_of(front.back())) front.push_back(std::move(point));
  }
  return front;
}

}  // namespace gantry

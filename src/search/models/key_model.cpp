#include "search/models/key_model.hpp"

#include <algorithm>

#include "kernels/common/decode/list_samplers.hpp"

namespace gantry {

void KeyModel::learn_ranks(std::span<const kernels::Individual> elite, double rate) {
  for (double& mean : means) mean *= 1 - rate;
  const double step = rate / static_cast<double>(elite.size() * means.size());
  for (const kernels::Individual& individual : elite) {
    for (int position = 0; position < std::ssize(means); ++position)
      means[individual.list[position]] += step * position;
  }
}

kernels::Table<int> KeyModel::table() {
  constexpr double kScale = kernels::kKeyScale;
  constexpr double kWidest = 50;  // A mean and five deviations of this size still fit in a key.
  table_.clear();
  for (const double mean : means) table_.push_back(static_cast<int>(std::clamp(mean, -kWidest, kWidest) * kScale));
  for (const double deviation : deviations) {
    table_.push_back(
        static_cast<int>(std::min(deviation, kWidest) * kScale * kernels::kDeviationScale / kernels::kBellDeviation));
  }
  return kernels::table_of(table_);
}

}  // namespace gantry

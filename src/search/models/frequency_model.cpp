#include "search/models/frequency_model.hpp"

#include <algorithm>

#include "search/lists.hpp"

namespace gantry {

void FrequencyModel::learn_positions(std::span<const kernels::Individual> elite, double rate) {
  learn(elite, rate, [](const kernels::Individual& individual, const auto& count) {
    const std::vector<int>& list = individual.list;
    for (std::size_t position = 0; position < list.size(); ++position) count(position * list.size() + list[position]);
  });
}

void FrequencyModel::learn_modes(const kernels::ProjectView& project, std::span<const kernels::Individual> elite,
                                 double rate) {
  learn(elite, rate, [&](const kernels::Individual& individual, const auto& count) {
    for (int activity = 0; activity < project.activities; ++activity)
      count(mode_of(project, individual.choice, activity));
  });
}

kernels::Table<int> FrequencyModel::weights(double floor, double scale) {
  weights_.resize(probabilities_.size());
  std::ranges::transform(probabilities_, weights_.begin(),
                         [&](double probability) { return static_cast<int>((probability + floor) * scale); });
  return kernels::table_of(weights_);
}

FrequencyModel uniform_modes(const kernels::ProjectView& project) {
  FrequencyModel model(project.duration.size, 0);
  for (int activity = 0; activity < project.activities; ++activity) {
    std::fill_n(model.probabilities().begin() + project.first_mode[activity], project.choices(activity),
                1.0 / project.choices(activity));
  }
  return model;
}

}  // namespace gantry

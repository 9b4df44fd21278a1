#include "model/bounds/feasible_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gantry {
namespace {

using kernels::ProjectView;

constexpr int kPricingRounds = 200;
constexpr int kStateLimit = 1 << 20;  ///< Over all activities.
constexpr int kRivalsCompared = 64;

class ModeFinder {
 public:
  explicit ModeFinder(const ProjectView& project) : project_(project), width_(project.nonrenewables) {
    for (const int budget : project.budget) prices_.push_back(1.0 / std::max(1, budget));
  }

  ModeFeasibility run() {
    ModeFeasibility found;
    for (int round = 0; round < kPricingRounds && !found.choices; ++round) found.choices = try_prices(round);
    if (!found.choices) found.choices = enumerate();
    if (found.choices) return found;
    found.proved_impossible = exhaustive_;
    double dearest = 0;
    for (int resource = 0; resource < width_; ++resource) dearest = std::max(dearest, pressure(resource));
    for (int resource = 0; resource < width_; ++resource) {
      if (pressure(resource) > dearest / 100) found.binding.push_back(resource);
    }
    return found;
  }

 private:
  struct State {
    int parent;
    std::uint8_t choice;
  };

  [[nodiscard]] const int* use(int mode) const { return project_.consumption.row(mode, width_); }
  [[nodiscard]] double pressure(int resource) const {
    return prices_[resource] * std::max(1, project_.budget[resource]);
  }
  template <class T>
  [[nodiscard]] double cost(const T* amounts) const {
    return std::inner_product(prices_.begin(), prices_.end(), amounts, 0.0);
  }

  [[nodiscard]] int cheapest_mode(int activity) const {
    int best = project_.first_mode[activity];
    for (int mode = best + 1; mode < project_.first_mode[activity + 1]; ++mode) {
      if (cost(use(mode)) < cost(use(best))) best = mode;
    }
    return best;
  }

  /// Takes the cheapest modes, and raises the price of what they overdraw.
  std::optional<Choices> try_prices(int round) {
    Choices choices(project_.activities);
    std::vector<double> used(width_);
    for (int activity = 0; activity < project_.activities; ++activity) {
      const int mode = cheapest_mode(activity);
      choices[activity] = static_cast<std::uint8_t>(mode - project_.first_mode[activity]);
      for (int resource = 0; resource < width_; ++resource) used[resource] += use(mode)[resource];
    }
    if (within_budgets(project_, choices)) return choices;
    for (int resource = 0; resource < width_; ++resource) {
      const double over = used[resource] / std::max(1, project_.budget[resource]) - 1;
      prices_[resource] *= std::exp(std::clamp(4 * over, -1.0, 1.0) / std::sqrt(round + 1.0));
    }
    return std::nullopt;
  }

  std::optional<Choices> enumerate() {
    // What any completion must still spend, at the final prices.
    std::vector<double> cost_to_come(project_.activities + 1);
    for (int activity = project_.activities - 1; activity >= 0; --activity) {
      cost_to_come[activity] = cost_to_come[activity + 1] + cost(use(cheapest_mode(activity)));
    }
    const double affordable = cost(project_.budget.data) * (1 + 1e-9);
    std::vector<std::vector<State>> layers;
    std::vector<std::int64_t> used(width_);
    for (int activity = 0; activity < project_.activities; ++activity) {
      layers.push_back(extend(activity, affordable - cost_to_come[activity + 1], used));
      if (layers.back().empty()) return std::nullopt;
    }
    Choices choices(project_.activities);
    for (int activity = project_.activities - 1, state = 0; activity >= 0; --activity) {
      choices[activity] = layers[activity][state].choice;
      state = layers[activity][state].parent;
    }
    return choices;
  }

  /// Adds one activity to every state, whose amounts are the rows of `used`.
  std::vector<State> extend(int activity, double affordable, std::vector<std::int64_t>& used) {
    std::vector<State> candidates;
    std::vector<std::int64_t> amounts;
    std::vector<std::int64_t> row(width_);
    for (int parent = 0; parent < std::ssize(used) / width_; ++parent) {
      for (int choice = 0; choice < project_.choices(activity); ++choice) {
        std::transform(use(project_.first_mode[activity] + choice), use(project_.first_mode[activity] + choice + 1),
                       used.begin() + std::ptrdiff_t{parent} * width_, row.begin(), std::plus());
        if (cost(row.data()) > affordable || !at_most(row.data(), project_.budget.data)) continue;
        candidates.push_back({parent, static_cast<std::uint8_t>(choice)});
        amounts.insert(amounts.end(), row.begin(), row.end());
      }
    }
    const auto row_of = [&](std::size_t candidate) { return amounts.data() + candidate * width_; };
    std::vector<State> states;
    used.clear();
    for (const std::size_t candidate : undominated(candidates.size(), row_of)) {
      states.push_back(candidates[candidate]);
      used.insert(used.end(), row_of(candidate), row_of(candidate + 1));
    }
    return states;
  }

  /// In lexicographic order only an earlier row can dominate, and with two budgets only the last one kept.
  template <class RowOf>
  std::vector<std::size_t> undominated(std::size_t count, const RowOf& row_of) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
      return std::lexicographical_compare(row_of(a), row_of(a + 1), row_of(b), row_of(b + 1));
    });
    std::vector<std::size_t> kept;
    for (const std::size_t candidate : order) {
      const auto rivals = std::min<std::ptrdiff_t>(std::ssize(kept), width_ <= 2 ? 1 : kRivalsCompared);
      const auto dominates = [&](std::size_t rival) { return at_most(row_of(rival), row_of(candidate)); };
      if (std::none_of(kept.rbegin(), kept.rbegin() + rivals, dominates)) kept.push_back(candidate);
    }
    const std::size_t limit = std::max(16, kStateLimit / project_.activities / std::max(1, width_ / 4));
    if (kept.size() > limit) {
      std::ranges::stable_sort(kept, {}, [&](std::size_t candidate) { return cost(row_of(candidate)); });
      kept.resize(limit);
      exhaustive_ = false;
    }
    return kept;
  }

  template <class T>
  [[nodiscard]] bool at_most(const std::int64_t* amounts, const T* limits) const {
    return std::equal(amounts, amounts + width_, limits, std::less_equal());
  }

  const ProjectView& project_;
  int width_;
  std::vector<double> prices_;
  bool exhaustive_ = true;
};

}  // namespace

ModeFeasibility find_feasible_modes(const ProjectView& project) { return ModeFinder(project).run(); }

std::string explain(const ModeFeasibility& modes, const Project& project, const ProjectTables& tables) {
  std::string names;
  for (const int budget : modes.binding) {
    names += (names.empty() ? "'" : " and '") + project.data().resources[tables.input_budget[budget]].id + "'";
  }
  return std::string("no choice of modes ") + (modes.proved_impossible ? "" : "was found that ") +
         "keeps the budgets of " + names + " at once";
}

}  // namespace gantry

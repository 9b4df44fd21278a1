#pragma once

#include "search/search.hpp"

namespace gantry {

/// Takes over the ranking of forward generations, once the search for short schedules has had its share.
class Judge {
 public:
  virtual ~Judge() = default;

  [[nodiscard]] virtual bool goes_on() const = 0;

  /// Runs the jobs, and returns a level for each and then one for the best slot so far. Less is better.
  virtual std::vector<std::int64_t> rank(const Recipe& recipe, std::span<const Job> jobs, int best_slot) = 0;

  /// It is given the last population, the best first.
  virtual void conclude(std::span<const int> slots) = 0;
};

/// `search_schedules`, and then generations of `population` that the judge ranks.
void search_and_refine(Search& search, double share, int population, Judge& judge);

/// Runs `auto`'s search for schedules until this share of the budget is spent. Returns its best left-justified
/// schedule, or failing that any that keeps the budgets.
std::optional<BestSchedule> search_schedules(Search& search, double share, int least_population = 0);

/// The size that its population starts at.
double usual_population(double budget, int activities);

/// The share that a search under weather should spend on that to choose modes, which is far cheaper than simulating.
double share_for_modes(const Search& search);

}  // namespace gantry

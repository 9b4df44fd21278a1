#pragma once

#include <span>
#include <vector>

#include "kernels/common/random.hpp"
#include "solve/decide/goal.hpp"

namespace gantry {

/// A probability model over sets of responses, learned from the best sets found so far.
///
/// What is worth buying depends on how much is spent, so the model is a mixture with a part for each good set: the
/// share of its neighbours in finish that hold each response. A sample then gets a few random changes, which favour
/// responses that good sets hold.
class SetModel {
 public:
  /// The rules must outlive it.
  SetModel(const ResponseRules& rules, std::uint64_t seed);

  /// Nothing, everything, each response alone, and everything but each.
  std::vector<ResponseSet> first_sets();
  /// Any set, with any share of the responses.
  ResponseSet random_set();
  /// The sets that differ from one by a response more or less.
  [[nodiscard]] std::vector<ResponseSet> neighbours_of(const ResponseSet& set) const;

  /// `elite` must not be empty. `focus` are the sets nearest to the goal, best first.
  void learn(std::vector<JudgedSet> elite, std::vector<JudgedSet> focus);
  /// `focus_share` of the samples come from near the goal.
  ResponseSet sample(double focus_share);

 private:
  /// 1 half of the time, 2 a quarter, and so on.
  int few();
  ResponseSet blend_near(const JudgedSet& centre);
  void add_one(ResponseSet& set);
  void remove_one(ResponseSet& set);

  const ResponseRules& rules_;
  kernels::Random random_;
  std::vector<JudgedSet> elite_, focus_;  ///< The elite are in order of finish.
  std::vector<double> popularity_;        ///< [response] The share of the elite that hold it.
};

}  // namespace gantry

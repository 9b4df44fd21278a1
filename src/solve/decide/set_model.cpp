#include "solve/decide/set_model.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace gantry {

SetModel::SetModel(const ResponseRules& rules, std::uint64_t seed)
    : rules_(rules), random_(seed, kernels::Stream::host, 0) {}

int SetModel::few() { return 1 + std::countr_one(random_.next()); }

std::vector<ResponseSet> SetModel::first_sets() {
  const ResponseSet nothing(rules_.count());
  ResponseSet everything = nothing;
  for (int response = 0; response < rules_.count(); ++response) rules_.add(response, everything);
  std::vector<ResponseSet> sets{nothing, everything};
  for (const ResponseSet& end : {nothing, everything}) std::ranges::move(neighbours_of(end), std::back_inserter(sets));
  return sets;
}

ResponseSet SetModel::random_set() {
  const double share = random_.uniform();
  const int first = random_.below(rules_.count());
  ResponseSet set(rules_.count());
  for (int step = 0; step < rules_.count(); ++step) {
    if (random_.uniform() < share) rules_.add((first + step) % rules_.count(), set);
  }
  return set;
}

std::vector<ResponseSet> SetModel::neighbours_of(const ResponseSet& set) const {
  std::vector<ResponseSet> sets(rules_.count(), set);
  for (int response = 0; response < rules_.count(); ++response) {
    if (set[response]) {
      rules_.remove(response, sets[response]);
    } else {
      rules_.add(response, sets[response]);
    }
  }
  return sets;
}

void SetModel::learn(std::vector<JudgedSet> elite, std::vector<JudgedSet> focus) {
  elite_ = std::move(elite);
  focus_ = std::move(focus);
  std::ranges::stable_sort(elite_, {}, &JudgedSet::finish);
  popularity_.assign(rules_.count(), 0);
  for (const JudgedSet& judged : elite_) {
    for (int response = 0; response < rules_.count(); ++response) popularity_[response] += judged.set[response] ? 1 : 0;
  }
  for (double& share : popularity_) share /= static_cast<double>(elite_.size());
}

/// Each response is drawn with the share of a few sets that hold it: the centre, and others of about its finish.
ResponseSet SetModel::blend_near(const JudgedSet& centre) {
  constexpr int kReach = 6;
  const auto size = static_cast<int>(elite_.size());
  const auto place =
      static_cast<int>(std::ranges::lower_bound(elite_, centre.finish, {}, &JudgedSet::finish) - elite_.begin());
  std::vector<const ResponseSet*> teachers{&centre.set};
  for (int count = few(); count > 0; --count) {
    const int reach = kReach * few();
    teachers.push_back(&elite_[std::clamp(place - reach + random_.below(2 * reach + 1), 0, size - 1)].set);
  }
  ResponseSet set = centre.set;
  for (int response = 0; response < rules_.count(); ++response) {
    const bool is_wanted = (*teachers[random_.below(static_cast<int>(teachers.size()))])[response];
    if (is_wanted == centre.set[response]) continue;
    if (is_wanted) {
      rules_.add(response, set);
    } else {
      rules_.remove(response, set);
    }
  }
  return set;
}

void SetModel::add_one(ResponseSet& set) {
  // A response that no good set holds is still tried now and then.
  constexpr double kLeastChance = 0.25;
  constexpr double kPopular = 0.1;
  for (int tries = 0; tries < 4 * rules_.count(); ++tries) {
    const int response = random_.below(rules_.count());
    if (!set[response] && random_.uniform() < kLeastChance + popularity_[response] / kPopular)
      return rules_.add(response, set);
  }
}

void SetModel::remove_one(ResponseSet& set) {
  for (int tries = 0; tries < 4 * rules_.count(); ++tries) {
    const int response = random_.below(rules_.count());
    if (set[response]) return rules_.remove(response, set);
  }
}

ResponseSet SetModel::sample(double focus_share) {
  constexpr double kBlendedShare = 0.4;
  // Squaring a uniform number favours the first of the focus.
  const double pick = random_.uniform();
  const JudgedSet& centre = !focus_.empty() && random_.uniform() < focus_share
                                ? focus_[static_cast<std::size_t>(pick * pick * static_cast<double>(focus_.size()))]
                                : elite_[random_.below(static_cast<int>(elite_.size()))];
  const bool is_blended = random_.uniform() < kBlendedShare;
  ResponseSet set = is_blended ? blend_near(centre) : centre.set;
  if (is_blended && set != centre.set) return set;

  // Where paths run side by side no response helps alone, so several come and go at once.
  for (int count = few() - random_.below(2); count > 0; --count) remove_one(set);
  for (int count = few() - random_.below(2); count > 0; --count) add_one(set);
  return set;
}

}  // namespace gantry

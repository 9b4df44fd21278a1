#include "solve/decide/response_values.hpp"

#include <algorithm>

namespace gantry {
namespace {

/// In steps of `Simulator::steps`: a few seconds of two cores.
constexpr double kStepsForValues = 4e9;
constexpr double kFewestScenarios = 64;
/// Less than this is no gain, in days.
constexpr double kNothing = 0.05;

}  // namespace

std::vector<ResponseValue> value_responses(ResponseVariants& variants, const ResponseRules& rules,
                                           const ResponseSet& chosen, const Request& request) {
  // Each response is tried in three sets: the chosen one, an empty one, and one of all that go together.
  enum Base : int { kChosen, kNone, kAll, kBases };
  std::array bases{chosen, ResponseSet(rules.count()), ResponseSet(rules.count())};
  for (int response = 0; response < rules.count(); ++response) rules.add(response, bases[kAll]);
  std::vector<ResponseSet> sets;  // Pairs: with the response, then without.
  for (int response = 0; response < rules.count(); ++response) {
    for (int base = 0; base < kBases; ++base) {
      ResponseSet with = bases[base];
      rules.add(response, with);
      ResponseSet without = base == kAll ? with : bases[base];
      rules.remove(response, without);
      sets.insert(sets.end(), {with, without});
    }
  }
  const double affordable =
      request.is_interrupted() ? 0 : kStepsForValues / variants.simulator().steps() / static_cast<double>(sets.size());
  const auto scenarios = static_cast<int>(std::min<double>(std::min(request.options.scenarios, Options().scenarios),
                                                           std::max(kFewestScenarios, affordable)));
  const kernels::Outcome& outcome = variants.simulate(sets,
                                                      {.stream = kernels::Stream::fresh_scenarios,
                                                       .scenarios = scenarios,
                                                       .groups = 1,
                                                       .share = request.options.confidence / 100},
                                                      0);

  const WeatherTables& weather = variants.simulator().weather();
  std::vector<ResponseValue> values;
  for (int response = 0; response < rules.count(); ++response) {
    const auto gain = [&](const auto& measures, Base base) {
      const int with = 2 * (kBases * response + base);
      return weather.days(static_cast<double>(measures[with + 1] - measures[with]));
    };
    ResponseValue& value = values.emplace_back(
        ResponseValue{variants.simulator().project().data().responses[response].id, chosen[response],
                      gain(outcome.quantiles, kChosen), gain(outcome.quantiles, kNone)});
    if (value.days >= kNothing) continue;
    if (value.days_alone >= kNothing || gain(outcome.quantiles, kAll) >= kNothing) {
      value.why_nothing = "masked by another";
    } else if (gain(outcome.makespan_sums, kChosen) / scenarios >= kNothing) {
      value.why_nothing = "it helps only in rarer cases";
    } else {
      value.why_nothing = "off the critical path";
    }
  }
  return values;
}

}  // namespace gantry

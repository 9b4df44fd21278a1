#include "request/vector_check.hpp"

#include <fmt/format.h>

#include <array>
#include <tuple>

#include "generate/generator.hpp"
#include "kernels/evaluator.hpp"
#include "model/tables/tables.hpp"
#include "search/lists.hpp"
#include "search/pool.hpp"
#include "uncertainty/weather_tables.hpp"

namespace gantry {
namespace {

/// One vector of the widest kind.
constexpr int kCheckedLanes = 16;

auto small_batches(kernels::Evaluator& evaluator) {
  evaluator.reserve(kCheckedLanes);
  const std::vector<int> slots = slot_range(0, kCheckedLanes);
  const std::vector<kernels::Score> scores =
      evaluator.decode({.sampler = kernels::Sampler::regret}, jobs_in_place(slots));
  std::array<kernels::Outcome, 2> outcomes;
  for (const bool priority : {false, true}) {
    evaluator.simulate({.priority = priority, .scenarios = kCheckedLanes, .keep_samples = true},
                       std::array{kernels::Policy{}}, outcomes[priority ? 1 : 0]);
  }
  evaluator.run({.turned = slots});
  return std::tuple{scores, outcomes, evaluator.read(slots)};
}

bool agrees_on(const Project& project, const ProjectTables& tables) {
  const WeatherTables weather =
      make_weather_tables(project, tables, {.model = kernels::DurationModel::drawn, .durations = RandomDurations::u2});
  return small_batches(*kernels::make_cpu_evaluator(tables.view, weather.view, 1)) ==
         small_batches(*kernels::make_reference_evaluator(tables.view, weather.view));
}

}  // namespace

bool vectors_agree() {
  const Project plain = generate_project({.activities = 20});
  // Without resources, a timed project runs on the sweep.
  const Project linked = generate_project({.activities = 12, .resources = 0, .typed_links = 0.5});
  return agrees_on(plain, make_tables(plain, executable_modes(plain), Purpose::policies)) &&
         agrees_on(linked, make_timed_tables(linked, executable_modes(linked), Purpose::flow, {}));
}

VectorCheck narrow_until(const std::function<bool()>& agrees) {
  const std::string widest = kernels::cpu_instruction_set();
  VectorCheck check;
  while (check.usable && !agrees()) {
    check.usable = kernels::narrow_cpu_vectors();
    check.note = fmt::format(
        "This processor's {} vectors gave a wrong answer in Gantry's check, so {} did the work, more slowly.", widest,
        check.usable ? kernels::cpu_instruction_set() : "the reference back end");
  }
  return check;
}

const VectorCheck& vector_check() {
  static const VectorCheck check = narrow_until(vectors_agree);
  return check;
}

}  // namespace gantry

#include <algorithm>
#include <array>

#include "bench/self_test.hpp"
#include "generate/generator.hpp"
#include "kernels/common/random.hpp"
#include "text/dates.hpp"

namespace gantry {
namespace {

using kernels::Random;

/// Milestones, fixed dates, elapsed time and progress, on about a third of the activities.
void add_oddity(Activity& activity, Date start, bool under_way, Random& random) {
  const std::string day = iso_date(start + random.below(20));
  switch (random.below(20)) {
    case 0: activity.constraints.fixed_start = day; break;
    case 1: activity.constraints.start_by = day; break;
    case 2: activity.modes.front().length = Duration{1.0 * random.between(1, 4), TimeUnit::days, true}; break;
    case 3: activity.kind = ActivityKind::level_of_effort; break;
    case 4:
      activity.kind = ActivityKind::start_milestone;
      activity.modes = {{0}};
      break;
    case 7: activity.constraints.as_late_as_possible = true; break;
    case 8: activity.constraints.fixed_finish = day; break;
    case 5:
    case 6:
      if (under_way) activity.actuals = {iso_date(start + 1), random.below(2) == 0 ? iso_date(start + 2) : ""};
      break;
    default: break;
  }
}

void add_random_risks(ProjectData& data, Random& random) {
  data.risks = {{"certain", 1, {0.5, 0.5, 0.5}}, {"ranged", 0.4, {1, 2, 9, Distribution::triangular}}};
  data.risks[1].cost = ThreePoint{100, 200, 900};
  data.drivers = {{"shared", 0.7, {60, 100, 180}}};
  for (Activity& activity : data.activities) {
    const bool is_first = &activity == &data.activities.front();
    for (std::vector<std::string>* ids :
         {&data.risks[0].activities, &data.risks[1].activities, &data.drivers[0].activities}) {
      if (is_first || random.below(5) == 0) ids->push_back(activity.id);
    }
    if (random.below(3) == 0)
      activity.estimate = {1.0 + random.below(99), 150, static_cast<Distribution>(random.below(6)), true};
    if (activity.estimate && random.below(2) == 0) {
      activity.estimate->group = "together";
      activity.estimate->correlation = 0.4;
    }
    activity.unbroken =
        random.below(2) == 0 && std::ranges::all_of(activity.modes, [](const Mode& mode) { return mode.duration < 4; });
  }
}

}  // namespace

Project awkward_project(std::uint64_t seed) {
  Random random(seed, kernels::Stream::host, 2);
  const bool modes = seed % 2 == 1;
  ProjectData data = generate_project({.activities = seed % 7 == 6 ? random.between(230, 300) : random.between(1, 45),
                                       .resources = std::array{3, 1, 40, 0, 5}[seed % 5],
                                       .nonrenewables = modes ? random.below(4) : 0,
                                       .modes = modes ? random.between(2, 4) : 1,
                                       .complexity = 5 * random.uniform(),
                                       .resource_factor = 0.2 + 0.8 * random.uniform(),
                                       .resource_strength = 0.4 * random.uniform(),
                                       .longest = std::array{10, 32, 3000, 16}[seed / 2 % 4],
                                       .largest_demand = std::array{8, 8, 5'000'000}[seed % 3],
                                       .seed = seed})
                         .data();
  data.payment = 1e6;
  data.daily_discount_rate = 2e-4;
  data.weather_limits = {{"calm", {{"wind", {.max = 5}}}}, {"breezy", {{"wind", {.max = 7}}}}};
  for (Activity& activity : data.activities) {
    activity.weather = std::array{"", "calm", "breezy"}[random.below(3)];
    for (Mode& mode : activity.modes) {
      if (random.below(8) == 0) mode.duration = 0;
      mode.fixed_cost = random.below(1000);
      mode.daily_cost = random.below(100);
    }
  }
  std::ranges::reverse(data.activities);
  return Project(std::move(data));
}

Project awkward_timed_project(std::uint64_t seed) {
  Random random(seed, kernels::Stream::host, 4);
  // The seeds whose durations are short enough for a calendar, and whose projects the plain rules simulate quickly.
  constexpr std::size_t kMostActivities = 70;
  std::uint64_t plain_seed = seed / 4 * 8 + seed % 4;
  while (awkward_project(plain_seed).data().activities.size() > kMostActivities) plain_seed += 8;
  ProjectData data = awkward_project(plain_seed).data();
  const bool dated = seed % 4 != 2;
  add_random_timing({.activities = static_cast<int>(data.activities.size()),
                     .seed = seed,
                     .typed_links = 0.6,
                     .calendars = dated ? random.between(1, 4) : 0,
                     .working_hours = seed % 2 == 1,
                     .constrained = dated ? 0.2 : 0},
                    data);
  data.activities.front().modes.front().length = Duration{2};
  // A mode that had no duration may ask for more than there is.
  for (Activity& activity : data.activities) {
    for (const Resource& resource : data.resources) {
      int& demand = activity.modes.front().demands[resource.id];
      demand = std::min(demand, resource.capacity);
    }
  }
  if (seed % 3 != 0) add_random_risks(data, random);
  // Activities with costs take another way through a sweep than those without.
  for (Activity& activity : data.activities) {
    for (Mode& mode : activity.modes) {
      if (random.below(3) != 0) mode.fixed_cost = mode.daily_cost = 0;
    }
  }
  if (seed % 4 == 0 || !dated) return Project(std::move(data));
  const Date start = *parse_iso_date(data.start);
  const bool under_way = seed % 3 != 1;
  if (under_way) data.data_date = iso_date(start + 4);
  data.retained_logic = seed % 5 != 0;
  for (Activity& activity : data.activities) add_oddity(activity, start, under_way, random);
  for (Resource& resource : data.resources) {
    if (!resource.renewable || random.below(2) == 0) continue;
    resource.changes = {{iso_date(start + random.below(10)), resource.capacity / 2},
                        {iso_date(start + random.between(10, 40)), resource.capacity}};
  }
  return Project(std::move(data));
}

}  // namespace gantry
